//! The operators on curves, distributions and indexed curves.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use tailbound::curve::{Curve, Number};
use tailbound::distribution::{Distribution, Law, LawForm};
use tailbound::indexed::{ArrivalFamily, Component, ServiceFamily};
use tailbound::units::{Quantity, Size};

type Operator = fn(&Curve, &Curve) -> Curve;

/// Flows with unrelated periods, in microseconds and bits.
fn staircases(flows: i64, horizon: i64) -> Curve {
    let flow = |k: i64| Curve::staircase(2000 + 56 * k, 2003 + 97 * k, 31 * k, horizon).unwrap();
    (0..flows).fold(Curve::constant(0), |sum, k| &sum + &flow(k))
}

/// The minimum of tangents to a parabola, with a piece for each.
fn concave(pieces: i64) -> Curve {
    (1..=pieces)
        .map(|k| Curve::token_bucket(pieces + 1 - k, k * k).unwrap())
        .reduce(|a, b| a.minimum(&b))
        .unwrap()
}

fn curves(criterion: &mut Criterion) {
    let link = Curve::rate_latency(100, 16).unwrap();
    let (many, few) = (staircases(40, 100_000), staircases(4, 25_000));
    let (left, little_left) = (link.residual(&many), link.residual(&few));
    let bent = concave(1000);
    let convex = &Curve::rate_latency(1001, 0).unwrap() - &bent;
    let mut group = criterion.benchmark_group("curve");
    let cases: [(&str, &Curve, &Curve, Operator); 8] = [
        ("sum", &many, &left, |f, g| f + g),
        ("minimum", &many, &left, Curve::minimum),
        ("residual", &link, &many, Curve::residual),
        ("convolution, general", &few, &little_left, Curve::convolution),
        ("convolution, concave", &bent, &bent, Curve::convolution),
        ("convolution, convex", &convex, &convex, Curve::convolution),
        ("deconvolution, general", &few, &little_left, Curve::deconvolution),
        ("deconvolution, concave by convex", &bent, &convex, Curve::deconvolution),
    ];
    for (name, f, g, operator) in cases {
        let name = format!("{name}, {} by {} pieces", f.pieces().len(), g.pieces().len());
        group.bench_function(name, |bencher| bencher.iter(|| operator(black_box(f), black_box(g))));
    }
    group.bench_function("horizontal deviation", |bencher| bencher.iter(|| many.horizontal_deviation(&left)));
    group.bench_function("vertical deviation", |bencher| bencher.iter(|| many.vertical_deviation(&left)));
}

/// A geometric law of 4,096 points, whose last is `ratio`⁴⁰⁹⁵ times as likely as its first.
fn geometric(ratio: f64) -> Distribution<Size> {
    Distribution::new((0..4096).map(|k| (Size::from_raw(k.into()), (1.0 - ratio) * ratio.powi(k)))).unwrap()
}

fn distributions(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("distribution");
    for (depth, ratio) in [("1e-50", 0.973), ("1e-290", 0.85)] {
        let law = geometric(ratio);
        let name = format!("convolution, 4096 by 4096 points down to {depth}");
        group.bench_function(name, |bencher| bencher.iter(|| law.convolve(black_box(&law))));
    }
    let [min, max, step] = [17, 1471, 1].map(|bytes| Size::from_raw(8 * bytes));
    let weibull = LawForm::Weibull { min, max, mean: 2400.0, step, shape: 0.7 };
    group.bench_function("Weibull law of 1454 points", |bencher| {
        bencher.iter(|| Law::new(black_box(weibull.clone())).unwrap().distribution().mean());
    });
}

fn families(criterion: &mut Criterion) {
    let sizes = Distribution::new((1..=32).map(|k| (Number::from(400 * k), 1.0 / 32.0))).unwrap();
    let flow =
        |gap: i32| ArrivalFamily::periodic(&sizes, &Distribution::constant(gap.into()), 500, 16_000).unwrap();
    let (first, second) = (flow(2000), flow(4000));
    let left = ServiceFamily::certain(Curve::rate_latency(100, 16).unwrap()).residual(&second);
    let port = Component::new(first.clone(), left);
    let mut group = criterion.benchmark_group("indexed, 32 by 32 levels");
    group.sample_size(10);
    group.bench_function("sum", |bencher| bencher.iter(|| first.sum(black_box(&second))));
    group.bench_function("output", |bencher| bencher.iter(|| black_box(&port).output()));
    group.bench_function("delay", |bencher| bencher.iter(|| black_box(&port).delay()));
}

criterion_group!(benches, curves, distributions, families);
criterion_main!(benches);
