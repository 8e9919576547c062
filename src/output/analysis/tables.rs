//! The tables of an analysis. Each column is declared here, once, for the terminal, CSV, JSON, the workbook and
//! the report.

use itertools::Itertools;

use super::{AnalysisOutput, Rows, Selection, keyword};
use crate::analysis::{Analysis, Argument, Method, PathResult, Requirement, RequirementKind, Verdict};
use crate::distribution::Tail;
use crate::output::number;
use crate::output::number::Round::{Down, Up};
use crate::output::table::Form::{Csv, Json};
use crate::output::table::Unit::{Bytes, Decimals, Share, Us};
use crate::output::table::{Cell, Declaration, Table, Tone, Unit, Value};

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
            Rows::Messages => super::messages::messages(&self.analysis.messages),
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

/// A worst case of what has this `tail`.
pub(crate) fn worst<'a>(bound: Option<impl Into<Value<'a>>>, tail: &Tail) -> Value<'a> {
    if bound.is_none() && !tail.steps().is_empty() { Value::NoMaximum } else { Value::bound(bound) }
}

/// The kinds of column that several tables have.
impl<'a, R: Copy + 'a> Declaration<'a, R> {
    /// The bound at each probability. People see none if they would all repeat the worst case.
    pub(crate) fn quantiles(
        self,
        selection: &Selection,
        (key, heading): (&str, &str),
        unit: Unit,
        tail: impl Fn(R) -> &'a Tail + Copy + 'a,
    ) -> Self {
        let heading = if selection.has_tails { heading } else { "" };
        self.series((key, heading), (unit, Up), selection.epsilon, move |it, at| {
            Value::bound(tail(it).quantile(at))
        })
    }

    /// The whole distribution, if it was asked for.
    fn tail(self, selection: &Selection, key: &str, tail: impl Fn(R) -> &'a Tail + 'a) -> Self {
        self.data(key, move |it| Value::Steps(tail(it).steps().into()))
            .only(Json)
            .when(selection.output.request.tails)
    }

    /// The share of a port or queue that is taken, and whether that is too much.
    fn load(self, key: &str, heading: &str, load: impl Fn(R) -> (f64, bool) + Copy + 'a) -> Self {
        self.bound(key, heading, Share, move |it| Some(load(it).0)).shown(move |it| {
            Cell::toned(Share.show(load(it).0, Up), if load(it).1 { Tone::Bad } else { Tone::Plain })
        })
    }

    /// The most bytes and frames that are held.
    fn worst_backlog(
        self,
        bytes: impl Fn(R) -> Value<'a> + 'a,
        frames: impl Fn(R) -> Value<'a> + 'a,
    ) -> Self {
        self.figure("worst_backlog_bytes", "worst backlog", Bytes, Up, bytes).figure(
            "worst_backlog_frames",
            "frames",
            Decimals(0),
            Up,
            frames,
        )
    }

    fn approximate(self, is_approximate: impl Fn(R) -> bool + Copy + 'a) -> Self {
        self.text("approximate", "note", is_approximate)
            .shown(move |it| is_approximate(it).then(|| Cell::toned("approximation", Tone::Doubtful)))
    }

    /// How often a path may miss its deadline, and how often it does at the most.
    fn miss_probabilities(
        self,
        method: Method,
        of: impl Fn(R) -> Option<&'a PathResult> + Copy + 'a,
    ) -> Self {
        type Chance = fn(&PathResult) -> Option<f64>;
        let chances: [(_, _, Chance); 3] = [
            ("deadline_epsilon", "soft at", |path| path.deadline_epsilon),
            ("miss_probability", "P(miss)/frame", |path| path.miss_probability),
            ("miss_probability_per_hour", "P(miss)/hour", |path| path.miss_probability_per_hour),
        ];
        self.each(chances, |table, (key, heading, chance)| {
            let show = move |path: &PathResult| {
                Some(match chance(path)? {
                    allowed if key == "deadline_epsilon" => number::epsilon(allowed),
                    0.0 => "0".into(),
                    p if matches!(method, Method::Bound | Method::WorstCase) && !path.approximate => {
                        format!("≤ {}", number::probability(p, Up))
                    }
                    // Independent hops and approximations give a figure, but no bound.
                    p => format!("≈ {}", number::probability(p, Up)),
                })
            };
            let value =
                move |it| Value::optional(of(it).filter(|path| path.deadline_us.is_some()).map(chance));
            table.figure(key, heading, Unit::Probability, Up, value).shown(move |it| of(it).and_then(show))
        })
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
        .data("unit", |it| format!("{:?}", it.unit()).to_lowercase())
        .count("limit", "limit", |it| it.limit)
        .shown(|it| it.unit().show(it.limit, Down))
        .count("bound", "bound", |it| Value::bound(it.bound))
        .shown(|it| it.unit().bound(it.bound))
        .count("margin", "margin", Requirement::margin)
        .shown(|it| it.margin().map(|margin| it.unit().show(margin, Down)))
        .text("verdict", "verdict", |it| it.verdict)
        .shown(|it| it.deadline_of().map_or(it.verdict.into(), |path| deadline_verdict(output, path)))
        .miss_probabilities(analysis.method, |it| Some(&analysis.paths[it.deadline_of()?]))
        .table();
    // Programs find these with the path.
    table.columns.iter_mut().rev().take(3).for_each(|column| column.key.clear());
    table
}

