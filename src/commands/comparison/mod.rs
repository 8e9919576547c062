//! `compare`: several analyses, and what changes from the first to each other.

pub(crate) mod changes;
pub(crate) mod inputs;
pub(crate) mod laws;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use itertools::{Itertools, chain};
use serde::Serialize;

use self::changes::Changes;
use super::analysis::{AnalysisOutput, AnalysisRequest, Rows};
use super::redrawing;
use crate::distribution::Family;
use crate::network::{Flow, Network, Redraw};
use crate::progress::Progress;
use crate::{Error, Result};

/// What a comparison must show in order to pass.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Gate {
    /// Every variant is proven.
    #[default]
    All,
    /// The last variant is proven.
    Last,
    /// Whatever fails in a later network failed in the first, and by no less. It takes one law at most.
    NoRegression,
}

/// How to compare networks: the flags of `compare`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ComparisonRequest {
    /// What to work out and show for each variant.
    pub analysis: AnalysisRequest,
    /// The families that random laws are redrawn from, at the same range and mean. `None` keeps them as
    /// written. One network alone is by default compared under Poisson and Weibull laws.
    pub laws: Vec<Option<Family>>,
    /// Which laws are redrawn.
    pub of: Redraw,
    /// What [`Output::passed`](crate::output::Output::passed) asks for.
    pub gate: Gate,
}

impl ComparisonRequest {
    /// Adds a law as the command line names it: `poisson`, `weibull:SHAPE` or `file`.
    ///
    /// # Errors
    /// If `name` is none of these.
    pub fn add_law(&mut self, name: &str) -> Result<()> {
        self.laws.push(redrawing::parse(name)?);
        Ok(())
    }
}

/// The analyses of several variants, each of which is one network under one law.
#[derive(Debug, Clone)]
pub struct ComparisonOutput {
    pub(crate) variants: Vec<AnalysisOutput>,
    pub(crate) request: ComparisonRequest,
    /// For each variant after the first, what has changed since the first.
    pub(crate) changes: Vec<Changes>,
    /// The random laws that differ between the variants of each network.
    pub(crate) laws: Vec<laws::Drawn>,
    /// How the variants were made.
    pub(crate) notes: Vec<String>,
    /// Why the laws make little or no difference, if they do not.
    pub(crate) idle_laws: Vec<String>,
}

impl ComparisonOutput {
    /// Analyses each of `networks`, which come with their labels, under each law. Changes are counted from
    /// the first.
    ///
    /// # Errors
    /// If there is no network, or a law cannot be redrawn, and as [`AnalysisOutput::run`].
    pub fn run(
        networks: impl IntoIterator<Item = (String, impl Into<Arc<Network>>)>,
        request: &ComparisonRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (names, networks): (Vec<_>, Vec<Arc<Network>>) =
            networks.into_iter().map(|(name, network)| (name, network.into())).unzip();
        if networks.is_empty() {
            return Err(Error::invalid("there is no network to compare"));
        }
        let written = networks.iter().map(|network| &**network).collect_vec();
        request.analysis.check(&written)?;
        let laws = laws::to_compare(networks.len(), &request.laws);
        if request.gate == Gate::NoRegression && (networks.len() < 2 || laws.len() > 1) {
            return Err(Error::invalid(
                "the gate `no-regression` holds a new network against an old one, under one law",
            )
            .with_help("give two networks or more, and one law at most"));
        }
        let redrawn = networks
            .iter()
            .cartesian_product(&laws)
            .map(|(network, &law)| redrawing::apply(network, law, request.of));
        let redrawn: Vec<_> = redrawn.try_collect()?;
        let variants = labels(&names, &laws).into_iter().zip(redrawn);
        let variants: Vec<_> = variants
            .map(|(label, network)| AnalysisOutput::labelled(label, network, &request.analysis, progress))
            .try_collect()?;
        let changes = variants.iter().enumerate().skip(1).map(|(at, variant)| {
            // What differs in a network is told once, with its first law.
            let inputs = at
                .is_multiple_of(laws.len())
                .then(|| inputs::differences(written[0], written[at / laws.len()]));
            Changes::new(&variants[0], variant, inputs)
        });
        let changes = changes.collect();
        let notes =
            laws.iter().any(Option::is_some).then(|| redrawing::note(request.of)).into_iter().collect();
        let idle_laws =
            variants.chunks(laws.len()).flat_map(|same| laws::why_idle(same, request.of)).unique().collect();
        let laws = variants.chunks(laws.len()).flat_map(|same| laws::drawn(same, request.of)).collect();
        Ok(Self { variants, request: request.clone(), changes, laws, notes, idle_laws })
    }

