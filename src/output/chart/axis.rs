//! Axes: their range, their ticks, and the place of a value on them.

use std::ops::Range;

use itertools::Itertools;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::output::number::{time_unit, trimmed};
use crate::text::shortened;

/// The least value that a logarithmic axis shows unless told otherwise.
const LOG_FLOOR: f64 = 1e-50;
/// The most names that an axis of categories has room for.
const MOST_CATEGORIES: usize = 24;

#[derive(Debug, Clone, PartialEq)]
enum Kind {
    Linear,
    Integers,
    Micros,
    Log,
    Categories(Vec<String>),
}

/// An axis, which spans the data unless its ends are given.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    title: String,
    kind: Kind,
    start: Option<f64>,
    end: Option<f64>,
    /// A logarithmic axis follows the data no further down.
    floor: f64,
}

impl Axis {
    fn new(title: impl Into<String>, kind: Kind) -> Self {
        Self { title: title.into(), kind, start: None, end: None, floor: LOG_FLOOR }
    }

    /// Put the unit in the title: `Backlog (B)`.
    pub(crate) fn linear(title: impl Into<String>) -> Self {
        Self::new(title, Kind::Linear)
    }

    /// A linear axis with ticks at whole numbers only.
    pub(crate) fn integers(title: impl Into<String>) -> Self {
        Self::new(title, Kind::Integers)
    }

    /// A linear axis for values in microseconds. It picks a unit that fits, and adds it to the title.
    pub(crate) fn micros(title: impl Into<String>) -> Self {
        Self::new(title, Kind::Micros)
    }

    /// A logarithmic axis. A curve that falls to zero leaves through its low end.
    pub(crate) fn log(title: impl Into<String>) -> Self {
        Self::new(title, Kind::Log)
    }

    /// A logarithmic axis for probabilities, from 1 down as far as the data go, but not past `floor`.
    pub(crate) fn tail(title: impl Into<String>, floor: f64) -> Self {
        Self { floor, ..Self::log(title) }
    }

    /// Names at the values 0, 1, 2 and so on.
    pub(crate) fn categories(title: impl Into<String>, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let names: Vec<_> = names.into_iter().map(|name| shortened(name.as_ref(), 28)).collect();
        let end = names.len() as f64 - 0.4;
        Self::new(title, Kind::Categories(names)).starting_at(-0.6).ending_at(end)
    }

    #[must_use]
    pub(crate) fn starting_at(mut self, start: f64) -> Self {
        self.start = Some(start);
        self
    }

    #[must_use]
    pub(crate) fn ending_at(mut self, end: f64) -> Self {
        self.end = Some(end);
        self
    }

    /// Whether `value` lies between the ends that were given.
    pub(super) fn admits(&self, value: f64) -> bool {
        let start = self.start.or((self.kind == Kind::Log).then_some(self.floor));
        start.is_none_or(|start| value >= start) && self.end.is_none_or(|end| value <= end)
    }

    /// The axis over `data`, stretched to those `markers` that leave the data a sixth of it.
    pub(super) fn fit(&self, data: &[f64], markers: &[f64], most_ticks: usize) -> Scale {
        let log = self.kind == Kind::Log;
        let place = |value: f64| if log { value.log10() } else { value };
        let given = |end: Option<f64>| end.map(place).filter(|end| end.is_finite());
        let (start, end) = (given(self.start), given(self.end));
        let places =
            |values: &[f64]| values.iter().map(|&v| place(v)).filter(|v| v.is_finite()).collect_vec();
        let extent = |values: Vec<f64>| values.into_iter().minmax().into_option();
        let (mut low, mut high) = extent(places(data)).or(extent(places(markers))).unwrap_or((0.0, 0.0));
        (low, high) = (start.unwrap_or(low), end.unwrap_or(high));
        let reach = if log { f64::INFINITY } else { 5.0 * (high - low).max(high.abs() / 2.0) };
        let near = low - reach..=high + reach;
        for marker in places(markers).into_iter().filter(|marker| near.contains(marker)) {
            (low, high) = (low.min(marker), high.max(marker));
        }
        if log {
            // A last fall to zero needs room to show.
            let room = if data.contains(&0.0) { 1.5 } else { 0.0 };
            low = (low - room).floor().max(self.floor.log10());
            high = high.ceil();
        }
        (low, high) = (start.unwrap_or(low), end.unwrap_or(high));
        if high - low <= 1e-9 * high.abs() {
            let room = if log || low == 0.0 { 1.0 } else { 0.1 * low.abs() };
            // A flat tail at 1 gets its room below, since no probability lies above.
            let above = if log && low == 0.0 && start.is_none() { 0.0 } else { room };
            (low, high) = (if start.is_some() || low == 0.0 && !log { low } else { low - room }, low + above);
        }
        let margin = 0.025 * (high - low);
        if start.is_none() && !log && low != 0.0 {
            low = if low > 0.0 { (low - margin).max(0.0) } else { low - margin };
        }
        if end.is_none() {
            high += margin;
        }
        let (title, ticks) = self.ticks(low, high, most_ticks);
        let ticks = ticks.into_iter().map(|(at, label)| ((at - low) / (high - low), label));
        Scale { title, log, low, high, ticks: Ticks(ticks.collect()) }
    }

