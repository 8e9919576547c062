//! One process, with its start and the times that are asked for. Times are in seconds, or in steps.

use std::path::PathBuf;

use itertools::Itertools;
use ndarray::{Array1, ArrayView1};

use super::{Chain, Clock, Mmc, PoissonProcess};
use crate::{Error, Result};

/// The most times at which one run gives the law.
pub(crate) const MAX_TIMES: usize = 100;

/// What a file for `tailbound markov` describes: a process, its start, and the times at which its law is
/// wanted. [`MarkovOutput`](crate::output::MarkovOutput) solves it.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(crate) name: String,
    pub(crate) model: Model,
    pub(crate) times: Vec<f64>,
    /// The file that it was read from, and any warning about the encoding.
    pub(crate) file: Option<PathBuf>,
    pub(crate) warning: Option<String>,
}

impl Problem {
    pub(crate) fn new(name: String, model: Model, times: Vec<f64>) -> Self {
        Self { name, model, times, file: None, warning: None }
    }

    /// `chain`, from its first state. In continuous time its rates are taken to be per second.
    pub fn from_chain(name: &str, chain: Chain) -> Self {
        Self::new(name.into(), Model::Chain(Process::new(chain, None)), Vec::new())
    }

    /// The chain, unless this is a Poisson process. That of a queue counts its customers.
    pub fn chain(&self) -> Option<&Chain> {
        match &self.model {
            Model::Chain(process) => Some(&process.chain),
            Model::Poisson(..) => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Model {
    Chain(Process),
    /// With the numbers of the events whose times are wanted.
    Poisson(PoissonProcess, Vec<u64>),
}

/// A chain, and where it starts.
#[derive(Debug, Clone)]
pub(crate) struct Process {
    pub chain: Chain,
    pub initial: Array1<f64>,
    /// The queue whose count the chain is.
    pub queue: Option<Mmc>,
}

impl Model {
    pub fn clock(&self) -> Clock {
        match self {
            Self::Chain(process) => process.chain.clock(),
            Self::Poisson(..) => Clock::Continuous,
        }
    }
}

impl Process {
    /// The process that starts in its first state.
    pub fn new(chain: Chain, queue: Option<Mmc>) -> Self {
        Self { initial: certainly(0, chain.state_count()), chain, queue }
    }

    /// Starts in the state called `name`. A queue with unlimited room grows to hold it.
    pub fn start_at(&mut self, name: &str) -> Result<()> {
        if let (Some(queue), Ok(count)) = (self.queue, name.parse()) {
            self.chain = queue.chain(count)?;
        }
        let count = self.chain.state_count();
        let state = (0..count).find(|&state| self.chain.name(state) == name).ok_or_else(|| {
            let (first, last) = (self.chain.name(0), self.chain.name(count - 1));
            Error::invalid(format!("there is no state `{name}`"))
                .with_help(format!("the states run from `{first}` to `{last}`"))
        })?;
        self.initial = certainly(state, count);
        Ok(())
    }

    /// The likeliest state at time 0.
    pub fn start(&self) -> usize {
        likeliest(self.initial.view(), 1)[0]
    }
}

fn certainly(state: usize, count: usize) -> Array1<f64> {
    Array1::from_shape_fn(count, |other| f64::from(other == state))
}

/// The `count` states of the greatest `weights`, in the order of the states.
pub(crate) fn likeliest(weights: ArrayView1<f64>, count: usize) -> Vec<usize> {
    let heavier = |&a: &usize, &b: &usize| weights[b].total_cmp(&weights[a]).then(a.cmp(&b));
    (0..weights.len()).k_smallest_by(count, heavier).sorted_unstable().collect()
}
