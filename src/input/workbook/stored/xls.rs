//! Excel's binary workbooks, BIFF8 and BIFF5. The names of the records are those of [MS-XLS].

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::rc::Rc;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::{Book, Cell, Font, Position, Sheet, Style, Used, Value, built_in_format, damaged};
use crate::Result;
use crate::network::sources::column_letters;

const FORMULA: u16 = 0x06;
const EOF: u16 = 0x0A;
const CALC_MODE: u16 = 0x0D;
const FILE_PASS: u16 = 0x2F;
const FONT: u16 = 0x31;
const CONTINUE: u16 = 0x3C;
const CODE_PAGE: u16 = 0x42;
const UNCALCED: u16 = 0x5E;
const CALC_SAVE_RECALC: u16 = 0x5F;
const BOUND_SHEET: u16 = 0x85;
const MUL_RK: u16 = 0xBD;
const RSTRING: u16 = 0xD6;
const XF: u16 = 0xE0;
const MERGE_CELLS: u16 = 0xE5;
const SST: u16 = 0xFC;
const LABEL_SST: u16 = 0xFD;
const RECALC_ID: u16 = 0x1C1;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const BOOL_ERR: u16 = 0x205;
const STRING: u16 = 0x207;
const ROW: u16 = 0x208;
const RK: u16 = 0x27E;
const FORMAT: u16 = 0x41E;
const BOF: u16 = 0x809;

/// What is left of a record, and of the `CONTINUE` records after it.
struct Record<'s> {
    data: &'s [u8],
    further: std::vec::IntoIter<&'s [u8]>,
}

impl Record<'_> {
    fn byte(&mut self) -> Result<u8> {
        while self.data.is_empty() {
            self.data = self.further.next().ok_or_else(|| damaged("a record in it is cut short"))?;
        }
        Ok(self.data.split_off_first().copied().unwrap_or_default())
    }

    /// A whole number of this many bytes.
    fn number(&mut self, bytes: u32) -> Result<u32> {
        (0..bytes).try_fold(0, |sum, place| Ok(sum | u32::from(self.byte()?) << (8 * place)))
    }

    fn bits(&mut self) -> Result<u64> {
        Ok(u64::from(self.number(4)?) | u64::from(self.number(4)?) << 32)
    }

    fn skip(&mut self, bytes: u32) -> Result<()> {
        (0..bytes).try_for_each(|_| self.byte().map(drop))
    }

    /// The text of the formula that follows a stored value, if it is plain arithmetic in BIFF8.
    fn formula(&mut self) -> Option<String> {
        const LONGEST: u32 = 100;
        let length = self.skip(6).and_then(|()| self.number(2)).ok().filter(|&length| length <= LONGEST)?;
        self.data = self.data.get(..length as usize)?;
        let mut operands: Vec<String> = Vec::new();
        while !self.data.is_empty() {
            let text = match self.byte().ok()? {
                token @ 0x03..=0x06 => {
                    let (right, sign) = (operands.pop()?, ['+', '-', '*', '/'][usize::from(token - 3)]);
                    format!("({}{sign}{right})", operands.pop()?)
                }
                0x13 => format!("-{}", operands.pop()?),
                0x15 => operands.pop()?,
                0x1E => self.number(2).ok()?.to_string(),
                0x1F => f64::from_bits(self.bits().ok()?).to_string(),
                0x24 | 0x44 | 0x64 => {
                    let (row, column) = (self.number(2).ok()?, self.number(2).ok()? & 0xFF);
                    format!("{}{}", column_letters(column as usize), row + 1)
                }
                _ => return None,
            };
            operands.push(text);
        }
        operands.pop()
    }

    /// A number packed into four bytes.
    fn packed(&mut self) -> Result<Value> {
        let bits = self.number(4)?;
        let number = if bits & 2 == 0 {
            f64::from_bits(u64::from(bits & !3) << 32)
        } else {
            f64::from(bits as i32 >> 2)
        };
        Ok(Value::Number(if bits & 1 == 0 { number } else { number / 100.0 }))
    }
}

#[derive(Default)]
struct Reader {
    book: Book,
    used: Used,
    /// Before BIFF8, text is in a code page.
    code_page: Option<&'static Encoding>,
    fonts: Vec<Font>,
    formats: HashMap<u32, Rc<str>>,
    styles: Vec<Style>,
    strings: Vec<Value>,
    /// The sheets that are yet to come, by their offsets.
    listed: HashMap<usize, Sheet>,
    is_manual: bool,
    /// Excel itself has worked out the formulas.
    is_from_excel: bool,
    /// The cell whose text is in the next `STRING` record.
    last_formula: Position,
}

