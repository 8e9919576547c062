//! `size`.

use std::path::PathBuf;

use itertools::chain;
use serde::Serialize;

use super::check_epsilon;
use crate::Result;
use crate::analysis::{Options, analyze_with_progress};
use crate::network::{Network, Phasing};
use crate::progress::Progress;
use crate::sizing::{Buffers, Headroom};

/// The flags of `size`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SizingRequest {
    /// The probabilities with which a frame may find no room. The default is 1e-9.
    pub epsilon: Vec<f64>,
    /// Overrides the network's phasing.
    pub phasing: Option<Phasing>,
    /// The most rows in each table of the summary. The default is 10.
    pub top: usize,
}

impl Default for SizingRequest {
    fn default() -> Self {
        Self { epsilon: vec![1e-9], phasing: None, top: 10 }
    }
}

/// The results of `size`: buffers and headroom by the method `bound`. They serialise as the command's JSON.
#[derive(Debug, Clone, Serialize)]
pub struct SizingOutput {
    schema: u32,
    pub(crate) network: String,
    pub(crate) phasing: Phasing,
    pub(crate) epsilon: Vec<f64>,
    pub(crate) proven: bool,
    pub(crate) headroom: Headroom,
    #[serde(flatten)]
    pub(crate) buffers: Buffers,
    assumptions: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) passed_over: Vec<String>,
    #[serde(skip)]
    pub(crate) top: usize,
    #[serde(skip)]
    pub(crate) inputs: Vec<PathBuf>,
}

impl SizingOutput {
    /// Analyses `network`, and searches for its headroom.
    ///
    /// # Errors
    /// If a probability is not between 0 and 1, an analysis fails, or `progress` stops the work.
    pub fn run(network: &Network, request: &SizingRequest, progress: &dyn Progress) -> Result<Self> {
        check_epsilon(&request.epsilon)?;
        let options = Options { phasing: request.phasing, ..Options::default() };
        let analysis = analyze_with_progress(network, &options, progress)?;
        progress.begin("seeking the headroom");
        Ok(Self {
            schema: 1,
            network: network.name().into(),
            phasing: analysis.phasing,
            epsilon: request.epsilon.clone(),
            proven: analysis.is_proven(),
            headroom: Headroom::find(network, &analysis, progress)?,
            buffers: Buffers::new(network, &analysis, &request.epsilon),
            warnings: chain!(analysis.not_understood, analysis.warnings).collect(),
            assumptions: analysis.assumptions,
            passed_over: network.passed_over.clone(),
            top: request.top,
            inputs: network.files.clone(),
        })
    }

    /// What each port and switch needs.
    pub fn buffers(&self) -> &Buffers {
        &self.buffers
    }

    /// How far the payloads can grow.
    pub fn headroom(&self) -> &Headroom {
        &self.headroom
    }
}
