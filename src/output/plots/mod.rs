//! The plots of an analysis, and the choice of what to plot.

mod arrivals;
pub(crate) mod distributions;

use itertools::{Itertools, chain};
use rayon::prelude::*;

use self::distributions::{Distributions, Quantity, floor};
use super::analysis::{View, keyword, port_name, prose};
use super::chart::{Axis, Chart, Series};
use super::directory::OutDir;
use super::number::{self, Round};
use super::topology;
use crate::Result;
use crate::analysis::{Analysis, HopResult, PathResult, QueueResult};

/// The paths, ports and queues that get plots.
#[derive(Debug, Clone)]
pub(crate) struct Choice {
    pub paths: Vec<usize>,
    pub ports: Vec<usize>,
    pub queues: Vec<usize>,
}

impl Choice {
    /// The `most` most critical paths, the `most` busiest ports and queues, and whatever those paths cross.
    pub(crate) fn new(view: &View, most: usize) -> Self {
        let all = &view.analysis.paths;
        let critical = view.critical_paths();
        // The branches of one multicast tree look alike, so each flow has its turn before any has a second.
        let leading = critical.iter().copied().unique_by(|&path| &all[path].flow);
        let paths = leading.chain(critical.iter().copied()).unique().take(most).collect_vec();
        let with_crossed = |busiest: Vec<usize>, stage: fn(&HopResult) -> Option<usize>| {
            let crossed = paths.iter().flat_map(|&path| &all[path].hops).filter_map(stage);
            chain(busiest.into_iter().take(most), crossed).unique().collect()
        };
        let ports = with_crossed(view.busiest_ports(), |hop| hop.port);
        let queues = with_crossed(view.busiest_queues(), |hop| hop.queue);
        Self { paths, ports, queues }
    }
}

/// Writes the topology and the distributions of all that is chosen.
pub(crate) fn write(dir: &mut OutDir, view: &View, choice: &Choice) -> Result<()> {
    dir.write("topology.svg", |out| out.write_all(topology::svg(view.study).as_bytes()))?;
    let (analysis, floor) = (view.analysis, floor(view));
    for &index in &choice.paths {
        let path = &analysis.paths[index];
        let names = [&*path.flow, &path.destination];
        let delays = path_delays(view, index);
        dir.chart("delay-tail", &names, &delays.tails(floor))?;
        dir.chart("delay-cdf", &names, &delays.cdfs())?;
        if let Some(backlogs) = path_backlogs(view, path) {
            dir.chart("backlog-tail", &names, &backlogs.tails(floor))?;
            dir.chart("backlog-cdf", &names, &backlogs.cdfs())?;
        }
    }
    for port in choice.ports.iter().map(|&port| &analysis.ports[port]) {
        let title =
            format!("Backlog of port {}, at {} load", port_name(port), number::percent(port.load, Round::Up));
        let mut plot = Distributions::new(title, Quantity::Backlog, caption(view));
        plot.add("backlog that a frame finds, itself included", &port.backlog, port.approximate);
        plot.mark_port(port);
        dir.chart("port-backlog", &[&port.node, &port.to], &plot.tails(floor))?;
    }
    for queue in choice.queues.iter().map(|&queue| &analysis.queues[queue]) {
        let mut plot =
            Distributions::new(queue_title("Delay", queue), Quantity::Delay, queue_caption(view, queue));
        plot.add("wait and service", &queue.delay, queue.approximate);
        plot.mark("mean", queue.mean_delay_us, Round::Up);
        dir.chart("queue-delay", &[&queue.name], &plot.tails(floor))?;
        dir.chart("queue-occupancy", &[&queue.name], &occupancy(view, queue))?;
    }
    Ok(())
}

/// Writes the arrival curves of each chosen path, and gives the reason for any that could not be worked out.
pub(crate) fn write_arrivals(dir: &mut OutDir, view: &View, choice: &Choice) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    // A family is large, so only a few are held at a time.
    for paths in choice.paths.chunks(rayon::current_num_threads()) {
        let stages: Vec<_> =
            paths.par_iter().map(|&path| arrivals::stages(&view.study.network, path)).collect();
        for (path, stages) in paths.iter().map(|&path| &view.analysis.paths[path]).zip(stages) {
            match stages {
                Ok(stages) => arrivals::write(dir, view, path, &stages)?,
                Err(cause) => warnings.push(format!(
                    "no plot of the arrival curves of {}: {}",
                    path.flow,
                    cause.message()
                )),
            }
        }
    }
    Ok(warnings)
}

