//! What to change: a search for offsets, priorities, routes, BAGs and Lmax that prove every requirement, and the
//! single changes that would prove one.
//!
//! ```
//! use tailbound::progress::Silent;
//! use tailbound::tune::{Options, Vary, tune};
//!
//! let network = tailbound::input::parse_network(
//!     r#"
//!     end_system = [{ name = "a" }, { name = "b" }]
//!     link = [{ between = ["a", "b"] }]
//!     flow = [
//!         { name = "v", source = "a", destinations = ["b"], bag = "4 ms", payload = "433 B", deadline = "50 us" },
//!         { name = "w", source = "a", destinations = ["b"], bag = "4 ms", payload = "1183 B" },
//!     ]
//!     "#,
//!     "demo.toml",
//! )?;
//! let tuning = tune(&network, &Options::new([Vary::Offsets]), &Silent)?;
//! assert!(!tuning.before.is_proven() && tuning.after.is_proven());
//! # Ok::<(), tailbound::Error>(())
//! ```

mod change;
mod contracts;
mod diagnosis;
mod moves;
mod obstacles;
mod offsets;
mod priorities;
mod remedies;
mod routes;
mod score;
mod search;
mod source;

use std::collections::HashSet;

use itertools::Itertools;
use serde::Serialize;

pub use self::change::{Change, Setting};
use self::change::{differences, edited};
use self::contracts::Carrier;
use self::diagnosis::Diagnosis;
use self::moves::Freedom;
pub use self::obstacles::{Impossible, Unproven};
pub(crate) use self::remedies::failures;
pub use self::remedies::{Cost, Remedies, Remedy, remedies};
pub use self::score::Standing;
use self::search::Search;
use self::source::Source;
use crate::analysis::{self, Analysis, Method, analyze, analyze_with_progress};
use crate::network::{Network, Priority};
use crate::progress::{OnlyStop, Progress};
use crate::{Error, Result};

/// The default budget is this many crossings of a port by a flow, over all analyses: 400 analyses of an airliner.
const DEFAULT_WORK: usize = 5_000_000;
const DEFAULT_BUDGETS: (usize, usize) = (24, 2000);
/// How many times longer than the worst case the tails take, roughly.
const COST_OF_TAILS: usize = 10;

/// What [`tune`] may change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Vary {
    /// The offsets of periodic virtual links.
    Offsets,
    /// The priorities of flows.
    Priorities,
    /// The paths of flows, over the links that are there.
    Routes,
    /// The BAGs of the virtual links that carry messages, among those of ARINC 664.
    Bag,
    /// The Lmax of the virtual links that carry messages.
    Lmax,
}

/// The settings of [`tune`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// What may change. At least one is needed.
    pub vary: Vec<Vary>,
    /// The result uses priorities below this number only, from 1 to 8. The default is 8.
    pub levels: Option<u8>,
    /// The flows that stay as they are.
    pub pin: Vec<String>,
    /// Whether every offset, priority and path that the input states stays as it is.
    pub pin_stated: bool,
    /// The same seed gives the same result, on any number of threads.
    pub seed: u64,
    /// The most work, in analyses. The default depends on the size of the network.
    pub budget: Option<usize>,
    /// The analysis that judges the result.
    pub analysis: analysis::Options,
}

impl Options {
    /// The default settings for changing these.
    pub fn new(vary: impl IntoIterator<Item = Vary>) -> Self {
        Self { vary: vary.into_iter().collect(), ..Self::default() }
    }
}

/// What [`tune`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tuning {
    /// The best network.
    pub network: Network,
    /// How it differs from the input, in the order of the flows.
    pub changes: Vec<Change>,
    /// The analysis of the input.
    pub before: Analysis,
    /// The analysis of [`Self::network`].
    pub after: Analysis,
    /// The requirements that are still not proven.
    pub unproven: Vec<Unproven>,
    /// The work that was allowed, in analyses.
    pub budget: usize,
    /// The work that was done.
    pub spent: usize,
    /// Whether the listener stopped the search.
    pub interrupted: bool,
    /// What kept the search from doing as asked, a sentence each.
    pub warnings: Vec<String>,
    /// The input file with the changes, if it was TOML.
    rewritten: Option<String>,
}

impl Tuning {
    /// The best network as a file. If the input was one TOML file, this is its text with only the changed values
    /// replaced.
    pub fn to_toml(&self) -> String {
        self.rewritten.clone().unwrap_or_else(|| self.network.to_toml())
    }
}

