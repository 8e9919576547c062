//! The theorems of Chaouch's thesis, each against a computation that does not use it.

use rand::RngExt;
use tailbound::markov::{Chain, Clock, ExponentialSum, Mm1, Mmc, PoissonProcess};

use super::{assert_near, certainly, random, random_matrix};

fn exponential(random: &mut impl RngExt, rate: f64) -> f64 {
    -(1.0 - random.random::<f64>()).ln() / rate
}

/// Asserts that `hits` of `trials` is within five standard errors of `probability`.
#[track_caller]
fn assert_plausible(hits: usize, trials: usize, probability: f64) {
    let (share, error) =
        (hits as f64 / trials as f64, (probability * (1.0 - probability) / trials as f64).sqrt());
    assert!((share - probability).abs() < 5.0 * error, "{share} against {probability}");
}

/// The counting process as a chain that only ever steps up.
fn counter(rate: f64, states: usize) -> Chain {
    Chain::birth_death(&vec![rate; states - 1], &vec![0.0; states - 1]).unwrap()
}

#[test]
fn a_process_that_steps_up_at_a_constant_rate_has_poisson_counts_and_erlang_event_times() {
    let process = PoissonProcess::new(2.5).unwrap();
    let law = counter(2.5, 80).transient(certainly(0, 80).view(), 4.0).unwrap().probabilities;
    for count in 0..45 {
        assert_near(process.count_probability(4.0, count as u64), law[count], 1e-11);
        assert_near(process.count_tail(4.0, count as u64), law.iter().skip(count + 1).sum(), 1e-9);
        let stages = ExponentialSum::new(&vec![2.5; count + 1]).unwrap();
        assert_near(process.event_time_tail(count as u64 + 1, 4.0), stages.tail(4.0), 1e-8);
    }
    assert_near(process.event_time_quantile(1, 1e-50), 1e50_f64.ln() / 2.5, 1e-12);
    assert_near(process.count_tail(4e-21, 0), 1e-20, 1e-12);
}

#[test]
fn increments_are_stationary_and_independent() {
    let (process, mut random) = (PoissonProcess::new(2.0).unwrap(), random(1));
    let windows = [0.0..1.0, 1.0..2.0, 7.3..8.3];
    let counts: Vec<[usize; 3]> = (0..40_000)
        .map(|_| {
            let times = std::iter::successors(Some(0.0), |time| Some(time + exponential(&mut random, 2.0)));
            let times: Vec<f64> = times.skip(1).take_while(|&time| time < 8.3).collect();
            windows.clone().map(|window| times.iter().filter(|&time| window.contains(time)).count())
        })
        .collect();
    for n in 0..5 {
        let alone = process.count_probability(1.0, n as u64);
        for window in 0..3 {
            assert_plausible(counts.iter().filter(|run| run[window] == n).count(), counts.len(), alone);
        }
        let both = counts.iter().filter(|run| run[0] == 1 && run[1] == n).count();
        assert_plausible(both, counts.len(), process.count_probability(1.0, 1) * alone);
    }
}

#[test]
fn the_wait_for_an_event_has_no_memory() {
    // A rare success in each of many short slots, with no exponential in sight.
    let (process, mut random) = (PoissonProcess::new(1.0).unwrap(), random(2));
    let waits: Vec<f64> =
        (0..20_000).map(|_| (1..).find(|_| random.random::<f64>() < 0.005).unwrap() as f64 * 0.005).collect();
    for waited in [0.0025, 0.5025, 1.5025] {
        let longer_than = |time: f64| waits.iter().filter(|&&wait| wait > time).count();
        assert_plausible(longer_than(waited + 0.7), longer_than(waited), process.interarrival_tail(0.7));
    }
}

#[test]
fn the_stationary_law_balances_the_flow_through_every_state() {
    for (clock, seed) in [(Clock::Discrete, 1), (Clock::Continuous, 2)] {
        let mut matrix = random_matrix(30, seed);
        if clock == Clock::Continuous {
            matrix.diag_mut().fill(0.0);
        }
        let law = Chain::from_matrix(clock, &[], matrix.view()).unwrap().stationary().unwrap();
        assert_near(law.sum(), 1.0, 1e-14);
        for state in 0..30 {
            assert_near(law.dot(&matrix.column(state)), law[state] * matrix.row(state).sum(), 1e-13);
        }
    }
}

#[test]
fn the_m_m_1_formulas_are_the_steady_state_of_its_birth_death_process() {
    let queue = Mm1::new(15.0, 20.0).unwrap();
    let law = Chain::birth_death(&[15.0; 600], &[20.0; 600]).unwrap().stationary().unwrap();
    for count in [0, 1, 10, 400] {
        assert_near(queue.occupancy(count as u64), law[count], 1e-12);
        assert_near(queue.occupancy_tail(count as u64), law.iter().skip(count + 1).sum(), 1e-12);
    }
    assert_near(queue.mean_count(), law.iter().enumerate().map(|(n, p)| n as f64 * p).sum(), 1e-12);
    // An arrival that finds n customers stays for n + 1 services.
    let services = PoissonProcess::new(20.0).unwrap();
    let tail = law.iter().zip(1..).map(|(p, stages)| p * services.event_time_tail(stages, 2.0)).sum();
    assert_near(queue.delay_tail(2.0), tail, 1e-10);
}

