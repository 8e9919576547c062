//! Damaged files: every reader gives a network, or a short error with a place.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use tailbound::input::read_network;

use super::{folder, sample};

#[rustfmt::skip]
const INSERTS: &[&str] = &[
    "\"", "'", "[", "]", "{", "}", "<", ">", "/>", "&", "&#0;", "=", ",", ";", ".", "#", "\n", "\r", "\t", "\0", " ", "-",
    "0", "e99", "e-99", "999999999999999999999", "nan", "inf", "é", "µ", "\u{feff}", "１", "unlimited", "->", "\\",
];

#[derive(Debug, Clone)]
enum Damage {
    Byte(Index, u8),
    Insert(Index, &'static str),
    Delete(Index, usize),
    Truncate(Index),
    DropLine(Index),
    CopyLine(Index, Index),
    /// One quoted value or cell takes the place of another.
    CopyValue(Index, Index),
}

fn damage() -> impl Strategy<Value = Damage> {
    let at = any::<Index>;
    prop_oneof![
        1 => (at(), any::<u8>()).prop_map(|(at, byte)| Damage::Byte(at, byte)),
        4 => (at(), select(INSERTS)).prop_map(|(at, text)| Damage::Insert(at, text)),
        2 => (at(), 1..12usize).prop_map(|(at, length)| Damage::Delete(at, length)),
        1 => at().prop_map(Damage::Truncate),
        3 => at().prop_map(Damage::DropLine),
        2 => (at(), at()).prop_map(|(from, to)| Damage::CopyLine(from, to)),
        5 => (at(), at()).prop_map(|(from, to)| Damage::CopyValue(from, to)),
    ]
}

fn apply(mut bytes: Vec<u8>, damage: &Damage, value_mark: u8) -> Vec<u8> {
    let length = bytes.len();
    let regrouped = |mark: u8, change: &dyn Fn(&mut Vec<&[u8]>)| {
        let mut parts = bytes.split(|&byte| byte == mark).collect();
        change(&mut parts);
        parts.join(&mark)
    };
    match *damage {
        _ if length == 0 => {}
        Damage::Byte(at, byte) => bytes[at.index(length)] = byte,
        Damage::Insert(at, text) => drop(bytes.splice(at.index(length)..at.index(length), text.bytes())),
        Damage::Delete(at, count) => {
            drop(bytes.drain(at.index(length)..length.min(at.index(length) + count)))
        }
        Damage::Truncate(at) => bytes.truncate(at.index(length)),
        Damage::DropLine(at) => return regrouped(b'\n', &|lines| _ = lines.remove(at.index(lines.len()))),
        Damage::CopyLine(from, to) => {
            return regrouped(b'\n', &|lines| lines.insert(to.index(lines.len()), *from.get(lines)));
        }
        Damage::CopyValue(from, to) => {
            return regrouped(value_mark, &|parts| *to.get_mut(parts) = *from.get(parts));
        }
    }
    bytes
}

fn survives_damage(name: &str, value_mark: u8) {
    let (scratch, original) = (folder(), sample(name).into_bytes());
    let outcomes = std::cell::Cell::new([0, 0]);
    let cases = Config::default().cases * 4;
    let config =
        Config { cases, rng_seed: RngSeed::Fixed(664), failure_persistence: None, ..Config::default() };
    let run = TestRunner::new(config).run(&prop::collection::vec(damage(), 1..4), |damages| {
        let bytes = damages.iter().fold(original.clone(), |bytes, damage| apply(bytes, damage, value_mark));
        let [read, refused] = outcomes.get();
        match read_network(scratch.write(name, bytes)) {
            Ok(network) => {
                prop_assert!(!network.name().is_empty());
                outcomes.set([read + 1, refused]);
            }
            Err(error) => {
                prop_assert!(error.place().is_some() || error.message().contains(name), "{error}");
                prop_assert!(error.to_string().len() < 700 * (1 + error.further().len()), "{error}");
                outcomes.set([read, refused + 1]);
            }
        }
        Ok(())
    });
    run.unwrap();
    assert!(outcomes.get().iter().all(|&count| count > cases / 50), "one-sided damage: {outcomes:?}");
}

#[test]
fn the_toml_reader_survives_damage() {
    survives_damage("every-key.toml", b'"');
}

#[test]
fn the_xml_reader_survives_damage() {
    survives_damage("timaeus.xml", b'"');
    survives_damage("wopanet.xml", b'"');
}

#[test]
fn the_flow_table_reader_survives_damage() {
    survives_damage("flows.csv", b',');
}
