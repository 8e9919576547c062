//! The rows of tables of flows, and which of them make one flow.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::cells::{Cell, Cells};
use super::flow_columns::columns;
use super::targets::targets;
use super::{Table, messages};
use crate::Error;
use crate::distribution::Law;
use crate::input::sheet::folded;
use crate::network::build::Tally;
use crate::network::description::{Description, FlowEntry, MessageEntry, Stated, Target};
use crate::network::keys::Record;
use crate::network::names::{excerpt, tidy_name};
use crate::network::roles::{self, DATA, GAP, LONGEST_FRAME, payload_range, uniform_warning, within_frame};
use crate::network::sources::{Checked, Located};
use crate::units::Size;

/// The flows of the tables so far. Each `usize` is a place in the description's flows, unless it is said otherwise.
#[derive(Default)]
pub(super) struct Flows {
    by_both: HashMap<(Option<String>, String), usize>,
    by_id: HashMap<String, usize>,
    by_name: HashMap<String, usize>,
    /// The ids as they are spelt, of the flows that have a name too.
    ids: Vec<(usize, String)>,
    /// Each flow with what its rows have said of its network.
    sides: HashSet<(usize, String)>,
    /// For a flow and the name of one of its messages, the place of that among the messages.
    messages: HashMap<(usize, String), usize>,
    /// The flow of the row before.
    last: Option<usize>,
    ranges: Tally,
    merged: Tally,
}

impl Flows {
    /// Adds the flows of `table` to `description`, which already holds the topology. If the table's own file has
    /// that too, it `is_whole`.
    pub fn read(&mut self, table: &Table, is_whole: bool, description: &mut Description) -> Checked<()> {
        let (columns, faults) = (columns(table, is_whole, description)?, description.faults.count());
        self.last = None;
        table.for_each_row(
            columns,
            &["destinations", "paths", "message"],
            description,
            |cells, description| {
                self.last = self.last.filter(|_| !cells.follows_struck);
                match cells.get("message") {
                    Some(_) => self.row_with_message(cells, description),
                    None => self.row(cells, false, description),
                }
            },
        )?;
        if description.flows.is_empty() && description.faults.count() == faults {
            return Err(table.at().fault(Error::invalid("the table has no rows below its headings")));
        }
        Ok(())
    }

    /// Gives each flow whose name is not its own both its name and its id, and each message its flow's last name.
    pub fn finish(self, description: &mut Description) {
        let counts = description.flows.iter().map(|flow| flow.name.clone()).counts();
        for (place, id) in self.ids {
            let name = &mut description.flows[place].name;
            if counts[name] > 1 {
                *name = tidy_name(&format!("{name} ({id})")).unwrap_or(id);
            }
        }
        for ((flow, _), place) in self.messages {
            let message = &mut description.messages[place];
            message.flow = Some(message.at.states(description.flows[flow].name.clone()));
        }
        // Messages give their flows other sizes.
        description.warnings.extend(self.ranges.warning().filter(|_| description.messages.is_empty()));
        description.warnings.extend(self.merged.warning());
    }

    /// The flow whose id a message's `cells` give, under a heading that asks for an id.
    pub fn identified_by(&self, cells: &Cells) -> Option<usize> {
        let is_for_ids = |cell: &&Cell| {
            super::headings::TABLES.flows.find(&cell.heading.text).is_some_and(|it| it.key == "id")
        };
        self.by_id
            .get(&plain_id(cells.get("flow").filter(is_for_ids)?))
            .copied()
            .filter(|&place| place != SHARED)
    }

    /// Adds a message, to the `flow` at this place or else to the one that it names itself.
    pub fn add_message(
        &mut self,
        message: MessageEntry,
        flow: Option<usize>,
        description: &mut Description,
    ) -> Checked<()> {
        if let Some(flow) = flow {
            if description.flows[flow].is_faulty {
                return Ok(());
            }
            if self.messages.insert((flow, message.name.clone()), description.messages.len()).is_some() {
                let cause = format!(
                    "flow `{}` already has a message named `{}`",
                    description.flows[flow].name, message.name
                );
                description.faults.note(message.at.invalid(cause, "rename one of them"));
            }
        }
        description.add_message(message)
    }

