//! `tailbound trace`.

use std::path::PathBuf;
use std::slice;

use itertools::Itertools;

use super::flags::{FlowFlag, Format, FormatFlag, OutFlag, unknown};
use super::{Outcome, console};
use crate::input::toml::network_text;
use crate::input::trace::{Options, Recording, Trace, read_trace};
use crate::network::{Network, Traffic};
use crate::output::text::{counted, toml_comment};
use crate::output::trace::{SequenceView, View, flow_tables};
use crate::trace::laws::{apply, link_id, matching_flows};
use crate::trace::{FlowStudy, Survey};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  tailbound trace capture.pcapng.gz
  tailbound trace frames.csv --flow air-data --out results
  tailbound trace capture.pcap --laws
  tailbound trace capture.pcap --network network.toml > measured.toml
  tailbound trace chains/workload-2.txt --stations 4 --start 2";

/// Measure the laws of recorded traffic, and check that its frames are independent
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// An AFDX capture (pcap or pcapng), a CSV of time, flow and size, or a sequence of states; gzipped or not
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Print a copy of this network with the measured laws, in place of the table
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath, conflicts_with = "laws")]
    network: Option<PathBuf>,
    /// Print every flow's laws as [[flow]] tables, in place of the table
    #[arg(long, conflicts_with = "format")]
    laws: bool,
    /// The unit of a CSV's times, if its heading gives none [default: s]
    #[arg(long, value_name = "UNIT", value_parser = ["ns", "us", "ms", "s"], ignore_case = true)]
    time_unit: Option<String>,
    /// Read the file as a sequence of states, even if it looks like a table
    #[arg(long)]
    sequence: bool,
    /// Read the file as the turns, R and L, of a walk along this many stations
    #[arg(long, value_name = "N", requires = "start")]
    stations: Option<usize>,
    /// The station at which the walk starts, counted from 0
    #[arg(long, value_name = "STATION", requires = "stations")]
    start: Option<usize>,
    #[command(flatten)]
    flows: FlowFlag,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.network.as_deref().map(console::load_network).transpose()?;
    let walk = args.stations.zip(args.start);
    let options = Options { time_unit: args.time_unit.clone(), sequence: args.sequence, walk };
    let file = args.file.display().to_string();
    let mut survey = Survey::default();
    match read_trace(&args.file, &options, &mut |frame| survey.add(frame))? {
        Trace::Frames(recording) => frames(args, &file, &recording, survey, network)?,
        Trace::States(..) if network.is_some() || args.laws || !args.flows.flow.is_empty() => {
            return Err(Error::invalid(format!("{file} is a sequence of states, and has no flows"))
                .with_help("leave out --network, --laws and --flow"));
        }
        Trace::States(study, warnings) => {
            console::warn(&warnings);
            let view = SequenceView { file: &file, study: &study };
            let dir = args.out.open(slice::from_ref(&args.file))?;
            super::markov::show(&view, "trace-results", dir, args.format.format)?;
        }
    }
    Ok(Outcome::Proven)
}

fn frames(
    args: &Args,
    file: &str,
    recording: &Recording,
    survey: Survey,
    network: Option<Network>,
) -> Result<()> {
    let source = &recording.source;
    let chosen = chosen_flows(&args.flows.flow, &source.flows)?;
    let inputs = network.iter().flat_map(|network| &network.files).chain([&args.file]).cloned().collect_vec();
    let dir = args.out.open(&inputs)?;
    let matches = network.as_ref().map(|network| matching_flows(network, &source.flows)).unwrap_or_default();
    let declared = |flow: usize| match network.as_ref()?.flows[matches[flow]?].traffic {
        Traffic::Regulated { bag, .. } => Some(bag),
        _ => None,
    };
    let studies = survey.finish(&source.flows, declared, |visit| recording.replay(visit))?;

    let mut warnings = source.warnings.clone();
    let measured = network.map(|network| measured(network, &studies, &matches, &mut warnings)).transpose()?;
    warnings.extend(studies.iter().filter_map(FlowStudy::warning));
    console::warn(&warnings);
    // The file is handed on without the terminal's text, so it carries the warnings itself.
    let notes = warnings.iter().map(|warning| format!("Warning: {warning}.")).collect_vec();
    let measured = measured.map(|text| toml_comment(&notes) + &text);

    let flows = match chosen.is_empty() {
        true => studies.iter().sorted_by_cached_key(|flow| (link_id(&flow.name), &flow.name)).collect(),
        false => chosen.iter().map(|&flow| &studies[flow]).collect(),
    };
    let view = View {
        file,
        source,
        flows,
        chosen: !chosen.is_empty(),
        warnings: &warnings,
        network: measured.as_deref(),
    };
    if let Some(mut dir) = dir {
        dir.write("trace-results.json", |out| view.json(out))?;
        dir.write("trace-results.csv", |out| view.csv(out))?;
        dir.write("trace-laws.toml", |out| flow_tables(out, &view.flows))?;
        if let Some(text) = &measured {
            dir.write("trace-network.toml", |out| out.write_all(text.as_bytes()))?;
        }
        view.plots().iter().try_for_each(|(kind, flow, chart)| dir.chart(kind, &[flow], chart))?;
        console::commit(dir)?;
    }
    console::print(|out| match (args.format.format, &measured) {
        (Format::Table, Some(text)) => out.write_all(text.as_bytes()),
        (Format::Table, None) if args.laws => flow_tables(out, &view.flows),
        (Format::Table, None) => view.table(out),
        (Format::Json, _) => view.json(out),
        (Format::Csv, _) => view.csv(out),
    })
}

/// The flows that `wanted` names, each by its name or its VL number.
fn chosen_flows(wanted: &[String], names: &[String]) -> Result<Vec<usize>> {
    let find = |wanted: &String| {
        let numbered =
            || link_id(wanted).and_then(|id| names.iter().position(|name| link_id(name) == Some(id)));
        let found = names.iter().position(|name| name == wanted).or_else(numbered);
        found.ok_or_else(|| unknown("flow", wanted, names.iter().map(String::as_str)))
    };
    wanted.iter().map(find).process_results(|flows| flows.unique().collect())
}

/// The text of `network` with the measured laws.
fn measured(
    mut network: Network,
    studies: &[FlowStudy],
    matches: &[Option<usize>],
    warnings: &mut Vec<String>,
) -> Result<String> {
    let matched = matches.iter().flatten().count();
    let stray =
        studies.iter().zip(matches).filter(|pair| pair.1.is_none()).map(|pair| &pair.0.name).collect_vec();
    if matched == 0 {
        return Err(Error::invalid(format!(
            "none of the trace's flows, such as `{}`, is in the network",
            stray[0]
        ))
        .with_help("name each flow of the network as in the trace, or by its VL number, as in VL16"));
    }
    if let Some(first) = stray.first() {
        warnings.push(format!(
            "the network lacks {} of the trace, such as `{first}`",
            counted(stray.len(), "flow")
        ));
    }
    if matched < network.flows.len() {
        let silent = counted(network.flows.len() - matched, "flow");
        warnings.push(format!("the trace lacks {silent} of the network; the declared laws stay for those"));
    }
    for (study, flow) in studies.iter().zip(matches).filter_map(|(study, flow)| Some((study, (*flow)?))) {
        warnings.extend(apply(study, &mut network.flows[flow]));
    }
    Ok(network_text(&network))
}
