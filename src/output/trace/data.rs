//! A trace's flows as JSON and CSV.

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::summary::{bytes, time};
use super::{DISTRIBUTIONAL, Flows, TRANS_DISTRIBUTIONAL, flow_tables, rows};
use crate::distribution::LawForm;
use crate::input::toml::law_text;
use crate::output::table::{Cell, Declaration, Table, Tone, Unit};
use crate::output::{SCHEMA, text_of};
use crate::trace::{Fit, Fits, Histogram, MeasuredFlow};
use crate::units::{Measure, Quantity, Time};

/// The smallest units in a byte and in a microsecond.
pub(super) const BYTE: f64 = 8.0;
pub(super) const MICROSECOND: f64 = 1e6;

impl Serialize for Flows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { file, source, flows, warnings, network, .. } = self;
        let document = document! {
            schema: SCHEMA,
            file: file,
            #[serde(flatten)]
            source: source,
            flows: flows,
            warnings: warnings,
            notes: [DISTRIBUTIONAL, TRANS_DISTRIBUTIONAL],
            network_toml: network.as_ref().map(|copy| &copy.1),
        };
        document.serialize(serializer)
    }
}

/// As an entry of `flows` in the command's JSON.
impl Serialize for MeasuredFlow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sizes = &self.dependence.sizes;
        let stepped = sizes.counts().sum() > 0;
        let document = json!({
            "name": self.name,
            "frames": self.frames(),
            "smallest_probability": self.smallest_probability(),
            "payload_bytes": law_json(&self.payloads, &self.payload_fits, BYTE),
            "interarrival_us": law_json(&self.gaps, &self.gap_fits, MICROSECOND),
            "bag_us": self.bag().map(Time::micros),
            "jitter_us": self.jitter().map(Time::micros),
            "periodic": self.is_periodic(),
            "poisson_rate_per_s": self.poisson_rate(),
            "transitions": {
                "classes_bytes": self.dependence.classes.iter().map(|c| [c.0.bytes(), c.1.bytes()]).collect_vec(),
                "counts": rows(sizes.counts()),
                "matrix": rows(sizes.matrix().view()),
                "flow_balanced": stepped.then(|| sizes.is_flow_balanced()),
                "empirically_independent": stepped.then(|| sizes.is_empirically_independent()),
                "delta": sizes.dependence(),
            },
            "checks": self.dependence.checks,
            "independent": self.independent(),
            "toml": text_of(|out| flow_tables(out, [self])),
        });
        document.serialize(serializer)
    }
}

/// The least value, the mean and the greatest value, in `unit`s.
fn extent<T: Quantity>(seen: &Histogram<T>, unit: f64) -> Option<[f64; 3]> {
    let (least, greatest) = seen.range()?;
    Some([least.raw() as f64, seen.mean(), greatest.raw() as f64].map(|raw| raw / unit))
}

fn shape<T: Quantity>(fit: &Fit<T>) -> Option<f64> {
    if let LawForm::Weibull { shape, .. } = fit.law.form() { Some(*shape) } else { None }
}

fn law_json<T: Measure>(seen: &Histogram<T>, fits: &Fits<T>, unit: f64) -> Option<Value> {
    let [min, mean, max] = extent(seen, unit)?;
    let scaled = |value: T| value.raw() as f64 / unit;
    let fit_json = |fit: &Fit<T>| match *fit.law.form() {
        LawForm::Poisson { min, max, mean, step } | LawForm::Weibull { min, max, mean, step, .. } => json!({
            "min": scaled(min), "max": scaled(max), "mean": mean / unit, "step": scaled(step), "shape": shape(fit),
            "distance": fit.distance, "fits": fit.fits, "toml": law_text(&fit.law),
        }),
        _ => Value::Null,
    };
    let share = |count: u64| count as f64 / seen.count() as f64;
    Some(json!({
        "min": min, "mean": mean, "max": max,
        "distribution": seen.bins().map(|bin| [scaled(bin.min), scaled(bin.max), share(bin.count)]).collect_vec(),
        "poisson": fits.poisson.as_ref().map(fit_json),
        "weibull": fits.weibull.as_ref().map(fit_json),
    }))
}

/// The columns on the law of one quantity, whose keys start with `what` and count in `unit`s of this name.
fn law_columns<'a, T: Quantity + 'a>(
    table: Declaration<'a, &'a MeasuredFlow>,
    (what, name, unit): (&str, &str, f64),
    of: fn(&MeasuredFlow) -> (&Histogram<T>, &Fits<T>),
) -> Declaration<'a, &'a MeasuredFlow> {
    table
        .each(["min", "mean", "max"].into_iter().enumerate(), |table, (at, figure)| {
            table
                .data(&format!("{what}_{figure}_{name}"), move |it| extent(of(it).0, unit).map(|all| all[at]))
        })
        .data(&format!("{what}_poisson_distance"), move |it| {
            of(it).1.poisson.as_ref().map(|fit| fit.distance)
        })
        .data(&format!("{what}_weibull_distance"), move |it| {
            of(it).1.weibull.as_ref().map(|fit| fit.distance)
        })
        .data(&format!("{what}_weibull_shape"), move |it| of(it).1.weibull.as_ref().and_then(shape))
}

pub(super) fn table<'a>(flows: impl IntoIterator<Item = &'a MeasuredFlow>) -> Table<'a> {
    let timed = |span: Option<Time>| span.map_or("–".into(), |it| time(it.0 as f64));
    let table = Table::of(flows)
        .released(["flow frames smallest_probability bag_us jitter_us", ""])
        .name("flow", "flow", |it| &it.name)
        .count("frames", "frames", |it| it.frames())
        .figures("payload", |it| match (it.payload.min(), it.payload.max()) {
            (least, greatest) if least == greatest => bytes(least.0 as f64),
            (least, greatest) => format!("{}–{} B", least.bytes(), greatest.bytes()),
        })
        .figures("mean gap", |it| it.timing.as_ref().map_or("–".into(), |_| time(it.gaps.mean())))
        .count("bag_us", "BAG", |it| it.bag().map(Time::micros))
        .shown(move |it| if it.poisson_rate().is_some() { "Poisson".into() } else { timed(it.bag()) })
        .count("jitter_us", "jitter", |it| it.jitter().map(Time::micros))
        .shown(move |it| timed(it.jitter().filter(|_| it.poisson_rate().is_none())))
        .bound("smallest_probability", "supports", Unit::Probability, |it| Some(it.smallest_probability()))
        .text("independent", "independent", |it| it.independent())
        .shown(|it| match it.independent() {
            Some(false) => Cell::toned("NO", Tone::Bad),
            Some(true) => Cell::toned("not refuted", Tone::Good),
            None => "not tested".into(),
        })
        .data("least_p_value", |it| it.dependence.checks.iter().map(|check| check.p_value).reduce(f64::min));
    let table = law_columns(table, ("payload", "bytes", BYTE), |it| (&it.payloads, &it.payload_fits));
    law_columns(table, ("interarrival", "us", MICROSECOND), |it| (&it.gaps, &it.gap_fits)).table()
}
