//! The component of one port: the flows that arrive, and the service that the policy gives each class.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::levels::Levels;
use crate::analysis::graph::{Feed, PortCrossing, PortGraph};
use crate::analysis::policy::Guarantee;
use crate::analysis::worst_case::WorstCase;
use crate::distribution::Distribution;
use crate::indexed::Component;
use crate::indexed::aggregate::{FlowLevels, Input, Line, bits};
use crate::indexed::multiplexer::{Memo, Mode, Multiplexer};
use crate::units::{PS_PER_SECOND, Time};

/// The most rates of a link, and for the backlog the most latencies of a node, that are told apart. Each
/// takes an aggregate of its own.
const RATE_LEVELS: usize = 8;
const BACKLOG_LATENCY_LEVELS: usize = 4;

pub(super) struct Port<'a> {
    pub graph: &'a PortGraph<'a>,
    pub worst: &'a WorstCase,
    pub levels: &'a Levels,
    pub port: usize,
    /// The most values that a distribution keeps.
    pub budget: usize,
}

impl Port<'_> {
    /// All the flows at the whole rate, with a component for each class if there are several.
    pub fn component(&self) -> Component {
        let count = self.graph.classes(self.port);
        let classes = (0..count).filter(|_| count > 1).map(|class| self.class(class)).collect();
        Component::of_port(self.whole(|_| true), classes)
    }

    /// The `chosen` flows at the whole rate.
    pub fn whole(&self, chosen: impl Fn(&PortCrossing) -> bool) -> Multiplexer {
        let is_stable = self.worst.ports[self.port].backlog.is_some();
        let inputs = self.inputs(|crossing| chosen(crossing).then_some(Time(0))).filter(|_| is_stable);
        self.serving(inputs, None)
    }

    /// A class under the best of its guarantees. A frame waits for its own class, for the competitors that come
    /// until it leaves, and for what blocks them.
    fn class(&self, class: usize) -> Component {
        let bounds = &self.worst.ports[self.port];
        let under = |(guarantee, is_stable): (&Guarantee, bool)| {
            let inputs = bounds.classes[class].sojourn.filter(|_| is_stable).and_then(|sojourn| {
                let mut inputs = self.inputs(|crossing| match crossing.class {
                    own if own == class => Some(Time(0)),
                    other => guarantee.competitors.contains(other).then_some(sojourn),
                })?;
                inputs.splice(..0, self.blocking(guarantee));
                Some(inputs)
            });
            Component::of_port(self.serving(inputs, Some((class, guarantee))), Vec::new())
        };
        let are_stable = bounds.guarantees[class].iter().map(|bound| bound.sojourn.is_some());
        let all = self.graph.class_list(self.port)[class].guarantees.iter().zip(are_stable).map(under);
        let mean = |component: &Component| -> f64 {
            component.delay().points().iter().map(|(delay, p)| delay.to_f64() * p).sum()
        };
        all.min_by(|a, b| mean(a).total_cmp(&mean(b))).expect("every class has a guarantee")
    }

    /// The flows for which `longer` gives a time, in windows that are longer by it. Those of one link and one
    /// time share the link's line. `None` if one of them may be late without limit.
    fn inputs(&self, longer: impl Fn(&PortCrossing) -> Option<Time>) -> Option<Vec<Input>> {
        let mut inputs = BTreeMap::new();
        for (crossing, bound) in self.graph.at(self.port).iter().zip(&self.worst.ports[self.port].crossings) {
            let Some(longer) = longer(crossing) else { continue };
            let from = self.graph.input(crossing);
            let rate = from.map(|port| self.graph.fastest(port).0 as f64);
            let line = rate.map(|rate| Line { rate, head_start: bits(rate, crossing.variation.0) });
            let input = inputs.entry((longer, from)).or_insert(Input { line, ..Input::default() });
            let jitter = bound.spread?.0 + crossing.source_jitter.0;
            if let Feed::Bucket { burst, rate } = crossing.feed {
                input.burst += burst.0 as f64 + bits(rate.0 as f64, jitter);
                input.rate += rate.0 as f64;
                input.frame = input.frame.max(crossing.largest);
            } else if let Feed::Regulated { .. } = crossing.feed {
                input.sources.push(self.levels.source(crossing.flow, jitter));
            } else {
                return None;
            }
        }
        Some(inputs.into_iter().map(|((longer, _), input)| input.advanced(longer.0)).collect())
    }

    /// The blocking of a guarantee as an input. If it is one frame, it is the largest at the drawn levels:
    /// all that a line of rate 0 lets through.
    fn blocking(&self, guarantee: &Guarantee) -> Option<Input> {
        if guarantee.blockers.is_empty() {
            let burst = guarantee.blocking.0 as f64;
            return (burst > 0.0).then(|| Input { burst, ..Input::default() });
        }
        let mut input = Input { line: Some(Line { rate: 0.0, head_start: 0.0 }), ..Input::default() };
        let never = Arc::new(Distribution::constant(Time(i64::MAX)));
        for crossing in
            self.graph.at(self.port).iter().filter(|crossing| guarantee.blockers.contains(crossing.class))
        {
            if let Feed::Regulated { .. } = crossing.feed {
                input
                    .sources
                    .push(FlowLevels { gaps: Arc::clone(&never), ..self.levels.source(crossing.flow, 0) });
            } else {
                input.frame = input.frame.max(crossing.largest);
            }
        }
        Some(Input { burst: input.frame.0 as f64, ..input })
    }

    /// `inputs` at the whole port, or at what it guarantees a class, in each mode of the link.
    fn serving(&self, inputs: Option<Vec<Input>>, class: Option<(usize, &Guarantee)>) -> Multiplexer {
        let (class, guarantee) = class.unzip();
        let Self { graph, port, .. } = *self;
        let own = graph.at(port).iter().filter(|crossing| class.is_none_or(|class| crossing.class == class));
        let lead = own.map(|crossing| crossing.lead.least).min().unwrap_or_default();
        let smallest = graph.class_list(port).iter().map(|class| class.smallest.0).min().unwrap_or(0).max(1);
        let latency = graph.node(port).latency.distribution();
        let mode = |&(link_rate, probability): &(_, f64)| {
            let whole = graph.server(port, link_rate);
            let server = guarantee.map_or(whole, |guarantee| guarantee.server(whole));
            // Sending times round up, so each frame may take up to 1 ps longer than its bits do.
            let is_exact = PS_PER_SECOND % whole.rate.0 == 0;
            let lost = if is_exact { 0.0 } else { bits(whole.rate.0 as f64, 1) / smallest as f64 };
            Mode {
                rate: server.rate.0 as f64 / (1.0 + lost),
                stall: Time(server.stall.0 - lead.0),
                backlog_latency: latency
                    .coarsen_up(BACKLOG_LATENCY_LEVELS)
                    .map(|time| graph.backlog_latency(port, server, time)),
                probability,
            }
        };
        let rates = graph.network.links[graph.network.ports[port].link].rate.distribution();
        Multiplexer {
            inputs,
            modes: rates.coarsen_down(RATE_LEVELS).points().iter().map(mode).collect(),
            latency: latency.clone(),
            worst_delay: self.worst.port_delay(graph, port, class),
            worst_backlog: self.worst.ports[port].backlog,
            budget: self.budget,
            memo: Memo::default(),
        }
    }
}
