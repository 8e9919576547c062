//! The search for a bad scenario: many plans, and then single frames of the best one moved about.

use rand::{RngExt, SeedableRng};

use super::choices::{Change, Choices};
use super::plan::Planner;
use super::polish::polish;
use super::replay::{Goal, Scenario};
use super::slowest::SlowestNetwork;
use crate::Result;
use crate::progress::Progress;
use crate::simulation::sampler::Random;

/// How long a search goes on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    /// The plans to make, at least 1.
    pub plans: usize,
    /// The most changes of single frames to try.
    pub moves: usize,
}

/// The worst scenario found for the steps of `route`. It depends on the network and the effort alone.
pub(super) fn search(
    slowest: &SlowestNetwork,
    route: &[usize],
    goal: Goal,
    effort: Effort,
    progress: &dyn Progress,
) -> Result<Scenario> {
    let mut random = Random::seed_from_u64(0);
    let mut planner = Planner::new(slowest, route, goal);
    let mut choices = vec![Choices::default(); route.len()];
    let mut plans = Vec::new();
    let mut best = planner.build(&choices, &mut plans);
    let mut systematic = Change::systematic(&planner).into_iter();
    for _ in 1..effort.plans {
        progress.go_on()?;
        let changes = match systematic.next() {
            Some(change) => vec![change],
            None => (0..random.random_range(1..=2)).map(|_| Change::random(&planner, &mut random)).collect(),
        };
        let mut trial = choices.clone();
        for (change, hop) in changes {
            change.apply(&mut trial, hop, &planner, &mut random);
        }
        // The ports before the first change are planned already.
        let Some(changed) = trial.iter().zip(&choices).position(|(new, old)| new != old) else { continue };
        let mut its_plans = plans[..=changed].to_vec();
        let found = planner.build(&trial, &mut its_plans);
        // A change that makes no difference is kept too, since it may open the way for the next.
        if found.score >= best.score {
            (choices, plans, best) = (trial, its_plans, found);
        }
    }
    polish(slowest, &mut planner.player, best, effort.moves, &mut random, progress)
}