pub(super) fn read(bytes: &[u8]) -> Result<Book> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?, Vec::new());
    let opened = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    let opened = opened.map_err(|_| damaged("it has a password, or holds no sheets"))?;
    opened.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;

    let record_at = |offset: usize| {
        let [kind, length] =
            [0, 2].map(|at| Some(u16::from_le_bytes(*stream.get(offset + at..)?.first_chunk()?)));
        Some((kind?, stream.get(offset + 4..)?.get(..usize::from(length?))?))
    };
    // A chart's records are nested within those of its sheet.
    let (mut reader, mut sheet, mut depth, mut offset) = (Reader::default(), None, 0usize, 0);
    while let Some((kind, data)) = record_at(offset) {
        let (start, mut further) = (offset, Vec::new());
        offset += 4 + data.len();
        while let Some((CONTINUE, data)) = record_at(offset) {
            offset += 4 + data.len();
            further.push(data);
        }
        let record = &mut Record { data, further: further.into_iter() };
        match (kind, depth, &mut sheet) {
            (BOF, 0, _) if start == 0 => {
                reader.code_page = (record.number(2)? < 0x600).then_some(WINDOWS_1252)
            }
            (BOF, 0, sheet) => *sheet = reader.listed.remove(&start),
            (EOF, 1, sheet) => reader.book.sheets.extend(sheet.take()),
            (_, 1, Some(sheet)) => reader.of_sheet(kind, record, sheet)?,
            (_, 1, None) if reader.book.sheets.is_empty() => reader.of_book(kind, record)?,
            _ => {}
        }
        depth = (depth + usize::from(kind == BOF)).saturating_sub(usize::from(kind == EOF));
    }
    if depth > 0 || !reader.listed.is_empty() {
        return Err(damaged("it is cut short"));
    }
    Ok(reader.book)
}

