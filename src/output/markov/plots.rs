//! Plots of a solved chain.

use itertools::Itertools;
use ndarray::Array1;

use super::chain::moment;
use crate::Result;
use crate::markov::Clock;
use crate::markov::solution::{History, Solution, state_tail};
use crate::output::chart::{Axis, Chart, Colour, Series, Stroke};

/// Up to so many states are drawn as bars, and more as a line.
const MOST_BARS: usize = 40;
/// The most points on one line.
const MOST_POINTS: usize = 1000;
/// States at either end that are this much less likely than the likeliest are out of view.
const INVISIBLE: f64 = 1e-4;

pub(super) fn charts(solution: &Solution) -> Result<Vec<(&'static str, Chart)>> {
    let chain = &solution.process.chain;
    let mut charts = Vec::new();
    if let Some(law) = &solution.stationary {
        charts.push(("markov-stationary", stationary(solution, law)));
        if chain.is_numbered() && chain.state_count() > 2 {
            charts.push(("markov-tail", tail(solution)));
        }
    }
    if let Some(history) = solution.history()? {
        charts.push(("markov-transient", probabilities_over_time(solution, &history)));
        if chain.is_numbered() {
            let (axis, points) = against_time(chain.clock(), &history.mean);
            let mut chart = Chart::new(
                format!("{}: mean state over time", solution.name),
                axis,
                Axis::linear("Mean state"),
            );
            chart.add(Series::line("", points));
            charts.push(("markov-mean", chart));
        }
    }
    Ok(charts)
}

fn stationary(solution: &Solution, law: &Array1<f64>) -> Chart {
    let chain = &solution.process.chain;
    // The states in view, each with its place on the axis.
    let (axis, shown) = if chain.is_numbered() {
        let floor = law.fold(0.0, |most, &p| p.max(most)) * INVISIBLE;
        let (first, last) = law.iter().positions(|&p| p >= floor).minmax().into_option().unwrap_or_default();
        let runs = (first..=last).chunks((last - first) / MOST_POINTS + 1);
        let peaks = runs.into_iter().filter_map(|run| run.max_by(|&a, &b| law[a].total_cmp(&law[b])));
        (Axis::integers("State"), peaks.map(|state| (state as f64, state)).collect_vec())
    } else {
        let states = solution.leading_states(MOST_BARS);
        let title = if states.len() < chain.state_count() { "The likeliest states" } else { "State" };
        let axis = Axis::categories(title, states.iter().map(|&state| chain.name(state)));
        (axis, states.into_iter().enumerate().map(|(place, state)| (place as f64, state)).collect_vec())
    };
    let points = |values: &Array1<f64>| shown.iter().map(|&(x, state)| (x, values[state])).collect_vec();
    let few = shown.len() <= MOST_BARS;
    let probability = Axis::linear("Probability").starting_at(0.0);
    let mut chart = Chart::new(format!("{}: stationary law", solution.name), axis, probability);
    chart.add(if few {
        Series::bars("stationary", points(law))
    } else {
        Series::line("stationary", points(law))
    });
    if let Some((delta, range)) = &solution.sensitivity {
        let label = format!("range for proportions within ±{delta}");
        let ranges = shown.iter().map(|&(x, state)| (x, range.lowest[state], range.highest[state]));
        chart.add(match few {
            true => Series::boxes(label, ranges.map(|(x, low, high)| [(x - 0.06, low), (x + 0.06, high)])),
            false => Series::band(label, ranges),
        });
    }
    if let Some(shaped) = &solution.shaped {
        let label = format!("shaped simulation, {} steps", shaped.run.steps);
        chart.add(Series::points(label, points(&shaped.run.probabilities)));
    }
    chart
}

fn tail(solution: &Solution) -> Chart {
    const FLOOR: f64 = 1e-15;
    let clock = solution.process.chain.clock();
    let title = format!("{}: tail of the state", solution.name);
    let mut chart =
        Chart::new(title, Axis::integers("State n"), Axis::log("P(state > n)").starting_at(FLOOR));
    let at_times = solution.transients.iter().take(5);
    let at_times = at_times.map(|(time, law)| (format!("at {}", moment(clock, *time)), &law.probabilities));
    for (label, law) in solution.stationary.iter().map(|law| ("stationary".to_owned(), law)).chain(at_times) {
        let tail = state_tail(law);
        let last = tail.partition_point(|&p| p >= FLOOR);
        let states = (0..last).step_by(last / MOST_POINTS + 1).chain([last]);
        chart.add(Series::steps(label, states.map(|state| (state as f64, tail[state]))));
    }
    chart
}

fn against_time(clock: Clock, points: &[(f64, f64)]) -> (Axis, Vec<(f64, f64)>) {
    match clock {
        Clock::Discrete => (Axis::integers("Steps"), points.to_vec()),
        Clock::Continuous => (Axis::micros("Time"), points.iter().map(|&(t, y)| (t * 1e6, y)).collect()),
    }
}

fn probabilities_over_time(solution: &Solution, history: &History) -> Chart {
    let chain = &solution.process.chain;
    // A state that is always rare, such as a failure, would lie flat on a linear axis.
    let peaks = history.states.iter().map(|state| state.1.iter().map(|point| point.1).fold(0.0, f64::max));
    let (least, most) = peaks.filter(|&peak| peak > 0.0).minmax().into_option().unwrap_or_default();
    let y = if least < 1e-3 * most {
        Axis::log("Probability")
    } else {
        Axis::linear("Probability").starting_at(0.0)
    };
    let mut chart =
        Chart::new(format!("{}: the law over time", solution.name), against_time(chain.clock(), &[]).0, y);
    for (index, (state, points)) in history.states.iter().enumerate() {
        let points = against_time(chain.clock(), points).1;
        if let Some((law, &(end, _))) = solution.stationary.as_ref().zip(points.last()) {
            let level = Series::line("", [(0.0, law[*state]), (end, law[*state])]);
            chart.add(level.colour(Colour::nth(index)).stroke(Stroke::Dashed));
        }
        chart.add(Series::line(format!("state {}", chain.name(*state)), points).colour(Colour::nth(index)));
    }
    if history.states.len() < chain.state_count() {
        chart.caption(format!("The {} likeliest of {} states.", history.states.len(), chain.state_count()));
    }
    if solution.stationary.is_some() {
        chart.caption("Dashed lines are the stationary probabilities.");
    }
    chart
}
