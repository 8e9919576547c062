//! Captures, built here packet by packet.

use super::{assert_refused, assert_within, gzipped, studied, trace};

/// A time in microseconds, an interface, and the bytes on the wire.
type Packet = (u64, u32, Vec<u8>);

const EPOCH: u64 = 1_700_000_000_000_000;

/// An AFDX frame on network 1 (A) or 2 (B).
fn frame(link: u16, network: u8, payload: u16, sequence_number: Option<u8>) -> Vec<u8> {
    let mut bytes =
        [&[3, 0, 0, 0][..], &link.to_be_bytes(), &[2, 0, 0, 1, 1, network << 5, 8, 0, 0x45, 0]].concat();
    bytes.extend((payload + 28).to_be_bytes());
    bytes.extend([0, 0, 0, 0, 1, 17]);
    bytes.resize(42 + usize::from(payload.max(17)), 0);
    bytes.extend(sequence_number);
    bytes
}

/// VL 7 every 2 ms and VL 300 every 8 ms, on both networks and two interfaces.
fn traffic(numbered: bool) -> Vec<Packet> {
    let mut packets = Vec::new();
    for (link, period, frames, payload) in [(7, 2_000, 600, 5), (300, 8_000, 150, 444)] {
        for k in 0..frames {
            for (interface, network) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
                let time = EPOCH + k * period + u64::from(interface * 300 + 40 * u32::from(network));
                packets.push((
                    time,
                    interface,
                    frame(link, network, payload, numbered.then_some((k % 255) as u8 + 1)),
                ));
            }
        }
    }
    packets.sort();
    packets
}

fn words(big_endian: bool, words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| if big_endian { word.to_be_bytes() } else { word.to_le_bytes() }).collect()
}

/// Two 16-bit fields as one word.
fn halves(big_endian: bool, first: u32, second: u32) -> u32 {
    if big_endian { first << 16 | second } else { second << 16 | first }
}

fn pcap(packets: &[Packet], big_endian: bool, nanoseconds: bool, link_type: u32) -> Vec<u8> {
    let (magic, scale) = if nanoseconds { (0xa1b2_3c4d, 1000) } else { (0xa1b2_c3d4, 1) };
    let mut file = words(big_endian, &[magic, halves(big_endian, 2, 4), 0, 0, 65_535, link_type]);
    for (time, _, bytes) in packets {
        let (seconds, fraction, length) =
            ((time / 1_000_000) as u32, (time % 1_000_000) as u32, bytes.len() as u32);
        file.extend(words(big_endian, &[seconds, fraction * scale, length, length]));
        file.extend(bytes);
    }
    file
}

/// Interface 0 counts microseconds and interface 1 nanoseconds. Only `snap` bytes of a packet are kept.
fn pcapng(packets: &[Packet], big_endian: bool, snap: usize) -> Vec<u8> {
    let block = |kind: u32, fields: &[u32], data: &[u8]| {
        let mut body = [&words(big_endian, fields), data].concat();
        body.resize(body.len().next_multiple_of(4), 0);
        let length = body.len() as u32 + 12;
        [words(big_endian, &[kind, length]), body, words(big_endian, &[length])].concat()
    };
    let one = halves(big_endian, 1, 0);
    let mut file = block(0x0a0d_0d0a, &[0x1a2b_3c4d, one, u32::MAX, u32::MAX], &[]);
    file.extend(block(1, &[one, 0], &[]));
    file.extend(block(1, &[one, 0, halves(big_endian, 9, 1)], &[9, 0, 0, 0, 0, 0, 0, 0]));
    for (time, interface, bytes) in packets {
        let (ticks, kept) = (time * if *interface == 1 { 1000 } else { 1 }, &bytes[..bytes.len().min(snap)]);
        file.extend(block(
            6,
            &[*interface, (ticks >> 32) as u32, ticks as u32, kept.len() as u32, bytes.len() as u32],
            kept,
        ));
    }
    file
}

#[track_caller]
fn assert_finds_the_traffic(file: &[u8], most_jitter: f64) {
    let json = studied(file, &[]);
    for (index, (name, frames, bag, payload)) in
        [("VL7", 600, 2000.0, 5.0), ("VL300", 150, 8000.0, 444.0)].into_iter().enumerate()
    {
        let flow = &json["flows"][index];
        assert_eq!((flow["name"].as_str(), flow["frames"].as_u64()), (Some(name), Some(frames)));
        assert_eq!(
            (flow["bag_us"].as_f64(), flow["payload_bytes"]["max"].as_f64()),
            (Some(bag), Some(payload))
        );
        assert_within(&flow["jitter_us"], 0.0, most_jitter);
    }
    assert_eq!(json["warnings"], serde_json::json!([]));
}

