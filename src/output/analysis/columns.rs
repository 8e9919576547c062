//! The columns that the terminal and the report show, with every figure rounded to its safe side.

use std::io::{self, Write};

use itertools::chain;

use super::{View, decisive_delay, margin, or_infinite};
use crate::analysis::Verdict;
use crate::distribution::Tail;
use crate::output::number::{self, Round, UNBOUNDED};
use crate::output::table::{Cell, Table, Tone};

/// The content of one cell.
#[derive(Debug, Clone, Default)]
pub(crate) struct Entry {
    pub text: String,
    /// What a figure is sorted by.
    pub value: Option<f64>,
    pub tone: Tone,
}

impl Entry {
    pub(crate) fn words(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    fn figure(text: String, value: f64) -> Self {
        Self { text, value: Some(value), tone: Tone::Plain }
    }

    fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    /// A time, or an empty cell.
    fn time(micros: Option<f64>, round: Round) -> Self {
        micros.map(|micros| Self::figure(number::time(micros, round), micros)).unwrap_or_default()
    }

    fn time_bound(micros: Option<f64>) -> Self {
        Self::figure(number::time_bound(micros), or_infinite(micros))
    }

    fn bytes_bound(bytes: Option<f64>) -> Self {
        Self::figure(number::bytes_bound(bytes), or_infinite(bytes))
    }

    /// A worst case. Poisson traffic has none although its tail falls, which is not an overload.
    fn worst(self, tail: &Tail) -> Self {
        let only_the_maximum_is_missing = self.text == UNBOUNDED && !tail.steps().is_empty();
        if only_the_maximum_is_missing { Self { text: "none".into(), ..self } } else { self }
    }

    fn count_bound(count: Option<f64>, decimals: usize) -> Self {
        let text = count.map_or(UNBOUNDED.into(), |count| number::fixed(count, decimals, Round::Up));
        Self::figure(text, or_infinite(count))
    }

    fn probability(p: Option<f64>) -> Self {
        p.map(|p| Self::figure(number::probability(p, Round::Up), p)).unwrap_or_default()
    }

    fn load(share: f64, too_much: bool) -> Self {
        Self::figure(number::percent(share, Round::Up), share).toned(if too_much {
            Tone::Bad
        } else {
            Tone::Plain
        })
    }

    fn verdict(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Met => Self::words("met").toned(Tone::Good),
            Verdict::NotProven => Self::words("not proven").toned(Tone::Doubtful),
            Verdict::Unbounded => Self::words(UNBOUNDED).toned(Tone::Bad),
            Verdict::NoDeadline => Self::default(),
        }
    }

    fn approximation(approximate: bool) -> Self {
        Self::words(if approximate { "approximation" } else { "" }).toned(Tone::Doubtful)
    }
}

/// A heading, and the entry for each path, port or queue.
pub(crate) struct Column<'a> {
    pub heading: String,
    pub holds_figures: bool,
    pub entry: Box<dyn Fn(usize) -> Entry + 'a>,
}

fn words<'a>(heading: &str, entry: impl Fn(usize) -> Entry + 'a) -> Column<'a> {
    Column { heading: heading.into(), holds_figures: false, entry: Box::new(entry) }
}

fn figures<'a>(heading: &str, entry: impl Fn(usize) -> Entry + 'a) -> Column<'a> {
    Column { holds_figures: true, ..words(heading, entry) }
}

/// A column for each probability, unless they would all repeat the worst case.
fn quantiles<'a>(
    view: &'a View,
    quantity: &'a str,
    tail: impl Fn(usize) -> &'a Tail + Copy + 'a,
    entry: fn(Option<f64>) -> Entry,
) -> impl Iterator<Item = Column<'a>> {
    view.epsilon.iter().filter(|_| view.has_tails).map(move |&at| {
        figures(&format!("{quantity} at {}", number::epsilon(at)), move |row| entry(tail(row).quantile(at)))
    })
}

pub(crate) fn path_names<'a>(view: &'a View) -> Vec<Column<'a>> {
    let paths = &view.analysis.paths;
    vec![
        words("flow", |row| Entry::words(&paths[row].flow)),
        words("to", |row| Entry::words(&paths[row].destination)),
    ]
}

pub(crate) fn path_route<'a>(view: &'a View) -> Column<'a> {
    words("route", |row| Entry::words(view.analysis.paths[row].route.join(" → ")))
}

pub(crate) fn path_delays<'a>(view: &'a View) -> Vec<Column<'a>> {
    let paths = &view.analysis.paths;
    chain!(
        [
            figures("best case", |row| Entry::time(Some(paths[row].best_case_us), Round::Down)),
            figures("mean", |row| Entry::time(paths[row].mean_delay_us, Round::Up)),
        ],
        quantiles(view, "delay", |row| &paths[row].delay, Entry::time_bound),
        [
            figures("reached", |row| Entry::time(view.reached(row), Round::Down)),
            figures("worst case", |row| Entry::time_bound(paths[row].worst_case_us).worst(&paths[row].delay)),
            words("note", |row| Entry::approximation(paths[row].approximate)),
        ],
    )
    .collect()
}

