//! Which tables a CSV or the sheets of a workbook hold, and the order in which they are read.

use std::ops::Range;

use itertools::Itertools;

use super::flows::Flows;
use super::grid::{Grid, Kind, Row};
use super::headings::{Headings, TABLES, suffice_for_flows};
use super::ledger::Ledger;
use super::{Table, messages, topology};
use crate::Error;
use crate::input::unknown::Ignored;
use crate::network::description::Description;
use crate::network::sources::{Checked, Sources};

/// What a table holds, in the order of reading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Content {
    Settings,
    Links,
    Nodes,
    Ports,
    Flows,
    Messages,
}

/// A row of headings, and the rows down to the next one.
#[derive(Debug)]
struct Section {
    content: Content,
    grid: usize,
    rows: Range<usize>,
}

/// The sheets of a workbook, or the one of a CSV.
#[derive(Debug)]
pub(in crate::input) struct Book {
    grids: Vec<Grid>,
    sections: Vec<Section>,
}

impl Book {
    pub fn new(grids: Vec<Grid>) -> Self {
        let mut sections = Vec::new();
        for (index, grid) in grids.iter().enumerate() {
            let heads = |(place, row)| match grid.kind {
                Kind::Csv { header, .. } if place <= header => {
                    (place == header).then_some((place, Content::Flows))
                }
                _ => Some((place, content(row)?)),
            };
            let starts = grid.rows.iter().enumerate().filter_map(heads);
            let starts =
                starts.dedup_by(|one, next| grid.rows[next.0].repeats(&grid.rows[one.0])).collect_vec();
            let ends = starts.iter().skip(1).map(|start| start.0).chain([grid.rows.len()]);
            sections.extend(starts.iter().zip(ends).map(|(&(start, content), end)| Section {
                content,
                grid: index,
                rows: start..end,
            }));
        }
        // With no other flows, a table of messages that have their ends and sizes is the table of flows.
        if sections.iter().all(|section| section.content != Content::Flows) {
            let suffices = |it: &&mut Section| {
                suffice_for_flows(&TABLES.flows.keys(&grids[it.grid].rows[it.rows.start]))
            };
            sections.iter_mut().filter(suffices).for_each(|section| section.content = Content::Flows);
        }
        sections.sort_by_key(|section| section.content);
        Self { grids, sections }
    }

    pub fn is_csv(&self) -> bool {
        self.grids.iter().any(|grid| grid.name().is_none())
    }

    fn header(&self, section: &Section) -> &Row {
        &self.grids[section.grid].rows[section.rows.start]
    }

    fn states_kinds(&self, section: &Section) -> bool {
        self.header(section).filled().any(|(_, cell)| cell.text.eq_ignore_ascii_case("kind"))
    }

    /// Whether it is a network by itself, and not only a table of flows.
    pub fn has_topology(&self) -> bool {
        let is_topology = |it: &Section| {
            it.content == Content::Links || (it.content == Content::Nodes && self.states_kinds(it))
        };
        !self.is_csv() && self.sections.iter().any(is_topology)
    }

    /// Adds the flows and messages to `description`, and with `is_whole` everything else. Then it accounts for
    /// each cell that is left.
    pub fn read(
        &self,
        is_whole: bool,
        ignored: &mut Ignored,
        sources: &mut Sources,
        description: &mut Description,
    ) -> Checked<()> {
        let ledgers = self.grids.iter().map(|grid| Ledger::new(grid, sources)).collect_vec();
        self.require_flows(&ledgers, ignored, description)?;
        let (mut nodes, mut flows, mut has_settings) = (topology::Nodes::default(), Flows::default(), false);
        for section in self.sections.iter().filter(|it| is_whole || it.content >= Content::Flows) {
            let (ledger, rows) = (&ledgers[section.grid], section.rows.clone());
            // Many a list has a name and a type, or a parameter and a value.
            let mut texts =
                ledger.grid.rows[rows.clone()].iter().flat_map(Row::filled).map(|(_, cell)| &cell.text);
            let is_meant = match section.content {
                Content::Nodes => {
                    self.states_kinds(section)
                        || texts.any(|text| description.names.known(text, ledger.start).is_some())
                }
                Content::Settings => {
                    let is_setting = |text: &str| {
                        TABLES.setting_names.find(text).is_some() || TABLES.setting_names.slip(text).is_some()
                    };
                    !has_settings && texts.any(|text| is_setting(text))
                }
                _ => true,
            };
            if !is_meant || self.is_passed_over(ledger.grid, ignored) {
                continue;
            }
            let table = Table::new(ledger, section.content, rows, ignored);
            match section.content {
                Content::Settings => {
                    let names = topology::settings(&table, description)?;
                    ignored.add(&names);
                    has_settings = true;
                }
                Content::Links => topology::links(&table, description)?,
                Content::Nodes => nodes.read(&table, description)?,
                Content::Ports => topology::ports(&table, description)?,
                Content::Flows => {
                    if is_whole {
                        nodes.add_unlisted(description)?;
                    }
                    flows.read(&table, is_whole, description)?;
                }
                Content::Messages => messages::read(&table, &mut flows, description)?,
            }
        }
        flows.finish(description);
        nodes.decide(description);
        if is_whole {
            topology::decide_sides(description);
        }
        ledgers.into_iter().for_each(|ledger| ledger.close(ignored, description));
        let rows = match self.grids.iter().map(|grid| grid.hidden_rows).sum() {
            0 => return Ok(()),
            1usize => "1 hidden row is".into(),
            count => format!("{count} hidden rows are"),
        };
        description.warnings.push(format!("{}: {rows} read like any other", self.grids[0].file));
        Ok(())
    }

