//! The parts of the report that take further analyses: remedies for what fails, and the headroom.

use std::io::{self, Write};

use itertools::Itertools;

use super::with_code;
use crate::analysis::Method;
use crate::output::analysis::{Selection, prose};
use crate::progress::Silent;
use crate::sizing::Headroom;
use crate::tune::remedies;

/// The most requirements that get remedies.
const MOST_MENDED: usize = 3;
/// How many crossings of a port by a flow the searches for remedies may have together, and the search for
/// headroom. An airliner has 12,000, and there one search takes about a second.
const WORK_FOR_REMEDIES: usize = 40_000;
const WORK_FOR_HEADROOM: usize = 5_000;
/// How many times slower than the worst case an analysis of the tails is.
const COST_OF_TAILS: usize = 50;

/// The work of one search, in crossings.
fn work(whole: &Selection) -> usize {
    let paths = &whole.analysis.paths;
    let judged_by_tails =
        paths.iter().any(|path| path.deadline_epsilon.is_some() || path.worst_case_us.is_none());
    let cost = if judged_by_tails && whole.analysis.method != Method::WorstCase { COST_OF_TAILS } else { 1 };
    let sides = if whole.output.network.redundant { 2 } else { 1 };
    sides * cost * whole.output.network.ports.iter().map(|port| port.crossings.len()).sum::<usize>().max(1)
}

pub(super) fn write(out: &mut dyn Write, whole: &Selection) -> io::Result<()> {
    let Selection { output, analysis, .. } = *whole;
    let (work, file) = (work(whole), prose::file_argument(output));
    let failing = whole.failures().into_iter().map(|row| &analysis.requirements[row]);
    // The branches of one multicast tree have much the same remedies.
    let flow = |path: usize| &analysis.paths[path].flow;
    let failing = failing.unique_by(|it| (it.kind, it.deadline_of().map(flow).ok_or(it.index)));
    let searches = failing.take(MOST_MENDED.min(WORK_FOR_REMEDIES / work)).collect_vec();
    if !searches.is_empty() {
        writeln!(out, "<section id=\"remedies\"><h2>What would mend it</h2>")?;
        for requirement in searches {
            let text = remedies(&output.network, analysis, requirement, &Silent);
            let text =
                text.map_or_else(|cause| format!("No remedy was sought: {cause}"), |found| found.to_string());
            writeln!(out, "<p class=\"remedy\">{}</p>", text.lines().map(with_code).format("\n"))?;
        }
        writeln!(out, "</section>")?;
    }
    if analysis.ports.is_empty() {
        return Ok(());
    }
    let is_worth_it = !analysis.requirements.is_empty() && work <= WORK_FOR_HEADROOM;
    let headroom = is_worth_it.then(|| Headroom::find(&output.network, analysis, &Silent).ok()).flatten();
    let text = format!(
        "{}The tables of ports and switches give the buffers that are needed. `tailbound size {file}` lists \
         them in bytes and frames, with how far all payloads can grow.",
        headroom.map_or(String::new(), |headroom| format!("{headroom} "))
    );
    writeln!(out, "<h2>Sizing</h2>\n<p id=\"sizing\">{}</p>", with_code(&text))
}
