//! CSV in which a name stays text when a spreadsheet opens it.

use std::borrow::Cow;
use std::io::{self, Write};

/// One field. Strings, numbers, booleans and options of them convert into one; `None` is empty.
#[derive(Debug, Clone, Default)]
pub(crate) struct Field<'a>(Cow<'a, str>);

impl Field<'_> {
    /// An upper bound, written `inf` where there is none.
    pub(crate) fn bound(value: Option<f64>) -> Self {
        value.unwrap_or(f64::INFINITY).into()
    }
}

/// Whether a spreadsheet might run `text` as a formula.
fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

impl<'a> From<Cow<'a, str>> for Field<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Self(if looks_like_formula(&text) { format!("'{text}").into() } else { text })
    }
}

impl<'a> From<&'a str> for Field<'a> {
    fn from(text: &'a str) -> Self {
        Cow::Borrowed(text).into()
    }
}

impl<'a> From<&'a String> for Field<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Field<'_> {
    fn from(text: String) -> Self {
        Cow::<str>::Owned(text).into()
    }
}

macro_rules! plain_fields {
    ($($type:ty),*) => {$(
        impl From<$type> for Field<'_> {
            fn from(value: $type) -> Self {
                // Unlike Display, Debug writes a tiny probability with an exponent.
                Self(format!("{value:?}").into())
            }
        }
    )*};
}
plain_fields!(f64, u32, u64, i64, usize, bool);

impl<'a, T: Into<Field<'a>>> From<Option<T>> for Field<'a> {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}

/// A CSV table under way. A row that is shorter than the headings ends in empty fields.
pub(crate) struct Csv<W: Write> {
    writer: csv::Writer<W>,
    columns: usize,
}

impl<W: Write> Csv<W> {
    pub(crate) fn new(out: W, headings: impl IntoIterator<Item: AsRef<str>>) -> io::Result<Self> {
        let headings: Vec<Field> = headings.into_iter().map(|text| text.as_ref().to_owned().into()).collect();
        let mut csv = Self { writer: csv::Writer::from_writer(out), columns: headings.len() };
        csv.row(headings)?;
        Ok(csv)
    }

    pub(crate) fn row<'a>(&mut self, fields: impl IntoIterator<Item = Field<'a>>) -> io::Result<()> {
        let mut written = 0;
        for field in fields {
            self.writer.write_field(field.0.as_bytes()).map_err(into_io)?;
            written += 1;
        }
        self.writer.write_record((written..self.columns).map(|_| "")).map_err(into_io)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Keeps the kind of an I/O error, by which a closed pipe is known.
fn into_io(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        let mut out = Vec::new();
        let mut csv = Csv::new(&mut out, ["a", "b", "c", "d"]).unwrap();
        csv.row(["=1+1".into(), " @x".into(), "a,\"b\"".into(), (-1.5).into()]).unwrap();
        csv.row([1e-30.into(), Field::bound(None), None::<f64>.into()]).unwrap();
        csv.finish().unwrap();
        let expected = "a,b,c,d\n'=1+1,' @x,\"a,\"\"b\"\"\",-1.5\n1e-30,inf,,\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