fn deadline_verdict(output: &AnalysisOutput, row: usize) -> Cell {
    let path = &output.analysis.paths[row];
    let mut cell = Cell::from(path.verdict);
    if output.is_certainly_missed(row) {
        cell = Cell::toned("certainly missed", Tone::Bad);
    } else if output.is_late_in_a_scenario(row) {
        cell.text.push_str(" (a late frame can occur)");
    } else if path.approximate && path.verdict == Verdict::NotProven {
        cell.text.push_str(" (approximation)");
    }
    cell
}

fn paths<'a>(selection: &Selection<'a>) -> Table<'a> {
    let Selection { output, analysis: Analysis { paths, method, .. }, .. } = *selection;
    let has_copies = |path: &PathResult| path.networks.len() > 1;
    Table::of(paths)
        .released(
            "flow destination delay_us best_case_us worst_case_us reached_us mean_delay_us deadline_us deadline_epsilon \
             margin_us miss_probability miss_probability_per_hour verdict certainly_missed approximate route \
             delay_jitter_us networks skew_us may_be_overtaken argument",
            "flow destination route best_case_us worst_case_us delay_us argument delay_jitter_us networks skew_us \
             may_be_overtaken mean_delay_us reached_us certainly_missed deadline_us deadline_epsilon margin_us \
             miss_probability miss_probability_per_hour verdict approximate delay_tail",
        )
        .name("flow", "flow", |it| &it.flow)
        .name("destination", "to", |it| &it.destination)
        .figure("best_case_us", "best case", Us, Down, |it| it.best_case_us)
        .figure("mean_delay_us", "mean", Us, Up, |it| Value::optional(it.mean_delay_us))
        .quantiles(selection, ("delay_us", "delay"), Us, |it| &it.delay)
        .tail(selection, "delay_tail", |it| &it.delay)
        .over(0..paths.len())
        .figure("reached_us", "reached", Us, Down, |row| Value::optional(output.reached().map(|all| all[row])))
        .data("certainly_missed", |row| output.is_certainly_missed(row)).only(Json).when(output.reached().is_some())
        .data("certainly_missed", |row| output.reached_on(row).map(|_| output.is_certainly_missed(row))).only(Csv)
        .over(paths)
        .figure("worst_case_us", "worst case", Us, Up, |it| worst(it.worst_case_us, &it.delay))
        .figure("delay_jitter_us", "jitter", Us, Up, |it| worst(it.delay_jitter_us, &it.delay))
        .figure("skew_us", "skew", Us, Up, move |it| Value::optional(has_copies(it).then(|| worst(it.skew_us, &it.delay))))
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
        .figure("deadline_us", "deadline", Us, Down, |it| it.deadline_us).detail()
        .figure("margin_us", "margin", Us, Down, |it| Value::optional(it.deadline_us.map(|_| it.margin()))).detail()
        .over(0..paths.len())
        .text("verdict", "verdict", |row| paths[row].verdict).shown(|row| deadline_verdict(output, row)).detail()
        .over(paths)
        .miss_probabilities(*method, Some).detail()
        .text("argument", "proven by", |it| keyword(&it.argument)).detail()
        .shown(|it| (it.argument == Argument::PayBurstsOnce).then_some("paying bursts once"))
        .text("route", "route", |it| Value::List(it.route.iter().map(Into::into).collect(), " > ")).detail()
        .shown(|it| it.route.join(" → "))
        .table()
}

