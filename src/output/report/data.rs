//! The data of the report. The type annotations of `page/data.js` describe the same shapes.
//!
//! Tables go column by column and in the order of the file, so that like stands beside like and a large
//! one compresses well. A cell is only its text, from which the script reads the figure back.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use super::failures::remedy_column;
use super::packing::{Gathered, Packed};
use crate::analysis::{Analysis, HopResult, Method, PathResult};
use crate::commands::advice::Advice;
use crate::output::analysis::tables::worst;
use crate::output::analysis::{Rows, Selection, prose};
use crate::output::number::{self, Round};
use crate::output::plots::curves::{Claim, Curves, ESTIMATE_KEY, Form};
use crate::output::plots::distributions::{Quantity, floor};
use crate::output::table::{self, Tone, Unit};

/// The most critical rows of a table, whose curves keep the most detail however large the network.
const FINE_ROWS: usize = 200;
/// The most requirements of one kind in their table, which mostly repeats those of paths and ports.
const MOST_REQUIREMENTS: usize = 2000;
/// A cell of more characters is broken over lines, as in `page/tables.js`.
const LONG_CELL: usize = 28;

/// A table, and a row of it.
type Place = (Rows, usize);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Data {
    floor: f64,
    words: BTreeMap<&'static str, String>,
    #[serde(flatten)]
    packed: Packed,
    tables: Vec<Table>,
    stages: Stages,
    /// For each path, its stages.
    hops: Vec<Vec<usize>>,
    /// For each path, its worst case up to the end of each hop.
    so_far: Vec<Vec<String>>,
    /// The paths that only one of two networks carries, each with that network.
    only_on: BTreeMap<usize, String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Table {
    id: Rows,
    title: &'static str,
    /// A sentence on the rows that the report lacks, or nothing.
    left_out: String,
    order: Vec<usize>,
    /// Whether that order has the most critical row first. Otherwise it is the file's.
    is_ranked: bool,
    columns: Vec<Column>,
    plots: Vec<Plot>,
    /// For each row, its nodes in the topology, unless they follow from its stages or its parent.
    nodes: Vec<Vec<usize>>,
    /// For each row, the row of another table that it belongs to.
    parents: Vec<Option<Place>>,
}

#[derive(Default, Serialize)]
pub(super) struct Column {
    pub heading: String,
    pub figures: bool,
    /// If the column helps to name a row, what stands before it in that name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint: Option<String>,
    pub cells: Vec<String>,
    /// The first letter of each cell's tone, or nothing if all are plain.
    pub tones: String,
    /// For some cells, the id of the part of the page that they link to.
    pub links: BTreeMap<usize, String>,
}

#[derive(Serialize)]
struct Plot {
    quantity: Quantity,
    /// For each row, the places of the method's tail and of the estimate, less the row's own. That is mostly
    /// the same number, which takes no room.
    curves: Vec<Option<isize>>,
    estimates: Vec<Option<isize>>,
    /// The headings of the columns that get a line.
    lines: &'static [&'static str],
}

/// The ports and queues as paths see them: one for each tail that a hop can have there.
#[derive(Serialize)]
struct Stages {
    columns: Vec<Column>,
    curves: Vec<usize>,
    places: Vec<Place>,
}

const TONES: [(Tone, &str); 3] = [(Tone::Good, "good"), (Tone::Doubtful, "doubtful"), (Tone::Bad, "bad")];

impl Column {
    /// Its class in the style sheet.
    pub fn class(&self) -> &'static str {
        if self.figures { "figure" } else { "words" }
    }

    /// The classes of one cell.
    pub fn class_of(&self, row: usize) -> String {
        let tone = TONES.iter().map(|tone| tone.1).filter(|name| self.tones.get(row..=row) == name.get(..1));
        tone.chain([self.class()])
            .chain((self.cells[row].chars().count() > LONG_CELL).then_some("long"))
            .join(" ")
    }
}

/// The columns that people read, less those that are empty in all rows of `table`.
pub(super) fn columns(table: &table::Table) -> Vec<Column> {
    let mut name_before = None;
    let column = |column: &table::Column| {
        let letter = |tone| TONES.iter().find(|it| it.0 == tone).map_or("p", |it| &it.1[..1]);
        let cells = table.rows.iter().map(|&row| column.cell(row));
        let (cells, tones): (_, String) = cells.map(|cell| (cell.text, letter(cell.tone))).unzip();
        let heading = column.heading.clone();
        let joint =
            column.is_name.then(|| match (name_before.replace(heading.clone()).as_deref(), &*heading) {
                (None, _) => String::new(),
                (Some("node"), "to") => " → ".into(),
                (_, "to" | "of") => format!(" {heading} "),
                (_, "network" | "flow") => " on ".into(),
                (_, "switch") => " at ".into(),
                _ => format!(", {heading} "),
            });
        let tones = tones.trim_end_matches('p').to_owned();
        Column { heading, figures: column.is_figure(), joint, cells, tones, links: BTreeMap::new() }
    };
    table.for_people().into_iter().filter(|_| !table.rows.is_empty()).map(column).collect()
}

