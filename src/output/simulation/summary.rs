//! The terminal summary of `simulate`.

use std::io::{self, Write};

use super::View;
use crate::output::number::{self, Round};
use crate::output::table::{Cell, Table, Tone, heading, list, paragraph};
use crate::output::text::{counted, shortened};
use crate::simulation::{CONFIDENCE, LEAST_EXCEEDANCES, Sample, Simulation};

const MOST_PATHS: usize = 20;
const MOST_PORTS: usize = 10;
const NAME_WIDTH: usize = 28;

/// How the figures of a sample are written.
#[derive(Clone, Copy)]
enum Unit {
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

    /// The mean, each quantile with the farther end of its interval, and the greatest value.
    fn cells(self, sample: &Sample, epsilon: &[f64]) -> Vec<Cell> {
        let quantile = |&epsilon: &f64| {
            let Some(found) = sample.quantile(epsilon) else { return "-".into() };
            let (suffix, size, decimals) = self.fitting(found.estimate);
            let spread = found.high.map(|high| (high - found.estimate).max(found.estimate - found.low));
            let spread =
                spread.map_or("?".into(), |spread| number::fixed(spread / size, decimals, Round::Up));
            format!("{} ±{spread}{suffix}", number::fixed(found.estimate / size, decimals, Round::Nearest))
        };
        let figures = [self.figure(sample.mean())].into_iter().chain(epsilon.iter().map(quantile));
        figures.chain([self.figure(sample.max())]).map(Cell::from).collect()
    }
}

/// What was played and how much of it, for the summary and for captions.
pub(super) fn extent(simulation: &Simulation) -> String {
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

pub(crate) fn write(out: &mut dyn Write, view: &View) -> io::Result<()> {
    let (simulation, epsilon) = (view.simulation, view.epsilon);
    paragraph(out, &format!("Simulation of {}: {}", view.network.name(), extent(simulation)))?;
    let table = |keys: &[&str], last: &[&str]| {
        let quantiles = epsilon.iter().map(|&epsilon| format!("at {}", number::epsilon(epsilon)));
        Table::new().left(keys).right(["frames", "mean"]).right(quantiles).right(["max"]).right(last)
    };
    let row = |names: &[&str], unit: Unit, sample: &Sample| {
        let names = names.iter().map(|text| name(text)).chain([sample.count().to_string().into()]);
        names.chain(unit.cells(sample, epsilon)).collect::<Vec<_>>()
    };
    let (most_paths, most_ports) =
        if view.flows.is_empty() { (MOST_PATHS, MOST_PORTS) } else { (usize::MAX, usize::MAX) };

    let paths = view.ranked_paths();
    heading(out, &title("Delay of each path", "slowest", most_paths, paths.len()))?;
    let mut rows = table(&["flow", "to"], &["deadline", "note"]);
    for (_, path) in paths.iter().take(most_paths) {
        let deadline = path.deadline_us.map(|deadline| Unit::Time.figure(Some(deadline)));
        let deadline = requirement(deadline, path.misses_deadline(), "missed");
        rows.row(
            row(&[&path.flow, &path.destination], Unit::Time, &path.delay)
                .into_iter()
                .chain([deadline, Cell::toned(if path.overloaded { "overloaded" } else { "" }, Tone::Bad)]),
        );
    }
    rows.write(out)?;

    let ports = view.ranked_ports();
    if !ports.is_empty() {
        heading(out, &title("Backlog of each port", "fullest", most_ports, ports.len()))?;
        let mut rows = table(&["port", "to"], &["buffer"]);
        for (_, port) in ports.iter().take(most_ports) {
            let buffer = port.buffer_bytes.map(|buffer| Unit::Bytes.figure(Some(buffer)));
            let buffer = requirement(buffer, port.overflows(), "overflows");
            rows.row(row(&[&port.node, &port.to], Unit::Bytes, &port.backlog).into_iter().chain([buffer]));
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
    let fewest = paths.iter().take(most_paths).map(|(_, path)| path.delay.count()).min().unwrap_or(0);
    let lacking = epsilon.iter().filter(|&&epsilon| fewest as f64 * epsilon < LEAST_EXCEEDANCES);
    if let Some(epsilon) = lacking.copied().reduce(f64::max) {
        let needed = 1.1 * LEAST_EXCEEDANCES / epsilon * simulation.frames as f64 / fewest.max(1) as f64;
        notes.push(format!(
            "A dash means too few frames to tell, and ±? that the interval has no upper end. The figures at {} take about --frames {needed:.1e}.",
            number::epsilon(epsilon)
        ));
    }
    if paths.len() > most_paths || ports.len() > most_ports {
        notes.push("--flow NAME shows one flow; --format json or csv gives every path.".into());
    }
    list(out, "Notes", &notes)
}
