//! A plain sequence of states, or the turns of a walk.

use itertools::Itertools;

use super::Options;
use super::table::{HEADINGS_HELP, is_heading, is_wrapping};
use crate::input::sheet::{Row, Sheet, folded};
use crate::network::names::{excerpt, narrow, tidy_name};
use crate::trace::sequence::{Counter, MAX_STATES, StateSequence};
use crate::{Error, Result};

/// A first word that is longer than this is no name, but states written without spaces.
const LONGEST_STATE: usize = 32;
/// Further down, `state` is the name of a state and no heading.
const MOST_TITLE_LINES: usize = 10;

/// Whether `word` is how R, pandas, a database or a spreadsheet marks a missing value.
fn is_missing(word: &str) -> bool {
    word == "NA" || ["N/A", "#N/A", "<NA>", "NaN", "null"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// Also gives the warnings.
pub(super) fn read(sheet: &mut Sheet, file: &str, options: &Options) -> Result<(StateSequence, Vec<String>)> {
    let (mut reader, mut warnings) = (Reader::new(options.walk)?, Vec::new());
    let (mut row, mut wide_rows) = (Row::default(), 0);
    // Once a heading is found: its column, if it has others beside it.
    let mut heading: Option<Option<usize>> = None;
    while sheet.read(&mut row)? {
        let first = row.cell(0).to_lowercase();
        if (first.starts_with('#') && !first.starts_with("#n/a")) || is_wrapping(&row) {
            continue;
        }
        let named = row.cells().position(|cell| ["state", "states"].contains(&&*cell.to_lowercase()));
        let may_head = heading.is_none() && row.line.number <= MOST_TITLE_LINES;
        if let Some(column) = named.filter(|_| may_head && (row.width() == 1 || !options.sequence)) {
            if !matches!(reader.words, Words::None) {
                warnings
                    .push(format!("what comes before the heading in line {} is left out", row.line.number));
                reader = Reader::new(options.walk)?;
            }
            heading = Some((row.width() > 1).then_some(column));
        } else if let Some(Some(column)) = heading {
            reader.cell(&row.cell(column), true).map_err(|error| error.at(sheet.place(&row, column)))?;
        } else {
            wide_rows += usize::from(row.width() > 1);
            if !options.sequence && options.walk.is_none() {
                refuse_other_files(&row, wide_rows).map_err(|error| error.at(sheet.place(&row, 0)))?;
            }
            for (column, cell) in row.cells().enumerate() {
                let is_name = heading.is_some() && row.width() == 1 && row.line.text.starts_with('"');
                reader.cell(&cell, is_name).map_err(|error| error.at(sheet.place(&row, column)))?;
            }
        }
    }
    if let Words::One(only) = std::mem::replace(&mut reader.words, Words::Letters) {
        reader.word(&only)?;
    }
    if reader.missing > 0 {
        let count = reader.missing;
        warnings.push(format!(
            "values are missing from {file} ({count} in all); no step into or out of one is counted"
        ));
    }
    if heading.is_some() && reader.split_cells > 1 {
        warnings.push(format!("each word in {file} is a state; put a name of several words in quotes"));
    }
    let sequence = reader.counter.finish().ok_or_else(|| {
        Error::invalid(format!("{file} holds no frames, and fewer than two states")).with_help(HEADINGS_HELP)
    })?;
    let spellings = sequence.states.iter().into_group_map_by(|name| folded(name));
    let alike =
        spellings.into_iter().filter(|(name, all)| all.len() > 1 && name.contains(char::is_alphabetic));
    let alike = alike.map(|(_, all)| format!("`{}` and `{}` are counted as two states", all[0], all[1]));
    warnings.extend(alike.sorted());
    Ok((sequence, warnings))
}

/// Keeps a table without its headings, or a network file, from passing for a sequence.
fn refuse_other_files(row: &Row, wide_rows: usize) -> Result<()> {
    let words = || row.line.text.split_whitespace();
    let is_decimal = |word: &str| word.contains('.') && word.parse::<f64>().is_ok();
    if words().any(|word| word == "=" || word.starts_with("[[") || word.starts_with("<?xml")) {
        Err(Error::invalid("this is not a trace")
            .with_help("give a capture or a table here, and a network with --network"))
    } else if wide_rows > 1 || words().any(is_decimal) || words().filter(|word| is_heading(word)).count() > 2
    {
        Err(Error::invalid(
            "this looks like a table, but no row has the headings of a time, a flow and a size",
        )
        .with_help(format!("{HEADINGS_HELP}, with commas; or pass --sequence for a sequence of states")))
    } else {
        Ok(())
    }
}

/// How the words so far are taken.
enum Words {
    None,
    /// If no other follows, its letters are the states.
    One(String),
    Names,
    Letters,
}

struct Reader {
    counter: Counter,
    /// The stations, and where the walker is.
    walk: Option<(usize, usize)>,
    words: Words,
    missing: u64,
    /// The cells that held several words.
    split_cells: u64,
}

impl Reader {
    fn new(walk: Option<(usize, usize)>) -> Result<Self> {
        let mut counter = Counter::new();
        if let Some((stations, start)) = walk {
            if !(2..=MAX_STATES).contains(&stations) || start >= stations {
                return Err(Error::invalid(format!("a walk cannot start at station {start} of {stations}"))
                    .with_help(format!("give 2 to {MAX_STATES} stations, which count from 0")));
            }
            (0..stations).try_for_each(|station| counter.declare(&station.to_string()).map(drop))?;
            counter.visit(&start.to_string())?;
        }
        Ok(Self { counter, walk, words: Words::None, missing: 0, split_cells: 0 })
    }

    /// Takes a cell as one name, or else word by word.
    fn cell(&mut self, cell: &str, is_name: bool) -> Result<()> {
        let cell: String = cell.chars().map(narrow).collect();
        match &self.words {
            Words::None if cell.is_empty() => return Ok(()),
            _ if cell.is_empty() => return self.miss(),
            Words::None if is_name && self.walk.is_none() => self.words = Words::Names,
            _ => {}
        }
        if is_name {
            return self.word(&cell);
        }
        self.split_cells += u64::from(cell.contains(char::is_whitespace));
        cell.split_whitespace().try_for_each(|word| self.word(word))
    }

    fn miss(&mut self) -> Result<()> {
        if self.walk.is_some() {
            return Err(Error::invalid("a turn is missing, so the later stations are unknown")
                .with_help("end the file here, or list the stations themselves and leave out --stations"));
        }
        if let Words::One(first) = &self.words {
            self.counter.visit(&tidy_name(first)?)?;
            self.words = Words::Names;
        }
        self.missing += 1;
        self.counter.interrupt();
        Ok(())
    }

    fn word(&mut self, word: &str) -> Result<()> {
        if is_missing(word) {
            return self.miss();
        }
        match &self.words {
            Words::None if self.walk.is_some() || word.chars().count() > LONGEST_STATE => {
                self.words = Words::Letters
            }
            Words::None => {
                self.words = Words::One(word.into());
                return Ok(());
            }
            Words::One(first) => {
                self.counter.visit(&tidy_name(first)?)?;
                self.words = Words::Names;
            }
            Words::Names | Words::Letters => {}
        }
        match self.words {
            Words::Letters => word.chars().try_for_each(|letter| self.letter(letter, word)),
            _ => self.counter.visit(&tidy_name(word)?),
        }
    }

    fn letter(&mut self, letter: char, word: &str) -> Result<()> {
        let Some((stations, station)) = &mut self.walk else {
            return self.counter.visit(letter.encode_utf8(&mut [0; 4]));
        };
        *station = match letter {
            'R' | 'r' => (*station + 1).min(*stations - 1),
            'L' | 'l' => station.saturating_sub(1),
            _ => {
                return Err(Error::invalid(format!(
                    "`{}` holds something other than the turns R and L",
                    excerpt(word)
                ))
                .with_help("leave out --stations if the file lists the states themselves"));
            }
        };
        self.counter.visit(&station.to_string())
    }
}
