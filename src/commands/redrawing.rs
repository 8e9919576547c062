//! The `--law` and `--of` of `compare` and `simulate`: a network with its random traffic drawn from another family.

use std::sync::Arc;

use itertools::Itertools;

use crate::distribution::{Family, Law, LawForm};
use crate::network::{Flow, Network, Redraw, Traffic};
use crate::text::few;
use crate::units::{Quantity, Size, Time};
use crate::{Error, Result};

/// The law that `name` gives. `None` is that of the file.
pub(crate) fn parse(name: &str) -> Result<Option<Family>> {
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

pub(crate) fn label(law: Option<Family>) -> String {
    match law {
        None => "file".into(),
        Some(Family::Poisson) => "poisson".into(),
        Some(Family::Weibull { shape }) => format!("weibull:{shape}"),
    }
}

/// Payloads and gaps, as far as `of` includes them.
pub(crate) fn kinds(of: Redraw) -> impl Iterator<Item = Redraw> {
    [Redraw::Payload, Redraw::Interarrival].into_iter().filter(move |&kind| of == kind || of == Redraw::Both)
}

pub(crate) fn noun(of: Redraw) -> &'static str {
    match of {
        Redraw::Payload => "payload",
        Redraw::Interarrival => "inter-arrival time",
        Redraw::Both => "payload and inter-arrival time",
    }
}

/// `network` under `law`. The steps that this takes join its defaults, as they set the spread of a Poisson law.
pub(crate) fn apply(network: &Arc<Network>, law: Option<Family>, of: Redraw) -> Result<Arc<Network>> {
    let Some(family) = law else { return Ok(network.clone()) };
    let mut redrawn = network.redrawn(family, of)?;
    for kind in kinds(of) {
        let steps = redrawn.flows.iter().filter_map(|flow| Spread::of(&redrawn, flow, kind)?.step);
        let steps = steps.sorted_by(f64::total_cmp).dedup().map(|step| match kind {
            Redraw::Payload => Size::from_raw((step * BYTE).round() as i64).to_string(),
            _ => Time::from_raw((step * MICROSECOND).round() as i64).to_string(),
        });
        let steps = steps.collect_vec();
        if !steps.is_empty() {
            redrawn.defaults_used.push(format!(
                "step = {} for each {} as {}",
                few(&steps),
                noun(kind),
                label(law)
            ));
        }
    }
    Ok(redrawn.into())
}

/// The smallest units in a byte and in a microsecond.
const BYTE: f64 = 8.0;
const MICROSECOND: f64 = 1e6;

/// What tells laws of one range apart: in bytes for a payload, and in microseconds for a gap.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Spread {
    pub mean: f64,
    pub standard_deviation: f64,
    /// The gap between its values, unless it is a table.
    pub step: Option<f64>,
}

impl Spread {
    /// That of the payloads or the gaps of `flow`, if they are random and can be redrawn.
    pub fn of(network: &Network, flow: &Flow, kind: Redraw) -> Option<Self> {
        match (kind, &flow.traffic) {
            (Redraw::Payload, _) if !network.has_only_maximum(flow) => Self::new(&flow.payload, BYTE),
            (Redraw::Interarrival, Traffic::Regulated { interarrival, .. }) => {
                Self::new(interarrival, MICROSECOND)
            }
            _ => None,
        }
    }

    fn new<T: Quantity>(law: &Law<T>, unit: f64) -> Option<Self> {
        let step = match law.form() {
            _ if law.is_constant() => return None,
            LawForm::Uniform { step, .. } | LawForm::Poisson { step, .. } | LawForm::Weibull { step, .. } => {
                Some(step)
            }
            _ => None,
        };
        let (points, mean) = (law.distribution().points(), law.mean());
        let variance: f64 = points.iter().map(|(value, p)| p * (value.raw() as f64 - mean).powi(2)).sum();
        Some(Self {
            mean: mean / unit,
            standard_deviation: variance.sqrt() / unit,
            step: step.map(|it| it.raw() as f64 / unit),
        })
    }
}

/// Says what redrawing does.
pub(crate) fn note(of: Redraw) -> String {
    format!("Each random {} is redrawn from the law named, at the same range and mean.", noun(of))
}

/// What of `network` no law of `of` can change, and why.
pub(crate) fn what_stays(network: &Network, of: Redraw) -> Vec<String> {
    let processes = network.flows.iter().filter(|flow| matches!(flow.traffic, Traffic::Poisson { .. }));
    let processes = processes.map(|flow| format!("`{}`", flow.name)).collect_vec();
    let mut reasons = Vec::new();
    for kind in kinds(of) {
        if kind == Redraw::Interarrival && !processes.is_empty() {
            reasons.push(format!("the gaps of {} are not redrawn: {POISSON_PROCESS}", few(&processes)));
        } else if !network.has_random(kind) {
            reasons.push(if kind == Redraw::Payload { NO_RANDOM_PAYLOAD } else { NO_RANDOM_GAP }.into());
        }
    }
    if !network.has_random(of) && network.has_random(Redraw::Both) {
        reasons.push("the file has other random laws, which `--of both` redraws".into());
    }
    reasons
}

const POISSON_PROCESS: &str = "a Poisson process has no least gap, and its figures rest on gaps without memory, which \
    Weibull gaps are not. To compare gaps of the same mean, replace `poisson_rate` with a `bag` and a law such as \
    interarrival = { law = \"weibull\", shape = 1, min = \"1 ms\", max = \"200 ms\", mean = \"10 ms\", step = \"1 ms\" }";
const NO_RANDOM_PAYLOAD: &str = "no flow has a random payload, so the law of the payloads cannot matter. State one, \
    such as payload = { law = \"uniform\", min = \"100 B\", max = \"1400 B\" }";
const NO_RANDOM_GAP: &str = "no flow has a random inter-arrival time, so the law of the gaps cannot matter. State \
    one that starts at the BAG, such as interarrival = { law = \"uniform\", min = \"2 ms\", max = \"8 ms\" }";
