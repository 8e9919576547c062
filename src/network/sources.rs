//! The texts that a network was read from, and positions in them.

use crate::{Error, Place};

/// A byte offset into the texts of [`Sources`], taken end to end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin(u32);

impl Origin {
    /// The position `bytes` further on.
    pub fn plus(self, bytes: usize) -> Self {
        Self(self.0.saturating_add(u32::try_from(bytes).unwrap_or(u32::MAX)))
    }

    /// Pins `error` to this position.
    pub fn fault(self, error: Error) -> Fault {
        Fault { at: self, error }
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

#[derive(Debug)]
struct Source {
    file: String,
    text: String,
    start: Origin,
}

/// The decoded files of one input.
#[derive(Debug, Default)]
pub(crate) struct Sources(Vec<Source>);

impl Sources {
    /// Takes in a file, and gives its text back with the position of its first byte.
    pub fn add(&mut self, file: &str, text: String) -> (&str, Origin) {
        let start = self.0.last().map_or(Origin(0), |last| last.start.plus(last.text.len() + 1));
        self.0.push(Source { file: file.into(), text, start });
        (&self.0[self.0.len() - 1].text, start)
    }

    /// The error with its file, line and column, unless it has them already.
    pub fn locate(&self, fault: Fault) -> Error {
        match self.places([fault.at]).next().filter(|_| fault.error.place().is_none()) {
            Some(place) => fault.error.at(place),
            None => fault.error,
        }
    }

    /// The places of `origins`. If these ascend, the texts are scanned once in all.
    pub fn places(&self, origins: impl IntoIterator<Item = Origin>) -> impl Iterator<Item = Place> {
        let (mut reached, mut line, mut column) = (Origin(0), 1, 1);
        origins.into_iter().filter_map(move |origin| {
            let source = self.0.iter().rfind(|source| source.start <= origin)?;
            if reached <= source.start || reached > origin {
                (reached, line, column) = (source.start, 1, 1);
            }
            let [from, to] =
                [reached, origin].map(|at| source.text.len().min((at.0 - source.start.0) as usize));
            for &byte in &source.text.as_bytes()[from..to] {
                match byte {
                    b'\n' => (line, column) = (line + 1, 1),
                    0x80..0xC0 => {} // The rest of a character.
                    _ => column += 1,
                }
            }
            reached = origin;
            Some(Place { file: source.file.clone(), line, column })
        })
    }
}
