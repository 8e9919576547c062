//! The plots of an analysis, and the choice of what to plot.

mod arrivals;
pub(crate) mod distributions;

use itertools::{Itertools, chain};

use self::distributions::{Distributions, Quantity, floor};
use super::analysis::{Rows, Selection, keyword, path_name, port_name, prose};
use super::chart::{Axis, Chart, Series};
use super::directory::OutDir;
use super::number::{self, Round};
use super::topology;
use crate::Result;
use crate::analysis::{HopResult, Method, PathResult, QueueResult};

/// The paths, ports and queues that get plots.
#[derive(Debug, Clone)]
pub(crate) struct Choice {
    pub paths: Vec<usize>,
    pub ports: Vec<usize>,
    pub queues: Vec<usize>,
}

impl Choice {
    /// The most critical paths, the busiest ports and queues, and whatever those paths cross.
    pub(crate) fn new(selection: &Selection) -> Self {
        let most = selection.output.request.most_plots();
        let all = &selection.analysis.paths;
        let critical = selection.critical(Rows::Paths);
        // The branches of one multicast tree look alike, so each flow has its turn before any has a second.
        let leading = critical.iter().copied().unique_by(|&path| &all[path].flow);
        let paths = leading.chain(critical.iter().copied()).unique().take(most).collect_vec();
        let with_crossed = |busiest: Vec<usize>, stage: fn(&HopResult) -> Option<usize>| {
            let crossed = paths.iter().flat_map(|&path| &all[path].hops).filter_map(stage);
            chain(busiest.into_iter().take(most), crossed).unique().collect()
        };
        let ports: Vec<usize> = with_crossed(selection.critical(Rows::Ports), |hop| hop.port);
        // Of networks A and B, the more critical port stands for both.
        let ends = |&port: &usize| (&selection.analysis.ports[port].node, &selection.analysis.ports[port].to);
        let ports = ports.into_iter().unique_by(ends).collect();
        let queues = with_crossed(selection.critical(Rows::Queues), |hop| hop.queue);
        Self { paths, ports, queues }
    }
}

/// Writes the topology and the distributions of all that is chosen.
pub(crate) fn write(dir: &mut OutDir, selection: &Selection, choice: &Choice) -> Result<()> {
    dir.write("topology.svg", |out| out.write_all(topology::draw(selection.output).svg.as_bytes()))?;
    let (analysis, floor) = (selection.analysis, floor(selection));
    for &index in &choice.paths {
        let path = &analysis.paths[index];
        let names = [&*path.flow, &path.destination];
        let delays = path_delays(selection, index);
        dir.chart("delay-tail", &names, &delays.tails(floor))?;
        dir.chart("delay-cdf", &names, &delays.cdfs())?;
        if let Some(backlogs) = path_backlogs(selection, path) {
            dir.chart("backlog-tail", &names, &backlogs.tails(floor))?;
            dir.chart("backlog-cdf", &names, &backlogs.cdfs())?;
        }
    }
    choice.ports.iter().try_for_each(|&port| write_port(dir, selection, port))?;
    for port in choice.ports.iter().map(|&port| &analysis.ports[port]).filter(|port| port.classes.len() > 1) {
        let title = format!("Delay of each priority at port {}", port_name(port));
        let mut plot = Distributions::new(title, Quantity::Delay, caption(selection), analysis);
        for class in &port.classes {
            let (load, backlog) =
                (number::percent(class.load, Round::Up), number::bytes_bound(class.worst_backlog_bytes));
            plot.add(
                &format!("priority {}: {load} load, worst backlog {backlog}", class.priority),
                &class.delay,
                port.approximate,
            );
        }
        plot.mark("worst case", port.worst_case_us, Round::Up);
        dir.chart("port-priorities", &[&port.node, &port.to], &plot.tails(floor))?;
    }
    for queue in choice.queues.iter().map(|&queue| &analysis.queues[queue]) {
        let mut plot = Distributions::new(
            queue_title("Delay", queue),
            Quantity::Delay,
            queue_caption(selection, queue),
            analysis,
        );
        plot.add("wait and service", &queue.delay, queue.approximate);
        plot.mark("mean", queue.mean_delay_us, Round::Up);
        dir.chart("queue-delay", &[&queue.name], &plot.tails(floor))?;
        dir.chart("queue-occupancy", &[&queue.name], &occupancy(selection, queue))?;
    }
    if analysis.method != Method::WorstCase {
        arrivals::write(dir, selection.output, &choice.paths)?;
    }
    write_methods(dir, selection, choice)
}