/// Searches for a network that proves every requirement, then reserves the least bandwidth, and then widens the least
/// margin. Without requirements it lowers the mean worst case. The result is never worse than the input, once that is
/// within `levels` and the BAGs that vary are standard.
///
/// If the listener stops the work, the result is the best so far. It may then be judged by the worst case alone.
///
/// # Errors
/// If the options do not fit the network, or if the input cannot be analysed.
pub fn tune(network: &Network, options: &Options, progress: &dyn Progress) -> Result<Tuning> {
    let mut source = Source::of(network);
    let freedoms = freedoms(network, options, source.as_mut())?;
    let start = within_limits(network, options, &freedoms)?;
    let analysed = |network: &Network, options| analyze_with_progress(network, options, &OnlyStop(progress));
    // The worst case alone is quick, so there is a result whenever the listener stops the work.
    let (guide, mut worst_case) = (guide(network, &options.analysis), options.analysis.clone());
    worst_case.method = Method::WorstCase;
    let guided = |network| match analysed(network, &guide) {
        Err(_) if progress.is_cancelled() => analyze(network, &worst_case),
        result => result,
    };
    let input = guided(network)?;
    let first = if differences(network, &start).is_empty() { input.clone() } else { guided(&start)? };

    let crossings: usize = network.ports.iter().map(|port| port.crossings.len()).sum();
    let cost = crossings.max(1) * if guide.method == Method::WorstCase { 1 } else { COST_OF_TAILS };
    let budget = options.budget.unwrap_or((DEFAULT_WORK / cost).clamp(DEFAULT_BUDGETS.0, DEFAULT_BUDGETS.1));
    let carriers = Carrier::all(network, &freedoms);
    let mut search =
        Search::new((start, first), (&freedoms, &carriers), guide.clone(), (options.seed, budget), progress);
    let best = search.run();
    let (tuned, mut analyses) = (best.network.clone(), (input, best.analysis.clone()));
    let spent = search.spent;
    drop(search);

    let changes =
        differences(network, &tuned).into_iter().map(|edit| Change::new(network, edit)).collect_vec();
    if guide.method != options.analysis.method {
        let judged = analysed(network, &options.analysis).and_then(|before| {
            let after =
                if changes.is_empty() { before.clone() } else { analysed(&tuned, &options.analysis)? };
            Ok((before, after))
        });
        analyses = if progress.is_cancelled() { judged.unwrap_or(analyses) } else { judged? };
    }
    let ((before, after), interrupted) = (analyses, progress.is_cancelled());
    let diagnosis = Diagnosis::new(&tuned, &after).expect("the analysis is of this network");
    let unproven = obstacles::unproven(&diagnosis, &freedoms);
    let rewritten = source.and_then(|source| source.rewritten(&changes, &tuned));
    let is_toml =
        network.files().first().is_some_and(|file| file.extension().is_some_and(|end| end == "toml"));
    let is_idle = |flow: (&Freedom, _)| flow.0.priorities(network, flow.1).is_empty();
    let warnings = [
        (
            options.vary.contains(&Vary::Priorities) && freedoms.iter().zip(&network.flows).all(is_idle),
            "no priority can change anything: every flow is pinned or crosses FIFO ports only; set \
             `policy = \"priority\"` on the switches that have priorities",
        ),
        (
            options.pin_stated
                && options.vary.contains(&Vary::Routes)
                && freedoms.iter().all(|may| !may.route),
            "no route can change, because every one is stated and pinned; give `destinations` in place of `paths`",
        ),
        (
            options.vary.contains(&Vary::Routes) && !routes::Topology::new(network).has_detour(),
            "no route can change, because the links leave only one way between any two nodes",
        ),
        (
            Standing::of(&after).is_worse_than(&Standing::of(&before)),
            "the result is worse than the input, which uses more priorities than --levels allows, or a BAG that \
             ARINC 664 does not have",
        ),
        (
            after.method != options.analysis.method,
            "the result is judged by the worst case alone, since the work was interrupted",
        ),
        (
            is_toml && rewritten.is_none(),
            "the result is written anew as one file, without the input's comments, since its flows could not be \
             changed in place",
        ),
    ];
    let warnings = warnings.into_iter().filter(|warning| warning.0).map(|warning| warning.1.to_owned());
    let warnings = warnings.chain(departures(network, &tuned, &changes)).collect();
    Ok(Tuning {
        network: tuned,
        changes,
        before,
        after,
        unproven,
        budget,
        spent,
        interrupted,
        warnings,
        rewritten,
    })
}

