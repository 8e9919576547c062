//! Several distributions of one quantity, drawn as tails or as cdfs.

use crate::analysis::{Analysis, PathResult, PortResult};
use crate::distribution::Tail;
use crate::output::analysis::{Selection, prose};
use crate::output::chart::{Axis, Chart, Series, Stroke};
use crate::output::number::{self, Round};

/// A cdf that never reaches 1 is drawn until it is this close.
const CDF_CLOSE_ENOUGH: f64 = 1e-4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Quantity {
    Delay,
    Backlog,
    Count,
}

impl Quantity {
    /// The axis, and the two sides of the event that a probability is of.
    fn axis(self) -> (Axis, &'static str, &'static str) {
        match self {
            Self::Delay => (Axis::micros("Delay d"), "delay", "d"),
            Self::Backlog => (Axis::linear("Backlog b (B)"), "backlog", "b"),
            Self::Count => (Axis::integers("Customers n"), "count", "n"),
        }
    }

    fn show(self, value: f64, round: Round) -> String {
        match self {
            Self::Delay => number::time(value, round),
            Self::Backlog => format!("{} B", number::fixed(value, 0, round)),
            Self::Count => number::fixed(value, 0, round),
        }
    }
}

/// The least probability that a plot shows: six decades under the least one asked for.
pub(crate) fn floor(selection: &Selection) -> f64 {
    let soft = selection.analysis.paths.iter().filter_map(|path| path.deadline_epsilon);
    let least = soft.fold(selection.least_epsilon(), f64::min);
    10f64.powf(least.log10().round() - 6.0).max(1e-300)
}

/// The content of a plot of distributions.
#[derive(Debug, Clone)]
pub(crate) struct Distributions<'a> {
    title: String,
    quantity: Quantity,
    curves: Vec<(String, &'a Tail)>,
    markers: Vec<(String, f64)>,
    /// The probability with which a soft deadline may be missed.
    allowed: Option<f64>,
    caption: Vec<String>,
    /// The analysis that says why a plot has no distribution to show.
    analysis: &'a Analysis,
}

impl<'a> Distributions<'a> {
    pub(crate) fn new(
        title: String,
        quantity: Quantity,
        caption: Vec<String>,
        analysis: &'a Analysis,
    ) -> Self {
        Self { title, quantity, curves: Vec::new(), markers: Vec::new(), allowed: None, caption, analysis }
    }

    pub(crate) fn add(&mut self, label: &str, tail: &'a Tail, approximate: bool) {
        let note = match tail.steps() {
            [] => " (unbounded)",
            _ if approximate => " (approximation)",
            _ => "",
        };
        let caveat = match tail.steps() {
            [] => Some("An unbounded curve claims nothing: no value is known that it stays below."),
            _ => approximate.then_some("An approximation is no bound, and may be too low."),
        };
        let caveat = caveat.map(String::from).filter(|caveat| !self.caption.contains(caveat));
        self.caption.extend(caveat);
        self.curves.push((format!("{label}{note}"), tail));
    }

    /// Adds a vertical line, unless the same one is there.
    pub(crate) fn mark(&mut self, label: &str, value: Option<f64>, round: Round) {
        let marker = value.map(|value| (format!("{label} {}", self.quantity.show(value, round)), value));
        self.markers.extend(marker.filter(|marker| self.markers.iter().all(|other| other.0 != marker.0)));
    }

    /// Adds the lines for the worst case and the deadline of `path`.
    pub(crate) fn mark_path(&mut self, path: &PathResult) {
        self.mark("worst case", path.worst_case_us, Round::Up);
        self.mark("deadline", path.deadline_us, Round::Down);
        self.allow(path.deadline_epsilon);
    }

    /// Adds a line for the probability of a soft deadline, unless there is one.
    pub(crate) fn allow(&mut self, epsilon: Option<f64>) {
        self.allowed = self.allowed.or(epsilon);
    }

    /// Adds the lines for the worst backlog and the buffer of `port`.
    pub(crate) fn mark_port(&mut self, port: &PortResult) {
        self.mark("worst case", port.worst_backlog_bytes, Round::Up);
        self.mark("buffer", port.buffer_bytes, Round::Down);
    }

    /// P(X > x) on a logarithmic axis that ends at `floor` or above.
    pub(crate) fn tails(&self, floor: f64) -> Chart {
        let (x, quantity, value) = self.quantity.axis();
        let y = Axis::tail(format!("P({quantity} > {value})"), floor);
        let mut chart = self.chart(x, y, |label, tail| Series::tail(label, tail));
        if let Some(allowed) = self.allowed {
            chart.mark_y(format!("allowed {}", number::epsilon(allowed)), allowed);
        }
        chart
    }

    /// P(X ≤ x) on a linear axis.
    pub(crate) fn cdfs(&self) -> Chart {
        let (mut x, quantity, value) = self.quantity.axis();
        let tails = || self.curves.iter().map(|curve| curve.1);
        if tails().any(|tail| tail.quantile(0.0).is_none()) {
            let ends = tails().filter_map(|tail| tail.quantile(CDF_CLOSE_ENOUGH));
            x = ends.reduce(f64::max).into_iter().fold(x, |x, end| x.ending_at(1.05 * end));
        }
        let y = Axis::linear(format!("P({quantity} ≤ {value})")).starting_at(0.0).ending_at(1.025);
        self.chart(x, y, |label, tail| Series::cdf(label, tail))
    }

    fn chart(&self, x: Axis, y: Axis, series: fn(&str, &Tail) -> Series) -> Chart {
        let mut chart = Chart::new(&self.title, x.starting_at(0.0), y);
        // Curves often coincide, and dashes let the lower one show.
        for (turn, (label, tail)) in self.curves.iter().enumerate() {
            let stroke = if turn == 0 { Stroke::Solid } else { [Stroke::Dotted, Stroke::Dashed][turn % 2] };
            chart.add(series(label, tail).stroke(stroke));
        }
        for (label, value) in &self.markers {
            chart.mark_x(label, *value);
        }
        for paragraph in &self.caption {
            chart.caption(paragraph);
        }
        match self.curves.iter().map(|curve| curve.1.steps().len()).max() {
            Some(0) => chart.notice(prose::WHY_NO_FIGURE),
            Some(1) => chart.notice(prose::why_one_figure(self.analysis)),
            _ => &mut chart,
        };
        chart
    }
}
