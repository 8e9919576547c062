//! The frames of a scenario, for a path or for a port.

use std::io::{self, Write};

use itertools::Itertools;

use crate::output::table::{Table, list};
use crate::simulation::ScenarioFrame;
use crate::text::counted;

pub(super) const ASSUMPTIONS: [&str; 2] = [
    "The scenario is legal: each flow keeps to its least gap, jitter and offset and sends its largest frames, \
     every link has its least rate, and every node its greatest latency unless that may vary.",
    "It needs the flows to line up exactly, so it says nothing about how likely it is.",
];

/// `more` is what else `--out` does.
pub(super) fn describe_scenario(
    out: &mut dyn Write,
    scenario: &[ScenarioFrame],
    more: &str,
) -> io::Result<()> {
    let size = format!(
        "It has {} of {}. --format json lists them; --out DIR writes them as CSV{more}.",
        counted(scenario.len(), "frame"),
        counted(scenario.iter().map(|frame| &frame.flow).unique().count(), "flow")
    );
    list(out, "Scenario", &[ASSUMPTIONS[0], ASSUMPTIONS[1], &size])
}

/// The last column is there only if some frame is quicker than a node's greatest latency.
pub(super) fn scenario_table(scenario: &[ScenarioFrame]) -> Table<'_> {
    Table::of(scenario)
        .data("flow", |it| &it.flow)
        .data("release_us", |it| it.release_us)
        .data("payload_bytes", |it| it.payload_bytes)
        .data("latencies_us", |it| {
            it.latencies_us.iter().map(|(node, us)| format!("{node}: {us}")).join("; ")
        })
        .when(scenario.iter().any(|frame| !frame.latencies_us.is_empty()))
        .table()
}