#[test]
fn every_kind_of_capture_gives_each_frame_once() {
    for numbered in [false, true] {
        let packets = traffic(numbered);
        for big_endian in [false, true] {
            assert_finds_the_traffic(&pcap(&packets, big_endian, numbered, 1), 0.0);
            assert_finds_the_traffic(&pcapng(&packets, big_endian, 9999), 0.0);
        }
        assert_finds_the_traffic(&gzipped(&pcapng(&packets, false, 64)), 0.0);
    }
}

#[test]
fn interfaces_written_in_batches_and_copies_that_were_lost_do_not_change_the_count() {
    let mut packets = traffic(true);
    packets.sort_by_key(|packet| (packet.0 / 250_000, 1 - packet.1));
    assert_finds_the_traffic(&pcapng(&packets, false, 9999), 0.0);
    let fewer: Vec<_> =
        traffic(true).into_iter().enumerate().filter(|(k, _)| k % 7 != 3).map(|(_, p)| p).collect();
    assert_finds_the_traffic(&pcapng(&fewer, false, 9999), 40.0);
}

#[test]
fn check_sequences_vlan_tags_and_other_traffic_are_seen_through() {
    let mut packets = traffic(true);
    for (index, (_, interface, bytes)) in packets.iter_mut().enumerate() {
        bytes.extend((index as u32).to_be_bytes());
        if *interface == 1 {
            bytes.splice(12..12, [0x81, 0, 0, 5]);
        }
    }
    packets.extend([(EPOCH, 0, vec![0xff; 60]), (EPOCH, 0, vec![3; 9])]);
    assert_finds_the_traffic(&pcapng(&packets, false, 9999), 0.0);
}

#[test]
fn the_frames_before_a_cut_are_used() {
    let packets: Vec<_> = (0..5000).map(|k| (EPOCH + k * 1000, 0, frame(1, 1, 100, Some(k as u8)))).collect();
    let (old, new) = (pcap(&packets, false, false, 1), pcapng(&packets, false, 9999));
    let zipped = gzipped(&old);
    let cases = [
        (&old[..old.len() - 1], 4999.0),
        (&new[..new.len() - 100], 4999.0),
        (&zipped[..zipped.len() / 2], 2000.0),
    ];
    for (file, least) in cases {
        let run = trace(file, &["--format", "json"]).exits(0);
        assert!(run.stderr.contains("is cut off") && run.json()["cut_off"] == true, "{}", run.stderr);
        assert_within(&run.json()["frames"], least, 4999.0);
    }
}

#[test]
fn a_capture_without_frames_says_why() {
    let ordinary = [(EPOCH, 0, [&[0, 1, 2, 3, 4, 5], &frame(1, 1, 50, None)[6..]].concat())];
    assert_refused([], &[], "is empty");
    assert_refused(gzipped(&[]), &[], "is empty");
    assert_refused(pcap(&[], false, false, 1), &[], "holds no packets");
    assert_refused(pcapng(&[], true, 0), &[], "holds no packets");
    assert_refused(&pcap(&traffic(true), false, false, 1)[..30], &[], "cut off or damaged before its first");
    assert_refused(pcap(&ordinary, false, false, 1), &[], "holds no AFDX");
    assert_refused(pcap(&ordinary, false, false, 113), &[], "not Ethernet");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0\0\x03", &[], "neither a capture nor text");
}

#[test]
fn mutated_files_are_read_or_refused_but_never_crash() {
    use rand::{RngExt, SeedableRng};
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let packets = &traffic(true)[..24];
    let table = "time_us,flow,size\n0,a,10\n1000.5,a,20\n2e3,b,30\n3000,a,10\n4100,a,90\n9000,b,1\n";
    let files = [
        pcap(packets, false, false, 1),
        pcapng(packets, true, 60),
        table.into(),
        b"0 1 2 2 1 0 0 1".to_vec(),
    ];
    let mut statuses = [0; 3];
    for file in files.iter().cycle().take(240) {
        let mut file = file.clone();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..file.len().min(400));
            match random.random_range(0..4) {
                0 => file[at] = random.random(),
                1 => file[at] = [0, 0xff, 0x80, b'9', b'e', b'-', b',', b'"'][random.random_range(0..8)],
                2 => drop(file.splice(at..at, *b"99999999")),
                _ => file.truncate(file.len() - at / 2),
            }
        }
        let run = trace(&file, &[]);
        assert!(matches!(run.status, 0 | 2), "{file:?}: {}", run.stderr);
        statuses[run.status as usize] += 1;
    }
    assert!(statuses[0] > 20 && statuses[2] > 20, "{statuses:?}");
}
