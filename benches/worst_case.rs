//! The worst case without reading and printing, and again after one flow changes.
//!
//! `cargo bench --bench worst_case -- FILE...` takes other networks than `networks/airliner.toml`.

use std::time::{Duration, Instant};

use tailbound::analysis::{IncrementalWorstCase, Method, Options, analyze};
use tailbound::distribution::Law;
use tailbound::input::read_network;
use tailbound::network::FlowSpec;

const RUNS: usize = 101;

/// The median time of `work`, which is given the number of the run. Its result is dropped off the clock.
fn median<T>(mut work: impl FnMut(usize) -> tailbound::Result<T>) -> tailbound::Result<Duration> {
    let mut times = Vec::new();
    for run in 0..RUNS {
        let start = Instant::now();
        let _result = work(run)?;
        times.push(start.elapsed());
    }
    times.sort();
    Ok(times[RUNS / 2])
}

fn main() -> tailbound::Result<()> {
    let mut files: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with("--")).collect();
    if files.is_empty() {
        files.push("networks/airliner.toml".into());
    }
    for file in files {
        let network = read_network(&file)?;
        let flows = network.to_spec().flow;
        let whole = median(|_| analyze(&network, &Options::new(Method::WorstCase)))?;
        let mut copies = vec![network.clone(); RUNS];
        let first = median(|_| copies.pop().map(IncrementalWorstCase::new).transpose())?;
        // Each run takes another flow, and fixes its payload at the least value.
        let changed = |run: usize| {
            let mut flow: FlowSpec = flows[run * flows.len() / RUNS].clone();
            flow.payload = flow.payload.map(|law| Law::constant(law.min()));
            flow
        };
        let changes: Vec<FlowSpec> = (0..RUNS).map(changed).collect();
        let mut worst = IncrementalWorstCase::new(network)?;
        let again = median(|run| worst.change_flow(&changes[run]))?;
        println!("{file}: analyze {whole:.2?}, first incremental {first:.2?}, after one change {again:.2?}");
    }
    Ok(())
}