/// The row that is shown when `row` is chosen.
pub(super) fn shown_for(selection: &Selection, rows: Rows, row: usize) -> Place {
    let requirement = selection.analysis.requirements.get(row).filter(|_| rows == Rows::Requirements);
    requirement.map_or((rows, row), |it| (it.rows(), it.index))
}

impl Data {
    /// `drawn` gives, for each node of the network, its number in the topology.
    pub(super) fn new<'a>(selection: &Selection<'a>, advice: &Advice, drawn: &[usize]) -> Self {
        let Selection { output, analysis, .. } = *selection;
        let drawn = output.network.nodes.iter().map(|node| &*node.name).zip(drawn.iter().copied()).collect();
        let mut gathered = Gathered::default();
        let tables = Rows::ALL.into_iter().filter(|&rows| !selection.rows(rows).is_empty());
        let tables = tables.map(|rows| match rows {
            Rows::Requirements => requirements(selection, advice),
            _ => Table::new(selection, rows, &mut gathered, &drawn).with_certified(advice),
        });
        let tables = tables.collect();

        let mut seen = HashMap::new();
        let mut stages = Vec::new();
        let mut stage = |hop: &'a HopResult| {
            *seen.entry((hop.port, hop.queue, gathered.tail(&hop.delay, false))).or_insert_with(|| {
                stages.push(hop);
                stages.len() - 1
            })
        };
        let hops = analysis.paths.iter().map(|path| path.hops.iter().map(&mut stage).collect()).collect();
        let stages = Stages::new(selection, &stages, &mut gathered);
        let so_far = |path: &PathResult| {
            let hops = path.hops.iter().map(|hop| hop.worst_so_far_us);
            // One more figure if the receiver adds to the delay.
            let received = Some(path.worst_case_us).filter(|&worst| Some(worst) != hops.clone().next_back());
            hops.chain(received)
                .map(|us| us.map(|us| number::time(us, Round::Up)).unwrap_or_default())
                .collect()
        };
        let so_far = analysis.paths.par_iter().map(so_far).collect();
        let sides = analysis.paths.iter().map(|path| path.networks.iter().exactly_one().ok()).enumerate();
        let only_on = sides.filter_map(|(path, side)| Some((path, format!("{:?}", side?)))).collect();
        let floor = floor(selection);
        Self {
            floor,
            words: words(analysis),
            packed: gathered.pack(floor),
            tables,
            stages,
            hops,
            so_far,
            only_on,
        }
    }
}

/// What the plots say of their curves.
fn words(analysis: &Analysis) -> BTreeMap<&'static str, String> {
    let claim = Claim::of(analysis);
    BTreeMap::from([
        ("curve", claim.word().into()),
        ("estimate", ESTIMATE_KEY.into()),
        ("tail", claim.key(Form::Tail, analysis)),
        ("cdf", claim.key(Form::Cdf, analysis)),
        ("approximation", Claim::Approximation.key(Form::Tail, analysis)),
        ("oneFigure", prose::why_one_figure(analysis)),
        ("noFigure", prose::WHY_NO_FIGURE.into()),
        ("noEstimate", analysis.estimate_notes.join(" ")),
    ])
}

/// The most critical requirements of each kind.
fn requirements(selection: &Selection, advice: &Advice) -> Table {
    let (id, all) = (Rows::Requirements, &selection.analysis.requirements);
    let (mut kept, mut listed) = (selection.critical(id), HashMap::new());
    let count = kept.len();
    kept.retain(|&row| {
        *listed.entry(all[row].kind).and_modify(|so_far| *so_far += 1).or_insert(1) <= MOST_REQUIREMENTS
    });
    let left_out = format!(
        "Past the {MOST_REQUIREMENTS} most critical of each kind, {} more are only in `requirements.csv`.",
        count - kept.len()
    );
    let mut columns = columns(&selection.table(id).select(kept.clone()));
    let after_verdict =
        columns.iter().position(|it| it.heading == "verdict").map_or(columns.len(), |at| at + 1);
    columns.splice(after_verdict..after_verdict, remedy_column(selection, advice, &kept));
    Table {
        id,
        title: id.title(),
        left_out: if kept.len() < count { left_out } else { String::new() },
        order: (0..kept.len()).collect(),
        is_ranked: true,
        columns,
        plots: Vec::new(),
        nodes: Vec::new(),
        parents: kept.iter().map(|&row| Some(shown_for(selection, id, row))).collect(),
    }
}

