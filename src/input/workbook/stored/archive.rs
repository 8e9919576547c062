//! The parts of a zipped workbook, and a walk through the XML of one.

use std::io::{Cursor, Read};
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::damaged;
use crate::{Error, Result};

/// What the parts that are read may unpack to.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;

pub(super) struct Archive<'b> {
    zip: ZipArchive<Cursor<&'b [u8]>>,
    room: u64,
}

impl<'b> Archive<'b> {
    pub fn open(bytes: &'b [u8]) -> Result<Self> {
        Ok(Self { zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, room: MAX_UNPACKED_BYTES })
    }

    /// The text of the part with this name, in any letter case.
    pub fn part(&mut self, name: &str) -> Result<Option<String>> {
        let is_it = |other: &str| other.replace('\\', "/").trim_start_matches('/').eq_ignore_ascii_case(name);
        let Some(index) = self.zip.file_names().position(|other| other.is_ok_and(|it| is_it(&it))) else {
            return Ok(None);
        };
        let (mut entry, mut bytes) = (self.zip.by_index(index).map_err(damaged)?, Vec::new());
        // The stated size may be false, so the reading is capped as well.
        if entry.size() <= self.room {
            entry.by_ref().take(self.room + 1).read_to_end(&mut bytes).map_err(damaged)?;
        }
        self.room = self.room.checked_sub(entry.size().max(bytes.len() as u64)).ok_or_else(|| {
            Error::limit(format!("it unpacks to more than the limit of {} MiB", MAX_UNPACKED_BYTES >> 20))
        })?;
        Ok(Some(encoding_rs::UTF_8.decode(&bytes).0.into_owned()))
    }
}

/// A step of the walk. Elements and attributes go by their names without a prefix.
pub(super) enum Step<'x> {
    Open(&'x str, Attributes<'x>),
    Text(&'x str),
    Close(&'x str),
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'x>(&'x BytesStart<'x>);

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl Attributes<'_> {
    /// The attribute with this name, which may have its prefix.
    pub fn text(self, key: &str) -> Option<String> {
        let mut all = self.0.attributes();
        let found = all.with_checks(false).flatten().find(|it| it.key.0 == key || local(it.key.0) == key)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }

    pub fn number<T: FromStr>(self, key: &str) -> Option<T> {
        self.text(key)?.trim().parse().ok()
    }

    pub fn flag(self, key: &str) -> Option<bool> {
        self.text(key).map(|text| matches!(&*text, "1" | "true"))
    }
}

/// Calls `visit` on each step through `xml`, but for those within the elements to `skip`.
pub(super) fn walk(xml: &str, skip: &[&str], mut visit: impl FnMut(Step) -> Result<()>) -> Result<()> {
    let (mut reader, mut depth) = (Reader::from_str(xml), 0usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) if skip.contains(&local(tag.name().0)) => {
                reader.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                visit(Step::Open(local(tag.name().0), Attributes(&tag)))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Step::Close(local(tag.name().0)))?;
            }
            Event::Text(text) => visit(Step::Text(&text))?,
            Event::CData(text) => visit(Step::Text(&text))?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                visit(Step::Text(&quick_xml::escape::unescape(&reference).map_err(damaged)?))?;
            }
            Event::Eof if depth > 0 => return Err(damaged("a part of it is cut short")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
