//! The texts that a network was read from, positions in them, and the errors found there.

use std::cell::RefCell;
use std::rc::Rc;

use super::description::Stated;
use crate::{Error, ErrorKind, Place};

/// What ends a cell and a row in the text of a workbook's sheet. No cell holds either.
pub(crate) const CELL_END: u8 = 0x1F;
pub(crate) const ROW_END: u8 = 0x1E;

/// A byte offset into the texts of [`Sources`], taken end to end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin(u32);

impl Origin {
    /// The position `bytes` further on.
    pub fn plus(self, bytes: usize) -> Self {
        Self(self.0.saturating_add(u32::try_from(bytes).unwrap_or(u32::MAX)))
    }

    /// `value`, as stated at this position.
    pub fn states<T>(self, value: T) -> Stated<T> {
        Stated { value, at: self }
    }

    /// Pins `error` to this position.
    pub fn fault(self, error: Error) -> Fault {
        Fault { at: self, error, further: Box::default() }
    }

    /// An invalid input at this position.
    pub fn invalid(self, message: impl Into<String>, help: impl Into<String>) -> Fault {
        self.fault(Error::invalid(message).with_help(help))
    }
}

/// An error whose line and column have not been worked out yet.
#[derive(Debug)]
pub(crate) struct Fault {
    pub at: Origin,
    pub error: Error,
    /// Other faults that were found with it.
    pub further: Box<[Fault]>,
}

/// The result of a step of reading.
pub(crate) type Checked<T> = Result<T, Fault>;

/// Pins the error of a result to a position.
pub(crate) trait Located<T> {
    fn at(self, origin: Origin) -> Checked<T>;
}

impl<T> Located<T> for crate::Result<T> {
    fn at(self, origin: Origin) -> Checked<T> {
        self.map_err(|error| origin.fault(error))
    }
}

/// The faults that reading has gone on past, so that one run reports them all. Clones share them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Faults(Rc<RefCell<Vec<Fault>>>);

impl Faults {
    /// Reading stops after this many.
    const MOST_FOUND: usize = 50;
    const MOST_LISTED: usize = 20;
    /// Of those with the same message, such as a unit that a whole column lacks.
    const MOST_ALIKE: usize = 3;

    pub fn note(&self, mut fault: Fault) {
        let further = std::mem::take(&mut fault.further);
        self.0.borrow_mut().extend(std::iter::once(fault).chain(further));
    }

    /// The value of `result`, or `None` after its fault is noted.
    pub fn keep<T>(&self, result: Checked<T>) -> Option<T> {
        result.map_err(|fault| self.note(fault)).ok()
    }

    pub fn count(&self) -> usize {
        self.0.borrow().len()
    }

    /// Fails once reading on would be of no use: after many faults, or past a limit.
    pub fn go_on(&self) -> Checked<()> {
        let is_past_limit = self.0.borrow().iter().any(|fault| fault.error.kind() == ErrorKind::Limit);
        if is_past_limit || self.count() >= Self::MOST_FOUND { self.none() } else { Ok(()) }
    }

    /// Fails if there is any fault. The others wait for [`Self::report`].
    pub fn none(&self) -> Checked<()> {
        self.0.borrow_mut().pop().map_or(Ok(()), Err)
    }

    /// The faults so far and the `last`, as one, in the order of the files.
    pub fn report(&self, last: Fault) -> Fault {
        self.note(last);
        let mut found = self.0.take();
        found.sort_by_key(|fault| fault.at);
        let (count, mut listed) = (found.len(), Vec::<Fault>::new());
        for fault in found {
            let alike = listed.iter().filter(|other| other.error.message() == fault.error.message());
            if listed.len() < Self::MOST_LISTED && alike.count() < Self::MOST_ALIKE {
                listed.push(fault);
            }
        }
        let is_cut = listed.len() < count;
        let first = listed.remove(0);
        Fault { error: first.error.with_unlisted(is_cut), further: listed.into(), ..first }
    }
}

/// What the positions in a text stand for.
#[derive(Debug)]
pub(crate) enum Layout {
    /// Lines and columns.
    Text,
    /// The cells of the sheet with this name.
    Sheet(String),
    /// Data from a program. Each line stands for the part with this label.
    Parts(Vec<String>),
}

