//! The Poisson and Weibull laws of a network file, fitted to an attained law.

use itertools::{EitherOrBoth, Itertools};

use crate::distribution::{Distribution, Law, LawForm};
use crate::units::Quantity;

/// The most steps in a fitted law, and in the rough copy on which a Weibull shape is sought.
const MOST_STEPS: i64 = 2000;
const ROUGH_STEPS: i64 = 64;
/// The shapes that are tried, and the rounds that narrow them to about 1%.
const SHAPES: (f64, f64) = (0.2, 20.0);
const SHAPE_ROUNDS: usize = 14;
/// A law is rejected when the true one would be as far from the sample only this rarely.
const LEVEL: f64 = 0.01;

/// A fitted law, and how well it fits.
#[derive(Debug, Clone)]
pub(crate) struct Fit<T> {
    pub law: Law<T>,
    /// The Kolmogorov-Smirnov distance: the greatest difference between the two cdfs.
    pub distance: f64,
    /// Whether chance explains the distance.
    pub fits: bool,
}

/// Neither law is fitted to a constant.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fits<T> {
    pub poisson: Option<Fit<T>>,
    pub weibull: Option<Fit<T>>,
}

/// The distance that the true law exceeds for 1% of samples of this size at most, by the
/// Dvoretzky-Kiefer-Wolfowitz inequality.
pub(super) fn chance_distance(count: u64) -> f64 {
    ((2.0 / LEVEL).ln() / (2.0 * count as f64)).sqrt()
}

impl<T: Quantity> Fits<T> {
    /// Fits `sample`, the attained law of `count` values. No fitted law takes a value below `floor`.
    pub(super) fn new(sample: &Distribution<T>, count: u64, floor: T) -> Self {
        let range = sample.max().raw() - sample.min().raw();
        let (sample, step) = match sample.lattice_step() {
            0 => return Self { poisson: None, weibull: None },
            step if range / step <= MOST_STEPS => (sample.clone(), step),
            _ => {
                let step = round_step(range / MOST_STEPS + 1);
                (rounded_up(sample, 0, step), step)
            }
        };
        let fitter = Fitter { sample, step, floor: floor.raw(), allowed: chance_distance(count) };
        Self { poisson: fitter.poisson(), weibull: fitter.weibull() }
    }

    /// Each fit with the name of its family.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, &Fit<T>)> {
        [("Poisson", &self.poisson), ("Weibull", &self.weibull)]
            .into_iter()
            .filter_map(|(n, f)| Some((n, f.as_ref()?)))
    }
}

struct Fitter<T> {
    /// Its values are whole steps apart.
    sample: Distribution<T>,
    step: i64,
    floor: i64,
    allowed: f64,
}

impl<T: Quantity> Fitter<T> {
    /// The law starts at the least value seen, unless it is so narrow that its start was too rare to be
    /// seen, or so wide that it takes longer steps. A Poisson count's variance equals its mean.
    fn poisson(&self) -> Option<Fit<T>> {
        let (least, mean, unit) = (self.sample.min().raw(), self.sample.mean(), self.step as f64);
        let variance: f64 =
            self.sample.points().iter().map(|(x, p)| (x.raw() as f64 - mean).powi(2) * p).sum();
        let unseen = ((variance / unit - (mean - least as f64)) / unit).round().min(MOST_STEPS as f64) as i64;
        let longer = (variance / (mean - least as f64) / unit).round().max(1.0) as i64;
        let starts = [0, 1, unseen - 1, unseen, unseen + 1].map(|steps| (self.lowered(steps), self.step));
        let forms = starts.into_iter().chain([(least, longer * self.step)]).unique().map(|(min, step)| {
            let (min, step) = (T::from_raw(min), T::from_raw(step));
            LawForm::Poisson { min, max: self.sample.max(), mean: self.mean(), step }
        });
        self.best(forms)
    }

