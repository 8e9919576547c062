//! `trace`: from a recording to its results.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::input::trace::{Options, Recording, Source, Trace, read_trace};
use crate::network::{Network, Traffic};
use crate::progress::Progress;
use crate::text::toml_comment;
use crate::trace::laws::{apply_all, link_id, matching_flows};
use crate::trace::{Frame, MeasuredFlow, StateSequence, Survey, Visit};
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
    States { file: String, sequence: Box<StateSequence>, warnings: Vec<String> },
}

/// The flows of a trace that are to be shown.
#[derive(Debug)]
pub(crate) struct Flows {
    pub file: String,
    pub source: Source,
    pub flows: Vec<MeasuredFlow>,
    /// Whether the user named the flows.
    pub chosen: bool,
    pub warnings: Vec<String>,
    /// The copy of a network with the measured laws, and its text.
    pub network: Option<(Network, String)>,
}

impl TraceOutput {
    /// Reads the recording at `path`, of any length, and measures it.
    ///
    /// # Errors
    /// If the file cannot be used, or does not hold the flows of `request`.
    pub fn run(path: impl AsRef<Path>, request: &TraceRequest, progress: &dyn Progress) -> Result<Self> {
        let (path, mut survey) = (path.as_ref(), Survey::default());
        let file = path.display().to_string();
        let options =
            Options { time_unit: request.time_unit.clone(), sequence: request.sequence, walk: request.walk };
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
        let inputs = request.network.iter().flat_map(|network| network.files.clone()).chain([path.into()]);
        Ok(Self { inputs: inputs.collect(), laws_only: request.laws, contents })
    }

    /// The flows, in the order of the request or else of their VL numbers. A sequence of states has none.
    pub fn flows(&self) -> &[MeasuredFlow] {
        match &self.contents {
            Contents::Flows(flows) => &flows.flows,
            Contents::States { .. } => &[],
        }
    }

    /// The request's network with the measured laws.
    pub fn network(&self) -> Option<&Network> {
        match &self.contents {
            Contents::Flows(flows) => flows.network.as_ref().map(|copy| &copy.0),
            Contents::States { .. } => None,
        }
    }

    /// What the file attains, if it is a sequence of states.
    pub fn sequence(&self) -> Option<&StateSequence> {
        match &self.contents {
            Contents::Flows(_) => None,
            Contents::States { sequence, .. } => Some(sequence),
        }
    }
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
    let matches = network.map(|network| matching_flows(network, names)).unwrap_or_default();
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
    let chosen = !chosen.is_empty();
    Ok(Flows { file, flows, chosen, warnings, network: network.zip(text), source: recording.source })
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
