//! The parts of the report that take further analyses: remedies for what fails, the headroom, and the bounds
//! that can be certified.

use std::collections::HashMap;

use super::analysis::AnalysisOutput;
use crate::Result;
use crate::analysis::{Method, Subject};
use crate::certificate::{Certification, certify};
use crate::network::Network;
use crate::progress::Silent;
use crate::sizing::Headroom;
use crate::tune::{Remedies, remedies};

/// The most requirements that get remedies.
const MOST_MENDED: usize = 3;
/// How many crossings of a port by a flow the searches for remedies may have together, and the search for
/// headroom. An airliner has 12,000, and there one search takes about a second.
const WORK_FOR_REMEDIES: usize = 40_000;
const WORK_FOR_HEADROOM: usize = 5_000;
/// A certificate takes about three analyses of the worst case.
const WORK_FOR_CERTIFYING: usize = 60_000;
/// How many times slower than the worst case an analysis of the tails is.
const COST_OF_TAILS: usize = 50;

pub(crate) struct Advice {
    /// What each search found.
    pub remedies: Vec<Result<Remedies>>,
    /// For each failing requirement that a search stands for, the place of that search.
    pub search_of: HashMap<usize, usize>,
    pub headroom: Option<Headroom>,
    /// Nothing if the network is too large to wait for it.
    pub certification: Option<Result<Certification>>,
}

impl Advice {
    /// Seeks remedies for the first of `failures`, which are places of requirements, as far as time allows.
    pub fn seek(output: &AnalysisOutput, failures: &[usize]) -> Self {
        let (AnalysisOutput { network, analysis, .. }, work) = (output, work(output));
        let (mut found, mut searches, mut search_of) = (Vec::new(), HashMap::new(), HashMap::new());
        for &row in failures {
            let it = &analysis.requirements[row];
            // The branches of one multicast tree have much the same remedies.
            let flow = (it.kind.subject() == Subject::Path).then(|| &analysis.paths[it.index].flow);
            let key = (it.kind, flow.ok_or(it.index));
            if !searches.contains_key(&key) && found.len() < MOST_MENDED.min(WORK_FOR_REMEDIES / work) {
                searches.insert(key, found.len());
                found.push(remedies(network, analysis, it, &Silent));
            }
            search_of.extend(searches.get(&key).map(|&search| (row, search)));
        }
        let is_worth_it =
            !analysis.ports.is_empty() && !analysis.requirements.is_empty() && work <= WORK_FOR_HEADROOM;
        let headroom = is_worth_it.then(|| Headroom::find(network, analysis, &Silent).ok()).flatten();
        let certification = (crossings(network) <= WORK_FOR_CERTIFYING).then(|| certify(network, &Silent));
        Self { remedies: found, search_of, headroom, certification }
    }
}

/// The work of one search, in crossings.
fn work(AnalysisOutput { network, analysis, .. }: &AnalysisOutput) -> usize {
    let judged_by_tails =
        analysis.paths.iter().any(|path| path.deadline_epsilon.is_some() || path.worst_case_us.is_none());
    let cost = if judged_by_tails && analysis.method != Method::WorstCase { COST_OF_TAILS } else { 1 };
    cost * crossings(network)
}

fn crossings(network: &Network) -> usize {
    let sides = if network.redundant { 2 } else { 1 };
    sides * network.ports.iter().map(|port| port.crossings.len()).sum::<usize>().max(1)
}
