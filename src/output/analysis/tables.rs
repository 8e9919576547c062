//! The tables of an analysis. Each column is declared here, once, for the terminal, CSV, JSON, the workbook and
//! the report.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

pub(crate) use super::columns::worst;
use super::{Rows, Selection, keyword, verdicts};
use crate::analysis::{Analysis, Argument, Estimate, PathResult, Requirement, RequirementKind, Verdict};
use crate::network::{Flow, Network, Traffic};
use crate::output::number::Round::{Down, Nearest, Up};
use crate::output::table::Form::{Csv, Json};
use crate::output::table::Unit::{Bytes, Decimals, Us};
use crate::output::table::{Cell, Table, Tone, Unit, Value};

// The order of the keys in CSV and in JSON as it was released. It never changes: new columns follow.
const PATHS: [&str; 2] = [
    "flow destination delay_us best_case_us worst_case_us reached_us mean_delay_us deadline_us \
     deadline_epsilon margin_us miss_probability miss_probability_per_hour verdict certainly_missed \
     approximate route delay_jitter_us networks skew_us may_be_overtaken argument",
    "flow destination route best_case_us worst_case_us delay_us argument delay_jitter_us networks \
     skew_us may_be_overtaken mean_delay_us reached_us certainly_missed deadline_us deadline_epsilon \
     margin_us miss_probability miss_probability_per_hour verdict approximate delay_tail",
];
const PORTS: [&str; 2] = [
    "node to delay_us backlog_bytes load best_case_us worst_case_us worst_backlog_bytes buffer_bytes \
     buffer_verdict approximate worst_backlog_frames network",
    "node to network load best_case_us worst_case_us delay_us worst_backlog_bytes worst_backlog_frames \
     backlog_bytes priorities buffer_bytes buffer_verdict approximate delay_tail backlog_tail",
];
const PRIORITIES: [&str; 2] = [
    "node to priority delay_us load worst_case_us worst_backlog_bytes worst_backlog_frames network",
    "priority load worst_case_us delay_us worst_backlog_bytes worst_backlog_frames delay_tail",
];
const SWITCHES: [&str; 2] = ["name worst_backlog_bytes worst_backlog_frames network", ""];
const QUEUES: [&str; 2] =
    ["name delay_us occupancy utilization mean_count mean_waiting_us mean_delay_us approximate", ""];

impl<'a> Selection<'a> {
    /// One table with the selected rows, in the order of the file.
    pub fn table(&self, rows: Rows) -> Table<'a> {
        let table = match rows {
            Rows::Requirements => requirements(self),
            Rows::Paths => paths(self),
            Rows::Ports => ports(self),
            Rows::Priorities => priorities(self),
            Rows::Switches => switches(self),
            Rows::Queues => queues(self),
            Rows::Flows => flows(&self.output.network),
            Rows::Findings => crate::output::check::findings(&self.output.findings),
            Rows::Messages => super::messages::messages(&self.output.network, &self.analysis.messages),
            Rows::Policing => super::messages::policing(&self.analysis.policing),
        };
        table.select(self.rows(rows).to_vec())
    }
}

impl Requirement {
    pub(crate) fn unit(&self) -> Unit {
        match self.kind {
            RequirementKind::Buffer => Bytes,
            RequirementKind::BufferFrames => Unit::Frames,
            RequirementKind::QueueDepth => Unit::Messages,
            _ => Us,
        }
    }
}

