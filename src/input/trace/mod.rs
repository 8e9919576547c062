//! Recorded traffic, read as a stream: a capture, a table of frames or a sequence of states, each of
//! them gzipped or not.

mod afdx;
mod capture;
mod copies;
mod states;
mod table;

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use super::decode::unreadable;
use super::sheet::{Lines, Sheet};
use crate::network::limits;
use crate::trace::conformance::Observation;
use crate::trace::sequence::StateSequence;
use crate::trace::{Frame, Visit};
use crate::units::Time;
use crate::{Error, ErrorKind, Result};

/// So many frames are kept for the later passes. A longer trace is read from its file again.
const KEPT_FRAMES: usize = 4_000_000;
/// A longer silence starts a new run.
const LONGEST_GAP: Time = Time(1000 * limits::TIME.0);

/// How to read what the file does not make plain.
#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    /// The unit of a table's times, where neither heading nor cell gives one.
    pub time_unit: Option<String>,
    /// The file is a sequence of states, whatever it looks like.
    pub sequence: bool,
    /// The file holds the turns of a walk over so many stations, from this one.
    pub walk: Option<(usize, usize)>,
}

pub(crate) enum Trace {
    Frames(Recording),
    States(StateSequence, Vec<String>),
}

/// What reading the frames found.
#[derive(Debug, Clone, Default, serde::Serialize)]
pub(crate) struct Recorded {
    pub format: &'static str,
    pub frames: u64,
    /// Copies from the other network or another interface.
    pub copies_removed: u64,
    /// Packets that are not AFDX.
    pub other_packets: u64,
    /// Whether the file ends too early or is damaged.
    pub cut_off: bool,
    /// Whether the flows are known by the ids in their addresses.
    #[serde(skip)]
    pub is_capture: bool,
    #[serde(skip)]
    pub flows: Vec<String>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// Frames that can be gone through again.
pub(crate) struct Recording {
    pub source: Recorded,
    path: PathBuf,
    options: Options,
    kept: Option<Vec<Frame>>,
}

/// Reads the file, and shows `visit` each frame if it holds frames.
pub(crate) fn read_trace(path: &Path, options: &Options, visit: Visit) -> Result<Trace> {
    read_keeping(path, options, KEPT_FRAMES, visit)
}

/// Reads the file once and keeps nothing. `watch` is shown each frame at each place where it was recorded.
pub(crate) fn watch_trace(path: &Path, options: &Options, watch: Watch) -> Result<Recorded> {
    match read_once(path, options, &mut |_| Ok(()), watch)? {
        Contents::Frames(source) => Ok(source),
        Contents::States(..) => Err(Error::invalid(format!("{} holds no frames", path.display()))
            .with_help(format!("give a capture, or {}", table::HEADINGS_HELP))),
    }
}

type Watch<'a> = &'a mut dyn FnMut(Observation) -> Result<()>;

fn read_keeping(path: &Path, options: &Options, most: usize, visit: Visit) -> Result<Trace> {
    let mut kept = Some(Vec::new());
    let mut keep = |frame| {
        match &mut kept {
            Some(frames) if frames.len() < most => frames.push(frame),
            Some(_) if path.is_file() => kept = None,
            Some(_) => {
                return Err(Error::limit(format!("a pipe may hold at most {most} frames"))
                    .with_help("save the trace to a file, which may be of any length"));
            }
            None => {}
        }
        visit(frame)
    };
    Ok(match read_once(path, options, &mut keep, &mut |_| Ok(()))? {
        Contents::Frames(source) => {
            Trace::Frames(Recording { source, path: path.into(), options: options.clone(), kept })
        }
        Contents::States(sequence, warnings) => Trace::States(sequence, warnings),
    })
}

impl Recording {
    /// Shows `visit` the same frames again, even if the file has grown since.
    pub fn replay(&self, visit: Visit) -> Result<()> {
        if let Some(frames) = &self.kept {
            return frames.iter().copied().try_for_each(visit);
        }
        let mut left = 0..self.source.frames;
        let mut visit = |frame| left.next().map_or(Ok(()), |_| visit(frame));
        read_once(&self.path, &self.options, &mut visit, &mut |_| Ok(()))?;
        if left.is_empty() {
            return Ok(());
        }
        Err(Error::invalid(format!("{} changed while it was being read", self.path.display())))
    }
}

enum Contents {
    Frames(Recorded),
    States(StateSequence, Vec<String>),
}

fn read_once(path: &Path, options: &Options, visit: Visit, watch: Watch) -> Result<Contents> {
    let file = path.display().to_string();
    let opened = File::open(path).map_err(|cause| unreadable(&file, &cause))?;
    let (mut start, mut reader) = peek(opened, &file)?;
    if start.starts_with(&[0x1f, 0x8b]) {
        (start, reader) = peek(MultiGzDecoder::new(reader), &file)?;
    }
    if start.is_empty() {
        return Err(Error::invalid(format!("{file} is empty")).with_help("record some traffic first"));
    }
    let mut collector =
        Collector { source: Recorded::default(), index: HashMap::new(), last: Vec::new(), visit, watch };
    if let Some(format) = capture::Format::of(&start) {
        capture::read(format, BufReader::with_capacity(1 << 16, reader), &file, &mut collector)?;
        return Ok(Contents::Frames(collector.source));
    }
    let neither = |error: Error| match error.kind() {
        ErrorKind::Syntax => Error::new(error.kind(), format!("{file} is neither a capture nor text"))
            .with_help("save the capture as pcap or pcapng, or the table as CSV"),
        _ => error,
    };
    let is_table = !options.sequence && options.walk.is_none();
    let sheet = Sheet::new(Lines::new(reader, &file)?, |cell| is_table && table::is_heading(cell));
    let mut sheet = sheet.map_err(neither)?;
    if sheet.header.is_none() {
        let (sequence, warnings) = states::read(&mut sheet, &file, options)?;
        return Ok(Contents::States(sequence, sheet.lines.warning().into_iter().chain(warnings).collect()));
    }
    table::read(&mut sheet, &file, options, &mut collector)?;
    Ok(Contents::Frames(collector.source))
}

/// The first bytes, and a reader that still starts with them.
fn peek(mut reader: impl Read + 'static, file: &str) -> Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    reader.by_ref().take(4).read_to_end(&mut start).map_err(|cause| unreadable(file, &cause))?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

/// Numbers the flows, and turns their frames' times into gaps.
struct Collector<'v> {
    source: Recorded,
    index: HashMap<String, usize>,
    /// Each flow's last time in picoseconds, while a run lasts.
    last: Vec<Option<i128>>,
    visit: Visit<'v>,
    watch: Watch<'v>,
}

impl Collector<'_> {
    /// The number of the flow `name`, whose frame must follow at once if it is new.
    fn flow(&mut self, name: &str) -> Result<usize> {
        if let Some(&flow) = self.index.get(name) {
            return Ok(flow);
        }
        limits::FLOWS.check(self.last.len() + 1)?;
        self.index.insert(name.into(), self.last.len());
        self.source.flows.push(name.into());
        self.last.push(None);
        Ok(self.last.len() - 1)
    }