/// Writes, for each chosen path, its tail by each of `analyses`, with the worst case.
pub(crate) fn write_methods(
    dir: &mut OutDir,
    view: &View,
    analyses: &[&Analysis],
    choice: &Choice,
) -> Result<()> {
    let (name, floor) = (&view.study.label, floor(view));
    for &index in &choice.paths {
        let path = &view.analysis.paths[index];
        let caption = analyses.iter().map(|analysis| prose::basis(analysis)).unique().collect();
        let title = format!("Delay of {} to {} in {name}, by each method", path.flow, path.destination);
        let mut plot = Distributions::new(title, Quantity::Delay, caption);
        for analysis in analyses {
            let path = &analysis.paths[index];
            plot.add(&keyword(&analysis.method), &path.delay, path.approximate);
        }
        plot.mark_path(path);
        plot.mark("reached", view.reached(index), Round::Down);
        dir.chart("methods", &[name, &path.flow, &path.destination], &plot.tails(floor))?;
    }
    Ok(())
}

fn caption(view: &View) -> Vec<String> {
    vec![format!("Network {}. {}", view.study.network.name(), prose::basis(view.analysis))]
}

fn path_delays<'a>(view: &View<'a>, index: usize) -> Distributions<'a> {
    let (analysis, path) = (view.analysis, &view.analysis.paths[index]);
    let title = format!("Delay of {} to {}", path.flow, path.destination);
    let mut plot = Distributions::new(title, Quantity::Delay, caption(view));
    plot.add("end to end", &path.delay, path.approximate);
    for hop in path.hops.iter().filter(|_| path.hops.len() > 1) {
        if let Some(port) = hop.port.map(|port| &analysis.ports[port]) {
            plot.add(&port_name(port), &hop.delay, port.approximate);
        } else if let Some(queue) = hop.queue.map(|queue| &analysis.queues[queue]) {
            plot.add(&format!("queue {}", queue.name), &hop.delay, queue.approximate);
        }
    }
    plot.mark_path(path);
    plot.mark("reached", view.reached(index), Round::Down);
    plot
}

/// The backlog of each port of `path`, if it has any.
fn path_backlogs<'a>(view: &View<'a>, path: &PathResult) -> Option<Distributions<'a>> {
    let title = format!("Backlog at each port of {} to {}", path.flow, path.destination);
    let mut plot = Distributions::new(title, Quantity::Backlog, caption(view));
    let mut ports = path.hops.iter().filter_map(|hop| Some(&view.analysis.ports[hop.port?])).peekable();
    ports.peek()?;
    ports.for_each(|port| plot.add(&port_name(port), &port.backlog, port.approximate));
    Some(plot)
}

fn queue_title(quantity: &str, queue: &QueueResult) -> String {
    format!(
        "{quantity} of queue {}, at {} utilisation",
        queue.name,
        number::percent(queue.utilization, Round::Up)
    )
}

fn queue_caption(view: &View, queue: &QueueResult) -> Vec<String> {
    let basis = match queue.mean_count {
        None => "The queue has no steady state: it grows without bound.",
        Some(_) if queue.approximate => "An approximation: M/M/1 figures for arrivals that are not Poisson.",
        Some(_) => "An M/M/1 queue in its steady state.",
    };
    vec![format!("Network {}. {basis}", view.study.network.name())]
}

/// P(N = n) as bars, as far as the eye can see them.
fn occupancy(view: &View, queue: &QueueResult) -> Chart {
    let x = Axis::integers("Customers n, the one in service included");
    let mut chart =
        Chart::new(queue_title("Occupancy", queue), x, Axis::linear("P(count = n)").starting_at(0.0));
    // Near full load the tail has a step only now and then, whose fall is shared by the counts under it.
    let steps = chain([(-1.0, 1.0)], queue.occupancy.steps().iter().copied()).tuple_windows();
    let bars = steps
        .take_while(|(before, _)| before.1 > 1e-3)
        .map(|(before, (n, above))| [(before.0 + 0.6, 0.0), (n + 0.4, (before.1 - above) / (n - before.0))]);
    chart.add(Series::boxes("share of the time", bars));
    if let Some(mean) = queue.mean_count {
        chart.mark_x(format!("mean {}", number::fixed(mean, 3, Round::Up)), mean);
    }
    chart.caption(queue_caption(view, queue).concat());
    chart
}
