//! Priorities for many failing flows at once.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::change::{Edit, Setting};
use super::diagnosis::{Diagnosis, Target};
use super::moves::Freedom;
use crate::analysis::Verdict;

/// Raises the flows that fail, and makes room for those that can go no higher.
///
/// A flow that fails would mostly fail as well once others are raised, so few are raised in vain. A flow that has
/// been lowered never comes up again, so the steps end.
pub(super) struct Promotion {
    /// By flow, with `levels` falling as flows are lowered.
    freedoms: Vec<Freedom>,
}

impl Promotion {
    pub fn new(freedoms: &[Freedom]) -> Self {
        Self { freedoms: freedoms.to_vec() }
    }

    /// The next changes, or none.
    pub fn step(&mut self, diagnosis: &Diagnosis) -> Vec<Edit> {
        let network = diagnosis.network;
        let flow_of = |row: usize| diagnosis.rows[row].0;
        let priority = |flow: usize| network.flows[flow].priority.0;
        let levels = |flow: usize| self.freedoms[flow].priorities(network, &network.flows[flow]);
        let failing = diagnosis.of_paths().filter(|(_, of)| of.verdict != Verdict::Met).collect_vec();

        let raised = failing.iter().map(|of| flow_of(of.0)).unique().filter_map(|flow| {
            Some((flow, Setting::Priority(levels(flow).into_iter().find(|&level| level > priority(flow))?)))
        });
        let raised = raised.collect_vec();
        if !raised.is_empty() {
            return raised;
        }

        let mut tightest = vec![f64::INFINITY; network.flows.len()];
        diagnosis
            .of_paths()
            .for_each(|(row, of)| tightest[flow_of(row)] = of.limit.min(tightest[flow_of(row)]));
        let mut lowered = BTreeMap::new();
        for (row, requirement) in failing {
            // The costliest of the flows that have more time go below, until their costs make up what is missing.
            let (own, mut missing) = (priority(flow_of(row)), -requirement.margin().unwrap_or(0.0));
            let rivals = diagnosis.rivals(Target::Path(row)).into_iter();
            for rival in
                rivals.filter(|rival| tightest[rival.flow] > requirement.limit && priority(rival.flow) >= own)
            {
                let below = levels(rival.flow).into_iter().rev().find(|&level| level < priority(rival.flow));
                if let Some(level) = below.filter(|_| missing > 0.0) {
                    lowered.insert(rival.flow, level);
                    missing -= rival.cost;
                }
            }
        }
        lowered.iter().for_each(|(&flow, level)| self.freedoms[flow].levels = level + 1);
        lowered.into_iter().map(|(flow, level)| (flow, Setting::Priority(level))).collect()
    }
}
