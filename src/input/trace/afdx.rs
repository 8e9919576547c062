//! From a captured packet to a sighting of an AFDX frame.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::network::Side;

const MAC_HEADER: usize = 14;
const IP_AND_UDP_HEADERS: usize = 28;
/// The IP packet is padded to this length before the sequence number.
const PADDED_IP: usize = 45;
const SEQUENCE_NUMBER: usize = 1;
const CHECK_SEQUENCE: usize = 4;
/// No Ethernet frame is longer than an IP packet can be.
const LONGEST: usize = 1 << 16;
/// The bytes after the MAC header by which two frames are compared if either was cut short.
const HEAD: usize = 64;

const IPV4: u16 = 0x0800;
const UDP: u8 = 17;
const GRE: u8 = 47;
const VLAN_TAGS: [u16; 2] = [0x8100, 0x88a8];
/// How the usual destination address starts, and how ARINC 664 starts a source address.
const USUAL_DESTINATION: [u8; 4] = [3, 0, 0, 0];
const AFDX_SOURCE: [u8; 3] = [2, 0, 0];
/// How the multicast IP address of a virtual link starts.
const LINK_IP: [u8; 2] = [224, 224];

/// The header that a capture puts before each packet's contents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Ethernet,
    /// The two versions of Linux's header for the interface `any`. They have no destination address.
    Cooked,
    Cooked2,
}

pub(super) struct Packet<'a> {
    /// In picoseconds.
    pub time: i128,
    pub interface: u32,
    pub framing: Framing,
    /// What was kept of the packet, and its whole length.
    pub bytes: &'a [u8],
    pub length: u32,
}

/// Why a packet gives no frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Other {
    NotAfdx,
    /// It may be AFDX, but nothing that was recorded tells its virtual link.
    UnknownLink,
}

/// Where a frame was seen. One frame passes each place once, unless a mirror port repeats it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Wire {
    interface: u32,
    /// What a cooked header says of the interface or the direction, or the session of a remote mirror.
    cooked: u32,
    vlan: Option<u16>,
    /// The bits of the source address that tell network A from B, if it was recorded.
    pub network: Option<u8>,
}

impl Wire {
    pub fn side(self) -> Option<Side> {
        match self.network? {
            1 => Some(Side::A),
            2 => Some(Side::B),
            _ => None,
        }
    }
}

/// What a recording shows of all that the copies of a frame have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Content {
    head: [u8; HEAD],
    head_length: u8,
    /// A hash of the whole, unless it was cut short.
    whole: Option<u64>,
    pub sequence_number: Option<u8>,
}

impl Content {
    pub fn is_whole(&self) -> bool {
        self.whole.is_some()
    }

    /// Whether the two agree in all that both show.
    pub fn looks_like(&self, other: &Self) -> bool {
        let shared = usize::from(self.head_length.min(other.head_length));
        self.sequence_number.zip(other.sequence_number).is_none_or(|(a, b)| a == b)
            && self.whole.zip(other.whole).is_none_or(|(a, b)| a == b)
            && self.head[..shared] == other.head[..shared]
    }
}

fn hashed(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// One sighting of an AFDX frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sighting {
    /// In picoseconds.
    pub time: i128,
    pub link: u16,
    pub wire: Wire,
    pub content: Content,
    pub payload: u32,
    /// The bytes of the frame with its headers and check sequence, without what a recorder has added.
    pub frame: u32,
}

fn pair(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes([*bytes.get(at)?, *bytes.get(at + 1)?]))
}

/// What comes before a packet's contents.
struct Header<'a> {
    destination: Option<&'a [u8]>,
    source: &'a [u8],
    wire: Wire,
    protocol: u16,
    length: usize,
}

impl<'a> Header<'a> {
    fn of(packet: &Packet<'a>) -> Option<Self> {
        let bytes = packet.bytes;
        let (destination, source, cooked, protocol, mut length) = match packet.framing {
            Framing::Ethernet => (Some(bytes.get(..6)?), 6, 0, 12, MAC_HEADER),
            Framing::Cooked => (None, 6, pair(bytes, 0)?.into(), 14, 16),
            Framing::Cooked2 => {
                (None, 12, u32::from(pair(bytes, 6)?) << 8 | u32::from(*bytes.get(10)?), 0, 20)
            }
        };
        let (source, mut protocol, mut vlan) = (bytes.get(source..source + 6)?, pair(bytes, protocol)?, None);
        // A mirror port may add VLAN tags.
        while VLAN_TAGS.contains(&protocol) {
            vlan = vlan.or(pair(bytes, length).map(|tag| tag & 0xfff));
            protocol = pair(bytes, length + 2)?;
            length += 4;
        }
        let wire = Wire { interface: packet.interface, cooked, vlan, network: Some(source[5] >> 5) };
        Some(Self { destination, source, wire, protocol, length })
    }

