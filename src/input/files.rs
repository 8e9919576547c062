//! Which format a file is in, and which other file goes with it.

use std::path::{Path, PathBuf};

use super::table::{Flows, Table};
use super::unknown::{Ignored, ignoring};
use super::workbook::{Workbook, is_workbook};
use super::{ReadOptions, decode, toml, xml};
use crate::network::Network;
use crate::network::description::{Description, Stated};
use crate::network::names::tidy_name;
use crate::network::sources::{Checked, Layout, Located, Sources};
use crate::{Error, ErrorKind, Result};

/// Reads a network file of any format.
///
/// A CSV that the first release opened must still open. So if a fault goes away without a column that this release
/// passed over, the column is set aside as not understood.
pub(super) fn load(path: &Path, options: &ReadOptions) -> Result<Network> {
    let read = |aside: &[Stated<String>], doubts: Vec<Stated<String>>, later: &mut Vec<Stated<String>>| {
        let mut loader = Loader::new(path);
        loader.ignored.add(&options.ignore_columns);
        aside.iter().for_each(|column| loader.ignored.add(std::slice::from_ref(&column.value)));
        loader.description.not_understood = doubts;
        let read = loader.read(path)?;
        *later = std::mem::take(&mut loader.description.later_columns);
        loader.finish(read)
    };
    let mut aside = Vec::new();
    let whole = read(&[], Vec::new(), &mut aside);
    let without = |aside: &[Stated<String>], doubts| read(aside, doubts, &mut Vec::new());
    // A pipe cannot be read twice.
    if whole.is_ok() || aside.is_empty() || !path.is_file() || without(&aside, Vec::new()).is_err() {
        return whole;
    }
    let mut doubts = Vec::new();
    for _ in 0..aside.len() {
        let column = aside.remove(0);
        if let Err(error) = without(&aside, Vec::new()) {
            doubts.push(Stated { value: not_understood(&column.value, &error), at: column.at });
            aside.push(column);
        }
    }
    without(&aside, doubts)
}

fn not_understood(column: &str, error: &Error) -> String {
    let place = error.place().map(|place| format!("{place}: ")).unwrap_or_default();
    let fix = error.help().unwrap_or("mend it").replace("; ", ", since ");
    format!(
        "{place}the column `{column}` is not understood: {}; {fix}, or {}",
        error.message(),
        ignoring(column)
    )
}

pub(super) fn load_toml_text(text: &str, file: &str, layout: Layout) -> Result<Network> {
    decode::check_size(file, text.len())?;
    let mut loader = Loader::new(file.as_ref());
    let read = loader.toml(layout, file.as_ref(), decode::tidy(text.into())).and_then(|table| match table {
        Some(table) => {
            let error =
                Error::new(ErrorKind::Unsupported, "a network given as text cannot name a `flow_table`");
            Err(table.at.fault(error.with_help("read it from its file with `read_network`")))
        }
        None => Ok(()),
    });
    loader.finish(read)
}

/// Reads the bytes of a workbook that is a whole network.
pub(super) fn load_workbook(bytes: &[u8]) -> Result<Network> {
    let mut loader = Loader::new("workbook".as_ref());
    let book = Workbook::open(bytes, "the workbook", &mut loader.sources)?;
    let read = book.read(true, &mut loader.ignored, &mut loader.description);
    loader.finish(read)
}

fn topology_beside(table: &Path, contents: &Contents) -> Result<PathBuf> {
    let candidates = [table.with_extension("toml"), table.with_file_name("topology.toml")];
    candidates.iter().find(|candidate| candidate.is_file()).cloned().ok_or_else(|| {
        let [own, shared] = candidates.each_ref().map(|candidate| candidate.display());
        let (lack, sheet) = match contents {
            Contents::Workbook(_) => ("no sheet of links, and ", "add a sheet with the headings From and To, "),
            Contents::Text(_) => ("", ""),
        };
        Error::invalid(format!("the flow table {} has {lack}no topology beside it", table.display())).with_help(format!(
            "{sheet}put the nodes and links in {own} or {shared}, or give the topology's file and name the table there with `flow_table`"
        ))
    })
}

enum Contents {
    Text(String),
    Workbook(Workbook),
}

struct Loader {
    sources: Sources,
    description: Description,
    ignored: Ignored,
    files: Vec<PathBuf>,
}

