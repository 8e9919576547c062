//! The curves of a port's component, and a flow's family of arrival curves hop by hop.

use itertools::Itertools;
use rayon::prelude::*;

use crate::analysis::{Method, PathResult, PortResult};
use crate::curve::Number;
use crate::indexed::{ArrivalFamily, Component, IndexedCurve, Kind};
use crate::network::Traffic;
use crate::output::chart::{Axis, Chart, Colour, Series, Stroke};
use crate::output::directory::OutDir;
use crate::output::number::{self, Round};
use crate::output::{AnalysisOutput, Plot};
use crate::{Error, Result};

/// A family of up to this many curves is drawn whole.
const MOST_CURVES: usize = 12;
/// Of a larger one, the lowest curve that is exceeded with at most each of these probabilities.
const SHOWN_AT: [f64; 8] = [1.0, 0.5, 0.1, 1e-2, 1e-4, 1e-6, 1e-9, 0.0];
const WORST_CASE: &str = "the worst case";
const ONE_CURVE: &str = "The family has a single curve: neither this flow nor any that it meets has a random \
    payload or gap. One that is stated as a law would give the index a distribution.";
const INDEX: &str = "The index x is the size of one frame of this flow, which a longer inter-arrival time scales \
    down, plus at each port the most work of the other flows that waits. As in method pc, each flow draws one \
    level, independently, and keeps it.";
const SIZE_INDEX: &str = "The index x is the size of one frame of this flow, which a longer inter-arrival time \
    scales down. A port leaves it as it is, and moves each curve to the left by the most jitter that it can add.";
const ONE_SIZE: &str = "The family has a single curve, as the flow has no random payload or gap.";
const ESTIMATED: &str = "These curves are the estimate's: the work that joins the port in a window before a frame \
    does, which passes each curve with the probability that it names. They prove nothing.";
const PORT_INDEX: &str = "The index x is the most work that waits. The horizontal distances from the service \
    curve make up the port's delay under method pc, which the worst case cuts off.";
const ALL_CLASSES: &str = "The index x is the most work that waits, of all classes together. These curves give \
    the port's backlog under method pc; each class has its own for its delay.";

/// Writes the arrival curves of each of `paths`, and the curves of their ports if they have components.
pub(super) fn write(dir: &mut OutDir, output: &AnalysisOutput, paths: &[usize]) -> Result<()> {
    let analysis = &output.analysis;
    // A family is large, so only some are held at a time.
    for paths in &paths.iter().map(|&path| &analysis.paths[path]).chunks(32) {
        let paths = paths.collect_vec();
        match output.arrival_curves(&paths) {
            Ok(all) => {
                paths.iter().zip(all).try_for_each(|(path, hops)| write_path(dir, output, path, &hops))?
            }
            Err(cause) => dir.warn(format!("no plots of arrival curves: {}", cause.message())),
        }
    }
    let ports = paths.iter().flat_map(|&path| &analysis.paths[path].hops).filter_map(|hop| hop.port).unique();
    let ports = ports.map(|port| &analysis.ports[port]).collect_vec();
    let charts: Vec<_> = ports.par_iter().map(|port| port_chart(output, port)).collect();
    for (port, chart) in ports.iter().zip(charts) {
        let side = port.network.map(|side| format!("{side:?}"));
        let names = [&port.node, &port.to].into_iter().chain(&side).map(String::as_str).collect_vec();
        chart.map_or(Ok(()), |chart| dir.chart("port-curves", &names, &chart))?;
    }
    Ok(())
}

