//! The headings that each table knows: those of its keys, and those that only tables have.

use std::sync::LazyLock;

use itertools::Itertools;

use super::grid::Row;
use crate::input::sheet::{folded, heading};
use crate::network::keys::Key;
use crate::network::spec::{FlowSpec, LinkSpec, MessageSpec, NodeSpec, PortSpec, READING_KEYS, Settings};

/// A key, its first spellings and its later ones, as in [`Key`].
///
/// A CSV that the first release opened must still open, although that release passed over the columns
/// with later spellings. So in such a table a fault in one of them is no error: the column is not understood.
type Spellings = (&'static str, &'static str, &'static str);

pub(super) const FOOTNOTE_MARKS: [char; 6] = ['*', '†', '‡', '¹', '²', '³'];
/// The keys whose values are names or words.
#[rustfmt::skip]
pub(super) const WORDS: &[&str] = &[
    "name", "id", "label", "source", "destinations", "paths", "from", "to", "node", "kind", "networks", "idle_networks",
    "message", "flow", "description",
];
/// The keys whose values are the sizes of frames or messages.
pub(super) const SIZES: &[&str] =
    &["payload", "min_payload", "max_payload", "frame_size", "min_frame", "lmax", "size"];

const DESCRIPTION: Spellings = ("description", "description comment comments note notes remark remarks", "");

#[rustfmt::skip]
const FLOWS: &[Spellings] = &[
    ("period", "period", ""),
    ("max_payload", "maxpayload payloadmax", "maxpayloadsize maximumpayload maximumpayloadsize maxpayloadlength"),
    ("min_payload", "minpayload payloadmin", "minpayloadsize minimumpayload minimumpayloadsize minpayloadlength"),
    ("min_frame", "lmin minframe minframesize", "smin minimumframesize minframelength framesizemin framemin"),
];

/// Beside messages, the plain word is the flow's for a jitter and the message's for a deadline.
const BESIDE_MESSAGES: &[Spellings] = &[
    ("message_jitter", "", "messagejitter"),
    ("flow_deadline", "", "vldeadline flowdeadline framedeadline"),
];

/// What a table of flows needs, and how a message says it.
pub(super) const FLOWS_NEED: [(&[&str], &str); 4] = [
    (&["name", "id"], "`name`"),
    (&["destinations", "paths"], "`destinations` or `paths`"),
    (&["bag", "period", "poisson_rate", "rate"], "`bag`"),
    (
        &["payload", "max_payload", "frame_size", "lmax", "poisson_rate", "size"],
        "`payload` (without headers) or `Lmax` (with them)",
    ),
];

const LINKS: &[Spellings] = &[
    ("from", "from end1 enda nodea node1 fromnode", "source"),
    ("to", "to end2 endb nodeb node2 tonode", "destination"),
    DESCRIPTION,
];
const NODES: &[Spellings] = &[("kind", "kind", "type nodetype role"), DESCRIPTION];
const SETTINGS: &[Spellings] = &[
    ("setting", "setting settings", "key parameter"),
    ("value", "value", ""),
    ("unit", "unit units", ""),
    DESCRIPTION,
];

/// The headings of each table.
pub(super) struct Tables {
    pub flows: Headings,
    pub flows_with_messages: Headings,
    pub messages: Headings,
    pub links: Headings,
    pub nodes: Headings,
    pub ports: Headings,
    pub settings: Headings,
    /// The rows of a table of settings.
    pub setting_names: Headings,
    pub any: Headings,
}

pub(super) static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let flows = Headings::new(FlowSpec::KEYS, FLOWS);
    // No release has read messages, so none of their headings is near enough to refuse another as a slip.
    let deadlines = flows.0.iter().filter(|(_, (key, _))| *key == "deadline");
    let ids = flows
        .0
        .iter()
        .filter(|(text, (key, _))| *key == "id" && text.contains("vl"))
        .map(|(text, _)| (*text, "flow"));
    let messages = Headings::new(MessageSpec::KEYS, &[]).0;
    let messages = messages.iter().chain(deadlines).map(|&(text, (key, _))| (text, key)).chain(ids);
    let messages = Headings(messages.map(|(text, key)| (text, (key, true))).collect());
    let in_flows = messages.0.iter().filter(|(_, (key, _))| !matches!(*key, "flow" | "jitter"));
    let in_flows =
        in_flows.map(|&(text, (key, _))| (text, (if key == "name" { "message" } else { key }, true)));
    let beside = Headings::new(&[], BESIDE_MESSAGES).0;
    let flows_with_messages = Headings(flows.0.iter().copied().chain(beside).chain(in_flows).collect());

    let setting_keys = Settings::KEYS.iter().chain(READING_KEYS).filter(|key| key.name != "flow_table");
    let setting_names = Headings::new(&setting_keys.copied().collect_vec(), &[]);
    let links = Headings::new(
        &LinkSpec::KEYS.iter().filter(|key| key.name != "between").copied().collect_vec(),
        LINKS,
    );
    let (nodes, ports) =
        (Headings::new(NodeSpec::KEYS, NODES), Headings::new(PortSpec::KEYS, &[DESCRIPTION]));
    let settings = Headings::new(&[], SETTINGS);
    let any = Headings(
        [&flows_with_messages, &links, &nodes, &ports, &settings]
            .iter()
            .flat_map(|it| it.0.clone())
            .collect(),
    );
    Tables { flows, flows_with_messages, messages, links, nodes, ports, settings, setting_names, any }
});

