//! Reading and analysing a whole network, at an airliner's size and at ten times that.

use std::process::Command;

use criterion::{BenchmarkId, Criterion, criterion_main};
use tailbound::analysis::{Method, Options, analyze};
use tailbound::input::parse_network;
use tailbound::network::Phasing;

fn generated(flows: usize) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tailbound"));
    let output =
        command.args(["generate", "--flows", &flows.to_string()]).output().expect("the program runs");
    String::from_utf8(output.stdout).expect("a network is text")
}

fn benches() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("analysis");
    group.sample_size(10);
    let methods = [
        ("worst-case", Options::new(Method::WorstCase)),
        ("pc", Options::new(Method::Pc)),
        ("bound, end-system", Options::new(Method::Bound).with_phasing(Phasing::EndSystem)),
        ("bound, flow", Options::new(Method::Bound).with_phasing(Phasing::Flow)),
        ("estimate, end-system", Options::new(Method::Estimate).with_phasing(Phasing::EndSystem)),
        ("estimate, flow", Options::new(Method::Estimate).with_phasing(Phasing::Flow)),
    ];
    for flows in [1_000, 10_000] {
        let text = generated(flows);
        let read = || parse_network(&text, "generated.toml").expect("a generated network loads");
        group.bench_function(BenchmarkId::new("read", flows), |bencher| bencher.iter(read));
        let network = read();
        for (name, options) in &methods {
            group.bench_function(BenchmarkId::new(*name, flows), |bencher| {
                bencher.iter(|| analyze(&network, options).expect("a generated network has bounds"))
            });
        }
    }
    group.finish();
}

criterion_main!(benches);