    /// The virtual link of the packet that goes on with `body`.
    fn link(&self, body: &[u8]) -> Result<u16, Other> {
        let is_udp = self.protocol == IPV4 && body.get(9) == Some(&UDP);
        let from_afdx = self.source.starts_with(&AFDX_SOURCE);
        match self.destination {
            // IPv6 sends to locally administered groups too, so anything but UDP needs a further sign.
            Some(to) if is_udp || from_afdx || to.starts_with(&USUAL_DESTINATION) => {
                link_of_mac(to).ok_or(Other::NotAfdx)
            }
            Some(_) => Err(Other::NotAfdx),
            None => (body.get(16..20).filter(|_| self.protocol == IPV4).and_then(link_of_ip))
                .ok_or(if from_afdx { Other::UnknownLink } else { Other::NotAfdx }),
        }
    }
}

/// The VL id in a locally administered group address, unless it is the broadcast or one of IPv6.
fn link_of_mac(address: &[u8]) -> Option<u16> {
    pair(address, 4).filter(|_| address[0] & 3 == 3 && address != [0xff; 6] && address[..2] != [0x33; 2])
}

fn link_of_ip(address: &[u8]) -> Option<u16> {
    pair(address, 2).filter(|_| address.starts_with(&LINK_IP))
}

/// The bytes of `03:00:00:00:00:10`, however they are parted.
fn mac_address(text: &str) -> Option<Vec<u8>> {
    let bytes = text.split([':', '-', '_']).map(|byte| u8::from_str_radix(byte, 16).ok());
    bytes.collect::<Option<Vec<_>>>().filter(|bytes| bytes.len() == 6)
}

fn ends_in_check_sequence(frame: &[u8]) -> bool {
    frame.split_last_chunk::<CHECK_SEQUENCE>().is_some_and(|(covered, check)| {
        let mut crc = flate2::Crc::new();
        crc.update(covered);
        crc.sum() == u32::from_le_bytes(*check)
    })
}

/// Where the Ethernet frame starts in an IPv4 packet that mirrors one by ERSPAN or plain GRE, and the session.
fn mirrored(ip: &[u8]) -> Option<(usize, u16)> {
    const TYPES_I_AND_II: u16 = 0x88be;
    const TYPE_III: u16 = 0x22eb;
    const BRIDGED: u16 = 0x6558;
    /// A checksum, a key and a sequence number take four bytes each.
    const OPTIONS: u16 = 0xb000;
    const IS_NUMBERED: u16 = 0x1000;
    let gre = 4 * usize::from(ip.first().filter(|_| ip.get(9) == Some(&GRE))? & 0xf);
    let flags = pair(ip, gre)?;
    let start = gre + 4 + 4 * (flags & OPTIONS).count_ones() as usize;
    let length = match pair(ip, gre + 2)? {
        TYPES_I_AND_II if flags & IS_NUMBERED != 0 => 8,
        TYPE_III => 12 + 8 * usize::from(ip.get(start + 11)? & 1),
        TYPES_I_AND_II | BRIDGED => return Some((start, 0)),
        _ => return None,
    };
    Some((start + length, pair(ip, start + 2)? & 0x3ff))
}

/// Where the sequence number lies in `body`, which has `length` bytes and an IP packet that ends at `end`.
fn sequence_number_at(
    body: &[u8],
    length: usize,
    end: usize,
    is_checked: impl Fn() -> bool,
) -> Option<usize> {
    match length.checked_sub(end)? {
        0 | CHECK_SEQUENCE => None,
        SEQUENCE_NUMBER => Some(end),
        // Zeros up to a number at the frame's end are padding. Anything else is a recorder's trailer after the number.
        _ => {
            let is_padded = body.get(end) == Some(&0);
            let last = length
                .saturating_sub(SEQUENCE_NUMBER + if is_padded && is_checked() { CHECK_SEQUENCE } else { 0 });
            let padding = body.get(end..=last).and_then(<[u8]>::split_last);
            let is_padded =
                padding.is_some_and(|(&number, zeros)| number > 0 && zeros.iter().all(|&byte| byte == 0));
            Some(if is_padded { last } else { end })
        }
    }
}

