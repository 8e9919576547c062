//! The headings that each table knows.

use crate::input::sheet::{Row, folded, heading};

/// A key, its first spellings and its later ones, in lower case and without spaces or punctuation.
///
/// A CSV that the first release opened must still open, although that release passed over the columns
/// with later spellings. So in such a table a fault in one of them is no error: `files::load` sets the column
/// aside as not understood.
pub(in crate::input) type Spellings = (&'static str, &'static str, &'static str);

pub(super) const FOOTNOTE_MARKS: [char; 6] = ['*', '†', '‡', '¹', '²', '³'];
const DESCRIPTION: Spellings = ("description", "description comment comments note notes remark remarks", "");

#[rustfmt::skip]
pub(in crate::input) const FLOWS: &[Spellings] = &[
    ("name", "name flow flowname vl vlname virtuallink", "virtuallinkname stream streamname"),
    ("label", "id vlid flowid virtuallinkid",
        "identifier vlidentifier vlnumber vlnum vlno vlnr vlindex vlidhex vliddec idhex virtuallinknumber \
         virtuallinkidentifier streamid flownumber idvl"),
    ("source", "source src from sender sourcees",
        "srces essource sourceendsystem sourcenode transmitter txes tx talker emitter producer"),
    ("destinations", "destinations destination dest dst to targets target receivers",
        "destinationes destinationess destes dstes esdestination dsts dests destinationendsystem \
         destinationendsystems destinationnode destinationnodes receiver rxes rx listener listeners sink sinks \
         subscribers consumers"),
    ("paths", "paths path routes route", "routing"),
    ("bag", "bag", "vlbag bandwidthallocationgap"),
    ("period", "period", ""),
    ("payload", "payload maxpayload payloadmax payloadsize", "maxpayloadsize maximumpayload maximumpayloadsize"),
    ("min_payload", "minpayload payloadmin", "minpayloadsize minimumpayload minimumpayloadsize"),
    ("payload_is_limit", "", "payloadislimit"),
    ("policing_jitter", "", "policingjitter"),
    ("frame_size", "framesize", "framelength"),
    ("lmax", "lmax maxframe maxframesize",
        "smax mfs maximumframesize maxframelength maximumframelength framesizemax framemax"),
    ("min_frame", "lmin minframe minframesize", "smin minimumframesize minframelength framesizemin framemin"),
    ("interarrival", "interarrival", ""),
    ("jitter", "jitter maxjitter", "jittermax maximumjitter jmax releasejitter sourcejitter txjitter"),
    ("offset", "", "offset releaseoffset"),
    ("priority", "priority prio", "prioritylevel vlpriority switchpriority"),
    ("deadline", "deadline",
        "maxlatency latencymax maximumlatency maxdelay delaymax maximumdelay latencyrequirement requiredlatency \
         latencylimit latencybudget delaybudget e2edeadline endtoenddeadline maxe2elatency maxe2edelay \
         maxendtoendlatency maxendtoenddelay"),
    ("deadlines", "", "deadlines"),
    ("max_delay_jitter", "", "maxdelayjitter delayjitter delayjittermax maxlatencyjitter maxdelayvariation"),
    ("networks", "", "network networks networkab networkselector networkid net"),
    ("skew_max", "", "skewmax maxskew skew"),
    ("epsilon", "epsilon", ""),
    ("poisson_rate", "poissonrate", ""),
    ("burst", "burst", ""),
    ("rate", "rate", ""),
    DESCRIPTION,
];

/// What a table of flows needs, and how a message says it.
pub(super) const FLOWS_NEED: [(&[&str], &str); 4] = [
    (&["name", "label"], "`name`"),
    (&["destinations", "paths"], "`destinations` or `paths`"),
    (&["bag", "period", "poisson_rate", "rate"], "`bag`"),
    (
        &["payload", "frame_size", "lmax", "poisson_rate"],
        "`payload` (without headers) or `frame size` (with them)",
    ),
];

pub(in crate::input) const LINKS: &[Spellings] = &[
    ("from", "from end1 enda nodea node1 fromnode", "source"),
    ("to", "to end2 endb nodeb node2 tonode", "destination"),
    ("rate", "rate linkrate speed linkspeed bitrate datarate capacity bandwidth", ""),
    ("propagation", "propagation propagationdelay propagationtime", ""),
    ("networks", "networks", ""),
    ("description", DESCRIPTION.1, "name link id linkid cable"),
];

pub(in crate::input) const PORTS: &[Spellings] = &[
    ("node", "node", ""),
    ("to", "to", ""),
    ("service_rate", "servicerate", ""),
    ("service_latency", "servicelatency", ""),
    DESCRIPTION,
];

pub(in crate::input) const NODES: &[Spellings] = &[
    ("name", "name nodename", "node equipment device"),
    ("kind", "kind", "type nodetype role"),
    ("latency", "latency maxlatency latencymax techlatency technologicallatency", "txlatency"),
    ("min_latency", "minlatency latencymin", ""),
    ("receive_latency", "receivelatency rxlatency", ""),
    ("policy", "policy", "scheduling servicepolicy"),
    ("quanta", "quanta", ""),
    ("switching", "switching", ""),
    ("buffer", "buffer buffersize", ""),
    ("buffer_frames", "bufferframes", ""),
    ("service_rate", "servicerate", ""),
    ("service_latency", "servicelatency", ""),
    DESCRIPTION,
];

pub(in crate::input) const SETTINGS: &[Spellings] = &[
    ("setting", "setting settings", "key parameter"),
    ("value", "value", ""),
    ("unit", "unit units", ""),
    DESCRIPTION,
];

/// The rows of a table of settings.
pub(in crate::input) const SETTING_NAMES: &[Spellings] = &[
    ("name", "name networkname", ""),
    ("link_rate", "linkrate", ""),
    ("switch_latency", "switchlatency", ""),
    ("switch_min_latency", "switchminlatency", ""),
    ("clock_drift", "clockdrift", ""),
    ("redundant", "redundant", ""),
    ("frame_overhead", "frameoverhead", ""),
    ("pad_payload_to", "padpayloadto", ""),
    ("phasing", "phasing", ""),
    ("ignore_columns", "ignorecolumns", ""),
    ("not_understood", "notunderstood", ""),
];

/// What a heading means.
#[derive(Debug, Clone, Copy)]
pub(in crate::input) struct Found<'t> {
    pub key: &'static str,
    pub is_later: bool,
    /// The unit of a bare number, or empty.
    pub unit: &'t str,
}

