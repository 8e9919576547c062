//! The verdicts that people read: on one requirement, on a path or port with all its requirements, and on an overload.

use itertools::{Itertools, chain};

use super::{AnalysisOutput, Rows, Selection, ranked};
use crate::analysis::{PortResult, Requirement, RequirementKind, Subject, Verdict};
use crate::network::check;
use crate::output::number::{Round, percent};
use crate::output::table::{Cell, Tone};
use crate::text::few;

/// The worse verdict has the higher rank.
fn rank(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::NoDeadline => 0,
        Verdict::Met => 1,
        Verdict::NotProven => 2,
        Verdict::Unbounded => 3,
    }
}

/// The verdict on one requirement, with what a scenario or an approximation adds to that on a deadline.
pub(super) fn of_requirement(output: &AnalysisOutput, requirement: &Requirement) -> Cell {
    let mut cell = Cell::from(requirement.verdict);
    let Some(path) = requirement.deadline_of() else { return cell };
    if output.is_certainly_missed(path) {
        cell = Cell::toned("certainly missed", Tone::Bad);
    } else if output.is_late_in_a_scenario(path) {
        cell.text.push_str(" (a late frame can occur)");
    } else if output.analysis.paths[path].approximate && requirement.verdict == Verdict::NotProven {
        cell.text.push_str(" (approximation)");
    }
    cell
}

/// For each path, or each port, the worst verdict of all its requirements, and that in words. A path's include
/// those of its messages and its policing. The words name what fails, unless that is only the deadline or the buffer.
pub(crate) fn overall(output: &AnalysisOutput, rows: Rows) -> Vec<(Verdict, Cell)> {
    let analysis = &output.analysis;
    let row_of = |it: &Requirement| match rows {
        Rows::Paths => analysis.path_of(it),
        _ => (it.kind.subject() == Subject::Port).then_some(it.index),
    };
    let stated = analysis.requirements.iter().filter_map(|it| Some((row_of(it)?, it))).into_group_map();
    let verdict = |row: usize, is_unbounded: bool| {
        let own = stated.get(&row).map_or(&[][..], Vec::as_slice);
        // Of equals the first counts, which is the deadline.
        let worst = own.iter().rev().max_by_key(|it| rank(it.verdict));
        let Some(worst) = worst.filter(|_| !is_unbounded) else {
            let verdict = if is_unbounded { Verdict::Unbounded } else { Verdict::NoDeadline };
            return (verdict, verdict.into());
        };
        let mut cell = of_requirement(output, worst);
        let failing = own.iter().filter(|it| it.fails()).map(|it| it.kind).unique().collect_vec();
        if !matches!(failing[..], [] | [RequirementKind::Deadline | RequirementKind::Buffer]) {
            cell.text += &format!(": {}", failing.iter().map(ToString::to_string).unique().format(", "));
        }
        (worst.verdict, cell)
    };
    let unbounded = match rows {
        Rows::Paths => analysis.paths.iter().map(|path| path.verdict == Verdict::Unbounded).collect_vec(),
        _ => analysis.ports.iter().map(is_overloaded).collect(),
    };
    unbounded.into_iter().enumerate().map(|(row, is_unbounded)| verdict(row, is_unbounded)).collect()
}

/// Regulated flows may fill a port exactly, and then it has a bound.
pub(super) fn is_overloaded(port: &PortResult) -> bool {
    port.load >= 1.0 && port.worst_backlog_bytes.is_none()
}

/// A port or queue that is offered more than it can serve.
pub(super) struct Overload {
    /// Such as `port S1 → S2`.
    pub place: String,
    pub load: f64,
    /// The flows that take most of a port, each with its share, as a phrase.
    pub flows: Option<String>,
}

/// The overloads of the whole network, the greatest first.
pub(super) fn overloads(output: &AnalysisOutput) -> Vec<Overload> {
    let (network, analysis) = (&*output.network, &output.analysis);
    let queues = analysis.queues.iter().filter(|queue| queue.utilization >= 1.0);
    let queues =
        queues.map(|it| Overload { place: format!("queue {}", it.name), load: it.utilization, flows: None });
    if !analysis.ports.iter().any(is_overloaded) {
        return queues.collect();
    }
    let whole = Selection::new(output, &[]).merging_twins();
    let ports = whole.critical(Rows::Ports).into_iter().filter(|&row| is_overloaded(&analysis.ports[row]));
    let ports = ports.map(|row| {
        let result = &analysis.ports[row];
        let name = |node: usize| &network.nodes[node].name;
        let port =
            network.ports.iter().find(|port| (name(port.node), name(port.to)) == (&result.node, &result.to));
        let flows = port.map(|port| {
            let flows = port.crossings.iter().map(|crossing| &network.flows[crossing.flow]);
            let flows = flows.filter(|flow| result.network.is_none_or(|side| flow.is_on(side))).collect_vec();
            let share =
                |flow| check::bits_per_second(network, flow) / check::slowest_rate(network, port).0 as f64;
            let largest = ranked(&flows, |flow| [share(flow)]).into_iter();
            few(&largest
                .map(|flow| format!("{} ({})", flow.name, percent(share(flow), Round::Nearest)))
                .collect_vec())
        });
        let side = whole.side(row).map_or(String::new(), |side| format!(" on {side}"));
        let place = format!("port {} → {}{side}", result.node, result.to);
        Overload { place, load: result.load, flows }
    });
    chain(ports, queues).sorted_by(|a, b| b.load.total_cmp(&a.load)).collect()
}

/// The start of a verdict: the greatest overload with the flows that fill it, and the names of the others.
pub(super) fn overload_clause(output: &AnalysisOutput) -> Option<String> {
    let all = overloads(output);
    let (first, others) = all.split_first()?;
    let flows = first.flows.as_ref().map_or(String::new(), |flows| format!(" by {flows}"));
    let others = match others.iter().map(|it| it.place.clone()).collect_vec() {
        places if places.is_empty() => String::new(),
        places => format!(", and so {} {}", if places.len() == 1 { "is" } else { "are" }, few(&places)),
    };
    Some(format!("{} is overloaded at {}{flows}{others}", first.place, percent(first.load, Round::Up)))
}
