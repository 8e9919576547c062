//! A table with a row for each frame: its time, its flow and its size. Or a list of packets as Wireshark
//! exports it, with a destination in place of the flow.

use super::afdx::{Other, Sighting};
use super::copies::Sieve;
use super::{Collector, Options};
use crate::input::sheet::{Notation, Row, Sheet, folded, heading};
use crate::network::limits;
use crate::network::names::{excerpt, narrow, tidy_name};
use crate::trace::conformance::Observation;
use crate::units::{Measure, Rounding, Size, Time, is_unit, split_unit};
use crate::{Error, ErrorKind, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Column {
    Time,
    Flow,
    Payload,
    /// A size that may well be the whole frame's.
    Length,
    Run,
}

#[rustfmt::skip]
const LABELS: &[(&str, Column)] = &[
    ("time", Column::Time), ("timestamp", Column::Time), ("t", Column::Time), ("release", Column::Time),
    ("releasetime", Column::Time), ("arrival", Column::Time), ("arrivaltime", Column::Time),
    ("frametimeepoch", Column::Time), ("frametimerelative", Column::Time),
    ("flow", Column::Flow), ("flowid", Column::Flow), ("flowname", Column::Flow), ("name", Column::Flow),
    ("vl", Column::Flow), ("vlid", Column::Flow), ("virtuallink", Column::Flow),
    ("size", Column::Payload), ("payload", Column::Payload), ("payloadsize", Column::Payload),
    ("payloadlength", Column::Payload), ("bytes", Column::Payload),
    ("length", Column::Length), ("len", Column::Length), ("framesize", Column::Length),
    ("framelength", Column::Length), ("framelen", Column::Length),
    ("run", Column::Run),
];

pub(super) const HEADINGS_HELP: &str = "start the table with the headings time_us,flow,payload_bytes";

pub(super) fn is_heading(cell: &str) -> bool {
    heading(cell, LABELS).is_some()
}

/// Whether the row is a Markdown fence, or a spreadsheet's note of the delimiter.
pub(super) fn is_wrapping(row: &Row) -> bool {
    row.line.text.starts_with("```") || row.line.text.starts_with("sep=")
}

/// Where a column lies, and the unit in its heading.
type Found = Option<(usize, String)>;

pub(super) fn read(
    sheet: &mut Sheet,
    file: &str,
    options: &Options,
    collector: &mut Collector,
) -> Result<()> {
    let header = sheet.header.clone().unwrap_or_default();
    let find = |wanted: Column| -> Result<Found> {
        let mut found = header.cells().enumerate().filter_map(|(index, cell)| {
            heading(&cell, LABELS).filter(|found| found.0 == wanted).map(|(_, unit)| (index, unit.to_owned()))
        });
        match (found.next(), found.next()) {
            (Some((first, _)), Some((second, _))) => {
                let message =
                    format!("`{}` and `{}` head the same thing", header.cell(first), header.cell(second));
                Err(Error::invalid(message)
                    .with_help("rename one of the two")
                    .at(sheet.place(&header, second)))
            }
            (first, _) => Ok(first),
        }
    };
    let missing = |what: &str| {
        Error::invalid(format!("the table has no column for the {what}"))
            .with_help(HEADINGS_HELP)
            .at(sheet.place(&header, 0))
    };
    let (time, time_unit) = find(Column::Time)?.ok_or_else(|| missing("time"))?;
    let Some((flow, _)) = find(Column::Flow)? else {
        let list = find(Column::Length)?.and_then(|length| PacketList::new(&header, time, length.0));
        let list = list.ok_or_else(|| missing("flow"))?;
        let cells = Cells::new(sheet.notation, &time_unit, "B", options);
        return list.read(cells.map_err(|e| e.at(sheet.place(&header, time)))?, sheet, file, collector);
    };
    let run = find(Column::Run)?.map(|(run, _)| run);
    let (size, size_unit) = match find(Column::Payload)? {
        Some(payload) => payload,
        None => {
            let length = find(Column::Length)?.ok_or_else(|| missing("size"))?;
            collector.source.warnings.push(format!(
                "the column `{}` is read as the payload; if it counts the headers too, the laws are too large",
                header.cell(length.0)
            ));
            length
        }
    };
    let mut cells = Cells::new(sheet.notation, &time_unit, &size_unit, options)
        .map_err(|e| e.at(sheet.place(&header, time)))?;

    let (mut row, mut runs, mut cut) = (Row::default(), Vec::new(), None);
    while next_row(sheet, &mut row, collector.source.frames > 0, &mut cut)? {
        let (sheet, row) = (&*sheet, &row);
        let at = |column: usize| move |error: Error| error.at(sheet.place(row, column));
        if collector.source.frames == 0 && is_unit(&unit_in(row, time)) {
            // Spreadsheets often give the units in a row of their own under the headings.
            let stated = Some(unit_in(row, size)).filter(|unit| is_unit(unit));
            let size_unit = stated.as_ref().unwrap_or(&size_unit);
            cells = Cells::new(sheet.notation, &unit_in(row, time), size_unit, options).map_err(at(time))?;
            continue;
        }
        let when = cells.time(&row.cell(time)).map_err(at(time))?;
        let payload = cells.payload(&row.cell(size)).map_err(at(size))?;
        let number = flow_number(&row.cell(flow), collector).map_err(at(flow))?;
        if let Some(run) = run.map(|run| row.cell(run)) {
            runs.resize(collector.last.len(), String::new());
            if runs[number] != run {
                (runs[number], collector.last[number]) = (run.into_owned(), None);
            }
        }
        if collector.is_before_last(number, when) {
            let message = format!(
                "this frame of `{}` is earlier than the one before it",
                collector.source.flows[number]
            );
            let help = "sort the rows by time, or tell separate recordings apart with a column `run`";
            return Err(at(time)(Error::invalid(message).with_help(help)));
        }
        let starts_run = collector.last[number].is_none();
        collector.frame(number, when, payload)?;
        (collector.watch)(Observation {
            flow: &collector.source.flows[number],
            number: collector.source.frames,
            time: when,
            resolution: cells.resolution,
            payload: Size::from_bytes(payload.into()),
            starts_run,
            captured: None,
        })?;
    }
    if collector.source.frames == 0 {
        return Err(Error::invalid(format!("{file} has headings but no frames"))
            .with_help("add a row for each frame"));
    }
    finish(sheet, file, cut, collector);
    if cells.assumed_seconds {
        let warning =
            "the times have no unit, and are read as seconds: head them as time_us, or pass --time-unit";
        collector.source.warnings.push(warning.into());
    }
    Ok(())
}

/// Reads a row, unless the table ends. Once it has `begun`, a file that breaks off is `cut` and no error.
fn next_row(sheet: &mut Sheet, row: &mut Row, begun: bool, cut: &mut Option<String>) -> Result<bool> {
    let mut read = sheet.read(row);
    while matches!(read, Ok(true)) && is_wrapping(row) {
        read = sheet.read(row);
    }
    match read {
        Ok(true) => sheet.check_width(row).map(|()| true),
        Err(error) if error.kind() == ErrorKind::Io && begun => {
            *cut = Some(format!("after line {}", row.line.number));
            Ok(false)
        }
        end => end,
    }
}

fn finish(sheet: &Sheet, file: &str, cut: Option<String>, collector: &mut Collector) {
    cut.inspect(|cause| collector.cut(file, cause));
    collector.source.format = "csv";
    collector.source.warnings.extend(sheet.lines.warning());
}

/// The columns of a list of packets.
struct PacketList {
    time: usize,
    length: usize,
    destination: usize,
    source: Option<usize>,
    protocol: Option<usize>,
    info: Option<usize>,
}

impl PacketList {
    fn new(header: &Row, time: usize, length: usize) -> Option<Self> {
        let find = |names: &[&str]| {
            names.iter().find_map(|name| header.cells().position(|cell| folded(&cell) == *name))
        };
        Some(Self {
            time,
            length,
            destination: find(&["ethdst", "destination", "ipdst"])?,
            source: find(&["ethsrc", "source"]),
            protocol: find(&["protocol"]),
            info: find(&["info"]),
        })
    }

    fn read(self, mut cells: Cells, sheet: &mut Sheet, file: &str, collector: &mut Collector) -> Result<()> {
        let (mut sieve, mut row, mut cut, mut begun) = (Sieve::new(collector), Row::default(), None, false);
        while next_row(sheet, &mut row, begun, &mut cut)? {
            let cell = |column: Option<usize>| column.map(|column| row.cell(column)).unwrap_or_default();
            let (sheet, row) = (&*sheet, &row);
            let at = |column: usize| move |error: Error| error.at(sheet.place(row, column));
            let time = cells.time(&row.cell(self.time)).map_err(at(self.time))?;
            let length = cells.payload(&row.cell(self.length)).map_err(at(self.length))?;
            let sighting = Sighting::listed(
                time,
                &cell(self.source),
                &row.cell(self.destination),
                length,
                &cell(self.info),
            );
            let may_be_afdx = ["UDP", "AFDX"].contains(&&*cell(self.protocol));
            let other = if may_be_afdx { Other::UnknownLink } else { Other::NotAfdx };
            sieve.add(sighting.ok_or(other), cells.resolution)?;
            begun = true;
        }
        sieve.finish(file)?;
        if collector.source.frames == 0 {
            return Err(Error::invalid(format!(
                "{file} has no column for the flow, and no destination in it tells a virtual link"
            ))
            .with_help(format!("give the capture itself, or {HEADINGS_HELP}")));
        }
        finish(sheet, file, cut, collector);
        Ok(())
    }
}

/// A cell without the brackets that a unit may have around it.
fn unit_in(row: &Row, column: usize) -> String {
    row.cell(column).trim_matches(['(', ')', '[', ']']).into()
}

fn flow_number(cell: &str, collector: &mut Collector) -> Result<usize> {
    // A `'` keeps a spreadsheet from running a name such as `=1+1`.
    let name = cell.strip_prefix('\'').filter(|name| name.starts_with(['=', '+', '-', '@'])).unwrap_or(cell);
    match collector.index.get(name) {
        Some(&known) => Ok(known),
        None => collector.flow(&tidy_name(name)?),
    }
}

/// Reads the times and the sizes.
struct Cells {
    notation: Notation,
    /// The picoseconds in the column's unit.
    tick: Option<i128>,
    size_unit: String,
    assumed_seconds: bool,
    /// The last decimal place of the finest time so far.
    resolution: Time,
}

fn tick(unit: &str) -> Result<i128> {
    Time::parse(&format!("1 {unit}"), Rounding::Refuse).map(|time| time.0.into())
}

impl Cells {
    fn new(notation: Notation, time_unit: &str, size_unit: &str, options: &Options) -> Result<Self> {
        let headed = Some(time_unit).filter(|unit| !unit.is_empty()).map(tick).transpose()?;
        let asked = options.time_unit.as_deref().map(tick).transpose()?;
        if headed.zip(asked).is_some_and(|(headed, asked)| headed != asked) {
            return Err(Error::invalid(format!(
                "the heading gives the times in {time_unit}, but --time-unit does not"
            ))
            .with_help("leave out --time-unit"));
        }
        let size_unit = if size_unit.is_empty() { "B" } else { size_unit }.into();
        Ok(Self {
            notation,
            tick: headed.or(asked),
            size_unit,
            assumed_seconds: false,
            resolution: limits::TIME,
        })
    }

    /// In picoseconds, exactly: a time counted from 1970 has more digits than a float or a [`Time`] holds.
    fn time(&mut self, cell: &str) -> Result<i128> {
        let wrong = || {
            Error::invalid(format!("`{}` is not a time", excerpt(cell)))
                .with_help("write a plain number counted from any instant, such as 1250.5")
        };
        let narrowed = (!cell.is_ascii()).then(|| cell.chars().map(narrow).collect::<String>());
        let (number, own_unit) = split_unit(narrowed.as_deref().unwrap_or(cell));
        let tick = match (own_unit, self.tick) {
            ("", Some(tick)) => tick,
            ("", None) => {
                self.assumed_seconds = true;
                tick("s")?
            }
            (unit, _) => tick(unit).map_err(|_| wrong())?,
        };
        let (sign, digits) = number.strip_prefix(['-', '−']).map_or((1, number), |digits| (-1, digits));
        let (time, step) = scaled(&self.notation.plain(digits, false)?, tick).ok_or_else(wrong)?;
        self.resolution = Time(step.min(self.resolution.0.into()) as i64);
        Ok(sign * time)
    }

    fn payload(&self, cell: &str) -> Result<u32> {
        let size = match cell.parse::<u32>() {
            Ok(bytes) if matches!(&*self.size_unit, "B" | "bytes") => Size(8 * i64::from(bytes)),
            _ => Size::parse(&self.notation.quantity(cell, &self.size_unit)?, Rounding::Up)?,
        };
        if size > limits::SIZE {
            return Err(Error::limit(format!("a payload of {size} is past the limit of {}", limits::SIZE)));
        }
        Ok((size.0 as u64).div_ceil(8) as u32)
    }
}

/// `number` × `tick`, rounded down, and the worth of its last decimal place, unless it is no number or beyond any
/// clock's range.
fn scaled(number: &str, tick: i128) -> Option<(i128, i128)> {
    const MOST_DECIMALS: usize = 15;
    let number = number.strip_prefix('+').unwrap_or(number);
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.len() + fraction.len() == 0
        || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let exponent = i32::from(exponent.parse::<i16>().ok()?);
    let places = (fraction.len().min(MOST_DECIMALS) as i32 - exponent).max(0);
    let step = 10_i128.checked_pow(places.unsigned_abs()).map_or(0, |power| tick / power);
    let fraction = fraction[..fraction.len().min(MOST_DECIMALS)].trim_end_matches('0');
    let mut digits = whole.bytes().chain(fraction.bytes());
    let digits =
        digits.try_fold(0_i128, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))?;
    let exponent = exponent - fraction.len() as i32;
    let (value, power) = (digits.checked_mul(tick)?, 10_i128.checked_pow(exponent.unsigned_abs()));
    let time =
        if exponent >= 0 { value.checked_mul(power?)? } else { power.map_or(0, |power| value / power) };
    (time < 1 << 100).then_some((time, step))
}
