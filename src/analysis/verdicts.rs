//! Joins the sides of a network, and holds the results against its requirements.

use itertools::Itertools;

use super::assemble::envelope;
use super::extremes::{Extremes, Sides, merge_paths, paths};
use super::graph::fastest_refill;
use super::{
    Analysis, PathResult, PortResult, Requirement, RequirementKind, Subject, SwitchResult, Verdict, messages,
    policing,
};
use crate::network::{Flow, Network, Side, Traffic};
use crate::units::{PS_PER_SECOND, Time};

/// A warning that repeats is given for this many places, and then counted.
pub(super) const MAX_NAMED: usize = 10;

/// The results that hold with either side lost, from those of each side. There is at least one.
pub(super) fn joined(network: &Network, sides: &[Sides], each: Vec<Analysis>) -> Analysis {
    let mut all_paths = Vec::new();
    let mut whole: Option<Analysis> = None;
    for (side, mut analysis) in sides.iter().zip(each) {
        if let Some(before) = &whole {
            for hop in analysis.paths.iter_mut().flat_map(|path| &mut path.hops) {
                hop.port = hop.port.map(|port| port + before.ports.len());
            }
        }
        all_paths.push(std::mem::take(&mut analysis.paths));
        if !side.is_empty() {
            analysis.ports = (side.iter().cartesian_product(&analysis.ports))
                .map(|(&side, port)| PortResult { network: Some(side), ..port.clone() })
                .collect();
            analysis.switches = (side.iter().cartesian_product(&analysis.switches))
                .map(|(&side, switch)| SwitchResult { network: Some(side), ..switch.clone() })
                .collect();
        }
        if let [side] = side {
            let texts = analysis.warnings.iter_mut().chain(&mut analysis.estimate_notes);
            texts.for_each(|text| *text = format!("on network {side:?}, {text}"));
        }
        let Some(whole) = &mut whole else {
            whole = Some(analysis);
            continue;
        };
        whole.ports.append(&mut analysis.ports);
        whole.switches.append(&mut analysis.switches);
        whole.warnings.append(&mut analysis.warnings);
        whole.estimate_notes.append(&mut analysis.estimate_notes);
        whole.assumptions = whole.assumptions.drain(..).chain(analysis.assumptions).unique().collect();
        // Every flow of a queue is on both sides, but the ports before it may differ.
        for (queue, other) in whole.queues.iter_mut().zip(&analysis.queues) {
            queue.approximate |= other.approximate;
        }
    }
    let whole = whole.expect("a network has a side");
    Analysis { paths: merge_paths(network, sides, all_paths, worse_copy), ..whole }
}

/// The copy with the higher worst case, under a tail and a verdict that hold for both. The copies meet the
/// same traffic, so their probabilities are never multiplied.
fn worse_copy(a: PathResult, b: PathResult) -> PathResult {
    let worst = |path: &PathResult| path.worst_case_us.unwrap_or(f64::INFINITY);
    let (shown, other) = if worst(&b) > worst(&a) { (b, a) } else { (a, b) };
    let higher = |a: Option<f64>, b: Option<f64>| Some(a?.max(b?));
    let verdicts = [shown.verdict, other.verdict];
    let failed = [Verdict::Unbounded, Verdict::NotProven].into_iter().find(|bad| verdicts.contains(bad));
    let estimates = shown.estimate.clone().zip(other.estimate);
    PathResult {
        estimate: estimates.map(|(a, b)| if b.mean > a.mean { b } else { a }),
        delay: envelope(&[shown.delay.clone(), other.delay]),
        miss_probability: higher(shown.miss_probability, other.miss_probability),
        miss_probability_per_hour: higher(shown.miss_probability_per_hour, other.miss_probability_per_hour),
        approximate: shown.approximate || other.approximate,
        verdict: failed.unwrap_or(shown.verdict),
        ..shown
    }
}

/// Adds the figures that need both sides, and every requirement with its verdict.
pub(super) fn judge(analysis: &mut Analysis, network: &Network, extremes: &Extremes) {
    let mut overtaken = Vec::new();
    for (((flow, _), exact), result) in paths(network).zip(&extremes.paths).zip(&mut analysis.paths) {
        result.delay_jitter_us = exact.jitter().map(Time::micros);
        if !network.redundant {
            continue;
        }
        result.networks = [Side::A, Side::B].into_iter().filter(|&side| flow.is_on(side)).collect();
        if flow.only_on.is_none() {
            let gap = least_gap(network, flow);
            result.skew_us = exact.lateness.map(Time::micros);
            result.may_be_overtaken = exact.jitter().is_none_or(|jitter| jitter >= gap);
            if result.may_be_overtaken {
                overtaken.push((flow, gap, result.destination.clone()));
            }
        }
    }
    analysis.warnings.extend(overtaking_warnings(&overtaken));

    analysis.not_understood.clone_from(&network.not_understood);
    if !network.not_understood.is_empty() {
        let buffers = analysis.ports.iter_mut().filter_map(|port| port.buffer_verdict.as_mut());
        for verdict in analysis.paths.iter_mut().map(|path| &mut path.verdict).chain(buffers) {
            if *verdict == Verdict::Met {
                *verdict = Verdict::NotProven;
            }
        }
    }
    analysis.requirements = extremes.requirements(network);
    for requirement in &mut analysis.requirements {
        // A method's tails can prove a soft deadline, and can bound what has no worst case.
        if requirement.kind == RequirementKind::Deadline {
            let path = &analysis.paths[requirement.index];
            requirement.verdict = path.verdict;
            requirement.bound = path.deadline_epsilon.map_or(requirement.bound, |at| path.delay.quantile(at));
        } else if requirement.kind == RequirementKind::Buffer {
            requirement.verdict =
                analysis.ports[requirement.index].buffer_verdict.unwrap_or(requirement.verdict);
        }
    }
    add_messages_and_policing(analysis, network, extremes);
}

