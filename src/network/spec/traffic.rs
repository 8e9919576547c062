//! The keys of flows and messages.

use std::collections::BTreeMap;

use super::value::Keys;
use crate::distribution::Law;
use crate::network::description::{Description, Stated, Target};
use crate::network::keys::*;
use crate::network::names::{Name, Names};
use crate::network::roles::*;
use crate::network::sources::Origin;
use crate::network::{PortKind, Priority, Side};
use crate::units::{Rate, Size, Time};

const BY_DESTINATION: ByNode = ByNode(DEADLINE, "a deadline for each destination: { fcc2 = \"2 ms\" }");
const REMARKS: &str = "comment comments note notes remark remarks";

keys! {
    /// A `[[flow]]`. A virtual link has a `bag`, a token bucket `burst` and `rate`, and a Poisson flow a
    /// `poisson_rate`.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct FlowSpec {
        /// Unique among flows.
        name: String = NAME,
            [is_required: true, spellings: "flow flowname vl vlname virtuallink",
             later_spellings: "virtuallinkname stream streamname"];
        /// The VL ID. Results show it, and `compare` and `trace` match flows by it.
        id: Option<u32> => u32 = VL_ID,
            [spellings: "vlid flowid virtuallinkid",
             later_spellings: "identifier vlidentifier vlnumber vlnum vlno vlnr vlindex vlidhex vliddec idhex \
                               virtuallinknumber virtuallinkidentifier streamid flownumber idvl"];
        /// Words for people.
        description: Option<String> => String = PROSE, [is_usual: true, spellings: REMARKS];
        /// The end system that sends it. A flow that starts at a queue needs none.
        source: Option<String> => Name = NodeName,
            [is_usual: true, spellings: "src from sender sourcees",
             later_spellings: "srces essource sourceendsystem sourcenode transmitter txes tx talker emitter producer"];
        /// The frames of a virtual link fall due at least this far apart.
        bag: Option<Time> => Time = GAP,
            [unit: "ms", is_usual: true, later_spellings: "vlbag bandwidthallocationgap"];
        /// Law of the gap between them, never below `bag`.
        interarrival: Option<Law<Time>> => Law<Time> = Drawn(GAP), [unit: "ms"];
        /// A token bucket sends at most `burst` + `rate` · Δ on the wire in any window Δ. This is raised to hold a
        /// frame.
        burst: Option<Size> => Size = DATA, [unit: "B"];
        /// The rate of that bucket.
        rate: Option<Rate> => Rate = FLOW_RATE, [unit: "Mbit/s"];
        /// The frames of a Poisson flow arrive at random at this rate, with no jitter. In a `Spec`, frames a second.
        poisson_rate: Option<f64> => f64 = OPTIONAL_FREQUENCY, [unit: "/s"];
        /// Law of the payload itself, without headers.
        payload: Option<Law<Size>> => Law<Size> = Drawn(DATA),
            [unit: "B", is_usual: true, spellings: "payloadsize", later_spellings: "payloadlength"];
        /// `payload` only limits the size. A constant then allows every frame from 64 B up, as `lmax` does, and the
        /// probabilities of a law prove nothing.
        payload_is_limit: bool => bool = Flag, [later_spellings: "payloadislimit"];
        /// The size of every frame with its headers, in place of `payload`.
        frame_size: Option<Size> => Size = DATA, [unit: "B", later_spellings: "framelength"];
        /// The longest frame, with its headers. Alone, it allows every size from 64 B up.
        lmax: Option<Size> => Size = DATA,
            [unit: "B", spellings: "maxframe maxframesize",
             later_spellings: "smax mfs maximumframesize maxframelength maximumframelength framesizemax framemax"];
        /// Law. A frame is released late by up to a draw. Its delay counts from the release.
        jitter: Option<Law<Time>> => Law<Time> = Drawn(DELAY),
            [default: &"0 us", unit: "us", is_usual: true, spellings: "maxjitter",
             later_spellings: "jittermax maximumjitter jmax releasejitter sourcejitter txjitter"];
        /// Frames fall due at `offset` + k · `bag` on the source's clock. A slot may stay empty.
        offset: Option<Time> => Time = OFFSET, [unit: "us", is_usual: true, later_spellings: "offset releaseoffset"];
        /// From 0 to 7, the higher first. `"low"` is 0 and `"high"` is 1.
        priority: u8 => Priority = PRIORITY,
            [default: &0, is_usual: true, spellings: "prio", later_spellings: "prioritylevel vlpriority switchpriority"];
        /// A requirement: the longest delay on each path.
        deadline: Option<Time> => Time = DEADLINE,
            [unit: "us", is_usual: true,
             later_spellings: "maxlatency latencymax maximumlatency maxdelay delaymax maximumdelay latencyrequirement \
                               requiredlatency latencylimit latencybudget delaybudget e2edeadline endtoenddeadline \
                               maxe2elatency maxe2edelay maxendtoendlatency maxendtoenddelay"];
        /// In its place, for some destinations: `{ fcc2 = "2 ms" }`.
        deadlines: BTreeMap<String, Time> => Vec<(Name, Time)> = BY_DESTINATION, [later_spellings: "deadlines"];
        /// A requirement on the worst case less the best case, on each path.
        max_delay_jitter: Option<Time> => Time = SPREAD,
            [unit: "us", is_usual: true,
             later_spellings: "maxdelayjitter delayjitter delayjittermax maxlatencyjitter maxdelayvariation"];
        /// The sides of a redundant network that carry it, if not both: `["A"]`. A flow that crosses a queue is on
        /// both.
        networks: Vec<Side> => Option<Side> = Networks,
            [later_spellings: "network networks networkab networkselector networkid net"];
        /// A requirement on the time between a frame's copies on A and B.
        skew_max: Option<Time> => Time = SPREAD, [unit: "us", later_spellings: "skewmax maxskew skew"];
        /// A requirement: the jitter that its switches are set to allow, or some of them: `{ S1 = "200 us" }`.
        policing_jitter: Option<PolicingJitter> => Vec<(Option<Name>, Time)> = Policing,
            [unit: "us", later_spellings: "policingjitter policedjitter switchjitter"];
        /// Makes the deadlines soft: a frame may miss one with this probability.
        epsilon: Option<f64> => f64 = Probability, [is_usual: true];
        /// For each destination, the nodes after the source: `[["S1", "fcc1"], ["S1", "S2", "fcc2"]]`. They form a
        /// tree.
        paths: Vec<Vec<String>> = List("path"),
            [is_usual: true, spellings: "path routes route", later_spellings: "routing"];
        /// In place of `paths`: nodes that are reached by the fewest links, through switches. Ties go to the link
        /// stated first.
        destinations: Vec<String> = List("name"),
            [is_usual: true, spellings: "destination dest dst to targets target receivers",
             later_spellings: "destinationes destinationess destes dstes esdestination dsts dests \
                               destinationendsystem destinationendsystems destinationnode destinationnodes receiver \
                               rxes rx listener listeners sink sinks subscribers consumers"];
    }
    pub(crate) struct FlowEntry {
        pub name: String,
        pub at: Origin,
        /// A fault in it has been noted, so only the names of its nodes are worth checking.
        pub is_faulty: bool,
        pub targets: Vec<Target>,
    }
}

