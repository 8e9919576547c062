//! The traces that missing or stray quotes leave in a row of a CSV.

use super::Table;
use super::columns::Columns;
use super::grid::Kind;
use super::headings::SIZES;
use crate::input::sheet::check_width;
use crate::network::sources::{Checked, Located};

/// Checks the entry at `place`. If the table `is_even`, it has several entries, all with as many cells.
pub(super) fn check(table: &Table, place: usize, columns: &Columns, is_even: bool) -> Checked<()> {
    let Kind::Csv { delimiter, .. } = table.ledger.grid.kind else { return Ok(()) };
    let (row, header) = (table.row(place), table.row(table.header));
    check_width(row.width(), header.width(), delimiter).at(table.ledger.at((place, header.width())))?;
    let key = |column: usize| columns.known.iter().find(|it| it.index == column).map_or("", |it| it.key);

    let is_row = |line: &str| line.matches(delimiter).count() + 1 >= header.width();
    let swallowing = row.filled().filter(|(_, cell)| cell.text.lines().skip(1).any(is_row));
    for (column, _) in swallowing.filter(|it| !matches!(key(it.0), "destinations" | "paths" | "deadlines")) {
        let fix = "remove the stray quotes, or put the cell on one line";
        table.ledger.doubt((place, column), "a quoted cell holds a line that looks like a row", fix);
    }

    // A number that is cut at its comma leaves two cells of digits, and makes its row longer than the headings
    // unless that ends early. Some programs end every row with a delimiter, which is no such sign.
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let pairs = (0..row.width())
        .filter(|&it| delimiter == ',' && is_digits(row.text(it)) && is_digits(row.text(it + 1)));
    let is_long = row.cells.len() > header.cells.len();
    let is_thousand =
        |&it: &usize| SIZES.contains(&key(it)) && row.text(it) == "1" && row.text(it + 1).len() == 3;
    let is_fraction = |&it: &usize| {
        key(it + 1) == "description"
            || (row.text(it) == "0" && !matches!(key(it), "jitter" | "offset" | "priority" | ""))
    };
    let cut = (pairs.clone().find(is_thousand))
        .or(pairs.clone().find(is_fraction).filter(|_| is_long))
        .or(pairs.clone().next_back().filter(|_| is_long && !is_even));
    if let Some(column) = cut {
        let cause = format!(
            "`{},{}` may be one number, and have shifted its row",
            row.text(column),
            row.text(column + 1)
        );
        let fix = "if so put quotes around it, and if not give the first its unit and end the row at the last heading";
        table.ledger.doubt((place, column), &cause, fix);
    }
    Ok(())
}
