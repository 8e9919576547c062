//! A table as CSV, in which a name stays text when a spreadsheet opens it. `inf` is unbounded.

use std::io::{self, Write};

use super::{Form, Table, Value};

impl Table<'_> {
    pub fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let columns = self.for_programs(Form::Csv);
        let mut csv = Csv::new(out, columns.iter().map(|column| column.full_key()))?;
        self.rows.iter().try_for_each(|&row| csv.row(columns.iter().map(|column| column.value(row))))?;
        csv.finish()
    }
}

/// Whether a spreadsheet might run `text` as a formula.
fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// CSV under way. Rows that are too many to keep in a [`Table`] go through this one by one.
pub(crate) struct Csv<'a>(csv::Writer<&'a mut dyn Write>);

impl<'a> Csv<'a> {
    pub fn new(out: &'a mut dyn Write, keys: impl IntoIterator<Item: Into<String>>) -> io::Result<Self> {
        let mut csv = Self(csv::Writer::from_writer(out));
        csv.row(keys.into_iter().map(|key| Value::from(key.into())))?;
        Ok(csv)
    }

    pub fn row<'v>(&mut self, values: impl IntoIterator<Item = Value<'v>>) -> io::Result<()> {
        for value in values {
            let field = value.field();
            let is_guarded = value.number().is_none() && looks_like_formula(&field);
            let field = if is_guarded { format!("'{field}").into() } else { field };
            self.0.write_field(field.as_bytes()).map_err(into_io)?;
        }
        self.0.write_record(None::<&[u8]>).map_err(into_io)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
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
        csv.row([1e-30.into(), Value::bound(None::<f64>), Value::Null, Value::Absent]).unwrap();
        csv.finish().unwrap();
        let expected = "a,b,c,d\n'=1+1,' @x,\"a,\"\"b\"\"\",-1.5\n1e-30,inf,,\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
