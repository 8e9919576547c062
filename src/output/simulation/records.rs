//! The tables and the JSON of `simulate`. `null` or an empty field means too few frames.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::SimulationOutput;
use super::summary::Unit;
use crate::network::{Network, Side};
use crate::output::sizing::stated_buffer;
use crate::output::table::{Cell, Csv, Declaration, Form, Table, Tone, Value};
use crate::output::{SCHEMA, number};
use crate::simulation::{
    CONFIDENCE, Options, Sample, SimulatedMessage, SimulatedPath, SimulatedPolicer, SimulatedPort, capture,
};
use crate::text::{on_side, shortened};

const NAME_WIDTH: usize = 28;

/// The keys of a sample's mean, its greatest value, its quantiles, their intervals and its tail.
type Keys = [&'static str; 5];

const DELAY: Keys = ["mean_us", "max_us", "delay_us", "delay_interval_us", "delay_tail"];
const BACKLOG: Keys =
    ["mean_backlog_bytes", "max_backlog_bytes", "backlog_bytes", "backlog_interval_bytes", "backlog_tail"];
const COUNT: Keys = ["mean_count", "max_count", "count", "count_interval", "count_tail"];

impl<'a, R: Copy + 'a> Declaration<'a, R> {
    /// The figures of a sample, for programs.
    fn sample(self, output: &SimulationOutput, keys: Keys, of: impl Fn(R) -> &'a Sample + Copy + 'a) -> Self {
        let [mean, max, quantiles, intervals, tail] = keys;
        self.data(mean, move |it| of(it).mean())
            .data(max, move |it| of(it).max())
            .each(&output.request.epsilon, |table, &at| {
                let found = move |it| of(it).quantile(at);
                table
                    .data(quantiles, move |it| found(it).map(|found| found.estimate))
                    .at(at)
                    .data(&format!("low_{quantiles}"), move |it| found(it).map(|found| found.low))
                    .at(at)
                    .only(Form::Csv)
                    .data(&format!("high_{quantiles}"), move |it| found(it).map(|found| found.high))
                    .at(at)
                    .only(Form::Csv)
            })
            .each(&output.request.epsilon, |table, &at| {
                let ends = move |it| {
                    of(it).quantile(at).map(|it| Value::List(vec![it.low.into(), it.high.into()], ""))
                };
                table.data(intervals, ends).at(at).only(Form::Json)
            })
            .data(tail, move |it| Value::Steps(of(it).tail().into()))
            .only(Form::Json)
            .when(output.request.tails)
    }

    /// The same for people, to whom each figure shows the digits that it has.
    pub(super) fn summary(self, epsilon: &[f64], of: impl Fn(R) -> (Unit, &'a Sample) + Copy + 'a) -> Self {
        self.count("", "frames", move |it| of(it).1.count())
            .figures("mean", move |it| of(it).0.figure(of(it).1.mean()))
            .each(epsilon, |table, &at| {
                table.figures(&format!("at {}", number::epsilon(at)), move |it| {
                    of(it).0.quantile(of(it).1, at)
                })
            })
            .figures("max", move |it| of(it).0.figure(of(it).1.max()))
    }

    /// Whether a path keeps to its requirements, on the rows that have one.
    pub(super) fn requirements(self, of: impl Fn(R) -> Option<&'a SimulatedPath> + Copy + 'a) -> Self {
        let deadline = |path: &SimulatedPath| {
            Some(limit(
                Unit::Time.figure(Some(path.deadline_us?)),
                path.misses_deadline().then_some("missed"),
            ))
        };
        let note = |path: &SimulatedPath| {
            let jitter = if path.exceeds_delay_jitter() { "too much delay jitter" } else { "" };
            Cell::toned(if path.overloaded { "overloaded" } else { jitter }, Tone::Bad)
        };
        self.figures("deadline", move |it| of(it).and_then(deadline))
            .figures("note", move |it| of(it).map(note))
    }
}

pub(super) fn short(name: &str, side: Option<Side>) -> String {
    shortened(&on_side(name, side), NAME_WIDTH)
}

/// A limit, with the word for its being `broken`.
fn limit(limit: String, broken: Option<&str>) -> Cell {
    broken.map_or(limit.as_str().into(), |word| Cell::toned(format!("{limit} {word}"), Tone::Bad))
}

pub(super) fn paths<'a>(
    output: &'a SimulationOutput,
    paths: impl IntoIterator<Item = &'a SimulatedPath>,
) -> Table<'a> {
    Table::of(paths)
        .name("flow", "flow", |it| &it.flow)
        .shown(|it| short(&it.flow, None))
        .id(&output.network, |it| Some(&it.flow))
        .name("destination", "to", |it| &it.destination)
        .shown(|it| short(&it.destination, it.network))
        .data("network", |it| Value::optional(it.network))
        .only(Form::Json)
        .data("frames", |it| it.delay.count())
        .data("min_us", |it| it.delay.min())
        .only(Form::Json)
        .sample(output, DELAY, |it| &it.delay)
        .summary(&output.request.epsilon, |it| (Unit::Time, &it.delay))
        .requirements(Some)
        .data("deadline_us", |it| it.deadline_us)
        .only(Form::Json)
        .data("deadline_missed", SimulatedPath::misses_deadline)
        .only(Form::Json)
        .data("delay_jitter_exceeded", SimulatedPath::exceeds_delay_jitter)
        .only(Form::Json)
        .data("overloaded", |it| it.overloaded)
        .only(Form::Json)
        .table()
}

