//! `tune`.

use std::sync::Arc;

use crate::Result;
use crate::network::Network;
use crate::progress::Progress;
use crate::tune::{self, Tuning};

/// What `tune` found.
#[derive(Debug)]
pub struct TuningOutput {
    pub(crate) input: Arc<Network>,
    pub(crate) options: tune::Options,
    pub(crate) tuning: Tuning,
}

impl TuningOutput {
    /// Tunes `network`.
    ///
    /// # Errors
    /// As [`tune::tune`].
    pub fn run(
        network: impl Into<Arc<Network>>,
        options: &tune::Options,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let input = network.into();
        Ok(Self { tuning: tune::tune(&input, options, progress)?, options: options.clone(), input })
    }

    /// The plain results.
    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// What held in the input and does not in the result.
    pub(crate) fn broken(&self) -> Vec<String> {
        tune::failures(&self.tuning.after).difference(&tune::failures(&self.tuning.before)).cloned().collect()
    }
}