    fn row_with_message(&mut self, cells: &Cells, description: &mut Description) -> Checked<()> {
        let (of_message, of_flow) = cells.split(messages::IN_FLOWS);
        let count = |flows: &[FlowEntry], place: usize| flows.get(place).map(|flow| flow.targets.len());
        let before = self.earlier(&of_flow).and_then(|place| count(&description.flows, place));
        self.row(&of_flow, true, description)?;
        let (Some(message), Some(place)) = (messages::entry(&of_message, description), self.last) else {
            return Ok(());
        };
        let flow = &mut description.flows[place];
        if flow.payload.is_none() && flow.frame_size.is_none() && flow.lmax.is_none() {
            flow.lmax = Some(flow.at.states(LONGEST_FRAME));
        }
        // With a row for each destination, the message is repeated too.
        let same = self.messages.get(&(place, message.name.clone())).map(|&same| &description.messages[same]);
        if before != count(&description.flows, place)
            && same.is_some_and(|same| same.conflicts(&message).is_empty())
        {
            return Ok(());
        }
        if message.size.is_some_and(|size| size.value + roles::HEADERS > LONGEST_FRAME)
            && cells.find("lmax").is_none()
        {
            of_message.doubt(
                "size",
                "the message does not fit a frame, and no `Lmax` says how it is cut",
                "add that column",
            );
        }
        self.add_message(message, Some(place), description)
    }

    /// The flow that this row goes on with. A multicast flow may take a row for each destination, with its
    /// other cells repeated or merged.
    fn earlier(&self, cells: &Cells) -> Option<usize> {
        let name = cells.get("name").and_then(|cell| tidy_name(cell.text).ok()).unwrap_or_default();
        let last = self.last.filter(|_| !has_traffic(cells));
        match cells.get("label").map(plain_id) {
            None if name.is_empty() => last,
            Some(id) if name.is_empty() => {
                let by_id =
                    self.by_id.get(&id).map(|&place| Some(place).filter(|&it| it != SHARED).or(self.last));
                by_id.flatten().or(last.filter(|_| cells.find("name").is_some()))
            }
            id => {
                let by_name = self.by_name.get(&name).filter(|_| !has_traffic(cells));
                self.by_both.get(&(id, name)).or(by_name).copied()
            }
        }
    }

    fn row(&mut self, cells: &Cells, has_message: bool, description: &mut Description) -> Checked<()> {
        let mut flow = self.entry(cells, description);
        flow.targets = targets(cells, description)?;
        let (label, id) = (cells.word("label", tidy_name), cells.get("label").map(plain_id));
        let side =
            cells.word("idle_networks", |_| Ok(())).and(cells.get("idle_networks")).or(cells.get("networks"));
        let side = side.map(|cell| folded(cell.text)).unwrap_or_default();
        flow.is_faulty = cells.is_faulty();
        if flow.name.is_empty() {
            flow.at = label.as_ref().map_or(cells.at, |label| label.at);
        }

        if let Some(place) = self.earlier(cells) {
            let is_identified = has_message || id.as_ref().is_some_and(|id| self.by_id.contains_key(id));
            let first = &mut description.flows[place];
            if !is_identified && (has_traffic(cells) || id.is_some()) {
                self.merged.note(|| format!("several rows are read as the one multicast flow `{}`; to tell flows apart, give each a `VL id` and its own BAG", first.name));
            }
            let (is_other_side, stated) =
                (self.sides.insert((place, side)), first.targets.len() + flow.targets.len());
            let has_no_target =
                flow.targets.is_empty() && (has_traffic(cells) || cells.get("period").is_some());
            extend(first, flow, cells, is_identified || is_other_side);
            let is_repeated = !is_other_side && (has_no_target || first.targets.len() < stated);
            if !has_message
                && (is_repeated || (cells.find("message").is_some() && cells.get("deadline").is_some()))
            {
                let cause = format!("this row states flow `{}` again, as if for another message", first.name);
                cells.doubt("", &cause, "remove it, or give each row a `Message`, a `Size` and a `Period`");
            }
            self.last = Some(place);
            return Ok(());
        }

        let place = description.flows.len();
        self.by_both.insert((id.clone(), flow.name.clone()), place);
        match label.map(Stated::value) {
            Some(label) if flow.name.is_empty() => flow.name = label,
            Some(label) => self.ids.push((place, label)),
            None if flow.name.is_empty() && !flow.is_faulty => {
                description.faults.note(flow.at.invalid("this row has no name", "fill in its cell"));
                flow.is_faulty = true;
            }
            None => {}
        }
        if let Some(id) = id {
            self.by_id.entry(id).and_modify(|place| *place = SHARED).or_insert(place);
        }
        self.by_name.insert(flow.name.clone(), place);
        self.sides.insert((place, side));
        self.last = Some(place);
        description.add_flow(flow)
    }

