//! The packets of a pcap or pcapng file.

use std::io::{self, BufRead, Read};

use pcap_parser::{Block, InterfaceDescriptionBlock, Linktype};

use super::Collector;
use super::afdx::{Framing, Other, Packet, Sighting};
use super::copies::Sieve;
use crate::units::{PS_PER_SECOND, Time};
use crate::{Error, Result};

/// The largest packet or block. Anything larger is taken for damage.
const MAX_BLOCK_BYTES: usize = 16 << 20;
const MAX_INTERFACES: usize = 1 << 16;
const SECTION_MAGIC: [u8; 4] = [0x0a, 0x0d, 0x0d, 0x0a];
const MICROSECOND_MAGIC: u32 = 0xa1b2_c3d4;
const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
/// The modified format, whose records also name their interface.
const MODIFIED_MAGIC: u32 = 0xa1b2_cd34;
/// The kinds of pcapng block that matter here.
const INTERFACE_BLOCK: u32 = 1;
const OBSOLETE_PACKET_BLOCK: u32 = 2;
const SIMPLE_PACKET_BLOCK: u32 = 3;
const PACKET_BLOCK: u32 = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Pcap,
    Pcapng,
}

impl Format {
    /// The format whose magic number is `start`.
    pub fn of(start: &[u8]) -> Option<Self> {
        let is_magic = |big_endian| {
            start.len() == 4
                && [MICROSECOND_MAGIC, NANOSECOND_MAGIC, MODIFIED_MAGIC].contains(&word(start, 0, big_endian))
        };
        if is_magic(true) || is_magic(false) {
            Some(Self::Pcap)
        } else {
            (start == SECTION_MAGIC).then_some(Self::Pcapng)
        }
    }
}

