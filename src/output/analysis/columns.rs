//! The columns that the terminal and the report show, with every figure rounded to its safe side.

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::requirements::{RequirementExt, Unit, margin};
use super::{Rows, Selection};
use crate::analysis::{Analysis, Method, PathResult, Verdict};
use crate::distribution::Tail;
use crate::output::number::{self, Round, UNBOUNDED};
use crate::output::table::{Cell, Table, Tone};

/// The content of one cell.
#[derive(Debug, Clone, Default)]
pub(crate) struct Entry {
    pub text: String,
    pub tone: Tone,
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self { text, tone: Tone::Plain }
    }
}

impl<T: Into<Self>> From<Option<T>> for Entry {
    fn from(entry: Option<T>) -> Self {
        entry.map(Into::into).unwrap_or_default()
    }
}

impl From<Verdict> for Entry {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Met => toned("met", Tone::Good),
            Verdict::NotProven => toned("not proven", Tone::Doubtful),
            Verdict::Unbounded => toned(UNBOUNDED, Tone::Bad),
            Verdict::NoDeadline => Self::default(),
        }
    }
}

impl From<Entry> for Cell {
    fn from(entry: Entry) -> Self {
        Self::toned(entry.text, entry.tone)
    }
}

fn toned(text: &str, tone: Tone) -> Entry {
    Entry { text: text.into(), tone }
}

/// A limit or a margin, which is rounded down.
pub(crate) fn at_least(unit: Unit, value: Option<f64>) -> Option<String> {
    value.map(|value| match unit {
        Unit::Us => number::time(value, Round::Down),
        Unit::Bytes => format!("{} B", number::fixed(value, 0, Round::Down)),
        Unit::Frames => frames(value),
    })
}

/// An upper bound, or the word for having none.
pub(crate) fn at_most(unit: Unit, bound: Option<f64>) -> String {
    match unit {
        Unit::Us => number::time_bound(bound),
        Unit::Bytes => number::bytes_bound(bound),
        Unit::Frames => bound.map_or(UNBOUNDED.into(), frames),
    }
}

/// A worst case. Poisson traffic has none although its tail falls, which is not an overload.
pub(crate) fn worst(unit: Unit, bound: Option<f64>, tail: &Tail) -> String {
    if bound.is_none() && !tail.steps().is_empty() { "none".into() } else { at_most(unit, bound) }
}

fn frames(count: f64) -> String {
    format!("{count} frame{}", if count.abs() == 1.0 { "" } else { "s" })
}

/// The most bytes and frames that are held. The flag says that there is a tail even without a maximum.
fn worst_backlog<'a>(of: impl Fn(usize) -> (Option<f64>, Option<u64>, bool) + Copy + 'a) -> [Column<'a>; 2] {
    let show = move |row: usize, text: Option<String>| {
        text.unwrap_or_else(|| if of(row).2 { "none" } else { UNBOUNDED }.into())
    };
    [
        figures("worst backlog", move |row| {
            show(row, of(row).0.map(|bytes| number::bytes_bound(Some(bytes))))
        }),
        figures("frames", move |row| show(row, of(row).1.map(|frames| frames.to_string()))),
    ]
}

fn count_bound(count: Option<f64>, decimals: usize) -> String {
    count.map_or(UNBOUNDED.into(), |count| number::fixed(count, decimals, Round::Up))
}

fn load(share: f64, too_much: bool) -> Entry {
    toned(&number::percent(share, Round::Up), if too_much { Tone::Bad } else { Tone::Plain })
}

/// A heading, and the entry for each row.
pub(crate) struct Column<'a> {
    pub heading: String,
    pub holds_figures: bool,
    pub entry: Box<dyn Fn(usize) -> Entry + 'a>,
}

pub(crate) fn words<'a, T: Into<Entry>>(heading: &str, entry: impl Fn(usize) -> T + 'a) -> Column<'a> {
    Column { heading: heading.into(), holds_figures: false, entry: Box::new(move |row| entry(row).into()) }
}

pub(crate) fn figures<'a, T: Into<Entry>>(heading: &str, entry: impl Fn(usize) -> T + 'a) -> Column<'a> {
    Column { holds_figures: true, ..words(heading, entry) }
}

fn note<'a>(approximate: impl Fn(usize) -> bool + 'a) -> Column<'a> {
    words("note", move |row| approximate(row).then(|| toned("approximation", Tone::Doubtful)))
}

/// A column for each probability, unless they would all repeat the worst case.
pub(crate) fn quantiles<'a>(
    selection: &Selection,
    quantity: &str,
    tail: impl Fn(usize) -> &'a Tail + Copy + 'a,
    show: fn(Option<f64>) -> String,
) -> Vec<Column<'a>> {
    let column = |&at: &f64| {
        figures(&format!("{quantity} at {}", number::epsilon(at)), move |row| show(tail(row).quantile(at)))
    };
    selection.epsilon.iter().filter(|_| selection.has_tails).map(column).collect()
}

