//! The rows of tables of flows, and which of them make one flow.

use std::collections::HashMap;

use itertools::Itertools;

use super::cells::Cells;
use super::columns::Columns;
use super::headings::{FLOWS, FLOWS_NEED, Headings, suffice_for_flows};
use super::targets::targets;
use super::{Rows, Table};
use crate::Error;
use crate::network::build::Tally;
use crate::network::description::{Description, FlowEntry, Stated, Target};
use crate::network::keys::Record;
use crate::network::names::{excerpt, tidy_name};
use crate::network::roles::{DATA, GAP, headers, payload_range, uniform_warning, vl_id, whole, within_frame};
use crate::network::sources::{Checked, Located};

/// The flows of the tables so far. Each map leads to a place in the description's flows.
#[derive(Default)]
pub(in crate::input) struct Flows {
    by_both: HashMap<(Option<String>, String), usize>,
    by_id: HashMap<String, usize>,
    by_name: HashMap<String, usize>,
    /// The ids as they are spelt, of the flows that have a name too.
    ids: Vec<(usize, String)>,
    /// The flow of the row before.
    last: Option<usize>,
    ranges: Tally,
    merged: Tally,
}

impl Flows {
    /// Adds the flows of `table` to `description`, which already holds the topology.
    pub fn read(&mut self, table: Table, description: &mut Description) -> Checked<()> {
        let mut columns = columns(&table)?;
        description.later_columns = later_columns(&table, &columns);
        if !description.settings.is_redundant()
            && let Some(heading) = columns.remove("networks")
        {
            description.warnings.push(format!(
                "{}: the column `{}` has no effect, and all flows share one network; set `redundant` to true in the network's settings for A and B",
                table.title, heading.text
            ));
        }
        let (at, faults) = (table.at(&table.header, 0), description.faults.count());
        self.last = None;
        table.for_each_row(columns, &["destinations", "paths"], description, |cells, description| {
            self.row(cells, description)
        })?;
        if description.flows.is_empty() && description.faults.count() == faults {
            return Err(at.fault(Error::invalid("the table has no rows below its headings")));
        }
        Ok(())
    }

    /// Gives each flow whose name is not its own both its name and its id.
    pub fn finish(self, description: &mut Description) {
        let counts = description.flows.iter().map(|flow| flow.name.clone()).counts();
        for (place, id) in self.ids {
            let name = &mut description.flows[place].name;
            if counts[name] > 1 {
                *name = tidy_name(&format!("{name} ({id})")).unwrap_or(id);
            }
        }
        description.warnings.extend([self.ranges, self.merged].into_iter().filter_map(Tally::warning));
    }

    fn row(&mut self, cells: &Cells, description: &mut Description) -> Checked<()> {
        let mut flow = self.entry(cells, description);
        flow.targets = targets(cells, description)?;
        let id = cells.word("label", tidy_name);
        flow.is_faulty = cells.is_faulty();
        if flow.name.is_empty() {
            flow.at = id.as_ref().map_or(cells.at, |id| id.at);
        }
        let id = id.map(Stated::value);
        let key = (id.as_deref().map(plain_id), flow.name.clone());

        // A multicast flow may take a row for each destination, with its other cells repeated or merged.
        let has_traffic = ["bag", "payload", "frame_size", "lmax", "rate", "poisson_rate"]
            .iter()
            .any(|key| cells.get(key).is_some());
        let by_name = self.by_name.get(&key.1).copied().filter(|_| !has_traffic);
        let last = self.last.filter(|_| !has_traffic);
        let earlier = match &key {
            (None, name) if name.is_empty() => last,
            (Some(id), name) if name.is_empty() => {
                self.by_id.get(id).copied().or(last.filter(|_| cells.find("name").is_some()))
            }
            _ => self.by_both.get(&key).copied().or(by_name),
        };
        if let Some(place) = earlier {
            let is_identified = key.0.as_ref().is_some_and(|id| self.by_id.get(id) == Some(&place));
            if !is_identified && (has_traffic || id.is_some()) {
                let name = &description.flows[place].name;
                self.merged.note(|| format!("several rows are read as the one multicast flow `{name}`; to tell flows apart, give each a `VL id` and its own BAG"));
            }
            self.last = Some(place);
            extend(&mut description.flows[place], flow, cells, is_identified);
            return Ok(());
        }

        let place = description.flows.len();
        match id {
            Some(id) if flow.name.is_empty() => flow.name = id,
            Some(id) => self.ids.push((place, id)),
            None if flow.name.is_empty() && !flow.is_faulty => {
                description.faults.note(flow.at.invalid("this row has no name", "fill in its cell"));
                flow.is_faulty = true;
            }
            None => {}
        }
        self.by_id.extend(key.0.clone().map(|id| (id, place)));
        self.by_name.insert(flow.name.clone(), place);
        self.by_both.insert(key, place);
        self.last = Some(place);
        description.add_flow(flow)
    }

