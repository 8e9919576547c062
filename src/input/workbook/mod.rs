//! Workbooks: which sheet holds which table. docs/reference/other-formats.md gives the conventions.

mod archive;
mod grid;
mod write;
pub(crate) mod xlsx;

use self::grid::Grid;
use super::sheet::{Notation, Row};
use super::table::headings::{
    FLOWS, Headings, LINKS, NODES, PORTS, SETTING_NAMES, SETTINGS, suffice_for_flows,
};
use super::table::{Flows, Table, topology};
use super::unknown::{Ignored, ignoring, names_a_unit};
use crate::Result;
use crate::network::description::{Description, Stated};
use crate::network::names::excerpt;
use crate::network::sources::{CELL_END, Checked, Layout, Origin, ROW_END, Sources};

/// The rows with something in them that may come before the headings.
const MAX_TITLE_ROWS: usize = 100;

/// What a sheet holds, in the order of reading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Settings,
    Links,
    Nodes,
    Ports,
    Flows,
}

struct Sheet {
    name: String,
    is_hidden: bool,
    start: Origin,
    /// Those that are not empty.
    rows: Vec<Row>,
    notation: Notation,
    /// With the place of the headings among the rows.
    content: Option<(Content, usize)>,
}

pub(super) struct Workbook {
    file: String,
    sheets: Vec<Sheet>,
    hidden_rows: usize,
}

/// Whether a file with these first bytes is an .xlsx, .ods or .xls workbook, or another archive.
pub(super) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(archive::ZIP) || start.starts_with(b"\xD0\xCF\x11\xE0")
}

impl Workbook {
    pub fn open(bytes: &[u8], file: &str, sources: &mut Sources) -> Result<Self> {
        let (grids, hidden_rows) = grid::read(bytes, file)?;
        let known = Known::new();
        let sheets = grids.into_iter().map(|Grid { name, is_hidden, text, notation }| {
            let name = excerpt(&name).into_owned();
            let (text, start) = sources.add_as(Layout::Sheet(name.clone()), file, text);
            let mut offset = 0;
            let rows = text.split(char::from(ROW_END)).zip(1..).filter_map(|(line, number)| {
                let row = (!line.is_empty()).then(|| Row::parted(line, char::from(CELL_END), number, offset));
                offset += line.len() + 1;
                row.filter(|row| row.width() > 0)
            });
            let rows: Vec<Row> = rows.collect();
            let content = rows
                .iter()
                .take(MAX_TITLE_ROWS + 1)
                .zip(0..)
                .find_map(|(row, place)| Some((known.content(row)?, place)));
            Sheet { name, is_hidden, start, rows, notation, content }
        });
        Ok(Self { file: file.into(), sheets: sheets.collect(), hidden_rows })
    }

    /// Whether the workbook is a network by itself, and not only a table of flows.
    pub fn has_topology(&self) -> bool {
        self.sheets.iter().any(|sheet| match sheet.content {
            Some((Content::Links, _)) => true,
            Some((Content::Nodes, header)) => sheet.has_heading(header, "kind"),
            _ => false,
        })
    }

