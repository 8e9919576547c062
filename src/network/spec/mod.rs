//! A network as plain data, for programs to build, inspect and change.

mod read;
mod topology;
mod traffic;
pub(crate) mod value;
mod write;

use serde::{Serialize, Serializer};

pub(crate) use self::topology::{LinkEntry, NodeEntry, PortEntry, QueueEntry, READING_KEYS, SettingsEntry};
pub use self::topology::{LinkSpec, NodeSpec, PortSpec, QueueSpec, Settings};
pub(crate) use self::traffic::{FlowEntry, MessageEntry};
pub use self::traffic::{FlowSpec, MessageSpec, PolicingJitter};
use self::value::{Keys, Value};
use super::keys::Key;
use crate::{Error, Result};

/// The version of the file format that this release reads and writes.
pub(crate) const FORMAT: u32 = 1;

/// The tables of a network file, in its order. All but the first repeat.
pub(crate) const TABLES: [(&str, &[Key]); 8] = [
    ("network", Settings::KEYS),
    ("end_system", NodeSpec::KEYS),
    ("switch", NodeSpec::KEYS),
    ("queue", QueueSpec::KEYS),
    ("link", LinkSpec::KEYS),
    ("port", PortSpec::KEYS),
    ("flow", FlowSpec::KEYS),
    ("message", MessageSpec::KEYS),
];

/// A network as plain data. Its fields are the tables and keys of the network file, and an empty one
/// is a key left out. It serialises to those tables and keys, and deserialises from any that make a
/// valid network.
///
/// ```
/// use tailbound::network::{FlowSpec, LinkSpec, NodeSpec, Spec};
/// use tailbound::units::{Size, Time};
///
/// let mut spec = Spec::default();
/// spec.end_system.extend(["a", "b"].map(NodeSpec::new));
/// spec.link.push(LinkSpec::new("a", "b"));
/// spec.flow.push(FlowSpec::virtual_link("v", "a", ["b"], Time::from_millis(4), Size::from_bytes(433)));
/// let network = spec.build()?;
///
/// let mut changed = network.to_spec();
/// changed.flow_mut("v")?.bag = Some(Time::ZERO);
/// assert_eq!(changed.build().unwrap_err().message(), "`bag` must be above zero");
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// What holds for the whole network.
    pub network: Settings,
    /// The nodes that send and receive.
    pub end_system: Vec<NodeSpec>,
    /// The nodes that forward.
    pub switch: Vec<NodeSpec>,
    /// The M/M/1 components.
    pub queue: Vec<QueueSpec>,
    /// The full-duplex links.
    pub link: Vec<LinkSpec>,
    /// The guarantees of single ports.
    pub port: Vec<PortSpec>,
    /// The traffic.
    pub flow: Vec<FlowSpec>,
    /// What the applications send through the flows.
    pub message: Vec<MessageSpec>,
}

impl Spec {
    /// Each of [`TABLES`] by its name, with the keys that its entries state.
    pub(crate) fn tables(&self) -> [(&'static str, Box<dyn Iterator<Item = Keys> + '_>); TABLES.len()] {
        let entries: [Box<dyn Iterator<Item = Keys>>; TABLES.len()] = [
            Box::new(std::iter::once(self.network.keys())),
            Box::new(self.end_system.iter().map(NodeSpec::keys)),
            Box::new(self.switch.iter().map(NodeSpec::keys)),
            Box::new(self.queue.iter().map(QueueSpec::keys)),
            Box::new(self.link.iter().map(LinkSpec::keys)),
            Box::new(self.port.iter().map(PortSpec::keys)),
            Box::new(self.flow.iter().map(FlowSpec::keys)),
            Box::new(self.message.iter().map(MessageSpec::keys)),
        ];
        let mut names = TABLES.iter().map(|table| table.0);
        entries.map(|entries| (names.next().unwrap_or_default(), entries))
    }

    /// The flow of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn flow_mut(&mut self, name: &str) -> Result<&mut FlowSpec> {
        let place = place_of("flow", name, self.flow.iter().map(|flow| flow.name.as_str()))?;
        Ok(&mut self.flow[place])
    }

    /// The end system or switch of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn node_mut(&mut self, name: &str) -> Result<&mut NodeSpec> {
        let names = self.end_system.iter().chain(&self.switch).map(|node| node.name.as_str());
        let place = place_of("node", name, names)?;
        Ok(match place.checked_sub(self.end_system.len()) {
            Some(switch) => &mut self.switch[switch],
            None => &mut self.end_system[place],
        })
    }
}

fn place_of<'n>(kind: &str, name: &str, names: impl Iterator<Item = &'n str> + Clone) -> Result<usize> {
    names.clone().position(|known| known == name).ok_or_else(|| Error::unknown(kind, name, names))
}

impl Serialize for Spec {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let head = [("format", Value::Whole(FORMAT.into())), ("network", self.network.keys().into())];
        let lists = (self.tables().into_iter().skip(1))
            .filter_map(|(name, entries)| Some((name, Value::list(entries.map(Into::into))?)));
        Value::from(head.into_iter().chain(lists).collect::<Keys>()).serialize(serializer)
    }
}
