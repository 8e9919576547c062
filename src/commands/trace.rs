//! `trace`: from a recording to its results.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::analysis::{self, Analysis, Method, analyze_with_progress};
use crate::input::trace::{Options, Recorded, Recording, Trace, read_trace, watch_trace};
use crate::network::{Network, NodeKind, Traffic};
use crate::progress::Progress;
use crate::text::toml_comment;
use crate::trace::conformance::{Allowance, Conformance};
use crate::trace::laws::{Matcher, apply_all, link_id};
use crate::trace::{Frame, MeasuredFlow, StateSequence, Survey, Violation, Visit};
use crate::units::Time;
use crate::{Error, Result};

/// The flags of `trace`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TraceRequest {
    /// A network to copy with the measured laws. The copy is then printed in place of the table.
    pub network: Option<Network>,
    /// Print the flows' laws in place of the table.
    pub laws: bool,
    /// The flows to give, by name or VL number. If there are none, all.
    pub flows: Vec<String>,
    /// The unit of a table's times, such as `us`, if it gives none.
    pub time_unit: Option<String>,
    /// The file is a sequence of states, even if it looks like a table.
    pub sequence: bool,
    /// The file holds the turns of a walk along so many stations, from this one, counted from 0.
    pub walk: Option<(usize, usize)>,
    /// A network to hold the frames against. The result is then its [violations](TraceOutput::violations) alone.
    pub against: Option<Network>,
    /// The node of that network at which the frames arrived, or which sent them. Without it, a flow may show the
    /// most jitter that it has anywhere.
    pub at: Option<String>,
    /// Print the transitions between the sizes of successive frames. The JSON always has them.
    pub transitions: bool,
}

/// The results of `trace`: what a capture, a table of frames or a sequence of states shows. It
/// serialises as the command's JSON.
///
/// ```
/// use tailbound::output::{TraceOutput, TraceRequest};
/// use tailbound::progress::Silent;
///
/// let mut request = TraceRequest::default();
/// request.walk = Some((4, 2));
/// let trace = TraceOutput::run("chains/workload-2.txt", &request, &Silent)?;
/// assert!(trace.sequence().is_some_and(|walk| walk.outcomes().is_empirically_independent()));
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug)]
pub struct TraceOutput {
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) laws_only: bool,
    pub(crate) contents: Contents,
}

#[derive(Debug)]
pub(crate) enum Contents {
    Flows(Box<Flows>),
    Judged(Box<Judged>),
    States { file: String, sequence: Box<StateSequence>, warnings: Vec<String> },
}

/// The flows of a trace that are to be shown.
#[derive(Debug)]
pub(crate) struct Flows {
    pub file: String,
    pub source: Recorded,
    pub flows: Vec<MeasuredFlow>,
    /// Whether the user named the flows.
    pub chosen: bool,
    pub shows_transitions: bool,
    pub warnings: Vec<String>,
    /// The copy of a network with the measured laws, and its text.
    pub network: Option<(Network, String)>,
}

/// A capture that has been held against a network.
#[derive(Debug)]
pub(crate) struct Judged {
    pub file: String,
    pub source: Recorded,
    /// Its name.
    pub network: String,
    pub at: Option<String>,
    pub violations: Vec<Violation>,
    pub warnings: Vec<String>,
    pub not_understood: Vec<String>,
    pub passed_over: Vec<String>,
}

impl Judged {
    pub fn passed(&self) -> bool {
        self.violations.is_empty() && self.not_understood.is_empty()
    }
}