#[derive(Debug)]
struct Source {
    file: String,
    text: String,
    start: Origin,
    layout: Layout,
}

/// A source, with a line and a column in it.
#[derive(Debug, Clone, Copy)]
struct Position([u32; 3]);

/// The decoded files of one input.
#[derive(Debug, Default)]
pub(crate) struct Sources(Vec<Source>);

impl Sources {
    /// Data from a program, in which each position stands for the part with the label at that place.
    pub fn of_parts(labels: Vec<String>) -> Self {
        let text = "\n".repeat(labels.len());
        Self(vec![Source { file: String::new(), text, start: Origin(0), layout: Layout::Parts(labels) }])
    }

    /// Takes in a text file, and gives its text back with the position of its first byte.
    pub fn add(&mut self, file: &str, text: String) -> (&str, Origin) {
        self.add_as(Layout::Text, file, text)
    }

    pub fn add_as(&mut self, layout: Layout, file: &str, text: String) -> (&str, Origin) {
        let start = self.0.last().map_or(Origin(0), |last| last.start.plus(last.text.len() + 1));
        self.0.push(Source { file: file.into(), text, start, layout });
        (&self.0[self.0.len() - 1].text, start)
    }

    /// The error with its place, unless it has one already.
    pub fn locate(&self, fault: Fault) -> Error {
        let further = fault.further.into_iter().map(|other| self.locate(other)).collect();
        let error = fault.error.with_further(further);
        match self.positions([fault.at]).next().filter(|_| error.place().is_none()) {
            Some((_, position)) => error.at(self.place(position)),
            None => error,
        }
    }

    /// Drops the texts, and keeps the places of `origins`.
    pub fn into_places(mut self, mut origins: Vec<Origin>) -> Places {
        origins.sort_unstable();
        origins.dedup();
        let positions = self.positions(origins).collect();
        self.0.iter_mut().for_each(|source| source.text = String::new());
        Places { sources: self, positions }
    }

    /// If `origins` ascend, the texts are scanned once in all.
    fn positions(
        &self,
        origins: impl IntoIterator<Item = Origin>,
    ) -> impl Iterator<Item = (Origin, Position)> {
        let (mut reached, mut line, mut column) = (Origin(0), 1, 1);
        origins.into_iter().filter_map(move |origin| {
            let index = self.0.iter().rposition(|source| source.start <= origin)?;
            let source = &self.0[index];
            if reached <= source.start || reached > origin {
                (reached, line, column) = (source.start, 1, 1);
            }
            let [from, to] =
                [reached, origin].map(|at| source.text.len().min((at.0 - source.start.0) as usize));
            let is_sheet = matches!(source.layout, Layout::Sheet(_));
            for &byte in &source.text.as_bytes()[from..to] {
                match (is_sheet, byte) {
                    (true, ROW_END) | (false, b'\n') => (line, column) = (line + 1, 1),
                    // The bytes from 0x80 to 0xBF are the rest of a character.
                    (true, CELL_END) | (false, ..0x80 | 0xC0..) => column += 1,
                    _ => {}
                }
            }
            reached = origin;
            Some((origin, Position([index as u32, line, column])))
        })
    }

    fn place(&self, position: Position) -> Place {
        let [source, line, column] = position.0.map(|number| number as usize);
        let Source { file, layout, .. } = &self.0[source];
        let part = match layout {
            Layout::Text => None,
            Layout::Sheet(name) => Some(format!("sheet `{name}`, cell {}{line}", column_letters(column - 1))),
            Layout::Parts(labels) => labels.get(line - 1).or(labels.last()).cloned(),
        };
        Place { file: file.clone(), line, column, part }
    }
}

/// The places of some positions, without the texts.
#[derive(Debug, Default)]
pub(crate) struct Places {
    sources: Sources,
    /// Sorted.
    positions: Vec<(Origin, Position)>,
}

impl Places {
    pub fn get(&self, origin: Origin) -> Option<Place> {
        let index = self.positions.binary_search_by_key(&origin, |known| known.0).ok()?;
        Some(self.sources.place(self.positions[index].1))
    }
}

/// What a spreadsheet calls the column at `index`: A, B, ... Z, AA, AB, ...
pub(crate) fn column_letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.into() } else { format!("{}{last}", column_letters(index / 26 - 1)) }
}
