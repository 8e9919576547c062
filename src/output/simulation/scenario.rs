//! The frames of a scenario, for a path or for a port.

use std::io::{self, Write};

use itertools::Itertools;

use crate::output::csv::{Csv, Field};
use crate::output::table::list;
use crate::output::text::counted;
use crate::simulation::ScenarioFrame;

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
pub(super) fn scenario_csv(out: &mut dyn Write, scenario: &[ScenarioFrame]) -> io::Result<()> {
    let columns = if scenario.iter().all(|frame| frame.latencies_us.is_empty()) { 3 } else { 4 };
    let mut csv =
        Csv::new(out, ["flow", "release_us", "payload_bytes", "latencies_us"].into_iter().take(columns))?;
    for frame in scenario {
        let latencies =
            frame.latencies_us.iter().map(|(node, latency)| format!("{node}: {latency}")).join("; ");
        let fields = [
            (&frame.flow).into(),
            frame.release_us.into(),
            frame.payload_bytes.into(),
            Field::from(latencies),
        ];
        csv.row(fields.into_iter().take(columns))?;
    }
    csv.finish()
}
