//! The table, JSON and CSV of `explain --message`.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::Result;
use crate::analysis::LatencyParts;
use crate::commands::explanation::MessageOutput;
use crate::output::number::{self, Round};
use crate::output::table::{Table, Unit, list, paragraph};
use crate::output::{Format, OutDir, Output, SCHEMA, write_json};
use crate::text::{counted, shell_word};

impl MessageOutput {
    fn parts(&self) -> Table<'static> {
        let LatencyParts {
            own_sub_vl_us,
            other_sub_vls_us,
            slot_us,
            fragments_us,
            release_jitter_us,
            network_us,
        } = self.bound.parts;
        let whole = self.bound.worst_case_us;
        let parts = [
            ("own sub-VL", own_sub_vl_us, "behind earlier messages, a BAG for each frame"),
            ("other sub-VLs", other_sub_vls_us, "their turns in the round robin"),
            ("slot", Some(slot_us), "the flow has an offset, and sends only in its slots"),
            ("fragments", Some(fragments_us), "a BAG for each after the first"),
            ("release jitter", Some(release_jitter_us), "the flow's `jitter`"),
            ("network", network_us, "the worst case of the path"),
        ];
        Table::of(parts.into_iter().filter(|part| part.1 != Some(0.0)))
            .name("part", "part", |it| it.0)
            .bound("worst_case_us", "at most", Unit::Us, |it| it.1)
            .figure("share", "share", Unit::Share, Round::Nearest, move |it| Some(it.1? / whole?))
            .words("cause", |it| it.2)
            .table()
    }

    fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let message = &self.bound;
        let (name, flow, to) = (&message.name, &message.flow, &message.destination);
        let (frames, bag) =
            (counted(message.frames as usize, "frame"), number::time(message.bag_us, Round::Nearest));
        let (lmax, load) =
            (Unit::Bytes.show(message.lmax_bytes, Round::Up), number::percent(message.load, Round::Up));
        paragraph(
            out,
            &format!("{name} to {to} takes {frames} of {flow}, whose BAG is {bag} and Lmax {lmax}."),
        )?;
        paragraph(out, &format!("The messages of {flow} use {load} of its BAGs."))?;
        paragraph(
            out,
            &format!("The worst case of its latency is {}.", number::time_bound(message.worst_case_us)),
        )?;
        self.requirements.verdicts(out)?;
        self.parts().titled(out, "From the handing over to the last fragment")?;
        self.requirements.write_remedies(out)?;
        list(out, "Passed over", &self.network.passed_over)?;
        let [flow, to] = [&**flow, to].map(shell_word);
        writeln!(out, "\n`--flow {flow} --to {to}` alone shows the network's part hop by hop.")
    }
}

impl Output for MessageOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table(out),
            Format::Csv => self.parts().csv(out),
            Format::Json => {
                let document = document! {
                    schema: SCHEMA,
                    network: self.network.name(),
                    #[serde(flatten)]
                    message: &self.bound,
                    #[serde(flatten)]
                    requirements: &self.requirements,
                    id: self.network.id_of(&self.bound.flow),
                    passed_over: &self.network.passed_over,
                };
                write_json(out, &document)
            }
        }
    }

    fn passed(&self) -> bool {
        self.bound.worst_case_us.is_some() && self.requirements.are_proven()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.network.files.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        let file = dir.file_name("message", &[&self.bound.name, &self.bound.destination], "json");
        dir.write(&file, |out| self.write(Format::Json, out))
    }
}
