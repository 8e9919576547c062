//! The distributions of each variant, drawn over one another.

use itertools::Itertools;

use super::{COMPARED, most_changed, names, present};
use crate::Result;
use crate::output::OutDir;
use crate::output::analysis::{Rows, Selection};
use crate::output::plots::curves::Curves;
use crate::output::plots::distributions::{Distributions, Quantity, floor};

/// Writes plots for the paths, ports and queues that differ most. `notes` go into the captions.
pub(super) fn write(dir: &mut OutDir, variants: &[Selection], notes: &[String]) -> Result<()> {
    let (floor, epsilon) = (variants.iter().map(floor).fold(1.0, f64::min), variants[0].least_epsilon());
    for rows in COMPARED {
        for places in most_changed(variants, rows).iter().take(variants[0].output.request.most_plots()) {
            let Some((first, row)) = present(variants, places).next() else { continue };
            let names = names(first, rows)(row);
            let names = names.iter().map(String::as_str).filter(|name| !name.is_empty()).collect_vec();
            let overlay = |title: &str, quantity| {
                let curves = present(variants, places).filter_map(|(variant, row)| {
                    Some(Curves::of_row(variant.output, rows, row, quantity)?.named(&variant.output.label))
                });
                let mut plot =
                    Distributions::new(format!("{title} {}", first.name(rows, row)), quantity, curves);
                plot.caption = notes.to_vec();
                plot
            };
            let mut tails =
                |kind, title, quantity| dir.chart(kind, &names, &overlay(title, quantity).tails(floor));
            match rows {
                Rows::Paths => {
                    tails("compare-delay-tail", "Delay of", Quantity::Delay)?;
                    let delays = overlay("Delay of", Quantity::Delay);
                    dir.chart("compare-delay-cdf", &names, &delays.cdfs())?;
                    if let Some(chart) = delays.densities(epsilon, None) {
                        dir.chart("compare-delay-density", &names, &chart)?;
                    }
                }
                Rows::Ports => tails("compare-port-backlog", "Backlog of port", Quantity::Backlog)?,
                _ => {
                    tails("compare-queue-delay", "Delay of queue", Quantity::Delay)?;
                    tails("compare-queue-occupancy", "Occupancy of queue", Quantity::Count)?;
                }
            }
        }
    }
    Ok(())
}