/// The jitter that the switches on a flow's way are set to allow it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum PolicingJitter {
    /// The same at each.
    Everywhere(Time),
    /// By their names. The others are not checked.
    BySwitch(BTreeMap<String, Time>),
}

keys! {
    /// A `[[message]]`: what an application sends through a virtual link.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct MessageSpec {
        /// Unique among the messages of its flow.
        name: String = NAME, [is_required: true, spellings: "message messagename msg msgname messageid msgid"];
        /// Words for people.
        description: Option<String> => String = PROSE, [spellings: REMARKS];
        /// The name or the id of a virtual link, which gets the sizes of its frames from its messages.
        flow: String => String = NAME, [is_required: true, spellings: "vl vlid vlname virtuallink"];
        /// The most that the application sends: the UDP payload, up to 8192 B.
        size: Option<Size> => Size = DATA,
            [is_required: true, unit: "B",
             spellings: "messagesize maxsize maxmessagesize msgsize length messagelength datasize payload maxpayload \
                         payloadsize payloadlength"];
        /// The least time between two messages.
        period: Option<Time> => Time = GAP,
            [is_required: true, unit: "ms",
             spellings: "refreshperiod refresh refreshtime messageperiod txperiod minperiod cycletime interval"];
        /// A message may be handed over this late.
        jitter: Option<Time> => Time = DELAY, [default: &"0 us", unit: "us", spellings: "messagejitter maxjitter"];
        /// Any number. A virtual link has at most four sub-VLs.
        sub_vl: u32 => u32 = SUB_VL, [default: &0, is_usual: true, spellings: "subvlid subvlnumber subvirtuallink"];
        /// Or `"sampling"`, which is never fragmented.
        port: PortKind => PortKind = Choice(PORT_KINDS, false),
            [default: &"queuing", is_usual: true, spellings: "porttype portkind portmode"];
        /// A requirement: from the handing over to the arrival of the last fragment, at each destination.
        deadline: Option<Time> => Time = DEADLINE, [unit: "ms", is_usual: true];
        /// A requirement on the value of a sampling port: period, jitter and latency together.
        max_age: Option<Time> => Time = DEADLINE, [unit: "ms", spellings: "maximumage freshness"];
        /// A requirement: the messages that a queuing port has room for at the sender.
        queue_depth: Option<u64> => u64 = MESSAGE_COUNT, [];
    }
    pub(crate) struct MessageEntry {
        pub name: String,
        pub at: Origin,
    }
}

impl FlowSpec {
    /// A flow with nothing but its name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// A virtual link with a constant payload, routed by shortest paths.
    pub fn virtual_link(
        name: impl Into<String>,
        source: impl Into<String>,
        destinations: impl IntoIterator<Item: Into<String>>,
        bag: Time,
        payload: Size,
    ) -> Self {
        Self {
            source: Some(source.into()),
            destinations: destinations.into_iter().map(Into::into).collect(),
            bag: Some(bag),
            payload: Some(Law::constant(payload)),
            ..Self::new(name)
        }
    }
}

impl MessageSpec {
    /// A message of a queuing port, with no requirement.
    pub fn new(name: impl Into<String>, flow: impl Into<String>, size: Size, period: Time) -> Self {
        Self {
            name: name.into(),
            flow: flow.into(),
            size: Some(size),
            period: Some(period),
            ..Self::default()
        }
    }
}
