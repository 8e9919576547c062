//! One row of a flow table as a flow.

use super::columns::{Column, Columns, Heading};
use crate::distribution::Law;
use crate::input::sheet::{Notation, Row};
use crate::network::description::{Description, FlowEntry, Stated, Target};
use crate::network::names::{Name, Names, keyword, tidy_name};
use crate::network::roles::{DATA, DEADLINE, DELAY, FLOW_RATE, GAP, PRIORITIES, Role, payload_range};
use crate::network::sources::{Checked, Located, Origin};
use crate::units::{Measure, Size, parse_frequency};

/// What an Ethernet frame holds besides an AFDX payload.
const HEADERS: Size = Size(47 * 8);

pub(super) struct Cells<'a> {
    pub row: &'a Row,
    pub columns: &'a Columns,
    pub notation: Notation,
    /// The position of the file's first byte.
    pub start: Origin,
}

impl Cells<'_> {
    pub fn at(&self, index: usize) -> Origin {
        self.start.plus(self.row.line.offset + self.row.start_of(index))
    }

    /// What `parse` makes of the cell in `column`, unless that is empty or a dash.
    fn read<T>(
        &self,
        column: Column,
        parse: impl FnOnce(&str, &Heading) -> crate::Result<T>,
    ) -> Checked<Option<Stated<T>>> {
        let Some(heading) = self.columns.get(column) else { return Ok(None) };
        let (cell, at) = (self.row.cell(heading.index), self.at(heading.index));
        if matches!(&*cell, "" | "-" | "–" | "—") || cell.eq_ignore_ascii_case("n/a") {
            return Ok(None);
        }
        Ok(Some(Stated { value: parse(&cell, heading).at(at)?, at }))
    }

    fn text(&self, column: Column) -> Checked<Option<Stated<String>>> {
        self.read(column, |cell, _| Ok(cell.into()))
    }

    fn parse<T: Measure>(&self, role: Role<T>, cell: &str, heading: &Heading) -> crate::Result<T> {
        let text = self.notation.quantity(cell, &heading.unit)?;
        role.parse(&heading.text, &text).map_err(|error| match text.parse::<f64>() {
            Ok(number) if number.is_finite() && number >= 0.0 => error.with_help(format!(
                "put the unit in the cell or in the heading, as in `{} ({})`; a {} takes {}",
                heading.text,
                T::USUAL_UNIT,
                T::NOUN,
                T::UNITS
            )),
            _ => error,
        })
    }

    fn quantity<T: Measure>(&self, column: Column, role: Role<T>) -> Checked<Option<Stated<T>>> {
        self.read(column, |cell, heading| self.parse(role, cell, heading))
    }

    fn law<T: Measure>(&self, column: Column, role: Role<T>) -> Checked<Option<Stated<Law<T>>>> {
        self.read(column, |cell, heading| match cell.starts_with('{') {
            true => crate::input::toml::inline(cell, |value| role.law(value)),
            false => self.parse(role, cell, heading).map(Law::constant),
        })
    }

    /// The row's flow, without its targets. The name is empty if its cell is.
    pub fn flow(&self, names: &mut Names) -> Checked<FlowEntry> {
        let name = self.read(Column::Name, |cell, _| tidy_name(cell))?;
        Ok(FlowEntry {
            at: name.as_ref().map_or(self.at(0), |name| name.at),
            name: name.map(|name| name.value).unwrap_or_default(),
            source: self.text(Column::Source)?.map(|cell| names.mention(&cell.value, cell.at)).transpose()?,
            bag: self.quantity(Column::Bag, GAP)?,
            interarrival: self.law(Column::Interarrival, GAP)?,
            burst: self.quantity(Column::Burst, DATA)?,
            rate: self.quantity(Column::Rate, FLOW_RATE)?,
            poisson_rate: self.read(Column::PoissonRate, |cell, heading| {
                parse_frequency(&self.notation.quantity(cell, &heading.unit)?)
            })?,
            payload: self.payload()?,
            jitter: self.law(Column::Jitter, DELAY)?,
            priority: self
                .read(Column::Priority, |cell, _| keyword("priority", cell, PRIORITIES))?
                .map(|it| it.value),
            deadline: self.quantity(Column::Deadline, DEADLINE)?.map(|deadline| deadline.value),
            epsilon: self.read(Column::Epsilon, |cell, _| self.notation.number(cell))?,
            ..FlowEntry::default()
        })
    }

    /// The payload in a frame of the size in `column`.
    fn within_frame(&self, column: Column) -> Checked<Option<Stated<Size>>> {
        match self.quantity(column, DATA)? {
            Some(Stated { value, at }) if value < HEADERS => Err(at.invalid(
                format!("a frame of {value} is shorter than its {HEADERS} of headers"),
                "if this is a payload, head the column `payload`",
            )),
            frame => Ok(frame.map(|frame| Stated { value: Size(frame.value.0 - HEADERS.0), at: frame.at })),
        }
    }

    /// The least payload, if the row gives a range.
    pub fn least_payload(&self) -> Checked<Option<Stated<Size>>> {
        Ok(self.quantity(Column::MinPayload, DATA)?.or(self.within_frame(Column::MinFrame)?))
    }

    fn payload(&self) -> Checked<Option<Stated<Law<Size>>>> {
        let largest = match (self.law(Column::Payload, DATA)?, self.within_frame(Column::Frame)?) {
            // A frame holds at least 17 B of payload and padding.
            (Some(payload), Some(frame)) if payload.value.max().max(Size(17 * 8)) != frame.value => {
                let message =
                    format!("the frame size leaves {} for a payload of {}", frame.value, payload.value.max());
                return Err(frame
                    .at
                    .invalid(message, "keep the column that the analysis should use, and remove the other"));
            }
            (payload, frame) => {
                payload.or(frame.map(|Stated { value, at }| Stated { value: Law::constant(value), at }))
            }
        };
        match (self.least_payload()?, largest) {
            (Some(least), Some(largest)) if largest.value.is_constant() => Ok(Some(Stated {
                value: payload_range(least.value, largest.value.max()).at(least.at)?,
                at: largest.at,
            })),
            (Some(least), _) => Err(least.at.invalid(
                "a least size needs a single greatest size beside it",
                "add that, or empty this cell",
            )),
            (None, largest) => Ok(largest),
        }
    }

    /// The row's paths, and those of its destinations that no path ends at.
    pub fn targets(&self, description: &mut Description) -> Checked<Vec<Target>> {
        let mut destinations = match self.text(Column::Destinations)? {
            Some(cell) => nodes(&cell.value, cell.at, &mut description.names)?,
            None => Vec::new(),
        };
        let mut paths = Vec::new();
        if let Some(Stated { value: cell, at }) = self.text(Column::Paths)? {
            // With arrows between the nodes, a comma can only part two paths.
            let has_arrows = cell.contains(['>', '→']);
            for path in cell.split(|c| matches!(c, ';' | '|' | '\n') || (c == ',' && has_arrows)) {
                paths.push(nodes(path, at, &mut description.names)?);
            }
            paths.retain(|path| !path.is_empty());
        }
        if let ([path], [destination]) = (&mut paths[..], &destinations[..])
            && path[path.len() - 1].id() != destination.id()
        {
            path.push(*destination);
        }
        let ends: std::collections::HashSet<_> = paths.iter().map(|path| path[path.len() - 1].id()).collect();
        destinations.retain(|destination| !ends.contains(&destination.id()));
        let targets =
            paths.into_iter().map(Target::Path).chain(destinations.into_iter().map(Target::Destination));
        targets.map(|target| description.admit(target)).collect()
    }
}

/// The nodes in a list. A separator parts the text only where that is not itself a node's name.
fn nodes(text: &str, at: Origin, names: &mut Names) -> Checked<Vec<Name>> {
    const SEPARATORS: [&str; 9] = ["\n", ";", "|", "->", "→", ">", ",", "/", " "];
    let (mut found, mut open) = (Vec::new(), vec![text]);
    while let Some(part) = open.pop().map(str::trim) {
        let is_known = |text: &str| names.known(text, at).is_some();
        // A misspelt name with a space or a slash in it stays whole, so that it finds its nearest match.
        let parts = |mark: &&&str| {
            part.contains(**mark) && (!matches!(**mark, " " | "/") || part.split(**mark).any(is_known))
        };
        match SEPARATORS.iter().find(parts).filter(|_| !is_known(part)) {
            Some(mark) => open.extend(part.rsplit(mark)),
            None if part.is_empty() => {}
            None => found.push(names.mention(part, at)?),
        }
    }
    Ok(found)
}
