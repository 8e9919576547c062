//! The same network with its random traffic drawn from another family of laws.

use super::{Flow, Network, Traffic};
use crate::distribution::{Family, Law, LawForm};
use crate::units::Time;
use crate::{Error, Result};

/// Which laws [`Network::redrawn`] replaces.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Redraw {
    /// The laws of the payloads.
    #[default]
    Payload,
    /// The laws of the gaps between frames.
    Interarrival,
    /// Payloads and gaps.
    Both,
}

impl Network {
    /// The network with each random law of `what` replaced by the law of `family` that has the same
    /// range and mean, so that the load stays the same. Constants and maxima stay as they are.
    ///
    /// # Errors
    /// If the family has no law with the range and mean of one of them.
    pub fn redrawn(&self, family: Family, what: Redraw) -> Result<Self> {
        let mut network = self.clone();
        for (flow, Flow { name, payload, traffic, .. }) in self.flows.iter().zip(&mut network.flows) {
            let refusal = |key: &str, cause: Error| {
                let family = match family {
                    Family::Poisson => "poisson".into(),
                    Family::Weibull { shape } => format!("weibull:{shape}"),
                };
                let message =
                    format!("the {key} of flow `{name}` cannot be redrawn as {family}: {}", cause.message());
                cause.help().into_iter().fold(Error::invalid(message), Error::with_help)
            };
            if what != Redraw::Interarrival && !self.has_only_maximum(flow) {
                *payload = payload.redrawn(family).map_err(|cause| refusal("payload", cause))?;
            }
            if let (Traffic::Regulated { interarrival, .. }, true) = (traffic, what != Redraw::Payload) {
                *interarrival = gaps(interarrival, family).map_err(|cause| refusal("interarrival", cause))?;
            }
        }
        Ok(network)
    }

    /// Whether [`Self::redrawn`] has any law of `what` to replace.
    pub fn has_random(&self, what: Redraw) -> bool {
        self.flows.iter().any(|flow| {
            let has_gaps = matches!(&flow.traffic, Traffic::Regulated { interarrival, .. } if !interarrival.is_constant());
            let has_sizes = !flow.payload.is_constant() && !self.has_only_maximum(flow);
            (what != Redraw::Payload && has_gaps) || (what != Redraw::Interarrival && has_sizes)
        })
    }
}

/// The law of `family` with the range and mean of `law`. No gap gets shorter than before, so the BAG holds.
fn gaps(law: &Law<Time>, family: Family) -> Result<Law<Time>> {
    /// A table has no step, and takes that of a law that states none.
    const STEPS: i64 = 20;
    let (min, max, mut step) = match *law.form() {
        _ if law.is_constant() => return Ok(law.clone()),
        LawForm::Uniform { min, max, step }
        | LawForm::Poisson { min, max, step, .. }
        | LawForm::Weibull { min, max, step, .. } => (min, max, step),
        _ => (law.min(), law.max(), ((law.max() - law.min()) / STEPS).max(Time(1))),
    };
    let mean = law.mean();
    match family {
        // A Weibull law starts one step above `min`, which may lie below the BAG, so both keep the least gap.
        Family::Poisson => Law::new(LawForm::Poisson { min: law.min(), max, mean, step }),
        Family::Weibull { shape } if min < law.min() => {
            Law::new(LawForm::Weibull { min, max, mean, step, shape })
        }
        Family::Weibull { shape } => {
            step = step.min(min);
            Law::new(LawForm::Weibull { min: min - step, max, mean, step, shape })
        }
    }
}