#[test]
fn littles_law_gives_the_delays_that_customers_really_have() {
    for (servers, capacity) in [(1, None), (3, None), (2, Some(5))] {
        let arrival_rate = 0.7 * servers as f64;
        let (mut random, mut now, mut free_at) = (random(3), 0.0, vec![0.0_f64; servers]);
        let (mut inside, mut delays, mut waits, mut lost) = (Vec::new(), Vec::new(), 0.0, 0.0);
        for _ in 0..400_000 {
            now += exponential(&mut random, arrival_rate);
            inside.retain(|&leaves| leaves > now);
            if Some(inside.len()) == capacity {
                lost += 1.0;
                continue;
            }
            free_at.sort_by(f64::total_cmp);
            let start = free_at[0].max(now);
            free_at[0] = start + exponential(&mut random, 1.0);
            inside.push(free_at[0]);
            delays.push(free_at[0] - now);
            waits += start - now;
        }
        let measures = Mmc::new(arrival_rate, 1.0, servers, capacity).unwrap().measures().unwrap();
        let (served, stayed) = (delays.len() as f64, delays.iter().sum::<f64>());
        assert_near(measures.mean_delay, stayed / served, 0.04);
        assert_near(measures.mean_waiting, waits / served, 0.06);
        assert_near(measures.mean_count, stayed / now, 0.04);
        assert_near(measures.loss_probability, lost / 400_000.0, 0.04);
    }
}

#[test]
fn a_tandem_solved_as_one_chain_has_the_product_form() {
    const SIDE: usize = 60;
    let (first, second) = (Mm1::new(1.0, 2.0).unwrap(), Mm1::new(1.0, 3.0).unwrap());
    let mut transitions = Vec::new();
    for (a, b) in (0..SIDE).flat_map(|a| (0..SIDE).map(move |b| (a, b))) {
        let state = a * SIDE + b;
        transitions.extend((a + 1 < SIDE).then(|| (state, state + SIDE, 1.0)));
        transitions.extend((a > 0 && b + 1 < SIDE).then(|| (state, state - SIDE + 1, 2.0)));
        transitions.extend((b > 0).then(|| (state, state - 1, 3.0)));
    }
    let law = Chain::from_transitions(Clock::Continuous, SIDE * SIDE, &[], transitions)
        .unwrap()
        .stationary()
        .unwrap();
    for (a, b) in [(0, 0), (3, 0), (0, 4), (7, 9)] {
        assert_near(
            Mm1::joint_occupancy([(first, a), (second, b)]),
            law[a as usize * SIDE + b as usize],
            1e-9,
        );
    }
}

#[test]
fn a_customers_delays_in_a_tandem_add_up_as_independent_ones() {
    let (mut random, mut now, mut leaves) = (random(4), 0.0, [0.0_f64; 3]);
    let mut customer = || {
        now += exponential(&mut random, 1.0);
        let mut time = now;
        for (leaves, rate) in leaves.iter_mut().zip([2.0, 2.0, 3.0]) {
            time = time.max(*leaves) + exponential(&mut random, rate);
            *leaves = time;
        }
        time - now
    };
    // Customers forty apart are as good as independent.
    let delays: Vec<f64> =
        (0..800_000).map(|_| customer()).enumerate().filter(|c| c.0 % 40 == 39).map(|c| c.1).collect();
    let sum = ExponentialSum::new(&[1.0, 1.0, 2.0]).unwrap();
    for time in [1.0, 3.0, 8.0] {
        assert_plausible(delays.iter().filter(|&&delay| delay > time).count(), delays.len(), sum.tail(time));
    }
}

/// A line is a quantity, its inputs, and the fraction that checker/queueing/Values.v proves and prints.
#[test]
fn the_library_gives_the_values_that_coq_proves() {
    for line in include_str!("proven-values.txt").lines() {
        let (name, numbers) = line.split_once(' ').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|word| word.parse().unwrap()).collect();
        let (inputs, fraction) = numbers.split_at(numbers.len() - 2);
        let queue = |arrival, service| Mm1::new(arrival, service).unwrap();
        let got = match (name, inputs) {
            ("law", &[arrival, service, count]) => queue(arrival, service).occupancy(count as u64),
            ("number", &[arrival, service]) => queue(arrival, service).mean_count(),
            ("response", &[arrival, service]) => queue(arrival, service).mean_delay(),
            ("waiting", &[arrival, service]) => queue(arrival, service).mean_waiting(),
            ("poisson", &[rate, time, count]) => {
                PoissonProcess::new(rate).unwrap().count_probability(time, count as u64) * (rate * time).exp()
            }
            ("machines", &[machines, failure, repair, down]) => {
                let rates = |down: f64| ((machines - down) * failure, (down + 1.0).min(2.0) * repair);
                let (births, deaths): (Vec<_>, Vec<_>) =
                    (0..machines as u32).map(f64::from).map(rates).unzip();
                let law = Chain::birth_death(&births, &deaths).unwrap().stationary().unwrap();
                law[down as usize] / law[0]
            }
            _ => panic!("no test for `{line}`"),
        };
        assert_near(got, fraction[0] / fraction[1], 1e-12);
    }
}
