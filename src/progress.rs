//! How a long computation reports to its caller, and how the caller stops it.

use crate::{Error, ErrorKind, Result};

/// A listener to a long computation. Any thread may call it, and often, so it should be quick.
///
/// A closure of (steps done, steps in all) is a listener that never stops the work.
pub trait Progress: Sync {
    /// Hears that `done` of `total` steps are over.
    fn update(&self, done: usize, total: usize);

    /// Hears that a stage of the work begins, whose steps are counted afresh.
    fn begin(&self, stage: &str) {
        let _ = stage;
    }

    /// Whether the work should stop. It then soon ends with [`ErrorKind::Interrupted`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl<F: Fn(usize, usize) + Sync> Progress for F {
    fn update(&self, done: usize, total: usize) {
        self(done, total);
    }
}

/// The listener that hears nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Silent;

impl Progress for Silent {
    fn update(&self, _: usize, _: usize) {}
}

/// Passes on a wish to stop, and nothing else.
pub(crate) struct OnlyStop<'a>(pub &'a dyn Progress);

impl Progress for OnlyStop<'_> {
    fn update(&self, _: usize, _: usize) {}

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

impl dyn Progress + '_ {
    /// Fails once the listener wants the work to stop.
    pub(crate) fn go_on(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Interrupted, "interrupted")) } else { Ok(()) }
    }
}
