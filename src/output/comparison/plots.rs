//! The distributions of each variant, drawn over one another.

use itertools::Itertools;

use super::{Places, matched, present};
use crate::Result;
use crate::output::analysis::csv::Rows;
use crate::output::analysis::{View, prose};
use crate::output::directory::OutDir;
use crate::output::number::Round;
use crate::output::plots::distributions::{Distributions, Quantity, floor};

/// Writes plots for the `most` paths, ports and queues that differ most. `notes` go into the captions.
pub(crate) fn write(dir: &mut OutDir, views: &[View], most: usize, notes: &[String]) -> Result<()> {
    let floor = views.iter().map(floor).fold(1.0, f64::min);
    let bases = views.iter().map(|view| prose::basis(view.analysis));
    let caption = if bases.clone().all_equal() {
        bases.take(1).collect_vec()
    } else {
        views.iter().zip(bases).map(|(view, basis)| format!("{}: {basis}", view.study.label)).collect()
    };
    let caption = [&caption, notes].concat();
    for rows in Rows::ALL {
        for places in matched(views, rows).iter().take(most) {
            let Some((view, index)) = present(views, places).next() else { continue };
            let names = rows.names(view, index);
            let plot = |title: &str, quantity| {
                let title =
                    format!("{title} {}", names.join(if rows == Rows::Paths { " to " } else { " → " }));
                overlay(Distributions::new(title, quantity, caption.clone()), views, places, (rows, quantity))
            };
            match rows {
                Rows::Paths => {
                    let delays = plot("Delay of", Quantity::Delay);
                    dir.chart("compare-delay-tail", &names, &delays.tails(floor))?;
                    dir.chart("compare-delay-cdf", &names, &delays.cdfs())?;
                }
                Rows::Ports => {
                    dir.chart(
                        "compare-port-backlog",
                        &names,
                        &plot("Backlog of port", Quantity::Backlog).tails(floor),
                    )?;
                }
                Rows::Queues => {
                    dir.chart(
                        "compare-queue-delay",
                        &names,
                        &plot("Delay of queue", Quantity::Delay).tails(floor),
                    )?;
                    let counts = plot("Occupancy of queue", Quantity::Count);
                    dir.chart("compare-queue-occupancy", &names, &counts.tails(floor))?;
                }
            }
        }
    }
    Ok(())
}

/// `plot` with the curve of each variant, and the lines that go with them.
fn overlay<'a>(
    mut plot: Distributions<'a>,
    views: &[View<'a>],
    places: &Places,
    what: (Rows, Quantity),
) -> Distributions<'a> {
    let mut worst = Vec::new();
    for (view, index) in present(views, places) {
        let (label, analysis) = (&view.study.label, view.analysis);
        match what {
            (Rows::Paths, _) => {
                let path = &analysis.paths[index];
                plot.add(label, &path.delay, path.approximate);
                worst.push((label, path.worst_case_us));
            }
            (Rows::Ports, _) => {
                let port = &analysis.ports[index];
                plot.add(label, &port.backlog, port.approximate);
                worst.push((label, port.worst_backlog_bytes));
            }
            (Rows::Queues, quantity) => {
                let queue = &analysis.queues[index];
                plot.add(
                    label,
                    if quantity == Quantity::Delay { &queue.delay } else { &queue.occupancy },
                    queue.approximate,
                );
            }
        }
    }
    let same = worst.iter().map(|(_, value)| value).all_equal();
    for (label, value) in worst {
        plot.mark(
            &if same { "worst case".into() } else { format!("worst case of {label},") },
            value,
            Round::Up,
        );
    }
    let required = |(view, index): (&View, usize)| match what.0 {
        Rows::Paths => view.analysis.paths[index].deadline_us,
        Rows::Ports => view.analysis.ports[index].buffer_bytes,
        Rows::Queues => None,
    };
    let same = present(views, places).map(required).all_equal();
    for (view, index) in present(views, places) {
        let label =
            |noun: &str| if same { noun.to_owned() } else { format!("{noun} of {},", view.study.label) };
        match what.0 {
            Rows::Paths => plot.mark_deadline(&label("deadline"), &view.analysis.paths[index]),
            Rows::Ports => plot.mark(&label("buffer"), required((view, index)), Round::Down),
            Rows::Queues => {}
        }
    }
    plot
}
