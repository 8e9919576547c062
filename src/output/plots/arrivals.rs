//! A flow's family of arrival curves and the distribution of its index, hop by hop.

use itertools::Itertools;
use rayon::prelude::*;

use crate::Result;
use crate::analysis::pc::{Propagated, propagation};
use crate::analysis::{Analysis, PathResult};
use crate::network::Network;
use crate::output::chart::{Axis, Chart, Colour, Series, Stroke};
use crate::output::directory::OutDir;
use crate::output::number::{self, Round};

/// A family of up to this many curves is drawn whole.
const MOST_CURVES: usize = 12;
/// Of a larger one, the lowest curve that is exceeded with at most each of these probabilities.
const SHOWN_AT: [f64; 8] = [1.0, 0.5, 0.1, 1e-2, 1e-4, 1e-6, 1e-9, 0.0];
const ONE_CURVE: &str = "The family has a single curve: neither this flow nor any that it meets has a random \
    payload or gap. One that is stated as a law would give the index a distribution.";
const INDEX: &str = "The index x is the size of one frame of this flow and of each flow that it has met; a longer \
    inter-arrival time scales a size down. As in method pc, each flow draws one level, independently, \
    and keeps it.";

/// Writes the arrival curves of each of `paths`, or says why one has none.
pub(super) fn write(dir: &mut OutDir, network: &Network, analysis: &Analysis, paths: &[usize]) -> Result<()> {
    // A family is large, so only a few are held at a time.
    for paths in paths.chunks(rayon::current_num_threads()) {
        let stages: Vec<_> = paths.par_iter().map(|&path| stages(network, path)).collect();
        for (path, stages) in paths.iter().map(|&path| &analysis.paths[path]).zip(stages) {
            match stages {
                Ok(stages) => write_path(dir, network, path, &stages)?,
                Err(cause) => {
                    dir.warn(format!("no plot of the arrival curves of {}: {}", path.flow, cause.message()))
                }
            }
        }
    }
    Ok(())
}

/// The family of path `index` at its source and after each port, as far as there is one.
fn stages(network: &Network, index: usize) -> Result<Vec<Propagated>> {
    let flows = network.flows.iter().enumerate();
    let mut paths = flows.flat_map(|(at, flow)| (0..flow.paths.len()).map(move |path| (at, path)));
    paths.nth(index).map_or(Ok(Vec::new()), |(flow, path)| propagation(network, flow, path))
}

fn write_path(dir: &mut OutDir, network: &Network, path: &PathResult, stages: &[Propagated]) -> Result<()> {
    let Some(last) = stages.last() else { return Ok(()) };
    let caption = format!("Network {}. {INDEX}", network.name());
    let place = |stage: &Propagated| {
        let port = stage.port.map(|port| &network.ports[port]);
        let names = port.map(|port| [port.node, port.to].map(|node| &network.nodes[node].name));
        names.map_or("at the source".into(), |[node, to]| format!("after {node} → {to}"))
    };
    // The pictures of one path share their axes, so that the growth from hop to hop shows.
    let highest =
        last.family.worst_case().polyline(last.window_us).iter().fold(0.0, |top, point| point.1.max(top));
    for (hop, stage) in stages.iter().enumerate() {
        let x = Axis::micros("Window Δ").starting_at(0.0).ending_at(stage.window_us);
        let y = Axis::linear("Data α(Δ, x) (B)").starting_at(0.0).ending_at(1.04 * highest);
        let mut chart = Chart::new(format!("Arrival curves of {} {}", path.flow, place(stage)), x, y);
        add_curves(&mut chart, stage);
        chart.caption(&caption);
        dir.chart("arrival-curves", &[&path.flow, &path.destination, &hop.to_string()], &chart)?;
    }

    let chart = |y: Axis| {
        let title =
            format!("Index of the arrival curves of {} to {}, hop by hop", path.flow, path.destination);
        let mut chart = Chart::new(title, Axis::linear("Index x (B)").starting_at(0.0), y.starting_at(0.0));
        chart.caption(&caption);
        if last.family.levels().len() == 1 {
            chart.notice(ONE_CURVE);
        }
        chart
    };
    let (mut cdfs, mut pdfs) = (chart(Axis::linear("P(index ≤ x)")), chart(Axis::linear("P(index = x)")));
    // A port at which the flow meets no other leaves the index as it was, and would hide its line.
    let law = |stage: &Propagated| {
        stage.family.levels().iter().map(|level| (level.work().to_f64(), level.probability())).collect_vec()
    };
    for (hop, alike) in stages.chunk_by(|a, b| law(a) == law(b)).enumerate() {
        let (stage, label) = (&alike[0], alike.iter().map(place).join(" and "));
        let levels = stage.family.levels();
        let indices = || levels.iter().map(|level| level.work().to_f64());
        let cdf = [(f64::NEG_INFINITY, 0.0)].into_iter().chain(indices().zip(stage.family.cdf()));
        let pdf = law(stage);
        let look = |series: Series| series.colour(Colour::nth(hop)).stroke(Stroke::nth(hop));
        cdfs.add(look(Series::steps(&label, cdf.chain([(f64::INFINITY, 1.0)]))));
        let stems = pdf.iter().map(|&(index, p)| [(index, 0.0), (index, p)]);
        pdfs.add(look(Series::boxes("", stems))).add(look(Series::points(label, pdf)));
    }
    dir.chart("arrival-index-cdf", &[&path.flow, &path.destination], &cdfs)?;
    dir.chart("arrival-index-pdf", &[&path.flow, &path.destination], &pdfs)
}

fn add_curves(chart: &mut Chart, stage: &Propagated) {
    let levels = stage.family.levels();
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
    shown.dedup_by_key(|level| levels[*level].curve().polyline(stage.window_us));
    shown.reverse();
    // The highest curve comes first, so the legend reads as the plot does, from the top.
    for (turn, &level) in shown.iter().enumerate().rev() {
        let index = number::fixed(levels[level].work().to_f64(), 2, Round::Up);
        let index = number::trimmed(&index);
        let label = match above[level] {
            0.0 => format!("x = {index} B, the worst case"),
            p => format!("x = {index} B, P(index > x) = {}", number::probability(p.min(1.0), Round::Up)),
        };
        let curve = Series::line(label, levels[level].curve().polyline(stage.window_us));
        let colour = Colour::ramp((turn + 1) as f64 / shown.len() as f64);
        chart.add(curve.colour(colour).stroke(Stroke::nth(shown.len() - 1 - turn)));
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
