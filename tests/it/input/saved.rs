//! Files as editors and spreadsheets really save them.

use super::{converted, refusal, sample};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The samples hold no character outside Latin-1.
fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn encodings_and_line_ends_do_not_change_a_network() {
    for name in ["timaeus.toml", "timaeus.xml", "flows.csv"] {
        let text = sample(name);
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let expected = converted(name, &text).0;
        for (index, saved) in [
            marked.clone().into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            latin1(&format!("{text}\u{1a}")),
            text.replacen('é', "e\u{301}", 1).replacen("Air data", " Air\u{a0}data ", 1).into_bytes(),
        ]
        .iter()
        .enumerate()
        {
            assert_eq!(converted(name, saved).0, expected, "{name}, form {index}");
        }
    }
}

#[test]
fn a_guessed_code_page_draws_a_warning_and_a_declared_one_is_used() {
    assert!(converted("n.toml", latin1(&sample("timaeus.toml"))).1.contains("read as Windows-1252"));
    let (network, warnings) =
        converted("n.xml", latin1(&sample("timaeus.xml").replace("UTF-8", "windows-1251")));
    assert!(network.contains("Radar mйtйo") && !warnings.contains("1252"), "{warnings}");
}

#[test]
fn toml_may_be_typed_or_pasted_loosely() {
    let text = sample("timaeus.toml");
    let loose = text
        .replace("[[end_system]]", "[[End-System]]")
        .replace("bag =", "BAG\u{a0}=")
        .replace("2.5 µs", "2,5 US");
    let fenced =
        format!("```toml\n{}```\n", loose.replace("cut-through", "CUT_THROUGH").replace("high", "ｈｉｇｈ"));
    assert_eq!(converted("n.toml", fenced).0, converted("n.toml", text).0);
}

#[test]
fn what_is_no_network_is_named_for_what_it_is() {
    for (contents, words) in [
        (&b"PK\x03\x04\0\0"[..], "cannot be read as a workbook"),
        (b" \r\n", "is empty"),
        (b"\x7fELF\x02\x01\0\0\x03", "not valid text"),
        (b"{ \"flows\": [] }", "looks like JSON"),
        (b"kind = 'discrete'", "a chain file"),
        (b"<html></html>", "root element <html>"),
        (b"[network]", "has no flows"),
    ] {
        let error = refusal("n.toml", contents).to_string();
        assert!(error.contains(words), "{error}");
    }
}