fn requirements<'a>(selection: &Selection<'a>) -> Table<'a> {
    let (output, analysis, named) = (selection.output, selection.analysis, selection.clone());
    let path = |it: &Requirement| analysis.path_of(it).map(|path| &analysis.paths[path]);
    let message = |it: &Requirement| (it.rows() == Rows::Messages).then(|| &analysis.messages[it.index]);
    let policing = |it: &Requirement| (it.rows() == Rows::Policing).then(|| &analysis.policing[it.index]);
    let port = |it: &Requirement| (it.rows() == Rows::Ports).then(|| &analysis.ports[it.index]);
    let mut table = Table::of(&analysis.requirements)
        .name("kind", "requirement", |it| keyword(&it.kind))
        .shown(|it| it.kind.to_string())
        .name("of", "of", |it| analysis.place_of(it))
        .only(Csv)
        .over(0..analysis.requirements.len())
        .shown(move |row| named.name(Rows::Requirements, row))
        .over(&analysis.requirements)
        .data("flow", move |it| Value::optional(path(it).map(|path| &path.flow)))
        .only(Json)
        .data("destination", move |it| {
            Value::optional(path(it).filter(|_| policing(it).is_none()).map(|path| &path.destination))
        })
        .only(Json)
        .data("message", move |it| Value::optional(message(it).map(|message| &message.name)))
        .only(Json)
        .data("switch", move |it| Value::optional(policing(it).map(|policing| &policing.switch)))
        .only(Json)
        .data("node", move |it| Value::optional(port(it).map(|port| &port.node)))
        .only(Json)
        .data("to", move |it| Value::optional(port(it).map(|port| &port.to)))
        .only(Json)
        .data("network", move |it| {
            Value::optional(port(it).map_or_else(|| policing(it)?.network, |port| port.network))
        })
        .only(Json)
        .id(&output.network, |it| Some(&analysis.paths[analysis.path_of(it)?].flow))
        .data("unit", |it| it.unit().key())
        .count("limit", "limit", |it| it.limit)
        .shown(|it| it.unit().show(it.limit, Down))
        .count("bound", "bound", |it| Value::bound(it.bound))
        .shown(|it| {
            let tail = analysis
                .path_of(it)
                .map_or_else(|| &analysis.ports[it.index].backlog, |path| &analysis.paths[path].delay);
            // A message or a policer behind frames that have a worst case lacks one only by an overload of its own.
            let has_worst_case =
                analysis.path_of(it).is_some_and(|path| analysis.paths[path].worst_case_us.is_some());
            if has_worst_case { Value::bound(it.bound) } else { worst(it.bound, tail) }.shown(it.unit(), Up)
        })
        .count("margin", "margin", Requirement::margin)
        .shown(|it| it.margin().map(|margin| it.unit().show(margin, Down)))
        .text("verdict", "verdict", |it| it.verdict)
        .shown(|it| verdicts::of_requirement(output, it))
        .miss_probabilities(analysis.method, |it| Some(&analysis.paths[it.deadline_of()?]))
        .table();
    // Programs find these with the path.
    table.columns.iter_mut().rev().take(3).for_each(|column| column.key.clear());
    table
}

/// The worst verdict of all requirements on each path or port. It is the one that people read.
fn overall_verdict<'a>(selection: &Selection<'a>, rows: Rows) -> Table<'a> {
    let all = Rc::new(verdicts::overall(selection.output, rows));
    let (cells, stated) = (all.clone(), |verdict| (verdict != Verdict::NoDeadline).then_some(verdict));
    Table::of(0..all.len())
        .text("overall_verdict", "verdict", move |row| stated(all[row].0))
        .shown(move |row| cells[row].1.clone())
        .in_workbook("verdict")
        .detail()
        .table()
}

