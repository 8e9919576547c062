//! The JSON and CSV of `simulate`. Figures are not rounded; `null` or an empty field means too few frames.

use std::io::{self, Write};

use serde::Serialize;
use serde::ser::SerializeMap;

use super::SimulationOutput;
use crate::network::{Network, Phasing, Side};
use crate::output::analysis::json::SCHEMA;
use crate::output::csv::{Csv, Field};
use crate::output::{number, write_json};
use crate::simulation::{CONFIDENCE, Options, Sample, capture};

/// The names under which the figures of one sample go.
struct Names {
    mean: &'static str,
    max: &'static str,
    quantiles: &'static str,
    intervals: &'static str,
    tail: &'static str,
}

const DELAY: Names = Names {
    mean: "mean_us",
    max: "max_us",
    quantiles: "delay_us",
    intervals: "delay_interval_us",
    tail: "delay_tail",
};
const BACKLOG: Names = Names {
    mean: "mean_backlog_bytes",
    max: "max_backlog_bytes",
    quantiles: "backlog_bytes",
    intervals: "backlog_interval_bytes",
    tail: "backlog_tail",
};
const COUNT: Names = Names {
    mean: "mean_count",
    max: "max_count",
    quantiles: "count",
    intervals: "count_interval",
    tail: "count_tail",
};

struct Figures<'a> {
    names: &'static Names,
    sample: &'a Sample,
    output: &'a SimulationOutput,
}

impl Serialize for Figures<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { names, sample, output } = self;
        let quantiles = output.request.epsilon.iter().map(|&epsilon| sample.quantile(epsilon));
        let (estimates, intervals): (Vec<_>, Vec<_>) =
            quantiles.map(|found| found.map(|q| (q.estimate, (q.low, q.high))).unzip()).unzip();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(names.mean, &sample.mean())?;
        map.serialize_entry(names.max, &sample.max())?;
        map.serialize_entry(names.quantiles, &estimates)?;
        map.serialize_entry(names.intervals, &intervals)?;
        if output.request.tails {
            map.serialize_entry(names.tail, &sample.tail())?;
        }
        map.end()
    }
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    network: &'a str,
    rare: bool,
    phasing: Phasing,
    epsilon: &'a [f64],
    confidence: f64,
    seed: u64,
    frames: u64,
    frame_hops: u64,
    runs: u64,
    warm_up_us: f64,
    measured_us: f64,
    assumptions: &'a [String],
    warnings: Vec<&'a String>,
    paths: Vec<Path<'a>>,
    ports: Vec<Port<'a>>,
    queues: Vec<Queue<'a>>,
}

#[derive(Serialize)]
struct Path<'a> {
    flow: &'a str,
    destination: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<Side>,
    frames: u64,
    min_us: Option<f64>,
    #[serde(flatten)]
    delay: Figures<'a>,
    deadline_us: Option<f64>,
    deadline_missed: bool,
    delay_jitter_exceeded: bool,
    overloaded: bool,
}

#[derive(Serialize)]
struct Port<'a> {
    node: &'a str,
    to: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<Side>,
    frames: u64,
    #[serde(flatten)]
    delay: Figures<'a>,
    #[serde(flatten)]
    backlog: Figures<'a>,
    max_backlog_frames: u64,
    buffer_bytes: Option<f64>,
    buffer_frames: Option<u64>,
    buffer_overflowed: bool,
}

#[derive(Serialize)]
struct Queue<'a> {
    name: &'a str,
    frames: u64,
    #[serde(flatten)]
    delay: Figures<'a>,
    #[serde(flatten)]
    count: Figures<'a>,
}

