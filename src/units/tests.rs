use proptest::prelude::*;

use super::*;
use crate::ErrorKind;

#[test]
fn every_unit_has_its_worth() {
    for (text, ps) in [
        ("1 ns", 1_000),
        ("16us", 16_000_000),
        ("16 µs", 16_000_000),
        ("16\u{a0}μs", 16_000_000),
        ("0.1 ms", 100_000_000),
        ("0,125 MS", 125_000_000),
        ("1.5e-3 s", 1_500_000_000),
        ("1 000 us", 1_000_000_000),
        ("2 min", 120 * PS_PER_SECOND),
        ("1 h", 3600 * PS_PER_SECOND),
    ] {
        assert_eq!(text.parse::<Time>().unwrap(), Time(ps), "{text}");
    }
    for (text, bits) in
        [("3 bit", 3), ("433 B", 3464), ("1.5 kB", 12_000), ("64 KiB", 524_288), ("2 bytes", 16)]
    {
        assert_eq!(text.parse::<Size>().unwrap(), Size(bits), "{text}");
    }
    for text in ["100 Mbit/s", "100Mbps", "100 mbps", "0.1 Gbit/s", "1e5 kbps", "100 Mb/s", "12.5 MB/s"] {
        assert_eq!(text.parse::<Rate>().unwrap(), Rate(100_000_000), "{text}");
    }
    for text in ["0.25 /s", "15/min", "900 /h", "0.25 Hz"] {
        assert_eq!(parse_frequency(text).unwrap(), 0.25, "{text}");
    }
}

#[test]
fn a_value_between_picoseconds_goes_the_way_that_is_asked() {
    assert_eq!(Time::parse("1.0005 ns", Rounding::Down).unwrap(), Time(1000));
    assert_eq!(Time::parse("1.0005 ns", Rounding::Up).unwrap(), Time(1001));
    assert_eq!(Time::parse("1e-300 s", Rounding::Up).unwrap(), Time(1));
    assert!(Time::parse("1.0005 ns", Rounding::Refuse).is_err());
}

#[test]
fn a_refusal_names_its_cause() {
    for (text, cause) in [
        ("4", "ns, us, ms, s, min or h"),
        ("4 B", "is a size, but a time is needed"),
        ("4 mss", "unknown unit `mss`"),
        ("-4 ms", "negative"),
        ("NaN ms", "is not a time"),
        ("inf s", "is not a time"),
        ("1,500 ms", "write 1500 or 1.500"),
        ("1 2 ms", "not a number"),
        ("1.2.3 ms", "not a number"),
    ] {
        let error = text.parse::<Time>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    assert!("8 kb".parse::<Size>().unwrap_err().message().contains("bits or bytes"));
    for text in ["100 MBps", "100 MB/S"] {
        assert!(text.parse::<Rate>().unwrap_err().to_string().contains("Mbit/s"), "{text}");
    }
    for text in ["1.500 B", "1.000 B"] {
        assert!(text.parse::<Size>().unwrap_err().message().contains("whole number of bytes"));
    }
    for text in ["1001 h", "1e300 s", "99999999999999999999999999999999 ps"] {
        assert_eq!(text.parse::<Time>().unwrap_err().kind(), ErrorKind::Limit, "{text}");
    }
}

#[test]
fn quantities_print_in_the_unit_that_reads_best() {
    assert_eq!(Time(409_120_000).to_string(), "409.12 us");
    assert_eq!(Time(0).to_string(), "0 us");
    assert_eq!(Time(90 * PS_PER_SECOND).to_string(), "90 s");
    assert_eq!(Size(1471 * 8).to_string(), "1471 B");
    assert_eq!(Size(12).to_string(), "12 bit");
    assert_eq!(Rate(2_500_000_000).to_string(), "2.5 Gbit/s");
    assert_eq!(Rate::UNLIMITED.to_string(), "unlimited");
    assert_eq!(Size::real_text(2404.0), "300.5 B");
    assert_eq!(frequency_text(20.0 / 3600.0), "20 /h");
}

proptest! {
    #![proptest_config(crate::seeded_cases(256))]

    #[test]
    fn printed_values_read_back_exactly(digits in 0i64..1_000_000, zeros in 0u32..7, real in 1e-3f64..1e12) {
        let raw = digits * 10i64.pow(zeros);
        prop_assert_eq!(Time(raw).to_string().parse::<Time>().unwrap(), Time(raw));
        prop_assert_eq!(Size(raw).to_string().parse::<Size>().unwrap(), Size(raw));
        prop_assert_eq!(Rate(raw).to_string().parse::<Rate>().unwrap(), Rate(raw));
        prop_assert_eq!(Time::parse_real(&Time::real_text(real)).unwrap(), real);
        prop_assert_eq!(Size::parse_real(&Size::real_text(real)).unwrap(), real);
        prop_assert_eq!(parse_frequency(&frequency_text(real)).unwrap(), real);
    }
}
