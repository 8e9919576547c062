//! From what a workbook stores to what its sheets show.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::stored::{self, Book, Font, Position, Run, Used, Value};
use super::{format, formula};
use crate::Result;
use crate::input::table::{Cell, Flaw, Grid};
use crate::units::{is_unit, split_unit};

/// So many looks at a cell count as one cell against the limit, which then bounds the time too.
const SCANS_PER_CELL: usize = 20;

/// The sheets of the workbook in `bytes`.
pub(in crate::input) fn grids(bytes: &[u8], file: &str) -> Result<Vec<Grid>> {
    let (book, mut used, mut laid_out) = (stored::read(bytes, file)?, Used::default(), Used::default());
    let mut flaws = formula_flaws(&book);
    let grids = book.sheets.into_iter().enumerate().map(|(index, sheet)| {
        let mut cells = BTreeMap::new();
        for (at, stored) in sheet.cells {
            let mut cell = match flaws.remove(&(index, at)) {
                Some(Flaw::NoValue) => Cell::new("a formula", Some(Flaw::NoValue)),
                flaw => shown(&stored).or_flawed(flaw),
            };
            used.add(sheet.conditional.len() / SCANS_PER_CELL, cell.text.len())?;
            let is_within = |[first, last]: &[Position; 2]| {
                (first.0..=last.0).contains(&at.0) && (first.1..=last.1).contains(&at.1)
            };
            cell = cell.or_flawed(sheet.conditional.iter().any(is_within).then_some(Flaw::Conditional));
            cells.extend((!cell.text.is_empty()).then_some((at, cell)));
        }
        sheet.merged.into_iter().try_for_each(|region| spread(region, &mut cells, &mut used))?;
        let grid = Grid::of_sheet(file, &sheet.name, cells, |cells, bytes| laid_out.add(cells, bytes))?;
        Ok(Grid { is_hidden: sheet.is_hidden, hidden_rows: sheet.hidden_rows, ..grid })
    });
    grids.collect()
}

/// By sheet and position, the formulas whose stored value is missing, or may not be what they give.
fn formula_flaws(book: &Book) -> HashMap<(usize, Position), Flaw> {
    let cells = book.sheets.iter().enumerate().flat_map(|(index, sheet)| {
        sheet
            .cells
            .iter()
            .filter_map(move |(&at, cell)| Some(((index, at), cell.formula.as_ref()?, &cell.value)))
    });
    // In an uncalculated workbook a formula is stale until it is worked out here, from cells that are not.
    let mut flaws: HashMap<_, _> =
        cells.clone().filter(|_| book.is_uncalculated).map(|(place, ..)| (place, Flaw::Stale)).collect();
    for (place, text, stored) in cells {
        let number_at = |sheet: Option<&str>, at| {
            let index =
                sheet.map_or(Some(place.0), |name| book.sheets.iter().position(|it| it.name == name))?;
            match book.sheets[index].cells.get(&at)?.value {
                Value::Number(number) if !flaws.contains_key(&(index, at)) => Some(number),
                _ => None,
            }
        };
        match (stored, formula::value(text, &number_at)) {
            (Value::Number(stored), Some(value))
                if (stored - value).abs() <= 1e-9 * value.abs().max(1e-3) =>
            {
                flaws.remove(&place)
            }
            (Value::Empty, _) => flaws.insert(place, Flaw::NoValue),
            (Value::Number(0.0), _) if book.is_uncalculated => flaws.insert(place, Flaw::NoValue),
            (Value::Number(_) | Value::Text(_), Some(_)) => flaws.insert(place, Flaw::Stale),
            _ => None,
        };
    }
    flaws
}

fn shown(stored::Cell { value, style, .. }: &stored::Cell) -> Cell {
    let font_flaw = match style.font {
        Font { is_struck: true, .. } => Some(Flaw::Struck),
        font => font.is_raised.then_some(Flaw::Raised),
    };
    match value {
        Value::Empty => Cell::new("", None),
        Value::Number(number) => {
            let (text, flaw) = format::number(*number, &style.format);
            let is_fatal = flaw.is_some_and(Flaw::is_fatal) && !style.font.is_struck;
            Cell { is_typed: false, ..Cell::new(&text, if is_fatal { flaw } else { font_flaw.or(flaw) }) }
        }
        Value::Text(runs) => {
            let (text, flaw) = visible(runs, style.font);
            Cell::new(&if text.trim().is_empty() { text } else { format::text(text, &style.format) }, flaw)
        }
        Value::Date => Cell::new("a date", font_flaw.or(Some(Flaw::Date))),
        Value::Error(error) => {
            Cell::new(if error.is_empty() { "#N/A" } else { error }, font_flaw.or(Some(Flaw::Error)))
        }
    }
}

/// The text of `runs` without what is struck through, and without footnote marks.
fn visible(runs: &[Run], of_cell: Font) -> (String, Option<Flaw>) {
    let (mut text, mut flaw, mut is_parted) = (String::new(), None, false);
    for (run, font) in runs.iter().map(|(run, font)| (run, font.unwrap_or(of_cell))) {
        let base = text.rsplit(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap_or_default();
        let is_number = run.trim_start_matches(['-', '−']).starts_with(|c: char| c.is_ascii_digit());
        if font.is_raised && !font.is_struck && is_number && matches!(base, "2" | "10") {
            flaw = Some(Flaw::Raised);
        }
        if font.is_struck
            || font.is_raised
            || (font.is_lowered && split_unit(&text) == (base, "") && !base.is_empty())
        {
            is_parted |= !run.is_empty();
            continue;
        }
        // The digits on the two sides of what is left out are not one number.
        if std::mem::take(&mut is_parted) && !base.is_empty() && run.starts_with(|c: char| c.is_ascii_digit())
        {
            text.push(' ');
            flaw = Some(Flaw::Raised);
        }
        text.push_str(run);
    }
    if !text.contains(char::is_alphanumeric) {
        let fonts = runs.iter().filter(|run| !run.0.trim().is_empty()).map(|run| run.1.unwrap_or(of_cell));
        flaw = fonts.filter(|font| font.is_struck || font.is_raised).map(|font| font.is_struck).max().map(
            |is_struck| {
                text = runs.iter().map(|run| run.0.as_str()).collect();
                if is_struck { Flaw::Struck } else { Flaw::Raised }
            },
        );
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    (text.replace(|c: char| c.is_control() && c != '\n', " "), flaw)
}

/// Gives each row of a merged region its value. A quantity also holds for each of its columns, but
/// words that span columns are a title, a heading or a note.
fn spread([first, last]: [Position; 2], cells: &mut BTreeMap<Position, Cell>, used: &mut Used) -> Result<()> {
    // What the other cells of the region still store is not shown.
    let others =
        cells.range(first..=last.max(first)).map(|(at, _)| *at).filter(|at| *at != first).collect_vec();
    used.add(others.len() / SCANS_PER_CELL, 0)?;
    others.iter().filter(|at| (first.1..=last.1).contains(&at.1)).for_each(|at| drop(cells.remove(at)));
    let Some(cell) = cells.get(&first).cloned() else { return Ok(()) };
    let (number, unit) = split_unit(&cell.text);
    let is_quantity = number.parse::<f64>().is_ok() && (unit.is_empty() || is_unit(unit));
    let (rows, columns) = (first.0..=last.0, first.1..=if is_quantity { last.1 } else { first.1 });
    let count = rows.size_hint().0.saturating_mul(columns.size_hint().0);
    used.add(count, count.saturating_mul(cell.text.len()))?;
    cells.extend(itertools::iproduct!(rows, columns).map(|at| (at, cell.clone())));
    Ok(())
}
