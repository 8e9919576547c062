//! What the headings of a flow table mean.

use crate::input::sheet::{Row, folded, heading};
use crate::network::names::excerpt;
use crate::network::sources::{Checked, Origin};
use crate::units::is_unit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    /// The name, where there is no other.
    Id,
    Source,
    Destinations,
    Paths,
    Bag,
    /// The BAG, where there is no other.
    Period,
    Payload,
    MinPayload,
    Frame,
    MinFrame,
    Interarrival,
    Jitter,
    Priority,
    Deadline,
    Epsilon,
    PoissonRate,
    Burst,
    Rate,
    /// Words for people.
    Comment,
}

use Column::*;

#[rustfmt::skip]
const LABELS: &[(&str, Column)] = &[
    ("name", Name), ("flow", Name), ("flowname", Name), ("vl", Name), ("vlname", Name), ("virtuallink", Name),
    ("id", Id), ("vlid", Id), ("flowid", Id), ("virtuallinkid", Id),
    ("source", Source), ("src", Source), ("from", Source), ("sender", Source), ("sourcees", Source),
    ("destinations", Destinations), ("destination", Destinations), ("dest", Destinations), ("dst", Destinations),
    ("to", Destinations), ("targets", Destinations), ("target", Destinations), ("receivers", Destinations),
    ("paths", Paths), ("path", Paths), ("routes", Paths), ("route", Paths),
    ("bag", Bag), ("period", Period),
    ("payload", Payload), ("maxpayload", Payload), ("payloadmax", Payload), ("payloadsize", Payload),
    ("minpayload", MinPayload), ("payloadmin", MinPayload),
    ("lmax", Frame), ("framesize", Frame), ("maxframe", Frame), ("maxframesize", Frame),
    ("lmin", MinFrame), ("minframe", MinFrame), ("minframesize", MinFrame),
    ("interarrival", Interarrival), ("jitter", Jitter), ("maxjitter", Jitter),
    ("priority", Priority), ("prio", Priority), ("deadline", Deadline), ("epsilon", Epsilon),
    ("poissonrate", PoissonRate), ("burst", Burst), ("rate", Rate),
    ("comment", Comment), ("comments", Comment), ("description", Comment), ("note", Comment), ("notes", Comment),
    ("remark", Comment), ("remarks", Comment),
];

pub(super) fn is_heading(cell: &str) -> bool {
    heading(cell, LABELS).is_some_and(|(column, _)| column != Comment)
}

/// One column of the table.
#[derive(Debug)]
pub(super) struct Heading {
    pub meaning: Column,
    pub index: usize,
    /// As the file spells it.
    pub text: String,
    /// The unit of a bare number, or empty.
    pub unit: String,
}

#[derive(Debug)]
pub(super) struct Columns {
    pub headings: Vec<Heading>,
    /// The headings that play no part.
    pub ignored: Vec<String>,
}

impl Columns {
    /// `start` is the position of the file's first byte.
    pub fn new(header: &Row, start: Origin) -> Checked<Self> {
        let mut columns = Self { headings: Vec::new(), ignored: Vec::new() };
        let at = |index| start.plus(header.line.offset + header.start_of(index));
        for (index, cell) in header.cells().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let text = excerpt(&cell).into_owned();
            match heading(&cell, LABELS) {
                Some((Comment, _)) => {}
                Some((meaning, unit)) => {
                    if let Some(twin) = columns.get(meaning) {
                        let message = format!("the columns `{}` and `{text}` mean the same", twin.text);
                        return Err(at(index).invalid(message, "remove or rename one of them"));
                    }
                    columns.headings.push(Heading { meaning, index, text, unit: unit.into() });
                }
                None => match slip(&text) {
                    Some(help) => return Err(at(index).invalid(format!("unknown column `{text}`"), help)),
                    None => columns.ignored.push(text),
                },
            }
        }
        columns.stand_in(Id, Name, false);
        columns.stand_in(Period, Bag, true);

        let needs: [(&[Column], _); 4] = [
            (&[Name], "`name`"),
            (&[Destinations, Paths], "`destinations` or `paths`"),
            (&[Bag, PoissonRate, Rate], "`bag`"),
            (&[Payload, Frame, PoissonRate], "`payload` (without headers) or `frame size` (with them)"),
        ];
        match needs.iter().find(|need| need.0.iter().all(|&column| columns.get(column).is_none())) {
            Some((_, wanted)) => {
                let help = match &columns.ignored[..] {
                    [] => "add it".into(),
                    ignored => format!("add it, or rename one of: {}", excerpt(&ignored.join(", "))),
                };
                Err(at(0).invalid(format!("the table has no column {wanted}"), help))
            }
            None => Ok(columns),
        }
    }

    pub fn get(&self, meaning: Column) -> Option<&Heading> {
        self.headings.iter().find(|heading| heading.meaning == meaning)
    }

    /// Lets the column `spare` serve as `main` if that is missing, and otherwise drops it.
    fn stand_in(&mut self, spare: Column, main: Column, report: bool) {
        let Some(place) = self.headings.iter().position(|heading| heading.meaning == spare) else { return };
        if self.get(main).is_none() {
            self.headings[place].meaning = main;
        } else {
            let dropped = self.headings.remove(place);
            self.ignored.extend(report.then_some(dropped.text));
        }
    }

    /// Takes the units from `row`, if it holds nothing else.
    pub fn take_units(&mut self, row: &Row) -> bool {
        let unit =
            |heading: &Heading| row.cell(heading.index).trim_matches(['(', ')', '[', ']', '-']).to_owned();
        let is_units = self.headings.iter().map(unit).all(|unit| unit.is_empty() || is_unit(&unit));
        for heading in self.headings.iter_mut().filter(|heading| is_units && heading.unit.is_empty()) {
            heading.unit = unit(heading);
        }
        is_units
    }
}

/// The fix for a heading that looks like a known one with a slip in its name or its unit.
fn slip(text: &str) -> Option<String> {
    let label = folded(text.split(['(', '[']).next().unwrap_or_default());
    let distance = |known: &str| strsim::osa_distance(known, &label);
    let candidates = LABELS.iter().filter(|known| known.1 != Comment);
    let (known, _) = candidates
        .filter(|known| distance(known.0) <= usize::from(known.0.len() > 5))
        .min_by_key(|known| distance(known.0))?;
    Some(if *known == label {
        "only a unit may stand in the brackets, as in `bag (ms)` or `payload (B)`".into()
    } else {
        format!("did you mean `{known}`?")
    })
}
