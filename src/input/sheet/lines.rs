//! The lines of a text file of any length, decoded as they are read.

use std::io::{BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::input::decode::{code_page_warning, marked_encoding, not_text, refuse_workbook, unreadable};
use crate::{Error, Place, Result};

/// The longest line, and the longest row of a table.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;

/// One line, without its end.
#[derive(Debug, Clone, Default)]
pub(crate) struct Line {
    pub text: String,
    /// Counted from 1.
    pub number: usize,
    /// The bytes before it, in the text that [`decode`](crate::input::decode::decode) would give.
    pub offset: usize,
}

/// Reads lines that end in LF, CRLF or CR, from UTF-8, UTF-16 or Windows-1252.
pub(crate) struct Lines<'r> {
    reader: BufReader<Box<dyn Read + 'r>>,
    file: String,
    count: usize,
    offset: usize,
    after_cr: bool,
    guessed: bool,
}

impl<'r> Lines<'r> {
    pub fn new(mut reader: impl Read + 'r, file: &str) -> Result<Self> {
        let mut start = Vec::new();
        reader.by_ref().take(4).read_to_end(&mut start).map_err(|cause| unreadable(file, &cause))?;
        refuse_workbook(&start, file)?;
        let wide = marked_encoding(&start).filter(|&encoding| encoding != UTF_8);
        let whole = Cursor::new(start).chain(reader);
        let reader: Box<dyn Read> = match wide {
            Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(wide).build(whole)),
            None => Box::new(whole),
        };
        let reader = BufReader::with_capacity(1 << 16, reader);
        Ok(Self { reader, file: file.into(), count: 0, offset: 0, after_cr: false, guessed: false })
    }

    /// Reads the next line into `line`, whose memory it reuses. Gives `false` at the end.
    pub fn read(&mut self, line: &mut Line) -> Result<bool> {
        let mut bytes = std::mem::take(&mut line.text).into_bytes();
        bytes.clear();
        loop {
            let buffer = self.reader.fill_buf().map_err(|cause| unreadable(&self.file, &cause))?;
            match buffer.first() {
                None if bytes.is_empty() => return Ok(false),
                None => break,
                Some(&first) if std::mem::take(&mut self.after_cr) && first == b'\n' => {
                    self.reader.consume(1);
                    continue;
                }
                Some(_) => {}
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let taken = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..taken]);
            self.after_cr = buffer.get(taken) == Some(&b'\r');
            self.reader.consume(taken + usize::from(end.is_some()));
            if bytes.len() > MAX_LINE_BYTES {
                let message = format!("a line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
                return Err(Error::limit(message).at(self.place(self.count + 1, 1)));
            }
            if end.is_some() {
                break;
            }
        }

        let mut text = String::from_utf8(bytes).unwrap_or_else(|error| {
            self.guessed = true;
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        });
        if self.count == 0 {
            text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        }
        self.count += 1;
        let offset = self.offset;
        self.offset += text.len() + 1;
        text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
        if text.contains('\0') {
            return Err(not_text(&self.file));
        }
        *line = Line { text, number: self.count, offset };
        Ok(true)
    }

    pub fn place(&self, line: usize, column: usize) -> Place {
        Place { file: self.file.clone(), line, column, part: None }
    }

    /// Says so if the encoding of a line so far had to be guessed.
    pub fn warning(&self) -> Option<String> {
        self.guessed.then(|| code_page_warning(&self.file))
    }
}