/// What a heading means.
#[derive(Debug, Clone, Copy)]
pub(super) struct Found<'t> {
    pub key: &'static str,
    pub is_later: bool,
    /// The unit of a bare number, or empty.
    pub unit: &'t str,
}

/// Each spelling of one table, with its key and whether it is a later one.
pub(super) struct Headings(Vec<(&'static str, (&'static str, bool))>);

impl Headings {
    /// Those of the `keys`, and the table's `own`.
    fn new(keys: &[Key], own: &[Spellings]) -> Self {
        let listed =
            keys.iter().map(|key| (key.name, key.spellings, key.later_spellings)).chain(own.iter().copied());
        let spellings = listed.flat_map(|(key, first, later)| {
            let of =
                |list: &'static str, is_later| list.split_whitespace().map(move |it| (it, (key, is_later)));
            of(first, false).chain(of(later, true))
        });
        // These few words are made once, and kept to the end.
        let names = keys.iter().map(|key| (&*folded(key.name).leak(), (key.name, false)));
        Self(spellings.chain(names).unique_by(|spelling| spelling.0).collect())
    }

    pub fn find<'t>(&self, text: &'t str) -> Option<Found<'t>> {
        let text = text.trim_end_matches(FOOTNOTE_MARKS).trim_end();
        // `Clock drift (ppm)` has a unit that no other quantity has.
        let share = || {
            let (label, unit) = text.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
            Some((heading(label, &self.0).filter(|found| found.0.0 == "clock_drift")?.0, unit))
        };
        // `Destination 2` is one of several.
        let numbered = || {
            let ((key, _), _) = heading(text.trim_end_matches(|c: char| c.is_ascii_digit()), &self.0)?;
            matches!(key, "destinations" | "paths").then_some(((key, true), ""))
        };
        let ((key, is_later), unit) = share().or_else(|| heading(text, &self.0)).or_else(numbered)?;
        // `Network B` and `Node B` are no numbers of bytes.
        let is_bare = matches!(
            (key, is_later),
            ("networks" | "node", _)
                | ("name" | "source" | "destinations" | "message" | "flow" | "port", true)
        );
        (unit.is_empty() || !is_bare).then_some(Found { key, is_later, unit })
    }

    /// The keys of the headings in `row`.
    pub fn keys(&self, row: &Row) -> Vec<&'static str> {
        row.filled().filter_map(|(_, cell)| Some(self.find(&cell.text)?.key)).collect()
    }

    /// The fix for a heading that looks like a first spelling with a slip in its name or its unit.
    pub fn slip(&self, text: &str) -> Option<String> {
        let label = folded(text.split(['(', '[']).next().unwrap_or_default());
        let distance = |known: &str| strsim::osa_distance(known, &label);
        let candidates = self.0.iter().filter(|(_, (key, is_later))| *key != "description" && !is_later);
        let (known, _) = candidates
            .filter(|known| distance(known.0) <= usize::from(known.0.len() > 5))
            .min_by_key(|known| distance(known.0))?;
        Some(if *known == label {
            "only a unit may stand in the brackets, as in `bag (ms)` or `payload (B)`".into()
        } else {
            format!("did you mean `{known}`?")
        })
    }
}

/// Whether headings with these `keys` are all that a table of flows needs.
pub(super) fn suffice_for_flows(keys: &[&str]) -> bool {
    FLOWS_NEED.iter().all(|need| need.0.iter().any(|key| keys.contains(key)))
}
