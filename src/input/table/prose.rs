//! Which of the cells that were not read are plainly prose. Each test gives the reason why a cell is not.

use std::collections::HashSet;

use itertools::Itertools;

use super::book::Content;
use super::columns::Label;
use super::grid::{Cell, Flaw, Grid, Row};
use super::ledger::Spot;
use crate::input::sheet::folded;
use crate::input::unknown::{is_label, is_telling_word, names_a_unit, quantities, words};
use crate::network::NodeKind;
use crate::network::description::{DEFAULT_LINK_RATE, Description};
use crate::network::sources::Origin;
use crate::units::{Measure, Rate, Rounding, Time, is_unit};

const QUANTITY: Option<&str> = Some("states a time, a size or a rate");
const NUMBER: Option<&str> = Some("is a number that may matter");
const CHOICE: Option<&str> = Some("may say how the network works");
const NODE: Option<&str> = Some("names a node");

/// Words with a meaning in a network, folded.
const KEYWORDS: &str = "low high hi lo fifo priority strictpriority staticpriority sp spq drr wrr wfq roundrobin \
    cutthrough storeandforward aonly bonly neta netb networka networkb";
const FLAGS: &str = "yes no true false on off any flow endsystem";
/// What says that a link is not there.
const WITHDRAWALS: &str = "deleted removed obsolete disabled inactive unused withdrawn cancelled spare planned \
    provision down notfitted notinstalled notused notconnected disconnected";
const STATES: &str = "enabled active fitted installed used inuse connected present";

fn is_among(list: &str, text: &str) -> bool {
    list.split_whitespace().contains(&&*folded(text))
}

/// Whether `text` is a number with few or no words, and no date, address or version.
pub(super) fn is_number(text: &str) -> bool {
    let text = text.trim_start_matches(|c: char| !c.is_alphanumeric());
    let is_code = text.starts_with("0x")
        || text.contains(':')
        || ['-', '/', '.'].iter().any(|&mark| text.matches(mark).count() > 1);
    text.starts_with(|c: char| c.is_ascii_digit())
        && !is_code
        && text.chars().filter(|c| c.is_alphabetic()).count() < 2
}

fn is_sentence(text: &str) -> bool {
    text.split_whitespace().nth(2).is_some()
}

/// Whether a bare number beside or below `name` would be a quantity.
fn calls_for_a_number(name: &str) -> bool {
    names_a_unit(name) || words(name).last().is_some_and(|word| is_telling_word(&word))
}

/// Whether a number stands next to a word that calls for one, as in `switch latency = 140` or `3 frames`.
fn has_named_number(text: &str) -> bool {
    let tokens = text
        .split(|c: char| c.is_whitespace() || "=<>≤≥".contains(c))
        .filter(|it| !matches!(*it, "" | ":" | "is" | "of"));
    let is_value = |token: &str| is_number(token) && !matches!(token.parse(), Ok(1990..=2099));
    tokens.tuple_windows().enumerate().any(|(place, (one, next))| {
        let is_name = calls_for_a_number(one)
            || (one.starts_with(['(', '[']) && is_unit(one.trim_matches(['(', '[', ')', ']', ':'])));
        (is_value(next) && is_name && !is_value(one))
            || (place == 0
                && one.parse::<u32>().is_ok()
                && next.starts_with(char::is_lowercase)
                && calls_for_a_number(next))
    })
}

pub(super) fn has_a_value(text: &str) -> bool {
    is_number(text) || quantities(text).next().is_some() || has_named_number(text)
}

/// The rows of one grid, from the top down.
pub(super) struct Prose<'d> {
    grid: &'d Grid,
    description: &'d Description,
    flows: HashSet<&'d str>,
    links: HashSet<[usize; 2]>,
    /// The rate of every link, if they have the same.
    link_rate: Option<Rate>,
    /// The units of time in the headings of the grid.
    time_units: Vec<Time>,
    /// A history tells of values that no longer hold.
    is_history: bool,
    /// The last text in each column that could be a heading.
    above: Vec<&'d str>,
}

fn time_unit(symbol: &str) -> Option<Time> {
    Time::parse(&format!("1 {symbol}"), Rounding::Up).ok()
}

