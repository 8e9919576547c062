//! The one error type: what went wrong, where, and how to mend it.

use std::fmt;

use itertools::Itertools;

/// The names that are offered in place of one that is like none of them.
const NAMES_LISTED: usize = 10;

/// The result of anything in this crate that can refuse its input.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`], for callers that react to some and not to others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// A file is not well formed.
    Syntax,
    /// The input is well formed but makes no sense.
    Invalid,
    /// The input is past a documented limit.
    Limit,
    /// The chosen method does not cover something in the input.
    Unsupported,
    /// The caller stopped the work: see [`crate::progress::Progress::is_cancelled`].
    Interrupted,
}

/// A position in an input file.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The file, as the caller named it.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// The place in words, where the input is not text: a workbook's sheet and cell, whose row and column
    /// are then `line` and `column`, or a table of the data that a program gave, which has no file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.part {
            Some(part) if self.file.is_empty() => f.write_str(part),
            Some(part) => write!(f, "{}, {part}", self.file),
            None => write!(f, "{}:{}:{}", self.file, self.line, self.column),
        }
    }
}

/// A refusal, with its cause, and its place and fix where they are known.
#[derive(Debug, Clone, thiserror::Error)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    place: Option<Box<Place>>,
    further: Box<[Error]>,
    /// Whether the input has errors beyond those.
    has_unlisted: bool,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            help: None,
            place: None,
            further: Box::default(),
            has_unlisted: false,
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// The error for a `name` that the caller gave and that is none of the `known` names of its `kind`.
    pub(crate) fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let error = Self::invalid(format!("there is no {kind} named `{name}`"));
        let folded = |text: &str| text.chars().take(100).collect::<String>().to_lowercase();
        let wanted = folded(name);
        let known = known.into_iter().collect_vec();
        let distances = known.iter().map(|other| (strsim::osa_distance(&wanted, &folded(other)), other));
        match distances.min_by_key(|(distance, _)| *distance) {
            None => error,
            Some((distance, nearest)) if 2 * distance <= wanted.chars().count() => {
                error.with_help(format!("the nearest name is `{nearest}`"))
            }
            Some(_) => {
                let more = if known.iter().unique().nth(NAMES_LISTED).is_some() { ", and more" } else { "" };
                let names = known.iter().unique().take(NAMES_LISTED).format("`, `");
                error.with_help(format!("the choices are `{names}`{more}"))
            }
        }
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }

    pub(crate) fn with_further(self, further: Box<[Self]>) -> Self {
        Self { further, ..self }
    }

    pub(crate) fn with_unlisted(self, has_unlisted: bool) -> Self {
        Self { has_unlisted, ..self }
    }

    /// The other errors that were found in the same input, in its order. They print after this one.
    pub fn further(&self) -> &[Self] {
        &self.further
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The fix.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Where in the input the cause lies.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(help) = &self.help {
            write!(f, "\n  help: {help}")?;
        }
        self.further.iter().try_for_each(|error| write!(f, "\nerror: {error}"))?;
        if self.has_unlisted { f.write_str("\nThere are more errors than these.") } else { Ok(()) }
    }
}
