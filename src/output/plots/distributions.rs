//! The one plot of delays and backlogs: estimates, bounds, worst cases and limits, as tails, cdfs or densities.

use itertools::{Itertools, chain};

use super::curves::{Curves, ESTIMATE_KEY, Form, probabilities};
use crate::analysis::Estimate;
use crate::distribution::Tail;
use crate::output::analysis::{Selection, prose};
use crate::output::chart::{Axis, Chart, Colour, Series, Stroke, round_step};
use crate::output::number::{self, Round};

/// A density, and a cdf that never reaches 1, are drawn until this share of the frames is left.
const REST: f64 = 1e-4;
/// The most bins of a density.
const BINS: f64 = 90.0;
/// The widths of a line that the plot is about, and of one that only explains it.
const BOLD: f64 = 2.5;
const THIN: f64 = 1.25;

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
        let (axis, quantity, value) = match self {
            Self::Delay => (Axis::micros("Delay d"), "delay", "d"),
            Self::Backlog => (Axis::linear("Backlog b (B)"), "backlog", "b"),
            Self::Count => (Axis::integers("Customers n"), "count", "n"),
        };
        (axis.starting_at(0.0), quantity, value)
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
    /// One of them has a colour for each of its curves. Several have a colour each, and their bounds are dashed.
    all: Vec<Curves<'a>>,
    /// The hops of a path, of which only the method's tails are drawn.
    pub hops: Vec<Curves<'a>>,
    /// The probability at which the legend gives each curve's figure, if any.
    pub read_at: Option<f64>,
    /// The paragraphs that follow the keys to the curves.
    pub caption: Vec<String>,
    markers: Vec<(String, f64)>,
}

impl<'a> Distributions<'a> {
    pub(crate) fn new(title: String, quantity: Quantity, all: impl IntoIterator<Item = Curves<'a>>) -> Self {
        let (hops, caption, markers) = Default::default();
        Self { title, quantity, all: all.into_iter().collect(), hops, read_at: None, caption, markers }
    }

    /// Adds a vertical line beside those for the worst case and the limit.
    pub(crate) fn mark(&mut self, label: &str, value: Option<f64>, round: Round) {
        self.markers
            .extend(value.map(|value| (format!("{label} {}", self.quantity.show(value, round)), value)));
    }

    /// P(X > x) on a logarithmic axis that ends at `floor` or above.
    pub(crate) fn tails(&self, floor: f64) -> Chart {
        let (x, quantity, value) = self.quantity.axis();
        let mut chart = self.curves(Form::Tail, x, Axis::tail(format!("P({quantity} > {value})"), floor));
        if let Some(allowed) = self.all.iter().find_map(|curves| curves.allowed) {
            chart.mark_y(format!("allowed {}", number::epsilon(allowed)), allowed);
        }
        chart
    }

    /// P(X ≤ x) on a linear axis.
    pub(crate) fn cdfs(&self) -> Chart {
        let (mut x, quantity, value) = self.quantity.axis();
        let tails =
            || self.all.iter().filter_map(|curves| curves.tail.or(curves.estimate.map(|it| &it.tail)));
        if self.all.iter().any(|curves| curves.worst.is_none()) {
            let ends = tails().filter_map(|tail| tail.quantile(REST));
            x = ends.reduce(f64::max).into_iter().fold(x, |x, end| x.ending_at(1.05 * end));
        }
        self.curves(
            Form::Cdf,
            x,
            Axis::linear(format!("P({quantity} ≤ {value})")).starting_at(0.0).ending_at(1.025),
        )
    }

