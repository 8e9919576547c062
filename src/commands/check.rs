//! `check`.

use std::sync::Arc;

use crate::Result;
use crate::network::{Finding, Network};

/// The flags of `check`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CheckRequest {
    /// Whether warnings fail too.
    pub strict: bool,
    /// Whether to skip the rules of ARINC 664, for a network of another kind.
    pub no_arinc: bool,
}

/// What `check` found.
#[derive(Debug)]
pub struct CheckOutput {
    pub(crate) network: Arc<Network>,
    pub(crate) strict: bool,
    pub(crate) findings: Vec<Finding>,
}

impl CheckOutput {
    /// Checks `network`.
    ///
    /// # Errors
    /// None in this release: a valid network can always be checked.
    pub fn run(network: impl Into<Arc<Network>>, request: &CheckRequest) -> Result<Self> {
        let network = network.into();
        let mut findings = network.check();
        findings.retain(|finding| !(request.no_arinc && finding.is_arinc));
        Ok(Self { network, strict: request.strict, findings })
    }

    /// The findings, in the order of the input.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}
