//! Ctrl-C, and the other signals that ask a process to end.
//!
//! The first one cancels the work through [`Progress::is_cancelled`](crate::progress::Progress). Work that
//! has a result to keep may then take its time, until a second one comes. Any other work has a moment to
//! stop, after which the process ends without it. Either way no half-written output stays.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use crate::output::staging;

/// The exit status, which is the one that a shell gives after Ctrl-C.
pub(super) const STATUS: u8 = 130;
/// Long enough for work that listens to stop and clear its progress bar.
const MOMENT: Duration = Duration::from_millis(300);

static CAME: AtomicBool = AtomicBool::new(false);
static KEEPS_RESULT: AtomicBool = AtomicBool::new(false);

/// Starts to listen. A process that was told to ignore a signal, as by `nohup`, stays as it is.
pub(super) fn listen() {
    CAME.store(false, SeqCst);
    KEEPS_RESULT.store(false, SeqCst);
    let _ = ctrlc::try_set_handler(|| {
        let is_first = !CAME.swap(true, SeqCst);
        if is_first && KEEPS_RESULT.load(SeqCst) {
            return super::console::note("\ninterrupted: keeping the best so far; Ctrl-C again drops it");
        } else if is_first {
            std::thread::sleep(MOMENT);
        }
        staging::abandon_all(STATUS)
    });
}

pub(super) fn came() -> bool {
    CAME.load(SeqCst)
}

/// From now on, the command runs to its end after a first interruption.
pub(super) fn keep_result() {
    KEEPS_RESULT.store(true, SeqCst);
}