/// The arrival and the service of a port's component, until a little after its longest busy period.
fn port_chart(output: &AnalysisOutput, port: &PortResult) -> Option<Chart> {
    let component: &Component = port.component.as_ref().or(port.estimate_component.as_ref())?;
    let (arrival, service) = (component.arrival(), component.service());
    if !arrival.worst_case().long_run_rate().is_finite() {
        return None;
    }
    let left = service.worst_case().residual(arrival.worst_case());
    let caught_up =
        left.pieces().iter().find(|piece| piece.slope > Number::ZERO).map(|piece| piece.start.to_f64());
    let window = 1.25 * caught_up.or(port.worst_case_us.map(|delay| 4.0 * delay))?;
    let x = Axis::micros("Window Δ").starting_at(0.0).ending_at(window);
    let title = format!("Arrival and service curves of port {} → {}", port.node, port.to);
    let mut chart = Chart::new(title, x, Axis::linear("Data (B)").starting_at(0.0));
    let is_estimated = output.analysis.method != Method::Pc;
    add_curves(
        &mut chart,
        arrival,
        window,
        " B",
        if is_estimated { "the highest estimated" } else { WORST_CASE },
    );
    let mut add = |label: &str, level: usize| {
        chart.add(
            Series::line(label, service.levels()[level].curve().polyline(window)).colour(Colour::nth(1)),
        );
    };
    match service.levels().len() {
        1 => add("service", 0),
        count => [("best and worst service", 0), ("", count - 1)]
            .into_iter()
            .for_each(|(label, level)| add(label, level)),
    }
    let whose = match component.classes() {
        _ if is_estimated => ESTIMATED,
        [] => PORT_INDEX,
        _ => ALL_CLASSES,
    };
    chart.caption(format!("Network {}. {whose}", output.network.name()));
    Some(chart)
}

fn write_path(
    dir: &mut OutDir,
    output: &AnalysisOutput,
    path: &PathResult,
    hops: &[ArrivalFamily],
) -> Result<()> {
    let Some(last) = hops.last() else { return Ok(()) };
    let (index, one_curve) =
        if output.analysis.method == Method::Pc { (INDEX, ONE_CURVE) } else { (SIZE_INDEX, ONE_SIZE) };
    let caption = format!("Network {}. {index}", output.network.name());
    let place = |hop: usize| match hop {
        0 => "at the source".to_owned(),
        _ => format!("after {} → {}", path.route[hop - 1], path.route[hop]),
    };
    // The pictures of one path share their axes, so that the growth from hop to hop shows. They hold four frames.
    let flow = output.network.flows.iter().find(|flow| flow.name == path.flow);
    let window = 4.0
        * match flow.map(|flow| &flow.traffic) {
            Some(Traffic::Regulated { bag, interarrival }) => {
                interarrival.max().micros().min(2.0 * bag.micros())
            }
            Some(Traffic::TokenBucket { burst, rate }) => 1e6 * burst.0 as f64 / rate.0.max(1) as f64,
            Some(Traffic::Poisson { .. }) | None => return Ok(()),
        };
    let highest = last.worst_case().polyline(window).iter().fold(0.0, |top, point| point.1.max(top));
    for (hop, family) in hops.iter().enumerate() {
        let x = Axis::micros("Window Δ").starting_at(0.0).ending_at(window);
        let y = Axis::linear("Data α(Δ, x) (B)").starting_at(0.0).ending_at(1.04 * highest);
        let mut chart = Chart::new(format!("Arrival curves of {} {}", path.flow, place(hop)), x, y);
        add_curves(&mut chart, family, window, " B", WORST_CASE);
        chart.caption(&caption);
        dir.chart("arrival-curves", &[&path.flow, &path.destination, &hop.to_string()], &chart)?;
    }

    let chart = |y: Axis| {
        let title =
            format!("Index of the arrival curves of {} to {}, hop by hop", path.flow, path.destination);
        let mut chart = Chart::new(title, Axis::linear("Index x (B)").starting_at(0.0), y.starting_at(0.0));
        chart.caption(&caption);
        if last.levels().len() == 1 {
            chart.notice(one_curve);
        }
        chart
    };
    let (mut cdfs, mut pdfs) = (chart(Axis::linear("P(index ≤ x)")), chart(Axis::linear("P(index = x)")));
    // A port at which the flow meets no other leaves the index as it was, and would hide its line.
    let law = |hop: usize| hops[hop].index().points().iter().map(|(x, p)| (x.to_f64(), *p)).collect_vec();
    for (hop, alike) in (0..hops.len()).collect_vec().chunk_by(|&a, &b| law(a) == law(b)).enumerate() {
        let (pdf, label) = (
            law(alike[0]),
            match alike.len() {
                count if count == hops.len() && count > 2 => "at the source and after every port".into(),
                _ => alike.iter().map(|&hop| place(hop)).join(" and "),
            },
        );
        let steps = pdf.iter().map(|point| point.0).zip(hops[alike[0]].cdf());
        let cdf = [(f64::NEG_INFINITY, 0.0)].into_iter().chain(steps);
        let look = |series: Series| series.colour(Colour::nth(hop)).stroke(Stroke::in_turn(hop));
        cdfs.add(look(Series::steps(&label, cdf.chain([(f64::INFINITY, 1.0)]))));
        let stems = pdf.iter().map(|&(index, p)| [(index, 0.0), (index, p)]);
        pdfs.add(look(Series::boxes("", stems))).add(look(Series::points(label, pdf)));
    }
    dir.chart("arrival-index-cdf", &[&path.flow, &path.destination], &cdfs)?;
    dir.chart("arrival-index-pdf", &[&path.flow, &path.destination], &pdfs)
}

