//! `tailbound compare`.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::flags::Format;
use super::study::{self, StudyFlags};
use super::{Outcome, console};
use crate::distribution::Family;
use crate::network::Network;
use crate::output::analysis::{View, csv};
use crate::output::comparison::{self, plots, summary};
use crate::output::directory::OutDir;
use crate::output::plots::Choice;
use crate::output::write_json;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  tailbound compare network.toml --law poisson --law weibull:0.7
  tailbound compare network.toml --law file --law weibull:0.5 --method pc --out results
  tailbound compare before.toml after.toml --epsilon 1e-6 --epsilon 1e-12";

/// What one file is compared under when no law is named.
const USUAL_LAWS: [PayloadLaw; 2] =
    [PayloadLaw(Some(Family::Poisson)), PayloadLaw(Some(Family::Weibull { shape: 0.7 }))];

/// Compare payload laws at equal mean, or one network file with another
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The networks. Changes are counted from the first
    #[arg(required = true, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Redraw each random payload, at the same range and mean, from `poisson` or `weibull:SHAPE`; `file`
    /// keeps it as written (repeatable) [default for one file: poisson and weibull:0.7]
    #[arg(long, value_name = "LAW", value_parser = PayloadLaw::parse)]
    law: Vec<PayloadLaw>,
    #[command(flatten)]
    flags: StudyFlags,
}

/// The family that payloads are redrawn from, or none to keep those of the file.
#[derive(Debug, Clone, Copy, PartialEq)]
struct PayloadLaw(Option<Family>);

impl PayloadLaw {
    fn parse(text: &str) -> std::result::Result<Self, String> {
        let text = text.trim().to_lowercase();
        match text.split_once(':').unwrap_or((&text, "")) {
            ("file", "") => Ok(Self(None)),
            ("poisson", "") => Ok(Self(Some(Family::Poisson))),
            ("weibull", shape) => match shape.trim().parse() {
                Ok(shape) if shape > 0.0 && f64::is_finite(shape) => {
                    Ok(Self(Some(Family::Weibull { shape })))
                }
                _ => Err("a Weibull law needs a shape above 0, as in weibull:0.7".into()),
            },
            _ => Err("expected poisson, weibull:SHAPE or file".into()),
        }
    }

    fn label(self) -> String {
        match self.0 {
            None => "file".into(),
            Some(Family::Poisson) => "poisson".into(),
            Some(Family::Weibull { shape }) => format!("weibull:{shape}"),
        }
    }

    fn apply(self, network: &Network) -> Result<Network> {
        let mut network = network.clone();
        let Some(family) = self.0 else { return Ok(network) };
        for flow in &mut network.flows {
            flow.payload = flow.payload.redrawn(family).map_err(|cause| {
                let (name, law) = (&flow.name, self.label());
                let error = Error::invalid(format!(
                    "the payload of flow `{name}` cannot be redrawn as {law}: {}",
                    cause.message()
                ));
                cause.help().into_iter().fold(error, Error::with_help)
            })?;
        }
        Ok(network)
    }
}

impl Args {
    /// The laws to compare. One file needs two, and several files need none.
    fn laws(&self) -> Vec<PayloadLaw> {
        match (self.files.len(), &self.law[..]) {
            (1, [] | [PayloadLaw(None)]) => self.law.iter().copied().chain(USUAL_LAWS).collect(),
            (1, &[law]) => vec![PayloadLaw(None), law],
            (_, []) => vec![PayloadLaw(None)],
            (_, laws) => laws.to_vec(),
        }
    }

    /// A different label for each law of each file.
    fn labels(&self, laws: &[PayloadLaw]) -> Vec<String> {
        let stem = |file: &Path| file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let short = self.files.iter().map(|file| stem(file)).all_unique();
        let labels = self.files.iter().cartesian_product(laws).map(|(file, law)| {
            let file =
                (self.files.len() > 1).then(|| if short { stem(file) } else { file.display().to_string() });
            file.into_iter().chain((laws.len() > 1).then(|| law.label())).join(" ")
        });
        let labels = labels.collect_vec();
        if labels.iter().all_unique() {
            return labels;
        }
        labels.iter().zip(1..).map(|(label, place)| format!("{label} ({place})")).collect()
    }
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let flags = &args.flags;
    flags.warn_of_idle_flags();
    let networks: Vec<Network> = args.files.iter().map(|file| console::load_network(file)).try_collect()?;
    flags.flows.check(&networks.iter().collect_vec())?;
    let laws = args.laws();
    let notes = redrawing_notes(&networks, &laws);
    let variants: Vec<Network> =
        networks.iter().cartesian_product(&laws).map(|(network, law)| law.apply(network)).try_collect()?;
    let dir = flags.out.open(&networks.iter().flat_map(|network| network.files.clone()).collect_vec())?;
    let studies =
        args.labels(&laws).into_iter().zip(variants).map(|(label, network)| flags.study(label, network));
    let studies: Vec<_> = studies.try_collect()?;
    for study in &studies {
        console::warn(
            &study
                .analysis
                .warnings
                .iter()
                .map(|warning| format!("{}: {warning}", study.label))
                .collect_vec(),
        );
    }
    let views = studies.iter().map(|study| flags.view(study)).collect_vec();
    if let Some(dir) = dir {
        write_files(dir, flags, &views, &notes)?;
    }
    console::print(|out| match flags.format.format {
        Format::Json => write_json(out, &comparison::document(&views, flags.tails)),
        Format::Csv => csv::write(out, &views, flags.rows.unwrap_or_default(), flags.tails),
        Format::Table => summary::write(out, &views, flags.most_rows(), &notes),
    })?;
    Ok(Outcome::of(studies.iter().all(|study| study.analysis.is_proven())))
}

/// Says what redrawing does, or warns that it can do nothing.
fn redrawing_notes(networks: &[Network], laws: &[PayloadLaw]) -> Vec<String> {
    if laws.iter().all(|law| law.0.is_none()) {
        return Vec::new();
    }
    if networks.iter().flat_map(|network| &network.flows).all(|flow| flow.payload.is_constant()) {
        console::warn(&["no flow has a random payload, so every law gives the same figures"]);
    }
    vec!["Each random payload is redrawn from the law named, at the same range and mean.".into()]
}

fn write_files(mut dir: OutDir, flags: &StudyFlags, views: &[View], notes: &[String]) -> Result<()> {
    let whole = views.iter().map(View::widened).collect_vec();
    dir.write("comparison.json", |out| write_json(out, &comparison::document(&whole, flags.tails)))?;
    study::write_tables(&mut dir, "comparison-", &whole)?;
    plots::write(&mut dir, views, flags.most_plots(), notes)?;
    for (view, whole) in views.iter().zip(&whole) {
        let name = dir.file_name("report", &[&view.study.label], "html");
        study::write_report(&mut dir, &name, whole)?;
        flags.write_methods(&mut dir, view, &Choice::new(view, flags.most_plots()))?;
    }
    console::commit(dir)
}
