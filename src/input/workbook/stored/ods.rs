//! OpenDocument spreadsheets.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::archive::{Attributes, Step, walk};
use super::{Book, Cell, Font, Position, Run, Sheet, Style, Used, Value};
use crate::Result;

/// Notes, drawings and the records of changes hold text, but not that of a cell.
const SKIPPED: &[&str] = &["annotation", "frame", "custom-shape", "shapes", "tracked-changes", "dde-links"];
/// How many styles may inherit from one another, and how many spaces one element stands for.
const MOST: usize = 32;

/// What a named style sets. A number's style has only a `code` and `cases`.
#[derive(Default)]
struct Named {
    parent: Option<String>,
    is_struck: Option<bool>,
    /// The sign of the text's height above the line.
    shift: Option<i8>,
    number_style: Option<String>,
    is_hidden: bool,
    code: String,
    /// Each condition, with the style that then applies.
    cases: Vec<(String, String)>,
}

#[derive(Default)]
struct Styles(HashMap<String, Named>);

pub(super) fn read(styles_part: &str, content: &str) -> Result<Book> {
    let mut styles = Styles::default();
    [styles_part, content].into_iter().try_for_each(|xml| styles.read(xml))?;
    let (mut book, mut used, mut sheet) = (Book::default(), Used::default(), Sheet::default());
    // The styles that cells have by default: of the columns from each on, and of the row.
    let (mut column_styles, mut row_style) = (BTreeMap::new(), None);
    let (mut rows, mut columns, mut cell) = (0u32..0, 0u32..0, None);
    // The runs of the cell so far, and the fonts of the open paragraph and spans.
    let (mut runs, mut fonts) = (Vec::<Run>::new(), Vec::<Font>::new());
    walk(content, SKIPPED, |step| {
        let next = |after: u32, tag: Attributes, key| after..after.saturating_add(count(tag, key));
        let mut write = |text: &str| runs.extend(fonts.last().map(|&font| (text.to_owned(), Some(font))));
        match step {
            Step::Open("table", tag) => {
                sheet.name = tag.text("name").unwrap_or_default();
                sheet.is_hidden = styles.chain(tag.text("style-name")).any(|style| style.is_hidden);
                (rows, columns, column_styles) = (0..0, 0..0, BTreeMap::new());
            }
            Step::Close("table") => book.sheets.push(std::mem::take(&mut sheet)),
            Step::Open("table-column", tag) => {
                columns = next(columns.end, tag, "number-columns-repeated");
                column_styles.insert(columns.start, tag.text("default-cell-style-name"));
            }
            Step::Open("table-row", tag) => {
                (rows, columns) = (next(rows.end, tag, "number-rows-repeated"), 0..0);
                row_style = tag.text("default-cell-style-name");
                if tag.text("visibility").is_some_and(|visibility| visibility != "visible") {
                    sheet.hidden_rows += rows.len();
                }
            }
            Step::Open("table-cell" | "covered-table-cell", tag) => {
                columns = next(columns.end, tag, "number-columns-repeated");
                let last = |first: u32, key| first.saturating_add(count(tag, key) - 1);
                let start: Position = (rows.start, columns.start);
                let end = (last(start.0, "number-rows-spanned"), last(start.1, "number-columns-spanned"));
                sheet.merged.extend((end != start).then_some([start, end]));
                let name = tag.text("style-name").or(row_style.clone());
                let is_share = tag.text("value-type").is_some_and(|kind| kind == "percentage");
                cell = Some((value(tag), name, is_share, tag.text("formula")));
            }
            Step::Open("p" | "h", _) => {
                runs.extend((!runs.is_empty()).then(|| ("\n".into(), None)));
                let of_column = || column_styles.range(..=columns.start).next_back()?.1.clone();
                let name = cell.as_ref().and_then(|cell| cell.1.clone()).or_else(of_column);
                fonts = vec![styles.font(name, Font::default())];
            }
            Step::Open("span", tag) => {
                fonts.extend(fonts.last().map(|&outer| styles.font(tag.text("style-name"), outer)));
            }
            Step::Close("p" | "h" | "span") => drop(fonts.pop()),
            Step::Open("s" | "tab", tag) => write(&" ".repeat(MOST.min(count(tag, "c") as usize))),
            Step::Open("line-break", _) => write("\n"),
            Step::Text(text) => write(text),
            Step::Close("table-cell" | "covered-table-cell") => {
                let runs = std::mem::take(&mut runs);
                let Some((value, name, is_share, formula)) = cell.take() else { return Ok(()) };
                let value = match value {
                    Value::Error(_) => Value::Error(runs.iter().map(|run| &run.0).join("")),
                    Value::Empty | Value::Text(_) if !runs.is_empty() => Value::Text(runs.into()),
                    Value::Empty if formula.is_none() => return Ok(()),
                    value => value,
                };
                sheet.check_reach((rows.end - 1, columns.end - 1))?;
                for column in columns.clone() {
                    let of_column = || column_styles.range(..=column).next_back()?.1.clone();
                    let mut style = styles.style(name.clone().or_else(of_column), is_share);
                    // Text is stored as it is shown.
                    if matches!(value, Value::Text(_)) {
                        style.format = "".into();
                    }
                    let cell =
                        Cell { value: value.clone(), style, formula: formula.as_deref().map(Into::into) };
                    rows.clone().try_for_each(|row| sheet.put((row, column), cell.clone(), &mut used))?;
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(book)
}

fn count(tag: Attributes, key: &str) -> u32 {
    tag.number(key).unwrap_or(1).max(1)
}

/// The value that the attributes of a cell give.
fn value(tag: Attributes) -> Value {
    match tag.text("value-type").as_deref() {
        _ if tag.text("calcext:value-type").is_some_and(|kind| kind == "error") => {
            Value::Error(String::new())
        }
        Some("date" | "time") => Value::Date,
        Some("boolean") => Value::text((tag.flag("boolean-value") == Some(true)).to_string()),
        Some("string") => Value::text(tag.text("string-value").unwrap_or_default()),
        _ => tag.number("value").map_or(Value::Empty, Value::Number),
    }
}

impl Styles {
    fn read(&mut self, xml: &str) -> Result<()> {
        let is_style = |element: &str| element == "style" || element.ends_with("-style");
        let (mut name, mut style, mut is_in_text) = (None, Named::default(), false);
        walk(xml, &["body"], |step| {
            match step {
                Step::Open(element, tag) if is_style(element) => {
                    let code = if matches!(element, "date-style" | "time-style") { "yyyy" } else { "" };
                    let (parent, number_style) = (tag.text("parent-style-name"), tag.text("data-style-name"));
                    style = Named { parent, number_style, code: code.into(), ..Named::default() };
                    name = tag.text("name");
                }
                Step::Close(element) if is_style(element) => {
                    self.0.extend(name.take().map(|name| (name, std::mem::take(&mut style))));
                }
                Step::Open("text-properties", tag) => {
                    style.is_struck =
                        (tag.text("text-line-through-style").or(tag.text("text-line-through-type")))
                            .map(|line| line != "none");
                    style.shift = tag.text("text-position").map(|position| match position {
                        position if position.starts_with("sub") || position.starts_with('-') => -1,
                        position => i8::from(!position.starts_with('0')),
                    });
                }
                Step::Open("table-properties", tag) => style.is_hidden = tag.flag("display") == Some(false),
                Step::Open("number", tag) => {
                    let places =
                        tag.number("decimal-places").map(|places: usize| "0".repeat(places.min(MOST)));
                    let thousands =
                        tag.number("display-factor").map_or(0.0, |factor: f64| factor.log10() / 3.0);
                    style.code += &places.map_or("General".into(), |places| format!("0.{places}"));
                    style.code += &",".repeat(MOST.min(thousands.round() as usize));
                }
                Step::Open("scientific-number" | "fraction" | "boolean", _) => style.code += "General",
                Step::Open("text-content", _) => style.code.push('@'),
                Step::Open("embedded-text", _) => style.code += "\"-\"0",
                Step::Open("text" | "currency-symbol", _) => is_in_text = true,
                Step::Close("text" | "currency-symbol") => is_in_text = false,
                Step::Text(text) if is_in_text => {
                    style.code.extend(text.chars().flat_map(|c| [if c == '%' { ' ' } else { '\\' }, c]));
                }
                Step::Open("map", tag) => {
                    style.cases.extend(tag.text("condition").zip(tag.text("apply-style-name")))
                }
                _ => {}
            }
            Ok(())
        })
    }

    /// The style with this name, and then those that it inherits from.
    fn chain(&self, name: Option<String>) -> impl Iterator<Item = &Named> {
        let first = name.and_then(|name| self.0.get(&name));
        std::iter::successors(first, |style| self.0.get(style.parent.as_ref()?)).take(MOST)
    }

    fn font(&self, name: Option<String>, outer: Font) -> Font {
        let shift = self.chain(name.clone()).find_map(|style| style.shift);
        Font {
            is_struck: self.chain(name).find_map(|style| style.is_struck).unwrap_or(outer.is_struck),
            is_raised: shift.map_or(outer.is_raised, |shift| shift > 0),
            is_lowered: shift.map_or(outer.is_lowered, |shift| shift < 0),
        }
    }

    fn style(&self, name: Option<String>, is_share: bool) -> Style {
        let number = self.chain(name.clone()).find_map(|style| self.0.get(style.number_style.as_ref()?));
        let format = match number.filter(|number| !is_share || number.code != "General") {
            None => if is_share { "General%" } else { "" }.into(),
            Some(number) => {
                let cases = number.cases.iter().filter_map(|(condition, name)| {
                    Some(format!("[{}]{}", condition.trim_start_matches("value()"), self.0.get(name)?.code))
                });
                cases.chain([number.code.clone()]).join(";")
            }
        };
        Style { font: self.font(name, Font::default()), format: format.into() }
    }
}