pub(super) fn ports<'a>(
    output: &SimulationOutput,
    ports: impl IntoIterator<Item = &'a SimulatedPort>,
) -> Table<'a> {
    Table::of(ports)
        .name("node", "port", |it| &it.node)
        .shown(|it| short(&it.node, None))
        .name("to", "to", |it| &it.to)
        .shown(|it| short(&it.to, it.network))
        .data("network", |it| Value::optional(it.network))
        .when(output.network.redundant)
        .data("frames", |it| it.delay.count())
        .sample(output, DELAY, |it| &it.delay)
        .sample(output, BACKLOG, |it| &it.backlog)
        .summary(&output.request.epsilon, |it| (Unit::Bytes, &it.backlog))
        .count("max_backlog_frames", "most frames", |it| it.max_backlog_frames)
        .only(Form::Json)
        .count("buffer_bytes", "buffer", |it| it.buffer_bytes)
        .only(Form::Json)
        .shown(|it| {
            limit(stated_buffer(it.buffer_bytes, it.buffer_frames), it.overflows().then_some("overflows"))
        })
        .data("buffer_frames", |it| it.buffer_frames)
        .only(Form::Json)
        .data("buffer_overflowed", SimulatedPort::overflows)
        .only(Form::Json)
        .table()
}

pub(super) fn queues(output: &SimulationOutput) -> Table<'_> {
    Table::of(&output.simulation.queues)
        .data("queue", |it| &it.name)
        .only(Form::Csv)
        .data("name", |it| &it.name)
        .only(Form::Json)
        .data("frames", |it| it.delay.count())
        .sample(output, DELAY, |it| &it.delay)
        .sample(output, COUNT, |it| &it.occupancy)
        .table()
}

pub(super) fn messages<'a>(messages: impl IntoIterator<Item = &'a SimulatedMessage>) -> Table<'a> {
    let past = |seen: Option<f64>, most: Option<f64>, word| {
        Some(limit(Unit::Time.figure(Some(most?)), (seen > most).then_some(word)))
    };
    Table::of(messages)
        .name("name", "message", |it| &it.name)
        .name("flow", "flow", |it| &it.flow)
        .name("destination", "to", |it| &it.destination)
        .count("count", "count", |it| it.count)
        .count("mean_us", "mean", |it| it.mean_us)
        .shown(|it| Unit::Time.figure(it.mean_us))
        .count("max_us", "max", |it| it.max_us)
        .shown(|it| Unit::Time.figure(it.max_us))
        .count("deadline_us", "deadline", |it| it.deadline_us)
        .shown(move |it| past(it.max_us, it.deadline_us, "missed"))
        .data("age_us", |it| it.age_us)
        .count("max_age_us", "age limit", |it| it.max_age_us)
        .shown(move |it| past(it.age_us, it.max_age_us, "passed"))
        .data("queued", |it| it.queued)
        .count("queue_depth", "queue depth", |it| it.queue_depth)
        .shown(|it| {
            it.queue_depth.map(|depth| limit(depth.to_string(), (it.queued > depth).then_some("overflows")))
        })
        .text("overloaded", "note", |it| it.overloaded)
        .shown(|it| it.overloaded.then(|| Cell::toned("overloaded", Tone::Bad)))
        .table()
}

pub(super) fn policers<'a>(policers: impl IntoIterator<Item = &'a SimulatedPolicer>) -> Table<'a> {
    Table::of(policers)
        .name("flow", "flow", |it| &it.flow)
        .name("switch", "switch", |it| &it.switch)
        .name("network", "network", |it| Value::optional(it.network))
        .count("policing_jitter_us", "jitter allowed", |it| it.policing_jitter_us)
        .shown(|it| Unit::Time.figure(Some(it.policing_jitter_us)))
        .count("frames", "frames", |it| it.frames)
        .count("dropped", "dropped", |it| it.dropped)
        .shown(|it| Cell::toned(it.dropped.to_string(), if it.dropped > 0 { Tone::Bad } else { Tone::Plain }))
        .table()
}

pub(super) fn document(output: &SimulationOutput) -> impl Serialize {
    let simulation = &output.simulation;
    document! {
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
        warnings: output.network.warnings.iter().chain(&simulation.warnings).collect_vec(),
        paths: paths(output, &simulation.paths),
        ports: ports(output, &simulation.ports),
        queues: queues(output),
        passed_over: &output.network.passed_over,
        messages: messages(&simulation.messages),
        policers: policers(&simulation.policers),
    }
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
