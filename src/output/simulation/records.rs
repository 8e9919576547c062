//! The JSON and CSV of `simulate`. Figures are not rounded; `null` or an empty field means too few frames.

use std::io::{self, Write};

use serde::Serialize;
use serde::ser::SerializeMap;

use super::View;
use crate::network::{Network, Phasing};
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
    view: &'a View<'a>,
}

impl Serialize for Figures<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { names, sample, view } = self;
        let quantiles = view.epsilon.iter().map(|&epsilon| sample.quantile(epsilon));
        let (estimates, intervals): (Vec<_>, Vec<_>) =
            quantiles.map(|found| found.map(|q| (q.estimate, (q.low, q.high))).unzip()).unzip();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(names.mean, &sample.mean())?;
        map.serialize_entry(names.max, &sample.max())?;
        map.serialize_entry(names.quantiles, &estimates)?;
        map.serialize_entry(names.intervals, &intervals)?;
        if view.tails {
            map.serialize_entry(names.tail, &sample.tail())?;
        }
        map.end()
    }
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    network: &'a str,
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
    frames: u64,
    min_us: Option<f64>,
    #[serde(flatten)]
    delay: Figures<'a>,
    deadline_us: Option<f64>,
    deadline_missed: bool,
    overloaded: bool,
}

#[derive(Serialize)]
struct Port<'a> {
    node: &'a str,
    to: &'a str,
    frames: u64,
    #[serde(flatten)]
    delay: Figures<'a>,
    #[serde(flatten)]
    backlog: Figures<'a>,
    buffer_bytes: Option<f64>,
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

pub(crate) fn json(out: &mut dyn Write, view: &View) -> io::Result<()> {
    let simulation = view.simulation;
    let figures = |names, sample| Figures { names, sample, view };
    let paths = simulation.paths.iter().map(|path| Path {
        flow: &path.flow,
        destination: &path.destination,
        frames: path.delay.count(),
        min_us: path.delay.min(),
        delay: figures(&DELAY, &path.delay),
        deadline_us: path.deadline_us,
        deadline_missed: path.misses_deadline(),
        overloaded: path.overloaded,
    });
    let ports = simulation.ports.iter().map(|port| Port {
        node: &port.node,
        to: &port.to,
        frames: port.delay.count(),
        delay: figures(&DELAY, &port.delay),
        backlog: figures(&BACKLOG, &port.backlog),
        buffer_bytes: port.buffer_bytes,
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
        network: view.network.name(),
        phasing: simulation.phasing,
        epsilon: view.epsilon,
        confidence: CONFIDENCE,
        seed: simulation.seed,
        frames: simulation.frames,
        frame_hops: simulation.frame_hops,
        runs: simulation.runs,
        warm_up_us: simulation.warm_up_us,
        measured_us: simulation.measured_us,
        assumptions: &simulation.assumptions,
        warnings: view.network.warnings.iter().chain(&simulation.warnings).collect(),
        paths: paths.collect(),
        ports: ports.collect(),
        queues: queues.collect(),
    };
    write_json(out, &document)
}

/// One row for each (names, samples), with the mean, the greatest and the quantiles of each sample.
fn write_rows<'a, const KEYS: usize, const SAMPLES: usize>(
    out: &mut dyn Write,
    epsilon: &[f64],
    (keys, names): ([&str; KEYS], [&Names; SAMPLES]),
    rows: impl Iterator<Item = ([&'a String; KEYS], [&'a Sample; SAMPLES])>,
) -> io::Result<()> {
    let mut headings: Vec<String> = keys.into_iter().chain(["frames"]).map(Into::into).collect();
    for names in names {
        headings.extend([names.mean.into(), names.max.into()]);
        for epsilon in epsilon.iter().map(|&epsilon| number::epsilon(epsilon)) {
            headings.extend(["", "low_", "high_"].map(|end| format!("{end}{}@{epsilon}", names.quantiles)));
        }
    }
    let mut csv = Csv::new(out, headings)?;
    for (keys, samples) in rows {
        let figures = samples.iter().flat_map(|sample| {
            let quantiles = epsilon.iter().map(|&epsilon| sample.quantile(epsilon));
            let quantiles = quantiles
                .flat_map(|found| found.map_or([None; 3], |q| [Some(q.estimate), Some(q.low), q.high]));
            [sample.mean(), sample.max()].into_iter().chain(quantiles)
        });
        let keys = keys.into_iter().map(Field::from).chain([samples[0].count().into()]);
        csv.row(keys.chain(figures.map(Field::from)))?;
    }
    csv.finish()
}

pub(crate) fn paths_csv(out: &mut dyn Write, view: &View) -> io::Result<()> {
    let rows = view.simulation.paths.iter().map(|path| ([&path.flow, &path.destination], [&path.delay]));
    write_rows(out, view.epsilon, (["flow", "destination"], [&DELAY]), rows)
}

pub(crate) fn ports_csv(out: &mut dyn Write, view: &View) -> io::Result<()> {
    let rows =
        view.simulation.ports.iter().map(|port| ([&port.node, &port.to], [&port.delay, &port.backlog]));
    write_rows(out, view.epsilon, (["node", "to"], [&DELAY, &BACKLOG]), rows)
}

pub(crate) fn queues_csv(out: &mut dyn Write, view: &View) -> io::Result<()> {
    let rows = view.simulation.queues.iter().map(|queue| ([&queue.name], [&queue.delay, &queue.occupancy]));
    write_rows(out, view.epsilon, (["queue"], [&DELAY, &COUNT]), rows)
}

/// The frames of one unbroken run, in the form that `trace` reads.
pub(crate) fn trace_csv(out: &mut dyn Write, network: &Network, options: &Options) -> io::Result<()> {
    let mut csv = Csv::new(out, ["time_us", "flow", "payload_bytes"])?;
    capture(network, options, |picoseconds, flow, payload| {
        let time = format!("{}.{:06}", picoseconds / 1_000_000, picoseconds % 1_000_000);
        csv.row([number::trimmed(&time).into(), (&network.flows[flow].name).into(), payload.bytes().into()])
    })?;
    csv.finish()
}