fn ports<'a>(selection: &Selection<'a>) -> Table<'a> {
    let (ports, sided) = (&selection.analysis.ports, selection.clone());
    let priority = priorities(selection).records();
    let classes =
        selection.output.classes.iter().enumerate().map(|(row, class)| (class.0, row)).into_group_map();
    Table::of(0..ports.len())
        .released(
            "node to delay_us backlog_bytes load best_case_us worst_case_us worst_backlog_bytes buffer_bytes \
             buffer_verdict approximate worst_backlog_frames network",
            "node to network load best_case_us worst_case_us delay_us worst_backlog_bytes worst_backlog_frames \
             backlog_bytes priorities buffer_bytes buffer_verdict approximate delay_tail backlog_tail",
        )
        .name("node", "node", |row| &ports[row].node)
        .name("to", "to", |row| &ports[row].to)
        .name("network", "network", |row| Value::optional(ports[row].network))
        .shown(move |row| sided.side(row))
        .data("priorities", move |row| {
            Value::optional(classes.get(&row).map(|rows| Value::List(rows.iter().copied().map(&priority).collect(), "")))
        })
        .only(Json)
        .over(ports)
        .load("load", "load", |it| (it.load, it.load > 1.0))
        .data("best_case_us", |it| it.best_case_us)
        .quantiles(selection, ("delay_us", "delay"), Us, |it| &it.delay)
        .tail(selection, "delay_tail", |it| &it.delay)
        .figure("worst_case_us", "worst delay", Us, Up, |it| worst(it.worst_case_us, &it.delay))
        .quantiles(selection, ("backlog_bytes", "backlog"), Bytes, |it| &it.backlog)
        .tail(selection, "backlog_tail", |it| &it.backlog)
        .worst_backlog(|it| worst(it.worst_backlog_bytes, &it.backlog), |it| worst(it.worst_backlog_frames, &it.backlog))
        .approximate(|it| it.approximate)
        .figure("buffer_bytes", "buffer", Bytes, Down, |it| Value::optional(it.buffer_bytes)).detail()
        .text("buffer_verdict", "verdict", |it| Value::optional(it.buffer_verdict)).detail()
        .table()
}

/// In JSON, these rows stand inside their ports.
fn priorities<'a>(selection: &Selection<'a>) -> Table<'a> {
    let (output, sided) = (selection.output, selection.clone());
    Table::of(0..output.classes.len())
        .released(
            "node to priority delay_us load worst_case_us worst_backlog_bytes worst_backlog_frames network",
            "priority load worst_case_us delay_us worst_backlog_bytes worst_backlog_frames delay_tail",
        )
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
        .released("name worst_backlog_bytes worst_backlog_frames network", "")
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
        .released(
            "name delay_us occupancy utilization mean_count mean_waiting_us mean_delay_us approximate",
            "",
        )
        .name("name", "queue", |it| &it.name)
        .load("utilization", "utilisation", |it| (it.utilization, it.utilization >= 1.0))
        .bound("mean_count", "mean count", Decimals(3), |it| it.mean_count)
        .bound("mean_waiting_us", "mean wait", Us, |it| it.mean_waiting_us)
        .bound("mean_delay_us", "mean delay", Us, |it| it.mean_delay_us)
        .quantiles(selection, ("delay_us", "delay"), Us, |it| &it.delay)
        .quantiles(selection, ("occupancy", "count"), Decimals(0), |it| &it.occupancy)
        .approximate(|it| it.approximate)
        .tail(selection, "delay_tail", |it| &it.delay)
        .tail(selection, "occupancy_tail", |it| &it.occupancy)
        .table()
}
