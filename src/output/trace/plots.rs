//! Each flow's attained tails under the fitted ones.

use super::Flows;
use super::data::{BYTE, MICROSECOND};
use crate::Result;
use crate::distribution::Distribution;
use crate::output::OutDir;
use crate::output::chart::{Axis, Chart, Series, Stroke};
use crate::output::number::{Round, fixed, probability};
use crate::text::counted;
use crate::trace::{Fits, MeasuredFlow};
use crate::units::Quantity;

/// The most flows that are plotted, unless they are named.
const MOST_FLOWS: usize = 10;

impl Flows {
    pub fn plots(&self, dir: &mut OutDir) -> Result<()> {
        for flow in self.leading(MOST_FLOWS) {
            let axis = Axis::linear("Payload x (B)");
            let payloads = tails(flow, "payload", axis, &flow.payload, &flow.payload_fits, BYTE);
            dir.chart("trace-payload", &[&flow.name], &payloads)?;
            let Some(timing) = &flow.timing else { continue };
            let gaps = flow.gaps.distribution(|bin| bin.max);
            let mut chart = tails(flow, "gap", Axis::micros("Gap x"), &gaps, &flow.gap_fits, MICROSECOND);
            if timing.poisson_rate.is_none() {
                chart.mark_x(format!("BAG {}", timing.bag), timing.bag.micros());
            }
            dir.chart("trace-gap", &[&flow.name], &chart)?;
        }
        Ok(())
    }
}

fn tails<T: Quantity>(
    flow: &MeasuredFlow,
    what: &str,
    axis: Axis,
    seen: &Distribution<T>,
    fits: &Fits<T>,
    unit: f64,
) -> Chart {
    let tail = |law: &Distribution<T>| law.tail(|value| value.raw() as f64 / unit);
    let title = format!("{}: {what}s of {}", flow.name, counted(flow.frames() as usize, "frame"));
    let chances = Axis::log(format!("P({what} > x)")).starting_at(0.1 / flow.frames() as f64);
    let mut chart = Chart::new(title, axis, chances);
    chart.add(Series::tail("attained", &tail(seen)));
    for (family, fit) in fits.named() {
        let verdict = if fit.fits { "fits" } else { "does not fit" };
        let label = format!("{family}: {verdict}, D = {}", fixed(fit.distance, 3, Round::Nearest));
        chart.add(Series::tail(label, &tail(fit.law.distribution())).stroke(Stroke::Dashed));
    }
    let floor = flow.smallest_probability();
    chart.mark_y(format!("smallest supported: {}", probability(floor, Round::Up)), floor);
    chart
}
