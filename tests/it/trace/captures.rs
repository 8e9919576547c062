//! Captures, built here packet by packet.

use super::{assert_refused, assert_within, gzipped, measured, trace};

/// A time in microseconds, an interface, and the bytes on the wire.
pub(super) type Packet = (u64, u32, Vec<u8>);

pub(super) const EPOCH: u64 = 1_700_000_000_000_000;

/// An AFDX frame on network 1 (A) or 2 (B).
pub(super) fn frame(link: u16, network: u8, payload: u16, sequence_number: Option<u8>) -> Vec<u8> {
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

pub(super) fn pcap(packets: &[Packet], big_endian: bool, nanoseconds: bool, link_type: u32) -> Vec<u8> {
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
    pcapng_snapped(packets, big_endian, [snap; 2])
}

/// With a snap length for each interface.
fn pcapng_snapped(packets: &[Packet], big_endian: bool, snaps: [usize; 2]) -> Vec<u8> {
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
        let snap = snaps[*interface as usize];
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
    assert_eq!(warnings_with_the_traffic(file, most_jitter), serde_json::json!([]));
}

#[track_caller]
fn warnings_with_the_traffic(file: &[u8], most_jitter: f64) -> serde_json::Value {
    let json = measured(file, &[]);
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
    json["warnings"].clone()
}

#[test]
fn every_kind_of_capture_gives_each_frame_once() {
    for numbered in [false, true] {
        let packets = traffic(numbered);
        for big_endian in [false, true] {
            // The old format does not tell the interfaces apart, so without numbers the copies are a guess.
            let warnings = warnings_with_the_traffic(&pcap(&packets, big_endian, numbered, 1), 0.0);
            assert_eq!(warnings[0].as_str().is_some_and(|text| text.contains("taken for copies")), !numbered);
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
fn a_recorders_trailer_is_no_payload_but_padding_before_the_number_is() {
    for length in [1, 3, 10, 16] {
        for fill in [0, 7] {
            let mut packets = traffic(true);
            packets.iter_mut().for_each(|packet| packet.2.extend(vec![fill; length]));
            assert_finds_the_traffic(&pcapng(&packets, false, 9999), 0.0);
        }
    }
    let padded = [frame(1, 1, 100, None), vec![0; 30], vec![9]].concat();
    let json = measured(pcap(&[(EPOCH, 0, padded)], false, false, 1), &[]);
    assert_eq!(json["flows"][0]["payload_bytes"]["max"], 130.0);
}

#[test]
fn old_packet_blocks_and_the_modified_format_are_read() {
    for big_endian in [false, true] {
        let mut old = pcapng(&[], big_endian, 9999);
        let mut modified = words(big_endian, &[0xa1b2_cd34, halves(big_endian, 2, 4), 0, 0, 65_535, 1]);
        for (time, interface, mut bytes) in traffic(true) {
            let (length, ticks) = (bytes.len() as u32, time * if interface == 1 { 1000 } else { 1 });
            let (seconds, micros) = ((time / 1_000_000) as u32, (time % 1_000_000) as u32);
            modified.extend(words(big_endian, &[seconds, micros, length, length, interface, 0]));
            modified.extend(&bytes);
            bytes.resize(bytes.len().next_multiple_of(4), 0);
            let (size, id) = (32 + bytes.len() as u32, halves(big_endian, interface, 3));
            let head = words(big_endian, &[2, size, id, (ticks >> 32) as u32, ticks as u32, length, length]);
            old.extend([head, bytes, words(big_endian, &[size])].concat());
        }
        assert_finds_the_traffic(&old, 0.0);
        assert_finds_the_traffic(&modified, 0.0);
    }
}

#[test]
fn frames_are_taken_out_of_a_remote_mirrors_packets() {
    let type_i = vec![0, 0, 0x88, 0xbe];
    let type_ii = [&[0x10, 0, 0x88, 0xbe][..], &[0; 4], &[0x10, 0, 0, 5], &[0; 4]].concat();
    let type_iii = [&[0x10, 0, 0x22, 0xeb][..], &[0; 4], &[0x20, 0, 0, 5], &[0; 7], &[1], &[0; 8]].concat();
    for gre in [type_i, type_ii, type_iii] {
        let wrap = |(time, interface, bytes): Packet| {
            let length = ((20 + gre.len() + bytes.len()) as u16).to_be_bytes();
            let ip = [&[0x45, 0][..], &length, &[0, 0, 0, 0, 64, 47], &[0; 10]].concat();
            (time, interface, [&[0; 12][..], &[8, 0], &ip, &gre, &bytes].concat())
        };
        let packets: Vec<_> = traffic(true).into_iter().map(wrap).collect();
        assert_finds_the_traffic(&pcapng(&packets, false, 9999), 0.0);
    }
}

#[test]
fn copies_are_merged_whatever_the_snap_lengths_and_tags() {
    let mut packets = traffic(true);
    packets.iter_mut().filter(|packet| packet.2[11] == 2 << 5).for_each(|packet| {
        packet.2.splice(12..12, [0x81, 0, 0, 5]);
    });
    for snaps in [[96, 96], [9999, 96], [42, 9999], [60, 128]] {
        assert_finds_the_traffic(&pcapng_snapped(&packets, false, snaps), 0.0);
    }
}

#[test]
fn frames_that_look_alike_are_not_dropped_when_jitter_brings_them_close() {
    for (every, networks, snap, number) in [(10, 1, 96, Some(1)), (2, 2, 96, Some(1)), (10, 1, 9999, None)] {
        let late = |k: u64| if k.is_multiple_of(every) { 600 } else { 0 };
        let sightings = (0..300).flat_map(|k| (1..=networks).map(move |network| (k, network)));
        let packets: Vec<_> = sightings
            .map(|(k, network)| {
                (EPOCH + 1000 * k + late(k), 0, frame(16, network, 200, number.map(|n| n + k as u8 / 2)))
            })
            .collect();
        let json = measured(pcapng(&packets, false, snap), &[]);
        let flow = &json["flows"][0];
        assert_eq!((flow["frames"].as_u64(), flow["bag_us"].as_f64()), (Some(300), Some(1000.0)));
        assert_eq!(flow["jitter_us"], 600.0);
        assert!(json["warnings"][0].as_str().unwrap().contains("counted as frames"));
    }
}

#[test]
fn a_mirror_ports_echo_is_dropped_where_frames_can_be_told_apart() {
    for snap in [42, 9999] {
        let sighting = |(k, echo): (u64, u64)| {
            let mut bytes = frame(16, 1, 200, Some(k as u8));
            bytes[19] = k as u8;
            (EPOCH + 1000 * k + echo, 0, bytes)
        };
        let packets: Vec<_> = (0..200).flat_map(|k| [(k, 0), (k, 30)]).map(sighting).collect();
        let json = measured(pcapng(&packets, false, snap), &[]);
        assert_eq!((json["frames"].as_u64(), json["warnings"][0].as_str()), (Some(200), None));
    }
}

#[test]
fn cooked_captures_are_read_where_the_ip_destination_tells_the_link() {
    for link_type in [113, 276] {
        let cook = |(time, interface, mut bytes): Packet| {
            let link = [224, 224, bytes[4], bytes[5]];
            bytes[30..34].copy_from_slice(&link);
            let header = match link_type {
                113 => [&[0, 2, 0, 1, 0, 6], &bytes[6..12], &[0, 0, 8, 0]].concat(),
                _ => [&[8, 0, 0, 0, 0, 0, 0, interface as u8, 0, 1, 2, 6], &bytes[6..12], &[0, 0]].concat(),
            };
            (time, 0, [&header, &bytes[14..]].concat())
        };
        let mut packets: Vec<_> = traffic(true).into_iter().map(cook).collect();
        assert_finds_the_traffic(&pcap(&packets, false, false, link_type), 0.0);

        packets[0].2[if link_type == 113 { 32 } else { 36 }] = 10;
        let run = trace(pcap(&packets, false, false, link_type), &[]).exits(0);
        assert!(run.stderr.contains("may be AFDX but are left out"), "{}", run.stderr);
    }
}

#[test]
fn frames_that_are_not_ip_count_by_their_length() {
    for checked in [false, true] {
        let raw = |(time, interface, mut bytes): Packet| {
            bytes[12..14].copy_from_slice(&[0x88, 0xb5]);
            let mut crc = flate2::Crc::new();
            crc.update(&bytes);
            bytes.extend(crc.sum().to_le_bytes().iter().filter(|_| checked));
            (time, interface, bytes)
        };
        let mut packets: Vec<_> = traffic(true).into_iter().map(raw).collect();
        let ipv6 = [&[0x33, 0x33, 0, 0, 0, 1, 2, 0, 0, 1, 1, 32, 0x86, 0xdd][..], &[0; 60]].concat();
        packets.push((EPOCH, 0, ipv6));
        let json = measured(pcapng(&packets, false, 9999), &[]);
        assert_eq!((json["frames"].as_u64(), json["other_packets"].as_u64()), (Some(750), Some(1)));
        let payloads = [0, 1].map(|flow| json["flows"][flow]["payload_bytes"]["max"].as_f64());
        assert_eq!(payloads, [Some(17.0), Some(444.0)]);
    }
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
    assert_refused(pcap(&ordinary, false, false, 105), &[], "not Ethernet");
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