    /// Each network under each law.
    pub fn variants(&self) -> &[AnalysisOutput] {
        &self.variants
    }
}

/// A different label for each law of each network.
fn labels(names: &[String], laws: &[Option<Family>]) -> Vec<String> {
    let labels = names.iter().cartesian_product(laws).map(|(name, &law)| {
        chain((names.len() > 1).then(|| name.clone()), (laws.len() > 1).then(|| redrawing::label(law)))
            .join(" ")
    });
    let labels = labels.collect_vec();
    if labels.iter().all_unique() {
        return labels;
    }
    labels.iter().zip(1..).map(|(label, place)| format!("{label} ({place})")).collect()
}

/// A row of a table, with its place in each variant that has one of the same name.
pub(crate) type Places = Vec<Option<usize>>;

/// The given rows of each variant, matched by id or name, in the order of the files.
pub(crate) fn matched(variants: &[(&AnalysisOutput, Vec<usize>)], rows: Rows) -> Vec<Places> {
    let (mut all, mut by_name) = (Vec::<Places>::new(), HashMap::new());
    for (at, (variant, own)) in variants.iter().enumerate() {
        let names = flow_names(&variants[0].0.network, &variant.network);
        for &row in own {
            let place = *by_name.entry(identity(variant, &names, rows, row)).or_insert(all.len());
            all.resize(all.len().max(place + 1), vec![None; variants.len()]);
            all[place][at] = Some(row);
        }
    }
    all
}

/// For each flow of `network`, the name that it has in `first`: that of the flow with its id, or else its own.
fn flow_names<'a>(first: &Network, network: &'a Network) -> HashMap<&'a str, String> {
    // An id that two flows share identifies neither.
    let by_id = |network: &Network| -> HashMap<u32, String> {
        let all = network.flows.iter().filter_map(|flow| Some((flow.id?, &flow.name))).into_group_map();
        all.into_iter().filter(|it| it.1.len() == 1).map(|(id, names)| (id, names[0].clone())).collect()
    };
    let (old, new) = (by_id(first), by_id(network));
    let taken: HashSet<_> = new.keys().filter_map(|id| old.get(id)).collect();
    let name = |flow: &Flow| match flow.id.filter(|id| new.contains_key(id)).and_then(|id| old.get(&id)) {
        Some(name) => name.clone(),
        None if taken.contains(&flow.name) => format!("{}\0new", flow.name),
        None => flow.name.clone(),
    };
    network.flows.iter().map(|flow| (&*flow.name, name(flow))).collect()
}

/// That by which a row is known in every variant.
fn identity(variant: &AnalysisOutput, names: &HashMap<&str, String>, rows: Rows, row: usize) -> String {
    let analysis = &variant.analysis;
    match rows {
        Rows::Requirements => {
            let it = &analysis.requirements[row];
            format!("{} {}", it.kind, identity(variant, names, it.rows(), it.index))
        }
        Rows::Paths => {
            format!("{:?}", (&names[&*analysis.paths[row].flow], &analysis.paths[row].destination))
        }
        Rows::Ports => {
            format!("{:?}", (&analysis.ports[row].node, &analysis.ports[row].to, analysis.ports[row].network))
        }
        Rows::Priorities => {
            format!(
                "{} {}",
                identity(variant, names, Rows::Ports, variant.classes[row].0),
                variant.class(row).1.priority
            )
        }
        Rows::Switches => format!("{:?}", (&analysis.switches[row].name, analysis.switches[row].network)),
        Rows::Flows => names[&*variant.network.flows[row].name].clone(),
        Rows::Findings => variant.findings[row].message.clone(),
        Rows::Queues => analysis.queues[row].name.clone(),
        Rows::Messages => {
            let it = &analysis.messages[row];
            format!("{:?} {}", it.name, identity(variant, names, Rows::Paths, it.path))
        }
        Rows::Policing => {
            let it = &analysis.policing[row];
            format!("{:?}", (&names[&*it.flow], &it.switch, &it.input, it.network))
        }
    }
}
