//! The terminal summary of `simulate`.

use std::io::{self, Write};

use itertools::Itertools;

use super::SimulationOutput;
use super::records::{self, short};
use crate::commands::ranked;
use crate::output::number::{self, Round};
use crate::output::table::{self, Table, heading, list, paragraph};
use crate::simulation::{CONFIDENCE, LEAST_EXCEEDANCES, Sample, SimulatedPath, Simulation};
use crate::text::counted;
pub(super) use crate::text::on_side;

const MOST_PATHS: usize = 20;
const MOST_PORTS: usize = 10;

/// How the figures of a sample are written.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Time,
    Bytes,
    Count,
}

impl Unit {
    /// The suffix, the size and the decimals of the unit that suits `value`.
    fn fitting(self, value: f64) -> (String, f64, usize) {
        match self {
            Self::Time => {
                let (name, size) = number::time_unit(value);
                (format!(" {name}"), size, if value / size < 100.0 { 2 } else { 1 })
            }
            Self::Bytes => (" B".into(), 1.0, 0),
            Self::Count => (String::new(), 1.0, if value.fract() == 0.0 { 0 } else { 3 }),
        }
    }

    pub fn figure(self, value: Option<f64>) -> String {
        value.map_or("-".into(), |value| {
            let (suffix, size, decimals) = self.fitting(value);
            number::fixed(value / size, decimals, Round::Nearest) + &suffix
        })
    }

    /// A quantile, with the farther end of its interval.
    pub fn quantile(self, sample: &Sample, epsilon: f64) -> String {
        let Some(found) = sample.quantile(epsilon) else { return "-".into() };
        let (suffix, size, decimals) = self.fitting(found.estimate);
        let spread = found.high.map(|high| (high - found.estimate).max(found.estimate - found.low));
        let spread = spread.map_or("?".into(), |spread| number::fixed(spread / size, decimals, Round::Up));
        format!("{} ±{spread}{suffix}", number::fixed(found.estimate / size, decimals, Round::Nearest))
    }
}

/// What was played and how much of it, for the summary and for captions.
pub(super) fn extent(simulation: &Simulation) -> String {
    if simulation.rare {
        return format!(
            "{} independent chains played {} frames, each amid up to {} of earlier traffic; seed {}.",
            simulation.runs,
            simulation.frames,
            number::time(simulation.warm_up_us, Round::Nearest),
            simulation.seed
        );
    }
    format!(
        "{} in {} of up to {}, each after a warm-up of {}; seed {}.",
        counted(simulation.frames as usize, "frame"),
        counted(simulation.runs as usize, "run"),
        number::time(simulation.measured_us, Round::Nearest),
        number::time(simulation.warm_up_us, Round::Nearest),
        simulation.seed
    )
}

fn title(what: &str, order: &str, shown: usize, all: usize) -> String {
    if shown < all { format!("{what}: the {shown} {order} of {all}") } else { what.into() }
}

/// The summary of `simulate --rare`: each quantile beside its bound.
pub(super) fn rare(out: &mut dyn Write, output: &SimulationOutput) -> io::Result<()> {
    let (simulation, analysis) = (&output.simulation, output.bound().as_ref().ok());
    paragraph(
        out,
        &format!("The true tail in {}, estimated: {}", output.network.name(), extent(simulation)),
    )?;
    heading(out, "Delay of each path")?;
    let analysed = |path: &SimulatedPath| analysis.map(|analysis| &analysis.paths[path.path]);
    let rows = simulation.paths.iter().cartesian_product(output.request.epsilon.iter().enumerate());
    // What is true of the whole path stands on its first row.
    Table::of(rows.map(|(path, (row, &at))| (path, at, (row == 0).then_some(path))))
        .words("flow", |(.., first)| first.map(|path| short(&path.flow, None)))
        .id(&output.network, |(.., first)| first.map(|path| &path.flow))
        .words("to", |(.., first)| first.map(|path| short(&path.destination, path.network)))
        .figures("exceeded by", |(_, at, _)| number::epsilon(at))
        .figures("estimate", |(path, at, _)| Unit::Time.quantile(&path.delay, at))
        .figures("bound", |(path, at, _)| analysed(path).map(|it| number::time_bound(it.delay.quantile(at))))
        .figure("", "bound / estimate", table::Unit::Decimals(2), Round::Nearest, |(path, at, _)| {
            Some(analysed(path)?.delay.quantile(at)? / path.delay.quantile(at)?.estimate)
        })
        .figures("worst case", |(.., first)| {
            first.and_then(analysed).map(|it| number::time_bound(it.worst_case_us))
        })
        .requirements(|(.., first)| first)
        .write(out)?;

    list(out, "Passed over", &output.network.passed_over)?;
    list(out, "Assumptions", &simulation.assumptions)?;
    let mut notes = vec![format!(
        "± covers a {:.0}% confidence interval. An estimate proves no deadline: the bound, from `tailbound \
         analyze`, does.",
        100.0 * CONFIDENCE
    )];
    let epsilon = output.request.least_epsilon();
    let plain_frames = |path: &SimulatedPath| 1.0 / (epsilon * path.delay.relative_error(epsilon).powi(2));
    let plain_frames = simulation.paths.iter().map(plain_frames).fold(f64::INFINITY, f64::min);
    if plain_frames.is_finite() && plain_frames > simulation.frames as f64 {
        notes.push(format!(
            "Plain simulation would need {plain_frames:.0e} frames of a flow, or more, to be as precise."
        ));
    }
    if !output.is_narrowed() {
        notes.push(
            "These are the most critical paths by their bounds. --flow NAME and --to NAME choose others."
                .into(),
        );
    }
    list(out, "Notes", &notes)
}