impl Reader {
    fn of_book(&mut self, kind: u16, record: &mut Record) -> Result<()> {
        match kind {
            FILE_PASS => return Err(damaged("it has a password")),
            RECALC_ID => self.is_from_excel = true,
            CODE_PAGE => {
                let label = format!("windows-{}", record.number(2)?);
                self.code_page =
                    self.code_page.map(|usual| Encoding::for_label(label.as_bytes()).unwrap_or(usual));
            }
            FONT => {
                let [_, flags, _, _, script] = [(); 5].map(|()| record.number(2).unwrap_or(0));
                let font =
                    Font { is_struck: flags & 8 != 0, is_raised: script == 1, is_lowered: script == 2 };
                // No font has the number 4.
                self.fonts.extend(std::iter::repeat_n(font, 1 + usize::from(self.fonts.len() == 3)));
            }
            FORMAT => {
                let (number, width) = (record.number(2)?, if self.code_page.is_some() { 1 } else { 2 });
                self.formats.insert(number, self.plain_string(record, width)?.into());
            }
            XF => {
                let (font, number) = (self.font(record.number(2)?), record.number(2)?);
                let format =
                    self.formats.get(&number).cloned().unwrap_or_else(|| built_in_format(number).into());
                self.styles.push(Style { font, format });
            }
            BOUND_SHEET => {
                let (offset, is_hidden, is_worksheet) =
                    (record.number(4)?, record.byte()? & 3 != 0, record.byte()? == 0);
                let sheet = Sheet { name: self.plain_string(record, 1)?, is_hidden, ..Sheet::default() };
                self.listed.extend(is_worksheet.then_some((offset as usize, sheet)));
            }
            SST => {
                record.skip(8)?;
                while !record.data.is_empty() || record.further.len() > 0 {
                    let (units, runs, extra) = self.string(record, 2)?;
                    self.strings.push(self.rich(&units, runs, 2, record)?);
                    record.skip(extra)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn of_sheet(&mut self, kind: u16, record: &mut Record, sheet: &mut Sheet) -> Result<()> {
        match kind {
            ROW => {
                sheet.hidden_rows += usize::from(record.data.get(12).is_some_and(|flags| flags & 0x20 != 0))
            }
            UNCALCED => self.book.is_uncalculated = true,
            CALC_MODE => self.is_manual = record.number(2)? == 0,
            CALC_SAVE_RECALC => self.book.is_uncalculated |= self.is_manual && record.number(2)? == 0,
            MERGE_CELLS => {
                for _ in 0..record.number(2)? {
                    let [top, bottom, left, right] = [(); 4].map(|()| record.number(2));
                    sheet.merged.push([(top?, left?), (bottom?, right?)]);
                }
            }
            STRING => {
                let value = Value::text(self.plain_string(record, 2)?);
                sheet.cells.entry(self.last_formula).and_modify(|cell| cell.value = value);
            }
            NUMBER | RK | MUL_RK | LABEL | RSTRING | LABEL_SST | BOOL_ERR | FORMULA => {
                let (row, first) = (record.number(2)?, record.number(2)?);
                let count = if kind == MUL_RK { record.data.len() as u32 / 6 } else { 1 };
                for at in (first..first + count).map(|column| (row, column)) {
                    let style = self.styles.get(record.number(2)? as usize).cloned().unwrap_or_default();
                    let (value, formula) = (
                        self.value(kind, record)?,
                        (kind == FORMULA).then(|| {
                            record.formula().filter(|_| self.code_page.is_none()).unwrap_or_default().into()
                        }),
                    );
                    sheet.check_reach(at)?;
                    sheet.put(at, Cell { value, style, formula }, &mut self.used)?;
                    self.last_formula = at;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn value(&self, kind: u16, record: &mut Record) -> Result<Value> {
        let flag_or_error = |value: u8, is_error: bool| match (is_error, value) {
            (false, _) => Value::text((value != 0).to_string()),
            (true, 0x07) => Value::Error("#DIV/0!".into()),
            (true, 0x17) => Value::Error("#REF!".into()),
            (true, 0x2A) => Value::Error("#N/A".into()),
            (true, _) => Value::Error("#VALUE!".into()),
        };
        Ok(match kind {
            NUMBER => Value::Number(f64::from_bits(record.bits()?)),
            RK | MUL_RK => record.packed()?,
            LABEL => Value::text(self.plain_string(record, 2)?),
            RSTRING => {
                let (units, width) =
                    (self.string(record, 2)?.0, if self.code_page.is_some() { 1 } else { 2 });
                self.rich(&units, record.number(width)?, width, record)?
            }
            LABEL_SST => (self.strings.get(record.number(4)? as usize).cloned())
                .ok_or_else(|| damaged("the text of a cell is missing"))?,
            BOOL_ERR => flag_or_error(record.byte()?, record.byte()? != 0),
            _ => match record.bits()?.to_le_bytes() {
                [kind @ (1 | 2), _, value, .., 0xFF, 0xFF] => flag_or_error(value, kind == 2),
                // Programs that do not work out formulas store empty text. So may a formula with `""` in it.
                [3, .., 0xFF, 0xFF]
                    if self.is_from_excel || record.data.windows(2).any(|it| it == [0x17, 0]) =>
                {
                    Value::text("")
                }
                [.., 0xFF, 0xFF] => Value::Empty,
                bytes => Value::Number(f64::from_le_bytes(bytes)),
            },
        })
    }

    fn font(&self, number: u32) -> Font {
        self.fonts.get(number as usize).copied().unwrap_or_default()
    }

    /// The UTF-16 of a string whose length takes `width` bytes, the count of its runs, and the bytes after those.
    fn string(&self, record: &mut Record, width: u32) -> Result<(Vec<u16>, u32, u32)> {
        let length = record.number(width)?;
        if let Some(code_page) = self.code_page {
            let bytes = (0..length).map(|_| record.byte()).collect::<Result<Vec<_>>>()?;
            return Ok((code_page.decode_without_bom_handling(&bytes).0.encode_utf16().collect(), 0, 0));
        }
        let mut flags = record.byte().or_else(|error| if length == 0 { Ok(0) } else { Err(error) })?;
        let runs = record.number(if flags & 8 == 0 { 0 } else { 2 })?;
        let extra = record.number(if flags & 4 == 0 { 0 } else { 4 })?;
        let units = (0..length).map(|_| {
            // Each `CONTINUE` record says anew how wide the characters are.
            flags = if record.data.is_empty() { record.byte()? } else { flags };
            Ok(record.number(1 + u32::from(flags & 1))? as u16)
        });
        Ok((units.collect::<Result<_>>()?, runs, extra))
    }

    fn plain_string(&self, record: &mut Record, width: u32) -> Result<String> {
        Ok(String::from_utf16_lossy(&self.string(record, width)?.0))
    }

    /// Text whose `runs` follow in `record`, each a start and a font of `width` bytes.
    fn rich(&self, units: &[u16], runs: u32, width: u32, record: &mut Record) -> Result<Value> {
        let (mut found, mut start, mut font) = (Vec::new(), 0, None);
        for _ in 0..runs {
            let end = (record.number(width)? as usize).clamp(start, units.len());
            found.push((String::from_utf16_lossy(&units[start..end]), font));
            (start, font) = (end, Some(self.font(record.number(width)?)));
        }
        found.push((String::from_utf16_lossy(&units[start..]), font));
        Ok(Value::Text(found.into()))
    }
}