    /// The estimates as histograms, if there is any, with lines for the bounds at `epsilon`. A `sample` has a label,
    /// and is drawn as dots in the same bins.
    pub(crate) fn densities(&self, epsilon: f64, sample: Option<(String, &Tail)>) -> Option<Chart> {
        let estimates =
            || self.all.iter().enumerate().filter_map(|(turn, it)| Some((turn, it, it.estimate?)));
        let body = estimates().filter_map(|(_, _, estimate)| estimate.quantile(REST)).reduce(f64::max)?;
        // A line that is further out would crush the body, so it is only named.
        let bound = |curves: &Curves| curves.tail?.quantile(epsilon);
        let lines = self.all.iter().flat_map(|curves| [bound(curves), curves.worst, curves.limit]).flatten();
        let end = 1.05 * lines.filter(|&line| line < 2.0 * body).fold(body, f64::max);
        let bin = round_step(end / BINS)?;
        let edges =
            || (0..=(end / bin) as u32 + 1).map(|edge| f64::from(edge) * bin).tuple_windows::<(f64, f64)>();
        let share = |above: &dyn Fn(f64) -> f64, (from, to): (f64, f64)| {
            100.0 * (if from > 0.0 { above(from) } else { 1.0 } - above(to))
        };

        let y = Axis::linear(format!("% of frames per {}", self.quantity.show(bin, Round::Nearest)));
        let mut chart = Chart::new(&self.title, self.quantity.axis().0.ending_at(end), y.starting_at(0.0));
        for (turn, curves, estimate) in estimates() {
            let points = quantiles(estimate);
            let bars =
                edges().flat_map(|bin| [bin.0, bin.1].map(|x| (x, share(&|x| between(&points, x), bin))));
            let [median, mean] =
                [estimate.median(), estimate.mean].map(|it| self.quantity.show(it, Round::Nearest));
            let label = format!("{}, median {median}, mean {mean}", label(curves, "estimate"));
            let colour = self.colour_of_estimate(turn);
            chart.add(Series::band("", bars.clone().map(|(x, share)| (x, 0.0, share))).colour(colour));
            chart.add(Series::line(label, bars).colour(colour));
        }
        if let Some((label, tail)) = sample {
            let dots = edges()
                .map(|bin| ((bin.0 + bin.1) / 2.0, share(&|x| tail.at(x), bin)))
                .filter(|dot| dot.1 > 0.0);
            chart.add(Series::points(label, dots).colour(Colour::INK));
        }
        for (turn, curves) in self.all.iter().enumerate() {
            let Some(bound) = bound(curves) else { continue };
            let label = label(curves, curves.claim.word()) + &self.reading(Some(bound), epsilon, Round::Up);
            chart.add(Series::vertical(label, bound).colour(Colour::nth(turn)).width(2.0));
        }
        Some(self.annotated(chart, Form::Density))
    }

    fn colour_of_estimate(&self, turn: usize) -> Colour {
        Colour::nth(if self.all.len() == 1 { 1 } else { turn })
    }

    /// `, 272.00 µs at 1e-9`.
    fn reading(&self, value: Option<f64>, epsilon: f64, round: Round) -> String {
        let text = |value| format!(", {} at {}", self.quantity.show(value, round), number::epsilon(epsilon));
        value.map(text).unwrap_or_default()
    }

    fn curves(&self, form: Form, x: Axis, y: Axis) -> Chart {
        let mut chart = Chart::new(&self.title, x, y);
        let read = |label: String, tail: &Tail, round| {
            let reading =
                self.read_at.map(|at| self.reading(tail.quantile(at), at, round)).unwrap_or_default();
            label + if tail.steps().is_empty() { " (unbounded)" } else { &reading }
        };
        let mut add = |line: Series, colour, stroke, width| {
            let line = if form == Form::Cdf { line.complement() } else { line };
            chart.add(line.colour(colour).stroke(stroke).width(width));
        };
        let has_estimates = self.all.iter().any(|curves| curves.estimate.is_some());
        for (turn, curves) in self.all.iter().enumerate() {
            if let Some(estimate) = curves.estimate {
                let label = read(label(curves, "estimate"), &estimate.tail, Round::Nearest);
                let line = estimate_line(label, estimate);
                add(line, self.colour_of_estimate(turn), Stroke::nth(turn, Stroke::Solid), BOLD);
            }
            let Some(tail) = curves.tail else { continue };
            // Curves often coincide, and dashes let the lower one show.
            let (stroke, width) = match self.all.len() {
                1 => (Stroke::Solid, BOLD),
                _ if has_estimates => (Stroke::nth(turn, Stroke::Dashed), THIN),
                _ => (Stroke::in_turn(turn), 2.0),
            };
            let label = read(label(curves, curves.claim.word()), tail, Round::Up);
            add(Series::tail(label, tail), Colour::nth(turn), stroke, width);
        }
        for (hop, turn) in self.hops.iter().zip(2..) {
            let line = match (hop.tail, hop.estimate) {
                (Some(tail), _) => {
                    Series::tail(read(format!("{} at {}", hop.claim.word(), hop.name), tail, Round::Up), tail)
                }
                (None, Some(estimate)) => estimate_line(format!("estimate at {}", hop.name), estimate),
                (None, None) => continue,
            };
            add(line, Colour::nth(turn), Stroke::nth(turn, [Stroke::Dashed, Stroke::Dotted][turn % 2]), THIN);
        }
        self.annotated(chart, form)
    }