pub(super) fn plain(out: &mut dyn Write, output: &SimulationOutput) -> io::Result<()> {
    let (simulation, epsilon) = (&output.simulation, &output.request.epsilon);
    paragraph(out, &format!("Simulation of {}: {}", output.network.name(), extent(simulation)))?;
    let (most_paths, most_ports) =
        if output.is_narrowed() { (usize::MAX, usize::MAX) } else { (MOST_PATHS, MOST_PORTS) };

    let paths = output.ranked_paths();
    heading(out, &title("Delay of each path", "slowest", most_paths, paths.len()))?;
    records::paths(output, paths.iter().copied().take(most_paths)).write(out)?;
    let messages = simulation.messages.iter().filter(|it| output.request.shows(&it.flow, &it.destination));
    let messages =
        ranked(&messages.collect_vec(), |it| [f64::from(it.shows_a_failure()), it.max_us.unwrap_or(0.0)]);
    records::messages(messages.iter().copied().take(most_paths))
        .titled(out, &title("Latency of each message", "slowest", most_paths, messages.len()))?;
    let policers = simulation.policers.iter().filter(|it| output.request.shows_flow(&it.flow));
    let policers = ranked(&policers.collect_vec(), |it| [it.dropped as f64]);
    records::policers(policers.iter().copied().take(most_ports))
        .titled(out, &title("Policers", "strictest", most_ports, policers.len()))?;
    let ports = output.ranked_ports();
    records::ports(output, ports.iter().copied().take(most_ports))
        .titled(out, &title("Backlog of each port", "fullest", most_ports, ports.len()))?;
    let queues = simulation.queues.iter().take(MOST_PORTS).flat_map(|it| {
        [(it, "delay", (Unit::Time, &it.delay)), (it, "customers found", (Unit::Count, &it.occupancy))]
    });
    Table::of(queues)
        .words("queue", |(queue, ..)| short(&queue.name, None))
        .words("figure", |(_, figure, _)| figure)
        .summary(epsilon, |(.., sample)| sample)
        .titled(out, &title("Queues", "first", MOST_PORTS, simulation.queues.len()))?;

    list(out, "Passed over", &output.network.passed_over)?;
    list(out, "Assumptions", &simulation.assumptions)?;
    let mut notes = vec![format!(
        "± covers a {:.0}% confidence interval. A simulation can show that a requirement fails, never that it \
         holds: `tailbound analyze` proves that.",
        100.0 * CONFIDENCE
    )];
    let fewest = paths.iter().take(most_paths).map(|path| path.delay.count()).min().unwrap_or(0);
    let lacking = epsilon.iter().filter(|&&epsilon| fewest as f64 * epsilon < LEAST_EXCEEDANCES);
    if let Some(epsilon) = lacking.copied().reduce(f64::max) {
        let needed = 1.1 * LEAST_EXCEEDANCES / epsilon * simulation.frames as f64 / fewest.max(1) as f64;
        notes.push(format!(
            "A dash means too few frames to tell, and ±? that the interval has no upper end. The figures at {} take about --frames {needed:.1e}; --rare goes much deeper on a few paths.",
            number::epsilon(epsilon)
        ));
    }
    if paths.len() > most_paths || ports.len() > most_ports {
        notes.push("--flow NAME shows one flow; --format json or csv gives every path.".into());
    }
    list(out, "Notes", &notes)
}
