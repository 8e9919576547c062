//! The tables of messages and of policing.

use crate::analysis::{MessageResult, PolicingResult, Verdict};
use crate::network::Network;
use crate::output::number::Round::{Down, Up};
use crate::output::table::Unit::{Bytes, Decimals, Share, Us};
use crate::output::table::{Cell, Table, Tone, Value};

pub(super) fn messages<'a>(network: &'a Network, messages: &'a [MessageResult]) -> Table<'a> {
    Table::of(messages)
        .name("name", "message", |it| &it.name)
        .name("flow", "flow", |it| &it.flow)
        .id(network, |it| Some(&it.flow))
        .name("destination", "to", |it| &it.destination)
        .count("frames", "frames", |it| it.frames)
        .bound("load", "BAGs used", Share, |it| Some(it.load))
        .shown(|it| {
            Cell::toned(Share.show(it.load, Up), if it.queued.is_none() { Tone::Bad } else { Tone::Plain })
        })
        .bound("network_us", "network", Us, |it| it.parts.network_us)
        .detail()
        .bound("worst_case_us", "worst case", Us, |it| it.worst_case_us)
        .figure("deadline_us", "deadline", Us, Down, |it| it.deadline_us)
        .figure("age_us", "age", Us, Up, |it| {
            Value::optional(it.is_sampling.then(|| Value::bound(it.age_us)))
        })
        .detail()
        .figure("max_age_us", "age limit", Us, Down, |it| Value::optional(it.max_age_us))
        .detail()
        .figure("queued", "queued", Decimals(0), Up, |it| {
            Value::optional((!it.is_sampling || it.queue_depth.is_some()).then(|| Value::bound(it.queued)))
        })
        .detail()
        .count("queue_depth", "queue depth", |it| Value::optional(it.queue_depth))
        .detail()
        .text("verdict", "verdict", |it| it.verdict)
        .table()
}

pub(super) fn policing(policing: &[PolicingResult]) -> Table<'_> {
    Table::of(policing)
        .name("flow", "flow", |it| &it.flow)
        .count("id", "id", |it| it.id)
        .name("switch", "switch", |it| &it.switch)
        .name("network", "network", |it| Value::optional(it.network))
        .text("input", "input", |it| &it.input)
        .figure("bag_us", "BAG", Us, Down, |it| it.bag_us)
        .figure("lmax_bytes", "Lmax", Bytes, Up, |it| it.lmax_bytes)
        .bound("jitter_us", "jitter", Us, |it| it.jitter_us)
        .bound("account_bytes", "account", Bytes, |it| it.account_bytes)
        .figure("policing_jitter_us", "allowed", Us, Down, |it| Value::optional(it.policing_jitter_us))
        .text("verdict", "verdict", |it| {
            Value::optional((it.verdict != Verdict::NoDeadline).then_some(it.verdict))
        })
        .table()
}
