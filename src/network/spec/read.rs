//! From a [`Spec`] to a [`Network`], through the description that every file fills in.

use super::{
    FlowEntry, FlowSpec, LinkEntry, MessageEntry, NodeEntry, PortEntry, QueueEntry, SettingsEntry, Spec,
};
use crate::Result;
use crate::network::description::{self, Description};
use crate::network::names::{excerpt, tidy_name};
use crate::network::sources::{Checked, Located, Origin, Sources};
use crate::network::{Network, NodeKind};

impl Spec {
    /// Applies the defaults, routes the flows and validates the whole, as for a file.
    ///
    /// # Errors
    /// With the message that a file would get. Its place names the table, such as ``flow `v1` ``.
    pub fn build(&self) -> Result<Network> {
        let (mut description, mut labels) = (Description::named("network"), vec!["network".into()]);
        let read = self.describe(&mut description, &mut labels);
        description.finish(read, Sources::of_parts(labels))
    }

    /// Adds a label for each table.
    fn describe(&self, into: &mut Description, labels: &mut Vec<String>) -> Checked<()> {
        let (at, faults) = (Origin::default(), into.faults.clone());
        into.settings = SettingsEntry::of_spec(&self.network, at, into);
        into.not_understood = self.network.not_understood.iter().map(|it| at.states(it.clone())).collect();
        let mut begin = |table: &str, name: &str| {
            labels.push(format!("{table} `{}`", excerpt(name)));
            faults.go_on().map(|()| at.plus(labels.len() - 1))
        };
        for (kind, table, nodes) in [
            (NodeKind::EndSystem, "end_system", &self.end_system),
            (NodeKind::Switch, "switch", &self.switch),
        ] {
            for node in nodes {
                let at = begin(table, &node.name)?;
                let name = into.names.mention(&node.name, at)?;
                let entry = NodeEntry::of_spec(node, at, into);
                into.add_node(NodeEntry { name, kind, ..entry })?;
            }
        }
        for queue in &self.queue {
            let at = begin("queue", &queue.name)?;
            let entry = QueueEntry::of_spec(queue, at, into).named(into.names.mention(&queue.name, at)?);
            into.add_node(entry)?;
        }
        for link in &self.link {
            let at = begin("link", &link.between.join(" - "))?;
            let between =
                [into.names.mention(&link.between[0], at)?, into.names.mention(&link.between[1], at)?];
            let entry = LinkEntry::of_spec(link, at, into);
            into.add_link(LinkEntry { between, ..entry })?;
        }
        for port in &self.port {
            let (at, earlier) = (begin("port", &format!("{} -> {}", port.node, port.to))?, faults.count());
            let (node, to) = (into.names.mention(&port.node, at)?, into.names.mention(&port.to, at)?);
            let entry = PortEntry::of_spec(port, at, into);
            if faults.count() == earlier {
                into.add_port(PortEntry { node, to, ..entry })?;
            }
        }
        for flow in &self.flow {
            flow.describe(begin("flow", &flow.name)?, into)?;
        }
        for message in &self.message {
            let (at, earlier) = (begin("message", &message.name)?, faults.count());
            let entry = MessageEntry::of_spec(message, at, into);
            if faults.count() == earlier {
                into.add_message(MessageEntry { name: tidy_name(&message.name).at(at)?, at, ..entry })?;
            }
        }
        Ok(())
    }
}

impl FlowSpec {
    fn describe(&self, at: Origin, into: &mut Description) -> Checked<()> {
        let (name, earlier) = (tidy_name(&self.name).at(at)?, into.faults.count());
        let mut entry = FlowEntry { name, at, ..FlowEntry::of_spec(self, at, into) };
        if !self.paths.is_empty() && !self.destinations.is_empty() {
            into.faults.note(description::two_routings(at));
        }
        for path in &self.paths {
            entry.targets.push(into.path(path.iter().map(|node| Ok((node.as_str(), at))), at)?);
        }
        for destination in &self.destinations {
            entry.targets.push(into.destination(destination, at)?);
        }
        entry.is_faulty = into.faults.count() > earlier;
        into.add_flow(entry)
    }
}
