//! Simulated tails, under the bounds that the analysis gives for them.

use super::SimulationOutput;
use super::summary::{Unit, extent, on_side};
use crate::Result;
use crate::analysis::PathResult;
use crate::distribution::Tail;
use crate::network::Phasing;
use crate::output::OutDir;
use crate::output::chart::{Axis, Chart, Colour, Series};
use crate::output::number::{self, Round};
use crate::simulation::{CONFIDENCE, Sample, SimulatedPath};

/// How many paths, and how many ports or queues, get a plot when no flow is named.
const MOST_PLOTS: (usize, usize) = (12, 6);
/// The axis of a plain simulation goes down to this probability, or further if the user asked for it.
const LEAST_PROBABILITY: f64 = 1e-9;

/// Writes the plots of the most critical paths, ports and queues. If the analysis fails they hold no bound.
pub(super) fn write(dir: &mut OutDir, output: &SimulationOutput) -> Result<()> {
    let analysis = output.bound().as_ref().ok();
    let (most_paths, most_ports) = if output.is_narrowed() { (usize::MAX, usize::MAX) } else { MOST_PLOTS };
    for path in output.ranked_paths().into_iter().take(most_paths) {
        let analysed = analysis.map(|analysis| &analysis.paths[path.path]);
        let kind = if output.simulation.rare { "true-tail" } else { "simulated-delay" };
        dir.chart(kind, &[&path.flow, &path.destination], &delay(output, path, analysed))?;
    }
    for port in output.ranked_ports().into_iter().take(most_ports) {
        let mut rows = analysis.iter().flat_map(|analysis| &analysis.ports);
        let analysed =
            rows.find(|row| (&row.node, &row.to, row.network) == (&port.node, &port.to, port.network));
        let to = on_side(&port.to, port.network);
        let title = format!("Backlog of {} → {to}: simulation and bound", port.node);
        let axes = (Axis::linear("Backlog b (B)"), "P(backlog > b)");
        let bound = analysed.map(|port| (&port.backlog, port.approximate));
        let mut chart = tails(output, title, axes, &port.backlog, bound);
        for (name, size) in [
            ("worst case", analysed.and_then(|port| port.worst_backlog_bytes)),
            ("buffer", port.buffer_bytes),
        ] {
            if let Some(bytes) = size {
                chart.mark_x(format!("{name} {}", number::bytes_bound(size)), bytes);
            }
        }
        dir.chart("simulated-backlog", &[&port.node, &to], &chart)?;
    }
    for (place, queue) in output.simulation.queues.iter().enumerate().take(MOST_PLOTS.1) {
        let analysed = analysis.map(|analysis| &analysis.queues[place]);
        let title = format!("Customers that an arrival finds in {}", queue.name);
        let axes = (Axis::integers("Customers n"), "P(count > n)");
        let bound = analysed.map(|queue| (&queue.occupancy, queue.approximate));
        dir.chart("simulated-queue", &[&queue.name], &tails(output, title, axes, &queue.occupancy, bound))?;
    }
    Ok(())
}

fn delay(output: &SimulationOutput, path: &SimulatedPath, analysed: Option<&PathResult>) -> Chart {
    let (rare, worst) = (output.simulation.rare, analysed.and_then(|path| path.worst_case_us));
    let subject = if rare { "the true tail and the proven bound" } else { "simulation and bound" };
    let title = format!("Delay of {} to {}: {subject}", path.flow, path.destination);
    let mut x = Axis::micros("Delay d");
    if let Some(worst) = worst.filter(|_| rare) {
        // How far the worst case is from the truth is what the picture is for, so it is always in view.
        let deadline = path.deadline_us.filter(|&deadline| deadline < 2.0 * worst);
        x = x.ending_at(1.04 * deadline.map_or(worst, |deadline| deadline.max(worst)));
    }
    let bound = analysed.map(|path| (&path.delay, path.approximate));
    let mut chart = tails(output, title, (x, "P(delay > d)"), &path.delay, bound);
    if let Some(worst) = worst {
        chart.mark_x(format!("worst case {}", number::time(worst, Round::Up)), worst);
    }
    if let Some(deadline) = path.deadline_us {
        chart.mark_x(format!("deadline {}", number::time(deadline, Round::Nearest)), deadline);
        if let Some(allowed) = path.deadline_epsilon {
            chart.mark_y(format!("allowed {}", number::epsilon(allowed)), allowed);
        }
    }
    let name = format!("{} to {}: ", path.flow, path.destination);
    for warning in output.simulation.warnings.iter().filter_map(|warning| warning.strip_prefix(&name)) {
        chart.caption(format!("Warning: {warning}."));
    }
    chart
}