fn paths<'a>(selection: &Selection<'a>) -> Table<'a> {
    let Selection { output, analysis: Analysis { paths, method, .. }, .. } = *selection;
    // The requirement has the proven figure, where the path's own may be an estimate.
    let margins: HashMap<_, _> =
        output.analysis.requirements.iter().filter_map(|it| Some((it.deadline_of()?, it.margin()))).collect();
    let has_copies = |path: &PathResult| path.networks.len() > 1;
    Table::of(paths)
        .released(PATHS)
        .name("flow", "flow", |it| &it.flow)
        .id(&output.network, |it| Some(&it.flow))
        .name("destination", "to", |it| &it.destination)
        .figure("best_case_us", "best case", Us, Down, |it| it.best_case_us)
        .figure("mean_delay_us", "mean", Us, Up, |it| Value::optional(it.mean_delay_us))
        .figure("estimate_mean_us", "est. mean", Us, Nearest, |it| it.estimate.as_ref().map(|it| it.mean))
        .when(output.has_estimates())
        .figure("estimate_median_us", "est. median", Us, Nearest, |it| {
            it.estimate.as_ref().map(Estimate::median)
        })
        .when(output.has_estimates())
        .estimates(selection, "estimate_us", Us, |it| it.estimate.as_ref())
        .estimate_tail(selection, "estimate_tail", |it| it.estimate.as_ref())
        .quantiles(selection, ("delay_us", "delay"), Us, |it| &it.delay)
        .tail(selection, "delay_tail", |it| &it.delay)
        .over(0..paths.len())
        .figure("reached_us", "reached", Us, Down, |row| {
            Value::optional(output.reached().map(|all| all[row]))
        })
        .data("certainly_missed", |row| output.is_certainly_missed(row))
        .only(Json)
        .when(output.reached().is_some())
        .data("certainly_missed", |row| output.reached_on(row).map(|_| output.is_certainly_missed(row)))
        .only(Csv)
        .over(paths)
        .figure("worst_case_us", "worst case", Us, Up, |it| worst(it.worst_case_us, &it.delay))
        .figure("delay_jitter_us", "jitter", Us, Up, |it| worst(it.delay_jitter_us, &it.delay))
        .figure("skew_us", "skew", Us, Up, move |it| {
            Value::optional(has_copies(it).then(|| worst(it.skew_us, &it.delay)))
        })
        .data("may_be_overtaken", move |it| Value::optional(has_copies(it).then_some(it.may_be_overtaken)))
        .data("networks", |it| match &it.networks[..] {
            [] => Value::Absent,
            sides => Value::List(sides.iter().map(|&side| side.into()).collect(), " "),
        })
        .text("approximate", "note", |it| it.approximate)
        .shown(|it| match it {
            _ if it.approximate => Cell::toned("approximation", Tone::Doubtful),
            _ if it.may_be_overtaken => Cell::toned("may be overtaken", Tone::Doubtful),
            _ => it.networks.iter().exactly_one().ok().map(|side| format!("only on {side:?}")).into(),
        })
        .figure("deadline_us", "deadline", Us, Down, |it| it.deadline_us)
        .detail()
        .over(0..paths.len())
        .figure("margin_us", "margin", Us, Down, move |row| Value::optional(margins.get(&row).copied()))
        .detail()
        .over(paths)
        .data("verdict", |it| it.verdict)
        .in_workbook("deadline_verdict")
        .beside(overall_verdict(selection, Rows::Paths))
        .miss_probabilities(*method, Some)
        .detail()
        .text("argument", "proven by", |it| keyword(&it.argument))
        .detail()
        .shown(|it| (it.argument == Argument::PayBurstsOnce).then_some("paying bursts once"))
        .text("route", "route", |it| Value::List(it.route.iter().map(Into::into).collect(), " > "))
        .detail()
        .shown(|it| it.route.join(" → "))
        .table()
}

fn ports<'a>(selection: &Selection<'a>) -> Table<'a> {
    let (ports, sided) = (&selection.analysis.ports, selection.clone());
    let priority = priorities(selection).records();
    let classes =
        selection.output.classes.iter().enumerate().map(|(row, class)| (class.0, row)).into_group_map();
    Table::of(0..ports.len())
        .released(PORTS)
        .name("node", "node", |row| &ports[row].node)
        .name("to", "to", |row| &ports[row].to)
        .name("network", "network", |row| Value::optional(ports[row].network))
        .shown(move |row| sided.side(row))
        .data("priorities", move |row| {
            Value::optional(
                classes.get(&row).map(|rows| Value::List(rows.iter().copied().map(&priority).collect(), "")),
            )
        })
        .only(Json)
        .over(ports)
        .load("load", "load", |it| (it.load, it.load > 1.0))
        .data("best_case_us", |it| it.best_case_us)
        .estimates(selection, "estimate_us", Us, |it| it.estimate.as_ref())
        .estimate_tail(selection, "estimate_tail", |it| it.estimate.as_ref())
        .quantiles(selection, ("delay_us", "delay"), Us, |it| &it.delay)
        .tail(selection, "delay_tail", |it| &it.delay)
        .figure("worst_case_us", "worst delay", Us, Up, |it| worst(it.worst_case_us, &it.delay))
        .estimates(selection, "estimate_backlog_bytes", Bytes, |it| it.estimate_backlog.as_ref())
        .estimate_tail(selection, "estimate_backlog_tail", |it| it.estimate_backlog.as_ref())
        .quantiles(selection, ("backlog_bytes", "backlog"), Bytes, |it| &it.backlog)
        .tail(selection, "backlog_tail", |it| &it.backlog)
        .worst_backlog(
            |it| worst(it.worst_backlog_bytes, &it.backlog),
            |it| worst(it.worst_backlog_frames, &it.backlog),
        )
        .approximate(|it| it.approximate)
        .figure("buffer_bytes", "buffer", Bytes, Down, |it| Value::optional(it.buffer_bytes))
        .detail()
        .data("buffer_verdict", |it| Value::optional(it.buffer_verdict))
        .beside(overall_verdict(selection, Rows::Ports))
        .table()
}