    /// The row's flow, without its targets.
    fn entry(&mut self, cells: &Cells, description: &mut Description) -> FlowEntry {
        let mut flow = FlowEntry::of(cells, &mut description.names);
        flow.id = cells.get("label").and_then(|cell| Some(cell.at.states(vl_id(&cell.text).ok()?)));
        self.widen_payload(&mut flow, cells, headers(description.settings.frame_overhead()));
        if let (Some(period), Some(bag)) = (cells.quantity("period", GAP), flow.bag) {
            let (at, period, bag) = (period.at, period.value, bag.value);
            if period < bag {
                let message = format!(
                    "a period of {period} is below the BAG of {bag}, so frames would wait for ever longer"
                );
                cells.refuse(at.invalid(message, "shorten the BAG"));
            } else if flow.offset.is_some() && period.0 % bag.0 != 0 {
                let message = format!(
                    "a period of {period} does not keep to the slots of the offset, which come every {bag}"
                );
                cells.refuse(
                    at.invalid(message, "remove the offset, or make the period a multiple of the BAG"),
                );
            }
        }
        flow
    }

    /// Makes the payload uniform from the least size, if the row gives one.
    fn widen_payload(&mut self, flow: &mut FlowEntry, cells: &Cells, headers: crate::units::Size) {
        let within = |frame| cells.accept(within_frame(frame, headers));
        let least =
            cells.quantity("min_payload", DATA).or_else(|| within(cells.quantity("min_frame", DATA)?));
        if least.is_some() && flow.payload.is_none() {
            let largest = flow.frame_size.take().or(flow.lmax.take()).and_then(within);
            flow.payload = largest.map(|largest| largest.map(crate::distribution::Law::constant));
        }
        let Some(least) = least.filter(|_| !cells.is_faulty()) else { return };
        let Some(largest) = flow.payload.as_mut().filter(|largest| largest.value.is_constant()) else {
            let message = "a least size needs a single greatest size beside it";
            return cells.refuse(least.at.invalid(message, "add that, or empty this cell"));
        };
        if let Some(law) = cells.accept(payload_range(least.value, largest.value.max()).at(least.at)) {
            if !law.is_constant() {
                let name = cells.get("name").or(cells.get("label")).map_or("", |cell| &cell.text);
                self.ranges.note(|| uniform_warning(&excerpt(name), &law));
            }
            flow.payload_is_limit = Some(least.at.states(!law.is_constant()));
            largest.value = law;
        }
    }
}