    /// Adds the flows to `description`, and with `is_whole` everything else.
    pub fn read(
        mut self,
        is_whole: bool,
        ignored: &mut Ignored,
        description: &mut Description,
    ) -> Checked<()> {
        let (known, mut nodes, mut flows) = (Known::new(), topology::Nodes::default(), Flows::default());
        self.require_flows(&known, ignored, description)?;
        self.sheets.sort_by_key(|sheet| (sheet.content.is_none(), sheet.content.map(|content| content.0)));
        let mut has_settings = false;
        for mut sheet in self.sheets {
            let title = format!("{}, sheet `{}`", self.file, sheet.name);
            let content = sheet.content.filter(|&(content, header)| match content {
                Content::Flows => true,
                _ if !is_whole => false,
                Content::Settings => !std::mem::replace(&mut has_settings, true),
                // Many a list has a name and a type.
                Content::Nodes => {
                    let is_linked = |row: &Row| {
                        row.cells().any(|cell| description.names.known(&cell, sheet.start).is_some())
                    };
                    sheet.has_heading(header, "kind") || sheet.rows[header + 1..].iter().any(is_linked)
                }
                _ => true,
            });
            if ignored.has(&sheet.name) || sheet.rows.is_empty() {
                continue;
            }
            let Some((content, header)) = content else {
                sheet.content = None;
                match sheet.doubt(&title, &known, description) {
                    Some(doubt) => description.not_understood.push(doubt),
                    None => description
                        .warnings
                        .push(format!("{title} holds no table of the network, and is passed over")),
                }
                continue;
            };
            if sheet.is_hidden {
                description.warnings.push(format!("{title} is hidden, and is read like any other"));
            }
            if content == Content::Flows && is_whole {
                nodes.add_unlisted(description)?;
                let has_sides = known.flows.keys(&sheet.rows[header]).contains(&"networks");
                let is_ignored = |row: &Row| {
                    row.cells().any(|cell| {
                        known.flows.find(&cell).is_some_and(|it| it.key == "networks") && ignored.has(&cell)
                    })
                };
                if has_sides && !is_ignored(&sheet.rows[header]) {
                    description
                        .settings
                        .redundant
                        .get_or_insert(Stated { value: true, at: Default::default() });
                }
            }
            let rows = sheet.rows.split_off(header);
            let above = sheet.doubt(&format!("{title}, above its headings,"), &known, description);
            description.not_understood.extend(above);
            let table = Table::of_cells(title, sheet.start, rows, sheet.notation, ignored);
            match content {
                Content::Settings => {
                    let names = topology::settings(table, description)?;
                    ignored.add(&names);
                }
                Content::Links => topology::links(table, description)?,
                Content::Nodes => nodes.read(table, description)?,
                Content::Ports => topology::ports(table, description)?,
                Content::Flows => flows.read(table, description)?,
            }
        }
        flows.finish(description);
        nodes.decide(description);
        if self.hidden_rows > 0 {
            let rows = if self.hidden_rows == 1 {
                "1 hidden row is".into()
            } else {
                format!("{} hidden rows are", self.hidden_rows)
            };
            description.warnings.push(format!("{}: {rows} read like any other", self.file));
        }
        Ok(())
    }

    /// Refuses a workbook without flows, with what the likeliest sheet lacks.
    fn require_flows(&self, known: &Known, ignored: &Ignored, description: &mut Description) -> Checked<()> {
        if self.sheets.iter().any(|sheet| matches!(sheet.content, Some((Content::Flows, _)))) {
            return Ok(());
        }
        let rows = self.sheets.iter().filter(|sheet| sheet.content.is_none());
        let rows = rows.flat_map(|sheet| {
            sheet.rows.iter().take(MAX_TITLE_ROWS).map(move |row| (sheet, row, known.flows.keys(row).len()))
        });
        if let Some((sheet, row, 2..)) = rows.max_by_key(|found| found.2) {
            let table =
                Table::of_cells(String::new(), sheet.start, vec![row.clone()], sheet.notation, ignored);
            Flows::default().read(table, description)?;
        }
        let error = crate::Error::invalid("no sheet holds a table of flows")
            .with_help("head its columns, for example: Name, Source, Destinations, BAG (ms), Payload (B)");
        Err(self.sheets.first().map(|sheet| sheet.start).unwrap_or_default().fault(error))
    }
}

impl Sheet {
    fn has_heading(&self, header: usize, heading: &str) -> bool {
        self.rows[header].cells().any(|cell| cell.eq_ignore_ascii_case(heading))
    }

    /// Whether anything may matter in those of the sheet's rows that are not read, which `part` names.
    fn doubt(&self, part: &str, known: &Known, description: &Description) -> Option<Stated<String>> {
        let (what, row, column) = (self.stated_quantity(known)).or_else(|| self.stray_flow(description))?;
        let fix = match self.content {
            Some(_) => "move that into a table, or remove it".into(),
            None => format!("move that to a sheet that is, or {}", ignoring(&self.name)),
        };
        Some(Stated {
            value: format!("{part} is not read, but {what}; {fix}"),
            at: self.start.plus(row.line.offset + row.start_of(column)),
        })
    }