    /// `chart` with its vertical lines and its caption.
    fn annotated(&self, mut chart: Chart, form: Form) -> Chart {
        let limit = if self.quantity == Quantity::Delay { "deadline" } else { "buffer" };
        self.mark_each(&mut chart, ("worst case", Round::Up), Stroke::Dotted, |curves| curves.worst);
        self.mark_each(&mut chart, (limit, Round::Down), Stroke::DashAndDots(1), |curves| curves.limit);
        for (label, value) in &self.markers {
            chart.mark_x(label, *value);
        }

        let has_estimates = self.all.iter().any(|curves| curves.estimate.is_some());
        let with_tails = || self.all.iter().filter_map(|curves| Some((curves, curves.tail?)));
        let keys = with_tails().map(|(curves, tail)| match tail.steps() {
            [] => "An unbounded curve claims nothing: no value is known that it stays below.".into(),
            _ => curves.claim.key(form, curves.analysis),
        });
        let why = self.all.first().and_then(|first| match with_tails().map(|it| it.1.steps().len()).max() {
            None if !has_estimates => Some(first.analysis.estimate_notes.join(" ")),
            Some(0) => Some(prose::WHY_NO_FIGURE.into()),
            Some(1) if form != Form::Density => Some(prose::why_one_figure(first.analysis)),
            _ => None,
        });
        // In the middle of the plot, the reason would hide the estimate.
        let (note, notice) = if has_estimates { (why, None) } else { (None, why) };
        for text in
            chain!(has_estimates.then(|| ESTIMATE_KEY.into()), keys.unique(), note, self.caption.clone())
        {
            chart.caption(text);
        }
        if let Some(text) = notice {
            chart.notice(text);
        }
        chart
    }

    /// Adds one line if all curves have the same value, and else one for each in its colour.
    fn mark_each(
        &self,
        chart: &mut Chart,
        (noun, round): (&str, Round),
        own: Stroke,
        of: fn(&Curves) -> Option<f64>,
    ) {
        let is_shared = self.all.iter().map(of).all_equal();
        for (turn, curves) in self.all.iter().enumerate().take(if is_shared { 1 } else { usize::MAX }) {
            let Some(value) = of(curves) else { continue };
            let text = format!("{noun} {}", self.quantity.show(value, round));
            match is_shared {
                true => chart.mark_x(text, value),
                false => chart
                    .add(Series::vertical(label(curves, &text), value).colour(Colour::nth(turn)).stroke(own)),
            };
        }
    }
}

/// Points (x, P(X > x)) of `estimate`, from its least value on. Where many frames take one value, several share it.
fn quantiles(estimate: &Estimate) -> Vec<(f64, f64)> {
    let point = |p: f64| Some((estimate.quantile(p)?, p.min(1.0)));
    probabilities(50, &[5.0, 2.0, 1.0], 1).into_iter().filter_map(point).collect()
}

fn estimate_line(label: String, estimate: &Estimate) -> Series {
    Series::line(label, chain([(0.0, 1.0)], quantiles(estimate)))
}

/// P(X > x) on the straight lines between `points`.
fn between(points: &[(f64, f64)], x: f64) -> f64 {
    match points.split_at(points.partition_point(|point| point.0 <= x)) {
        ([.., (from, high)], [(to, low), ..]) => high + (low - high) * (x - from) / (to - from),
        ([], _) => 1.0,
        (_, []) => 0.0,
    }
}

fn label(curves: &Curves, what: &str) -> String {
    if curves.name.is_empty() { what.into() } else { format!("{}: {what}", curves.name) }
}
