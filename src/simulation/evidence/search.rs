//! A local search over the choices that a plan leaves open.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::ground::Ground;
use super::plan::{Choices, Planner, Role};
use super::replay::Sent;
use crate::simulation::sampler::Random;
use crate::simulation::station::Ticks;

enum Flip {
    Overtake(usize),
    PlainUpTo(usize),
    LargestFirst(usize),
}

/// The worst scenario found in `tries` plans. More tries repeat the fewer ones first, so never find less.
pub(super) fn search(ground: &Ground, route: &[usize], tries: usize) -> (Ticks, Vec<Sent>) {
    let mut planner = Planner::new(ground, route);
    let overtakable: Vec<_> = (0..route.len()).map(|hop| planner.can_be_overtaken(hop)).collect();
    let mut choices: Vec<_> =
        overtakable.iter().map(|&overtake| Choices { overtake, ..Choices::default() }).collect();
    let mut best = planner.build(&choices);
    let mut random = Random::seed_from_u64(0);
    // Each of these is tried once before the random changes begin.
    let each = |flip: fn(usize) -> Flip| (0..route.len()).map(flip);
    let mut flips = (each(Flip::Overtake).zip(&overtakable).filter_map(|(flip, &may)| may.then_some(flip)))
        .chain(each(Flip::PlainUpTo).rev())
        .chain(each(Flip::LargestFirst));
    for _ in 1..tries {
        let mut trial = choices.clone();
        match flips.next() {
            Some(Flip::Overtake(hop)) => trial[hop].overtake ^= true,
            Some(Flip::PlainUpTo(last)) => (0..route.len()).for_each(|hop| trial[hop].plain = hop <= last),
            Some(Flip::LargestFirst(hop)) => trial[hop].largest_first ^= true,
            None => (0..random.random_range(1..=2))
                .for_each(|_| change(ground, &planner, &mut trial, &mut random)),
        }
        let found = planner.build(&trial);
        if found.0 >= best.0 {
            choices = trial;
        }
        if found.0 > best.0 {
            best = found;
        }
    }
    best
}

fn change(ground: &Ground, planner: &Planner, choices: &mut [Choices], random: &mut Random) {
    let hops = choices.len();
    let hop = random.random_range(0..hops);
    let choices = &mut choices[hop];
    // Of two flows the one with the larger frame, since it has more effect.
    let picks = [(); 2].map(|()| planner.crossings(hop).choose(random).map(|crossing| crossing.0));
    let Some(step) = picks.into_iter().flatten().max_by_key(|&step| ground.legs[step].wire) else { return };
    let wire = ground.legs[step].wire;
    match random.random_range(0..15) {
        0 => choices.largest_first ^= true,
        1 if planner.can_be_overtaken(hop) => choices.overtake ^= true,
        1 | 2 => choices.stretch += random.random_range(-wire..=wire),
        3 => choices.stretch = if choices.stretch == 0 { wire * random.random_range(-8..=8) } else { 0 },
        4 => drop(choices.roles.insert(step, Role::Absent)),
        5 | 6 => drop(choices.roles.insert(step, Role::First)),
        7..=9 => drop(choices.roles.insert(step, Role::Class(random.random_range(hop..hops)))),
        10 => choices.plain ^= true,
        11 => choices.late ^= true,
        12 => {
            choices.stretch =
                ground.paces[ground.legs[step].flow].gap.min(64 * wire) * random.random_range(1..=4)
        }
        _ => {
            let undone = choices.roles.keys().nth(random.random_range(0..=choices.roles.len())).copied();
            choices.roles.retain(|&step, _| Some(step) != undone);
        }
    }
}
