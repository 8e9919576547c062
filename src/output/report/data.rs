//! The data of the report. The type annotations of `report.js` describe the same shapes.
//!
//! Tables go column by column and in the order of the file, so that like stands beside like and a large
//! one compresses well. A cell is only its text, from which the script reads the figure back.

use std::collections::HashMap;

use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use super::packing::{Packed, pack};
use crate::analysis::{Analysis, HopResult, PathResult};
use crate::distribution::Tail;
use crate::output::analysis::tables::worst;
use crate::output::analysis::{Rows, Selection, port_name, prose};
use crate::output::number::{self, Round};
use crate::output::plots::distributions::{Quantity, floor};
use crate::output::table::{self, Tone, Unit};

/// About how many steps all the tails of a report have together, and the least and most for one.
const STEPS_IN_ALL: usize = 250_000;
const STEPS_IN_ONE: (usize, usize) = (24, 400);
/// The most critical paths, whose tails keep the most steps however large the network.
const FINE_PATHS: usize = 200;
/// The most requirements of one kind in their table, which mostly repeats those of paths and ports.
const MOST_REQUIREMENTS: usize = 2000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Data {
    floor: f64,
    why_one_figure: String,
    why_no_figure: &'static str,
    curves: Vec<Packed>,
    tables: Vec<Table>,
    stages: Stages,
    /// For each path, its stages.
    hops: Vec<Vec<usize>>,
    /// For each path, its worst case up to the end of each hop.
    so_far: Vec<Vec<String>>,
}

#[derive(Serialize)]
struct Table {
    id: Rows,
    title: String,
    /// For each row, the most critical first.
    order: Vec<usize>,
    columns: Vec<Column>,
    /// How many of the columns name a row.
    names: usize,
    plots: Vec<Plot>,
    /// For each row, its nodes in the topology. Those of a path follow from its stages.
    nodes: Vec<Vec<usize>>,
    /// For each row, the row of another table that stands for it.
    leads: Vec<(Rows, usize)>,
}

#[derive(Serialize)]
struct Column {
    heading: String,
    figures: bool,
    cells: Vec<String>,
    /// A letter for each cell.
    tones: String,
}

#[derive(Serialize)]
struct Plot {
    quantity: Quantity,
    /// For each row.
    curves: Vec<usize>,
    /// The headings of the columns that get a line.
    lines: &'static [&'static str],
}

/// The ports and queues as paths see them: one for each tail that a hop can have there.
#[derive(Serialize)]
struct Stages {
    columns: Vec<Column>,
    curves: Vec<usize>,
    leads: Vec<(Rows, usize)>,
}

/// The tails to pack, each once.
#[derive(Default)]
struct Curves<'a> {
    tails: Vec<&'a Tail>,
    by_address: HashMap<*const (f64, f64), usize>,
}

impl<'a> Curves<'a> {
    fn place(&mut self, tail: &'a Tail) -> usize {
        *self.by_address.entry(tail.steps().as_ptr()).or_insert_with(|| {
            self.tails.push(tail);
            self.tails.len() - 1
        })
    }
}

pub(super) fn tone_name(tone: Tone) -> &'static str {
    match tone {
        Tone::Good => "good",
        Tone::Doubtful => "doubtful",
        Tone::Bad => "bad",
        Tone::Plain | Tone::Strong => "plain",
    }
}

/// The row that is shown when `row` is chosen.
pub(super) fn lead(selection: &Selection, rows: Rows, row: usize) -> (Rows, usize) {
    let requirement = selection.analysis.requirements.get(row).filter(|_| rows == Rows::Requirements);
    requirement.map_or((rows, row), |it| (it.rows(), it.index))
}

/// The cells of `table`, less the columns that are empty in all its rows.
fn filled(table: &table::Table) -> Vec<Column> {
    let column = |column: &table::Column| {
        let cells = table.rows.iter().map(|&row| column.cell(row));
        let (cells, tones) = cells.map(|cell| (cell.text, &tone_name(cell.tone)[..1])).unzip();
        Column { heading: column.heading.clone(), figures: column.is_figure(), cells, tones }
    };
    table.for_people().into_iter().filter(|_| !table.rows.is_empty()).map(column).collect()
}

