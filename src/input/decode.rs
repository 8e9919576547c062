//! From the bytes of a file, however it was saved, to UTF-8 text whose lines end in `\n`.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, ErrorKind, Result};

/// The largest text file that is read whole.
pub(crate) const MAX_FILE_BYTES: usize = 100 << 20;

/// The text of a file.
#[derive(Debug)]
pub(crate) struct Decoded {
    pub text: String,
    /// Says so if the encoding had to be guessed.
    pub warning: Option<String>,
}

/// The error for a file that cannot be opened or read.
pub(crate) fn unreadable(file: &str, cause: &std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read {file}: {cause}"))
}

/// Reads a file of at most [`MAX_FILE_BYTES`].
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let file = path.display().to_string();
    let opened = std::fs::File::open(path).map_err(|cause| unreadable(&file, &cause))?;
    // A pipe states no length, so the reading is capped as well.
    let length =
        opened.metadata().map_or(0, |metadata| usize::try_from(metadata.len()).unwrap_or(usize::MAX));
    check_size(&file, length)?;
    let mut bytes = Vec::with_capacity(length);
    opened
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| unreadable(&file, &cause))?;
    check_size(&file, bytes.len())?;
    Ok(bytes)
}

pub(crate) fn check_size(file: &str, bytes: usize) -> Result<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(Error::limit(format!("{file} is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}

/// Reads and decodes a text file.
pub(crate) fn read_text(path: &Path) -> Result<Decoded> {
    decode(read_bytes(path)?, &path.display().to_string())
}

/// Decodes the contents of `file`.
pub(crate) fn decode(bytes: Vec<u8>, file: &str) -> Result<Decoded> {
    refuse_workbook(&bytes, file)?;
    let mut warning = None;
    let text = match marked_encoding(&bytes) {
        Some(encoding) => match encoding.decode_with_bom_removal(&bytes) {
            (text, false) => text.into_owned(),
            _ => {
                return Err(not_text(file));
            }
        },
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            let bytes = error.as_bytes();
            let encoding = declared_encoding(bytes).unwrap_or_else(|| {
                warning = Some(code_page_warning(file));
                WINDOWS_1252
            });
            encoding.decode_without_bom_handling(bytes).0.into_owned()
        }),
    };
    let text = tidy(text);
    if text.contains('\0') {
        return Err(not_text(file));
    }
    Ok(Decoded { text, warning })
}

/// The error for bytes that no supported encoding explains.
pub(crate) fn not_text(file: &str) -> Error {
    Error::new(
        ErrorKind::Syntax,
        format!("{file} is not valid text in UTF-8, UTF-16 or a one-byte code page"),
    )
    .with_help("save it as UTF-8 text")
}

/// Refuses a file whose first bytes are those of an .xlsx, .ods or .xls workbook.
pub(crate) fn refuse_workbook(start: &[u8], file: &str) -> Result<()> {
    if super::workbook::is_workbook(start) {
        return Err(Error::new(ErrorKind::Syntax, format!("{file} is a workbook or an archive, not text"))
            .with_help("save the sheet as CSV"));
    }
    Ok(())
}

/// What to tell the user when `file` is read as Windows-1252.
pub(crate) fn code_page_warning(file: &str) -> String {
    format!("{file} is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8")
}

/// The encoding that the first bytes show: by a byte-order mark, or by the zero bytes that ASCII
/// characters have in UTF-16.
pub(crate) fn marked_encoding(start: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(start).map(|(encoding, _)| encoding).or(match start {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// The code page that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let at = declaration.windows(8).position(|window| window == b"encoding")?;
    let label = declaration[at..].split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label(label).filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

/// Unifies line ends, and drops byte-order marks at the start and DOS's end-of-file mark.
pub(crate) fn tidy(mut text: String) -> String {
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