/// The columns that name a row.
pub(crate) fn names<'a>(selection: &Selection<'a>, rows: Rows) -> Vec<Column<'a>> {
    let (output, selection) = (selection.output, selection.clone());
    let Analysis { paths, ports, switches, queues, requirements, .. } = &output.analysis;
    match rows {
        Rows::Requirements => vec![
            words("requirement", |row| requirements[row].kind.to_string()),
            words("of", move |row| selection.name(rows, row)),
        ],
        Rows::Paths => {
            vec![
                words("flow", |row| paths[row].flow.clone()),
                words("to", |row| paths[row].destination.clone()),
            ]
        }
        Rows::Ports => {
            vec![
                words("node", |row| ports[row].node.clone()),
                words("to", |row| ports[row].to.clone()),
                words("network", move |row| selection.side(row)),
            ]
        }
        Rows::Priorities => vec![
            words("node", |row| output.class(row).0.node.clone()),
            words("to", |row| output.class(row).0.to.clone()),
            words("network", move |row| selection.port_of(rows, row).and_then(|port| selection.side(port))),
            figures("priority", |row| output.class(row).1.priority.to_string()),
        ],
        Rows::Switches => vec![
            words("switch", |row| switches[row].name.clone()),
            words("network", |row| switches[row].network.map(|side| format!("{side:?}"))),
        ],
        Rows::Queues => vec![words("queue", |row| queues[row].name.clone())],
    }
}

/// The columns that follow the names.
pub(crate) fn results<'a>(selection: &Selection<'a>, rows: Rows) -> Vec<Column<'a>> {
    match rows {
        Rows::Requirements => of_requirements(selection),
        Rows::Paths => of_paths(selection),
        Rows::Ports => of_ports(selection),
        Rows::Priorities => of_priorities(selection),
        Rows::Switches => {
            let Analysis { ports, switches, .. } = selection.analysis;
            let has_tail = |name: &String| {
                ports.iter().all(|port| port.node != *name || !port.backlog.steps().is_empty())
            };
            let backlog = move |row: usize| {
                let switch = &switches[row];
                (
                    switch.worst_backlog_bytes,
                    switch.worst_backlog_frames,
                    switch.worst_backlog_bytes.is_none() && has_tail(&switch.name),
                )
            };
            worst_backlog(backlog).into()
        }
        Rows::Queues => of_queues(selection),
    }
}

fn of_requirements<'a>(selection: &Selection<'a>) -> Vec<Column<'a>> {
    let all = &selection.output.analysis.requirements;
    let for_deadlines = |Column { heading, holds_figures, entry }: Column<'a>| Column {
        holds_figures,
        ..words(&heading, move |row| all[row].deadline_of().map(&entry))
    };
    let verdict = path_verdict(selection).entry;
    chain!(
        [
            figures("limit", |row| at_least(all[row].unit(), Some(all[row].limit))),
            figures("bound", |row| at_most(all[row].unit(), all[row].bound)),
            figures("margin", |row| at_least(all[row].unit(), all[row].margin())),
            words("verdict", move |row| all[row].deadline_of().map_or(all[row].verdict.into(), &verdict)),
        ],
        miss_probabilities(selection).map(for_deadlines),
    )
    .collect()
}

fn of_paths<'a>(selection: &Selection<'a>) -> Vec<Column<'a>> {
    let (output, paths) = (selection.output, &selection.analysis.paths);
    chain!(
        [
            figures("best case", |row| at_least(Unit::Us, Some(paths[row].best_case_us))),
            figures("mean", |row| paths[row].mean_delay_us.map(|mean| number::time(mean, Round::Up))),
        ],
        quantiles(selection, "delay", |row| &paths[row].delay, number::time_bound),
        [
            figures("reached", |row| at_least(Unit::Us, output.reached_on(row))),
            figures("worst case", |row| worst(Unit::Us, paths[row].worst_case_us, &paths[row].delay)),
            figures("jitter", |row| worst(Unit::Us, paths[row].delay_jitter_us, &paths[row].delay)),
            figures("skew", |row| (paths[row].networks.len() > 1).then(|| worst(
                Unit::Us,
                paths[row].skew_us,
                &paths[row].delay
            ))),
            words("note", |row| match &paths[row] {
                path if path.approximate => Some(toned("approximation", Tone::Doubtful)),
                path if path.may_be_overtaken => Some(toned("may be overtaken", Tone::Doubtful)),
                path =>
                    path.networks.iter().exactly_one().ok().map(|side| format!("only on {side:?}").into()),
            }),
        ],
    )
    .collect()
}

/// The deadline of a path, its margin and its verdict.
pub(crate) fn path_deadline<'a>(selection: &Selection<'a>) -> [Column<'a>; 3] {
    let paths = &selection.analysis.paths;
    [
        figures("deadline", |row| at_least(Unit::Us, paths[row].deadline_us)),
        figures("margin", |row| at_least(Unit::Us, margin(&paths[row]))),
        path_verdict(selection),
    ]
}

