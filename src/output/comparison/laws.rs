//! The laws that a network is compared under, and why they sometimes make no difference.

use std::sync::Arc;

use itertools::chain;

use crate::analysis::Method;
use crate::distribution::Family;
use crate::network::Network;
use crate::output::AnalysisOutput;
use crate::{Error, Result};

/// What one network is compared under when no law is named.
const USUAL: [Option<Family>; 2] = [Some(Family::Poisson), Some(Family::Weibull { shape: 0.7 })];

pub(super) fn parse(name: &str) -> Result<Option<Family>> {
    let name = name.trim().to_lowercase();
    match name.split_once(':').unwrap_or((&name, "")) {
        ("file", "") => Ok(None),
        ("poisson", "") => Ok(Some(Family::Poisson)),
        ("weibull", shape) => match shape.trim().parse() {
            Ok(shape) if shape > 0.0 && f64::is_finite(shape) => Ok(Some(Family::Weibull { shape })),
            _ => Err(Error::invalid("a Weibull law needs a shape above 0, as in weibull:0.7")),
        },
        _ => Err(Error::invalid(format!("`{name}` is no law: expected poisson, weibull:SHAPE or file"))),
    }
}

pub(super) fn label(law: Option<Family>) -> String {
    match law {
        None => "file".into(),
        Some(Family::Poisson) => "poisson".into(),
        Some(Family::Weibull { shape }) => format!("weibull:{shape}"),
    }
}

/// The laws to compare. One network needs two, and several networks need none.
pub(super) fn to_compare(networks: usize, named: &[Option<Family>]) -> Vec<Option<Family>> {
    match (networks, named) {
        (1, [] | [None]) => chain(named, &USUAL).copied().collect(),
        (1, &[law]) => vec![None, law],
        (_, []) => vec![None],
        _ => named.to_vec(),
    }
}

pub(super) fn apply(network: &Arc<Network>, law: Option<Family>) -> Result<Arc<Network>> {
    let Some(family) = law else { return Ok(network.clone()) };
    let mut network = Network::clone(network);
    for flow in &mut network.flows {
        flow.payload = flow.payload.redrawn(family).map_err(|cause| {
            let (name, law) = (&flow.name, label(law));
            let message =
                format!("the payload of flow `{name}` cannot be redrawn as {law}: {}", cause.message());
            cause.help().into_iter().fold(Error::invalid(message), Error::with_help)
        })?;
    }
    Ok(network.into())
}

/// Says what redrawing does, if anything is redrawn.
pub(super) fn note(laws: &[Option<Family>]) -> Option<String> {
    let note = "Each random payload is redrawn from the law named, at the same range and mean.";
    laws.iter().any(Option::is_some).then(|| note.into())
}

/// Why the `variants` of one network hardly differ, and what would make them.
pub(super) fn why_idle(variants: &[AnalysisOutput]) -> Vec<String> {
    let [first, _, ..] = variants else { return Vec::new() };
    if first.network.flows.iter().all(|flow| flow.payload.is_constant()) {
        vec!["no flow has a random payload, so every law gives the same figures".into()]
    } else if first.analysis.method == Method::WorstCase {
        vec![
            "the worst case depends only on the range of a law, which is kept: use `--method bound` or `pc`"
                .into(),
        ]
    } else {
        Vec::new()
    }
}