impl Table {
    /// Any other table. Its place in the topology and among the others follows from the keys of its columns.
    fn new<'a>(
        selection: &Selection<'a>,
        id: Rows,
        gathered: &mut Gathered<'a>,
        drawn: &HashMap<&str, usize>,
    ) -> Self {
        let (mut table, order) = (selection.table(id), selection.critical(id));
        // The verdict leads, as a narrow window cuts off the last columns.
        table.columns.sort_by_key(|it| (!it.is_name, it.heading != "verdict"));
        let texts = |heading: &str| {
            let column = table.columns.iter().find(|column| column.heading == heading)?;
            Some(table.rows.iter().map(|&row| column.cell(row).text).collect_vec())
        };
        let paths = selection.analysis.paths.iter().enumerate();
        let parents = texts("flow").zip(texts("to")).filter(|_| id != Rows::Paths).map(|(flows, ends)| {
            let paths: HashMap<_, _> = paths.map(|(at, it)| ((&it.flow, &it.destination), at)).collect();
            flows.iter().zip(&ends).map(|names| Some((Rows::Paths, *paths.get(&names)?))).collect()
        });
        let ends = ["input", "switch", "queue", "node", "to"].into_iter();
        let ends = ends.filter(|_| id != Rows::Paths && parents.is_none()).filter_map(texts).collect_vec();
        let nodes = |row: usize| ends.iter().filter_map(|names| drawn.get(&*names[row]).copied()).collect();
        let nodes = (0..ends.first().map_or(0, Vec::len)).map(nodes).collect();

        let kinds: &[(_, &[_])] = match id {
            Rows::Paths => &[(Quantity::Delay, &["worst case", "deadline", "reached"])],
            Rows::Ports => {
                &[(Quantity::Backlog, &["worst backlog", "buffer"]), (Quantity::Delay, &["worst delay"])]
            }
            Rows::Priorities => &[(Quantity::Delay, &["worst delay"])],
            Rows::Queues => &[(Quantity::Delay, &[]), (Quantity::Count, &[])],
            _ => &[],
        };
        let mut is_fine = vec![false; table.rows.len()];
        order.iter().take(FINE_ROWS).for_each(|&row| is_fine[row] = true);
        let plots = kinds.iter().map(|&(quantity, lines)| {
            let all =
                table.rows.iter().filter_map(|&row| Curves::of_row(selection.output, id, row, quantity));
            let places = all.zip(&is_fine).zip(0..).map(|((it, &is_fine), row): (_, isize)| {
                let tail = it.tail.map(|tail| gathered.tail(tail, is_fine) as isize - row);
                (tail, it.estimate.map(|estimate| gathered.estimate(estimate, is_fine) as isize - row))
            });
            let (curves, estimates) = places.unzip();
            Plot { quantity, curves, estimates, lines }
        });
        Self {
            id,
            title: id.title(),
            left_out: String::new(),
            is_ranked: !order.is_sorted(),
            order,
            columns: columns(&table),
            plots: plots.collect(),
            nodes,
            parents: parents.unwrap_or_default(),
        }
    }

    /// With each certified bound after the worst case that it stands beside.
    fn with_certified(mut self, advice: &Advice) -> Self {
        let (table, beside) = match (&advice.certification, self.id) {
            (Some(Ok(found)), Rows::Paths) => (found.paths_table(), "worst case"),
            (Some(Ok(found)), Rows::Ports) => (found.ports_table(), "worst backlog"),
            _ => return self,
        };
        let at =
            self.columns.iter().position(|it| it.heading == beside).map_or(self.columns.len(), |at| at + 1);
        self.columns.splice(at..at, columns(&table.keep(|column| column.heading == "certified")));
        self
    }
}

impl Stages {
    fn new<'a>(selection: &Selection, hops: &[&'a HopResult], gathered: &mut Gathered<'a>) -> Self {
        let Analysis { ports, queues, .. } = selection.analysis;
        let place = |hop: &HopResult| match hop.port {
            Some(port) => (Rows::Ports, port),
            None => (Rows::Queues, hop.queue.expect("a hop is a port or a queue")),
        };
        let load = |row: usize| match place(hops[row]) {
            (Rows::Ports, port) => ports[port].load,
            (_, queue) => queues[queue].utilization,
        };
        let has_bounds = selection.analysis.method != Method::Estimate;
        let table = table::Table::of(0..hops.len())
            .words("hop", |row| Curves::of_hop(selection.analysis, hops[row]).name)
            .bound("", "load", Unit::Share, |row| Some(load(row)))
            .quantiles(selection, ("", "delay"), Unit::Us, |row| &hops[row].delay)
            .figure("", if has_bounds { "worst delay" } else { "" }, Unit::Us, Round::Up, |row| {
                worst(hops[row].delay.quantile(0.0), &hops[row].delay)
            })
            .table();
        Self {
            columns: columns(&table),
            curves: hops.iter().map(|hop| gathered.tail(&hop.delay, false)).collect(),
            places: hops.iter().map(|hop| place(hop)).collect(),
        }
    }
}