impl Loader {
    fn new(path: &Path) -> Self {
        let stem = tidy_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        let description = Description::named(stem.as_deref().unwrap_or("network"));
        Self { sources: Sources::default(), description, ignored: Ignored::default(), files: Vec::new() }
    }

    /// Reads `path` and the file that goes with it. The inner fault is one that has a place in them.
    fn read(&mut self, path: &Path) -> Result<Checked<()>> {
        let is_csv =
            ["csv", "tsv"].iter().any(|&it| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(it)));
        Ok(match self.open(path)? {
            Contents::Workbook(book) if book.has_topology() => {
                book.read(true, &mut self.ignored, &mut self.description)
            }
            Contents::Text(text) if text.trim_start().starts_with('<') => {
                let (text, start) = self.sources.add(&path.display().to_string(), text);
                xml::read(text, start, &self.ignored, &mut self.description)
            }
            Contents::Text(text) if !is_csv => {
                let table = self.toml(Layout::Text, path, text);
                table.and_then(|table| table.map_or(Ok(()), |table| self.named_table(path, &table)))
            }
            // The table that was asked for takes the place of any that the topology names.
            table => {
                let topology = topology_beside(path, &table)?;
                let text = self.text(&topology, decode::read_bytes(&topology)?)?;
                self.toml(Layout::Text, &topology, text).and_then(|_| self.table(path, table))
            }
        })
    }

    fn open(&mut self, path: &Path) -> Result<Contents> {
        let bytes = decode::read_bytes(path)?;
        if !is_workbook(&bytes) {
            return self.text(path, bytes).map(Contents::Text);
        }
        self.files.push(path.into());
        Workbook::open(&bytes, &path.display().to_string(), &mut self.sources).map(Contents::Workbook)
    }

    fn text(&mut self, path: &Path, bytes: Vec<u8>) -> Result<String> {
        crate::memory::for_reading(bytes.len())?;
        let decoded = decode::decode(bytes, &path.display().to_string())?;
        if decoded.text.trim().is_empty() {
            return Err(Error::invalid(format!("{} is empty", path.display())));
        }
        self.description.warnings.extend(decoded.warning);
        self.files.push(path.into());
        Ok(decoded.text)
    }

    /// Gives the flow table that the text names.
    fn toml(&mut self, layout: Layout, path: &Path, text: String) -> Checked<Option<Stated<String>>> {
        let (text, start) = self.sources.add_as(layout, &path.display().to_string(), toml::unpasted(text));
        if let Some(at) = text.find(|c: char| !c.is_whitespace()).filter(|&at| text[at..].starts_with('{')) {
            let fix = "a network is TOML, XML, a workbook, or a .csv of virtual links";
            return Err(start.plus(at).invalid("this looks like JSON", fix));
        }
        let table = toml::read(text, start, &mut self.description)?;
        self.ignored.add(&table.ignore_columns);
        Ok(table.file)
    }

    fn table(&mut self, path: &Path, contents: Contents) -> Checked<()> {
        let text = match contents {
            Contents::Workbook(book) => return book.read(false, &mut self.ignored, &mut self.description),
            Contents::Text(text) => text,
        };
        let (file, mut flows) = (path.display().to_string(), Flows::default());
        let (text, start) = self.sources.add(&file, text);
        flows.read(Table::of_text(text, &file, start, &self.ignored)?, &mut self.description)?;
        flows.finish(&mut self.description);
        Ok(())
    }

    /// Reads the table that the file `topology` names, by a path from that file's directory.
    fn named_table(&mut self, topology: &Path, table: &Stated<String>) -> Checked<()> {
        let path = topology.parent().unwrap_or(Path::new("")).join(table.value.replace('\\', "/"));
        // Reading a pipe or a terminal could wait for ever.
        if path.exists() && !path.is_file() {
            return Err(table
                .at
                .invalid(format!("{} is not an ordinary file", path.display()), "name a CSV or a workbook"));
        }
        let contents = self.open(&path).at(table.at)?;
        self.table(&path, contents)
    }

    fn finish(mut self, read: Checked<()>) -> Result<Network> {
        self.description.warnings.extend(self.ignored.warnings());
        Ok(Network { files: self.files, ..self.description.finish(read, self.sources)? })
    }
}
