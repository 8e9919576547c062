//! `tailbound explain`.

use std::path::PathBuf;

use itertools::Itertools;

use super::flags::{Format, FormatFlag, OutFlag, unknown};
use super::{Outcome, console};
use crate::analysis::{Method, Options, analyze};
use crate::network::Network;
use crate::output::simulation::explanation::Evidence;
use crate::output::simulation::timeline;
use crate::simulation::explain;
use crate::{Error, Result};

/// Show one path hop by hop, with a scenario that comes close to its worst case
///
/// The scenario is legal and is played through the simulator, so the true worst case lies between its delay and
/// the bound. With --out, it is written as CSV and drawn as a timeline. The exit status is 1 if the path has no
/// worst-case bound, or if that bound is past its deadline.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tailbound explain networks/five-vl.toml --flow v1 --to e6
  tailbound explain networks/five-vl.toml --flow v1 --to e6 --out out/explain")]
pub(super) struct Args {
    /// The network file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The flow to follow
    #[arg(long, value_name = "NAME")]
    flow: String,
    /// Its destination [default: the only one]
    #[arg(long, value_name = "NAME")]
    to: Option<String>,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = console::load_network(&args.file)?;
    let destination = destination(&network, args)?;
    let dir = args.out.open(&network.files)?;
    let (explanation, analysis) = rayon::join(
        || explain(&network, &args.flow, destination),
        || analyze(&network, &Options::new(Method::WorstCase)),
    );
    let (explanation, analysis) = (explanation?, analysis?);
    let evidence =
        Evidence { network: &network, explanation: &explanation, bound: &analysis.paths[explanation.path] };
    if evidence.bound.worst_case_us.is_none() {
        console::warn(&analysis.warnings);
    }

    if let Some(mut dir) = dir {
        let names = [args.flow.as_str(), destination];
        let [json, hops, scenario, picture] =
            [("explanation", "json"), ("hops", "csv"), ("scenario", "csv"), ("timeline", "svg")]
                .map(|(kind, extension)| dir.file_name(kind, &names, extension));
        dir.write(&json, |out| evidence.json(out))?;
        dir.write(&hops, |out| evidence.hops_csv(out))?;
        dir.write(&scenario, |out| evidence.scenario_csv(out))?;
        dir.write(&picture, |out| out.write_all(timeline::svg(&evidence)?.as_bytes()))?;
        console::commit(dir)?;
    }
    console::print(|out| match args.format.format {
        Format::Table => evidence.table(out),
        Format::Json => evidence.json(out),
        Format::Csv => evidence.hops_csv(out),
    })?;
    Ok(Outcome::of(evidence.is_proven()))
}

/// The destination that the call means.
fn destination<'a>(network: &'a Network, args: &Args) -> Result<&'a str> {
    const MOST_LISTED: usize = 20;
    let flow = network.flows.iter().find(|flow| flow.name == args.flow);
    let flow =
        flow.ok_or_else(|| unknown("flow", &args.flow, network.flows.iter().map(|flow| flow.name.as_str())))?;
    let ends = flow.paths.iter().filter_map(|path| path.route.last());
    let names: Vec<&str> = ends.map(|&node| network.nodes[node].name.as_str()).collect();
    let message = match (&args.to, &names[..]) {
        (None, [only]) => return Ok(only),
        (None, _) => format!("flow `{}` has {} destinations", flow.name, names.len()),
        (Some(to), _) => match names.iter().find(|&name| name == to) {
            Some(name) => return Ok(name),
            None => format!("flow `{}` does not go to `{to}`", flow.name),
        },
    };
    let more = if names.len() > MOST_LISTED { ", …" } else { "" };
    let listed = names.iter().take(MOST_LISTED).join(", ");
    Err(Error::invalid(message).with_help(format!("give --to one of: {listed}{more}")))
}
