//! Whether each frame's size and gap are independent of the last ones, as `bound` assumes.

use super::{Frame, Histogram, Timing};
use crate::distribution::Distribution;
use crate::markov::Attained;
use crate::units::{Quantity, Size, Time};

/// The probability that a trace of independent frames draws any warning at all.
const FALSE_ALARM: f64 = 1e-3;
/// A law with no more values than this has a class for each.
const MOST_CLASSES: usize = 5;

/// What the successive frames of one flow show.
#[derive(Debug)]
pub(crate) struct Dependence {
    /// The least and the greatest size in each class.
    pub classes: Vec<(Size, Size)>,
    /// From each frame's size class to the next one's.
    pub sizes: Attained,
    /// The checks that can be made: a constant depends on nothing.
    pub checks: Vec<Check>,
}

/// One test of independence.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Check {
    pub pair: Pair,
    /// The most by which a proportion in one class differs from the overall one.
    pub delta: f64,
    pub p_value: f64,
    pub dependent: bool,
}

/// What is held against what came just before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Pair {
    SizeAfterSize,
    GapAfterGap,
    SizeAfterGap,
    GapAfterSize,
}

const PAIRS: [Pair; 4] = [Pair::SizeAfterSize, Pair::GapAfterGap, Pair::SizeAfterGap, Pair::GapAfterSize];

impl Check {
    /// The later thing and the earlier one, in words.
    pub fn subjects(&self) -> (&'static str, &'static str) {
        match self.pair {
            Pair::SizeAfterSize => ("size", "size"),
            Pair::GapAfterGap => ("gap", "gap"),
            Pair::SizeAfterGap => ("size", "gap"),
            Pair::GapAfterSize => ("gap", "size"),
        }
    }

    pub(super) fn finding(&self) -> String {
        let (later, earlier) = self.subjects();
        format!("each {later} depends on the {earlier} before it")
    }
}

/// The third pass: the transitions of one flow.
pub(super) struct Tally<'a> {
    size_classes: Vec<(Size, Size)>,
    /// Without jitter, and only where the gaps vary.
    gap_classes: Option<(&'a Timing, Vec<(Time, Time)>)>,
    /// In the order of [`PAIRS`].
    tables: [Attained; 4],
    last_size: usize,
    last_gap: Option<usize>,
}

impl<'a> Tally<'a> {
    pub fn new(payloads: &Histogram<Size>, timing: Option<&'a Timing>) -> Self {
        let size_classes = classes(&payloads.distribution(|bin| bin.max), payloads.count());
        let gap_classes = timing
            .filter(|timing| timing.resolves_gaps())
            .map(|timing| (timing, classes(&timing.interarrival, payloads.count())));
        let (sizes, gaps) = (size_classes.len(), gap_classes.as_ref().map_or(0, |gaps| gaps.1.len()));
        let tables =
            [(sizes, sizes), (gaps, gaps), (gaps, sizes), (sizes, gaps)].map(|(a, b)| Attained::new(a, b));
        Self { size_classes, gap_classes, tables, last_size: 0, last_gap: None }
    }

    pub fn add(&mut self, frame: Frame) {
        let size = class_of(&self.size_classes, frame.size());
        let gap_class =
            |(gap, (timing, classes)): (Time, &(&Timing, Vec<_>))| class_of(classes, timing.due_gap(gap));
        let gap = frame.gap.zip(self.gap_classes.as_ref()).map(gap_class);
        let last_size = frame.gap.map(|_| self.last_size);
        let pairs =
            [last_size.zip(Some(size)), self.last_gap.zip(gap), gap.zip(Some(size)), last_size.zip(gap)];
        for (table, pair) in self.tables.iter_mut().zip(pairs) {
            pair.into_iter().for_each(|(earlier, later)| table.record(earlier, later));
        }
        (self.last_size, self.last_gap) = (size, gap);
    }
}

/// Tests every flow. The chance of a false alarm is shared among all the tests, however many flows.
pub(super) fn judge(tallies: Vec<Tally>) -> Vec<Dependence> {
    let test = |(pair, table): (Pair, &Attained)| {
        Some(Check {
            pair,
            delta: table.dependence(),
            p_value: table.independence_p_value()?,
            dependent: false,
        })
    };
    let summary = |tally: Tally| {
        let checks = PAIRS.into_iter().zip(&tally.tables).filter_map(test).collect();
        let [sizes, ..] = tally.tables;
        Dependence { classes: tally.size_classes, sizes, checks }
    };
    let mut flows: Vec<_> = tallies.into_iter().map(summary).collect();
    let level = FALSE_ALARM / flows.iter().map(|flow| flow.checks.len()).sum::<usize>() as f64;
    flows
        .iter_mut()
        .flat_map(|flow| &mut flow.checks)
        .for_each(|check| check.dependent = check.p_value < level);
    flows
}

/// Runs of values with about equal shares, few enough for ten of `count` values in each pair of them.
/// In a long trace the highest values, which make the tail of the delay, get a class of their own.
fn classes<T: Quantity>(law: &Distribution<T>, count: u64) -> Vec<(T, T)> {
    let points = law.points();
    if points.len() <= MOST_CLASSES {
        return points.iter().map(|point| (point.0, point.0)).collect();
    }
    let share = (count as f64 / 10.0).sqrt().floor().clamp(2.0, 4.0).recip();
    let top = if count >= 10_000 { law.quantile(0.03) } else { law.max() };
    let (mut classes, mut mass) = (Vec::<(T, T)>::new(), 0.0);
    for &(value, probability) in points {
        match classes.last_mut() {
            Some(class) if mass < share && probability < share && class.1 != top => class.1 = value,
            _ => {
                classes.push((value, value));
                mass = 0.0;
            }
        }
        mass += probability;
    }
    classes
}

fn class_of<T: Quantity>(classes: &[(T, T)], value: T) -> usize {
    classes.partition_point(|class| class.1 < value).min(classes.len() - 1)
}
