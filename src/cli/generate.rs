//! `tailbound generate`.

use super::Outcome;
use super::convert::OutFile;
use crate::Result;
use crate::network::{Phasing, Recipe};
use crate::units::Time;

const EXAMPLES: &str = "Examples:
  tailbound generate --out network.toml
  tailbound generate --flows 10000 --seed 7 --out large.toml
  tailbound generate --flows 200 --switches 4 --deadline-per-switch 2ms
  tailbound generate --offsets --redundant --priorities 2 --out network.xlsx";

/// Write a seeded, feed-forward network of any size, with the traffic mix of an airliner
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The number of virtual links
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = count)]
    flows: usize,
    /// The number of switches [default: one for every 125 flows]
    #[arg(long, value_name = "N", value_parser = count)]
    switches: Option<usize>,
    /// The number of end systems [default: one for every 8 flows]
    #[arg(long, value_name = "N", value_parser = count)]
    end_systems: Option<usize>,
    /// The same seed and sizes give the same network
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The phasing that the file states
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    phasing: Phasing,
    /// Give each flow a deadline of this much for every switch on its longest path
    #[arg(long, value_name = "TIME", value_parser = positive_time)]
    deadline_per_switch: Option<Time>,
    /// Spread the frames of each end system out with offsets
    #[arg(long)]
    offsets: bool,
    /// Make networks A and B, with one flow in ten on only one of them
    #[arg(long)]
    redundant: bool,
    /// Use this many priorities, the higher for the shorter BAGs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=8))]
    priorities: u8,
    #[command(flatten)]
    out: OutFile,
}

fn count(text: &str) -> std::result::Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number above 0")
}

fn positive_time(text: &str) -> std::result::Result<Time, String> {
    match text.parse() {
        Ok(Time(0)) => Err("expected a time above 0".into()),
        parsed => parsed.map_err(|error: crate::Error| error.to_string()),
    }
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let &Args {
        flows,
        switches,
        end_systems,
        seed,
        phasing,
        deadline_per_switch,
        offsets,
        redundant,
        priorities,
        ..
    } = args;
    let network = Recipe {
        flows,
        switches,
        end_systems,
        seed,
        phasing,
        deadline_per_switch,
        offsets,
        redundant,
        priorities,
    }
    .generate()?;
    let phasing = clap::ValueEnum::to_possible_value(&phasing).unwrap_or_default();
    let optional = [
        switches.map(|count| format!(" --switches {count}")),
        end_systems.map(|count| format!(" --end-systems {count}")),
        deadline_per_switch
            .map(|time| format!(" --deadline-per-switch {}", time.to_string().replace(' ', ""))),
        offsets.then(|| " --offsets".into()),
        redundant.then(|| " --redundant".into()),
        (priorities > 1).then(|| format!(" --priorities {priorities}")),
    ];
    let optional: String = optional.into_iter().flatten().collect();
    let command = format!(
        "tailbound generate --flows {flows} --seed {seed} --phasing {}{optional}",
        phasing.get_name()
    );
    args.out.write(&network, &[format!("Written by: {command}")])?;
    Ok(Outcome::Proven)
}
