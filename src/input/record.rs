//! The keys of settings, nodes, links and flows, read alike from a TOML table and from a row of cells.

use crate::Result;
use crate::distribution::Law;
use crate::network::description::{FlowEntry, LinkEntry, NodeEntry, Settings, Stated};
use crate::network::names::{Name, Names, keyword, tidy_name};
use crate::network::roles::{self, DATA, DEADLINE, DELAY, GAP, LEAST_DELAY, LINK_RATE, Role, SPREAD};
use crate::network::sources::{Checked, Fault, Located};
use crate::network::{NodeKind, Service, Side};
use crate::units::{Measure, Size, parse_frequency};

/// A name in a table of values, and its value.
pub(super) type Pair<T> = (Stated<String>, T);

/// Values by their keys. Each method gives `None` for a key that is left out, and for a faulty value,
/// whose fault it reports.
pub(super) trait Record {
    /// What `parse` makes of a name or a keyword.
    fn word<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>>;
    /// What `parse` makes of a number with its unit.
    fn measure<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>>;
    fn quantity<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<T>>;
    fn law<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<Law<T>>>;
    fn number(&self, key: &str) -> Option<Stated<f64>>;
    fn flag(&self, key: &str) -> Option<bool>;
    /// A quantity for each of some names. `example` shows one, for the error.
    fn pairs<T: Measure>(&self, key: &str, role: Role<T>, example: &str) -> Option<Stated<Vec<Pair<T>>>>;
    /// The one side that carries a flow, or `None` for both.
    fn networks(&self) -> Option<Stated<Option<Side>>>;
    /// Reports what is wrong with a value.
    fn refuse(&self, fault: Fault);

    /// The value of `result`, or `None` after reporting its fault.
    fn accept<T>(&self, result: Checked<T>) -> Option<T> {
        result.map_err(|fault| self.refuse(fault)).ok()
    }

    fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Option<T> {
        self.word(key, |text| keyword(key, text, choices)).map(Stated::value)
    }

    fn node_name(&self, key: &str, names: &mut Names) -> Option<Name> {
        let text = self.word(key, |text| Ok(text.to_owned()))?;
        self.accept(names.mention(&text.value, text.at))
    }
}

/// The keys of `[network]` but its name and those that steer the reading.
pub(super) fn settings(record: &impl Record, mut settings: Settings) -> Settings {
    if let Some(overhead) = record.quantity("frame_overhead", DATA) {
        (settings.frame_overhead, settings.at) = (Some(overhead.value), overhead.at);
    }
    Settings {
        link_rate: record.law("link_rate", LINK_RATE).map(Stated::value),
        switch_latency: record.law("switch_latency", DELAY).map(Stated::value),
        switch_min_latency: record.quantity("switch_min_latency", LEAST_DELAY),
        clock_drift: record.measure("clock_drift", roles::drift).map(Stated::value),
        redundant: record.flag("redundant"),
        pad_payload_to: record.quantity("pad_payload_to", DATA).map(Stated::value),
        phasing: record.choice("phasing", roles::PHASINGS),
        ..settings
    }
}

pub(super) fn node(record: &impl Record, name: Name, kind: NodeKind) -> NodeEntry {
    let plain = NodeEntry::new(name, kind);
    if kind == NodeKind::Queue {
        let service_rate = record.measure("service_rate", parse_frequency).map_or(0.0, Stated::value);
        return NodeEntry { service_rate, ..plain };
    }
    let quanta = record.pairs(
        "quanta",
        roles::QUANTUM,
        "a size for each priority: { 0 = \"1538 B\", 1 = \"3076 B\" }",
    );
    let quanta = quanta.and_then(|Stated { value: pairs, at }| {
        let pairs = pairs
            .into_iter()
            .map(|(level, quantum)| Ok((roles::priority(&level.value).at(level.at)?, quantum)));
        let quanta = pairs.collect::<Checked<_>>().and_then(|pairs| roles::quanta(pairs).at(at));
        Some(Stated { value: record.accept(quanta)?, at })
    });
    NodeEntry {
        latency: record.law("latency", DELAY).map(Stated::value),
        min_latency: record.quantity("min_latency", LEAST_DELAY),
        receive_latency: record.quantity("receive_latency", DELAY).map(Stated::value),
        policy: record.choice("policy", roles::POLICIES).unwrap_or_default(),
        quanta,
        cut_through: record.choice("switching", roles::SWITCHINGS).unwrap_or_default(),
        buffer: record.quantity("buffer", roles::BUFFER).map(Stated::value),
        buffer_frames: record.word("buffer_frames", roles::frames).map(Stated::value),
        service: service(record),
        ..plain
    }
}

