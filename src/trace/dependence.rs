//! Whether each frame's size and gap are independent of the last ones, as `bound` assumes.

use super::timing::tick;
use super::{Frame, Histogram, Timing};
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
    /// Whether all that varies was tested against its own past.
    complete: bool,
}

impl Dependence {
    /// `None` if no test failed, but none was made or something that varies went untested.
    pub fn independent(&self) -> Option<bool> {
        match self.checks.iter().any(|check| check.dependent) {
            true => Some(false),
            false => (self.complete && !self.checks.is_empty()).then_some(true),
        }
    }
}

/// One test of independence.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Check {
    pub pair: Pair,
    /// 1 for neighbours. Where jitter ties each gap to the next, 2: such gaps share no frame.
    pub lag: usize,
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
        format!("each {later} depends on the {earlier} {}before it", if self.lag == 1 { "" } else { "two " })
    }
}

/// The third pass: the transitions of one flow.
pub(super) struct Tally {
    size_classes: Vec<(Size, Size)>,
    /// Empty where the gaps do not vary.
    gap_classes: Vec<(Time, Time)>,
    gap_lag: usize,
    /// In the order of [`PAIRS`].
    tables: [Attained; 4],
    last_size: usize,
    /// The latest first.
    last_gaps: [Option<usize>; 2],
}

impl Tally {
    pub fn new(payloads: &Histogram<Size>, gaps: &Histogram<Time>, timing: Option<&Timing>) -> Self {
        let size_classes = classes(payloads, Size(0));
        let varies = gaps.range().is_some_and(|(least, greatest)| greatest.0 - least.0 > 2 * tick(gaps).0);
        let timing = timing.filter(|timing| varies && !timing.is_periodic());
        let (gap_classes, gap_lag) = match timing.map(|timing| classes(gaps, timing.blur)) {
            None => (Vec::new(), 1),
            Some(clear) if clear.len() > 1 => (clear, 1),
            Some(_) => (classes(gaps, Time(0)), 2),
        };
        let (sizes, gaps) = (size_classes.len(), gap_classes.len());
        let tables =
            [(sizes, sizes), (gaps, gaps), (gaps, sizes), (sizes, gaps)].map(|(a, b)| Attained::new(a, b));
        Self { size_classes, gap_classes, gap_lag, tables, last_size: 0, last_gaps: [None; 2] }
    }

    pub fn add(&mut self, frame: Frame) {
        let size = class_of(&self.size_classes, frame.size());
        let gap =
            frame.gap.filter(|_| !self.gap_classes.is_empty()).map(|gap| class_of(&self.gap_classes, gap));
        let (last_size, last_gap) = (frame.gap.map(|_| self.last_size), self.last_gaps[self.gap_lag - 1]);
        let pairs = [last_size.zip(Some(size)), last_gap.zip(gap), gap.zip(Some(size)), last_size.zip(gap)];
        for (table, pair) in self.tables.iter_mut().zip(pairs) {
            pair.into_iter().for_each(|(earlier, later)| table.record(earlier, later));
        }
        (self.last_size, self.last_gaps) = (size, [gap, gap.and(self.last_gaps[0])]);
    }

    fn tested(self) -> Dependence {
        let test = |(pair, table): (Pair, &Attained)| {
            let lag = if pair == Pair::GapAfterGap { self.gap_lag } else { 1 };
            let p_value = table.independence_p_value()?;
            Some(Check { pair, lag, delta: table.dependence(), p_value, dependent: false })
        };
        let checks: Vec<_> = PAIRS.into_iter().zip(&self.tables).filter_map(test).collect();
        let made = |pair| checks.iter().any(|check| check.pair == pair);
        let complete = (self.size_classes.len() == 1 || made(Pair::SizeAfterSize))
            && (self.gap_classes.is_empty() || made(Pair::GapAfterGap));
        let [sizes, ..] = self.tables;
        Dependence { classes: self.size_classes, sizes, checks, complete }
    }
}

/// Tests every flow. The chance of a false alarm is shared among all the tests, however many flows.
pub(super) fn judge(tallies: Vec<Tally>) -> Vec<Dependence> {
    let mut flows: Vec<_> = tallies.into_iter().map(Tally::tested).collect();
    let level = FALSE_ALARM / flows.iter().map(|flow| flow.checks.len()).sum::<usize>() as f64;
    flows
        .iter_mut()
        .flat_map(|flow| &mut flow.checks)
        .for_each(|check| check.dependent = check.p_value < level);
    flows
}

/// Runs of values with about equal shares, few enough for ten values in each pair of them. In a long trace
/// the highest values, which make the tail of the delay, get a class of their own.
///
/// A late frame lengthens one gap and shortens the next, by up to `blur`. That changes their classes only
/// if both lie near a boundary. If a share m of n values does, the covariance is at most m²/4, which adds
/// about n·(m²/4)²/p² to the G statistic of a class of share p. A boundary is drawn only where that is at
/// most 1/16, far below chance.
fn classes<T: Quantity>(seen: &Histogram<T>, blur: T) -> Vec<(T, T)> {
    let (count, few) = (seen.count() as f64, seen.bins().len() <= MOST_CLASSES);
    let share = if few { 0.0 } else { (count / 10.0).sqrt().floor().clamp(2.0, 4.0).recip() };
    let top = (count >= 1e4).then(|| seen.distribution(|bin| bin.max).quantile(0.03));
    let is_clear = |below: T, above: T, class_share: f64| {
        let boundary = i64::midpoint(below.raw(), above.raw());
        let (from, to) = (boundary.saturating_sub(blur.raw()), boundary.saturating_add(blur.raw()));
        let near = seen.bins().filter(|bin| bin.max.raw() >= from && bin.min.raw() <= to);
        blur.raw() == 0
            || (near.map(|bin| bin.count as f64 / count).sum::<f64>().powi(2) * count.sqrt() <= class_share)
    };
    let (mut classes, mut mass, mut left) = (Vec::<(T, T)>::new(), 0.0_f64, seen.count());
    for bin in seen.bins() {
        let probability = bin.count as f64 / count;
        let ends_class = |last: T| {
            (mass >= share || probability >= share || Some(last) == top)
                && is_clear(last, bin.min, mass.min(left as f64 / count))
        };
        match classes.last_mut() {
            Some(class) if !ends_class(class.1) => class.1 = bin.max,
            _ => {
                classes.push((bin.min, bin.max));
                mass = 0.0;
            }
        }
        mass += probability;
        left -= bin.count;
    }
    classes
}

fn class_of<T: Quantity>(classes: &[(T, T)], value: T) -> usize {
    classes.partition_point(|class| class.1 < value).min(classes.len() - 1)
}
