//! A law that the input does not state proves no soft deadline.

use std::collections::HashMap;

use super::extremes::paths;
use super::verdicts::and_more;
use super::{Analysis, Method, Verdict};
use crate::network::{Flow, Network, Stage, Traffic};

/// Takes back each verdict that rests on such a law, and says what the tails assume.
pub(super) fn withhold_proofs(analysis: &mut Analysis, network: &Network) {
    if analysis.method == Method::WorstCase || !network.flows.iter().any(has_assumed_law) {
        return;
    }
    analysis.assumptions.push(
        "Where the input only limits the size of a flow's frames, the worst case allows every size. The \
         probabilities take each frame at its largest, or as uniform in a stated range, and prove no soft deadline."
            .into(),
    );
    let (reached, mut withheld) = (reached_stages(network), Vec::new());
    for ((flow, path), result) in paths(network).zip(&mut analysis.paths) {
        let holds_always =
            result.worst_case_us.zip(result.deadline_us).is_some_and(|(worst, most)| worst <= most);
        let cause = path.hops.iter().find_map(|&hop| reached.get(&flow.hops[hop].stage));
        if let Some(cause) = cause.filter(|_| result.verdict == Verdict::Met && !holds_always) {
            result.verdict = Verdict::NotProven;
            withheld.push((flow, result.destination.clone(), *cause));
        }
    }
    if let [(flow, destination, cause), others @ ..] = &withheld[..] {
        analysis.warnings.push(format!(
            "the soft deadline of `{}` to {destination}{} holds only under a law of sizes that the input does not \
             state, such as that of flow `{}`; state the law as `payload`, or measure it with `trace`",
            flow.name,
            and_more(others.len()),
            cause.name
        ));
    }
}

/// Of a token bucket's sizes, every method uses the range alone.
fn has_assumed_law(flow: &Flow) -> bool {
    flow.is_law_assumed && !matches!(flow.traffic, Traffic::TokenBucket { .. })
}

/// The stages whose delays depend on an assumed law, each with a flow that has one: those that it crosses, and all
/// that any flow goes on to from there.
fn reached_stages(network: &Network) -> HashMap<Stage, &Flow> {
    let mut reached = HashMap::new();
    loop {
        let known = reached.len();
        for flow in &network.flows {
            for hop in &flow.hops {
                let before = hop.parent.and_then(|parent| reached.get(&flow.hops[parent].stage).copied());
                if let Some(cause) = Some(flow).filter(|flow| has_assumed_law(flow)).or(before) {
                    reached.entry(hop.stage).or_insert(cause);
                }
            }
        }
        if reached.len() == known {
            return reached;
        }
    }
}
