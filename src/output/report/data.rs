//! The data of the report. The type annotations of `report.js` describe the same shapes.

use itertools::{Itertools, chain, concat};
use serde::Serialize;

use super::packing::{Packed, pack};
use crate::distribution::Tail;
use crate::output::analysis::columns::{self, Column, Entry};
use crate::output::analysis::{View, port_name};
use crate::output::plots::distributions::{Quantity, floor};
use crate::output::table::Tone;

/// About how many steps all the tails of a report have together, and the least and most for one.
const STEPS_IN_ALL: usize = 250_000;
const STEPS_IN_ONE: (usize, usize) = (24, 400);

#[derive(Serialize)]
pub(super) struct Data {
    floor: f64,
    curves: Vec<Curve>,
    tables: Vec<Table>,
}

#[derive(Serialize)]
struct Curve {
    /// Empty for a whole path.
    #[serde(skip_serializing_if = "String::is_empty")]
    label: String,
    #[serde(flatten)]
    tail: Packed,
}

#[derive(Serialize)]
struct Table {
    id: &'static str,
    title: &'static str,
    /// How many of the columns name a row.
    names: usize,
    /// Each heading, and whether its column holds figures.
    columns: Vec<(String, bool)>,
    rows: Vec<Row>,
}

/// The row's place in the analysis, its cells and its plots.
#[derive(Serialize)]
struct Row(usize, Vec<Cell>, Vec<Plot>);

#[derive(Serialize)]
#[serde(untagged)]
enum Cell {
    Words(String),
    Figure(String, f32),
    Toned(String, Option<f32>, &'static str),
}

/// The quantity, the curves, and the lines for the worst case, the deadline or buffer, and a reached delay.
#[derive(Serialize)]
struct Plot(Quantity, Vec<usize>, Vec<Option<f32>>);

impl From<Entry> for Cell {
    fn from(Entry { text, value, tone }: Entry) -> Self {
        // JSON has no infinity. These values only order rows and place lines.
        let value = value.map(|value| (value as f32).min(f32::MAX));
        match (tone, value) {
            _ if text.is_empty() => Self::Words(text),
            (Tone::Good, _) => Self::Toned(text, value, "good"),
            (Tone::Doubtful, _) => Self::Toned(text, value, "doubtful"),
            (Tone::Bad, _) => Self::Toned(text, value, "bad"),
            (Tone::Plain | Tone::Strong, Some(value)) => Self::Figure(text, value),
            (Tone::Plain | Tone::Strong, None) => Self::Words(text),
        }
    }
}

fn plot(quantity: Quantity, curves: impl IntoIterator<Item = usize>, lines: &[Option<f64>]) -> Plot {
    let used = lines.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let lines = lines[..used].iter().map(|line| line.map(|value| value as f32));
    Plot(quantity, curves.into_iter().collect(), lines.collect())
}

/// The table of `rows`, less the columns that are empty in all of them.
fn table(
    (id, title): (&'static str, &'static str),
    [names, figures]: [Vec<Column>; 2],
    rows: &[usize],
    plots: impl Fn(usize) -> Vec<Plot>,
) -> Table {
    let count = names.len();
    let filled =
        figures.into_iter().filter(|column| rows.iter().any(|&row| !(column.entry)(row).text.is_empty()));
    let columns = chain(names, filled).collect_vec();
    let cells = |row| columns.iter().map(|column| (column.entry)(row).into()).collect();
    let rows = rows.iter().map(|&row| Row(row, cells(row), plots(row))).collect();
    let columns = columns.into_iter().map(|column| (column.heading, column.holds_figures)).collect();
    Table { id, title, names: count, columns, rows }
}

impl Data {
    pub(super) fn new(view: &View) -> Self {
        let (paths, ports, queues) = (&view.analysis.paths, &view.analysis.ports, &view.analysis.queues);
        // Each port and each queue has two curves, of which the first is its delay. The paths follow.
        let (queue_at, path_at) = (2 * ports.len(), 2 * (ports.len() + queues.len()));
        let tails: Vec<(String, &Tail)> = chain!(
            ports.iter().flat_map(|port| [&port.delay, &port.backlog].map(|tail| (port_name(port), tail))),
            queues
                .iter()
                .flat_map(|queue| [&queue.delay, &queue.occupancy].map(|tail| (queue.name.clone(), tail))),
            paths.iter().map(|path| (String::new(), &path.delay)),
        )
        .collect();
        let (floor, most) =
            (floor(view), (STEPS_IN_ALL / tails.len().max(1)).clamp(STEPS_IN_ONE.0, STEPS_IN_ONE.1));
        let curves =
            tails.into_iter().map(|(label, tail)| Curve { label, tail: pack(tail, floor, most) }).collect();

        let path_plots = |row: usize| {
            let path = &paths[row];
            let hops = path.hops.iter().filter(|_| path.hops.len() > 1);
            let hops = hops.filter_map(|hop| {
                hop.port.map(|port| 2 * port).or(hop.queue.map(|queue| queue_at + 2 * queue))
            });
            let lines = [path.worst_case_us, path.deadline_us, view.reached(row)];
            vec![plot(Quantity::Delay, chain([path_at + row], hops), &lines)]
        };
        let port_plots = |row: usize| {
            let port = &ports[row];
            vec![
                plot(Quantity::Delay, [2 * row], &[port.worst_case_us]),
                plot(Quantity::Backlog, [2 * row + 1], &[port.worst_backlog_bytes, port.buffer_bytes]),
            ]
        };
        let queue_plots = |row: usize| {
            vec![
                plot(Quantity::Delay, [queue_at + 2 * row], &[]),
                plot(Quantity::Count, [queue_at + 2 * row + 1], &[]),
            ]
        };
        // The verdict leads, as a narrow window cuts off the last columns.
        let path_figures = concat([
            vec![columns::path_verdict(view)],
            columns::path_delays(view),
            columns::path_deadlines(view),
            vec![columns::path_route(view)],
        ]);
        let tables = [
            table(
                ("paths", "Paths"),
                [columns::path_names(view), path_figures],
                &view.critical_paths(),
                path_plots,
            ),
            table(
                ("ports", "Ports"),
                [columns::port_names(view), columns::port_figures(view)],
                &view.busiest_ports(),
                port_plots,
            ),
            table(
                ("queues", "Queues"),
                [columns::queue_names(view), columns::queue_figures(view)],
                &view.busiest_queues(),
                queue_plots,
            ),
        ];
        Self { floor, curves, tables: tables.into_iter().filter(|table| !table.rows.is_empty()).collect() }
    }
}
