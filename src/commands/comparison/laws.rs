//! The laws that a network is compared under, and why they sometimes make no difference.

use std::sync::Arc;

use itertools::{Itertools, chain};

use crate::analysis::Method;
use crate::commands::analysis::AnalysisOutput;
use crate::commands::or_infinite;
use crate::distribution::Family;
use crate::network::{Network, Phasing, Redraw};
use crate::{Error, Result};

/// Laws that move no delay by this share get an explanation.
const SLIGHT: f64 = 0.01;
/// What one network is compared under when no law is named.
const USUAL: [Option<Family>; 2] = [Some(Family::Poisson), Some(Family::Weibull { shape: 0.7 })];
/// The probabilities of the table of paths when only the last, which is the default, is asked for.
const USUAL_QUANTILES: [f64; 3] = [1e-3, 1e-6, 1e-9];

/// The probabilities of the table of paths.
pub(crate) fn shown_epsilon(asked: &[f64]) -> &[f64] {
    if asked == &USUAL_QUANTILES[2..] { &USUAL_QUANTILES } else { asked }
}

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

pub(super) fn apply(network: &Arc<Network>, law: Option<Family>, of: Redraw) -> Result<Arc<Network>> {
    law.map_or(Ok(network.clone()), |family| network.redrawn(family, of).map(Arc::new))
}

/// Says what redrawing does, if anything is redrawn.
pub(super) fn note(laws: &[Option<Family>], of: Redraw) -> Option<String> {
    let what = match of {
        Redraw::Payload => "payload",
        Redraw::Interarrival => "inter-arrival time",
        Redraw::Both => "payload and inter-arrival time",
    };
    let note = format!("Each random {what} is redrawn from the law named, at the same range and mean.");
    laws.iter().any(Option::is_some).then_some(note)
}

/// Why the `variants` of one network hardly differ, if so, and what would make them.
pub(super) fn why_idle(variants: &[AnalysisOutput], of: Redraw) -> Vec<String> {
    let [first, _, ..] = variants else { return Vec::new() };
    let (network, analysis) = (&first.network, &first.analysis);
    let kinds =
        [Redraw::Payload, Redraw::Interarrival].into_iter().filter(|&kind| of == kind || of == Redraw::Both);
    let (random, constant): (Vec<_>, Vec<_>) = kinds.partition(|&kind| network.has_random(kind));
    let mut reasons = constant
        .into_iter()
        .map(|kind| match kind {
            Redraw::Payload => NO_RANDOM_PAYLOAD,
            _ => NO_RANDOM_GAP,
        })
        .collect_vec();
    if random.is_empty() {
        reasons.extend(
            network
                .has_random(Redraw::Both)
                .then_some("the file has other random laws, which `--of both` redraws"),
        );
    } else if analysis.method == Method::WorstCase {
        reasons.push(SAME_RANGE);
    } else if !differ(variants) {
        reasons.extend(random.iter().map(|&kind| match (kind, analysis.method, analysis.phasing) {
            (Redraw::Payload, ..) => SLIGHT_PAYLOADS,
            (_, Method::Bound, Phasing::Any) => GAPS_UNDER_ANY,
            (_, Method::Bound, _) => GAPS_BY_THEIR_MEAN,
            _ => GAPS_UNDER_PC,
        }));
    }
    reasons.into_iter().map(String::from).collect()
}

/// Whether the delay of any path, at any probability that the summary shows, differs more than slightly.
fn differ(variants: &[AnalysisOutput]) -> bool {
    let first = &variants[0];
    let epsilon = shown_epsilon(&first.request.epsilon);
    (0..first.analysis.paths.len()).cartesian_product(epsilon).any(|(path, &at)| {
        let delays =
            variants.iter().map(|variant| or_infinite(variant.analysis.paths[path].delay.quantile(at)));
        delays.minmax().into_option().is_some_and(|(least, most)| most > (1.0 + SLIGHT) * least)
    })
}

const NO_RANDOM_PAYLOAD: &str = "no flow has a random payload, so the law of the payloads cannot matter. State one, \
    such as payload = { law = \"uniform\", min = \"100 B\", max = \"1400 B\" }";
const NO_RANDOM_GAP: &str = "no flow has a random inter-arrival time, so the law of the gaps cannot matter. State \
    one that starts at the BAG, such as interarrival = { law = \"uniform\", min = \"2 ms\", max = \"8 ms\" }";
const SAME_RANGE: &str = "the worst case rests on the largest payload and the shortest gap, which every law keeps, so \
    the law cannot matter. It can under `--method bound` or `--method pc`";
const SLIGHT_PAYLOADS: &str = "the payload laws move no delay by 1%: the random payloads are a small part of each \
    delay, or each law reaches its largest payload more often than epsilon. A wider range of payloads, or a larger \
    `--epsilon`, would show a difference";
const GAPS_UNDER_ANY: &str = "under phasing `any` the bound lets each flow send at its BAG at the worst moment, so the \
    law of the gaps cannot matter. It counts under `--phasing flow` or `--phasing end-system`, and under `--method pc`";
const GAPS_BY_THEIR_MEAN: &str = "the laws of the gaps move no delay by 1%. In a window shorter than its BAG a flow has \
    one frame or none, with a chance that rests only on the mean gap, and the laws share their mean. Their shape \
    matters once a busy period with its jitter spans several BAGs, as with shorter BAGs or a higher load. To see \
    what the mean does, compare two files that differ in it";
const GAPS_UNDER_PC: &str = "the laws of the gaps move no delay by 1%: each has gaps near the shortest more often than \
    epsilon, and a gap counts only where a busy period holds a second frame of the flow. A larger `--epsilon`, \
    shorter BAGs or a higher load would show a difference";
