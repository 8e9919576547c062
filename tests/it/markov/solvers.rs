//! Stationary and transient laws against closed forms.

use tailbound::ErrorKind;
use tailbound::markov::ndarray::{Array1, Array2, array};
use tailbound::markov::{Chain, Clock, Mmc, PoissonProcess};

use super::{assert_near, certainly, random_matrix};

#[test]
fn a_long_birth_death_process_neither_overflows_nor_loses_a_far_peak() {
    let rising = Chain::birth_death(&vec![2.0; 99_999], &vec![1.0; 99_999]).unwrap().stationary().unwrap();
    assert_near(rising[99_999], 0.5, 1e-14);
    assert_near(rising[99_500], 0.5_f64.powi(500), 1e-12);

    // Two equal peaks, with a valley of 1e-1431 between them.
    let births: Vec<f64> = (0..6000).map(|n| if n < 3000 { 1.0 } else { 3.0 }).collect();
    let deaths: Vec<f64> = births.iter().rev().copied().collect();
    let law = Chain::birth_death(&births, &deaths).unwrap().stationary().unwrap();
    assert_near(law[0], 1.0 / 3.0, 1e-11);
    assert_near(law[6000], 1.0 / 3.0, 1e-11);
}

#[test]
fn a_large_ring_spends_its_time_in_proportion_to_the_stays() {
    let rate = |state: usize| 1.0 + (state % 4) as f64;
    let ring = (0..20_000).map(|state| (state, (state + 1) % 20_000, rate(state)));
    let law = Chain::from_transitions(Clock::Continuous, 20_000, &[], ring).unwrap().stationary().unwrap();
    for state in [0, 1, 7_002, 19_999] {
        assert_near(law[state], 12.0 / 25.0 / 5000.0 / rate(state), 1e-11);
    }
}

#[test]
fn states_that_are_left_for_good_get_nothing_and_a_periodic_chain_its_shares() {
    let matrix = array![[0.5, 0.5, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]];
    let chain = Chain::from_matrix(Clock::Discrete, &[], matrix.view()).unwrap();
    assert_eq!(chain.stationary().unwrap(), array![0.0, 0.5, 0.5]);
    assert_eq!(chain.transient(certainly(1, 3).view(), 1e9 + 1.0).unwrap().probabilities, certainly(2, 3));
    assert_eq!(chain.transient(certainly(1, 3).view(), 1e18).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_two_state_chain_is_within_its_stated_error_at_any_time() {
    for (fail, repair) in [(1.0, 3.0), (1e-9, 1e3), (1e-7, 2e-7)] {
        let chain = Chain::birth_death(&[fail], &[repair]).unwrap();
        for time in [0.0, 1e-3, 1.0, 1e3, 1e7, 1e15] {
            let law = chain.transient(certainly(0, 2).view(), time).unwrap();
            let down = -fail / (fail + repair) * (-(fail + repair) * time).exp_m1();
            assert!(
                law.error < 1e-9 && (&law.probabilities - &array![1.0 - down, down]).abs().sum() <= law.error
            );
            assert_near(law.probabilities[1], down, 1e-9);
        }
    }
}

#[test]
fn a_stiff_chain_reaches_a_distant_time_within_its_stated_error() {
    // A switch flips 1,000 times a second, and from either side fails once in 1e7 seconds.
    let transitions = [(0, 1, 1e3), (1, 0, 1e3), (0, 2, 1e-7), (1, 2, 1e-7)];
    let chain = Chain::from_transitions(Clock::Continuous, 3, &[], transitions).unwrap();
    let law = chain.transient(certainly(0, 3).view(), 1e6).unwrap();
    assert!((law.probabilities[2] + (-0.1_f64).exp_m1()).abs() <= law.error && law.error < 1e-3);
}

#[test]
fn an_infinite_server_queue_fills_with_a_poisson_count() {
    let deaths: Vec<f64> = (1..2000).map(f64::from).collect();
    let chain = Chain::birth_death(&[50.0; 1999], &deaths).unwrap();
    let law = chain.transient(certainly(0, 2000).view(), 0.7).unwrap();
    let count = PoissonProcess::new(50.0).unwrap();
    let exact: Array1<f64> = (0..2000).map(|n| count.count_probability(1.0 - (-0.7_f64).exp(), n)).collect();
    assert!((&law.probabilities - &exact).abs().sum() <= law.error && law.error < 1e-10);
}

#[test]
fn a_discrete_law_is_the_start_times_the_matrix_so_many_times() {
    let matrix = random_matrix(6, 5) * 1e-4 + Array2::<f64>::eye(6) * (1.0 - 1e-4);
    let chain = Chain::from_matrix(Clock::Discrete, &[], matrix.view()).unwrap();
    for steps in [0, 1, 7, 23_457] {
        let exact = (0..steps).fold(certainly(2, 6), |law, _| law.dot(&matrix));
        let law = chain.transient(certainly(2, 6).view(), f64::from(steps)).unwrap();
        assert!((&law.probabilities - &exact).abs().sum() < 1e-10);
    }
    assert!(chain.transient(certainly(2, 6).view(), 0.5).is_err());
}

#[test]
fn loss_and_waiting_match_the_formulas_for_m_m_1_k_and_erlangs_b_and_c() {
    let measures =
        |load, servers, capacity| Mmc::new(load, 1.0, servers, capacity).unwrap().measures().unwrap();
    for (load, room) in [(0.5_f64, 100), (0.9, 8), (3.0, 20)] {
        let exact = (1.0 - load) * load.powi(room) / (1.0 - load.powi(room + 1));
        assert_near(measures(load, 1, Some(room as usize)).loss_probability, exact, 1e-12);
    }
    assert_near(measures(1.0, 1, Some(9)).loss_probability, 0.1, 1e-14);
    for (load, servers) in [(2.0, 3), (950.0, 1000)] {
        let erlang_b = (1..=servers).fold(1.0, |b, n| load * b / (n as f64 + load * b));
        let erlang_c = erlang_b / (1.0 - load / servers as f64 * (1.0 - erlang_b));
        assert_near(measures(load, servers, Some(servers)).loss_probability, erlang_b, 1e-11);
        assert_near(measures(load, servers, None).waiting_probability, erlang_c, 1e-11);
        assert_near(measures(load, servers, None).mean_waiting, erlang_c / (servers as f64 - load), 1e-11);
    }
}
