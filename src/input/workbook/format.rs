//! Number formats: the unit, the scale and the digits with which a sheet shows a value.

use crate::input::table::Flaw;

/// How far the digits that a format hides may move a number, as a share of it.
const MOST_HIDDEN: f64 = 0.01;

/// One of the parts of a format between its semicolons.
#[derive(Default)]
struct Section {
    /// As in `>=1000`.
    condition: Option<String>,
    before: String,
    after: String,
    has_digits: bool,
    has_point: bool,
    decimals: i32,
    /// It shows as many digits as the number needs.
    is_exact: bool,
    /// The power of ten that the number is multiplied by.
    scale: i32,
    is_date: bool,
    is_for_text: bool,
    /// Text stands between its digits.
    is_split: bool,
}

fn sections(code: &str) -> Vec<Section> {
    let code = code.replace("General", "\0").replace("GENERAL", "\0").replace("general", "\0");
    let (mut all, mut section, mut rest) = (Vec::new(), Section::default(), code.chars().peekable());
    while let Some(c) = rest.next() {
        let mut until = |end| rest.by_ref().take_while(|&c| c != end).collect::<String>();
        let mut literal = String::new();
        match c {
            ';' => all.push(std::mem::take(&mut section)),
            '"' => literal = until('"'),
            '[' => match until(']') {
                text if text.starts_with(['<', '>', '=', '!']) => section.condition = Some(text),
                text if text.starts_with('$') => literal.extend(text[1..].split('-').next()),
                text => section.is_date |= text.chars().all(|c| "hms".contains(c)),
            },
            '\\' => literal.extend(rest.next()),
            // Padding, by the width or by repeats of the next character.
            '_' | '*' => drop(rest.next()),
            '0' | '#' | '?' | '\0' | '@' => {
                // A space parts the thousands in some countries.
                section.is_split |= !std::mem::take(&mut section.after).trim().is_empty();
                section.decimals += i32::from(section.has_point);
                section.is_exact |= c == '\0' || c == '@';
                section.is_for_text |= c == '@';
                section.has_digits = true;
            }
            '.' => section.has_point = true,
            ',' if section.has_digits && section.after.is_empty() => {
                section.scale -= if matches!(rest.peek(), Some('0' | '#' | '?')) { 0 } else { 3 };
            }
            '%' => (section.scale, literal) = (section.scale + 2, c.into()),
            'E' | 'e' | '/'
                if section.has_digits && rest.next_if(|c| "+-?#123456789".contains(*c)).is_some() =>
            {
                section.is_exact = true;
                while rest.next_if(char::is_ascii_digit).is_some() {}
            }
            c if "ymdhs".contains(c.to_ascii_lowercase()) && !section.has_digits => section.is_date = true,
            c => literal.push(c),
        }
        if section.has_digits { &mut section.after } else { &mut section.before }.push_str(&literal);
    }
    all.push(section);
    all
}

impl Section {
    /// Whether this, the section at `place` among `count` for numbers, is the one for `number`.
    fn suits(&self, number: f64, place: usize, count: usize) -> bool {
        let Some(condition) = &self.condition else {
            return place + 1 == count
                || [number > 0.0 || (number == 0.0 && count == 2), number < 0.0][place.min(1)];
        };
        let limit = condition.trim_start_matches(['<', '>', '=', '!']).trim().parse().unwrap_or(0.0);
        let is_unequal = condition.starts_with("!=");
        let sign = if number < limit {
            '<'
        } else if number > limit {
            '>'
        } else {
            '='
        };
        if is_unequal { sign != '=' } else { condition.contains(sign) }
    }

    /// `value` between the words around it. Brackets and signs are mere decoration.
    fn around(&self, value: &str) -> String {
        let [before, after] = [&self.before, &self.after].map(|text| {
            if text.contains(|c: char| c.is_alphanumeric() || c == '%') { text.as_str() } else { "" }
        });
        format!("{before}{value}{after}")
    }
}

/// `number` as the format `code` shows it, but with the decimals that it rounds away.
pub(super) fn number(number: f64, code: &str) -> (String, Option<Flaw>) {
    if code.is_empty() {
        return (digits(number), None);
    }
    let mut sections = sections(code);
    sections.truncate(3);
    sections.retain(|section| !section.is_for_text);
    let mut suited =
        sections.iter().enumerate().filter(|(place, it)| it.suits(number, *place, sections.len()));
    let section = match suited.next() {
        Some((_, section)) if section.is_date => return ("a date".into(), Some(Flaw::Date)),
        Some((_, section)) if section.has_digits && !section.is_split => section,
        // A dash or nothing for a zero is still a zero.
        other => return (digits(number), other.filter(|_| number != 0.0).map(|_| Flaw::Format)),
    };
    let number = number * 10f64.powi(section.scale);
    let step = 10f64.powi(-section.decimals);
    let hidden = if section.is_exact { 0.0 } else { ((number / step).round() * step - number).abs() };
    let flaw = match () {
        () if section.after.starts_with(['.', ',']) || section.after.starts_with(char::is_numeric) => {
            Some(Flaw::Format)
        }
        () => (hidden > MOST_HIDDEN * number.abs()).then_some(Flaw::Rounded),
    };
    (section.around(&digits(number)), flaw)
}

/// `text` as the format `code` shows it.
pub(super) fn text(text: String, code: &str) -> String {
    let section = code.contains('@').then(|| sections(code).into_iter().find(|it| it.is_for_text));
    section.flatten().map_or(text.clone(), |section| section.around(&text))
}

/// `number` with the 15 digits that a spreadsheet keeps, which drops what binary arithmetic added to
/// 0.1 + 0.2. Three decimals get a fourth, so that they are never taken for a group of thousands.
fn digits(number: f64) -> String {
    let text = format!("{number:.14e}").parse().unwrap_or(number).to_string();
    if text.split_once('.').is_some_and(|(_, places)| places.len() == 3) { text + "0" } else { text }
}