impl TraceOutput {
    /// Reads the recording at `path`, of any length, and measures it or holds it against a network.
    ///
    /// # Errors
    /// If the file cannot be used, or does not hold the flows of `request`.
    pub fn run(path: impl AsRef<Path>, request: &TraceRequest, progress: &dyn Progress) -> Result<Self> {
        let (path, mut survey) = (path.as_ref(), Survey::default());
        let file = path.display().to_string();
        let options =
            Options { time_unit: request.time_unit.clone(), sequence: request.sequence, walk: request.walk };
        let networks = request.network.iter().chain(&request.against);
        let inputs = networks.flat_map(|network| network.files.clone()).chain([path.into()]).collect();
        if request.against.is_some() || request.at.is_some() {
            let contents = Contents::Judged(judge(path, &options, request, progress)?.into());
            return Ok(Self { inputs, laws_only: false, contents });
        }
        let mut add = |frame: Frame| progress.go_on().and_then(|()| survey.add(frame));
        let contents = match read_trace(path, &options, &mut add)? {
            Trace::Frames(recording) => {
                Contents::Flows(measure(file, recording, survey, request, progress)?.into())
            }
            Trace::States(..) if request.network.is_some() || request.laws || !request.flows.is_empty() => {
                return Err(Error::invalid(format!("{file} is a sequence of states, and has no flows"))
                    .with_help("leave out --network, --laws and --flow"));
            }
            Trace::States(sequence, warnings) => {
                Contents::States { file, sequence: sequence.into(), warnings }
            }
        };
        Ok(Self { inputs, laws_only: request.laws, contents })
    }

    /// What the frames break of the network that they were held against, in the order of the first frames.
    pub fn violations(&self) -> &[Violation] {
        match &self.contents {
            Contents::Judged(judged) => &judged.violations,
            _ => &[],
        }
    }

    /// The flows, in the order of the request or else of their VL numbers. A sequence of states has none.
    pub fn flows(&self) -> &[MeasuredFlow] {
        match &self.contents {
            Contents::Flows(flows) => &flows.flows,
            _ => &[],
        }
    }

    /// The request's network with the measured laws.
    pub fn network(&self) -> Option<&Network> {
        match &self.contents {
            Contents::Flows(flows) => flows.network.as_ref().map(|copy| &copy.0),
            _ => None,
        }
    }

    /// What the file attains, if it is a sequence of states.
    pub fn sequence(&self) -> Option<&StateSequence> {
        match &self.contents {
            Contents::States { sequence, .. } => Some(sequence),
            _ => None,
        }
    }
}

fn judge(path: &Path, options: &Options, request: &TraceRequest, progress: &dyn Progress) -> Result<Judged> {
    let Some(network) = &request.against else {
        return Err(
            Error::invalid("--at names a node of a network").with_help("give the network with --against")
        );
    };
    if request.network.is_some() || request.laws || request.transitions || !request.flows.is_empty() {
        return Err(Error::invalid("--against gives a verdict on all flows, and measures no laws")
            .with_help("leave out --network, --laws, --transitions and --flow"));
    }
    let nodes = || network.nodes.iter().map(|node| node.name.as_str());
    if let Some(at) = request.at.as_deref().filter(|&at| !nodes().contains(at)) {
        return Err(Error::unknown("node", at, nodes()));
    }
    let analysis = analyze_with_progress(network, &analysis::Options::new(Method::WorstCase), progress)?;
    let mut conformance = Conformance::new(network, allowances(network, &analysis, request.at.as_deref()));
    let source =
        watch_trace(path, options, &mut |seen| progress.go_on().map(|()| conformance.observe(seen)))?;
    let (violations, unchecked) = conformance.finish();
    Ok(Judged {
        file: path.display().to_string(),
        network: network.name.clone(),
        at: request.at.clone(),
        violations,
        warnings: [&source.warnings[..], &unchecked].concat(),
        not_understood: network.not_understood.clone(),
        passed_over: network.passed_over.clone(),
        source,
    })
}