pub(crate) fn write_port(dir: &mut OutDir, selection: &Selection, port: usize) -> Result<()> {
    let port = &selection.analysis.ports[port];
    let title =
        format!("Backlog of port {}, at {} load", port_name(port), number::percent(port.load, Round::Up));
    let mut plot = Distributions::new(title, Quantity::Backlog, caption(selection), selection.analysis);
    plot.add("backlog that a frame finds, itself included", &port.backlog, port.approximate);
    plot.mark_port(port);
    dir.chart("port-backlog", &[&port.node, &port.to], &plot.tails(floor(selection)))
}

/// If all methods were asked for, writes the tails that they give each chosen path, with the worst case.
pub(crate) fn write_methods(dir: &mut OutDir, selection: &Selection, choice: &Choice) -> Result<()> {
    let (output, floor) = (selection.output, floor(selection));
    let analyses =
        chain(&output.other_methods, [selection.analysis]).filter(|it| it.method != Method::WorstCase);
    let analyses = analyses.sorted_by_key(|it| it.method == Method::Pc).collect_vec();
    let Some(first) = analyses.first().filter(|_| output.request.all_methods) else { return Ok(()) };
    for &index in &choice.paths {
        let path = &selection.analysis.paths[index];
        let caption = analyses.iter().map(|analysis| prose::basis(analysis)).unique().collect();
        let title = format!("Delay of {} in {}, by each method", path_name(path), output.label);
        let mut plot = Distributions::new(title, Quantity::Delay, caption, first);
        for analysis in &analyses {
            let path = &analysis.paths[index];
            plot.add(&keyword(&analysis.method), &path.delay, path.approximate);
        }
        plot.mark_path(path);
        plot.mark("reached", output.reached_on(index), Round::Down);
        dir.chart("methods", &[&output.label, &path.flow, &path.destination], &plot.tails(floor))?;
    }
    Ok(())
}

pub(crate) fn delay_tail(selection: &Selection, path: usize) -> Chart {
    path_delays(selection, path).tails(floor(selection))
}

fn caption(selection: &Selection) -> Vec<String> {
    vec![format!("Network {}. {}", selection.output.network.name(), prose::basis(selection.analysis))]
}

fn path_delays<'a>(selection: &Selection<'a>, index: usize) -> Distributions<'a> {
    let (analysis, path) = (selection.analysis, &selection.analysis.paths[index]);
    let title = format!("Delay of {}", path_name(path));
    let mut plot = Distributions::new(title, Quantity::Delay, caption(selection), analysis);
    plot.add("end to end", &path.delay, path.approximate);
    for hop in path.hops.iter().filter(|_| path.hops.len() > 1) {
        if let Some(port) = hop.port.map(|port| &analysis.ports[port]) {
            plot.add(&port_name(port), &hop.delay, port.approximate);
        } else if let Some(queue) = hop.queue.map(|queue| &analysis.queues[queue]) {
            plot.add(&format!("queue {}", queue.name), &hop.delay, queue.approximate);
        }
    }
    plot.mark_path(path);
    plot.mark("reached", selection.output.reached_on(index), Round::Down);
    plot
}

/// The backlog of each port of `path`, if it has any.
fn path_backlogs<'a>(selection: &Selection<'a>, path: &PathResult) -> Option<Distributions<'a>> {
    let title = format!("Backlog at each port of {}", path_name(path));
    let mut plot = Distributions::new(title, Quantity::Backlog, caption(selection), selection.analysis);
    let mut ports = path.hops.iter().filter_map(|hop| Some(&selection.analysis.ports[hop.port?])).peekable();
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

fn queue_caption(selection: &Selection, queue: &QueueResult) -> Vec<String> {
    let basis = match queue.mean_count {
        None => "The queue has no steady state: it grows without bound.",
        Some(_) if queue.approximate => "An approximation: M/M/1 figures for arrivals that are not Poisson.",
        Some(_) => "An M/M/1 queue in its steady state.",
    };
    vec![format!("Network {}. {basis}", selection.output.network.name())]
}

/// P(N = n) as bars, as far as the eye can see them.
fn occupancy(selection: &Selection, queue: &QueueResult) -> Chart {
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
    chart.caption(queue_caption(selection, queue).concat());
    chart
}
