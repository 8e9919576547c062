//! From a [`Spec`] to a [`Network`], through the description that every file fills in.

use super::{FlowSpec, NodeSpec, Spec};
use crate::Result;
use crate::distribution::Law;
use crate::network::description::{self, Description, FlowEntry, LinkEntry, NodeEntry, PortEntry, Stated};
use crate::network::names::{Name, excerpt, tidy_name};
use crate::network::roles::{self, Role};
use crate::network::sources::{Checked, Layout, Located, Origin, Sources};
use crate::network::{Network, NodeKind, Service};
use crate::units::{Measure, Rate, Time, checked_frequency, share_text};

impl Spec {
    /// Applies the defaults, routes the flows and validates the whole, as for a file.
    ///
    /// # Errors
    /// With the message that a file would get. Its place names the table, such as ``flow `v1` ``.
    pub fn build(&self) -> Result<Network> {
        let mut reader = Reader { description: Description::named("network"), labels: Vec::new() };
        let read = reader.spec(self);
        let (mut sources, lines) = (Sources::default(), "\n".repeat(reader.labels.len()));
        sources.add_as(Layout::Parts(reader.labels), "", lines);
        reader.description.finish(read, sources)
    }
}

struct Reader {
    description: Description,
    /// One for each table so far. The last is being read.
    labels: Vec<String>,
}

impl Reader {
    fn spec(&mut self, spec: &Spec) -> Checked<()> {
        self.labels.push("network".into());
        self.settings(&spec.network)?;
        for (kind, table, nodes) in [
            (NodeKind::EndSystem, "end_system", &spec.end_system),
            (NodeKind::Switch, "switch", &spec.switch),
        ] {
            for node in nodes {
                self.begin(table, &node.name)?;
                self.node(node, kind)?;
            }
        }
        for queue in &spec.queue {
            self.begin("queue", &queue.name)?;
            let mut node = NodeEntry::new(self.name(&queue.name)?, NodeKind::Queue);
            node.service_rate =
                self.stated(Some(checked_frequency(queue.service_rate))).map_or(1.0, |it| it.value);
            self.description.add_node(node)?;
        }
        for link in &spec.link {
            self.begin("link", &link.between.join(" - "))?;
            let link = LinkEntry {
                between: [self.name(&link.between[0])?, self.name(&link.between[1])?],
                rate: self.law("rate", roles::LINK_RATE, &link.rate).map(Stated::value),
                propagation: self.quantity("propagation", roles::DELAY, link.propagation).map(Stated::value),
            };
            self.description.add_link(link)?;
        }
        for port in &spec.port {
            self.begin("port", &format!("{} -> {}", port.node, port.to))?;
            let (node, to) = (self.name(&port.node)?, self.name(&port.to)?);
            let service = self.service(port.service_rate, port.service_latency);
            self.description.add_port(PortEntry::new(node, to, service)?)?;
        }
        for flow in &spec.flow {
            self.begin("flow", &flow.name)?;
            self.flow(flow)?;
        }
        Ok(())
    }

    fn begin(&mut self, table: &str, name: &str) -> Checked<()> {
        self.labels.push(format!("{table} `{}`", excerpt(name)));
        self.description.faults.go_on()
    }

    fn at(&self) -> Origin {
        Origin::default().plus(self.labels.len() - 1)
    }

    fn name(&mut self, name: &str) -> Checked<Name> {
        let at = self.at();
        self.description.names.mention(name, at)
    }

    /// The value, if there is one and it is valid.
    fn stated<T>(&self, value: Option<Result<T>>) -> Option<Stated<T>> {
        Some(Stated { value: self.description.faults.keep(value?.at(self.at()))?, at: self.at() })
    }

    fn quantity<T: Measure>(&self, key: &str, role: Role<T>, value: Option<T>) -> Option<Stated<T>> {
        self.stated(value.map(|value| role.check(key, value)))
    }

    fn law<T: Measure>(&self, key: &str, role: Role<T>, law: &Option<Law<T>>) -> Option<Stated<Law<T>>> {
        self.stated(law.as_ref().map(|law| {
            role.check(key, law.min())?;
            role.check(key, law.max()).map(|_| law.clone())
        }))
    }

    fn service(&self, rate: Option<Rate>, latency: Option<Time>) -> Option<Service> {
        Service::stated(
            self.quantity("service_rate", roles::SERVICE_RATE, rate).map(Stated::value),
            self.quantity("service_latency", roles::DELAY, latency).map(Stated::value),
        )
    }