/// For each flow, the most jitter that it has as it comes to the node `at` or leaves its source there, or anywhere.
fn allowances(network: &Network, analysis: &Analysis, at: Option<&str>) -> Vec<Allowance> {
    let places: HashMap<_, _> = network.flows.iter().map(|flow| &flow.name).zip(0..).collect();
    let switches = network.nodes.iter().filter(|node| node.kind == NodeKind::Switch);
    let switches: HashSet<_> = switches.map(|node| &node.name).collect();
    let mut allowances = vec![Allowance::Absent; network.flows.len()];
    let mut allow = |flow: &String, [from, to]: [&String; 2], jitter_us: Option<f64>| {
        let place: usize = places[flow];
        let source = &network.nodes[network.flows[place].source].name;
        if at.is_none_or(|at| at == to || (at == from && from == source)) {
            let jitter = |micros: f64| Allowance::Jitter(Time((micros * 1e6).ceil() as i64));
            allowances[place] = allowances[place].max(jitter_us.map_or(Allowance::Unbounded, jitter));
        }
    };
    for row in &analysis.policing {
        allow(&row.flow, [&row.input, &row.switch], row.jitter_us);
    }
    for path in &analysis.paths {
        let flow = &network.flows[places[&path.flow]];
        let whole = path.delay_jitter_us.map(|jitter| jitter + flow.jitter.max().micros());
        // The policing has the steps of a virtual link into switches. No other step has more than the whole path.
        let is_policed =
            |to: &String| matches!(flow.traffic, Traffic::Regulated { .. }) && switches.contains(to);
        for (from, to) in path.route.iter().tuple_windows().filter(|(_, to)| !is_policed(to)) {
            allow(&path.flow, [from, to], whole);
        }
        if let [only] = &path.route[..] {
            allow(&path.flow, [only, only], whole);
        }
    }
    allowances
}

fn measure(
    file: String,
    recording: Recording,
    survey: Survey,
    request: &TraceRequest,
    progress: &dyn Progress,
) -> Result<Flows> {
    let (names, network) = (&recording.source.flows, request.network.as_ref());
    let chosen = chosen_flows(&request.flows, names)?;
    let matcher = network.map(Matcher::new);
    let matches = matcher.map(|it| it.find_all(names, recording.source.is_capture)).unwrap_or_default();
    let declared = |flow: usize| match network?.flows[matches[flow]?].traffic {
        Traffic::Regulated { bag, .. } => Some(bag),
        _ => None,
    };
    let replay = |visit: Visit| recording.replay(&mut |frame| progress.go_on().and_then(|()| visit(frame)));
    let mut flows = survey.finish(names, declared, replay)?;

    let (mut warnings, mut network) = (recording.source.warnings.clone(), network.cloned());
    if let Some(network) = &mut network {
        warnings.extend(apply_all(network, &flows, &matches)?);
    }
    warnings.extend(flows.iter().filter_map(MeasuredFlow::warning));
    // The file is handed on without the terminal's text, so it carries the warnings itself.
    let notes = warnings.iter().map(|warning| format!("Warning: {warning}.")).collect_vec();
    let text = network.as_ref().map(|network| toml_comment(&notes) + &network.to_toml());

    let place = |flow: &MeasuredFlow| chosen.iter().position(|&name| *name == flow.name);
    flows.retain(|flow| chosen.is_empty() || place(flow).is_some());
    flows.sort_by_cached_key(|flow| (place(flow), link_id(&flow.name), flow.name.clone()));
    let (chosen, shows_transitions) = (!chosen.is_empty(), request.transitions);
    Ok(Flows {
        file,
        flows,
        chosen,
        shows_transitions,
        warnings,
        network: network.zip(text),
        source: recording.source,
    })
}

/// The flows that `wanted` names, each by its name or its VL number.
fn chosen_flows<'a>(wanted: &[String], names: &'a [String]) -> Result<Vec<&'a String>> {
    let find = |wanted: &String| {
        let numbered = || link_id(wanted).and_then(|id| names.iter().find(|name| link_id(name) == Some(id)));
        let found = names.iter().find(|&name| name == wanted).or_else(numbered);
        found.ok_or_else(|| Error::unknown("flow", wanted, names.iter().map(String::as_str)))
    };
    wanted.iter().map(find).collect()
}