/// Why reading stopped before the end.
enum Stop {
    /// The rest of the file is lost, but what came before is good.
    Cut(String),
    Refused(Error),
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Self {
        Self::Cut(if cause.kind() == io::ErrorKind::UnexpectedEof {
            "it ends too early".into()
        } else {
            cause.to_string()
        })
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

fn damaged<T>(_: T) -> Stop {
    Stop::Cut("a block is malformed".into())
}

pub(super) fn read(
    format: Format,
    reader: impl BufRead,
    file: &str,
    collector: &mut Collector,
) -> Result<()> {
    let mut capture =
        Capture { reader, block: Vec::new(), sieve: Sieve::new(collector), foreign_link: None, untimed: 0 };
    let (name, stop) = match format {
        Format::Pcap => ("pcap", capture.pcap()),
        Format::Pcapng => ("pcapng", capture.pcapng()),
    };
    let cut = match stop {
        Ok(()) => None,
        Err(Stop::Cut(cause)) => Some(cause),
        Err(Stop::Refused(error)) => return Err(error),
    };
    let Capture { sieve, foreign_link, untimed, .. } = capture;
    sieve.finish(file)?;
    collector.source.format = name;
    let others = collector.source.other_packets;
    if collector.source.frames > 0 {
        cut.inspect(|cause| collector.cut(file, cause));
        if untimed > 0 {
            collector
                .source
                .warnings
                .push(format!("{untimed} packets of {file} have no usable time, and are left out"));
        }
        return Ok(());
    }
    let (fault, help) = match (cut, foreign_link) {
        (_, Some(link)) => (
            format!("holds no AFDX: its link type is {link}, not Ethernet"),
            "capture on the Ethernet interface itself",
        ),
        _ if untimed > 0 => {
            ("holds its packets in blocks without a usable time".into(), "save it again as pcap")
        }
        (Some(cause), _) => (
            format!("is cut off or damaged before its first AFDX frame ({cause})"),
            "copy or record it again",
        ),
        _ if others == 0 => ("is an empty capture: it holds no packets".into(), "record some traffic first"),
        _ => (
            format!("holds no AFDX: none of its {others} packets is an AFDX frame"),
            "an AFDX frame is sent to a MAC address such as 03:00:00:00 and then the VL id; a capture on `any` lacks \
             that address, and needs an IP destination of 224.224 and then the VL id",
        ),
    };
    Err(Error::invalid(format!("{file} {fault}")).with_help(help))
}

struct Capture<'c, 'v, R> {
    reader: R,
    block: Vec<u8>,
    sieve: Sieve<'c, 'v>,
    foreign_link: Option<Linktype>,
    untimed: u64,
}

/// An interface's link type and clock.
#[derive(Clone, Copy)]
struct Interface {
    link: Linktype,
    ticks_per_second: i128,
    offset_seconds: i64,
}

impl Interface {
    fn new(block: &InterfaceDescriptionBlock, big_endian: bool) -> Option<Self> {
        // The parser reads the offset as little-endian always, and refuses binary resolutions.
        let offset_seconds = if big_endian { block.if_tsoffset.swap_bytes() } else { block.if_tsoffset };
        let base: i128 = if block.if_tsresol & 0x80 == 0 { 10 } else { 2 };
        let ticks_per_second = base.checked_pow(u32::from(block.if_tsresol & 0x7f))?;
        Some(Self { link: block.linktype, ticks_per_second, offset_seconds })
    }

    fn sighting(
        self,
        number: usize,
        ticks: u64,
        bytes: &[u8],
        length: u32,
    ) -> std::result::Result<Sighting, Other> {
        let framing = framing(self.link).ok_or(Other::NotAfdx)?;
        Sighting::of(&Packet {
            time: self.picoseconds(ticks),
            interface: number as u32,
            framing,
            bytes,
            length,
        })
    }

    fn tick(self) -> Time {
        Time((PS_PER_SECOND as u128).div_ceil(self.ticks_per_second as u128) as i64)
    }

    fn picoseconds(self, ticks: u64) -> i128 {
        let second = i128::from(PS_PER_SECOND);
        i128::from(ticks) * second / self.ticks_per_second + i128::from(self.offset_seconds) * second
    }
}

fn framing(link: Linktype) -> Option<Framing> {
    match link {
        Linktype::ETHERNET => Some(Framing::Ethernet),
        Linktype::LINUX_SLL => Some(Framing::Cooked),
        Linktype::LINUX_SLL2 => Some(Framing::Cooked2),
        _ => None,
    }
}

/// The 32-bit word at `at`.
fn word(bytes: &[u8], at: usize, big_endian: bool) -> u32 {
    let bytes = [0, 1, 2, 3].map(|k| bytes[at + k]);
    if big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
}

impl<R: BufRead> Capture<'_, '_, R> {
    /// Reads the head of the next block. Gives `false` at a clean end of the file.
    fn start_block(&mut self, head: usize) -> std::result::Result<bool, Stop> {
        self.block.clear();
        if self.reader.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.fill_block(head).map(|()| true)
    }

    fn fill_block(&mut self, length: usize) -> std::result::Result<(), Stop> {
        let missing = length.checked_sub(self.block.len()).filter(|_| length <= MAX_BLOCK_BYTES);
        let missing = missing.ok_or_else(|| Stop::Cut(format!("a block claims a length of {length} B")))?;
        if self.reader.by_ref().take(missing as u64).read_to_end(&mut self.block)? < missing {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        Ok(())
    }

    fn pcap(&mut self) -> std::result::Result<(), Stop> {
        self.start_block(24)?;
        let big_endian = self.block[0] == MICROSECOND_MAGIC.to_be_bytes()[0];
        let magic = word(&self.block, 0, big_endian);
        let per_second: u64 = if magic == NANOSECOND_MAGIC { 1_000_000_000 } else { 1_000_000 };
        let head = if magic == MODIFIED_MAGIC { 24 } else { 16 };
        // The high bits of the link type say whether frames end in a check sequence.
        let link = Linktype((word(&self.block, 20, big_endian) & 0xffff) as i32);
        let interface = Interface { link, ticks_per_second: per_second.into(), offset_seconds: 0 };
        self.note_link(link);
        while self.start_block(head)? {
            let [seconds, fraction, kept, length] = [0, 4, 8, 12].map(|at| word(&self.block, at, big_endian));
            let number = if magic == MODIFIED_MAGIC { word(&self.block, 16, big_endian) } else { 0 };
            self.fill_block(head + kept as usize)?;
            let ticks = u64::from(seconds) * per_second + u64::from(fraction);
            self.sieve.add(
                interface.sighting(number as usize, ticks, &self.block[head..], length),
                interface.tick(),
            )?;
        }
        Ok(())
    }

    fn pcapng(&mut self) -> std::result::Result<(), Stop> {
        // Each section numbers its interfaces from 0.
        let (mut interfaces, mut first, mut big_endian) = (Vec::<Interface>::new(), 0, false);
        let mut coarsest = Time::ZERO;
        while self.start_block(12)? {
            if self.block[..4] == SECTION_MAGIC {
                (first, big_endian) = (interfaces.len(), self.block[8] == 0x1a);
            }
            self.fill_block(word(&self.block, 4, big_endian) as usize)?;
            match word(&self.block, 0, big_endian) {
                INTERFACE_BLOCK if interfaces.len() == MAX_INTERFACES => {
                    return Err(
                        Error::limit(format!("more than the limit of {MAX_INTERFACES} interfaces")).into()
                    );
                }
                INTERFACE_BLOCK => {
                    let parse =
                        if big_endian { pcap_parser::parse_block_be } else { pcap_parser::parse_block_le };
                    let Block::InterfaceDescription(block) = parse(&self.block).map_err(damaged)?.1 else {
                        continue;
                    };
                    let interface = Interface::new(&block, big_endian).ok_or_else(|| damaged(()))?;
                    interfaces.push(interface);
                    self.note_link(interface.link);
                }
                kind @ (PACKET_BLOCK | OBSOLETE_PACKET_BLOCK) => {
                    let (head, rest) = self.block.split_at_checked(28).ok_or_else(|| damaged(()))?;
                    let [size, id, high, low, kept, length] =
                        [4, 8, 12, 16, 20, 24].map(|at| word(head, at, big_endian));
                    // A whole block ends in its size again.
                    let data = rest.len().checked_sub(4).filter(|&end| word(rest, end, big_endian) == size);
                    let bytes =
                        data.and_then(|end| rest[..end].get(..kept as usize)).ok_or_else(|| damaged(()))?;
                    // In the old block, the second half of the interface's number counts drops.
                    let id = match kind {
                        PACKET_BLOCK => id,
                        _ if big_endian => id >> 16,
                        _ => id & 0xffff,
                    };
                    let (number, ticks) = (first + id as usize, u64::from(high) << 32 | u64::from(low));
                    let interface = interfaces.get(number).ok_or_else(|| damaged(()))?;
                    coarsest = coarsest.max(interface.tick());
                    self.sieve.add(interface.sighting(number, ticks, bytes, length), coarsest)?;
                }
                SIMPLE_PACKET_BLOCK => self.untimed += 1,
                _ => {}
            }
        }
        if interfaces.iter().any(|interface| framing(interface.link).is_some()) {
            self.foreign_link = None;
        }
        Ok(())
    }

    fn note_link(&mut self, link: Linktype) {
        if framing(link).is_none() {
            self.foreign_link = Some(link);
        }
    }
}
