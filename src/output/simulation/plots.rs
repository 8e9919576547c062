//! Simulated tails, under the bounds that the analysis gives for them.

use super::View;
use super::summary::extent;
use crate::Result;
use crate::analysis::Analysis;
use crate::distribution::Tail;
use crate::network::Phasing;
use crate::output::chart::{Axis, Chart, Colour, Series};
use crate::output::directory::OutDir;
use crate::output::number::{self, Round};
use crate::simulation::{CONFIDENCE, Sample};

/// How many paths, and how many ports or queues, get a plot when no flow is named.
const MOST_PLOTS: (usize, usize) = (12, 6);
/// The axis goes down to this probability, or further if the user asked for it.
const LEAST_PROBABILITY: f64 = 1e-9;

/// Writes the plots of the most critical paths, ports and queues. Without an analysis they hold no bound.
pub(crate) fn write(dir: &mut OutDir, view: &View, analysis: Option<&Analysis>) -> Result<()> {
    let (most_paths, most_ports) = if view.flows.is_empty() { MOST_PLOTS } else { (usize::MAX, usize::MAX) };
    for (place, path) in view.ranked_paths().into_iter().take(most_paths) {
        let analysed = analysis.map(|analysis| &analysis.paths[place]);
        let title = format!("Delay of {} to {}: simulation and bound", path.flow, path.destination);
        let axes = (Axis::micros("Delay d"), "P(delay > d)");
        let mut chart =
            tails(view, title, axes, &path.delay, analysed.map(|path| (&path.delay, path.approximate)));
        if let Some(worst) = analysed.and_then(|path| path.worst_case_us) {
            chart.mark_x(format!("worst case {}", number::time(worst, Round::Up)), worst);
        }
        if let Some(deadline) = path.deadline_us {
            chart.mark_x(format!("deadline {}", number::time(deadline, Round::Nearest)), deadline);
        }
        dir.chart("simulated-delay", &[&path.flow, &path.destination], &chart)?;
    }
    for (place, port) in view.ranked_ports().into_iter().take(most_ports) {
        let analysed = analysis.map(|analysis| &analysis.ports[place]);
        let title = format!("Backlog of {} → {}: simulation and bound", port.node, port.to);
        let axes = (Axis::linear("Backlog b (B)"), "P(backlog > b)");
        let bound = analysed.map(|port| (&port.backlog, port.approximate));
        let mut chart = tails(view, title, axes, &port.backlog, bound);
        for (name, size) in [
            ("worst case", analysed.and_then(|port| port.worst_backlog_bytes)),
            ("buffer", port.buffer_bytes),
        ] {
            if let Some(bytes) = size {
                chart.mark_x(format!("{name} {}", number::bytes_bound(size)), bytes);
            }
        }
        dir.chart("simulated-backlog", &[&port.node, &port.to], &chart)?;
    }
    for (place, queue) in view.simulation.queues.iter().enumerate().take(MOST_PLOTS.1) {
        let analysed = analysis.map(|analysis| &analysis.queues[place]);
        let title = format!("Customers that an arrival finds in {}", queue.name);
        let axes = (Axis::integers("Customers n"), "P(count > n)");
        let bound = analysed.map(|queue| (&queue.occupancy, queue.approximate));
        dir.chart("simulated-queue", &[&queue.name], &tails(view, title, axes, &queue.occupancy, bound))?;
    }
    Ok(())
}

/// `bound` is the analysis's tail, and whether that is an approximation.
fn tails(
    view: &View,
    title: String,
    (x, y): (Axis, &str),
    sample: &Sample,
    bound: Option<(&Tail, bool)>,
) -> Chart {
    let floor = view
        .epsilon
        .iter()
        .copied()
        .fold(LEAST_PROBABILITY, f64::min)
        .min(0.1 / sample.count().max(1) as f64);
    let mut chart = Chart::new(title, x.starting_at(0.0), Axis::log(y).starting_at(floor));
    // P(X > x) holds, up to the next value seen, what P(X ≥ that value) is.
    let band = sample.band();
    let band = band.windows(2).flat_map(|pair| [pair[0].0, pair[1].0].map(|x| (x, pair[1].1, pair[1].2)));
    let interval = format!("{:.0}% confidence interval", 100.0 * CONFIDENCE);
    if let Some((tail, approximate)) = bound {
        let label = match tail.steps() {
            [] => "no bound (unbounded)",
            _ if approximate => "approximation",
            _ => "bound",
        };
        chart.add(Series::tail(label, tail).colour(Colour::nth(0)));
    }
    let label = format!("simulated, {} frames", sample.count());
    chart.add(Series::tail(label, &Tail::from_claims(sample.tail())).colour(Colour::nth(1)));
    chart.add(Series::band(interval, band).colour(Colour::nth(1)));

    let simulation = view.simulation;
    chart.caption(format!("Simulation: {} {}", extent(simulation), simulation.assumptions.join(" ")));
    let phases = match simulation.phasing {
        Phasing::Any => "It holds for any phases.",
        Phasing::EndSystem => "It assumes that end systems have independent, uniformly random phases.",
        Phasing::Flow => "It assumes that flows have independent, uniformly random phases.",
    };
    match bound {
        None => {}
        Some((_, true)) => {
            chart.caption("Approximation: it takes the arrivals at a queue as Poisson, which they are not.");
        }
        Some(_) if view.network.ports.is_empty() => {
            chart.caption("Bound: for Poisson arrivals and exponential services.");
        }
        Some(_) => {
            chart.caption(format!(
                "Bound: for one frame, with payloads and gaps drawn independently. {phases}"
            ));
        }
    }
    for warning in simulation.warnings.iter().take(2) {
        chart.caption(format!("Warning: {warning}."));
    }
    chart
}
