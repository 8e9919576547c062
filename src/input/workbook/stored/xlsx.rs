//! Office Open XML workbooks (ECMA-376).

use std::collections::HashMap;
use std::rc::Rc;

use super::archive::{Archive, Attributes, Step, walk};
use super::{Book, Cell, Font, Position, Run, Sheet, Style, Used, Value, built_in_format, damaged, position};
use crate::Result;

/// Phonetic guides, and extensions, whose elements have the names of others.
const SKIPPED: &[&str] = &["rPh", "extLst"];

/// A part that another refers to.
struct Relation {
    id: String,
    kind: String,
    part: String,
}

/// What the sheets refer to by number.
#[derive(Default)]
struct Shared {
    strings: Vec<Value>,
    styles: Vec<Style>,
    /// Whether each conditional style strikes through or has a number format.
    changes_meaning: Vec<bool>,
}

pub(super) fn read(archive: &mut Archive) -> Result<Book> {
    let main = relations(archive, "")?.into_iter().find(|it| it.kind == "officeDocument");
    let main = main.map_or("xl/workbook.xml".into(), |it| it.part);
    if main.ends_with(".bin") {
        return Err(damaged("it is in the binary .xlsb format"));
    }
    let (index, relations) = (required(archive, &main)?, relations(archive, &main)?);
    let (mut book, mut shared, mut used) = (Book::default(), Shared::default(), Used::default());
    for Relation { kind, part, .. } in &relations {
        match &**kind {
            "sharedStrings" => shared.read_strings(&archive.part(part)?.unwrap_or_default())?,
            "styles" => shared.read_styles(&archive.part(part)?.unwrap_or_default())?,
            _ => {}
        }
    }
    walk(&index, SKIPPED, |step| {
        match step {
            Step::Open("sheet", tag) => {
                let id = tag.text("id").unwrap_or_default();
                let relation = relations.iter().find(|it| it.id == id);
                let relation = relation.ok_or_else(|| damaged("one of its sheets is missing"))?;
                let name = tag.text("name").unwrap_or_default();
                let is_hidden = tag.text("state").is_some_and(|state| state != "visible");
                let mut sheet = Sheet { name, is_hidden, ..Sheet::default() };
                shared.read_sheet(&required(archive, &relation.part)?, &mut sheet, &mut used)?;
                book.sheets.push(sheet);
            }
            Step::Open("calcPr", tag) => {
                let is_manual = tag.text("calcMode").is_some_and(|mode| mode == "manual");
                book.is_uncalculated = tag.flag("fullCalcOnLoad") == Some(true)
                    || tag.flag("calcCompleted") == Some(false)
                    || (is_manual && tag.flag("calcOnSave") == Some(false));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(book)
}

fn required(archive: &mut Archive, part: &str) -> Result<String> {
    archive.part(part)?.ok_or_else(|| damaged(format!("it has no part {part}")))
}

/// The parts that `part` refers to.
fn relations(archive: &mut Archive, part: &str) -> Result<Vec<Relation>> {
    let (folder, name) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    let mut found = Vec::new();
    walk(&archive.part(&format!("{folder}_rels/{name}.rels"))?.unwrap_or_default(), &[], |step| {
        if let Step::Open("Relationship", tag) = step {
            let [id, kind, target] = ["Id", "Type", "Target"].map(|key| tag.text(key).unwrap_or_default());
            let part = target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), String::from);
            found.push(Relation { id, kind: kind.rsplit('/').next().unwrap_or_default().into(), part });
        }
        Ok(())
    })?;
    Ok(found)
}

fn set_font(font: &mut Font, element: &str, tag: Attributes) {
    match (element, tag.text("val").as_deref()) {
        ("strike", value) => font.is_struck = !matches!(value, Some("0" | "false")),
        ("vertAlign", Some("superscript")) => font.is_raised = true,
        ("vertAlign", Some("subscript")) => font.is_lowered = true,
        _ => {}
    }
}

/// The runs of a string, gathered step by step.
#[derive(Default)]
struct Runs {
    runs: Vec<Run>,
    font: Option<Font>,
    is_in_text: bool,
}

impl Runs {
    fn take(&mut self, step: &Step) {
        match (step, &mut self.font, self.runs.last_mut()) {
            (Step::Open("rPr", _), font, _) => *font = Some(Font::default()),
            (Step::Open("t", _), font, _) => {
                self.runs.push((String::new(), font.take()));
                self.is_in_text = true;
            }
            (Step::Open(element, tag), Some(font), _) => set_font(font, element, *tag),
            (Step::Text(text), _, Some(run)) if self.is_in_text => run.0.push_str(text),
            (Step::Close("t"), ..) => self.is_in_text = false,
            _ => {}
        }
    }

    fn finish(&mut self) -> Value {
        Value::Text(
            std::mem::take(self).runs.into_iter().map(|(text, font)| (unescaped(&text), font)).collect(),
        )
    }
}

/// `text` with each `_x000D_` made the character of that number.
fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, rest)) = text.split_once("_x") {
        let digits = rest.get(..4).filter(|_| rest[4..].starts_with('_'));
        let escaped = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        plain.extend([before, &escaped.map_or("_x".into(), String::from)]);
        text = &rest[escaped.map_or(0, |_| 5)..];
    }
    plain + text
}