    fn is_before_last(&self, flow: usize, time: i128) -> bool {
        self.last[flow].is_some_and(|last| time < last)
    }

    /// Takes a frame. One that is earlier than the flow's last starts a new run.
    fn frame(&mut self, flow: usize, time: i128, payload: u32) -> Result<()> {
        let gap = self.last[flow].replace(time).and_then(|last| i64::try_from(time - last).ok());
        let gap = gap.map(Time).filter(|gap| (Time(0)..=LONGEST_GAP).contains(gap));
        self.source.frames += 1;
        (self.visit)(Frame { flow: flow as u32, payload, gap })
    }

    /// Notes that the rest of the file is lost.
    fn cut(&mut self, file: &str, cause: &str) {
        self.source.cut_off = true;
        self.source
            .warnings
            .push(format!("{file} is cut off or damaged ({cause}); the frames before that are used"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_too_long_to_keep_is_replayed_from_its_file_without_what_was_added() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let rows = "time_us,flow,size\n0,a,10\n1,b,20\n5,a,30\n";
        std::fs::write(&file, rows).unwrap();
        let Trace::Frames(recording) =
            read_keeping(file.path(), &Options::default(), 2, &mut |_| Ok(())).unwrap()
        else {
            panic!("the file holds frames");
        };
        assert!(recording.kept.is_none());

        std::fs::write(&file, format!("{rows}9,c,40\n")).unwrap();
        let mut frames = Vec::new();
        let mut keep = |frame: Frame| {
            frames.push((frame.flow, frame.payload, frame.gap));
            Ok(())
        };
        recording.replay(&mut keep).unwrap();
        assert_eq!(frames, [(0, 10, None), (1, 20, None), (0, 30, Some(Time(5_000_000)))]);

        std::fs::write(&file, "time_us,flow,size\n0,a,10\n").unwrap();
        assert!(recording.replay(&mut |_| Ok(())).unwrap_err().message().contains("changed"));
    }
}
