//! The laws that a network is compared under, and why they sometimes make no difference.

use std::cmp::Reverse;

use itertools::{Itertools, chain};

use crate::analysis::{Method, PathResult};
use crate::commands::analysis::AnalysisOutput;
use crate::commands::or_infinite;
use crate::commands::redrawing::{self, Spread};
use crate::distribution::Family;
use crate::network::{Phasing, Redraw};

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

/// The laws to compare. One network needs two, and several networks need none.
pub(super) fn to_compare(networks: usize, named: &[Option<Family>]) -> Vec<Option<Family>> {
    match (networks, named) {
        (1, [] | [None]) => chain(named, &USUAL).copied().collect(),
        (1, &[law]) => vec![None, law],
        (_, []) => vec![None],
        _ => named.to_vec(),
    }
}

/// One law of payloads or gaps in one variant, with the flows that have it.
#[derive(Debug, Clone)]
pub(crate) struct Drawn {
    pub flows: Vec<String>,
    pub kind: Redraw,
    pub variant: String,
    /// Whether the same flows come before it, under another variant.
    pub follows: bool,
    pub spread: Spread,
}

/// Each random law `of` that kind in each of the `variants` of one network. Flows with the same laws go together.
pub(super) fn drawn(variants: &[AnalysisOutput], of: Redraw) -> Vec<Drawn> {
    let [first, _, ..] = variants else { return Vec::new() };
    let of_kind = |kind| {
        let spreads = |flow: usize| -> Option<Vec<_>> {
            variants.iter().map(|it| Spread::of(&it.network, &it.network.flows[flow], kind)).collect()
        };
        let random = (0..first.network.flows.len()).filter_map(|flow| Some((flow, spreads(flow)?)));
        let groups = random.into_group_map_by(|(_, spreads)| format!("{spreads:?}"));
        groups.into_values().sorted_by_key(|group| (Reverse(group.len()), group[0].0)).flat_map(
            move |group| {
                let flows = group.iter().map(|it| first.network.flows[it.0].name.clone()).collect_vec();
                variants.iter().enumerate().map(move |(at, variant)| Drawn {
                    flows: flows.clone(),
                    kind,
                    variant: variant.label.clone(),
                    follows: at > 0,
                    spread: group[0].1[at],
                })
            },
        )
    };
    redrawing::kinds(of).flat_map(of_kind).collect()
}

/// Why the `variants` of one network hardly differ, if so, and what would make them.
pub(super) fn why_idle(variants: &[AnalysisOutput], of: Redraw) -> Vec<String> {
    let [first, _, ..] = variants else { return Vec::new() };
    let (network, analysis) = (&first.network, &first.analysis);
    let random = redrawing::kinds(of).filter(|&kind| network.has_random(kind)).collect_vec();
    let mut reasons = Vec::new();
    if random.is_empty() {
        return redrawing::what_stays(network, of);
    } else if analysis.method == Method::WorstCase {
        reasons.push(SAME_RANGE);
    } else if !differ(variants) {
        reasons.extend(random.iter().map(|&kind| match (kind, analysis.method, analysis.phasing) {
            (Redraw::Payload, ..) => SLIGHT_PAYLOADS,
            (_, Method::Bound, Phasing::Any) => GAPS_UNDER_ANY,
            (_, Method::Bound | Method::Estimate, _) => GAPS_BY_THEIR_MEAN,
            _ => GAPS_UNDER_PC,
        }));
    }
    chain(redrawing::what_stays(network, of), reasons.into_iter().map(String::from)).collect()
}

/// Whether any figure of a path that the summary shows differs more than slightly.
fn differ(variants: &[AnalysisOutput]) -> bool {
    let epsilon = shown_epsilon(&variants[0].request.epsilon);
    let figures = |variant: &AnalysisOutput| {
        let of_path = |path: &PathResult| {
            let estimates = path.estimate.iter().flat_map(|it| {
                chain([Some(it.mean), Some(it.median())], epsilon.iter().map(|&at| it.quantile(at)))
            });
            chain(epsilon.iter().map(|&at| path.delay.quantile(at)), estimates).map(or_infinite).collect_vec()
        };
        variant.analysis.paths.iter().flat_map(of_path).collect_vec()
    };
    let all = variants.iter().map(figures).collect_vec();
    let exceeds = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).any(|(a, b)| *a > (1.0 + SLIGHT) * b);
    all.iter().cartesian_product(&all).any(|(a, b)| exceeds(a, b))
}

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
