//! The packets of a pcap or pcapng file.

use std::io::{self, BufRead, Read};

use pcap_parser::{Block, InterfaceDescriptionBlock, Linktype};

use super::Collector;
use super::afdx::{Framing, Other, Packet, Sighting};
use super::copies::Sieve;
use crate::units::PS_PER_SECOND;
use crate::{Error, Result};

/// The largest packet or block. Anything larger is taken for damage.
const MAX_BLOCK_BYTES: usize = 16 << 20;
const MAX_INTERFACES: usize = 1 << 16;
const SECTION_MAGIC: [u8; 4] = [0x0a, 0x0d, 0x0d, 0x0a];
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
        match start {
            [0xa1, 0xb2, 0xc3, 0xd4] | [0xa1, 0xb2, 0x3c, 0x4d] => Some(Self::Pcap),
            [0xd4, 0xc3, 0xb2, 0xa1] | [0x4d, 0x3c, 0xb2, 0xa1] => Some(Self::Pcap),
            _ => (start == SECTION_MAGIC).then_some(Self::Pcapng),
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
        let (_, header) = pcap_parser::parse_pcap_header(&self.block).map_err(damaged)?;
        let big_endian = header.is_bigendian();
        let parse = if big_endian { pcap_parser::parse_pcap_frame_be } else { pcap_parser::parse_pcap_frame };
        let per_second: u64 = if header.is_nanosecond_precision() { 1_000_000_000 } else { 1_000_000 };
        // The high bits of the link type say whether frames end in a check sequence.
        let link = Linktype(header.network.0 & 0xffff);
        let interface = Interface { link, ticks_per_second: per_second.into(), offset_seconds: 0 };
        self.note_link(link);
        while self.start_block(16)? {
            self.fill_block(16 + word(&self.block, 8, big_endian) as usize)?;
            let (_, record) = parse(&self.block).map_err(damaged)?;
            let ticks = u64::from(record.ts_sec) * per_second + u64::from(record.ts_usec);
            self.sieve.add(interface.sighting(0, ticks, record.data, record.origlen))?;
        }
        Ok(())
    }

    fn pcapng(&mut self) -> std::result::Result<(), Stop> {
        // Each section numbers its interfaces from 0.
        let (mut interfaces, mut first, mut big_endian) = (Vec::new(), 0, false);
        while self.start_block(12)? {
            if self.block[..4] == SECTION_MAGIC {
                (first, big_endian) = (interfaces.len(), self.block[8] == 0x1a);
            }
            self.fill_block(word(&self.block, 4, big_endian) as usize)?;
            match word(&self.block, 0, big_endian) {
                INTERFACE_BLOCK | PACKET_BLOCK => {}
                OBSOLETE_PACKET_BLOCK | SIMPLE_PACKET_BLOCK => {
                    self.untimed += 1;
                    continue;
                }
                _ => continue,
            }
            let parse = if big_endian { pcap_parser::parse_block_be } else { pcap_parser::parse_block_le };
            match parse(&self.block).map_err(damaged)?.1 {
                Block::InterfaceDescription(block) if interfaces.len() < MAX_INTERFACES => {
                    let interface = Interface::new(&block, big_endian).ok_or_else(|| damaged(()))?;
                    interfaces.push(interface);
                    self.note_link(interface.link);
                }
                Block::EnhancedPacket(block) => {
                    let number = first + block.if_id as usize;
                    let interface = interfaces.get(number).ok_or_else(|| damaged(()))?;
                    let ticks = u64::from(block.ts_high) << 32 | u64::from(block.ts_low);
                    let bytes = block.data.get(..block.caplen as usize).unwrap_or_default();
                    self.sieve.add(interface.sighting(number, ticks, bytes, block.origlen))?;
                }
                _ => {
                    return Err(
                        Error::limit(format!("more than the limit of {MAX_INTERFACES} interfaces")).into()
                    );
                }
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
