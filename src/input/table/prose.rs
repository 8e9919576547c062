//! Which of the cells that were not read are plainly prose. Each test gives the reason why a cell is not.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::book::Content;
use super::columns::Label;
use super::grid::{Cell, Flaw, Grid, Row};
use super::ledger::Spot;
use crate::input::sheet::folded;
use crate::input::unknown::{is_label, is_telling_word, names_a_unit, quantities, words};
use crate::network::NodeKind;
use crate::network::description::{DEFAULT_LINK_RATE, Description, FlowEntry};
use crate::network::sources::Origin;
use crate::units::{Measure, Rate, Rounding, Time, is_same_unit, is_unit};

const QUANTITY: Option<&str> = Some("states a time, a size or a rate");
const NUMBER: Option<&str> = Some("is a number that may matter");
const CHOICE: Option<&str> = Some("may say how the network works");
const NO_VALUE: Option<&str> = Some("has no value that can be read");
const NODE: Option<&str> = Some("names a node");

/// Words with a meaning in a network, folded.
const KEYWORDS: &str = "low high hi lo fifo priority strictpriority staticpriority sp spq drr wrr wfq roundrobin \
    cutthrough storeandforward half halfduplex aonly bonly neta netb networka networkb";
const FLAGS: &str = "yes no true false on off any flow endsystem";
/// What says that a link is not there.
const WITHDRAWALS: &str = "deleted removed obsolete disabled inactive unused withdrawn cancelled spare planned \
    provision down notfitted notinstalled notused notconnected disconnected";
/// What makes a limit of a quantity.
const LIMITS: &str =
    "shall must within deadline latency delay jitter skew max maximum most below under less up worst limit";
const STATES: &str = "enabled active fitted installed used inuse connected present";
/// The starts of words that head a choice, and the words that make it one of safety and not of timing.
const CHOICES: [&str; 9] =
    ["prio", "class", "qos", "schedul", "policy", "arbitrat", "switching", "forwarding", "phasing"];
const OF_SAFETY: &str = "safety criticality dal security software failure";
/// The words in the name of a revision history.
const HISTORY: &str =
    "history historique revision revisions change changes changelog log record of document amendments";
/// How many cells of a row bear on one of them, and the longest text that is taken for a heading.
const NEIGHBOURS: usize = 64;
const LONGEST_HEADING: usize = 24;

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

/// What the heading of a column that is not read says of its cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    /// It has a unit.
    Quantity,
    /// They only name, number, date or describe something.
    Label,
    /// It calls for a number or a choice.
    Value,
    Unclear,
}

impl Sense {
    pub fn of(heading: &str) -> Self {
        match () {
            () if names_a_unit(heading) => Self::Quantity,
            () if is_label(heading) => Self::Label,
            () if words(heading).any(|word| is_among(OF_SAFETY, &word)) => Self::Unclear,
            () if calls_for_a_number(heading) || calls_for_a_choice(heading) => Self::Value,
            () => Self::Unclear,
        }
    }
}

fn calls_for_a_choice(name: &str) -> bool {
    let is_choice = |word: String| CHOICES.iter().any(|start| word.starts_with(start));
    words(name).any(is_choice) || is_among(KEYWORDS, name)
}

/// Whether `name` is a label that waits for its value. `Issue` is, but `Cockpit network, issue C` has it.
fn is_open_label(name: &str) -> bool {
    is_label(name)
        && !name.split_whitespace().skip(1).last().is_some_and(|last| last.len() == 1 || is_number(last))
}

/// Whether `row` heads a revision history.
fn heads_a_history(row: &Row) -> bool {
    let names = || {
        row.filled()
            .take(NEIGHBOURS)
            .map(|(_, cell)| &*cell.text)
            .filter(|text| text.len() <= LONGEST_HEADING)
    };
    let has = |name: &str, list| words(name).any(|word| is_among(list, &word));
    names().take(2).any(|name| has(name, "rev revision issue version"))
        && (names().skip(1).any(|name| has(name, "change changes reason modification modifications"))
            || (names().any(|name| has(name, "date"))
                && names().any(|name| has(name, "description comment comments"))))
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

/// Whether `text` is a bare quantity, or one that it calls a limit. No remark says that in passing.
pub(super) fn states_a_limit(text: &str) -> bool {
    let is_limit = text.contains(['<', '≤']) || words(text).any(|word| is_among(LIMITS, &word));
    quantities(text).next().is_some() && (is_limit || !is_sentence(text))
}

/// Whether `text` is a title such as `Removed links`.
fn heads_withdrawals(text: &str) -> bool {
    words(text).count() <= 4 && words(text).any(|word| is_among(WITHDRAWALS, &word))
}

pub(super) fn has_a_value(text: &str) -> bool {
    is_number(text) || quantities(text).next().is_some() || has_named_number(text)
}

/// The rows of one grid, from the top down.
pub(super) struct Prose<'d> {
    grid: &'d Grid,
    description: &'d Description,
    flows: HashMap<&'d str, &'d FlowEntry>,
    /// By its name, the flows that carry a message.
    carriers: HashMap<&'d str, Vec<&'d str>>,
    has_links: bool,
    links: HashSet<[usize; 2]>,
    /// The rate of every link, if they have the same.
    link_rate: Option<Rate>,
    /// The columns of the grid whose headings have a unit, with that.
    units: Vec<(usize, String)>,
    /// A history tells of values that no longer hold. It is the whole sheet, or goes on to the next empty row.
    is_history: bool,
    history_row: Option<usize>,
    /// The last text in each column that could be a heading.
    above: Vec<&'d str>,
}

