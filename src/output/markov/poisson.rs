//! A Poisson process as a table, JSON, CSV and plots.

use std::io::{self, Write};

use itertools::chain;

use super::{duration, figure, frequency};
use crate::markov::counts::PoissonSolution;
use crate::output::chart::{Axis, Chart, Series};
use crate::output::number::epsilon;
use crate::output::table::{Csv, Table, paragraph};

/// The most lines on one plot.
const MOST_SERIES: usize = 6;

impl PoissonSolution {
    pub(super) fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let levels = |what: &'static str| {
            self.epsilon.iter().map(move |&at| format!("{what} at {}", epsilon(at))).enumerate()
        };
        paragraph(out, &format!("{}: a Poisson process at {}", self.name, frequency(self.rate_per_s)))?;
        Table::of(&self.windows)
            .words("window", |it| duration(it.time_s))
            .figures("mean", |it| figure(it.mean_count))
            .figures("P(none)", |it| figure(self.process.count_cdf(it.time_s, 0)))
            .figures("P(any)", |it| figure(self.process.count_tail(it.time_s, 0)))
            .each(levels("count"), |table, (at, heading)| table.count("", &heading, move |it| it.count[at]))
            .titled(out, "Events in a window")?;
        Table::of(&self.events)
            .text("", "event", |it| it.event)
            .figures("mean", |it| duration(it.mean_time_s))
            .each(levels("time"), |table, (at, heading)| {
                table.figures(&heading, move |it| duration(it.time_s[at]))
            })
            .titled(out, "Time of the k-th event")?;
        writeln!(out)?;
        paragraph(
            out,
            "The time of event 1 is also the inter-arrival time. A count or time at ε is exceeded with probability \
             at most ε.",
        )
    }

    pub(super) fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = Csv::new(out, ["row", "time_s", "n", "probability", "tail"])?;
        for window in &self.windows {
            for &(count, probability, tail) in &window.counts {
                csv.row([
                    "count".into(),
                    window.time_s.into(),
                    count.into(),
                    probability.into(),
                    tail.into(),
                ])?;
            }
        }
        for event in &self.events {
            for (&time, &level) in event.time_s.iter().zip(&self.epsilon) {
                csv.row(["event".into(), time.into(), event.event.into(), None::<f64>.into(), level.into()])?;
            }
        }
        csv.finish()
    }

    pub(super) fn charts(&self) -> Vec<(&'static str, Chart)> {
        const FLOOR: f64 = 1e-12;
        let tail = Axis::log("P(event comes after t)").starting_at(FLOOR);
        let mut times =
            Chart::new(format!("{}: time of the k-th event", self.name), Axis::micros("Time t"), tail);
        for event in self.events.iter().take(MOST_SERIES).map(|event| event.event) {
            let (start, end) = [1.0 - 1e-3, FLOOR].map(|p| self.process.event_time_quantile(event, p)).into();
            let grid = chain!([0.0], (0..=200).map(|k| start + (end - start) * f64::from(k) / 200.0));
            let points = grid.map(|t| (t * 1e6, self.process.event_time_tail(event, t)));
            times.add(Series::line(format!("event {event}"), points));
        }
        let title = format!("{}: events in a window", self.name);
        let mut counts =
            Chart::new(title, Axis::integers("Events n"), Axis::log("P(N = n)").starting_at(FLOOR));
        for window in self.windows.iter().take(MOST_SERIES) {
            let visible = window.counts.iter().filter(|count| count.1 >= FLOOR);
            let points =
                visible.step_by(window.counts.len() / 400 + 1).map(|count| (count.0 as f64, count.1));
            counts.add(Series::points(format!("in {}", duration(window.time_s)), points));
        }
        let counts = (!self.windows.is_empty()).then_some(("markov-counts", counts));
        chain!([("markov-event-times", times)], counts).collect()
    }
}
