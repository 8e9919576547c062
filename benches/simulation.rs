//! Frame-hops a second in the simulator, and the time to find scenarios. `simulation.py` times the same model in SimPy.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_main};
use tailbound::input::read_network;
use tailbound::network::{Network, Phasing};
use tailbound::simulation::{Options, reached, simulate};

fn shipped(name: &str) -> Network {
    read_network(format!("{}/networks/{name}.toml", env!("CARGO_MANIFEST_DIR")))
        .expect("a shipped network loads")
}

fn random_runs(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("simulate");
    group.sample_size(10);
    let options = Options::new(2_000_000).with_phasing(Phasing::Flow);
    for name in ["five-vl", "tandem", "airliner"] {
        let network = shipped(name);
        let run = || simulate(&network, &options).expect("a shipped network simulates");
        group.throughput(Throughput::Elements(run().frame_hops));
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
            group.bench_function(BenchmarkId::new(name, threads), |bencher| {
                bencher.iter(|| pool.install(run))
            });
        }
    }
    group.finish();
}

fn scenarios(criterion: &mut Criterion) {
    let network = shipped("airliner");
    let mut group = criterion.benchmark_group("reached");
    group.sample_size(10).bench_function("airliner", |bencher| bencher.iter(|| reached(&network)));
    group.finish();
}

fn benches() {
    let mut criterion = Criterion::default().configure_from_args();
    random_runs(&mut criterion);
    scenarios(&mut criterion);
}

criterion_main!(benches);
