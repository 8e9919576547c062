//! `tailbound explain`.

use std::path::PathBuf;

use super::flags::{FormatFlag, NetworkFlags, OutFlag};
use super::{Outcome, console};
use crate::Result;
use crate::output::{
    BacklogOutput, BacklogRequest, ExplanationOutput, ExplanationRequest, MessageOutput, MessageRequest,
};

/// Show one path hop by hop, or one port's backlog, with a scenario that comes close to its worst case; or the parts of a message's latency
///
/// The scenario is legal and is played through the simulator, so the true worst case lies between what it gives
/// and the bound. For a requirement that is not proven, the single changes that would prove it are listed. With
/// --out, the scenario is written as CSV, and a path's is drawn as a timeline. The exit status is 1 if there is no
/// worst-case bound, or if it is past a requirement on the path or port.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tailbound explain networks/five-vl.toml --flow v1 --to e6
  tailbound explain networks/five-vl.toml --flow v1 --to e6 --out out/explain
  tailbound explain networks/five-vl.toml --port S3 --to e6
  tailbound explain networks/messages.toml --message flight-plan")]
#[command(group = clap::ArgGroup::new("subject").required(true).multiple(true))]
pub(super) struct Args {
    /// The network, in any format that analyze reads
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The flow to follow
    #[arg(long, value_name = "NAME", group = "subject")]
    flow: Option<String>,
    /// The node whose port to fill
    #[arg(long, value_name = "NODE", group = "subject", conflicts_with_all = ["flow", "message"])]
    port: Option<String>,
    /// The message whose latency to split into its parts
    #[arg(long, value_name = "NAME", group = "subject")]
    message: Option<String>,
    /// The flow's destination, or the node that the port sends to [default: the only one, or a message's slowest]
    #[arg(long, value_name = "NAME")]
    to: Option<String>,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.network.load(&args.file)?;
    let dir = args.out.open(&network.files)?;
    let (to, progress) = (args.to.clone(), || console::Progress::new("explaining"));
    if let Some(port) = args.port.clone() {
        let output = BacklogOutput::run(network, &BacklogRequest { port, to }, &progress())?;
        return console::show(&output, args.format.format, dir);
    }
    if let Some(message) = args.message.clone() {
        let output = MessageOutput::run(
            network,
            &MessageRequest { message, flow: args.flow.clone(), to },
            &progress(),
        )?;
        return console::show(&output, args.format.format, dir);
    }
    let request = ExplanationRequest { flow: args.flow.clone().unwrap_or_default(), to };
    let output = ExplanationOutput::run(network, &request, &progress())?;
    console::show(&output, args.format.format, dir)
}