    /// A number beside or below a unit or a key that takes one, such as `Deadline (ms)`.
    fn stated_quantity(&self, known: &Known) -> Option<(String, &Row, usize)> {
        let has_number = |row: Option<&Row>, column| row.is_some_and(|row| is_number(&row.cell(column)));
        self.rows.iter().take(MAX_TITLE_ROWS).enumerate().find_map(|(place, row)| {
            let is_key = |cell: &str| {
                known.takes_quantity(cell) || (names_a_unit(cell) && !cell.contains(char::is_numeric))
            };
            let mut cells = row.cells().enumerate().filter(|(_, cell)| is_key(cell));
            let (column, cell) = cells.find(|&(column, _)| {
                has_number(Some(row), column + 1)
                    || (1..=3).any(|below| has_number(self.rows.get(place + below), column))
            })?;
            Some((format!("states `{}`", excerpt(&cell)), row, column))
        })
    }

    /// A row with what every flow has: two nodes, a gap and a size.
    fn stray_flow(&self, description: &Description) -> Option<(String, &Row, usize)> {
        let is_node = |name: &str| description.names.known(name.trim(), self.start).is_some();
        let has_node = |cell: &str| is_node(cell) || cell.split([';', ',', '>', '\n']).any(is_node);
        let is_flow = |row: &&Row| {
            let (nodes, others): (Vec<_>, Vec<_>) = row.cells().partition(|cell| has_node(cell));
            nodes.len() >= 2 && others.iter().filter(|cell| is_number(cell)).count() >= 2
        };
        let row = self.rows.iter().take(MAX_TITLE_ROWS).find(is_flow)?;
        let column = row.cells().position(|cell| !cell.is_empty())?;
        Some((format!("its row {} looks like a flow", row.line.number), row, column))
    }
}

fn is_number(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit())
}

/// The headings of each table.
struct Known {
    flows: Headings,
    links: Headings,
    nodes: Headings,
    ports: Headings,
    settings: Headings,
    setting_names: Headings,
}

impl Known {
    fn new() -> Self {
        let [flows, links, nodes, ports, settings, setting_names] =
            [FLOWS, LINKS, NODES, PORTS, SETTINGS, SETTING_NAMES].map(Headings::new);
        Self { flows, links, nodes, ports, settings, setting_names }
    }

    /// The table that `row` heads, if any.
    fn content(&self, row: &Row) -> Option<Content> {
        let has = |headings: &Headings, wanted: &[&str]| {
            let keys = headings.keys(row);
            wanted.iter().all(|key| keys.contains(key))
        };
        let of_flows = self.flows.keys(row);
        let has_traffic =
            ["bag", "period", "payload", "frame_size", "burst"].iter().any(|key| of_flows.contains(key));
        let of_nodes = self.nodes.keys(row);
        let describes_nodes = of_nodes.iter().any(|key| !matches!(*key, "name" | "description"));
        let is_node_name = |cell: &str| self.nodes.find(cell).is_some_and(|found| found.key == "name");
        Some(match () {
            () if suffice_for_flows(&of_flows) => Content::Flows,
            () if has_traffic => return None,
            () if has(&self.settings, &["setting", "value"]) => Content::Settings,
            () if has(&self.ports, &["node", "to"]) => Content::Ports,
            () if has(&self.links, &["from", "to"]) && !of_flows.contains(&"deadline") => Content::Links,
            () if describes_nodes
                && row.cells().any(|cell| is_node_name(&cell))
                && !of_flows.contains(&"source") =>
            {
                Content::Nodes
            }
            () => return None,
        })
    }

    fn takes_quantity(&self, cell: &str) -> bool {
        const WORDS: &[&str] = &[
            "name",
            "id",
            "source",
            "destinations",
            "paths",
            "from",
            "to",
            "kind",
            "networks",
            "description",
        ];
        [&self.flows, &self.links, &self.nodes, &self.setting_names]
            .iter()
            .any(|headings| headings.find(cell).is_some_and(|found| !WORDS.contains(&found.key)))
    }
}