fn time_unit(symbol: &str) -> Option<Time> {
    Time::parse(&format!("1 {symbol}"), Rounding::Up).ok()
}

impl<'d> Prose<'d> {
    pub fn new<'l>(
        grid: &'d Grid,
        labels: impl Iterator<Item = (usize, &'l Label)>,
        has_links: bool,
        description: &'d Description,
    ) -> Self {
        let rates = description
            .links
            .iter()
            .map(|link| link.rate.as_ref().or(description.settings.link_rate.as_ref()));
        let rates = rates
            .flat_map(|law| law.map_or([DEFAULT_LINK_RATE; 2], |law| [law.value.min(), law.value.max()]));
        let name = words(grid.name().unwrap_or_default()).collect_vec();
        Self {
            grid,
            description,
            flows: description.flows.iter().map(|flow| (flow.name.as_str(), flow)).collect(),
            carriers: (description.messages.iter())
                .filter_map(|message| Some((message.name.as_str(), message.flow.as_ref()?.value.as_str())))
                .into_group_map(),
            has_links,
            links: description.links.iter().map(|link| link.between.map(|name| name.id())).collect(),
            link_rate: rates.dedup().exactly_one().ok(),
            units: labels
                .filter(|(_, it)| !it.unit.is_empty())
                .map(|(column, it)| (column, it.unit.clone()))
                .collect(),
            is_history: name.iter().all(|word| is_among(HISTORY, word))
                && name.iter().any(|word| word.len() > 3 && word != "document"),
            history_row: None,
            above: Vec::new(),
        }
    }