/// The first and the last cell of `A1:C3` or `A1`.
fn region(name: &str) -> Option<[Position; 2]> {
    let (first, last) = name.split_once(':').unwrap_or((name, name));
    Some([position(first)?, position(last)?])
}

impl Shared {
    fn read_strings(&mut self, xml: &str) -> Result<()> {
        let mut runs = Runs::default();
        walk(xml, SKIPPED, |step| {
            match step {
                Step::Close("si") => self.strings.push(runs.finish()),
                step => runs.take(&step),
            }
            super::CELLS.check(self.strings.len())
        })
    }

    fn read_styles(&mut self, xml: &str) -> Result<()> {
        let (mut formats, mut fonts) = (HashMap::<u32, Rc<str>>::new(), Vec::<Font>::new());
        walk(xml, &["cellStyleXfs", "extLst"], |step| {
            let Step::Open(element, tag) = step else { return Ok(()) };
            let number = tag.number("numFmtId").unwrap_or(0);
            // The conditional styles come last.
            match (element, self.changes_meaning.last_mut()) {
                ("dxf", _) => self.changes_meaning.push(false),
                ("strike", Some(changes)) => *changes |= tag.flag("val") != Some(false),
                ("numFmt", Some(changes)) => {
                    *changes |= tag.text("formatCode").is_some_and(|code| code.contains(['"', '\\']));
                }
                (_, Some(_)) => {}
                ("numFmt", _) => {
                    drop(formats.insert(number, tag.text("formatCode").unwrap_or_default().into()))
                }
                ("font", _) => fonts.push(Font::default()),
                ("xf", _) => self.styles.push(Style {
                    font: fonts.get(tag.number("fontId").unwrap_or(0usize)).copied().unwrap_or_default(),
                    format: formats.get(&number).cloned().unwrap_or_else(|| built_in_format(number).into()),
                }),
                _ => fonts.last_mut().into_iter().for_each(|font| set_font(font, element, tag)),
            }
            Ok(())
        })
    }

    fn read_sheet(&self, xml: &str, sheet: &mut Sheet, used: &mut Used) -> Result<()> {
        let changes_meaning = |rule: Attributes| {
            rule.number("dxfId").and_then(|id: usize| self.changes_meaning.get(id)) == Some(&true)
        };
        // The next cell, unless it says where it is.
        let mut at: Position = (0, 0);
        let (mut kind, mut style, mut runs) = (String::new(), 0, Runs::default());
        let (mut characters, mut stored, mut formula, mut regions) = (String::new(), None, None, Vec::new());
        walk(xml, SKIPPED, |step| {
            runs.take(&step);
            match step {
                Step::Open("row", tag) => {
                    at = (tag.number::<u32>("r").map_or(at.0, |row| row.saturating_sub(1)), 0);
                    sheet.hidden_rows += usize::from(tag.flag("hidden") == Some(true));
                }
                Step::Close("row") => at.0 = at.0.saturating_add(1),
                Step::Open("c", tag) => {
                    at = tag.text("r").and_then(|name| position(&name)).unwrap_or(at);
                    (kind, style) = (tag.text("t").unwrap_or_default(), tag.number("s").unwrap_or(0));
                }
                Step::Open("v" | "f", _) => characters.clear(),
                Step::Text(text) => characters.push_str(text),
                Step::Close("v") => stored = Some(std::mem::take(&mut characters)),
                Step::Close("f") => formula = Some(characters.as_str().into()),
                Step::Close("c") => {
                    let value = self.value(&kind, stored.take(), &mut runs)?;
                    let style = self.styles.get(style).cloned().unwrap_or_default();
                    sheet.put(at, Cell { value, style, formula: formula.take() }, used)?;
                    at.1 += 1;
                }
                Step::Open("mergeCell", tag) => {
                    sheet.merged.extend(tag.text("ref").and_then(|it| region(&it)))
                }
                Step::Open("conditionalFormatting", tag) => {
                    regions = tag.text("sqref").unwrap_or_default().split(' ').filter_map(region).collect();
                }
                Step::Open("cfRule", tag) if changes_meaning(tag) => sheet.conditional.append(&mut regions),
                _ => {}
            }
            Ok(())
        })
    }

    fn value(&self, kind: &str, stored: Option<String>, runs: &mut Runs) -> Result<Value> {
        let Some(stored) = stored.filter(|stored| kind == "str" || !stored.trim().is_empty()) else {
            return Ok(if runs.runs.is_empty() { Value::Empty } else { runs.finish() });
        };
        Ok(match kind {
            "s" => {
                let string = stored.trim().parse().ok().and_then(|index: usize| self.strings.get(index));
                string.cloned().ok_or_else(|| damaged("the text of a cell is missing"))?
            }
            "b" => Value::text(matches!(stored.trim(), "1" | "true").to_string()),
            "e" => Value::Error(stored),
            "d" => Value::Date,
            "" | "n" => stored.trim().parse().map_or_else(|_| Value::text(stored), Value::Number),
            _ => Value::text(unescaped(&stored)),
        })
    }
}
