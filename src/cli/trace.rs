//! `tailbound trace`.

use std::path::PathBuf;

use super::flags::{FlowFlag, FormatFlag, NetworkFlags, OutFlag};
use super::{Outcome, console};
use crate::Result;
use crate::output::{TraceOutput, TraceRequest};

const EXAMPLES: &str = "\
Examples:
  tailbound trace capture.pcapng.gz
  tailbound trace capture.pcap --against network.toml --at S1
  tailbound trace frames.csv --flow air-data --out results
  tailbound trace capture.pcap --laws
  tailbound trace capture.pcap --network network.toml > measured.toml
  tailbound trace chains/workload-2.txt --stations 4 --start 2";

/// Measure the laws of recorded traffic, or hold it against a network
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// An AFDX capture (pcap or pcapng), a CSV of time, flow and size, or a sequence of states; gzipped or not
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// List what the frames break of this network. The exit status is 1 if they break anything
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    against: Option<PathBuf>,
    /// The node at which the frames arrived, or which sent them [default: wherever each has most jitter]
    #[arg(long, value_name = "NODE", requires = "against")]
    at: Option<String>,
    /// Print a copy of this network with the measured laws, in place of the table
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath, conflicts_with = "laws")]
    network: Option<PathBuf>,
    /// Print every flow's laws as [[flow]] tables, in place of the table
    #[arg(long, conflicts_with = "format")]
    laws: bool,
    /// Also print the transitions between the sizes of successive frames
    #[arg(long)]
    transitions: bool,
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
    reading: NetworkFlags,
    #[command(flatten)]
    flows: FlowFlag,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let load = |file: &Option<PathBuf>| file.as_deref().map(|file| args.reading.load(file)).transpose();
    let request = TraceRequest {
        network: load(&args.network)?,
        against: load(&args.against)?,
        at: args.at.clone(),
        transitions: args.transitions,
        laws: args.laws,
        flows: args.flows.flow.clone(),
        time_unit: args.time_unit.clone(),
        sequence: args.sequence,
        walk: args.stations.zip(args.start),
    };
    let inputs =
        request.network.iter().chain(&request.against).flat_map(|network| &network.files).chain([&args.file]);
    let dir = args.out.open(&inputs.cloned().collect::<Vec<_>>())?;
    let output = TraceOutput::run(&args.file, &request, &console::Progress::new("reading"))?;
    console::show(&output, args.format.format, dir)
}
