//! `markov`.

use std::path::PathBuf;

use ndarray::Array1;

use super::check_epsilon;
use crate::input::chain::parse_time;
use crate::markov::counts::PoissonSolution;
use crate::markov::problem::{MAX_TIMES, Model};
use crate::markov::solution::{Request, Solution};
use crate::markov::{Problem, QueueMeasures, Sensitivity, Shaping, Simulated, Transient};
use crate::network::names::tidy_name;
use crate::{Error, Result};

/// The flags of `markov`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MarkovRequest {
    /// Times such as `10 h`, or numbers of steps, in place of the problem's.
    pub at: Vec<String>,
    /// The state to start in, in place of the problem's.
    pub start: Option<String>,
    /// Whether to give the stationary law, as by default. Not every chain has a single one.
    pub stationary: bool,
    /// Give the range of the stationary law when each transition proportion may be off by this much.
    pub delta: Option<f64>,
    /// Also estimate the stationary law by shaped simulation.
    pub shaped: Option<Shaping>,
    /// The probabilities for quantiles of counts and times. The default is 1e-9.
    pub epsilon: Vec<f64>,
}

impl Default for MarkovRequest {
    fn default() -> Self {
        Self { at: Vec::new(), start: None, stationary: true, delta: None, shaped: None, epsilon: vec![1e-9] }
    }
}

/// The results of `markov`. They serialise as the command's JSON.
///
/// ```
/// use tailbound::markov::Problem;
/// use tailbound::output::{MarkovOutput, MarkovRequest};
///
/// let problem = Problem::parse("kind = 'discrete'\nmatrix = [[0.9, 0.1], [0.3, 0.7]]", "link.toml")?;
/// let solved = MarkovOutput::run(problem, &MarkovRequest::default())?;
/// assert!(solved.stationary().is_some_and(|law| (law[0] - 0.75).abs() < 1e-15));
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug)]
pub struct MarkovOutput {
    pub(crate) solved: Solved,
    pub(crate) epsilon: Vec<f64>,
    pub(crate) file: Option<PathBuf>,
    pub(crate) warning: Option<String>,
}

#[derive(Debug)]
pub(crate) enum Solved {
    Chain(Box<Solution>),
    Poisson(PoissonSolution),
}

impl MarkovOutput {
    /// Solves `problem`.
    ///
    /// # Errors
    /// If the request does not suit the process or is past a limit, or there is no single stationary law.
    pub fn run(problem: Problem, request: &MarkovRequest) -> Result<Self> {
        let Problem { name, model, mut times, file, warning } = problem;
        let MarkovRequest { stationary, delta, shaped, ref at, ref start, ref epsilon } = *request;
        check_epsilon(epsilon)?;
        if at.len() > MAX_TIMES {
            return Err(Error::limit(format!("--at is given more than the limit of {MAX_TIMES} times")));
        } else if !at.is_empty() {
            times = at.iter().map(|time| parse_time(time, model.clock())).collect::<Result<_>>()?;
        }
        let refuse = |message: &str, help: &str| Err(Error::invalid(message).with_help(help));
        let needs_stationary = shaped.is_some() || delta.is_some();
        let solved = match model {
            Model::Poisson(..) if needs_stationary || start.is_some() => {
                let message = "a Poisson process has no stationary law and always starts at 0";
                return refuse(message, "leave out --shaped, --delta and --start");
            }
            Model::Poisson(process, events) => {
                Solved::Poisson(PoissonSolution::new(name, process, &times, &events, epsilon)?)
            }
            Model::Chain(_) if !stationary && needs_stationary => {
                return refuse("--shaped and --delta need the stationary law", "leave out --no-stationary");
            }
            Model::Chain(_) if !stationary && times.is_empty() => {
                let message = "with --no-stationary and no time, there is nothing to work out";
                return refuse(message, "give a time with --at");
            }
            Model::Chain(mut process) => {
                if let Some(start) = start {
                    process.start_at(&tidy_name(start)?)?;
                }
                let request = Request { stationary, shaping: shaped, delta };
                Solved::Chain(Solution::new(name, process, &times, request)?.into())
            }
        };
        Ok(Self { solved, epsilon: epsilon.clone(), file, warning })
    }

    pub(crate) fn chain(&self) -> Option<&Solution> {
        match &self.solved {
            Solved::Chain(solution) => Some(solution),
            Solved::Poisson(_) => None,
        }
    }

    /// The stationary law of a chain, if it was asked for.
    pub fn stationary(&self) -> Option<&Array1<f64>> {
        self.chain()?.stationary.as_ref()
    }

    /// Each time, in seconds or steps, with the law of the chain then.
    pub fn transients(&self) -> &[(f64, Transient)] {
        self.chain().map_or(&[], |solution| &solution.transients)
    }

    /// The long-run measures of a queue, in seconds.
    pub fn measures(&self) -> Option<&QueueMeasures> {
        self.chain()?.measures.as_ref()
    }

    /// The range of the stationary law under the request's `delta`.
    pub fn sensitivity(&self) -> Option<&Sensitivity> {
        self.chain()?.sensitivity.as_ref().map(|(_, range)| range)
    }

    /// The shaped simulation, if it was asked for.
    pub fn shaped(&self) -> Option<&Simulated> {
        self.chain()?.shaped.as_ref().map(|shaped| &shaped.run)
    }
}
