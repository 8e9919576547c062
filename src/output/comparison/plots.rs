//! The distributions of each variant, drawn over one another.

use itertools::Itertools;

use super::{COMPARED, Places, most_changed, names, present};
use crate::Result;
use crate::output::OutDir;
use crate::output::analysis::summary::shared;
use crate::output::analysis::{Rows, Selection, prose};
use crate::output::number::Round;
use crate::output::plots::distributions::{Distributions, Quantity, floor};

/// Writes plots for the paths, ports and queues that differ most. `notes` go into the captions.
pub(super) fn write(dir: &mut OutDir, variants: &[Selection], notes: &[String]) -> Result<()> {
    let floor = variants.iter().map(floor).fold(1.0, f64::min);
    let outputs = variants.iter().map(|variant| variant.output).collect_vec();
    let caption = [&shared(&outputs, |output| vec![prose::basis(&output.analysis)]), notes].concat();
    for rows in COMPARED {
        for places in most_changed(variants, rows).iter().take(outputs[0].request.most_plots()) {
            let Some((first, row)) = present(variants, places).next() else { continue };
            let names = names(first, rows)(row);
            let names = names.iter().map(String::as_str).filter(|name| !name.is_empty()).collect_vec();
            let plot = |title: &str, quantity| {
                let title = format!("{title} {}", first.name(rows, row));
                let plot = Distributions::new(title, quantity, caption.clone(), first.analysis);
                overlay(plot, variants, places, rows, quantity)
            };
            if rows == Rows::Paths {
                let delays = plot("Delay of", Quantity::Delay);
                dir.chart("compare-delay-tail", &names, &delays.tails(floor))?;
                dir.chart("compare-delay-cdf", &names, &delays.cdfs())?;
                continue;
            }
            let tails: &[_] = match rows {
                Rows::Ports => &[("compare-port-backlog", "Backlog of port", Quantity::Backlog)],
                _ => &[
                    ("compare-queue-delay", "Delay of queue", Quantity::Delay),
                    ("compare-queue-occupancy", "Occupancy of queue", Quantity::Count),
                ],
            };
            for &(kind, title, quantity) in tails {
                dir.chart(kind, &names, &plot(title, quantity).tails(floor))?;
            }
        }
    }
    Ok(())
}

/// `plot` with the curve of each variant, and the lines that go with them.
fn overlay<'a>(
    mut plot: Distributions<'a>,
    variants: &[Selection<'a>],
    places: &Places,
    rows: Rows,
    quantity: Quantity,
) -> Distributions<'a> {
    let mut lines = Vec::new();
    for (variant, row) in present(variants, places) {
        let (label, analysis) = (&variant.output.label, variant.analysis);
        let (approximate, worst, limit) = match rows {
            Rows::Paths => {
                let path = &analysis.paths[row];
                plot.allow(path.deadline_epsilon);
                (path.approximate, path.worst_case_us, path.deadline_us)
            }
            Rows::Ports => {
                let port = &analysis.ports[row];
                (port.approximate, port.worst_backlog_bytes, port.buffer_bytes)
            }
            _ => (analysis.queues[row].approximate, None, None),
        };
        plot.add(label, variant.tails(rows, row)[usize::from(quantity != Quantity::Delay)], approximate);
        lines.push((label, [worst, limit]));
    }
    let limit = if rows == Rows::Paths { "deadline" } else { "buffer" };
    for (line, (noun, round)) in [("worst case", Round::Up), (limit, Round::Down)].into_iter().enumerate() {
        let same = lines.iter().map(|(_, values)| values[line]).all_equal();
        for (label, values) in &lines {
            plot.mark(&if same { noun.into() } else { format!("{noun} of {label},") }, values[line], round);
        }
    }
    plot
}
