//! Results on standard output; warnings and progress on standard error.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use itertools::Itertools;

use super::{Outcome, interrupt};
use crate::output::table::with_terminal_colours;
use crate::output::{Format, OutDir, Output};
use crate::text::{counted, harmless};
use crate::{Error, ErrorKind, Result};

/// The most warnings of one kind that are worth reading on a terminal.
const MOST_WARNINGS: usize = 20;

/// Ends a command: its warnings, its files if there is a `dir`, and its results.
pub(super) fn show(output: &dyn Output, format: Format, dir: Option<OutDir>) -> Result<Outcome> {
    warn(&output.warnings());
    if let Some(mut dir) = dir {
        output.write_files(&mut dir)?;
        commit(dir)?;
    }
    print(|out| output.write(format, out))?;
    Ok(Outcome::of(output.passed()))
}

/// Writes to standard output through a buffer. A reader that has left, such as `head`, is no error.
pub(super) fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match with_terminal_colours(|| content(&mut out)).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes `text` to standard error, with every control character but the line feed spelled out.
pub(super) fn note(text: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{}", text.lines().map(harmless).join("\n"));
}

/// Writes the first few `warnings` to standard error, and counts the rest.
pub(super) fn warn(warnings: &[impl AsRef<str>]) {
    for warning in warnings.iter().take(MOST_WARNINGS) {
        note(&format!("warning: {}", warning.as_ref()));
    }
    if warnings.len() > MOST_WARNINGS {
        note(&format!("warning: {} more not shown", warnings.len() - MOST_WARNINGS));
    }
}

/// Moves the files of `dir` into place, and says where they are.
fn commit(dir: OutDir) -> Result<()> {
    warn(dir.warnings());
    let path = dir.path().to_owned();
    let files = dir.commit()?;
    let report = files.iter().find(|name| name.ends_with(".html"));
    let start = report.map_or(String::new(), |name| format!("; start with {}", path.join(name).display()));
    note(&format!("wrote {} to {}{start}", counted(files.len(), "file"), path.display()));
    Ok(())
}

/// Progress on standard error: a bar on a terminal, and a line now and then in a log. A short run
/// shows nothing. The bar goes when this is dropped. Ctrl-C cancels the work.
pub(super) struct Progress {
    start: Instant,
    on_terminal: bool,
    shown: Mutex<Shown>,
}

struct Shown {
    label: String,
    bar: Option<ProgressBar>,
    lines_logged: u64,
}

impl Progress {
    const BAR_AFTER: Duration = Duration::from_millis(400);
    const SECONDS_BETWEEN_LINES: u64 = 10;

    pub fn new(label: &str) -> Self {
        let shown = Shown { label: harmless(label).into_owned(), bar: None, lines_logged: 0 };
        Self { start: Instant::now(), on_terminal: io::stderr().is_terminal(), shown: shown.into() }
    }

    /// For work that gives its best result so far when it is cancelled. The command then runs to its end.
    pub fn keeping_result(label: &str) -> Self {
        interrupt::keep_result();
        Self::new(label)
    }

    fn shown(&self) -> MutexGuard<'_, Shown> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl crate::progress::Progress for Progress {
    fn update(&self, done: usize, total: usize) {
        let elapsed = self.start.elapsed();
        let Shown { label, bar, lines_logged } = &mut *self.shown();
        if !self.on_terminal {
            let due = elapsed.as_secs() / Self::SECONDS_BETWEEN_LINES;
            if due > *lines_logged {
                *lines_logged = due;
                note(&format!("{label}: {:.0}%", 100.0 * done as f64 / total.max(1) as f64));
            }
        } else if elapsed >= Self::BAR_AFTER {
            let bar = bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}% {elapsed}");
                ProgressBar::new(total as u64)
                    .with_style(style.expect("the template is well formed").progress_chars("=> "))
                    .with_message(label.clone())
                    .with_elapsed(elapsed)
                    .with_finish(ProgressFinish::AndClear)
            });
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }

    fn begin(&self, stage: &str) {
        let mut shown = self.shown();
        (shown.label, shown.bar) = (harmless(stage).into_owned(), None);
    }

    fn is_cancelled(&self) -> bool {
        interrupt::came()
    }
}
