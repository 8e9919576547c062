//! Which format a file is in, and which other file goes with it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::table::{Book, Grid};
use super::unknown::{Ignored, ignoring};
use super::workbook::{self, is_workbook};
use super::{ReadOptions, decode, toml, xml};
use crate::network::Network;
use crate::network::description::{Description, Stated};
use crate::network::names::tidy_name;
use crate::network::sources::{Checked, Layout, Located, Sources};
use crate::text::sha256;
use crate::{Error, ErrorKind, Result};

/// The heading of a known column that the network can do without, and whether the user has said so.
type Dispensable = (Stated<String>, bool);

/// Reads a network file of any format.
pub(super) fn load(path: &Path, options: &ReadOptions) -> Result<Network> {
    let mut input = Input { path, options, table: None, dispensable: Vec::new() };
    input.network(&[], Vec::new()).or_else(|error| input.without_faulty_columns().ok_or(error))
}

/// A network file. Its CSV or workbook is read once, however often a network is made of it.
struct Input<'i> {
    path: &'i Path,
    options: &'i ReadOptions,
    table: Option<Table>,
    dispensable: Vec<Dispensable>,
}

impl Input<'_> {
    /// The network without the columns `aside`, and with these further `doubts`.
    fn network(&mut self, aside: &[Dispensable], doubts: Vec<Stated<String>>) -> Result<Network> {
        let mut loader = Loader::new(self.path);
        loader.ignored = Ignored::new(&self.options.ignore_columns, aside.iter().map(|it| it.0.at).collect());
        (loader.table, loader.description.not_understood) = (self.table.take(), doubts);
        let read = loader.read(self.path);
        (self.table, self.dispensable) = (loader.table.take(), loader.ignored.dispensable.borrow().clone());
        loader.finish(read?)
    }

    /// After a fault: the network without those dispensable columns that it cannot be made with. Each of them
    /// is passed over if the user has named it, and otherwise not understood.
    fn without_faulty_columns(&mut self) -> Option<Network> {
        let (mut aside, mut doubts) = (std::mem::take(&mut self.dispensable), Vec::new());
        if aside.is_empty() || self.network(&aside, Vec::new()).is_err() {
            return None;
        }
        for _ in 0..aside.len() {
            let (column, is_named) = aside.remove(0);
            if let Err(error) = self.network(&aside, Vec::new()) {
                doubts.extend((!is_named).then(|| column.clone().map(|name| not_understood(&name, &error))));
                aside.push((column, is_named));
            }
        }
        self.network(&aside, doubts).ok()
    }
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
pub(crate) fn load_workbook(bytes: &[u8]) -> Result<Network> {
    let mut loader = Loader::new("workbook".as_ref());
    let read = loader.book(&Book::new(workbook::grids(bytes, "the workbook")?), true);
    loader.finish(read)
}

fn topology_beside(table: &Path, book: &Book) -> Result<PathBuf> {
    let candidates = [table.with_extension("toml"), table.with_file_name("topology.toml")];
    candidates.iter().find(|candidate| candidate.is_file()).cloned().ok_or_else(|| {
        let [own, shared] = candidates.each_ref().map(|candidate| candidate.display());
        let (lack, sheet) = match book.is_csv() {
            true => ("", ""),
            false => ("no sheet of links, and ", "add a sheet with the headings From and To, "),
        };
        Error::invalid(format!("the flow table {} has {lack}no topology beside it", table.display())).with_help(format!(
            "{sheet}put the nodes and links in {own} or {shared}, or give the topology's file and name the table there with `flow_table`"
        ))
    })
}

/// A CSV or a workbook that has been read.
struct Table {
    path: PathBuf,
    hash: String,
    book: Rc<Book>,
    /// About its encoding.
    warning: Option<String>,
}

enum Contents {
    Xml(String),
    Toml(String),
    Table(Rc<Book>),
}

/// One making of a network.
#[derive(Default)]
struct Loader {
    sources: Sources,
    description: Description,
    ignored: Ignored,
    files: Vec<PathBuf>,
    hashes: Vec<String>,
    table: Option<Table>,
}

impl Loader {
    fn new(path: &Path) -> Self {
        let stem = tidy_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        Self { description: Description::named(stem.as_deref().unwrap_or("network")), ..Self::default() }
    }