    fn settings(&mut self, settings: &super::Settings) -> Checked<()> {
        let at = self.at();
        if let Some(name) = &settings.name {
            self.description.name = tidy_name(name).at(at)?;
        }
        self.description.not_understood =
            settings.not_understood.iter().map(|it| Stated { value: it.clone(), at }).collect();
        let drift = roles::drift(&share_text(settings.clock_drift_ppb.into()));
        self.description.settings = description::Settings {
            at,
            link_rate: self.law("link_rate", roles::LINK_RATE, &settings.link_rate).map(Stated::value),
            switch_latency: self
                .law("switch_latency", roles::DELAY, &settings.switch_latency)
                .map(Stated::value),
            switch_min_latency: self.quantity(
                "switch_min_latency",
                roles::LEAST_DELAY,
                settings.switch_min_latency,
            ),
            clock_drift: self.stated(Some(drift)).map(Stated::value),
            redundant: Some(settings.redundant),
            frame_overhead: self
                .quantity("frame_overhead", roles::DATA, settings.frame_overhead)
                .map(Stated::value),
            pad_payload_to: self
                .quantity("pad_payload_to", roles::DATA, settings.pad_payload_to)
                .map(Stated::value),
            phasing: Some(settings.phasing),
        };
        Ok(())
    }

    fn node(&mut self, node: &NodeSpec, kind: NodeKind) -> Checked<()> {
        let quanta = (node.quanta.iter())
            .map(|(level, &quantum)| {
                Ok((roles::priority(&level.to_string())?, roles::QUANTUM.check("quanta", quantum)?))
            })
            .collect::<Result<Vec<_>>>();
        let named = NodeEntry::new(self.name(&node.name)?, kind);
        let entry = NodeEntry {
            latency: self.law("latency", roles::DELAY, &node.latency).map(Stated::value),
            min_latency: self.quantity("min_latency", roles::LEAST_DELAY, node.min_latency),
            receive_latency: self
                .quantity("receive_latency", roles::DELAY, node.receive_latency)
                .map(Stated::value),
            policy: node.policy,
            quanta: self.stated((!node.quanta.is_empty()).then(|| roles::quanta(quanta?))),
            cut_through: node.cut_through,
            buffer: self.quantity("buffer", roles::BUFFER, node.buffer).map(Stated::value),
            buffer_frames: self
                .stated(node.buffer_frames.map(|count| roles::frames(&count.to_string())))
                .map(Stated::value),
            service: self.service(node.service_rate, node.service_latency),
            ..named
        };
        self.description.add_node(entry)
    }

    fn flow(&mut self, flow: &FlowSpec) -> Checked<()> {
        let (at, faults) = (self.at(), self.description.faults.count());
        let mut entry = FlowEntry {
            name: tidy_name(&flow.name).at(at)?,
            at,
            description: flow.description.clone(),
            source: flow.source.as_ref().map(|source| self.name(source)).transpose()?,
            bag: self.quantity("bag", roles::GAP, flow.bag),
            interarrival: self.law("interarrival", roles::GAP, &flow.interarrival),
            burst: self.quantity("burst", roles::DATA, flow.burst),
            rate: self.quantity("rate", roles::FLOW_RATE, flow.rate),
            poisson_rate: self.stated(flow.poisson_rate.map(checked_frequency)),
            payload: self.law("payload", roles::DATA, &flow.payload),
            jitter: self.law("jitter", roles::DELAY, &flow.jitter),
            offset: self.quantity("offset", roles::OFFSET, flow.offset),
            priority: self.stated(Some(roles::priority(&flow.priority.to_string()))).map(Stated::value),
            deadline: self.quantity("deadline", roles::DEADLINE, flow.deadline).map(Stated::value),
            max_delay_jitter: self
                .quantity("max_delay_jitter", roles::SPREAD, flow.max_delay_jitter)
                .map(Stated::value),
            networks: self.stated((!flow.networks.is_empty()).then(|| roles::networks(&flow.networks))),
            skew_max: self.quantity("skew_max", roles::SPREAD, flow.skew_max),
            epsilon: self.stated(flow.epsilon.map(Ok)),
            ..FlowEntry::default()
        };
        for (destination, &deadline) in &flow.deadlines {
            let (name, deadline) =
                (self.name(destination)?, self.quantity("deadlines", roles::DEADLINE, Some(deadline)));
            entry.deadlines.extend(deadline.map(|deadline| (name, deadline.value)));
        }
        if !flow.paths.is_empty() && !flow.destinations.is_empty() {
            self.description.faults.note(description::two_routings(at));
        }
        for path in &flow.paths {
            entry.targets.push(self.description.path(path.iter().map(|node| Ok((node.as_str(), at))), at)?);
        }
        for destination in &flow.destinations {
            entry.targets.push(self.description.destination(destination, at)?);
        }
        entry.is_faulty = self.description.faults.count() > faults;
        self.description.add_flow(entry)
    }
}
