//! The counts and event times of a Poisson process. Times are in seconds.

use itertools::Itertools;

use super::PoissonProcess;
use crate::{Error, Result};

/// The most events that a Poisson process may have on average in a window, and the highest event number.
pub(crate) const MAX_EVENTS: u64 = 1_000_000;

/// The results for a Poisson process.
#[derive(Debug, serde::Serialize)]
pub(crate) struct PoissonSolution {
    schema: u32,
    pub name: String,
    #[serde(skip)]
    pub process: PoissonProcess,
    pub rate_per_s: f64,
    pub epsilon: Vec<f64>,
    pub windows: Vec<Window>,
    pub events: Vec<EventTime>,
}

/// The number of events in a window.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Window {
    pub time_s: f64,
    pub mean_count: f64,
    /// For each ε, the least n with P(N > n) ≤ ε.
    pub count: Vec<u64>,
    /// (n, P(N = n), P(N > n)), for every n that is not vanishingly rare.
    pub counts: Vec<(u64, f64, f64)>,
}

/// The time of one event.
#[derive(Debug, serde::Serialize)]
pub(crate) struct EventTime {
    pub event: u64,
    pub mean_time_s: f64,
    /// For each ε, the time by which it has occurred with probability 1 − ε.
    pub time_s: Vec<f64>,
}

impl PoissonSolution {
    pub fn new(
        name: String,
        process: PoissonProcess,
        times: &[f64],
        events: &[u64],
        epsilon: &[f64],
    ) -> Result<Self> {
        let windows = times.iter().map(|&time| Window::new(process, time, epsilon)).collect::<Result<_>>()?;
        let event_time = |&event: &u64| EventTime {
            event,
            mean_time_s: process.mean_event_time(event),
            time_s: epsilon.iter().map(|&epsilon| process.event_time_quantile(event, epsilon)).collect(),
        };
        let events = events.iter().map(event_time).collect();
        Ok(Self {
            schema: 1,
            name,
            process,
            rate_per_s: process.rate(),
            epsilon: epsilon.to_vec(),
            windows,
            events,
        })
    }
}

impl Window {
    fn new(process: PoissonProcess, time: f64, epsilon: &[f64]) -> Result<Self> {
        let mean = process.mean_count(time);
        if mean > MAX_EVENTS as f64 {
            let message = format!("a mean of {mean:e} events in a window is past the limit of {MAX_EVENTS}");
            return Err(Error::limit(message).with_help("ask for a shorter window"));
        }
        let quantile = |epsilon: f64| {
            // The tail is below the least float well before this count.
            let (mut low, mut high) = (0, (2.0 * mean) as u64 + 3000);
            while low < high {
                let middle = u64::midpoint(low, high);
                (low, high) = if process.count_tail(time, middle) > epsilon {
                    (middle + 1, high)
                } else {
                    (low, middle)
                };
            }
            low
        };
        let (first, last) = ((mean - 12.0 * mean.sqrt()).max(0.0) as u64, quantile(1e-30));
        let mut tail = process.count_tail(time, last);
        let entry = |count| {
            let probability = process.count_probability(time, count);
            let beyond = tail.min(1.0);
            tail += probability;
            (count, probability, beyond)
        };
        let mut counts = (first..=last).rev().map(entry).collect_vec();
        counts.reverse();
        Ok(Self {
            time_s: time,
            mean_count: mean,
            count: epsilon.iter().map(|&e| quantile(e)).collect(),
            counts,
        })
    }
}