    /// Reads `path` and the file that goes with it. The inner fault is one that has a place in them.
    fn read(&mut self, path: &Path) -> Result<Checked<()>> {
        let is_csv =
            ["csv", "tsv"].iter().any(|&it| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(it)));
        Ok(match self.open(path, is_csv)? {
            Contents::Xml(text) => {
                let (text, start) = self.sources.add(&path.display().to_string(), text);
                let read = xml::read(text, start, &self.ignored, &mut self.description);
                let names = self.ignored.met().map(|name| format!("{}: `{name}` (as asked)", path.display()));
                self.description.passed_over.extend(names);
                read
            }
            Contents::Toml(text) => {
                let table = self.toml(Layout::Text, path, text);
                table.and_then(|table| table.map_or(Ok(()), |table| self.named_table(path, &table)))
            }
            Contents::Table(book) if book.has_topology() => self.book(&book, true),
            // The table that was asked for takes the place of any that the topology names.
            Contents::Table(book) => {
                let topology = topology_beside(path, &book)?;
                let bytes = decode::read_bytes(&topology)?;
                let (hash, text) = (sha256(&bytes), text(&topology, bytes)?);
                self.note(&topology, hash, text.warning);
                self.toml(Layout::Text, &topology, text.text).and_then(|_| self.book(&book, false))
            }
        })
    }

    /// Text that is no XML is taken for a CSV if it `is_table`, and otherwise for TOML.
    fn open(&mut self, path: &Path, is_table: bool) -> Result<Contents> {
        if let Some(Table { hash, book, warning, .. }) =
            self.table.as_ref().filter(|table| table.path == path)
        {
            let book = book.clone();
            self.note(path, hash.clone(), warning.clone());
            return Ok(Contents::Table(book));
        }
        let (bytes, file) = (decode::read_bytes(path)?, path.display().to_string());
        let hash = sha256(&bytes);
        let (grids, warning) = if is_workbook(&bytes) {
            (workbook::grids(&bytes, &file)?, None)
        } else {
            let decode::Decoded { text, warning } = text(path, bytes)?;
            let is_xml = text.trim_start().starts_with('<');
            if is_xml || !is_table {
                self.note(path, hash, warning);
                return Ok(if is_xml { Contents::Xml(text) } else { Contents::Toml(text) });
            }
            (vec![Grid::of_csv(&file, text)?], warning)
        };
        self.table = Some(Table { path: path.into(), hash, book: Book::new(grids).into(), warning });
        self.open(path, is_table)
    }

    fn note(&mut self, path: &Path, hash: String, warning: Option<String>) {
        self.files.push(path.into());
        self.hashes.push(hash);
        self.description.warnings.extend(warning);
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

    fn book(&mut self, book: &Book, is_whole: bool) -> Checked<()> {
        book.read(is_whole, &mut self.ignored, &mut self.sources, &mut self.description)
    }

    /// Reads the table that the file `topology` names, by a path from that file's directory.
    fn named_table(&mut self, topology: &Path, table: &Stated<String>) -> Checked<()> {
        let path = topology.parent().unwrap_or(Path::new("")).join(table.value.replace('\\', "/"));
        let refusal =
            |what| table.at.invalid(format!("{} is not {what}", path.display()), "name a CSV or a workbook");
        // Reading a pipe or a terminal could wait for ever.
        if path.exists() && !path.is_file() {
            return Err(refusal("an ordinary file"));
        }
        match self.open(&path, true).at(table.at)? {
            Contents::Table(book) => self.book(&book, false),
            _ => Err(refusal("a table")),
        }
    }

    fn finish(mut self, read: Checked<()>) -> Result<Network> {
        self.description.warnings.extend(self.ignored.warnings());
        Ok(Network { files: self.files, hashes: self.hashes, ..self.description.finish(read, self.sources)? })
    }
}

fn text(path: &Path, bytes: Vec<u8>) -> Result<decode::Decoded> {
    crate::memory::for_reading(bytes.len())?;
    let decoded = decode::decode(bytes, &path.display().to_string())?;
    if decoded.text.trim().is_empty() {
        return Err(Error::invalid(format!("{} is empty", path.display())));
    }
    Ok(decoded)
}