/// In JSON, these rows stand inside their ports.
fn priorities<'a>(selection: &Selection<'a>) -> Table<'a> {
    let (output, sided) = (selection.output, selection.clone());
    Table::of(0..output.classes.len())
        .released(PRIORITIES)
        .name("node", "node", |row| &output.class(row).0.node)
        .only(Csv)
        .name("to", "to", |row| &output.class(row).0.to)
        .only(Csv)
        .name("network", "network", |row| output.class(row).0.network)
        .only(Csv)
        .shown(move |row| sided.side(output.classes[row].0))
        .over(output.analysis.ports.iter().flat_map(|port| &port.classes))
        .count("priority", "priority", |it| it.priority)
        .naming()
        .load("load", "load", |it| (it.load, false))
        .estimates(selection, "estimate_us", Us, |it| it.estimate.as_ref())
        .estimate_tail(selection, "estimate_tail", |it| it.estimate.as_ref())
        .quantiles(selection, ("delay_us", "delay"), Us, |it| &it.delay)
        .tail(selection, "delay_tail", |it| &it.delay)
        .figure("worst_case_us", "worst delay", Us, Up, |it| worst(it.worst_case_us, &it.delay))
        .worst_backlog(
            |it| worst(it.worst_backlog_bytes, &it.delay),
            |it| worst(it.worst_backlog_frames, &it.delay),
        )
        .table()
}

fn switches<'a>(selection: &Selection<'a>) -> Table<'a> {
    let Analysis { ports, switches, .. } = selection.analysis;
    let worst = |name: &String, bound: Option<Value<'a>>| {
        let has_tail = || ports.iter().all(|port| port.node != *name || !port.backlog.steps().is_empty());
        if bound.is_none() && has_tail() { Value::NoMaximum } else { Value::bound(bound) }
    };
    Table::of(switches)
        .released(SWITCHES)
        .name("name", "switch", |it| &it.name)
        .name("network", "network", |it| Value::optional(it.network))
        .worst_backlog(
            move |it| worst(&it.name, it.worst_backlog_bytes.map(Into::into)),
            move |it| worst(&it.name, it.worst_backlog_frames.map(Into::into)),
        )
        .table()
}

fn queues<'a>(selection: &Selection<'a>) -> Table<'a> {
    Table::of(&selection.analysis.queues)
        .released(QUEUES)
        .name("name", "queue", |it| &it.name)
        .load("utilization", "utilisation", |it| (it.utilization, it.utilization >= 1.0))
        .bound("mean_count", "mean count", Decimals(3), |it| it.mean_count)
        .bound("mean_waiting_us", "mean wait", Us, |it| it.mean_waiting_us)
        .bound("mean_delay_us", "mean delay", Us, |it| it.mean_delay_us)
        .bounds(selection, ("delay_us", "delay"), Us, |it| &it.delay)
        .bounds(selection, ("occupancy", "count"), Decimals(0), |it| &it.occupancy)
        .approximate(|it| it.approximate)
        .tail(selection, "delay_tail", |it| &it.delay)
        .tail(selection, "occupancy_tail", |it| &it.occupancy)
        .table()
}

/// What was analysed.
fn flows(network: &Network) -> Table<'_> {
    let bag = |flow: &Flow| {
        if let Traffic::Regulated { bag, .. } = flow.traffic { Some(bag.micros()) } else { None }
    };
    let routes = |flow: &Flow, step: &str| {
        flow.paths
            .iter()
            .map(|path| path.route.iter().map(|&node| &network.nodes[node].name).join(step))
            .join("; ")
    };
    Table::of(&network.flows)
        .name("flow", "flow", |it| &it.name)
        .id(network, |it| Some(&it.name))
        .figure("bag_us", "BAG", Us, Down, bag)
        .figure("lmax_bytes", "Lmax", Bytes, Up, |it| {
            (it.payload.max().0 > 0 || it.lmax.is_some()).then(|| network.lmax(it).bytes())
        })
        .count("priority", "priority", |it| it.priority.0)
        .text("network", "only on", |it| Value::optional(it.only_on))
        // JSON has each route with its path.
        .text("routes", "routes", move |it| routes(it, " > "))
        .shown(move |it| routes(it, " → "))
        .only(Csv)
        .table()
}