fn columns(table: &Table) -> Checked<Columns> {
    let mut columns = Columns::of_table(table, &Headings::new(FLOWS))?;
    let has = |key: &&str| columns.get(key).is_some();
    if let Some((_, wanted)) = FLOWS_NEED.iter().find(|need| !need.0.iter().any(has)) {
        let help = match columns.unknown().join(", ") {
            unknown if unknown.is_empty() => "add it".into(),
            unknown => format!("add it, or rename one of: {}", excerpt(&unknown)),
        };
        return Err(table.at(&table.header, 0).invalid(format!("the table has no column {wanted}"), help));
    }
    if !has(&"bag") {
        columns.known.iter_mut().filter(|it| it.key == "period").for_each(|period| period.key = "bag");
    }
    Ok(columns)
}

/// If the first release could read `table`, the headings of the columns that it passed over and that are read now.
fn later_columns(table: &Table, columns: &Columns) -> Vec<Stated<String>> {
    let first_spellings = columns.known.iter().filter(|it| !it.is_later).map(|it| it.key).collect_vec();
    let was_readable = matches!(table.rows, Rows::Text(_))
        && suffice_for_flows(&first_spellings)
        && first_spellings.contains(&"source");
    let has_name = columns.get("name").is_some();
    let later = columns
        .known
        .iter()
        .filter(|it| was_readable && (it.is_later || it.key == "period" || (it.key == "label" && has_name)));
    later.map(|it| Stated { value: it.text.clone(), at: table.at(&table.header, it.index) }).collect()
}

/// An id as a decimal number, if it is one in any base.
fn plain_id(id: &str) -> String {
    let lower = id.to_lowercase();
    let hex = lower.strip_prefix("0x").or(lower.strip_suffix('h'));
    hex.map_or(whole(id).parse(), |digits| u64::from_str_radix(digits, 16))
        .map_or(id.into(), |number| number.to_string())
}

/// Adds the targets of a further row to `flow`, whose other values it must not contradict. A row that
/// `is_identified` by the flow's id, or is for the other network, may repeat a target.
fn extend(flow: &mut FlowEntry, mut more: FlowEntry, cells: &Cells, is_identified: bool) {
    let is_other_network = Stated::differ(&flow.networks, &more.networks);
    let [stated, later] = [flow.deadline, more.deadline].map(|it| it.map(Stated::value));
    let [mut deadlines, mut further] =
        [flow.deadlines.take(), more.deadlines.take()].map(|it| it.unwrap_or_default().value);
    if is_other_network {
        flow.networks = None;
    }
    let own_deadline = later.filter(|_| later != stated);
    let mut is_deadline_lost = own_deadline.is_some() && more.targets.is_empty();
    if is_identified || is_other_network {
        let ids = |target: &Target| target.names().iter().map(|name| name.id()).collect_vec();
        more.targets.retain(|target| {
            let is_new = flow.targets.iter().all(|known| ids(known) != ids(target));
            let own = deadlines.iter().find(|known| Some(known.0.id()) == ids(target).pop());
            is_deadline_lost |= !is_new && later.is_some() && later != own.map(|it| it.1).or(stated);
            is_new
        });
    }
    let is_new =
        |name: usize, deadline| !deadlines.iter().any(|known| (known.0.id(), known.1) == (name, deadline));
    further.retain(|&(name, deadline)| is_new(name.id(), deadline));
    let mut conflicts = flow.conflicts(&more);
    conflicts.retain(|key| !["id", "description", "networks", "deadline", "payload_is_limit"].contains(key));
    conflicts.extend(is_deadline_lost.then_some("deadline"));
    for key in conflicts.iter().filter(|_| !flow.is_faulty && !cells.is_faulty()) {
        let message =
            format!("flow `{}` already has a row with another {}", flow.name, key.replace('_', " "));
        cells.refuse(more.at.invalid(message, "make the rows of one flow differ only in their destinations and deadlines, or give each its own id"));
    }
    let ends = more.targets.iter().filter_map(|target| target.names().last());
    deadlines.extend(ends.filter_map(|&end| Some((end, own_deadline?))).chain(further));
    flow.deadlines = Some(flow.at.states(deadlines));
    flow.targets.extend(more.targets);
    flow.is_faulty |= cells.is_faulty();
}