/// `bound` is the analysis's tail, and whether that is an approximation.
fn tails(
    output: &SimulationOutput,
    title: String,
    (x, y): (Axis, &str),
    sample: &Sample,
    bound: Option<(&Tail, bool)>,
) -> Chart {
    let (simulation, epsilon) = (&output.simulation, output.request.least_epsilon());
    let floor = match simulation.rare {
        true => epsilon / 10.0,
        false => epsilon.min(LEAST_PROBABILITY).min(0.1 / sample.count().max(1) as f64),
    };
    let mut chart = Chart::new(title, x.starting_at(0.0), Axis::log(y).starting_at(floor));
    // With `rare`, each curve is read off at the depth that was asked for.
    let mut add = |label: String, points: Vec<(f64, f64)>, reading: Option<(f64, String)>, colour| {
        let reading = reading.filter(|_| simulation.rare);
        let text = reading.as_ref().map(|(_, text)| format!(": {text} at {}", number::epsilon(epsilon)));
        chart.add(Series::steps(label + &text.unwrap_or_default(), points).colour(colour));
        chart.add(Series::points("", reading.map(|(at, _)| (at, epsilon))).colour(colour));
    };
    let from_the_left = |steps: &[(f64, f64)]| [&[(f64::NEG_INFINITY, 1.0)], steps].concat();
    if let Some((tail, approximate)) = bound {
        let label = match tail.steps() {
            [] => "no bound (unbounded)",
            _ if approximate => "approximation",
            _ => "proven bound",
        };
        let mut points = from_the_left(tail.steps());
        points.push((f64::INFINITY, points[points.len() - 1].1));
        add(
            label.into(),
            points,
            tail.quantile(epsilon).map(|at| (at, number::time(at, Round::Up))),
            Colour::nth(0),
        );
    }
    let mut points = from_the_left(&sample.tail());
    let label = if simulation.rare {
        "true tail".into()
    } else {
        // That no frame was slower does not mean that none can be, so the curve ends at the slowest.
        if let [.., before, last] = &mut points[..] {
            last.1 = before.1;
        }
        format!("simulated, {} frames", sample.count())
    };
    add(
        label,
        points,
        sample.quantile(epsilon).map(|at| (at.estimate, Unit::Time.quantile(sample, epsilon))),
        Colour::nth(1),
    );
    // P(X > x) holds, up to the next value seen, what P(X ≥ that value) is.
    let least = if simulation.rare { 0.0 } else { 1.0 / sample.count() as f64 };
    let band = sample.band();
    let band =
        band.windows(2).flat_map(|pair| [pair[0].0, pair[1].0].map(|x| (x, pair[1].1.max(least), pair[1].2)));
    chart.add(Series::band(format!("{:.0}% interval", 100.0 * CONFIDENCE), band).colour(Colour::nth(1)));

    let source = match simulation.rare {
        true => "True tail: an estimate by sampling rare events, which proves no deadline.".into(),
        false => format!("Simulation: {}", extent(simulation)),
    };
    chart.caption(format!("{source} {}", simulation.assumptions.join(" ")));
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
        Some(_) if output.network.ports.is_empty() => {
            chart.caption("Bound: for Poisson arrivals and exponential services.");
        }
        Some(_) => {
            chart.caption(format!(
                "Bound: for one frame, with payloads and gaps drawn independently. {phases}"
            ));
        }
    }
    // A warning of `rare` is about one path, and goes on that path's plot alone.
    for warning in simulation.warnings.iter().filter(|_| !simulation.rare).take(2) {
        chart.caption(format!("Warning: {warning}."));
    }
    chart
}