impl<'d> Prose<'d> {
    pub fn new<'l>(
        grid: &'d Grid,
        labels: impl Iterator<Item = &'l Label>,
        description: &'d Description,
    ) -> Self {
        let rates = description
            .links
            .iter()
            .map(|link| link.rate.as_ref().or(description.settings.link_rate.as_ref()));
        let rates = rates
            .flat_map(|law| law.map_or([DEFAULT_LINK_RATE; 2], |law| [law.value.min(), law.value.max()]));
        let name = folded(grid.name().unwrap_or_default());
        Self {
            grid,
            description,
            flows: description.flows.iter().map(|flow| flow.name.as_str()).collect(),
            links: description.links.iter().map(|link| link.between.map(|name| name.id())).collect(),
            link_rate: rates.dedup().exactly_one().ok(),
            time_units: labels.filter_map(|label| time_unit(&label.unit)).collect(),
            is_history: ["histor", "revision", "changes", "changelog", "amendment"]
                .iter()
                .any(|word| name.contains(word)),
            above: Vec::new(),
        }
    }

    /// Goes on below `row`. What stands above the entries of a table is no heading for what follows them.
    pub fn pass(&mut self, row: &'d Row, is_entry: bool) {
        if is_entry {
            return self.above.clear();
        }
        let has = |list| {
            row.filled().any(|(_, cell)| {
                words(&cell.text).take(2).any(|word| is_among(list, &word)) && cell.text.len() < 25
            })
        };
        self.is_history |= has("rev revision issue version")
            && has("change changes reason modification modifications history");
        self.above.resize(self.above.len().max(row.width()), "");
        for (column, cell) in row.filled().filter(|(_, cell)| cell.flaw.is_none()) {
            if is_label(&cell.text)
                || names_a_unit(&cell.text)
                || cell.text.chars().filter(|c| c.is_alphabetic()).count() > 2
            {
                self.above[column] = &cell.text;
            }
        }
    }

    /// The nodes that `text` lists, if it holds nothing else.
    fn nodes(&self, text: &str) -> Vec<usize> {
        let node = |name: &str| {
            Some(self.description.names.known(name.trim_matches([' ', '-']), Origin::default())?.id())
        };
        let parted = |marks: &[char]| {
            text.split(marks).filter(|it| !it.trim().is_empty()).map(node).collect::<Option<Vec<_>>>()
        };
        parted(&[])
            .or_else(|| parted(&[';', ',', '>', '→', '|', '\n']))
            .or_else(|| parted(&[' ', '/', ',', '+', '&']))
            .unwrap_or_default()
    }

    fn are_linked(&self, one: usize, other: usize) -> bool {
        self.links.contains(&[one, other]) || self.links.contains(&[other, one])
    }

    /// The quantities in `text`, but for a rate that every link has.
    fn quantities(&self, text: &str) -> impl Iterator<Item = String> {
        quantities(text).filter(|it| {
            self.link_rate.is_none_or(|rate| Rate::parse(it, Rounding::Refuse).ok() != Some(rate))
        })
    }

    /// For the cell in `column` of an entry, of which some cells were read.
    pub fn in_entry(
        &self,
        (place, column): Spot,
        content: Content,
        labels: &[Label],
        is_read: &[bool],
    ) -> Option<&'static str> {
        let row = &self.grid.rows[place];
        let (Cell { text, flaw, .. }, label) = (&row.cells[column], labels.get(column));
        let (heading, has_unit) =
            label.map_or(("", false), |it| (&*it.text, !it.unit.is_empty() || names_a_unit(&it.text)));
        let is_twin = label.is_some_and(|it| it.twin.is_some());
        let is_label = is_label(heading) && !has_unit && !is_twin;
        let is_telling = is_twin || (!is_label && words(heading).any(|word| is_telling_word(&word)));
        let mut quantities = self.quantities(text).peekable();
        let has_quantity = quantities.peek().is_some();
        // A remark may mention a quantity in passing, unless that is a link's rate or it says what it is for.
        let is_passing = is_sentence(text)
            && !is_telling
            && !words(text).any(|word| is_telling_word(&word))
            && quantities.all(|it| content != Content::Links || Rate::parse(&it, Rounding::Up).is_err());
        let [before, after] = [0..column, column..labels.len()]
            .map(|side| side.filter_map(|it| labels.get(it)).any(|it| !it.text.is_empty()));
        match () {
            () if super::cells::is_blank(text) => None,
            () if has_unit || (has_quantity && !is_passing) => QUANTITY,
            () if content == Content::Links
                && (is_among(WITHDRAWALS, text)
                    || (is_among(STATES, heading) && is_among("no n false 0", text))) =>
            {
                Some("may say that the link is not there")
            }
            () if is_number(text) => {
                NUMBER.filter(|_| !is_label && !(heading.is_empty() && self.numbers_its_row((place, column))))
            }
            () if self.names_another_node(row, text, is_read)
                && content != Content::Messages
                && (!is_label || text.len() > 1) =>
            {
                NODE
            }
            () if is_label => None,
            () if matches!(flaw, Some(Flaw::NoValue | Flaw::Error)) => Some("has no value that can be read"),
            () if has_named_number(text) => NUMBER,
            () if heading.len() > 1 && !self.nodes(heading).is_empty() => Some("is under the name of a node"),
            () if is_among(KEYWORDS, text) || (is_telling && !is_sentence(text)) => CHOICE,
            () if heading.is_empty() && before && after && !is_sentence(text) => {
                Some("may belong to the column before")
            }
            () => None,
        }
    }

    /// Whether a number starts its row, and is 1 or has another above or below it.
    fn numbers_its_row(&self, (place, column): Spot) -> bool {
        let starts =
            |row: &Row| row.filled().take(1).all(|(first, cell)| first == column && is_number(&cell.text));
        let (row, others) = (&self.grid.rows[place], [place.wrapping_sub(1), place + 1]);
        let has_neighbour = others.iter().filter_map(|&other| self.grid.rows.get(other)).any(starts);
        starts(row) && row.width() > column + 1 && (row.text(column) == "1" || has_neighbour)
    }

    /// Whether `text` names a node that the row was not read with, and that is not the switch of one that it was.
    fn names_another_node(&self, row: &Row, text: &str, is_read: &[bool]) -> bool {
        let nodes = self.nodes(text);
        let read = || {
            row.filled().filter(|(column, _)| is_read[*column]).flat_map(|(_, cell)| self.nodes(&cell.text))
        };
        let is_switch = |id| {
            self.description.nodes.iter().any(|node| node.name.id() == id && node.kind == NodeKind::Switch)
        };
        nodes.iter().any(|&node| {
            !read().any(|known| known == node || (self.are_linked(known, node) && is_switch(node)))
        })
    }

    /// For a cell outside the entries, which goes by the words to its left and above it.
    pub fn loose(&self, (place, column): Spot) -> Option<&'static str> {
        let row = &self.grid.rows[place];
        let Cell { text, flaw, .. } = &row.cells[column];
        let is_words = |(_, cell): &(usize, &Cell)| !is_number(&cell.text) && cell.flaw.is_none();
        let left = row
            .filled()
            .rev()
            .skip_while(|(other, _)| *other >= column)
            .find(is_words)
            .map_or("", |(_, it)| &it.text);
        let above = self.above.get(column).copied().unwrap_or_default();
        let is_called_for =
            calls_for_a_number(left) || (calls_for_a_number(above) && (!is_label(left) || above.len() < 25));
        // `Issue` is a label, but `Cockpit network, issue C` is complete.
        let is_open = |name: &str| {
            is_label(name)
                && !name
                    .split_whitespace()
                    .skip(1)
                    .last()
                    .is_some_and(|last| last.len() == 1 || is_number(last))
        };
        let is_beside =
            row.filled().take_while(|(other, _)| *other < column).last().is_some_and(|it| is_words(&it));
        let is_labelled = ((is_beside && is_open(left)) || is_open(above)) && !is_called_for;
        let nodes = row.filled().flat_map(|(_, cell)| self.nodes(&cell.text)).unique().collect_vec();
        let is_about_a_part =
            !nodes.is_empty() || row.filled().any(|(_, cell)| self.flows.contains(&*cell.text));
        let is_first = row.filled().take(1).all(|(first, _)| first == column);
        match () {
            () if self.is_history && !words(text).any(|word| word == "shall" || word == "must") => None,
            () if self.quantities(text).next().is_some() => QUANTITY,
            () if is_number(text) => NUMBER.filter(|_| {
                !is_labelled
                    && *flaw != Some(Flaw::Raised)
                    && (is_called_for || !self.numbers_its_row((place, column)))
            }),
            () if flaw.is_some_and(Flaw::is_fatal) => Some("has no value that can be read")
                .filter(|_| is_called_for || (*flaw != Some(Flaw::Date) && !is_labelled)),
            () if has_named_number(text) => NUMBER,
            () if self.names_another_unit(text) => Some("names a unit that no heading has"),
            () if is_among(KEYWORDS, text)
                && (is_about_a_part || row.filled().count() + usize::from(is_first) <= 2)
                && !is_labelled =>
            {
                CHOICE
            }
            () if (is_among(KEYWORDS, text) || is_among(FLAGS, text))
                && calls_for_a_number(left)
                && row.filled().count() <= 3 =>
            {
                CHOICE
            }
            // Two nodes in a row are a link or a flow.
            () => NODE.filter(|_| {
                !self.nodes(text).is_empty()
                    && nodes.len() > 1
                    && !matches!(nodes[..], [one, other] if self.are_linked(one, other))
            }),
        }
    }

    /// Whether `text` says `in us` or `(us)`, where the headings have other units of time.
    fn names_another_unit(&self, text: &str) -> bool {
        let tokens = text
            .split_whitespace()
            .tuple_windows()
            .filter(|(one, next)| *one == "in" || next.starts_with(['(', '[']));
        let mut units =
            tokens.filter_map(|(_, next)| time_unit(next.trim_matches(|c: char| !c.is_alphabetic())));
        !self.time_units.is_empty()
            && units.any(|unit| unit <= Time::from_millis(1000) && !self.time_units.contains(&unit))
    }
}