pub(crate) fn path_deadlines<'a>(view: &'a View) -> Vec<Column<'a>> {
    let paths = &view.analysis.paths;
    let decisive =
        |row: usize| paths[row].deadline_us.map(|_| Entry::time_bound(decisive_delay(&paths[row])));
    let allowed = |row: usize| paths[row].deadline_epsilon.map(|at| Entry::figure(number::epsilon(at), at));
    vec![
        figures("deadline", |row| Entry::time(paths[row].deadline_us, Round::Down)),
        figures("soft at", move |row| allowed(row).unwrap_or_default()),
        figures("bound", move |row| decisive(row).unwrap_or_default()),
        figures("margin", |row| Entry::time(margin(&paths[row]), Round::Down)),
        figures("P(miss)/frame", |row| Entry::probability(paths[row].miss_probability)),
        figures("P(miss)/hour", |row| Entry::probability(paths[row].miss_probability_per_hour)),
    ]
}

pub(crate) fn path_verdict<'a>(view: &'a View) -> Column<'a> {
    words("verdict", |row| {
        let path = &view.analysis.paths[row];
        let mut entry = Entry::verdict(path.verdict);
        if view.is_certainly_missed(row) {
            entry = Entry::words("certainly missed").toned(Tone::Bad);
        } else if view.is_late_in_a_scenario(row) {
            entry.text.push_str(" (a late frame can occur)");
        } else if path.approximate && path.verdict == Verdict::NotProven {
            entry.text.push_str(" (approximation)");
        }
        entry
    })
}

pub(crate) fn port_names<'a>(view: &'a View) -> Vec<Column<'a>> {
    let ports = &view.analysis.ports;
    vec![words("node", |row| Entry::words(&ports[row].node)), words("to", |row| Entry::words(&ports[row].to))]
}

pub(crate) fn port_figures<'a>(view: &'a View) -> Vec<Column<'a>> {
    let ports = &view.analysis.ports;
    let buffer = |bytes: f64| Entry::bytes_bound(Some(bytes.floor()));
    chain!(
        [figures("load", |row| Entry::load(ports[row].load, ports[row].load > 1.0))],
        quantiles(view, "delay", |row| &ports[row].delay, Entry::time_bound),
        [figures("worst delay", |row| Entry::time_bound(ports[row].worst_case_us).worst(&ports[row].delay))],
        quantiles(view, "backlog", |row| &ports[row].backlog, Entry::bytes_bound),
        [
            figures("worst backlog", |row| Entry::bytes_bound(ports[row].worst_backlog_bytes)
                .worst(&ports[row].backlog)),
            figures("buffer", move |row| ports[row].buffer_bytes.map(buffer).unwrap_or_default()),
            words("verdict", |row| ports[row].buffer_verdict.map(Entry::verdict).unwrap_or_default()),
            words("note", |row| Entry::approximation(ports[row].approximate)),
        ],
    )
    .collect()
}

pub(crate) fn queue_names<'a>(view: &'a View) -> Vec<Column<'a>> {
    vec![words("queue", |row| Entry::words(&view.analysis.queues[row].name))]
}

pub(crate) fn queue_figures<'a>(view: &'a View) -> Vec<Column<'a>> {
    let queues = &view.analysis.queues;
    chain!(
        [
            figures("utilisation", |row| Entry::load(
                queues[row].utilization,
                queues[row].utilization >= 1.0
            )),
            figures("mean count", |row| Entry::count_bound(queues[row].mean_count, 3)),
            figures("mean wait", |row| Entry::time_bound(queues[row].mean_waiting_us)),
            figures("mean delay", |row| Entry::time_bound(queues[row].mean_delay_us)),
        ],
        quantiles(view, "delay", |row| &queues[row].delay, Entry::time_bound),
        quantiles(view, "count", |row| &queues[row].occupancy, |count| Entry::count_bound(count, 0)),
        [words("note", |row| Entry::approximation(queues[row].approximate))],
    )
    .collect()
}

/// A terminal table with the headings of `columns`.
pub(crate) fn headed(table: Table, columns: &[Column]) -> Table {
    columns.iter().fold(table, |table, column| {
        if column.holds_figures { table.right([&column.heading]) } else { table.left([&column.heading]) }
    })
}

/// The terminal cells of one row.
pub(crate) fn cells<'a>(columns: &'a [Column], row: usize) -> impl Iterator<Item = Cell> + 'a {
    columns.iter().map(move |column| (column.entry)(row)).map(|entry| Cell::toned(entry.text, entry.tone))
}

/// Writes `rows` as a terminal table.
pub(crate) fn write(out: &mut dyn Write, columns: &[Column], rows: &[usize]) -> io::Result<()> {
    let mut table = headed(Table::new(), columns);
    rows.iter().for_each(|&row| table.row(cells(columns, row)));
    table.write(out)
}
