//! Simulated points, over the estimates and under the bounds that the analysis gives for them.

use itertools::{Itertools, chain};

use super::SimulationOutput;
use super::summary::{Unit, extent, on_side};
use crate::Result;
use crate::distribution::Tail;
use crate::output::OutDir;
use crate::output::chart::{Chart, Colour, Series};
use crate::output::number;
use crate::output::plots::curves::Curves;
use crate::output::plots::distributions::{Distributions, Quantity};
use crate::simulation::{CONFIDENCE, Sample};

/// How many paths, and how many ports or queues, get a plot when no flow is named.
const MOST_PLOTS: (usize, usize) = (12, 6);
/// The axis of a plain simulation goes down to this probability, or further if the user asked for it.
const LEAST_PROBABILITY: f64 = 1e-9;
const POINTS_IN_A_DECADE: f64 = 3.0;

/// Writes the plots of the most critical paths, ports and queues. If the analysis fails they hold points alone.
pub(super) fn write(dir: &mut OutDir, output: &SimulationOutput) -> Result<()> {
    let (simulation, epsilon) = (&output.simulation, output.request.least_epsilon());
    let analysis = output.bound().as_ref().ok();
    let (most_paths, most_ports) = if output.is_narrowed() { (usize::MAX, usize::MAX) } else { MOST_PLOTS };
    for path in output.ranked_paths().into_iter().take(most_paths) {
        let (name, names) =
            (format!("{} to {}", path.flow, path.destination), [&*path.flow, &path.destination]);
        let curves = analysis.map(|analysis| Curves::of_path(analysis, &analysis.paths[path.path]));
        let subject =
            if simulation.rare { "the true tail under the proven bound" } else { "simulation and analysis" };
        let mut plot = plot(output, format!("Delay of {name}: {subject}"), Quantity::Delay, curves);
        let warnings =
            simulation.warnings.iter().filter_map(|warning| warning.strip_prefix(&format!("{name}: ")));
        plot.caption.extend(warnings.map(|warning| format!("Warning: {warning}.")));
        if simulation.rare {
            plot.read_at = Some(epsilon);
            dir.chart("true-tail", &names, &tails(output, &plot, &path.delay))?;
            continue;
        }
        dir.chart("simulated-delay", &names, &tails(output, &plot, &path.delay))?;
        let sample = (label(output, &path.delay), &Tail::from_bounds(path.delay.tail()));
        if let Some(chart) = plot.densities(epsilon, Some(sample)) {
            dir.chart("simulated-density", &names, &chart)?;
        }
    }
    for port in output.ranked_ports().into_iter().take(most_ports) {
        let curves = analysis.and_then(|analysis| {
            let place = (&port.node, &port.to, port.network);
            let analysed = analysis.ports.iter().find(|row| (&row.node, &row.to, row.network) == place)?;
            Some(Curves::of_backlog(analysis, analysed))
        });
        let to = on_side(&port.to, port.network);
        let title = format!("Backlog of {} → {to}: simulation and analysis", port.node);
        let plot = plot(output, title, Quantity::Backlog, curves);
        dir.chart("simulated-backlog", &[&port.node, &to], &tails(output, &plot, &port.backlog))?;
    }
    for (place, queue) in simulation.queues.iter().enumerate().take(MOST_PLOTS.1) {
        let curves = analysis.map(|it| Curves::of_queue(it, &it.queues[place], &it.queues[place].occupancy));
        let plot = plot(
            output,
            format!("Customers that an arrival finds in {}", queue.name),
            Quantity::Count,
            curves,
        );
        dir.chart("simulated-queue", &[&queue.name], &tails(output, &plot, &queue.occupancy))?;
    }
    Ok(())
}

fn plot<'a>(
    output: &SimulationOutput,
    title: String,
    quantity: Quantity,
    curves: Option<Curves<'a>>,
) -> Distributions<'a> {
    let simulation = &output.simulation;
    let source = match simulation.rare {
        true => "True tail: measured by sampling rare events, which proves no deadline.".into(),
        false => format!("Simulation: {}", extent(simulation)),
    };
    let mut plot = Distributions::new(title, quantity, curves);
    plot.caption.push(format!("{source} {}", simulation.assumptions.join(" ")));
    // A warning of `rare` is about one path, and goes on that path's plot alone.
    let warnings = simulation.warnings.iter().filter(|_| !simulation.rare).take(2);
    plot.caption.extend(warnings.map(|warning| format!("Warning: {warning}.")));
    plot
}

fn label(output: &SimulationOutput, sample: &Sample) -> String {
    let epsilon = output.request.least_epsilon();
    match output.simulation.rare {
        true => {
            format!("true tail, {} at {}", Unit::Time.quantile(sample, epsilon), number::epsilon(epsilon))
        }
        false => format!("simulated, {} frames", sample.count()),
    }
}

/// The tails of `plot`, with the quantiles of `sample` as points in their interval.
fn tails(output: &SimulationOutput, plot: &Distributions, sample: &Sample) -> Chart {
    let epsilon = output.request.least_epsilon();
    let least = if output.simulation.rare { 0.0 } else { 1.0 / sample.count().max(1) as f64 };
    let floor = if output.simulation.rare {
        epsilon / 10.0
    } else {
        epsilon.min(LEAST_PROBABILITY).min(least / 10.0)
    };
    let mut chart = plot.tails(floor);
    let decades =
        (1..).map(|point| 10f64.powf(-f64::from(point) / POINTS_IN_A_DECADE)).take_while(|&p| p >= floor);
    let points = chain([0.99, 0.75], decades).filter_map(|p| Some((sample.quantile(p)?.estimate, p)));
    // That no frame was slower does not mean that none can be, so the slowest stands at the share of one frame.
    let slowest = sample.tail().last().filter(|_| least > 0.0).map(|step| (step.0, least));
    chart.add(Series::points(label(output, sample), chain(points, slowest)).colour(Colour::INK));
    // P(X > x) holds, up to the next value seen, what P(X ≥ that value) is.
    let band = sample.band().into_iter().tuple_windows();
    let band =
        band.flat_map(|(before, (next, low, high))| [before.0, next].map(|x| (x, low.max(least), high)));
    chart.add(Series::band(format!("{:.0}% interval", 100.0 * CONFIDENCE), band).colour(Colour::GREY));
    chart
}
