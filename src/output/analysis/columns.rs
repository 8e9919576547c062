//! The kinds of column that several tables have.

use std::collections::HashMap;

use super::Selection;
use crate::analysis::{Estimate, Method, PathResult};
use crate::distribution::Tail;
use crate::network::Network;
use crate::output::number::Round::{Nearest, Up};
use crate::output::number::{self, Round};
use crate::output::table::Form::Json;
use crate::output::table::Unit::{Bytes, Decimals, Share};
use crate::output::table::{Cell, Declaration, Tone, Unit, Value};

fn estimate_heading(unit: Unit) -> &'static str {
    if unit == Bytes { "est. backlog" } else { "estimate" }
}

/// An estimate has no safe side, but a backlog is whole bytes in JSON, like the bound beside it.
fn estimate_round(unit: Unit) -> Round {
    if unit == Bytes { Up } else { Nearest }
}

/// A worst case of what has this `tail`.
pub(crate) fn worst<'a>(bound: Option<impl Into<Value<'a>>>, tail: &Tail) -> Value<'a> {
    if bound.is_none() && !tail.steps().is_empty() { Value::NoMaximum } else { Value::bound(bound) }
}

impl<'a, R: Copy + 'a> Declaration<'a, R> {
    /// The bound at each probability. People see none if they would all repeat the worst case.
    pub(super) fn bounds(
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

    /// What the method gives at each probability, of a path or at a port. A missing estimate is not unbounded.
    pub(crate) fn quantiles(
        self,
        selection: &Selection,
        (key, heading): (&str, &str),
        unit: Unit,
        tail: impl Fn(R) -> &'a Tail + Copy + 'a,
    ) -> Self {
        if selection.analysis.method != Method::Estimate {
            return self.bounds(selection, (key, heading), unit, tail);
        }
        let value = move |it, at| tail(it).quantile(at).filter(|_| at >= Estimate::DEPTH);
        self.series((key, estimate_heading(unit)), (unit, estimate_round(unit)), selection.epsilon, value)
    }

    /// The estimate at each probability, if it was asked for. People see it only if it is not the method's figure.
    pub(super) fn estimates(
        self,
        selection: &Selection,
        key: &str,
        unit: Unit,
        of: impl Fn(R) -> Option<&'a Estimate> + Copy + 'a,
    ) -> Self {
        let heading = if selection.analysis.method == Method::Estimate { "" } else { estimate_heading(unit) };
        self.series((key, heading), (unit, estimate_round(unit)), selection.epsilon, move |it, at| {
            of(it)?.quantile(at)
        })
        .when(selection.output.has_estimates())
    }

    /// Its whole distribution, if that was asked for too.
    pub(super) fn estimate_tail(
        self,
        selection: &Selection,
        key: &str,
        of: impl Fn(R) -> Option<&'a Estimate> + 'a,
    ) -> Self {
        self.data(key, move |it| of(it).map(|estimate| Value::Steps(estimate.tail.steps().into())))
            .only(Json)
            .when(selection.output.has_estimates() && selection.output.request.tails)
    }

    /// The id of the row's flow, if it has one.
    pub(crate) fn id(self, network: &'a Network, flow: impl Fn(R) -> Option<&'a String> + 'a) -> Self {
        let ids: HashMap<_, _> =
            network.flows.iter().filter_map(|flow| Some((&flow.name, flow.id?))).collect();
        self.count("id", "id", move |it| Value::optional(flow(it).and_then(|name| ids.get(name).copied())))
            .last()
    }

    /// The whole distribution, if it was asked for.
    pub(super) fn tail(self, selection: &Selection, key: &str, tail: impl Fn(R) -> &'a Tail + 'a) -> Self {
        self.data(key, move |it| Value::Steps(tail(it).steps().into()))
            .only(Json)
            .when(selection.output.request.tails)
    }

    /// The share of a port or queue that is taken, and whether that is too much.
    pub(super) fn load(self, key: &str, heading: &str, load: impl Fn(R) -> (f64, bool) + Copy + 'a) -> Self {
        self.bound(key, heading, Share, move |it| Some(load(it).0)).shown(move |it| {
            Cell::toned(Share.show(load(it).0, Up), if load(it).1 { Tone::Bad } else { Tone::Plain })
        })
    }

    /// The most bytes and frames that are held.
    pub(super) fn worst_backlog(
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

    pub(super) fn approximate(self, is_approximate: impl Fn(R) -> bool + Copy + 'a) -> Self {
        self.text("approximate", "note", is_approximate)
            .shown(move |it| is_approximate(it).then(|| Cell::toned("approximation", Tone::Doubtful)))
    }

    /// How often a path may miss its deadline, and how often it does at the most.
    pub(super) fn miss_probabilities(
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
                    p if method != Method::Pc && !path.approximate => {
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