/// Adds their rows, each with the worst verdict of its requirements.
fn add_messages_and_policing(analysis: &mut Analysis, network: &Network, extremes: &Extremes) {
    let Analysis { paths, messages, policing, requirements, warnings, assumptions, .. } = analysis;
    *messages = extremes.messages.iter().map(|row| row.result(network, &paths[row.path])).collect();
    *policing = extremes.policers.iter().map(|policer| policer.result(network)).collect();
    let count = |so_far: &mut Verdict, verdict| {
        if matches!(so_far, Verdict::NoDeadline | Verdict::Met) {
            *so_far = verdict;
        }
    };
    for &Requirement { kind, index, verdict, .. } in requirements.iter() {
        if kind == RequirementKind::QueueDepth {
            let destinations =
                network.flows[network.messages[extremes.messages[index].message].flow].paths.len();
            messages[index..index + destinations].iter_mut().for_each(|row| count(&mut row.verdict, verdict));
        } else if kind.subject() == Subject::Message {
            count(&mut messages[index].verdict, verdict);
        } else if kind.subject() == Subject::Policing {
            count(&mut policing[index].verdict, verdict);
        }
    }
    warnings.extend(messages::warnings(messages));
    assumptions.extend(messages::assumptions(network));
    warnings.extend(policing::drift_warning(network));
}

/// No two frames of a flow are released closer together.
fn least_gap(network: &Network, flow: &Flow) -> Time {
    let due = match flow.traffic {
        Traffic::Regulated { bag, .. } => network.clock_drift.shortest(bag).0,
        Traffic::TokenBucket { burst, rate } => {
            let lacking = 2 * network.wire_size(flow.payload.min()).0 - burst.0;
            let rate = fastest_refill(rate, network.clock_drift).0.max(1);
            (i128::from(lacking) * i128::from(PS_PER_SECOND) / i128::from(rate)).clamp(0, i64::MAX.into())
                as i64
        }
        Traffic::Poisson { .. } => 0,
    };
    Time((due - flow.jitter.max().0).max(0))
}

/// One sentence for each flow, from (flow, least gap, destination) for each of its paths.
fn overtaking_warnings(paths: &[(&Flow, Time, String)]) -> Vec<String> {
    let flows = paths.chunk_by(|a, b| std::ptr::eq(a.0, b.0)).collect_vec();
    let named = flows.iter().take(MAX_NAMED).map(|paths| {
        let (flow, gap, destination) = &paths[0];
        format!(
            "a frame of flow `{}` can overtake the one before on the other network, and {destination}{} may then \
             discard that one: its delay varies by more than the {gap} between two releases",
            flow.name,
            and_more(paths.len() - 1)
        )
    });
    let rest = (flows.len() > MAX_NAMED).then(|| {
        let count = flows.len() - MAX_NAMED;
        format!("frames can overtake one another in {count} more flows: see `may_be_overtaken` in the JSON")
    });
    named.chain(rest).collect()
}

/// Names the requirements that are met with constant latencies, and not with latencies that start at 0.
///
/// `constant` and `varying` are the extremes of the two cases. The method's tails are not worked out again:
/// the figure of a soft deadline is taken to grow as the worst case does.
pub(super) fn latency_warning(
    analysis: &Analysis,
    network: &Network,
    constant: &Extremes,
    varying: &Extremes,
) -> Option<String> {
    let is_lost = |(met, then): &(&Requirement, Requirement)| {
        let is_soft =
            met.kind == RequirementKind::Deadline && analysis.paths[met.index].deadline_epsilon.is_some();
        let soft_holds = || match (constant.paths[met.index].worst, varying.paths[met.index].worst) {
            (Some(before), Some(after)) => met.margin() >= Some(Time(after.0 - before.0).micros()),
            (before, _) => before.is_none(),
        };
        met.verdict == Verdict::Met && then.verdict != Verdict::Met && !(is_soft && soft_holds())
    };
    let mut lost = analysis.requirements.iter().zip(varying.requirements(network)).filter(is_lost);
    let (first, _) = lost.next()?;
    let others = lost.count();
    Some(format!(
        "the {} of {}{} {} met only because latencies are taken as constant. If a latency is a maximum, state \
         its least value: `min_latency` on the node, or `switch_min_latency` in [network]",
        first.kind,
        analysis.place_of(first),
        and_more(others),
        if others == 0 { "is" } else { "are" },
    ))
}

pub(super) fn and_more(count: usize) -> String {
    if count == 0 { String::new() } else { format!(" and {count} more") }
}
