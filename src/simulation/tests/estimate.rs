//! The estimate against the simulators. With `--nocapture` the tests print the tables of docs/proofs/estimate.md.

use std::collections::BTreeMap;
use std::sync::Mutex;

use itertools::Itertools;

use super::networks::RandomNetwork;
use super::{Failure, analysis, for_networks, setting};
use crate::analysis::{Estimate, Method};
use crate::network::{Network, Phasing};
use crate::simulation::{Options, RareOptions, Sample, simulate, simulate_rare};

/// A feature of a network, and the key that shows it.
const FEATURES: [(&str, &str); 8] = [
    ("priorities", "\"priority\""),
    ("round robin", "\"drr\""),
    ("offsets", "offset"),
    ("jitter", "jitter"),
    ("random gaps", "interarrival"),
    ("Poisson flows", "poisson_rate"),
    ("cut-through", "cut-through"),
    ("varying latency", "min_latency"),
];

/// The relative errors, by the kind of network and the figure.
#[derive(Default)]
struct Errors(Mutex<BTreeMap<String, BTreeMap<&'static str, Vec<f64>>>>);

impl Errors {
    fn add(
        &self,
        kinds: &[String],
        figure: &'static str,
        estimate: &Option<Estimate>,
        truth: &Sample,
        epsilon: f64,
    ) {
        let Some((estimate, truth)) =
            estimate.as_ref().and_then(|it| it.quantile(epsilon)).zip(truth.quantile(epsilon))
        else {
            return;
        };
        let mut all = self.0.lock().unwrap();
        for kind in kinds {
            all.entry(kind.clone())
                .or_default()
                .entry(figure)
                .or_default()
                .push((estimate / truth.estimate - 1.0).abs());
        }
    }

    /// Prints the mean and the 95th percentile of each, and gives the means over all networks.
    fn means(self) -> BTreeMap<&'static str, f64> {
        let mut all = self.0.into_inner().unwrap();
        let mean = |errors: &[f64]| errors.iter().sum::<f64>() / errors.len() as f64;
        for (kind, figures) in &mut all {
            let cell = |(figure, errors): (&&str, &mut Vec<f64>)| {
                errors.sort_by(f64::total_cmp);
                format!(
                    "{figure}: {:.0}% ({:.0}%)",
                    100.0 * mean(errors),
                    100.0 * errors[errors.len() * 19 / 20]
                )
            };
            println!("| {kind} | {} |", figures.iter_mut().map(cell).join(" | "));
        }
        all["all"].iter().map(|(&figure, errors)| (figure, mean(errors))).collect()
    }
}

fn kinds(network: &Network, text: &str, load: f64) -> Vec<String> {
    let rates = || network.links.iter().map(|link| &link.rate);
    let of_links =
        [("mixed rates", !rates().all_equal()), ("random rates", rates().any(|rate| !rate.is_constant()))];
    let features =
        FEATURES.iter().map(|(name, key)| (*name, text.contains(key))).chain(of_links).filter(|it| it.1);
    let load = format!("load up to {}%", 25.0 * (4.0 * load).ceil().min(4.0));
    features.map(|it| it.0.to_owned()).chain([load, "all".into()]).collect()
}

#[test]
fn the_estimate_is_near_plain_simulation() {
    let errors = Errors::default();
    for_networks(RandomNetwork::toml, 40, |network, seed| {
        let phasing = if seed.is_multiple_of(2) { Phasing::Flow } else { Phasing::EndSystem };
        let estimated = analysis(network, Method::Estimate, phasing)?;
        let truth = simulate(
            network,
            &Options::new(setting("TAILBOUND_FRAMES").unwrap_or(30_000)).with_phasing(phasing),
        )?;
        let load = estimated.ports.iter().map(|port| port.load).fold(0.0, f64::max);
        let kinds = kinds(network, &RandomNetwork::toml(seed), load);
        // No probability of the networks' laws is among these, so that no quantile lies on the edge of a step.
        for (path, truth) in estimated.paths.iter().zip(&truth.paths) {
            errors.add(&kinds, "delay at 0.4", &path.estimate, &truth.delay, 0.4);
            errors.add(&kinds, "delay at 0.008", &path.estimate, &truth.delay, 0.008);
        }
        for (port, truth) in estimated.ports.iter().zip(&truth.ports) {
            errors.add(&kinds, "port delay at 0.008", &port.estimate, &truth.delay, 0.008);
            errors.add(&kinds, "backlog at 0.008", &port.estimate_backlog, &truth.backlog, 0.008);
        }
        estimated.paths.iter().any(|path| path.estimate.is_some()).then_some(()).ok_or(Failure::Skipped)
    });
    for (figure, error) in errors.means() {
        assert!(error < if figure.starts_with("backlog") { 0.15 } else { 0.10 }, "{figure}: {error}");
    }
}

#[test]
fn the_estimate_is_near_the_true_tail_at_depth() {
    let errors = Errors::default();
    for_networks(RandomNetwork::for_depth, 10, |network, seed| {
        let estimated = analysis(network, Method::Estimate, Phasing::Flow)?;
        let path = &estimated.paths[0];
        let options =
            RareOptions::new(&path.flow, &path.destination).with_phasing(Phasing::Flow).with_effort(0.05);
        let truth = &simulate_rare(network, &options)?.paths[0].delay;
        let load = path
            .hops
            .iter()
            .filter_map(|hop| hop.port)
            .map(|port| estimated.ports[port].load)
            .fold(0.0, f64::max);
        let kinds = kinds(network, &RandomNetwork::for_depth(seed), load);
        errors.add(&kinds, "delay at 1e-6", &path.estimate, truth, 1e-6);
        errors.add(&kinds, "delay at 1e-9", &path.estimate, truth, 1e-9);
        Ok(())
    });
    for (figure, error) in errors.means() {
        assert!(error < 0.12, "{figure}: {error}");
    }
}
