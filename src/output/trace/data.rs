//! A trace's flows as JSON and CSV.

use std::io::{self, Write};

use itertools::{Itertools, chain};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{DISTRIBUTIONAL, Flows, TRANS_DISTRIBUTIONAL, flow_tables, rows};
use crate::distribution::LawForm;
use crate::input::toml::law_text;
use crate::input::trace::Source;
use crate::output::csv::{Csv, Field};
use crate::output::text_of;
use crate::trace::{Fit, Fits, Histogram, MeasuredFlow};
use crate::units::{Measure, Quantity, Time};

/// The smallest units in a byte and in a microsecond.
pub(super) const BYTE: f64 = 8.0;
pub(super) const MICROSECOND: f64 = 1e6;

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    file: &'a str,
    #[serde(flatten)]
    source: &'a Source,
    flows: &'a [MeasuredFlow],
    warnings: &'a [String],
    notes: [&'a str; 2],
    network_toml: Option<&'a str>,
}

impl Serialize for Flows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { file, source, flows, warnings, network, .. } = self;
        let (notes, network_toml) =
            ([DISTRIBUTIONAL, TRANS_DISTRIBUTIONAL], network.as_ref().map(|copy| &*copy.1));
        Document { schema: 1, file, source, flows, warnings, notes, network_toml }.serialize(serializer)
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

fn law_fields<T: Quantity>(seen: &Histogram<T>, fits: &Fits<T>, unit: f64) -> [Field<'static>; 6] {
    let [min, mean, max] = extent(seen, unit).map_or([None; 3], |figures| figures.map(Some));
    let [poisson, weibull] = [&fits.poisson, &fits.weibull].map(|fit| fit.as_ref().map(|fit| fit.distance));
    [min, mean, max, poisson, weibull, fits.weibull.as_ref().and_then(shape)].map(Field::from)
}

impl Flows {
    pub fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let law = |what: &str, unit: &str| {
            let extent = ["min", "mean", "max"].map(|figure| format!("{what}_{figure}_{unit}"));
            chain!(
                extent,
                ["poisson_distance", "weibull_distance", "weibull_shape"].map(|fit| format!("{what}_{fit}"))
            )
        };
        let first =
            ["flow", "frames", "smallest_probability", "bag_us", "jitter_us", "independent", "least_p_value"];
        let mut csv = Csv::new(
            out,
            chain!(first.map(String::from), law("payload", "bytes"), law("interarrival", "us")),
        )?;
        for flow in &self.flows {
            let first = [
                Field::from(&flow.name),
                flow.frames().into(),
                flow.smallest_probability().into(),
                flow.bag().map(Time::micros).into(),
                flow.jitter().map(Time::micros).into(),
                flow.independent().into(),
                flow.dependence.checks.iter().map(|check| check.p_value).reduce(f64::min).into(),
            ];
            let payload = law_fields(&flow.payloads, &flow.payload_fits, BYTE);
            csv.row(chain!(first, payload, law_fields(&flow.gaps, &flow.gap_fits, MICROSECOND)))?;
        }
        csv.finish()
    }
}
