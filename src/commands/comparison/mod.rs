//! `compare`: several analyses, and what changes from the first to each other.

pub(crate) mod changes;
pub(crate) mod inputs;
pub(crate) mod laws;

use std::collections::HashMap;
use std::sync::Arc;

use itertools::{Itertools, chain};
use serde::Serialize;

use self::changes::Changes;
use super::analysis::{AnalysisOutput, AnalysisRequest, Rows};
use crate::distribution::Family;
use crate::network::{Network, Redraw};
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
        self.laws.push(laws::parse(name)?);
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
            .map(|(network, &law)| laws::apply(network, law, request.of));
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
        let notes = laws::note(&laws, request.of).into_iter().collect();
        let idle_laws =
            variants.chunks(laws.len()).flat_map(|same| laws::why_idle(same, request.of)).unique().collect();
        Ok(Self { variants, request: request.clone(), changes, notes, idle_laws })
    }

    /// Each network under each law.
    pub fn variants(&self) -> &[AnalysisOutput] {
        &self.variants
    }
}

/// A different label for each law of each network.
fn labels(names: &[String], laws: &[Option<Family>]) -> Vec<String> {
    let labels = names.iter().cartesian_product(laws).map(|(name, &law)| {
        chain((names.len() > 1).then(|| name.clone()), (laws.len() > 1).then(|| laws::label(law))).join(" ")
    });
    let labels = labels.collect_vec();
    if labels.iter().all_unique() {
        return labels;
    }
    labels.iter().zip(1..).map(|(label, place)| format!("{label} ({place})")).collect()
}

/// A row of a table, with its place in each variant that has one of the same name.
pub(crate) type Places = Vec<Option<usize>>;

/// The given rows of each variant, matched by name, in the order of the files.
pub(crate) fn matched(variants: &[(&AnalysisOutput, Vec<usize>)], rows: Rows) -> Vec<Places> {
    let (mut all, mut by_name) = (Vec::<Places>::new(), HashMap::new());
    for (at, (variant, own)) in variants.iter().enumerate() {
        for &row in own {
            let place = *by_name.entry(identity(variant, rows, row)).or_insert(all.len());
            all.resize(all.len().max(place + 1), vec![None; variants.len()]);
            all[place][at] = Some(row);
        }
    }
    all
}

/// That by which a row is known in every variant.
fn identity(variant: &AnalysisOutput, rows: Rows, row: usize) -> String {
    let analysis = &variant.analysis;
    match rows {
        Rows::Requirements => {
            let it = &analysis.requirements[row];
            format!("{} {}", it.kind, identity(variant, it.rows(), it.index))
        }
        Rows::Paths => format!("{:?}", (&analysis.paths[row].flow, &analysis.paths[row].destination)),
        Rows::Ports => {
            format!("{:?}", (&analysis.ports[row].node, &analysis.ports[row].to, analysis.ports[row].network))
        }
        Rows::Priorities => {
            format!(
                "{} {}",
                identity(variant, Rows::Ports, variant.classes[row].0),
                variant.class(row).1.priority
            )
        }
        Rows::Switches => format!("{:?}", (&analysis.switches[row].name, analysis.switches[row].network)),
        Rows::Queues => analysis.queues[row].name.clone(),
        Rows::Messages => {
            let it = &analysis.messages[row];
            format!("{:?} {}", it.name, identity(variant, Rows::Paths, it.path))
        }
        Rows::Policing => {
            let it = &analysis.policing[row];
            format!("{:?}", (&it.flow, &it.switch, &it.input, it.network))
        }
    }
}
