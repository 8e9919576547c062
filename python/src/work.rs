//! Long work without the GIL, and the library's errors as Python's.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use tailbound::ErrorKind;
use tailbound::progress::Progress;

pyo3::import_exception!(tailbound._errors, Error);

/// How often the caller looks for Ctrl-C and reports progress.
const POLL: Duration = Duration::from_millis(50);
/// What a program's main thread usually has.
const STACK_BYTES: usize = 8 << 20;

/// Turns the library's error into `tailbound.Error`.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for tailbound::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| {
            let kind = format!("{:?}", error.kind()).to_lowercase();
            let place = error.place().filter(|place| !place.file.is_empty());
            let place = place.map(|place| (place.file.clone(), place.line, place.column));
            Error::new_err((error.to_string(), kind, place))
        })
    }
}

/// `tailbound.Error` for an argument that the library never sees.
pub fn invalid(message: String) -> PyErr {
    Error::new_err(message)
}

/// The value that `word` names on the command line.
pub fn keyword<T: clap::ValueEnum>(what: &str, word: &str) -> PyResult<T> {
    T::from_str(&word.replace('_', "-"), true).map_err(|_| {
        let known = T::value_variants().iter().filter_map(T::to_possible_value);
        let known: Vec<_> = known.map(|value| value.get_name().to_owned()).collect();
        invalid(format!("there is no {what} `{word}`\n  help: give one of {}", known.join(", ")))
    })
}

#[derive(Default)]
struct Listener {
    steps: Mutex<Option<(usize, usize)>>,
    cancelled: AtomicBool,
}

impl Progress for Listener {
    fn update(&self, done: usize, total: usize) {
        *self.steps.lock().expect("no holder panics") = Some((done, total));
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

/// How the caller follows a piece of work.
#[derive(Default)]
pub struct Caller<'py> {
    /// Is called with (done, total), on the caller's thread.
    pub progress: Option<Bound<'py, PyAny>>,
    /// The work gives its best result when it is cancelled, so the first Ctrl-C waits for that.
    pub keeps_result: bool,
}

impl<'py> Caller<'py> {
    pub fn new(progress: Option<Bound<'py, PyAny>>) -> Self {
        Self { progress, keeps_result: false }
    }

    /// Does `work` on other threads, while this one waits without the GIL. An exception, such as that of
    /// Ctrl-C, is raised at once, and the work ends when it next asks its listener.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'py>,
        work: impl FnOnce(&dyn Progress) -> tailbound::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        // The threads of rayon's global pool would be missing in a forked process, and the work would hang.
        let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?;
        let (listener, (sender, mut receiver)) = (Arc::new(Listener::default()), mpsc::channel());
        let shared = Arc::clone(&listener);
        pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&*shared))))));
        loop {
            let waiting = &mut receiver;
            let outcome = py.detach(move || waiting.recv_timeout(POLL));
            let steps = listener.steps.lock().expect("no holder panics").take();
            let report =
                || self.progress.as_ref().zip(steps).map(|(report, steps)| report.call1(steps)).transpose();
            if let Err(exception) = py.check_signals().and_then(|()| report()) {
                let again = listener.cancelled.swap(true, Ordering::Relaxed);
                if again || !(self.keeps_result && exception.is_instance_of::<PyKeyboardInterrupt>(py)) {
                    return Err(exception);
                }
            }
            if let Ok(outcome) = outcome {
                return match outcome.unwrap_or_else(|panic| resume_unwind(panic)) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {
                        Err(PyKeyboardInterrupt::new_err(()))
                    }
                    outcome => outcome.or_raise(),
                };
            }
        }
    }
}

/// Does `work` that reports no progress, as [`Caller::run`] does.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> tailbound::Result<T> + Send + 'static,
) -> PyResult<T> {
    Caller::default().run(py, |_| work())
}

/// A NumPy array with a row for each pair.
pub fn pairs<'py>(py: Python<'py>, rows: &[(f64, f64)]) -> PyResult<Bound<'py, PyAny>> {
    py.import("numpy")?.call_method1("array", (rows.to_vec(), "float64"))?.call_method1("reshape", (-1, 2))
}

/// `epsilon`, if it is a probability.
pub fn probability(epsilon: f64) -> PyResult<f64> {
    match (0.0..=1.0).contains(&epsilon) {
        true => Ok(epsilon),
        false => {
            Err(invalid(format!("`epsilon` cannot be {epsilon}\n  help: give a probability from 0 to 1")))
        }
    }
}