/// The rules of ARINC 664 that new contracts break, such as that on an end system's jitter. They are no requirements.
fn departures(input: &Network, tuned: &Network, changes: &[Change]) -> Option<String> {
    changes.iter().find(|change| matches!(change.to, Setting::Bag(_) | Setting::Lmax(_)))?;
    let known: HashSet<_> =
        input.check().into_iter().map(|finding| (finding.code, finding.subject)).collect();
    let mut new =
        tuned.check().into_iter().filter(|it| it.is_arinc && !known.contains(&(it.code, it.subject.clone())));
    let first = new.next()?.message;
    Some(format!(
        "the result leaves ARINC 664 where the input does not: {first}; `tailbound check` lists all"
    ))
}

/// The quickest analysis that gives every requirement the verdict that `judge` does. Only soft deadlines need tails.
fn guide(network: &Network, judge: &analysis::Options) -> analysis::Options {
    let mut options = judge.clone();
    if network.flows.iter().all(|flow| flow.epsilon.is_none()) {
        options.method = Method::WorstCase;
    }
    options
}

/// What may change about each flow.
fn freedoms(network: &Network, options: &Options, mut source: Option<&mut Source>) -> Result<Vec<Freedom>> {
    let varies = |what| options.vary.contains(&what);
    if options.vary.is_empty() {
        return Err(
            Error::invalid("nothing may vary").with_help("name offsets, priorities, routes, bag or lmax")
        );
    }
    if options.levels.is_some() && !varies(Vary::Priorities) {
        return Err(Error::invalid("`levels` caps the priorities, which do not vary")
            .with_help("vary the priorities too, or leave `levels` out"));
    }
    let levels = options.levels.unwrap_or(Priority::LEVELS as u8);
    if !(1..=Priority::LEVELS).contains(&levels.into()) {
        return Err(
            Error::invalid(format!("there cannot be {levels} levels of priority")).with_help("give 1 to 8")
        );
    }
    let names = || network.flows.iter().map(|flow| flow.name.as_str());
    if let Some(stranger) = options.pin.iter().find(|pinned| !names().contains(&pinned.as_str())) {
        return Err(Error::unknown("flow", stranger, names()));
    }
    // Without the file's text, a priority of 0 counts as not stated, and every route as stated.
    let [priorities, paths] =
        ["priority", "paths"].map(|key| source.as_mut().map(|source| source.stating(key)));
    let carriers: HashSet<usize> = network.messages.iter().map(|message| message.flow).collect();
    if carriers.is_empty() && options.vary.iter().all(|what| matches!(what, Vary::Bag | Vary::Lmax)) {
        return Err(Error::invalid(
            "BAG and Lmax are chosen for flows that carry messages, and there are none",
        )
        .with_help("state what each flow carries, with [[message]] or a sheet of messages"));
    }
    let freedom = |(index, flow): (usize, &crate::network::Flow)| {
        let may = |what, is_stated: bool| {
            varies(what) && !options.pin.contains(&flow.name) && !(options.pin_stated && is_stated)
        };
        let has_priority = priorities.as_ref().map_or(flow.priority.0 > 0, |stated| stated.contains(&index));
        Freedom {
            offset: may(Vary::Offsets, flow.offset.is_some()) && moves::may_have_offset(flow),
            levels: if may(Vary::Priorities, has_priority) { levels } else { 0 },
            route: may(Vary::Routes, paths.as_ref().is_none_or(|stated| stated.contains(&index))),
            bag: may(Vary::Bag, false) && carriers.contains(&index),
            lmax: may(Vary::Lmax, false) && carriers.contains(&index),
        }
    };
    Ok(network.flows.iter().enumerate().map(freedom).collect())
}

/// `network` with every priority that is past the cap lowered to the highest within it, and with a standard BAG
/// wherever that varies.
fn within_limits(network: &Network, options: &Options, freedoms: &[Freedom]) -> Result<Network> {
    let levels = options.levels.unwrap_or(u8::MAX);
    let too_high = network.flows.iter().enumerate().filter(|(_, flow)| flow.priority.0 >= levels);
    let lowered = too_high.map(|(index, flow)| {
        let allowed = freedoms[index].served(network, flow).pop().ok_or_else(|| {
            Error::invalid(format!("flow `{}` must keep its priority {}, which is past {levels} levels", flow.name, flow.priority.0))
                .with_help("allow more levels, do not pin the flow, or give its round-robin ports a quantum for a lower priority")
        });
        Ok((index, Setting::Priority(allowed?)))
    });
    let varying = network.flows.iter().zip(freedoms).enumerate().filter(|(_, (_, may))| may.bag);
    let standard = varying.filter_map(|(index, (flow, may))| {
        let bag = contracts::bags(flow, may).rev().find_or_last(|&bag| Some(bag) <= moves::period(flow))?;
        Some(Ok((index, Setting::Bag(bag))))
    });
    edited(network, &lowered.chain(standard).collect::<Result<Vec<_>>>()?)
}