impl Sighting {
    pub fn of(packet: &Packet) -> Result<Self, Other> {
        let header = Header::of(packet).ok_or(Other::NotAfdx)?;
        let body = packet.bytes.get(header.length..).ok_or(Other::NotAfdx)?;
        let Some((start, session)) = mirrored(body).filter(|_| header.protocol == IPV4) else {
            return Self::of_frame(packet, header, body);
        };
        let bytes = body.get(start..).ok_or(Other::NotAfdx)?;
        let length = pair(body, 2).map_or(0, u32::from).saturating_sub(start as u32);
        let inner = Packet { framing: Framing::Ethernet, bytes, length, ..*packet };
        let mut header = Header::of(&inner).ok_or(Other::NotAfdx)?;
        header.wire.cooked = session.into();
        let body = bytes.get(header.length..).ok_or(Other::NotAfdx)?;
        Self::of_frame(&inner, header, body)
    }

    fn of_frame(packet: &Packet, header: Header, body: &[u8]) -> Result<Self, Other> {
        let link = header.link(body)?;
        let length = (packet.length as usize).min(LONGEST).saturating_sub(header.length);
        // The bytes that the frame's data take, and where its sequence number lies.
        let (data, numbered_at) = match pair(body, 2).filter(|_| header.protocol == IPV4 && body[0] >> 4 == 4)
        {
            Some(ip_length) => {
                let end = usize::from(ip_length).max(PADDED_IP);
                match sequence_number_at(body, length, end, || ends_in_check_sequence(packet.bytes)) {
                    // Padding beyond the least frame takes its time on the wire as payload does.
                    Some(at) if at > end => (at, Some(at)),
                    at => (ip_length.into(), at),
                }
            }
            None => {
                let check = if ends_in_check_sequence(packet.bytes) { CHECK_SEQUENCE } else { 0 };
                let end = length.saturating_sub(check + SEQUENCE_NUMBER);
                (end, Some(end))
            }
        };
        // What follows an IP packet may differ between the copies.
        let compared =
            pair(body, 2).filter(|_| header.protocol == IPV4).map_or(data, |ip| data.min(ip.into()));
        let (mut head, head_length) = ([0; HEAD], compared.min(body.len()).min(HEAD));
        head[..head_length].copy_from_slice(&body[..head_length]);
        let content = Content {
            head,
            head_length: head_length as u8,
            whole: body.get(..compared).map(hashed),
            sequence_number: numbered_at.and_then(|at| body.get(at).copied()),
        };
        let payload = data.saturating_sub(IP_AND_UDP_HEADERS) as u32;
        let is_runt = length < PADDED_IP || (length == PADDED_IP && data + SEQUENCE_NUMBER == length);
        let contents = if is_runt { length } else { data.max(PADDED_IP) + SEQUENCE_NUMBER };
        let frame = (MAC_HEADER + contents + CHECK_SEQUENCE) as u32;
        Ok(Self { time: packet.time, link, wire: header.wire, content, payload, frame })
    }

    /// From a row of a packet list: its addresses, the frame's length without the check sequence, and
    /// whatever else describes the packet. `None` if the destination is no virtual link's.
    pub fn listed(time: i128, source: &str, destination: &str, length: u32, summary: &str) -> Option<Self> {
        let link = match destination.parse::<std::net::Ipv4Addr>() {
            Ok(address) => link_of_ip(&address.octets()),
            Err(_) => link_of_mac(&mac_address(destination)?),
        }?;
        let wire = Wire { network: mac_address(source).map(|address| address[5] >> 5), ..Wire::default() };
        let whole = Some(hashed((length, summary)));
        let content = Content { head: [0; HEAD], head_length: 0, whole, sequence_number: None };
        let payload = length.saturating_sub((MAC_HEADER + IP_AND_UDP_HEADERS + SEQUENCE_NUMBER) as u32);
        Some(Self { time, link, wire, content, payload, frame: length.saturating_add(CHECK_SEQUENCE as u32) })
    }
}
