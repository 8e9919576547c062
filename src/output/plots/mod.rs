//! The plots of an analysis, and the choice of what to plot.

mod arrivals;
pub(crate) mod curves;
pub(crate) mod distributions;

use itertools::{Itertools, chain};

use self::curves::{Curves, Form};
use self::distributions::{Distributions, Quantity, floor};
use super::analysis::{Rows, Selection, path_name, port_name};
use super::chart::{Axis, Chart, Series};
use super::directory::OutDir;
use super::number::{self, Round};
use super::topology;
use crate::Result;
use crate::analysis::{HopResult, Method, PortResult, QueueResult};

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
        if let Some(chart) = delays.densities(selection.least_epsilon(), None) {
            dir.chart("delay-density", &names, &chart)?;
        }
        dir.chart("delay-tail", &names, &delays.tails(floor))?;
        dir.chart("delay-cdf", &names, &delays.cdfs())?;
        let ports = path.hops.iter().filter_map(|hop| Some(&analysis.ports[hop.port?]));
        let ports = ports.map(|port| Curves::of_backlog(analysis, port).named(port_name(port))).collect_vec();
        if !ports.is_empty() {
            let title = format!("Backlog at each port of {}", path_name(path));
            let backlogs = plot(selection, title, Quantity::Backlog, ports);
            dir.chart("backlog-tail", &names, &backlogs.tails(floor))?;
            dir.chart("backlog-cdf", &names, &backlogs.cdfs())?;
        }
    }
    for port in choice.ports.iter().map(|&port| &analysis.ports[port]) {
        let (names, backlog) = ([&*port.node, &port.to], port_backlog(selection, port));
        dir.chart("port-backlog", &names, &backlog.tails(floor))?;
        if let Some(chart) = backlog.densities(selection.least_epsilon(), None) {
            dir.chart("port-density", &names, &chart)?;
        }
        let classes = port.classes.iter().map(|class| {
            let load = number::percent(class.load, Round::Up);
            Curves::of_class(analysis, (port, class))
                .named(format!("priority {}, {load} load", class.priority))
        });
        if classes.len() > 1 {
            let title = format!("Delay of each priority at port {}", port_name(port));
            dir.chart(
                "port-priorities",
                &names,
                &plot(selection, title, Quantity::Delay, classes).tails(floor),
            )?;
        }
    }
    for queue in choice.queues.iter().map(|&queue| &analysis.queues[queue]) {
        let curves = Curves::of_queue(analysis, queue, &queue.delay);
        let key = curves.claim.key(Form::Density, analysis);
        let mut delay = plot(selection, queue_title("Wait and service", queue), Quantity::Delay, [curves]);
        delay.mark("mean", queue.mean_delay_us, Round::Up);
        dir.chart("queue-delay", &[&queue.name], &delay.tails(floor))?;
        dir.chart(
            "queue-occupancy",
            &[&queue.name],
            occupancy(queue).caption(key).caption(network(selection)),
        )?;
    }
    if analysis.method != Method::WorstCase {
        arrivals::write(dir, selection.output, &choice.paths)?;
    }
    write_methods(dir, selection, choice)
}

/// If all methods were asked for, writes the tails that they give each chosen path, with the worst case.
pub(crate) fn write_methods(dir: &mut OutDir, selection: &Selection, choice: &Choice) -> Result<()> {
    let (output, floor) = (selection.output, floor(selection));
    let analyses =
        chain(&output.other_methods, [selection.analysis]).filter(|it| it.method != Method::WorstCase);
    let analyses = analyses.sorted_by_key(|it| it.method == Method::Pc).collect_vec();
    for &index in choice.paths.iter().filter(|_| output.request.all_methods && !analyses.is_empty()) {
        let path = &selection.analysis.paths[index];
        let mut all = analyses.iter().map(|it| Curves::of_path(it, &it.paths[index])).collect_vec();
        // Each analysis may hold the estimate, which is drawn once and in a colour of its own.
        let estimate = all.iter_mut().filter_map(|curves| curves.estimate.take()).last();
        all.retain(|curves| curves.tail.is_some());
        let alone = Curves { tail: None, estimate, ..Curves::of_path(selection.analysis, path) };
        all.splice(all.len().min(1)..all.len().min(1), estimate.map(|_| alone));
        let title = format!("Delay of {} in {}, by each method", path_name(path), output.label);
        let mut plot = Distributions::new(title, Quantity::Delay, all);
        plot.mark("reached", output.reached_on(index), Round::Down);
        dir.chart("methods", &[&output.label, &path.flow, &path.destination], &plot.tails(floor))?;
    }
    Ok(())
}

pub(crate) fn delay_tail(selection: &Selection, path: usize) -> Chart {
    path_delays(selection, path).tails(floor(selection))
}

pub(crate) fn write_port(dir: &mut OutDir, selection: &Selection, port: usize) -> Result<()> {
    let port = &selection.analysis.ports[port];
    dir.chart("port-backlog", &[&port.node, &port.to], &port_backlog(selection, port).tails(floor(selection)))
}

fn network(selection: &Selection) -> String {
    format!("Network {}.", selection.output.network.name())
}

fn plot<'a>(
    selection: &Selection,
    title: String,
    quantity: Quantity,
    all: impl IntoIterator<Item = Curves<'a>>,
) -> Distributions<'a> {
    let mut plot = Distributions::new(title, quantity, all);
    plot.caption.push(network(selection));
    plot
}

fn path_delays<'a>(selection: &Selection<'a>, index: usize) -> Distributions<'a> {
    let (analysis, path) = (selection.analysis, &selection.analysis.paths[index]);
    let title = format!("Delay of {}", path_name(path));
    let mut plot = plot(selection, title, Quantity::Delay, [Curves::of_path(analysis, path)]);
    plot.hops =
        path.hops.iter().filter(|_| path.hops.len() > 1).map(|hop| Curves::of_hop(analysis, hop)).collect();
    plot.mark("reached", selection.output.reached_on(index), Round::Down);
    plot
}

fn port_backlog<'a>(selection: &Selection<'a>, port: &'a PortResult) -> Distributions<'a> {
    let title =
        format!("Backlog of port {}, at {} load", port_name(port), number::percent(port.load, Round::Up));
    let mut plot = plot(selection, title, Quantity::Backlog, [Curves::of_backlog(selection.analysis, port)]);
    plot.caption[0] += " The backlog is what a frame finds, itself included.";
    plot
}

fn queue_title(quantity: &str, queue: &QueueResult) -> String {
    format!(
        "{quantity} of queue {}, at {} utilisation",
        queue.name,
        number::percent(queue.utilization, Round::Up)
    )
}

/// P(N = n) as bars, as far as the eye can see them.
fn occupancy(queue: &QueueResult) -> Chart {
    let x = Axis::integers("Customers n, the one in service included");
    let mut chart =
        Chart::new(queue_title("Occupancy", queue), x, Axis::linear("P(count = n)").starting_at(0.0));
    // Near full load the tail has a step only now and then, whose fall is shared by the counts under it.
    let steps = chain([(-1.0, 1.0)], queue.occupancy.steps().iter().copied()).tuple_windows();
    let bars = steps
        .take_while(|(before, _)| before.1 > 1e-3)
        .map(|(before, (n, above))| [(before.0 + 0.6, 0.0), (n + 0.4, (before.1 - above) / (n - before.0))]);
    chart.add(Series::boxes("share of the time", bars));
    match queue.mean_count {
        Some(mean) => chart.mark_x(format!("mean {}", number::fixed(mean, 3, Round::Up)), mean),
        None => chart.notice("The queue has no steady state: it grows without bound."),
    };
    chart
}