pub(super) fn link(record: &impl Record, between: [Name; 2]) -> LinkEntry {
    LinkEntry {
        between,
        rate: record.law("rate", LINK_RATE).map(Stated::value),
        propagation: record.quantity("propagation", DELAY).map(Stated::value),
    }
}

pub(super) fn service(record: &impl Record) -> Option<Service> {
    Service::stated(
        record.quantity("service_rate", roles::SERVICE_RATE).map(Stated::value),
        record.quantity("service_latency", DELAY).map(Stated::value),
    )
}

/// A flow without its targets. Its name is empty if the record has none.
pub(super) fn flow(record: &impl Record, names: &mut Names, settings: &Settings) -> FlowEntry {
    let name = record.word("name", tidy_name);
    let deadlines =
        record.pairs("deadlines", DEADLINE, "a deadline for each destination: { fcc2 = \"2 ms\" }");
    let deadlines = (deadlines.into_iter().flat_map(Stated::value))
        .filter_map(|(to, deadline)| Some((record.accept(names.mention(&to.value, to.at))?, deadline)))
        .collect();
    FlowEntry {
        at: name.as_ref().map(|name| name.at).unwrap_or_default(),
        name: name.map(Stated::value).unwrap_or_default(),
        description: record.word("description", |text| Ok(text.to_owned())).map(Stated::value),
        source: record.node_name("source", names),
        bag: record.quantity("bag", GAP),
        interarrival: record.law("interarrival", GAP),
        burst: record.quantity("burst", DATA),
        rate: record.quantity("rate", roles::FLOW_RATE),
        poisson_rate: record.measure("poisson_rate", parse_frequency),
        payload: payload(record, settings),
        jitter: record.law("jitter", DELAY),
        offset: record.quantity("offset", roles::OFFSET),
        priority: record.word("priority", roles::priority).map(Stated::value),
        deadline: record.quantity("deadline", DEADLINE).map(Stated::value),
        deadlines,
        max_delay_jitter: record.quantity("max_delay_jitter", SPREAD).map(Stated::value),
        networks: record.networks(),
        skew_max: record.quantity("skew_max", SPREAD),
        epsilon: record.number("epsilon"),
        ..FlowEntry::default()
    }
}

/// The payload in a frame of the size that `key` states.
pub(super) fn within_frame(record: &impl Record, key: &str, settings: &Settings) -> Option<Stated<Size>> {
    let (Stated { value: frame, at }, headers) = (record.quantity(key, DATA)?, settings.headers());
    if frame < headers {
        let message = format!("a frame of {frame} is shorter than its {headers} of headers");
        record.refuse(at.invalid(message, "if this is a payload, call it `payload`"));
        return None;
    }
    Some(Stated { value: frame - headers, at })
}

/// The payload, from its own key or from the size of the largest frame.
fn payload(record: &impl Record, settings: &Settings) -> Option<Stated<Law<Size>>> {
    /// What an AFDX frame holds of payload and padding, at least.
    const PADDED: Size = Size::from_bytes(17);
    let (payload, room) = (record.law("payload", DATA), within_frame(record, "frame_size", settings));
    if let (Some(payload), Some(room)) = (&payload, room) {
        let (largest, shift) = (payload.value.max(), roles::HEADERS - settings.headers());
        if room.value != largest && room.value != largest.max(PADDED) + shift {
            let message = format!("the frame size leaves {} for a payload of {largest}", room.value);
            record.refuse(
                room.at.invalid(message, "keep the one that the analysis should use, and remove the other"),
            );
        }
    }
    payload.or(room.map(|room| room.map(Law::constant)))
}
