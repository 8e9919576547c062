//! The keys that each table of a [`Spec`] states, in the order of a tidy file. TOML, JSON and workbooks
//! are all written from these.

use serde::{Serialize, Serializer};

use super::value::{Keys, Value};
use super::{FORMAT, FlowSpec, LinkSpec, NodeSpec, PortSpec, QueueSpec, Settings, Spec};
use crate::network::Policy;
use crate::network::roles::{PHASINGS, POLICIES, SIDES, SWITCHINGS};
use crate::units::{frequency_text, share_text};

fn stated<const N: usize>(keys: [(&'static str, Option<Value>); N]) -> Keys {
    keys.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

fn some(value: impl Into<Value>) -> Option<Value> {
    Some(value.into())
}

fn optional<'v, T>(value: &'v Option<T>) -> Option<Value>
where
    &'v T: Into<Value>,
{
    value.as_ref().map(Into::into)
}

fn word<T: PartialEq>(choices: &[(&str, T)], meaning: T) -> Option<Value> {
    choices.iter().find(|choice| choice.1 == meaning).map(|choice| choice.0.to_owned().into())
}

fn names(names: &[String]) -> Value {
    Value::List(names.iter().map(Into::into).collect())
}

/// A list, unless it is empty.
fn list(items: impl Iterator<Item = Value>) -> Option<Value> {
    Some(items.collect::<Vec<_>>()).filter(|items| !items.is_empty()).map(Value::List)
}

/// A table, unless it is empty.
fn table(items: impl Iterator<Item = (String, Value)>) -> Option<Value> {
    Some(items.collect::<Vec<_>>()).filter(|items| !items.is_empty()).map(Value::Table)
}

impl Settings {
    pub(crate) fn keys(&self) -> Keys {
        stated([
            ("name", optional(&self.name)),
            ("link_rate", optional(&self.link_rate)),
            ("switch_latency", optional(&self.switch_latency)),
            ("switch_min_latency", optional(&self.switch_min_latency)),
            (
                "clock_drift",
                (self.clock_drift_ppb > 0).then(|| share_text(self.clock_drift_ppb.into()).into()),
            ),
            ("redundant", self.redundant.then_some(Value::Flag(true))),
            ("frame_overhead", optional(&self.frame_overhead)),
            ("pad_payload_to", optional(&self.pad_payload_to)),
            ("phasing", word(PHASINGS, self.phasing)),
            ("not_understood", list(self.not_understood.iter().map(Into::into))),
        ])
    }
}

impl NodeSpec {
    fn keys(&self) -> Keys {
        stated([
            ("name", some(&self.name)),
            ("latency", optional(&self.latency)),
            ("min_latency", optional(&self.min_latency)),
            ("receive_latency", optional(&self.receive_latency)),
            ("policy", word(POLICIES, self.policy).filter(|_| self.policy != Policy::Fifo)),
            ("quanta", table(self.quanta.iter().map(|(level, quantum)| (level.to_string(), quantum.into())))),
            ("switching", word(SWITCHINGS, true).filter(|_| self.cut_through)),
            ("buffer", optional(&self.buffer)),
            ("buffer_frames", self.buffer_frames.map(|count| Value::Whole(count.into()))),
            ("service_rate", optional(&self.service_rate)),
            ("service_latency", optional(&self.service_latency)),
        ])
    }
}

impl QueueSpec {
    fn keys(&self) -> Keys {
        stated([("name", some(&self.name)), ("service_rate", some(frequency_text(self.service_rate)))])
    }
}

impl LinkSpec {
    fn keys(&self) -> Keys {
        stated([
            ("between", Some(names(&self.between))),
            ("rate", optional(&self.rate)),
            ("propagation", optional(&self.propagation)),
        ])
    }
}

impl PortSpec {
    fn keys(&self) -> Keys {
        stated([
            ("node", some(&self.node)),
            ("to", some(&self.to)),
            ("service_rate", optional(&self.service_rate)),
            ("service_latency", optional(&self.service_latency)),
        ])
    }
}

impl FlowSpec {
    pub(crate) fn keys(&self) -> Keys {
        stated([
            ("name", some(&self.name)),
            ("description", optional(&self.description)),
            ("source", optional(&self.source)),
            ("bag", optional(&self.bag)),
            ("interarrival", optional(&self.interarrival)),
            ("burst", optional(&self.burst)),
            ("rate", optional(&self.rate)),
            ("poisson_rate", self.poisson_rate.map(|rate| frequency_text(rate).into())),
            ("payload", optional(&self.payload)),
            ("jitter", optional(&self.jitter)),
            ("offset", optional(&self.offset)),
            ("priority", (self.priority > 0).then_some(Value::Whole(self.priority.into()))),
            ("deadline", optional(&self.deadline)),
            ("deadlines", table(self.deadlines.iter().map(|(to, deadline)| (to.clone(), deadline.into())))),
            ("max_delay_jitter", optional(&self.max_delay_jitter)),
            ("networks", list(self.networks.iter().filter_map(|&side| word(SIDES, side)))),
            ("skew_max", optional(&self.skew_max)),
            ("epsilon", self.epsilon.map(Value::Real)),
            ("paths", list(self.paths.iter().map(|path| names(path)))),
            ("destinations", list(self.destinations.iter().map(Into::into))),
        ])
    }
}

impl Spec {
    /// Each list of tables, by its name.
    pub(crate) fn lists(&self) -> [(&'static str, Vec<Keys>); 6] {
        [
            ("end_system", self.end_system.iter().map(NodeSpec::keys).collect()),
            ("switch", self.switch.iter().map(NodeSpec::keys).collect()),
            ("queue", self.queue.iter().map(QueueSpec::keys).collect()),
            ("link", self.link.iter().map(LinkSpec::keys).collect()),
            ("port", self.port.iter().map(PortSpec::keys).collect()),
            ("flow", self.flow.iter().map(FlowSpec::keys).collect()),
        ]
    }
}

impl Serialize for Spec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let head = [("format", Value::Whole(FORMAT.into())), ("network", self.network.keys().into())];
        let lists = (self.lists().into_iter())
            .filter_map(|(name, tables)| Some((name, list(tables.into_iter().map(Into::into))?)));
        Value::from(head.into_iter().chain(lists).collect::<Keys>()).serialize(serializer)
    }
}