    /// The law starts at the least value seen, unless its start was too rare to be seen.
    fn weibull(&self) -> Option<Fit<T>> {
        let steps = (self.sample.max().raw() - self.sample.min().raw()) / self.step;
        let lowerings = [0, 1, steps / 32, steps / 16, steps / 8, steps / 4, steps / 2];
        let origins = lowerings.into_iter().map(|steps| (self.lowered(steps) - self.step).max(0)).unique();
        let form = |origin: i64| {
            let rough_step = self.step * ((self.sample.max().raw() - origin) / self.step / ROUGH_STEPS + 1);
            let rough = rounded_up(&self.sample, origin, rough_step);
            let misfit = |log_shape: f64| {
                let law = Law::new(weibull(&rough, origin, rough_step, rough.mean(), log_shape.exp()));
                law.map_or(f64::MAX, |law| differences(law.distribution(), &rough).map(|d| d * d).sum())
            };
            let shape = least_at(misfit, SHAPES.0.ln(), SHAPES.1.ln()).exp();
            weibull(&self.sample, origin, self.step, self.mean(), (shape * 100.0).round() / 100.0)
        };
        self.best(origins.map(form))
    }

    /// The least value seen, less so many `steps` as the floor allows.
    fn lowered(&self, steps: i64) -> i64 {
        let least = self.sample.min().raw();
        least - steps.min((least - self.floor) / self.step).max(0) * self.step
    }

    /// The mean to a hundredth of a step, for a law that reads well.
    fn mean(&self) -> f64 {
        let (least, step) = (self.sample.min().raw() as f64, self.step as f64);
        let rounded = (100.0 * least + (100.0 * (self.sample.mean() - least) / step).round() * step) / 100.0;
        if rounded > least && rounded < self.sample.max().raw() as f64 { rounded } else { self.sample.mean() }
    }

    /// The first form if it fits, since it is the simplest, and otherwise the closest.
    fn best(&self, forms: impl Iterator<Item = LawForm<T>>) -> Option<Fit<T>> {
        let mut fits = forms.filter_map(|form| Law::new(form).ok()).map(|law| {
            let distance =
                differences(law.distribution(), &self.sample).fold(0.0, |most, d| d.abs().max(most));
            Fit { law, distance, fits: distance <= self.allowed }
        });
        let first = fits.next()?;
        Some(if first.fits {
            first
        } else {
            fits.fold(first, |a, b| if b.distance < a.distance { b } else { a })
        })
    }
}

fn weibull<T: Quantity>(
    sample: &Distribution<T>,
    origin: i64,
    step: i64,
    mean: f64,
    shape: f64,
) -> LawForm<T> {
    LawForm::Weibull { min: T::from_raw(origin), max: sample.max(), mean, step: T::from_raw(step), shape }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `step`.
fn round_step(step: i64) -> i64 {
    let power = 10_i64.pow(step.ilog10());
    [1, 2, 5].into_iter().map(|factor| factor * power).find(|&round| round >= step).unwrap_or(10 * power)
}

/// `sample` with each value raised to `origin` plus one or more whole steps.
fn rounded_up<T: Quantity>(sample: &Distribution<T>, origin: i64, step: i64) -> Distribution<T> {
    sample.map(|value| T::from_raw(origin + ((value.raw() - origin - 1).max(0) / step + 1) * step))
}

/// The difference between the two cdfs at each value of either.
fn differences<'a, T: Quantity>(
    a: &'a Distribution<T>,
    b: &'a Distribution<T>,
) -> impl Iterator<Item = f64> + 'a {
    a.points().iter().merge_join_by(b.points(), |a, b| a.0.cmp(&b.0)).scan(0.0, |difference, point| {
        *difference += match point {
            EitherOrBoth::Both(a, b) => a.1 - b.1,
            EitherOrBoth::Left(a) => a.1,
            EitherOrBoth::Right(b) => -b.1,
        };
        Some(*difference)
    })
}

/// Where `function` is least, by golden-section search.
fn least_at(function: impl Fn(f64) -> f64, mut from: f64, mut to: f64) -> f64 {
    let golden = (5_f64.sqrt() - 1.0) / 2.0;
    let mut best = from + (to - from) * golden;
    let mut least = function(best);
    // `best` stays nearer to `to`, which may be either end.
    for _ in 0..SHAPE_ROUNDS {
        let probe = to + (from - to) * golden;
        let value = function(probe);
        if value < least {
            (to, best, least) = (best, probe, value);
        } else {
            (from, to) = (to, probe);
        }
    }
    best
}