/// How often a path may miss its deadline, and how often it does at the most.
pub(crate) fn miss_probabilities<'a>(selection: &Selection<'a>) -> [Column<'a>; 3] {
    let Analysis { paths, method, .. } = selection.analysis;
    // Independent hops and approximations give a figure, but no bound.
    let show = move |path: &PathResult, p: f64| match p {
        0.0 => "0".into(),
        _ if *method == Method::Pc || path.approximate => format!("≈ {}", number::probability(p, Round::Up)),
        _ => format!("≤ {}", number::probability(p, Round::Up)),
    };
    [
        figures("soft at", |row| paths[row].deadline_epsilon.map(number::epsilon)),
        figures("P(miss)/frame", move |row| paths[row].miss_probability.map(|p| show(&paths[row], p))),
        figures("P(miss)/hour", move |row| {
            paths[row].miss_probability_per_hour.map(|p| show(&paths[row], p))
        }),
    ]
}

fn path_verdict<'a>(selection: &Selection<'a>) -> Column<'a> {
    let output = selection.output;
    words("verdict", |row| {
        let path = &output.analysis.paths[row];
        let mut entry = Entry::from(path.verdict);
        if output.is_certainly_missed(row) {
            entry = toned("certainly missed", Tone::Bad);
        } else if output.is_late_in_a_scenario(row) {
            entry.text.push_str(" (a late frame can occur)");
        } else if path.approximate && path.verdict == Verdict::NotProven {
            entry.text.push_str(" (approximation)");
        }
        entry
    })
}

fn of_ports<'a>(selection: &Selection<'a>) -> Vec<Column<'a>> {
    let ports = &selection.analysis.ports;
    chain!(
        [figures("load", |row| load(ports[row].load, ports[row].load > 1.0))],
        quantiles(selection, "delay", |row| &ports[row].delay, number::time_bound),
        [figures("worst delay", |row| worst(Unit::Us, ports[row].worst_case_us, &ports[row].delay))],
        quantiles(selection, "backlog", |row| &ports[row].backlog, number::bytes_bound),
        worst_backlog(|row| {
            let port = &ports[row];
            (port.worst_backlog_bytes, port.worst_backlog_frames, !port.backlog.steps().is_empty())
        }),
        [note(|row| ports[row].approximate)],
    )
    .collect()
}

fn of_priorities<'a>(selection: &Selection<'a>) -> Vec<Column<'a>> {
    let output = selection.output;
    let class = move |row| output.class(row).1;
    chain!(
        [figures("load", move |row| load(class(row).load, false))],
        quantiles(selection, "delay", move |row| &class(row).delay, number::time_bound),
        [figures("worst delay", move |row| worst(Unit::Us, class(row).worst_case_us, &class(row).delay))],
        worst_backlog(move |row| {
            let class = class(row);
            (class.worst_backlog_bytes, class.worst_backlog_frames, !class.delay.steps().is_empty())
        }),
    )
    .collect()
}

/// The buffer of a port and its verdict.
pub(crate) fn port_buffer<'a>(selection: &Selection<'a>) -> Vec<Column<'a>> {
    let ports = &selection.analysis.ports;
    vec![
        figures("buffer", |row| at_least(Unit::Bytes, ports[row].buffer_bytes)),
        words("verdict", |row| ports[row].buffer_verdict),
    ]
}

fn of_queues<'a>(selection: &Selection<'a>) -> Vec<Column<'a>> {
    let queues = &selection.analysis.queues;
    chain!(
        [
            figures("utilisation", |row| load(queues[row].utilization, queues[row].utilization >= 1.0)),
            figures("mean count", |row| count_bound(queues[row].mean_count, 3)),
            figures("mean wait", |row| number::time_bound(queues[row].mean_waiting_us)),
            figures("mean delay", |row| number::time_bound(queues[row].mean_delay_us)),
        ],
        quantiles(selection, "delay", |row| &queues[row].delay, number::time_bound),
        quantiles(selection, "count", |row| &queues[row].occupancy, |count| count_bound(count, 0)),
        [note(|row| queues[row].approximate)],
    )
    .collect()
}

/// The names and the results of a table.
pub(crate) fn all<'a>(selection: &Selection<'a>, rows: Rows) -> Vec<Column<'a>> {
    chain(names(selection, rows), results(selection, rows)).collect()
}

/// A terminal table with the headings of `columns`.
pub(crate) fn headed(table: Table, columns: &[Column]) -> Table {
    columns.iter().fold(table, |table, column| {
        if column.holds_figures { table.right([&column.heading]) } else { table.left([&column.heading]) }
    })
}

/// The entries of one row.
pub(crate) fn entries<'a>(columns: &'a [Column], row: usize) -> impl Iterator<Item = Entry> + 'a {
    columns.iter().map(move |column| (column.entry)(row))
}

/// Writes `rows` as a terminal table.
pub(crate) fn write(out: &mut dyn Write, columns: &[Column], rows: &[usize]) -> io::Result<()> {
    let mut table = headed(Table::new(), columns);
    rows.iter().for_each(|&row| table.row(entries(columns, row)));
    table.write(out)
}