impl Data {
    /// `drawn` gives, for each node of the network, its number in the topology.
    pub(super) fn new<'a>(selection: &Selection<'a>, drawn: &[usize]) -> Self {
        let Selection { output, analysis, .. } = *selection;
        let drawn: HashMap<_, _> = output.network.nodes.iter().map(|node| &node.name).zip(drawn).collect();
        let mut curves = Curves::default();
        let tables = Rows::ALL.into_iter().filter(|&rows| !selection.rows(rows).is_empty());
        let tables =
            tables.map(|rows| table(selection, rows, &mut curves, |name| *drawn[name])).collect_vec();

        let mut seen = HashMap::new();
        let mut stages = Vec::new();
        let mut stage = |hop: &'a HopResult| {
            *seen.entry((hop.port, hop.queue, curves.place(&hop.delay))).or_insert_with(|| {
                stages.push(hop);
                stages.len() - 1
            })
        };
        let hops = analysis.paths.iter().map(|path| path.hops.iter().map(&mut stage).collect()).collect();
        let stages = Stages::new(selection, &stages, &mut curves);
        let so_far = |path: &PathResult| {
            let hops = path.hops.iter().map(|hop| hop.worst_so_far_us);
            // One more figure if the receiver adds to the delay.
            let received = Some(path.worst_case_us).filter(|&worst| Some(worst) != hops.clone().next_back());
            hops.chain(received)
                .map(|us| us.map(|us| number::time(us, Round::Up)).unwrap_or_default())
                .collect()
        };
        let so_far = analysis.paths.par_iter().map(so_far).collect();

        let mut most = vec![
            (STEPS_IN_ALL / curves.tails.len().max(1)).clamp(STEPS_IN_ONE.0, STEPS_IN_ONE.1);
            curves.tails.len()
        ];
        for paths in tables.iter().filter(|table| table.id == Rows::Paths) {
            paths
                .order
                .iter()
                .take(FINE_PATHS)
                .for_each(|&path| most[paths.plots[0].curves[path]] = STEPS_IN_ONE.1);
        }
        let floor = floor(selection);
        let curves = curves.tails.par_iter().zip(most).map(|(tail, most)| pack(tail, floor, most)).collect();
        let (why_one_figure, why_no_figure) = (prose::why_one_figure(analysis), prose::WHY_NO_FIGURE);
        Self { floor, why_one_figure, why_no_figure, curves, tables, stages, hops, so_far }
    }
}

fn table<'a>(
    selection: &Selection<'a>,
    rows: Rows,
    curves: &mut Curves<'a>,
    node: impl Fn(&String) -> usize,
) -> Table {
    let Analysis { ports, switches, queues, .. } = selection.analysis;
    let count = selection.rows(rows).len();
    let mut plot = |tail: usize, quantity, lines| {
        let curves = (0..count).map(|row| curves.place(selection.tails(rows, row)[tail])).collect();
        Plot { quantity, curves, lines }
    };
    let (mut title, mut order, mut kept) =
        (rows.title().to_owned(), selection.critical(rows), selection.rows(rows).to_vec());
    let (mut plots, mut nodes, mut leads) = Default::default();
    match rows {
        Rows::Requirements => {
            let (all, mut listed) = (order.len(), HashMap::new());
            order.retain(|&row| {
                let so_far = listed.entry(selection.analysis.requirements[row].kind).or_insert(0);
                *so_far += 1;
                *so_far <= MOST_REQUIREMENTS
            });
            if order.len() < all {
                title += &format!(", at most the {MOST_REQUIREMENTS} most critical of each kind");
            }
            (kept, order) = (order.clone(), (0..order.len()).collect());
            leads = kept.iter().map(|&row| lead(selection, rows, row)).collect();
        }
        Rows::Paths => plots = vec![plot(0, Quantity::Delay, &["worst case", "deadline", "reached"])],
        Rows::Ports => {
            plots = vec![
                plot(1, Quantity::Backlog, &["worst backlog", "buffer"]),
                plot(0, Quantity::Delay, &["worst delay"]),
            ];
            nodes = ports.iter().map(|port| vec![node(&port.node), node(&port.to)]).collect();
        }
        Rows::Priorities => {
            plots = vec![plot(0, Quantity::Delay, &["worst delay"])];
            let ports = (0..count).map(|row| selection.output.class(row).0);
            nodes = ports.map(|port| vec![node(&port.node), node(&port.to)]).collect();
        }
        Rows::Messages | Rows::Policing | Rows::Flows | Rows::Findings => {}
        Rows::Switches => nodes = switches.iter().map(|switch| vec![node(&switch.name)]).collect(),
        Rows::Queues => {
            plots = vec![plot(0, Quantity::Delay, &[]), plot(1, Quantity::Count, &[])];
            nodes = queues.iter().map(|queue| vec![node(&queue.name)]).collect();
        }
    }
    let mut table = selection.table(rows).select(kept);
    // The verdict of a path leads, as a narrow window cuts off the last columns.
    table.columns.sort_by_key(|it| (!it.is_name, rows != Rows::Paths || it.heading != "verdict"));
    let (names, columns) = (table.for_people().iter().filter(|it| it.is_name).count(), filled(&table));
    Table { id: rows, title, order, columns, names, plots, nodes, leads }
}

impl Stages {
    fn new<'a>(selection: &Selection, hops: &[&'a HopResult], curves: &mut Curves<'a>) -> Self {
        let Analysis { ports, queues, .. } = selection.analysis;
        let lead = |hop: &HopResult| match hop.port {
            Some(port) => (Rows::Ports, port),
            None => (Rows::Queues, hop.queue.expect("a hop is a port or a queue")),
        };
        let name_and_load = |row: usize| match lead(hops[row]) {
            (Rows::Ports, port) => (port_name(&ports[port]), ports[port].load),
            (_, queue) => (format!("queue {}", queues[queue].name), queues[queue].utilization),
        };
        let table = table::Table::of(0..hops.len())
            .words("hop", |row| name_and_load(row).0)
            .bound("", "load", Unit::Share, |row| Some(name_and_load(row).1))
            .quantiles(selection, ("", "delay"), Unit::Us, |row| &hops[row].delay)
            .figure("", "worst delay", Unit::Us, Round::Up, |row| {
                worst(hops[row].delay.quantile(0.0), &hops[row].delay)
            });
        Self {
            columns: filled(&table),
            curves: hops.iter().map(|hop| curves.place(&hop.delay)).collect(),
            leads: hops.iter().map(|hop| lead(hop)).collect(),
        }
    }
}