    /// Whether the user has named this sheet, and cannot have meant a column of the same name.
    fn is_passed_over(&self, grid: &Grid, ignored: &Ignored) -> bool {
        let mut headings = self.sections.iter().flat_map(|section| self.header(section).filled());
        grid.name().is_some_and(|name| {
            ignored.has(name) && !headings.any(|(_, cell)| Ignored::means(name, &cell.text))
        })
    }

    /// Refuses a workbook without flows, with what the likeliest row of headings lacks.
    fn require_flows(
        &self,
        ledgers: &[Ledger],
        ignored: &Ignored,
        description: &mut Description,
    ) -> Checked<()> {
        if self.sections.iter().any(|section| section.content == Content::Flows) {
            return Ok(());
        }
        let unread =
            ledgers.iter().enumerate().filter(|(index, _)| self.sections.iter().all(|it| it.grid != *index));
        let rows = unread.flat_map(|(_, ledger)| {
            let rows = ledger.grid.rows.iter().enumerate().filter(|(_, row)| may_be_headings(row));
            rows.map(move |(place, row)| (ledger, place, TABLES.flows.keys(row).len()))
        });
        if let Some((ledger, place, 2..)) = rows.max_by_key(|found| found.2) {
            Flows::default().read(
                &Table::new(ledger, Content::Flows, place..place + 1, ignored),
                false,
                description,
            )?;
        }
        let error = Error::invalid("no sheet holds a table of flows")
            .with_help("head its columns, for example: Name, Source, Destinations, BAG (ms), Payload (B)");
        Err(ledgers.first().map(|ledger| ledger.start).unwrap_or_default().fault(error))
    }
}

/// A quick test, which nearly every entry fails.
fn may_be_headings(row: &Row) -> bool {
    let words = row.filled().filter(|(_, cell)| !cell.text.starts_with(|c: char| c.is_ascii_digit()));
    !row.is_struck() && words.filter(|(_, cell)| TABLES.any.find(&cell.text).is_some()).nth(1).is_some()
}

/// The table that `row` heads, if any.
fn content(row: &Row) -> Option<Content> {
    if !may_be_headings(row) {
        return None;
    }
    let has = |headings: &Headings, wanted: &[&str]| {
        let keys = headings.keys(row);
        wanted.iter().all(|key| keys.contains(key))
    };
    let (mut of_flows, of_nodes) = (TABLES.flows.keys(row), TABLES.nodes.keys(row));
    let has_traffic = ["bag", "period", "payload", "max_payload", "frame_size", "lmax", "burst"]
        .iter()
        .any(|key| of_flows.contains(key));
    let describes_nodes = of_nodes.iter().any(|key| !matches!(*key, "name" | "description"));
    let has_messages = messages::suffice(&TABLES.flows_with_messages.keys(row));
    let are_messages = has(&TABLES.messages, &["name", "flow", "size", "period"]);
    // A flow gets its sizes from its messages.
    of_flows.extend(has_messages.then_some("payload"));
    Some(match () {
        () if are_messages && has_messages && !of_flows.contains(&"bag") => Content::Messages,
        () if suffice_for_flows(&of_flows) => Content::Flows,
        () if are_messages && (has_messages || !of_flows.contains(&"bag")) => Content::Messages,
        () if has_traffic => return None,
        () if has(&TABLES.settings, &["setting", "value"]) => Content::Settings,
        () if has(&TABLES.ports, &["node", "to"]) => Content::Ports,
        () if has(&TABLES.links, &["from", "to"]) && !of_flows.contains(&"deadline") => Content::Links,
        () if describes_nodes && of_nodes.contains(&"name") && !of_flows.contains(&"source") => {
            Content::Nodes
        }
        () => return None,
    })
}
