//! Which format a file is in, and which other file goes with it.

use std::path::{Path, PathBuf};

use super::toml::TableOptions;
use super::{ReadOptions, decode, flow_table, toml, xml};
use crate::network::Network;
use crate::network::description::{Description, Stated};
use crate::network::names::tidy_name;
use crate::network::sources::{Checked, Layout, Located, Sources};
use crate::{Error, ErrorKind, Result};

/// Reads a network file of any format.
pub(super) fn load(path: &Path, _options: &ReadOptions) -> Result<Network> {
    let mut loader = Loader::new(path);
    let text = loader.text(path)?;
    let is_table =
        ["csv", "tsv"].iter().any(|&it| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(it)));
    let read = if text.trim_start().starts_with('<') {
        let (text, start) = loader.sources.add(&path.display().to_string(), text);
        xml::read(text, start, &mut loader.description)
    } else if is_table {
        // The table that was asked for takes the place of any that the topology names.
        let topology = topology_beside(path)?;
        let topology_text = loader.text(&topology)?;
        loader.toml(&topology, topology_text).and_then(|_| loader.table(path, text))
    } else {
        loader
            .toml(path, text)
            .and_then(|table| table.file.map_or(Ok(()), |table| loader.named_table(path, &table)))
    };
    loader.finish(read)
}

pub(super) fn load_toml_text(text: &str, file: &str, layout: Layout) -> Result<Network> {
    decode::check_size(file, text.len())?;
    let mut loader = Loader::new(file.as_ref());
    let read =
        loader.toml_as(layout, file.as_ref(), decode::tidy(text.into())).and_then(|table| match table.file {
            Some(table) => {
                let error =
                    Error::new(ErrorKind::Unsupported, "a network given as text cannot name a `flow_table`");
                Err(table.at.fault(error.with_help("read it from its file with `read_network`")))
            }
            None => Ok(()),
        });
    loader.finish(read)
}

fn topology_beside(table: &Path) -> Result<PathBuf> {
    let candidates = [table.with_extension("toml"), table.with_file_name("topology.toml")];
    candidates.iter().find(|candidate| candidate.is_file()).cloned().ok_or_else(|| {
        let [own, shared] = candidates.each_ref().map(|candidate| candidate.display());
        Error::invalid(format!("the flow table {} has no topology beside it", table.display())).with_help(format!(
            "put the nodes and links in {own} or {shared}, or give the topology's file and name the table there with `flow_table`"
        ))
    })
}

struct Loader {
    sources: Sources,
    description: Description,
    files: Vec<PathBuf>,
}

impl Loader {
    fn new(path: &Path) -> Self {
        let stem = tidy_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        let description = Description::named(stem.as_deref().unwrap_or("network"));
        Self { sources: Sources::default(), description, files: Vec::new() }
    }

    fn text(&mut self, path: &Path) -> Result<String> {
        let decoded = decode::read_text(path)?;
        if decoded.text.trim().is_empty() {
            return Err(Error::invalid(format!("{} is empty", path.display())));
        }
        self.description.warnings.extend(decoded.warning);
        self.files.push(path.into());
        Ok(decoded.text)
    }

    fn toml(&mut self, path: &Path, text: String) -> Checked<TableOptions> {
        self.toml_as(Layout::Text, path, text)
    }

    fn toml_as(&mut self, layout: Layout, path: &Path, text: String) -> Checked<TableOptions> {
        let (text, start) = self.sources.add_as(layout, &path.display().to_string(), toml::unpasted(text));
        if let Some(at) = text.find(|c: char| !c.is_whitespace()).filter(|&at| text[at..].starts_with('{')) {
            return Err(start
                .plus(at)
                .invalid("this looks like JSON", "a network is TOML, XML, or a .csv of virtual links"));
        }
        toml::read(text, start, &mut self.description)
    }

    fn table(&mut self, path: &Path, text: String) -> Checked<()> {
        let file = path.display().to_string();
        let (text, start) = self.sources.add(&file, text);
        flow_table::read(text, &file, start, &mut self.description)
    }

    /// Reads the table that the file `topology` names, by a path from that file's directory.
    fn named_table(&mut self, topology: &Path, table: &Stated<String>) -> Checked<()> {
        let path = topology.parent().unwrap_or(Path::new("")).join(table.value.replace('\\', "/"));
        // Reading a pipe or a terminal could wait for ever.
        if path.exists() && !path.is_file() {
            return Err(table
                .at
                .invalid(format!("{} is not an ordinary file", path.display()), "name a CSV file"));
        }
        let text = self.text(&path).at(table.at)?;
        self.table(&path, text)
    }

    fn finish(self, read: Checked<()>) -> Result<Network> {
        Ok(Network { files: self.files, ..self.description.finish(read, self.sources)? })
    }
}