    /// The row's flow, without its targets.
    fn entry(&mut self, cells: &Cells, description: &mut Description) -> FlowEntry {
        let mut flow = FlowEntry::of(cells, &mut description.names);
        flow.id = cells.get("label").and_then(|cell| Some(cell.at.states(plain_id(cell).parse().ok()?)));
        flow.deadline = flow.deadline.or_else(|| cells.quantity("flow_deadline", roles::DEADLINE));
        self.size(&mut flow, cells, roles::headers(description.settings.frame_overhead()));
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

    /// Reads the greatest and the least size, which only tables have as columns, and holds the greatest to a frame.
    fn size(&mut self, flow: &mut FlowEntry, cells: &Cells, headers: Size) {
        if let Some(most) = flow.payload.is_none().then(|| cells.law("max_payload", DATA)).flatten() {
            // A law in the cell is still the user's own.
            flow.payload_is_limit = most.value.is_constant().then_some(most.at.states(true));
            flow.payload = Some(most);
        }
        let payload = flow.payload.as_ref().map(|payload| payload.value.max() + headers);
        let frames = [
            ("payload", payload),
            ("frame_size", flow.frame_size.map(Stated::value)),
            ("lmax", flow.lmax.map(Stated::value)),
        ];
        let mut frames =
            frames.into_iter().filter_map(|(key, frame)| Some((key, frame?))).filter(|_| flow.bag.is_some());
        if let Some((key, frame)) = frames.find(|(_, frame)| *frame > LONGEST_FRAME) {
            let cause = format!("a frame of {frame} is longer than the {LONGEST_FRAME} of AFDX");
            let key = if cells.get(key).is_some() { key } else { "max_payload" };
            cells.doubt(
                key,
                &cause,
                "if that is the size of a message, state it as one, with the `Lmax` of its VL",
            );
        }

        let is_short = |(frame, lmax): (Size, Stated<Size>)| frame.max(roles::SHORTEST_FRAME) < lmax.value;
        if payload.zip(flow.lmax).is_some_and(is_short) && cells.get("payload_is_limit").is_none() {
            let fix =
                "remove the one that does not hold, or say under `Payload is limit` that the payload does";
            cells.doubt("lmax", "the longest frame has room for more than the payload beside it", fix);
        }

        let within = |frame| cells.accept(within_frame(frame, headers));
        let least =
            cells.quantity("min_payload", DATA).or_else(|| within(cells.quantity("min_frame", DATA)?));
        let Some(least) = least.filter(|_| !cells.is_faulty()) else { return };
        if flow.payload.is_none() {
            flow.payload =
                flow.frame_size.take().or(flow.lmax).and_then(within).map(|most| most.map(Law::constant));
        }
        let Some(largest) = flow.payload.as_mut().filter(|largest| largest.value.is_constant()) else {
            let message = "a least size needs a single greatest size beside it";
            return cells.refuse(least.at.invalid(message, "add that, or empty this cell"));
        };
        if let Some(law) = cells.accept(payload_range(least.value, largest.value.max()).at(least.at)) {
            if !law.is_constant() {
                let name = cells.get("name").or(cells.get("label")).map_or("", |cell| cell.text);
                self.ranges.note(|| uniform_warning(&excerpt(name), &law));
            }
            flow.payload_is_limit = Some(least.at.states(!law.is_constant()));
            largest.value = law;
        }
    }
}

/// In place of a flow, for an id that several have.
const SHARED: usize = usize::MAX;

fn has_traffic(cells: &Cells) -> bool {
    ["bag", "payload", "max_payload", "frame_size", "lmax", "rate", "poisson_rate"]
        .iter()
        .any(|key| cells.get(key).is_some())
}

/// An id as a decimal number, if it is one in any base.
fn plain_id(cell: &Cell) -> String {
    let as_hex = || {
        roles::vl_id(&format!("0x{}", cell.text)).ok().filter(|_| folded(&cell.heading.text).contains("hex"))
    };
    as_hex().or(roles::vl_id(cell.text).ok()).map_or(cell.text.into(), |id| id.to_string())
}

/// Adds the targets of a further row to `flow`, whose other values it must not contradict. If it `may_repeat`
/// targets, those are left out.
fn extend(flow: &mut FlowEntry, mut more: FlowEntry, cells: &Cells, may_repeat: bool) {
    if Stated::differ(&flow.networks, &more.networks) {
        flow.networks = None;
    }
    let [stated, later] = [flow.deadline, more.deadline].map(|it| it.map(Stated::value));
    let [mut deadlines, mut further] =
        [flow.deadlines.take(), more.deadlines.take()].map(|it| it.map(Stated::value).unwrap_or_default());
    let own_deadline = later.filter(|_| later != stated);
    let mut is_deadline_lost = own_deadline.is_some() && more.targets.is_empty();
    if may_repeat {
        let ids = |target: &Target| target.names().iter().map(|name| name.id()).collect_vec();
        more.targets.retain(|target| {
            let is_new = flow.targets.iter().all(|known| ids(known) != ids(target));
            let own = deadlines.iter().find(|known| Some(known.0.id()) == ids(target).pop());
            is_deadline_lost |= !is_new && later.is_some() && later != own.map(|it| it.1).or(stated);
            is_new
        });
    }
    further.retain(|&(name, deadline)| {
        !deadlines.iter().any(|known| (known.0.id(), known.1) == (name.id(), deadline))
    });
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
