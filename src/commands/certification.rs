//! `certify`.

use crate::Result;
use crate::certificate::{Certification, certify};
use crate::network::Network;
use crate::progress::Progress;

/// The flags of `certify`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CertificationRequest {
    /// The most rows in each table of the summary. The default is 10.
    pub top: usize,
}

impl Default for CertificationRequest {
    fn default() -> Self {
        Self { top: 10 }
    }
}

/// The results of `certify`.
#[derive(Debug, Clone)]
pub struct CertificationOutput {
    pub(crate) network: Network,
    pub(crate) certification: Certification,
    pub(crate) top: usize,
}

impl CertificationOutput {
    /// Certifies `network`.
    ///
    /// # Errors
    /// As [`certify`].
    pub fn run(network: &Network, request: &CertificationRequest, progress: &dyn Progress) -> Result<Self> {
        let certification = certify(network, progress)?;
        Ok(Self { network: network.clone(), certification, top: request.top })
    }

    /// The certificate and its bounds.
    pub fn certification(&self) -> &Certification {
        &self.certification
    }
}