/// `highest` says what the highest curve is.
impl Plot {
    /// The curves of an arrival or a service `family`, for windows up to `window`. A large family shows a selection.
    ///
    /// # Errors
    /// If `window` is not a finite number above 0.
    pub fn of_family<K: Kind>(family: &IndexedCurve<K>, window: f64) -> Result<Self> {
        if !(window > 0.0 && window.is_finite()) {
            return Err(Error::invalid(format!("a plot cannot end at the window {window}"))
                .with_help("give a length above 0"));
        }
        let x = Axis::linear("Window Δ").starting_at(0.0).ending_at(window);
        let mut chart = Chart::new("A family of curves", x, Axis::linear("Data").starting_at(0.0));
        add_curves(&mut chart, family, window, "", "the worst");
        Ok(Self { name: "family.svg".into(), svg: chart.to_svg() })
    }
}

/// `unit` follows each index, and `highest` names the last curve.
fn add_curves<K: Kind>(chart: &mut Chart, family: &IndexedCurve<K>, window: f64, unit: &str, highest: &str) {
    let levels = family.levels();
    // Summed from the far end, so that tiny probabilities keep their digits.
    let mut above = vec![0.0; levels.len()];
    for level in (1..levels.len()).rev() {
        above[level - 1] = above[level] + levels[level].probability();
    }
    let mut shown = if levels.len() <= MOST_CURVES {
        (0..levels.len()).collect_vec()
    } else {
        SHOWN_AT.iter().map(|&most| above.partition_point(|&p| p > most)).dedup().collect()
    };
    // Of curves that coincide in the picture, the one with the highest index stands for all.
    let chosen = shown.len();
    shown.reverse();
    shown.dedup_by_key(|level| levels[*level].curve().polyline(window));
    shown.reverse();
    // The highest curve comes first, so the legend reads as the plot does, from the top.
    for (turn, &level) in shown.iter().enumerate().rev() {
        let index = number::fixed(levels[level].work().to_f64(), 2, Round::Up);
        let index = number::trimmed(&index);
        let label = match above[level] {
            0.0 => format!("x = {index}{unit}, {highest}"),
            p => format!("x = {index}{unit}, P(index > x) = {}", number::probability(p.min(1.0), Round::Up)),
        };
        let curve = Series::line(label, levels[level].curve().polyline(window));
        let colour = Colour::ramp((turn + 1) as f64 / shown.len() as f64);
        chart.add(curve.colour(colour).stroke(Stroke::in_turn(shown.len() - 1 - turn)));
    }
    if shown.len() < levels.len() {
        let rest =
            if shown.len() < chosen { " Where curves coincide, the highest index is named." } else { "" };
        chart.caption(format!(
            "The plot shows {} of the family's {} curves.{rest}",
            shown.len(),
            levels.len()
        ));
    }
}
