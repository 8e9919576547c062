//! The terminal summary of `simulate`.

use std::io::{self, Write};

use super::SimulationOutput;
use crate::network::Side;
use crate::output::number::{self, Round};
use crate::output::table::{Cell, Table, Tone, heading, list, paragraph};
use crate::output::text::{counted, shortened};
use crate::simulation::{CONFIDENCE, LEAST_EXCEEDANCES, Sample, SimulatedPath, Simulation};

const MOST_PATHS: usize = 20;
const MOST_PORTS: usize = 10;
const NAME_WIDTH: usize = 28;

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

    fn figure(self, value: Option<f64>) -> String {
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

    /// The mean, each quantile, and the greatest value.
    fn cells(self, sample: &Sample, epsilon: &[f64]) -> Vec<Cell> {
        let quantile = |&epsilon: &f64| self.quantile(sample, epsilon);
        let figures = [self.figure(sample.mean())].into_iter().chain(epsilon.iter().map(quantile));
        figures.chain([self.figure(sample.max())]).map(Cell::from).collect()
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

fn name(text: &str) -> Cell {
    shortened(text, NAME_WIDTH).into()
}

fn requirement(limit: Option<String>, broken: bool, word: &str) -> Cell {
    match limit {
        Some(limit) if broken => Cell::toned(format!("{limit} {word}"), Tone::Bad),
        limit => limit.unwrap_or_default().into(),
    }
}

fn title(what: &str, order: &str, shown: usize, all: usize) -> String {
    if shown < all { format!("{what}: the {shown} {order} of {all}") } else { what.into() }
}

fn deadline(path: &SimulatedPath) -> Cell {
    requirement(
        path.deadline_us.map(|deadline| Unit::Time.figure(Some(deadline))),
        path.misses_deadline(),
        "missed",
    )
}

fn note(path: &SimulatedPath) -> Cell {
    let jitter = if path.exceeds_delay_jitter() { "too much delay jitter" } else { "" };
    Cell::toned(if path.overloaded { "overloaded" } else { jitter }, Tone::Bad)
}

/// A destination or the far end of a port, with the side of a redundant network.
pub(super) fn on_side(name: &str, side: Option<Side>) -> String {
    side.map_or(name.into(), |side| format!("{name} on {side:?}"))
}

/// The summary of `simulate --rare`: each quantile beside its bound.
pub(super) fn rare(out: &mut dyn Write, output: &SimulationOutput) -> io::Result<()> {
    let (simulation, analysis) = (&output.simulation, output.bound().as_ref().ok());
    paragraph(
        out,
        &format!("The true tail in {}, estimated: {}", output.network.name(), extent(simulation)),
    )?;
    heading(out, "Delay of each path")?;
    let columns = ["exceeded by", "estimate", "bound", "bound / estimate", "worst case", "deadline", "note"];
    let mut table = Table::new().left(["flow", "to"]).right(columns);
    for path in &simulation.paths {
        let analysed = analysis.map(|analysis| &analysis.paths[path.path]);
        for (row, &epsilon) in output.request.epsilon.iter().enumerate() {
            let bound = analysed.and_then(|path| path.delay.quantile(epsilon));
            let ratio = bound.zip(path.delay.quantile(epsilon)).map(|(bound, found)| bound / found.estimate);
            let figures = [
                number::epsilon(epsilon),
                Unit::Time.quantile(&path.delay, epsilon),
                analysed.map_or(String::new(), |_| number::time_bound(bound)),
                ratio.map_or(String::new(), |ratio| number::fixed(ratio, 2, Round::Nearest)),
            ];
            let worst = analysed.map_or(String::new(), |path| number::time_bound(path.worst_case_us));
            let once = |cell: Cell| if row == 0 { cell } else { "".into() };
            let names = [name(&path.flow), name(&on_side(&path.destination, path.network))].map(once);
            let limits = [worst.into(), deadline(path), note(path)].map(once);
            table.row(names.into_iter().chain(figures.map(Cell::from)).chain(limits));
        }
    }
    table.write(out)?;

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
    let table = |keys: &[&str], last: &[&str]| {
        let quantiles = epsilon.iter().map(|&epsilon| format!("at {}", number::epsilon(epsilon)));
        Table::new().left(keys).right(["frames", "mean"]).right(quantiles).right(["max"]).right(last)
    };
    let row = |names: &[&str], unit: Unit, sample: &Sample| {
        let names = names.iter().map(|text| name(text)).chain([sample.count().to_string().into()]);
        names.chain(unit.cells(sample, epsilon)).collect::<Vec<_>>()
    };
    let (most_paths, most_ports) =
        if output.is_narrowed() { (usize::MAX, usize::MAX) } else { (MOST_PATHS, MOST_PORTS) };

    let paths = output.ranked_paths();
    heading(out, &title("Delay of each path", "slowest", most_paths, paths.len()))?;
    let mut rows = table(&["flow", "to"], &["deadline", "note"]);
    for path in paths.iter().take(most_paths) {
        rows.row(
            row(&[&path.flow, &on_side(&path.destination, path.network)], Unit::Time, &path.delay)
                .into_iter()
                .chain([deadline(path), note(path)]),
        );
    }
    rows.write(out)?;

    let ports = output.ranked_ports();
    if !ports.is_empty() {
        heading(out, &title("Backlog of each port", "fullest", most_ports, ports.len()))?;
        let mut rows = table(&["port", "to"], &["most frames", "buffer"]);
        for port in ports.iter().take(most_ports) {
            let bytes = port.buffer_bytes.map(|buffer| Unit::Bytes.figure(Some(buffer)));
            let limits =
                bytes.into_iter().chain(port.buffer_frames.map(|frames| counted(frames as usize, "frame")));
            let buffer =
                requirement(limits.reduce(|a, b| format!("{a}, {b}")), port.overflows(), "overflows");
            let cells = row(&[&port.node, &on_side(&port.to, port.network)], Unit::Bytes, &port.backlog);
            rows.row(cells.into_iter().chain([port.max_backlog_frames.to_string().into(), buffer]));
        }
        rows.write(out)?;
    }

    if !simulation.queues.is_empty() {
        heading(out, &title("Queues", "first", MOST_PORTS, simulation.queues.len()))?;
        let mut rows = table(&["queue", "figure"], &[]);
        for queue in simulation.queues.iter().take(MOST_PORTS) {
            rows.row(row(&[&queue.name, "delay"], Unit::Time, &queue.delay));
            rows.row(row(&[&queue.name, "customers found"], Unit::Count, &queue.occupancy));
        }
        rows.write(out)?;
    }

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
