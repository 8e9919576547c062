//! The sentences that the summary, the captions and the report have in common.

use itertools::Itertools;

use super::{View, keyword};
use crate::analysis::{Analysis, Method, Verdict};
use crate::network::{NodeKind, Phasing};
use crate::output::number::{self, Round};
use crate::output::table::Tone;
use crate::output::text::counted;

/// With the mean delay above this share of the worst case, a run has gained little.
const LITTLE_GAIN: f64 = 0.9;

/// `8 switches, 123 end systems, 984 flows, 6736 paths`.
pub(crate) fn inventory(view: &View) -> String {
    let network = &view.study.network;
    let nodes = |kind| network.nodes.iter().filter(|node| node.kind == kind).count();
    let counts = [
        (nodes(NodeKind::Switch), "switch", "switches"),
        (nodes(NodeKind::EndSystem), "end system", "end systems"),
        (network.queues.len(), "queue", "queues"),
        (network.flows.len(), "flow", "flows"),
        (view.analysis.paths.len(), "path", "paths"),
    ];
    let present = counts.into_iter().filter(|&(count, one, _)| count > 0 || one == "flow");
    present.map(|(count, one, many)| format!("{count} {}", if count == 1 { one } else { many })).join(", ")
}

/// The method and what its figures rest on, in one or two sentences.
pub(crate) fn basis(analysis: &Analysis) -> String {
    let method = keyword(&analysis.method);
    match analysis.method {
        _ if analysis.ports.is_empty() => "M/M/1 queues in their steady state.".into(),
        Method::WorstCase => format!("Method {method}: holds for every frame, whatever the phases."),
        Method::Pc => {
            format!("Method {method}: assumes independent hops, so its tail is no bound for a real frame.")
        }
        Method::Bound => format!(
            "Method {method}, phasing {}: an upper bound for each frame, with independent draws and {}.",
            keyword(&analysis.phasing),
            phasing_assumption(analysis.phasing)
        ),
    }
}

fn phasing_assumption(phasing: Phasing) -> &'static str {
    match phasing {
        Phasing::Any => "no assumption about phases",
        Phasing::EndSystem => "an independent, uniformly random phase for each end system",
        Phasing::Flow => "an independent, uniformly random phase for each flow",
    }
}

/// The verdict on the whole network, whatever the view is narrowed to. It follows a colon.
pub(crate) fn verdict(view: &View) -> (Tone, String) {
    let Analysis { paths, ports, .. } = view.analysis;
    let deadlines = paths.iter().filter(|path| path.deadline_us.is_some()).count();
    let buffers = ports.iter().filter_map(|port| port.buffer_verdict).collect_vec();
    if view.analysis.is_proven() {
        let stated =
            [(deadlines, "deadline"), (buffers.len(), "buffer")].into_iter().filter(|kind| kind.0 > 0);
        let stated = stated.map(|(count, noun)| counted(count, noun)).join(" and ");
        let bounded =
            match paths.iter().filter(|path| path.approximate && path.worst_case_us.is_none()).count() {
                0 => "every path is bounded".into(),
                count => format!(
                    "no path is unbounded, but there is only an approximation for {}",
                    counted(count, "path")
                ),
            };
        return match stated.as_str() {
            "" => (Tone::Good, format!("{bounded}. The file states no deadline and no buffer.")),
            _ => (Tone::Good, format!("{stated} met, and {bounded}.")),
        };
    }
    let with = |verdict| (0..paths.len()).filter(move |&path| paths[path].verdict == verdict);
    let missed = (0..paths.len()).filter(|&path| view.is_certainly_missed(path)).count();
    let open = with(Verdict::NotProven).filter(|&path| !view.is_certainly_missed(path)).count();
    let overfull = buffers.iter().filter(|&&verdict| verdict != Verdict::Met).count();
    let faults = [
        (with(Verdict::Unbounded).count(), paths.len(), "path", "unbounded"),
        (missed, deadlines, "deadline", "certainly missed"),
        (open, deadlines, "deadline", "not proven"),
        (overfull, buffers.len(), "buffer", "not proven"),
    ];
    let faults = faults.into_iter().filter(|fault| fault.0 > 0);
    let faults = faults.map(|(count, all, noun, fault)| format!("{count} of {} {fault}", counted(all, noun)));
    (Tone::Bad, format!("{}.", faults.format("; ")))
}

/// The mean over the bounded paths of `view` of one delay divided by the worst case.
fn mean_share(view: &View, delay: impl Fn(usize) -> Option<f64>) -> Option<f64> {
    let share =
        |&path: &usize| Some(delay(path)? / view.analysis.paths[path].worst_case_us.filter(|&us| us > 0.0)?);
    let shares = view.paths.iter().filter_map(share).collect_vec();
    (!shares.is_empty()).then(|| shares.iter().sum::<f64>() / shares.len() as f64)
}

/// How far the figures lie under the worst case, and how to gain more where they barely do.
pub(crate) fn gain(view: &View) -> Vec<String> {
    let (analysis, epsilon) = (view.analysis, view.least_epsilon());
    let mut sentences = Vec::new();
    let share = mean_share(view, |path| analysis.paths[path].delay.quantile(epsilon));
    if let Some(share) = share.filter(|_| analysis.method != Method::WorstCase) {
        let (epsilon, percent) = (number::epsilon(epsilon), number::percent(share, Round::Up));
        sentences
            .push(format!("On the average path, the delay at {epsilon} is {percent} of the worst case."));
        if analysis.method == Method::Bound && analysis.phasing == Phasing::Any && share > LITTLE_GAIN {
            sentences.push(format!(
                "The gain is small, as phasing `any` lets all flows line up at their worst. \
                 `--phasing end-system` assumes {}, as unsynchronised clocks give. `--phasing flow` assumes {}. \
                 If one is true of your network, pass it, or set `phasing` under [network] in the file.",
                phasing_assumption(Phasing::EndSystem),
                phasing_assumption(Phasing::Flow),
            ));
        }
    }
    if let Some(share) = mean_share(view, |path| view.reached(path)) {
        sentences.push(format!(
            "The true worst case lies between the reached delay and its bound. On the average path, the reached \
             delay is {} of the bound.",
            number::percent(share, Round::Down)
        ));
    }
    sentences
}

/// The queues taken together, if there are several.
pub(crate) fn queue_network(analysis: &Analysis) -> Vec<String> {
    let Some(whole) = analysis.queue_network.as_ref().filter(|_| analysis.queues.len() > 1) else {
        return Vec::new();
    };
    let label = |approximate: bool| if approximate { " (approximation)" } else { "" };
    let delay = number::time_bound(whole.mean_delay_us);
    let mut sentences =
        vec![format!("Mean network delay in the queues{}: {delay}.", label(whole.approximate))];
    // With many queues a joint state is too long to read, and JSON has it.
    if !whole.joint_occupancy.is_empty() && analysis.queues.len() <= 8 {
        let states = whole.joint_occupancy.iter().take(4).map(|state| {
            let probability = number::probability(state.probability, Round::Nearest);
            format!("P({}) = {probability}", state.counts.iter().format(","))
        });
        sentences.push(format!(
            "Likeliest joint occupancy of ({}), by the product form{}: {}.",
            analysis.queues.iter().map(|queue| &queue.name).format(", "),
            label(!whole.product_form),
            states.format(", ")
        ));
    }
    sentences
}

/// What the columns of a table of deadlines mean.
pub(crate) const DEADLINE_KEY: &str = "The bound is the worst case or, for a soft deadline, the delay at its \
    probability. P(miss)/hour is the union bound over the frames of one flight hour.";