/// Each spelling of one table, with its key and whether it is a later one.
pub(in crate::input) struct Headings(Vec<(&'static str, (&'static str, bool))>);

impl Headings {
    pub fn new(table: &[Spellings]) -> Self {
        let spellings = table.iter().flat_map(|&(key, first, later)| {
            let of =
                |list: &'static str, is_later| list.split_whitespace().map(move |it| (it, (key, is_later)));
            of(first, false).chain(of(later, true))
        });
        Self(spellings.collect())
    }

    pub fn find<'t>(&self, text: &'t str) -> Option<Found<'t>> {
        let text = text.trim_end_matches(FOOTNOTE_MARKS).trim_end();
        // `Clock drift (ppm)` has a unit that no other quantity has.
        let share = || {
            let (label, unit) = text.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
            Some((heading(label, &self.0).filter(|found| found.0.0 == "clock_drift")?.0, unit))
        };
        let ((key, is_later), unit) = share().or_else(|| heading(text, &self.0))?;
        // `Network B` and `Node B` are no numbers of bytes, and `Link (Mbit/s)` is no label.
        let is_bare = matches!(
            (key, is_later),
            ("networks" | "node", _) | ("name" | "source" | "destinations" | "description", true)
        );
        (unit.is_empty() || !is_bare).then_some(Found { key, is_later, unit })
    }

    /// The keys of the headings in `row`.
    pub fn keys(&self, row: &Row) -> Vec<&'static str> {
        row.cells().filter_map(|cell| Some(self.find(&cell)?.key)).collect()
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
pub(in crate::input) fn suffice_for_flows(keys: &[&str]) -> bool {
    FLOWS_NEED.iter().all(|need| need.0.iter().any(|key| keys.contains(key)))
}