    /// Goes on below `row`. What stands above the entries of a table is no heading for what follows them.
    pub fn pass(&mut self, row: &'d Row, is_entry: bool) {
        if is_entry {
            return self.above.clear();
        }
        if heads_a_history(row) || self.history_row == Some(row.number) {
            self.history_row = Some(row.number + 1);
        }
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
        let heading = label.map_or("", |label| &label.text);
        let has_unit = label.is_some_and(|it| !it.unit.is_empty() || it.sense == Sense::Quantity);
        let is_called_for = label.is_some_and(|it| it.twin.is_some() || it.sense == Sense::Value);
        let is_label = label.is_some_and(|it| it.sense == Sense::Label) && !is_called_for;
        // A remark on traffic may mention a quantity in passing, unless it says what that is for.
        let is_passing = || {
            matches!(content, Content::Flows | Content::Messages)
                && !is_called_for
                && !states_a_limit(text)
                && !words(text).any(|word| is_telling_word(&word))
        };
        let is_withdrawal =
            || is_among(WITHDRAWALS, text) || (is_among(STATES, heading) && is_among("no n false 0", text));
        let follows_a_heading =
            || labels.get(column.wrapping_sub(1)).is_some_and(|it| it.is_known) && column < labels.len();
        match () {
            () if has_unit || (self.quantities(text).next().is_some() && !is_passing()) => QUANTITY,
            () if content == Content::Links && is_withdrawal() => Some("may say that the link is not there"),
            () if is_number(text) && heading.is_empty() => {
                NUMBER.filter(|_| !self.numbers_its_row((place, column)))
            }
            () if is_number(text) => NUMBER.filter(|_| !is_label),
            // An assurance level is no node `A`.
            () if is_label && text.len() == 1 => None,
            () if content != Content::Messages && self.names_another_node(row, text, is_read) => NODE,
            () if content == Content::Messages && self.names_a_node_off_its_way(row, text) => NODE,
            () if is_label => None,
            () if matches!(flaw, Some(Flaw::NoValue | Flaw::Error)) => NO_VALUE,
            () if has_named_number(text) => NUMBER,
            () if heading.len() > 1 && !self.nodes(heading).is_empty() => Some("is under the name of a node"),
            () if is_sentence(text) => None,
            () if is_called_for || is_among(KEYWORDS, text) => CHOICE,
            () => {
                Some("may belong to the column before").filter(|_| heading.is_empty() && follows_a_heading())
            }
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

    /// Whether `text` names a node that the flow of the row's message does not.
    fn names_a_node_off_its_way(&self, row: &Row, text: &str) -> bool {
        let carriers = row.filled().filter_map(|(_, cell)| self.carriers.get(&*cell.text)).flatten();
        let flows = carriers.filter_map(|name| self.flows.get(name)).collect_vec();
        let names = |flow: &FlowEntry, node: usize| {
            let targets = flow.targets.iter().flat_map(|target| target.names());
            targets.chain(flow.source.iter().map(|source| &source.value)).any(|name| name.id() == node)
        };
        !flows.is_empty() && self.nodes(text).iter().any(|&node| !flows.iter().any(|flow| names(flow, node)))
    }

    /// For the name of a sheet that has tables.
    pub fn of_name(&self, name: &str) -> Option<&'static str> {
        let is_withdrawn =
            || Some("may say that its entries are not there").filter(|_| heads_withdrawals(name));
        QUANTITY.filter(|_| self.quantities(name).next().is_some()).or_else(is_withdrawn)
    }

    /// For a cell outside the entries, which goes by the words to its left and above it.
    pub fn loose(&self, (place, column): Spot) -> Option<&'static str> {
        let row = &self.grid.rows[place];
        let Cell { text, flaw, .. } = &row.cells[column];
        if (self.is_history || self.history_row == Some(row.number))
            && !words(text).any(|word| word == "shall" || word == "must")
        {
            return None;
        }
        let before = row.cells[..column].iter().rev().take(NEIGHBOURS).filter(|cell| !cell.text.is_empty());
        let left = before.clone().find_position(|cell| !is_number(&cell.text) && cell.flaw.is_none());
        let (is_beside, left) = left.map_or((false, ""), |(distance, cell)| (distance == 0, &*cell.text));
        let above = self.above.get(column).copied().unwrap_or_default();
        let is_called_for = calls_for_a_number(left)
            || (calls_for_a_number(above) && (!is_label(left) || above.len() <= LONGEST_HEADING));
        let is_labelled = ((is_beside && is_open_label(left)) || is_open_label(above)) && !is_called_for;

        let texts = || row.filled().take(NEIGHBOURS).map(|(_, cell)| &*cell.text);
        let nodes = || texts().flat_map(|text| self.nodes(text)).unique().collect_vec();
        let is_about_a_part = || !nodes().is_empty() || texts().any(|text| self.flows.contains_key(text));
        // A glossary may explain a keyword, and a long row is of another kind of list.
        let is_set_apart = || texts().count() + usize::from(before.clone().count() == 0) <= 2;
        let (name, value) = text.split_once([':', '=']).unwrap_or((left, text));
        let is_setting = (calls_for_a_choice(name) || calls_for_a_number(name)) && texts().count() <= 3;
        match () {
            () if self.quantities(text).next().is_some() => QUANTITY,
            () if self.has_links && place + 1 < self.grid.rows.len() && heads_withdrawals(text) => {
                Some("may say that the links below are not there")
            }
            () if is_labelled && (is_number(text) || flaw.is_some()) => None,
            () if *flaw == Some(Flaw::Raised) && !is_called_for => None,
            () if is_number(text) => {
                NUMBER.filter(|_| is_called_for || !self.numbers_its_row((place, column)))
            }
            () if flaw.is_some_and(Flaw::is_fatal) => {
                NO_VALUE.filter(|_| is_called_for || *flaw != Some(Flaw::Date))
            }
            () if has_named_number(text) => NUMBER,
            () if self.names_another_unit(text, column) => Some("names another unit than the headings do"),
            () if is_among(KEYWORDS, text) && !is_labelled && (is_set_apart() || is_about_a_part()) => CHOICE,
            () if is_setting && (is_among(KEYWORDS, value) || is_among(FLAGS, value)) => CHOICE,
            () if self.nodes(text).is_empty() => None,
            // Two nodes in a row are a link or a flow.
            () => match nodes()[..] {
                [] | [_] => None,
                [one, other] if self.are_linked(one, other) => None,
                _ => NODE,
            },
        }
    }

    /// Whether `text` is a unit that its `column` does not have, or says `in us` or `(us)` where the headings
    /// have only other units of time.
    fn names_another_unit(&self, text: &str, column: usize) -> bool {
        fn bare(text: &str) -> &str {
            text.trim_matches(|c: char| !c.is_alphabetic())
        }
        if text.len() > 1 && is_unit(bare(text)) {
            return self
                .units
                .iter()
                .any(|(other, unit)| *other == column && !is_same_unit(unit, bare(text)));
        }
        let headed = self.units.iter().filter_map(|(_, unit)| time_unit(unit)).collect_vec();
        let tokens = text
            .split_whitespace()
            .tuple_windows()
            .filter(|(one, next)| *one == "in" || next.starts_with(['(', '[']));
        let mut units = tokens.filter_map(|(_, next)| time_unit(bare(next)));
        !headed.is_empty() && units.any(|unit| unit <= Time::from_millis(1000) && !headed.contains(&unit))
    }
}
