//! Shaped simulation and sensitivity.

use itertools::Itertools;
use tailbound::markov::ndarray::{Array1, Array2, Axis, array};
use tailbound::markov::{Chain, Clock, Mmc};

use super::{assert_near, random_matrix};

/// The walk in which station n turns right with probability `right[n]`.
fn walk(right: &[f64]) -> Chain {
    let top = right.len() - 1;
    let turns = right
        .iter()
        .enumerate()
        .flat_map(|(n, &r)| [(n, n.saturating_sub(1), 1.0 - r), (n, top.min(n + 1), r)]);
    Chain::from_transitions(Clock::Discrete, right.len(), &[], turns).unwrap()
}

fn worst_ratio(law: &Array1<f64>, exact: &Array1<f64>) -> f64 {
    (law / exact - 1.0).abs().fold(0.0, |most, &error| error.max(most))
}

#[test]
fn a_shaped_walk_stops_by_itself_on_the_exact_law() {
    let run = walk(&[2.0 / 3.0; 4]).shaped_simulation(2, 0.0, 1_000_000).unwrap();
    assert!(run.steps < 300 && run.relative_error.unwrap() < 1e-12, "{run:?}");
    assert!(worst_ratio(&run.probabilities, &(array![1.0, 2.0, 4.0, 8.0] / 15.0)) < 1e-14);
}

#[test]
fn the_proven_error_of_a_shaped_simulation_holds_in_both_kinds_of_time() {
    for seed in 0..20 {
        let (mut matrix, clock) =
            (random_matrix(5, seed), [Clock::Discrete, Clock::Continuous][seed as usize % 2]);
        if clock == Clock::Continuous {
            matrix.diag_mut().fill(0.0);
        }
        let chain = Chain::from_matrix(clock, &[], matrix.view()).unwrap();
        for tolerance in [0.5, 0.01] {
            let run = chain.shaped_simulation(0, tolerance, 10_000_000).unwrap();
            let proven = run.relative_error.unwrap();
            assert!(
                worst_ratio(&run.probabilities, &chain.stationary().unwrap()) <= proven
                    && proven <= tolerance
            );
        }
    }
}

#[test]
fn shaping_beats_monte_carlo_which_still_converges() {
    let chain = Mmc::new(0.83, 1.0, 1, Some(8)).unwrap().chain(0).unwrap();
    let exact = chain.stationary().unwrap();
    let shaped = chain.shaped_simulation(0, 0.01, 10_000_000).unwrap();
    let random = |steps, seed| worst_ratio(&chain.monte_carlo(0, steps, seed).unwrap().probabilities, &exact);
    assert!(
        (0..10).all(|seed| random(shaped.steps, seed) > 3.0 * worst_ratio(&shaped.probabilities, &exact))
    );
    assert!(random(2_000_000, 1) < 0.03);
}

#[test]
fn a_transition_that_was_never_made_leaves_no_proof() {
    let run = walk(&[1e-9, 0.5]).shaped_simulation(0, 0.1, 1000).unwrap();
    assert_eq!((run.steps, run.relative_error), (1000, None));
}

/// Asserts that the range of `chain` is that of the laws of `corners`.
fn assert_range(chain: &Chain, delta: f64, corners: impl Iterator<Item = Chain>) {
    let laws = corners.map(|corner| corner.stationary().unwrap()).collect_vec();
    let range = chain.sensitivity(delta).unwrap();
    for state in 0..chain.state_count() {
        let (least, greatest) = laws.iter().map(|law| law[state]).minmax().into_option().unwrap();
        assert_near(range.lowest[state], least, 1e-9);
        assert_near(range.highest[state], greatest, 1e-9);
    }
}

#[test]
fn the_range_of_a_walk_is_that_of_its_corners() {
    let corners = (0..5).map(|_| [0.55, 0.65]).multi_cartesian_product();
    assert_range(&walk(&[0.6; 5]), 0.05, corners.map(|right| walk(&right)));
}

#[test]
fn the_range_of_a_dense_chain_is_that_of_its_corners() {
    // With three successors, a row's corners raise one proportion by δ and lower another.
    let chain = |matrix: &Array2<f64>| Chain::from_matrix(Clock::Discrete, &[], matrix.view()).unwrap();
    for seed in 0..5 {
        let matrix = random_matrix(3, seed);
        let corners =
            (0..3).map(|_| [-0.02, 0.0, 0.02].into_iter().permutations(3)).multi_cartesian_product();
        let shifted = |rows: Vec<Vec<f64>>| &matrix + Array2::from_shape_vec((3, 3), rows.concat()).unwrap();
        assert_range(&chain(&matrix), 0.02, corners.map(|rows| chain(&shifted(rows))));
    }
}

#[test]
fn in_continuous_time_the_jumps_vary_and_the_stays_do_not() {
    let chain = |shifts: &[f64]| {
        let jumps = array![[0.0, 0.3, 0.7], [0.5, 0.0, 0.5], [0.8, 0.2, 0.0]];
        let moved = array![[0.0, 1.0, -1.0], [1.0, 0.0, -1.0], [1.0, -1.0, 0.0]]
            * Array1::from(shifts.to_vec()).insert_axis(Axis(1));
        Chain::from_matrix(Clock::Continuous, &[], ((jumps + moved) * array![[1.0], [10.0], [0.2]]).view())
            .unwrap()
    };
    let corners = (0..3).map(|_| [-0.1, 0.1]).multi_cartesian_product();
    assert_range(&chain(&[0.0; 3]), 0.1, corners.map(|shifts| chain(&shifts)));
}

#[test]
fn a_state_that_can_be_cut_off_may_fall_to_zero() {
    let matrix = array![[0.5, 0.49, 0.01], [0.5, 0.49, 0.01], [1.0, 0.0, 0.0]];
    let range = Chain::from_matrix(Clock::Discrete, &[], matrix.view()).unwrap().sensitivity(0.02).unwrap();
    assert_eq!(range.lowest[2], 0.0);
    assert_near(range.highest[2], 0.03 / 1.03, 1e-9);
    let line = walk(&[0.01, 0.5]).sensitivity(0.02).unwrap();
    assert_eq!((line.lowest[1], line.highest[0]), (0.0, 1.0));
}

#[test]
fn the_general_method_encloses_the_range_of_a_shuffled_walk_down_to_its_rarest_state() {
    let line = walk(&[0.2; 40]);
    let place = |state: usize| state * 7 % 40;
    let moves = (0..40)
        .flat_map(|from| line.transitions(from).iter().map(move |&(to, p)| (place(from), place(to), p)));
    let general =
        Chain::from_transitions(Clock::Discrete, 40, &[], moves).unwrap().sensitivity(0.03).unwrap();
    let exact = line.sensitivity(0.03).unwrap();
    for state in 0..40 {
        let (low, high) = (general.lowest[place(state)], general.highest[place(state)]);
        assert!(low <= exact.lowest[state] * (1.0 + 1e-9) && high >= exact.highest[state] * (1.0 - 1e-9));
        assert!(
            exact.lowest[state] - low < 1e-9 && high - exact.highest[state] < 1e-9,
            "{state}: {low} {high}"
        );
    }
}