pub(super) fn json(out: &mut dyn Write, output: &SimulationOutput) -> io::Result<()> {
    let simulation = &output.simulation;
    let figures = |names, sample| Figures { names, sample, output };
    let paths = simulation.paths.iter().map(|path| Path {
        flow: &path.flow,
        destination: &path.destination,
        network: path.network,
        frames: path.delay.count(),
        min_us: path.delay.min(),
        delay: figures(&DELAY, &path.delay),
        deadline_us: path.deadline_us,
        deadline_missed: path.misses_deadline(),
        delay_jitter_exceeded: path.exceeds_delay_jitter(),
        overloaded: path.overloaded,
    });
    let ports = simulation.ports.iter().map(|port| Port {
        node: &port.node,
        to: &port.to,
        network: port.network,
        frames: port.delay.count(),
        delay: figures(&DELAY, &port.delay),
        backlog: figures(&BACKLOG, &port.backlog),
        max_backlog_frames: port.max_backlog_frames,
        buffer_bytes: port.buffer_bytes,
        buffer_frames: port.buffer_frames,
        buffer_overflowed: port.overflows(),
    });
    let queues = simulation.queues.iter().map(|queue| Queue {
        name: &queue.name,
        frames: queue.delay.count(),
        delay: figures(&DELAY, &queue.delay),
        count: figures(&COUNT, &queue.occupancy),
    });
    let document = Document {
        schema: SCHEMA,
        network: output.network.name(),
        rare: simulation.rare,
        phasing: simulation.phasing,
        epsilon: &output.request.epsilon,
        confidence: CONFIDENCE,
        seed: simulation.seed,
        frames: simulation.frames,
        frame_hops: simulation.frame_hops,
        runs: simulation.runs,
        warm_up_us: simulation.warm_up_us,
        measured_us: simulation.measured_us,
        assumptions: &simulation.assumptions,
        warnings: output.network.warnings.iter().chain(&simulation.warnings).collect(),
        paths: paths.collect(),
        ports: ports.collect(),
        queues: queues.collect(),
    };
    write_json(out, &document)
}

/// One row for each (names, samples), with as many names as there are keys, and the mean, the greatest and the
/// quantiles of each sample.
fn write_rows<'a, const SAMPLES: usize>(
    out: &mut dyn Write,
    epsilon: &[f64],
    (keys, names): (&[&str], [&Names; SAMPLES]),
    rows: impl Iterator<Item = ([&'a str; 3], [&'a Sample; SAMPLES])>,
) -> io::Result<()> {
    let mut headings: Vec<String> = keys.iter().copied().chain(["frames"]).map(Into::into).collect();
    for names in names {
        headings.extend([names.mean.into(), names.max.into()]);
        for epsilon in epsilon.iter().map(|&epsilon| number::epsilon(epsilon)) {
            headings.extend(["", "low_", "high_"].map(|end| format!("{end}{}@{epsilon}", names.quantiles)));
        }
    }
    let mut csv = Csv::new(out, headings)?;
    for (fields, samples) in rows {
        let figures = samples.iter().flat_map(|sample| {
            let quantiles = epsilon.iter().map(|&epsilon| sample.quantile(epsilon));
            let quantiles = quantiles
                .flat_map(|found| found.map_or([None; 3], |q| [Some(q.estimate), Some(q.low), q.high]));
            [sample.mean(), sample.max()].into_iter().chain(quantiles)
        });
        let keys = fields.into_iter().take(keys.len()).map(Field::from).chain([samples[0].count().into()]);
        csv.row(keys.chain(figures.map(Field::from)))?;
    }
    csv.finish()
}

pub(super) fn paths_csv(out: &mut dyn Write, output: &SimulationOutput) -> io::Result<()> {
    let rows =
        output.simulation.paths.iter().map(|path| ([&*path.flow, &path.destination, ""], [&path.delay]));
    write_rows(out, &output.request.epsilon, (&["flow", "destination"], [&DELAY]), rows)
}

pub(super) fn ports_csv(out: &mut dyn Write, output: &SimulationOutput) -> io::Result<()> {
    let keys = &["node", "to", "network"][..2 + usize::from(output.network.redundant)];
    let rows = output.simulation.ports.iter().map(|port| {
        (
            [&*port.node, &port.to, if port.network == Some(Side::B) { "B" } else { "A" }],
            [&port.delay, &port.backlog],
        )
    });
    write_rows(out, &output.request.epsilon, (keys, [&DELAY, &BACKLOG]), rows)
}

pub(super) fn queues_csv(out: &mut dyn Write, output: &SimulationOutput) -> io::Result<()> {
    let rows = output
        .simulation
        .queues
        .iter()
        .map(|queue| ([&*queue.name, "", ""], [&queue.delay, &queue.occupancy]));
    write_rows(out, &output.request.epsilon, (&["queue"], [&DELAY, &COUNT]), rows)
}

/// The frames of one unbroken run, in the form that `trace` reads.
pub(super) fn trace_csv(out: &mut dyn Write, network: &Network, options: &Options) -> io::Result<()> {
    let mut csv = Csv::new(out, ["time_us", "flow", "payload_bytes"])?;
    capture(network, options, |picoseconds, flow, payload| {
        let time = format!("{}.{:06}", picoseconds / 1_000_000, picoseconds % 1_000_000);
        csv.row([number::trimmed(&time).into(), (&network.flows[flow].name).into(), payload.bytes().into()])
    })?;
    csv.finish()
}