    /// The title with its unit, and at most about `most` places with their labels.
    pub(crate) fn ticks(&self, low: f64, high: f64, most: usize) -> (String, Vec<(f64, String)>) {
        let ticks = match &self.kind {
            Kind::Linear => round_ticks(low, high, most, 0.0),
            Kind::Integers => round_ticks(low, high, most, 1.0),
            Kind::Micros => {
                let (unit, scale) = time_unit(high.abs().max(low.abs()));
                let ticks = round_ticks(low / scale, high / scale, most, 0.0).into_iter();
                return (
                    format!("{} ({unit})", self.title),
                    ticks.map(|(at, text)| (at * scale, text)).collect(),
                );
            }
            Kind::Log => {
                let label = |power: f64| match power as i32 {
                    power @ 0..=3 => 10i32.pow(power as u32).to_string(),
                    power => format!("1e{power}"),
                };
                round_ticks(low, high, most + 3, 1.0).into_iter().map(|(at, _)| (at, label(at))).collect()
            }
            Kind::Categories(names) => (names.iter().enumerate())
                .step_by(names.len().div_ceil(MOST_CATEGORIES).max(1))
                .map(|(at, name)| (at as f64, name.clone()))
                .collect(),
        };
        (self.title.clone(), ticks)
    }
}

/// The least step of 1, 2 or 5 times a power of ten that is not below `rough`.
pub(crate) fn round_step(rough: f64) -> Option<f64> {
    let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10f64.powf(rough.log10().floor()));
    steps.into_iter().find(|&step| step >= rough && step.is_normal())
}

/// The multiples of a round step between `low` and `high`.
fn round_ticks(low: f64, high: f64, most: usize, least_step: f64) -> Vec<(f64, String)> {
    let rough = ((high - low) / most as f64).max(least_step);
    let (Some(step), power) = (round_step(rough), rough.log10().floor()) else { return Vec::new() };
    let label = |value: f64| match power {
        _ if value == 0.0 => "0".to_owned(),
        -5.0..=6.0 => trimmed(&format!("{value:.*}", (-power).max(0.0) as usize)).to_owned(),
        _ => format!("{:e}", format!("{value:.11e}").parse().unwrap_or(value)),
    };
    let first = (low / step - 1e-9).ceil();
    let values = (0..=most).map(|count| (first + count as f64) * step);
    values.take_while(|&value| value <= high + 1e-9 * step).map(|value| (value, label(value))).collect()
}

/// An axis fitted to its data.
#[derive(Debug, Clone)]
pub(super) struct Scale {
    pub title: String,
    log: bool,
    /// The values at its ends, or their logarithms.
    low: f64,
    high: f64,
    pub ticks: Ticks,
}

impl Scale {
    /// How far along the axis `value` lies: from 0 to 1 if it is in view.
    pub fn share(&self, value: f64) -> f64 {
        let place = if self.log { if value < 0.0 { 0.0 } else { value }.log10() } else { value };
        (place - self.low) / (self.high - self.low)
    }
}

/// An axis as plotters sees it: shares from 0 to 1, some of them with a label.
#[derive(Debug, Clone, Default)]
pub(super) struct Ticks(pub Vec<(f64, String)>);

impl Ranged for Ticks {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, share: &f64, (first, last): (i32, i32)) -> i32 {
        first + (share.clamp(0.0, 1.0) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.0.iter().map(|tick| tick.0).take(hint.max_num_points()).collect()
    }

    fn range(&self) -> Range<f64> {
        0.0..1.0
    }
}

impl ValueFormatter<f64> for Ticks {
    fn format_ext(&self, share: &f64) -> String {
        self.0.iter().find(|tick| tick.0 == *share).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}
