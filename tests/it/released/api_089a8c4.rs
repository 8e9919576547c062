//! Uses every public item of a release, so it compiles only while all of them still work.
//! `.ci/released_api.py` wrote it, and CI refuses any edit.

#![allow(warnings, clippy::all)]

use tailbound::Error as _;
const _: () = {
    fn f(x: tailbound::Error) -> tailbound::Error {
        match x {
            tailbound::Error { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::Error) -> &[tailbound::Error] {
        <tailbound::Error>::further(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::Error) -> tailbound::ErrorKind {
        <tailbound::Error>::kind(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::Error) -> &str {
        <tailbound::Error>::message(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::Error) -> std::option::Option<&str> {
        <tailbound::Error>::help(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::Error) -> std::option::Option<&tailbound::Place> {
        <tailbound::Error>::place(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::Error,
    ) -> impl std::clone::Clone
    + std::error::Error
    + std::fmt::Debug
    + std::fmt::Display
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::ErrorKind as _;
const _: () = {
    fn f(x: tailbound::ErrorKind) -> tailbound::ErrorKind {
        match x {
            tailbound::ErrorKind::Io {} => tailbound::ErrorKind::Io {},
            tailbound::ErrorKind::Syntax {} => tailbound::ErrorKind::Syntax {},
            tailbound::ErrorKind::Invalid {} => tailbound::ErrorKind::Invalid {},
            tailbound::ErrorKind::Limit {} => tailbound::ErrorKind::Limit {},
            tailbound::ErrorKind::Unsupported {} => tailbound::ErrorKind::Unsupported {},
            tailbound::ErrorKind::Interrupted {} => tailbound::ErrorKind::Interrupted {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::ErrorKind,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::Place as _;
const _: () = {
    fn f(x: tailbound::Place) -> tailbound::Place {
        match x {
            tailbound::Place { file: a0, line: a1, column: a2, part: a3, .. } => {
                let a0: std::string::String = a0;
                let a1: usize = a1;
                let a2: usize = a2;
                let a3: std::option::Option<std::string::String> = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::Place,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::fmt::Display
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::Result as _;
const _: () = {
    fn f<T>(x: tailbound::Result<T>) -> std::result::Result<T, tailbound::Error> {
        x
    }
};
use tailbound::analysis::Analysis as _;
const _: () = {
    fn f(x: tailbound::analysis::Analysis) -> tailbound::analysis::Analysis {
        match x {
            tailbound::analysis::Analysis {
                method: a0,
                phasing: a1,
                paths: a2,
                ports: a3,
                switches: a4,
                requirements: a5,
                queues: a6,
                queue_network: a7,
                assumptions: a8,
                warnings: a9,
                not_understood: a10,
                ..
            } => {
                let a0: tailbound::analysis::Method = a0;
                let a1: tailbound::network::Phasing = a1;
                let a2: std::vec::Vec<tailbound::analysis::PathResult> = a2;
                let a3: std::vec::Vec<tailbound::analysis::PortResult> = a3;
                let a4: std::vec::Vec<tailbound::analysis::SwitchResult> = a4;
                let a5: std::vec::Vec<tailbound::analysis::Requirement> = a5;
                let a6: std::vec::Vec<tailbound::analysis::QueueResult> = a6;
                let a7: std::option::Option<tailbound::analysis::QueueNetworkResult> = a7;
                let a8: std::vec::Vec<std::string::String> = a8;
                let a9: std::vec::Vec<std::string::String> = a9;
                let a10: std::vec::Vec<std::string::String> = a10;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::analysis::Analysis) -> bool {
        <tailbound::analysis::Analysis>::is_proven(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::analysis::Analysis, a1: &tailbound::analysis::Requirement) -> std::string::String {
        <tailbound::analysis::Analysis>::place_of(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::Analysis,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::Argument as _;
const _: () = {
    fn f(x: tailbound::analysis::Argument) -> tailbound::analysis::Argument {
        match x {
            tailbound::analysis::Argument::PortByPort {} => tailbound::analysis::Argument::PortByPort {},
            tailbound::analysis::Argument::PayBurstsOnce {} => {
                tailbound::analysis::Argument::PayBurstsOnce {}
            }
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::Argument,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::fmt::Display
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::ClassResult as _;
const _: () = {
    fn f(x: tailbound::analysis::ClassResult) -> tailbound::analysis::ClassResult {
        match x {
            tailbound::analysis::ClassResult {
                priority: a0,
                load: a1,
                worst_case_us: a2,
                delay: a3,
                worst_backlog_bytes: a4,
                worst_backlog_frames: a5,
                ..
            } => {
                let a0: u8 = a0;
                let a1: f64 = a1;
                let a2: std::option::Option<f64> = a2;
                let a3: tailbound::distribution::Tail = a3;
                let a4: std::option::Option<f64> = a4;
                let a5: std::option::Option<u64> = a5;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::ClassResult,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::HopResult as _;
const _: () = {
    fn f(x: tailbound::analysis::HopResult) -> tailbound::analysis::HopResult {
        match x {
            tailbound::analysis::HopResult {
                port: a0, queue: a1, worst_so_far_us: a2, delay: a3, ..
            } => {
                let a0: std::option::Option<usize> = a0;
                let a1: std::option::Option<usize> = a1;
                let a2: std::option::Option<f64> = a2;
                let a3: tailbound::distribution::Tail = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::HopResult,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::IncrementalWorstCase as _;
const _: () = {
    fn f(x: tailbound::analysis::IncrementalWorstCase) -> tailbound::analysis::IncrementalWorstCase {
        match x {
            tailbound::analysis::IncrementalWorstCase { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: tailbound::network::Network) -> tailbound::Result<tailbound::analysis::IncrementalWorstCase> {
        <tailbound::analysis::IncrementalWorstCase>::new(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::analysis::IncrementalWorstCase) -> &tailbound::network::Network {
        <tailbound::analysis::IncrementalWorstCase>::network(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::analysis::IncrementalWorstCase,
    ) -> impl std::iter::ExactSizeIterator<Item = std::option::Option<tailbound::units::Time>> {
        <tailbound::analysis::IncrementalWorstCase>::worst_cases(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::analysis::IncrementalWorstCase) -> std::vec::Vec<tailbound::analysis::Requirement> {
        <tailbound::analysis::IncrementalWorstCase>::requirements(a0)
    }
};
const _: () = {
    fn f(
        a0: &mut tailbound::analysis::IncrementalWorstCase,
        a1: &tailbound::network::FlowSpec,
    ) -> tailbound::Result<()> {
        <tailbound::analysis::IncrementalWorstCase>::change_flow(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::IncrementalWorstCase,
    ) -> impl std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::JointState as _;
const _: () = {
    fn f(x: tailbound::analysis::JointState) -> tailbound::analysis::JointState {
        match x {
            tailbound::analysis::JointState { counts: a0, probability: a1, .. } => {
                let a0: std::vec::Vec<u64> = a0;
                let a1: f64 = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::JointState,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::Method as _;
const _: () = {
    fn f(x: tailbound::analysis::Method) -> tailbound::analysis::Method {
        match x {
            tailbound::analysis::Method::Bound {} => tailbound::analysis::Method::Bound {},
            tailbound::analysis::Method::Pc {} => tailbound::analysis::Method::Pc {},
            tailbound::analysis::Method::WorstCase {} => tailbound::analysis::Method::WorstCase {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::Method,
    ) -> impl clap::ValueEnum
    + serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::Options as _;
const _: () = {
    fn f(x: tailbound::analysis::Options) -> tailbound::analysis::Options {
        match x {
            tailbound::analysis::Options { method: a0, phasing: a1, .. } => {
                let a0: tailbound::analysis::Method = a0;
                let a1: std::option::Option<tailbound::network::Phasing> = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: tailbound::analysis::Method) -> tailbound::analysis::Options {
        <tailbound::analysis::Options>::new(a0)
    }
};
const _: () = {
    fn f(a0: tailbound::analysis::Options, a1: tailbound::network::Phasing) -> tailbound::analysis::Options {
        <tailbound::analysis::Options>::with_phasing(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::Options,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::PathResult as _;
const _: () = {
    fn f(x: tailbound::analysis::PathResult) -> tailbound::analysis::PathResult {
        match x {
            tailbound::analysis::PathResult {
                flow: a0,
                destination: a1,
                route: a2,
                best_case_us: a3,
                worst_case_us: a4,
                argument: a5,
                delay_jitter_us: a6,
                networks: a7,
                skew_us: a8,
                may_be_overtaken: a9,
                delay: a10,
                mean_delay_us: a11,
                deadline_us: a12,
                deadline_epsilon: a13,
                miss_probability: a14,
                miss_probability_per_hour: a15,
                approximate: a16,
                verdict: a17,
                hops: a18,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: std::vec::Vec<std::string::String> = a2;
                let a3: f64 = a3;
                let a4: std::option::Option<f64> = a4;
                let a5: tailbound::analysis::Argument = a5;
                let a6: std::option::Option<f64> = a6;
                let a7: std::vec::Vec<tailbound::network::Side> = a7;
                let a8: std::option::Option<f64> = a8;
                let a9: bool = a9;
                let a10: tailbound::distribution::Tail = a10;
                let a11: std::option::Option<f64> = a11;
                let a12: std::option::Option<f64> = a12;
                let a13: std::option::Option<f64> = a13;
                let a14: std::option::Option<f64> = a14;
                let a15: std::option::Option<f64> = a15;
                let a16: bool = a16;
                let a17: tailbound::analysis::Verdict = a17;
                let a18: std::vec::Vec<tailbound::analysis::HopResult> = a18;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        a0: &tailbound::analysis::PathResult,
        a1: &tailbound::network::Network,
    ) -> tailbound::Result<std::vec::Vec<tailbound::indexed::ArrivalFamily>> {
        <tailbound::analysis::PathResult>::arrival_curves(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::PathResult,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::PortResult as _;
const _: () = {
    fn f(x: tailbound::analysis::PortResult) -> tailbound::analysis::PortResult {
        match x {
            tailbound::analysis::PortResult {
                node: a0,
                to: a1,
                network: a2,
                load: a3,
                best_case_us: a4,
                worst_case_us: a5,
                delay: a6,
                worst_backlog_bytes: a7,
                worst_backlog_frames: a8,
                backlog: a9,
                buffer_bytes: a10,
                buffer_verdict: a11,
                approximate: a12,
                classes: a13,
                component: a14,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: std::option::Option<tailbound::network::Side> = a2;
                let a3: f64 = a3;
                let a4: f64 = a4;
                let a5: std::option::Option<f64> = a5;
                let a6: tailbound::distribution::Tail = a6;
                let a7: std::option::Option<f64> = a7;
                let a8: std::option::Option<u64> = a8;
                let a9: tailbound::distribution::Tail = a9;
                let a10: std::option::Option<f64> = a10;
                let a11: std::option::Option<tailbound::analysis::Verdict> = a11;
                let a12: bool = a12;
                let a13: std::vec::Vec<tailbound::analysis::ClassResult> = a13;
                let a14: std::option::Option<tailbound::indexed::Component> = a14;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::PortResult,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::QueueNetworkResult as _;
const _: () = {
    fn f(x: tailbound::analysis::QueueNetworkResult) -> tailbound::analysis::QueueNetworkResult {
        match x {
            tailbound::analysis::QueueNetworkResult {
                arrival_rate_per_s: a0,
                mean_count: a1,
                mean_delay_us: a2,
                approximate: a3,
                product_form: a4,
                joint_occupancy: a5,
                ..
            } => {
                let a0: f64 = a0;
                let a1: std::option::Option<f64> = a1;
                let a2: std::option::Option<f64> = a2;
                let a3: bool = a3;
                let a4: bool = a4;
                let a5: std::vec::Vec<tailbound::analysis::JointState> = a5;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::analysis::QueueNetworkResult, a1: &[u64]) -> std::option::Option<f64> {
        <tailbound::analysis::QueueNetworkResult>::joint_probability(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::QueueNetworkResult,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::QueueResult as _;
const _: () = {
    fn f(x: tailbound::analysis::QueueResult) -> tailbound::analysis::QueueResult {
        match x {
            tailbound::analysis::QueueResult {
                name: a0,
                utilization: a1,
                mean_count: a2,
                mean_waiting_us: a3,
                mean_delay_us: a4,
                delay: a5,
                occupancy: a6,
                approximate: a7,
                component: a8,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: f64 = a1;
                let a2: std::option::Option<f64> = a2;
                let a3: std::option::Option<f64> = a3;
                let a4: std::option::Option<f64> = a4;
                let a5: tailbound::distribution::Tail = a5;
                let a6: tailbound::distribution::Tail = a6;
                let a7: bool = a7;
                let a8: std::option::Option<tailbound::indexed::Component> = a8;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::QueueResult,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::Requirement as _;
const _: () = {
    fn f(x: tailbound::analysis::Requirement) -> tailbound::analysis::Requirement {
        match x {
            tailbound::analysis::Requirement {
                kind: a0,
                index: a1,
                limit: a2,
                bound: a3,
                verdict: a4,
                ..
            } => {
                let a0: tailbound::analysis::RequirementKind = a0;
                let a1: usize = a1;
                let a2: f64 = a2;
                let a3: std::option::Option<f64> = a3;
                let a4: tailbound::analysis::Verdict = a4;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::analysis::Requirement) -> std::option::Option<f64> {
        <tailbound::analysis::Requirement>::margin(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::Requirement,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::RequirementKind as _;
const _: () = {
    fn f(x: tailbound::analysis::RequirementKind) -> tailbound::analysis::RequirementKind {
        match x {
            tailbound::analysis::RequirementKind::Deadline {} => {
                tailbound::analysis::RequirementKind::Deadline {}
            }
            tailbound::analysis::RequirementKind::DelayJitter {} => {
                tailbound::analysis::RequirementKind::DelayJitter {}
            }
            tailbound::analysis::RequirementKind::Skew {} => tailbound::analysis::RequirementKind::Skew {},
            tailbound::analysis::RequirementKind::Buffer {} => {
                tailbound::analysis::RequirementKind::Buffer {}
            }
            tailbound::analysis::RequirementKind::BufferFrames {} => {
                tailbound::analysis::RequirementKind::BufferFrames {}
            }
            _ => x,
        }
    }
};
const _: () = {
    fn f(a0: tailbound::analysis::RequirementKind) -> bool {
        <tailbound::analysis::RequirementKind>::is_of_path(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::RequirementKind,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::Ord
    + std::cmp::PartialEq
    + std::cmp::PartialOrd
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::SwitchResult as _;
const _: () = {
    fn f(x: tailbound::analysis::SwitchResult) -> tailbound::analysis::SwitchResult {
        match x {
            tailbound::analysis::SwitchResult {
                name: a0,
                network: a1,
                worst_backlog_bytes: a2,
                worst_backlog_frames: a3,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<tailbound::network::Side> = a1;
                let a2: std::option::Option<f64> = a2;
                let a3: std::option::Option<u64> = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::SwitchResult,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::Verdict as _;
const _: () = {
    fn f(x: tailbound::analysis::Verdict) -> tailbound::analysis::Verdict {
        match x {
            tailbound::analysis::Verdict::Met {} => tailbound::analysis::Verdict::Met {},
            tailbound::analysis::Verdict::NotProven {} => tailbound::analysis::Verdict::NotProven {},
            tailbound::analysis::Verdict::Unbounded {} => tailbound::analysis::Verdict::Unbounded {},
            tailbound::analysis::Verdict::NoDeadline {} => tailbound::analysis::Verdict::NoDeadline {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::Verdict,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::analysis::analyze as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::analysis::Options,
    ) -> tailbound::Result<tailbound::analysis::Analysis> {
        tailbound::analysis::analyze(a0, a1)
    }
};
use tailbound::analysis::analyze_with_progress as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::analysis::Options,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::analysis::Analysis> {
        tailbound::analysis::analyze_with_progress(a0, a1, a2)
    }
};
use tailbound::curve::Curve as _;
const _: () = {
    fn f(x: tailbound::curve::Curve) -> tailbound::curve::Curve {
        match x {
            tailbound::curve::Curve { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::convolution(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::deconvolution(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::max_plus_convolution(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::max_plus_deconvolution(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Number {
        <tailbound::curve::Curve>::vertical_deviation(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Number {
        <tailbound::curve::Curve>::horizontal_deviation(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: impl std::iter::IntoIterator<Item = tailbound::curve::Piece>,
    ) -> tailbound::Result<tailbound::curve::Curve> {
        <tailbound::curve::Curve>::new(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> &[tailbound::curve::Piece] {
        <tailbound::curve::Curve>::pieces(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::curve::Curve,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::curve::Number {
        <tailbound::curve::Curve>::at(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::curve::Curve,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::curve::Number {
        <tailbound::curve::Curve>::right_limit(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::curve::Curve,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::curve::Number {
        <tailbound::curve::Curve>::left_limit(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> tailbound::curve::Number {
        <tailbound::curve::Curve>::long_run_rate(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> tailbound::curve::Number {
        <tailbound::curve::Curve>::supremum(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> bool {
        <tailbound::curve::Curve>::is_non_decreasing(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> bool {
        <tailbound::curve::Curve>::is_concave(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> bool {
        <tailbound::curve::Curve>::is_convex(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: f64) -> std::vec::Vec<(f64, f64)> {
        <tailbound::curve::Curve>::polyline(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::minimum(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::maximum(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::curve::Curve,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::scale(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::curve::Curve,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::shift(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::through_origin(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::running_maximum(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Curve, a1: &tailbound::curve::Curve) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::residual(a0, a1)
    }
};
const _: () = {
    fn f(a0: impl std::convert::Into<tailbound::curve::Number>) -> tailbound::curve::Curve {
        <tailbound::curve::Curve>::constant(a0)
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<tailbound::curve::Number>,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::Result<tailbound::curve::Curve> {
        <tailbound::curve::Curve>::token_bucket(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<tailbound::curve::Number>,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::Result<tailbound::curve::Curve> {
        <tailbound::curve::Curve>::rate_latency(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::Result<tailbound::curve::Curve> {
        <tailbound::curve::Curve>::delay(a0)
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<tailbound::curve::Number>,
        a1: impl std::convert::Into<tailbound::curve::Number>,
        a2: impl std::convert::Into<tailbound::curve::Number>,
        a3: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::Result<tailbound::curve::Curve> {
        <tailbound::curve::Curve>::staircase(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(
        x: tailbound::curve::Curve,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::hash::Hash
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
const _: () = {
    fn f(
        x: &tailbound::curve::Curve,
    ) -> impl std::ops::Add<Output = tailbound::curve::Curve>
    + std::ops::Neg<Output = tailbound::curve::Curve>
    + std::ops::Sub<Output = tailbound::curve::Curve> {
        x
    }
};
use tailbound::curve::MAX_STAIRCASE_STEPS as _;
const _: () = {
    fn f() -> usize {
        tailbound::curve::MAX_STAIRCASE_STEPS
    }
};
use tailbound::curve::Number as _;
const _: () = {
    fn f(x: tailbound::curve::Number) -> tailbound::curve::Number {
        match x {
            tailbound::curve::Number { .. } => loop {},
        }
    }
};
const _: () = {
    fn f() -> tailbound::curve::Number {
        <tailbound::curve::Number>::ZERO
    }
};
const _: () = {
    fn f() -> tailbound::curve::Number {
        <tailbound::curve::Number>::ONE
    }
};
const _: () = {
    fn f() -> tailbound::curve::Number {
        <tailbound::curve::Number>::INFINITY
    }
};
const _: () = {
    fn f() -> tailbound::curve::Number {
        <tailbound::curve::Number>::NEG_INFINITY
    }
};
const _: () = {
    fn f(a0: i64, a1: i64) -> tailbound::curve::Number {
        <tailbound::curve::Number>::ratio(a0, a1)
    }
};
const _: () = {
    fn f(a0: f64) -> std::option::Option<tailbound::curve::Number> {
        <tailbound::curve::Number>::from_f64(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Number) -> f64 {
        <tailbound::curve::Number>::to_f64(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Number) -> std::option::Option<i64> {
        <tailbound::curve::Number>::to_i64(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Number) -> bool {
        <tailbound::curve::Number>::is_finite(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Number) -> tailbound::curve::Number {
        <tailbound::curve::Number>::floor(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::curve::Number) -> tailbound::curve::Number {
        <tailbound::curve::Number>::ceil(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::curve::Number,
    ) -> impl for<'any> std::convert::From<&'any tailbound::curve::Number>
    + for<'any> std::ops::Add<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + for<'any> std::ops::Div<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + for<'any> std::ops::Mul<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + for<'any> std::ops::Sub<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::Ord
    + std::cmp::PartialEq
    + std::cmp::PartialOrd
    + std::convert::From<i32>
    + std::convert::From<i64>
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::ops::Add<Output = tailbound::curve::Number>
    + std::ops::Div<Output = tailbound::curve::Number>
    + std::ops::Mul<Output = tailbound::curve::Number>
    + std::ops::Neg<Output = tailbound::curve::Number>
    + std::ops::Sub<Output = tailbound::curve::Number>
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
const _: () = {
    fn f(
        x: &tailbound::curve::Number,
    ) -> impl for<'any> std::ops::Add<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + for<'any> std::ops::Div<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + for<'any> std::ops::Mul<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + for<'any> std::ops::Sub<&'any tailbound::curve::Number, Output = tailbound::curve::Number>
    + std::ops::Add<tailbound::curve::Number, Output = tailbound::curve::Number>
    + std::ops::Div<tailbound::curve::Number, Output = tailbound::curve::Number>
    + std::ops::Mul<tailbound::curve::Number, Output = tailbound::curve::Number>
    + std::ops::Neg<Output = tailbound::curve::Number>
    + std::ops::Sub<tailbound::curve::Number, Output = tailbound::curve::Number> {
        x
    }
};
use tailbound::curve::Piece as _;
const _: () = {
    fn f(x: tailbound::curve::Piece) -> tailbound::curve::Piece {
        match x {
            tailbound::curve::Piece { start: a0, value: a1, right: a2, slope: a3 } => {
                let a0: tailbound::curve::Number = a0;
                let a1: tailbound::curve::Number = a1;
                let a2: tailbound::curve::Number = a2;
                let a3: tailbound::curve::Number = a3;
                tailbound::curve::Piece { start: a0, value: a1, right: a2, slope: a3 }
            }
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<tailbound::curve::Number>,
        a1: impl std::convert::Into<tailbound::curve::Number>,
        a2: impl std::convert::Into<tailbound::curve::Number>,
        a3: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::curve::Piece {
        <tailbound::curve::Piece>::new(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(
        x: tailbound::curve::Piece,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::hash::Hash
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::distribution::Distribution as _;
const _: () = {
    fn f<T>(x: tailbound::distribution::Distribution<T>) -> tailbound::distribution::Distribution<T> {
        match x {
            tailbound::distribution::Distribution { .. } => loop {},
        }
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(
        a0: impl std::iter::IntoIterator<Item = (T, f64)>,
    ) -> tailbound::Result<tailbound::distribution::Distribution<T>> {
        <tailbound::distribution::Distribution<T>>::new(a0)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(a0: T) -> tailbound::distribution::Distribution<T> {
        <tailbound::distribution::Distribution<T>>::constant(a0)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(a0: &tailbound::distribution::Distribution<T>) -> &[(T, f64)] {
        <tailbound::distribution::Distribution<T>>::points(a0)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(a0: &tailbound::distribution::Distribution<T>) -> T {
        <tailbound::distribution::Distribution<T>>::min(a0)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(a0: &tailbound::distribution::Distribution<T>) -> T {
        <tailbound::distribution::Distribution<T>>::max(a0)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(a0: &tailbound::distribution::Distribution<T>, a1: T) -> f64 {
        <tailbound::distribution::Distribution<T>>::cdf(a0, a1)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(a0: &tailbound::distribution::Distribution<T>, a1: T) -> f64 {
        <tailbound::distribution::Distribution<T>>::exceedance(a0, a1)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(a0: &tailbound::distribution::Distribution<T>, a1: f64) -> T {
        <tailbound::distribution::Distribution<T>>::quantile(a0, a1)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord, U: std::cmp::Ord>(
        a0: &tailbound::distribution::Distribution<T>,
        a1: impl std::ops::FnMut(T) -> U,
    ) -> tailbound::distribution::Distribution<U> {
        <tailbound::distribution::Distribution<T>>::map(a0, a1)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord, U, V: std::cmp::Ord>(
        a0: &tailbound::distribution::Distribution<T>,
        a1: &tailbound::distribution::Distribution<U>,
        a2: impl std::ops::FnMut(&T, &U) -> V,
    ) -> tailbound::distribution::Distribution<V> {
        <tailbound::distribution::Distribution<T>>::combine(a0, a1, a2)
    }
};
const _: () = {
    fn f<T: std::clone::Clone + std::cmp::Ord>(
        a0: &tailbound::distribution::Distribution<T>,
        a1: impl std::ops::Fn(T) -> f64,
    ) -> tailbound::distribution::Tail {
        <tailbound::distribution::Distribution<T>>::tail(a0, a1)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(a0: &tailbound::distribution::Distribution<T>) -> f64 {
        <tailbound::distribution::Distribution<T>>::mean(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(
        a0: &tailbound::distribution::Distribution<T>,
        a1: &tailbound::distribution::Distribution<T>,
    ) -> tailbound::Result<tailbound::distribution::Distribution<T>> {
        <tailbound::distribution::Distribution<T>>::convolve(a0, a1)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(
        a0: &tailbound::distribution::Distribution<T>,
        a1: usize,
    ) -> tailbound::distribution::Distribution<T> {
        <tailbound::distribution::Distribution<T>>::coarsen_up(a0, a1)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(
        a0: &tailbound::distribution::Distribution<T>,
        a1: usize,
    ) -> tailbound::distribution::Distribution<T> {
        <tailbound::distribution::Distribution<T>>::coarsen_down(a0, a1)
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Distribution<T>) -> impl std::marker::Send
    where
        T: std::marker::Send,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Distribution<T>) -> impl std::marker::Sync
    where
        T: std::marker::Sync,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Distribution<T>) -> impl std::marker::Unpin
    where
        T: std::marker::Unpin,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Distribution<T>) -> impl std::panic::UnwindSafe
    where
        T: std::panic::UnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Distribution<T>) -> impl std::panic::RefUnwindSafe
    where
        T: std::panic::RefUnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<T: std::fmt::Debug>(x: tailbound::distribution::Distribution<T>) -> impl std::fmt::Debug {
        x
    }
};
const _: () = {
    fn f<T: std::clone::Clone>(x: tailbound::distribution::Distribution<T>) -> impl std::clone::Clone {
        x
    }
};
const _: () = {
    fn f<T: std::cmp::PartialEq>(x: tailbound::distribution::Distribution<T>) -> impl std::cmp::PartialEq {
        x
    }
};
use tailbound::distribution::Family as _;
const _: () = {
    fn f(x: tailbound::distribution::Family) -> tailbound::distribution::Family {
        match x {
            tailbound::distribution::Family::Poisson {} => tailbound::distribution::Family::Poisson {},
            tailbound::distribution::Family::Weibull { shape: a0 } => {
                let a0: f64 = a0;
                tailbound::distribution::Family::Weibull { shape: a0 }
            }
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::distribution::Family,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::distribution::Law as _;
const _: () = {
    fn f<T>(x: tailbound::distribution::Law<T>) -> tailbound::distribution::Law<T> {
        match x {
            tailbound::distribution::Law { .. } => loop {},
        }
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(
        a0: tailbound::distribution::LawForm<T>,
    ) -> tailbound::Result<tailbound::distribution::Law<T>> {
        <tailbound::distribution::Law<T>>::new(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(a0: T) -> tailbound::distribution::Law<T> {
        <tailbound::distribution::Law<T>>::constant(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(
        a0: &tailbound::distribution::Law<T>,
    ) -> &tailbound::distribution::LawForm<T> {
        <tailbound::distribution::Law<T>>::form(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(a0: &tailbound::distribution::Law<T>) -> T {
        <tailbound::distribution::Law<T>>::min(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(a0: &tailbound::distribution::Law<T>) -> T {
        <tailbound::distribution::Law<T>>::max(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(a0: &tailbound::distribution::Law<T>) -> bool {
        <tailbound::distribution::Law<T>>::is_constant(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(a0: &tailbound::distribution::Law<T>) -> f64 {
        <tailbound::distribution::Law<T>>::mean(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(a0: &tailbound::distribution::Law<T>) -> usize {
        <tailbound::distribution::Law<T>>::point_count(a0)
    }
};
const _: () = {
    fn f<T: tailbound::units::Quantity>(
        a0: &tailbound::distribution::Law<T>,
    ) -> &tailbound::distribution::Distribution<T> {
        <tailbound::distribution::Law<T>>::distribution(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::distribution::Law<tailbound::units::Size>,
        a1: tailbound::distribution::Family,
    ) -> tailbound::Result<tailbound::distribution::Law<tailbound::units::Size>> {
        <tailbound::distribution::Law<tailbound::units::Size>>::redrawn(a0, a1)
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Law<T>) -> impl std::marker::Send
    where
        T: std::marker::Send + std::marker::Sync,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Law<T>) -> impl std::marker::Sync
    where
        T: std::marker::Sync + std::marker::Send,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Law<T>) -> impl std::marker::Unpin
    where
        T: std::marker::Unpin,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Law<T>) -> impl std::panic::UnwindSafe
    where
        T: std::panic::UnwindSafe + std::panic::RefUnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::Law<T>) -> impl std::panic::RefUnwindSafe
    where
        T: std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<T: std::fmt::Debug>(x: tailbound::distribution::Law<T>) -> impl std::fmt::Debug {
        x
    }
};
const _: () = {
    fn f<T: std::clone::Clone>(x: tailbound::distribution::Law<T>) -> impl std::clone::Clone {
        x
    }
};
const _: () = {
    fn f<T: std::cmp::PartialEq>(x: tailbound::distribution::Law<T>) -> impl std::cmp::PartialEq {
        x
    }
};
use tailbound::distribution::LawForm as _;
const _: () = {
    fn f<T>(x: tailbound::distribution::LawForm<T>) -> tailbound::distribution::LawForm<T> {
        match x {
            tailbound::distribution::LawForm::Constant { 0: a0 } => {
                let a0: T = a0;
                tailbound::distribution::LawForm::Constant { 0: a0 }
            }
            tailbound::distribution::LawForm::Table { 0: a0 } => {
                let a0: std::vec::Vec<(T, f64)> = a0;
                tailbound::distribution::LawForm::Table { 0: a0 }
            }
            tailbound::distribution::LawForm::Uniform { min: a0, max: a1, step: a2 } => {
                let a0: T = a0;
                let a1: T = a1;
                let a2: T = a2;
                tailbound::distribution::LawForm::Uniform { min: a0, max: a1, step: a2 }
            }
            tailbound::distribution::LawForm::Poisson { min: a0, max: a1, mean: a2, step: a3 } => {
                let a0: T = a0;
                let a1: T = a1;
                let a2: f64 = a2;
                let a3: T = a3;
                tailbound::distribution::LawForm::Poisson { min: a0, max: a1, mean: a2, step: a3 }
            }
            tailbound::distribution::LawForm::Weibull { min: a0, max: a1, mean: a2, step: a3, shape: a4 } => {
                let a0: T = a0;
                let a1: T = a1;
                let a2: f64 = a2;
                let a3: T = a3;
                let a4: f64 = a4;
                tailbound::distribution::LawForm::Weibull { min: a0, max: a1, mean: a2, step: a3, shape: a4 }
            }
            _ => x,
        }
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::LawForm<T>) -> impl std::marker::Send
    where
        T: std::marker::Send,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::LawForm<T>) -> impl std::marker::Sync
    where
        T: std::marker::Sync,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::LawForm<T>) -> impl std::marker::Unpin
    where
        T: std::marker::Unpin,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::LawForm<T>) -> impl std::panic::UnwindSafe
    where
        T: std::panic::UnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<T>(x: tailbound::distribution::LawForm<T>) -> impl std::panic::RefUnwindSafe
    where
        T: std::panic::RefUnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<T: std::fmt::Debug>(x: tailbound::distribution::LawForm<T>) -> impl std::fmt::Debug {
        x
    }
};
const _: () = {
    fn f<T: std::clone::Clone>(x: tailbound::distribution::LawForm<T>) -> impl std::clone::Clone {
        x
    }
};
const _: () = {
    fn f<T: std::cmp::PartialEq>(x: tailbound::distribution::LawForm<T>) -> impl std::cmp::PartialEq {
        x
    }
};
use tailbound::distribution::MAX_LAW_POINTS as _;
const _: () = {
    fn f() -> usize {
        tailbound::distribution::MAX_LAW_POINTS
    }
};
use tailbound::distribution::Tail as _;
const _: () = {
    fn f(x: tailbound::distribution::Tail) -> tailbound::distribution::Tail {
        match x {
            tailbound::distribution::Tail { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::distribution::Tail) -> &[(f64, f64)] {
        <tailbound::distribution::Tail>::steps(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::distribution::Tail, a1: f64) -> f64 {
        <tailbound::distribution::Tail>::at(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::distribution::Tail, a1: f64) -> std::option::Option<f64> {
        <tailbound::distribution::Tail>::quantile(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::distribution::Tail,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::indexed::Arrival as _;
const _: () = {
    fn f(x: tailbound::indexed::Arrival) -> tailbound::indexed::Arrival {
        match x {}
    }
};
const _: () = {
    fn f(
        x: tailbound::indexed::Arrival,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::indexed::Kind {
        x
    }
};
use tailbound::indexed::ArrivalFamily as _;
const _: () = {
    fn f(
        x: tailbound::indexed::ArrivalFamily,
    ) -> tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival> {
        x
    }
};
use tailbound::indexed::Component as _;
const _: () = {
    fn f(x: tailbound::indexed::Component) -> tailbound::indexed::Component {
        match x {
            tailbound::indexed::Component { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: tailbound::indexed::ArrivalFamily,
        a1: tailbound::indexed::ServiceFamily,
    ) -> tailbound::indexed::Component {
        <tailbound::indexed::Component>::new(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &[tailbound::indexed::ArrivalFamily],
        a1: &tailbound::indexed::ServiceFamily,
    ) -> std::vec::Vec<tailbound::indexed::Component> {
        <tailbound::indexed::Component>::shared(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Component) -> &tailbound::indexed::ArrivalFamily {
        <tailbound::indexed::Component>::arrival(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Component) -> &tailbound::indexed::ServiceFamily {
        <tailbound::indexed::Component>::service(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Component) -> &[tailbound::indexed::Component] {
        <tailbound::indexed::Component>::classes(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Component) -> tailbound::indexed::ArrivalFamily {
        <tailbound::indexed::Component>::output(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Component) -> tailbound::indexed::ServiceFamily {
        <tailbound::indexed::Component>::residual(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::indexed::Component,
    ) -> tailbound::distribution::Distribution<tailbound::curve::Number> {
        <tailbound::indexed::Component>::delay(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::indexed::Component,
    ) -> tailbound::distribution::Distribution<tailbound::curve::Number> {
        <tailbound::indexed::Component>::backlog(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Component) -> tailbound::distribution::Tail {
        <tailbound::indexed::Component>::delay_tail(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Component) -> tailbound::distribution::Tail {
        <tailbound::indexed::Component>::backlog_tail(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::indexed::Component,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::indexed::DEFAULT_LEVEL_BUDGET as _;
const _: () = {
    fn f() -> usize {
        tailbound::indexed::DEFAULT_LEVEL_BUDGET
    }
};
use tailbound::indexed::IndexedCurve as _;
const _: () = {
    fn f<K>(x: tailbound::indexed::IndexedCurve<K>) -> tailbound::indexed::IndexedCurve<K> {
        match x {
            tailbound::indexed::IndexedCurve { .. } => loop {},
        }
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: impl std::iter::IntoIterator<Item = (tailbound::curve::Number, tailbound::curve::Curve, f64)>,
    ) -> tailbound::Result<tailbound::indexed::IndexedCurve<K>> {
        <tailbound::indexed::IndexedCurve<K>>::new(a0)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(a0: tailbound::curve::Curve) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::certain(a0)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
    ) -> &[tailbound::indexed::Level] {
        <tailbound::indexed::IndexedCurve<K>>::levels(a0)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(a0: &tailbound::indexed::IndexedCurve<K>) -> std::vec::Vec<f64> {
        <tailbound::indexed::IndexedCurve<K>>::cdf(a0)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
    ) -> tailbound::distribution::Distribution<tailbound::curve::Number> {
        <tailbound::indexed::IndexedCurve<K>>::index(a0)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: f64,
    ) -> &tailbound::curve::Curve {
        <tailbound::indexed::IndexedCurve<K>>::curve_at(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(a0: &tailbound::indexed::IndexedCurve<K>) -> &tailbound::curve::Curve {
        <tailbound::indexed::IndexedCurve<K>>::worst_case(a0)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: usize,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::with_budget(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: &tailbound::indexed::IndexedCurve<K>,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::sum(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: &tailbound::indexed::IndexedCurve<K>,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::minimum(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: &tailbound::indexed::IndexedCurve<K>,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::maximum(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: &tailbound::indexed::IndexedCurve<K>,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::convolution(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: &tailbound::indexed::IndexedCurve<K>,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::max_plus_convolution(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::shift(a0, a1)
    }
};
const _: () = {
    fn f<K: tailbound::indexed::Kind>(
        a0: &tailbound::indexed::IndexedCurve<K>,
        a1: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::indexed::IndexedCurve<K> {
        <tailbound::indexed::IndexedCurve<K>>::scale(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>,
        a1: &tailbound::indexed::ServiceFamily,
    ) -> tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival> {
        <tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>>::deconvolution(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>,
        a1: &tailbound::indexed::ServiceFamily,
    ) -> tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival> {
        <tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>>::max_plus_deconvolution(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>,
        a1: &tailbound::indexed::ServiceFamily,
    ) -> tailbound::distribution::Distribution<tailbound::curve::Number> {
        <tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>>::horizontal_deviation(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>,
        a1: &tailbound::indexed::ServiceFamily,
    ) -> tailbound::distribution::Distribution<tailbound::curve::Number> {
        <tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>>::vertical_deviation(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::indexed::IndexedCurve<tailbound::indexed::Service>,
        a1: &tailbound::indexed::ArrivalFamily,
    ) -> tailbound::indexed::IndexedCurve<tailbound::indexed::Service> {
        <tailbound::indexed::IndexedCurve<tailbound::indexed::Service>>::residual(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::distribution::Distribution<tailbound::curve::Number>,
        a1: &tailbound::distribution::Distribution<tailbound::curve::Number>,
        a2: impl std::convert::Into<tailbound::curve::Number>,
        a3: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::Result<tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>> {
        <tailbound::indexed::IndexedCurve<tailbound::indexed::Arrival>>::periodic(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::distribution::Distribution<tailbound::curve::Number>,
        a1: &tailbound::distribution::Distribution<tailbound::curve::Number>,
        a2: impl std::convert::Into<tailbound::curve::Number>,
    ) -> tailbound::Result<tailbound::indexed::IndexedCurve<tailbound::indexed::Service>> {
        <tailbound::indexed::IndexedCurve<tailbound::indexed::Service>>::rate_latency(a0, a1, a2)
    }
};
const _: () = {
    fn f<K>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::marker::Send
    where
        K: std::marker::Send,
    {
        x
    }
};
const _: () = {
    fn f<K>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::marker::Sync
    where
        K: std::marker::Sync,
    {
        x
    }
};
const _: () = {
    fn f<K>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::marker::Unpin
    where
        K: std::marker::Unpin,
    {
        x
    }
};
const _: () = {
    fn f<K>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::panic::UnwindSafe
    where
        K: std::panic::UnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<K>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::panic::RefUnwindSafe
    where
        K: std::panic::RefUnwindSafe,
    {
        x
    }
};
const _: () = {
    fn f<K: std::fmt::Debug>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::fmt::Debug {
        x
    }
};
const _: () = {
    fn f<K: std::clone::Clone>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::clone::Clone {
        x
    }
};
const _: () = {
    fn f<K: std::cmp::PartialEq>(x: tailbound::indexed::IndexedCurve<K>) -> impl std::cmp::PartialEq {
        x
    }
};
use tailbound::indexed::Kind as _;
const _: () = {
    fn f(x: tailbound::indexed::Arrival) -> impl tailbound::indexed::Kind {
        x
    }
};
const _: () = {
    fn f(x: tailbound::indexed::Service) -> impl tailbound::indexed::Kind {
        x
    }
};
use tailbound::indexed::Level as _;
const _: () = {
    fn f(x: tailbound::indexed::Level) -> tailbound::indexed::Level {
        match x {
            tailbound::indexed::Level { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Level) -> &tailbound::curve::Number {
        <tailbound::indexed::Level>::work(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Level) -> &tailbound::curve::Curve {
        <tailbound::indexed::Level>::curve(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::indexed::Level) -> f64 {
        <tailbound::indexed::Level>::probability(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::indexed::Level,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::indexed::Service as _;
const _: () = {
    fn f(x: tailbound::indexed::Service) -> tailbound::indexed::Service {
        match x {}
    }
};
const _: () = {
    fn f(
        x: tailbound::indexed::Service,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::indexed::Kind {
        x
    }
};
use tailbound::indexed::ServiceFamily as _;
const _: () = {
    fn f(
        x: tailbound::indexed::ServiceFamily,
    ) -> tailbound::indexed::IndexedCurve<tailbound::indexed::Service> {
        x
    }
};
use tailbound::input::ReadOptions as _;
const _: () = {
    fn f(x: tailbound::input::ReadOptions) -> tailbound::input::ReadOptions {
        match x {
            tailbound::input::ReadOptions { ignore_columns: a0, .. } => {
                let a0: std::vec::Vec<std::string::String> = a0;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::input::ReadOptions,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::input::network_from_json as _;
const _: () = {
    fn f(a0: &serde_json::Value) -> tailbound::Result<tailbound::network::Network> {
        tailbound::input::network_from_json(a0)
    }
};
use tailbound::input::parse_network as _;
const _: () = {
    fn f(a0: &str, a1: &str) -> tailbound::Result<tailbound::network::Network> {
        tailbound::input::parse_network(a0, a1)
    }
};
use tailbound::input::read_network as _;
const _: () = {
    fn f(a0: impl std::convert::AsRef<std::path::Path>) -> tailbound::Result<tailbound::network::Network> {
        tailbound::input::read_network(a0)
    }
};
use tailbound::input::read_network_with as _;
const _: () = {
    fn f(
        a0: impl std::convert::AsRef<std::path::Path>,
        a1: &tailbound::input::ReadOptions,
    ) -> tailbound::Result<tailbound::network::Network> {
        tailbound::input::read_network_with(a0, a1)
    }
};
use tailbound::markov::Attained as _;
const _: () = {
    fn f(x: tailbound::markov::Attained) -> tailbound::markov::Attained {
        match x {
            tailbound::markov::Attained { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: usize, a1: usize) -> tailbound::markov::Attained {
        <tailbound::markov::Attained>::new(a0, a1)
    }
};
const _: () = {
    fn f(a0: usize, a1: impl std::iter::IntoIterator<Item = usize>) -> tailbound::markov::Attained {
        <tailbound::markov::Attained>::from_trajectory(a0, a1)
    }
};
const _: () = {
    fn f(a0: &mut tailbound::markov::Attained, a1: usize, a2: usize) {
        <tailbound::markov::Attained>::record(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> ndarray::ArrayView2<'_, u64> {
        <tailbound::markov::Attained>::counts(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> ndarray::Array1<u64> {
        <tailbound::markov::Attained>::exits(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> ndarray::Array1<u64> {
        <tailbound::markov::Attained>::entries(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> ndarray::Array1<f64> {
        <tailbound::markov::Attained>::distribution(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> ndarray::Array2<f64> {
        <tailbound::markov::Attained>::matrix(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> bool {
        <tailbound::markov::Attained>::is_flow_balanced(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> bool {
        <tailbound::markov::Attained>::is_empirically_independent(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> f64 {
        <tailbound::markov::Attained>::dependence(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Attained) -> std::option::Option<f64> {
        <tailbound::markov::Attained>::independence_p_value(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Attained,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Chain as _;
const _: () = {
    fn f(x: tailbound::markov::Chain) -> tailbound::markov::Chain {
        match x {
            tailbound::markov::Chain { .. } => loop {},
        }
    }
};
const _: () = {
    fn f() -> usize {
        <tailbound::markov::Chain>::MAX_STATES
    }
};
const _: () = {
    fn f(
        a0: tailbound::markov::Clock,
        a1: &[&str],
        a2: ndarray::ArrayView2<'_, f64>,
    ) -> tailbound::Result<tailbound::markov::Chain> {
        <tailbound::markov::Chain>::from_matrix(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        a0: tailbound::markov::Clock,
        a1: usize,
        a2: &[&str],
        a3: impl std::iter::IntoIterator<Item = (usize, usize, f64)>,
    ) -> tailbound::Result<tailbound::markov::Chain> {
        <tailbound::markov::Chain>::from_transitions(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(a0: &[f64], a1: &[f64]) -> tailbound::Result<tailbound::markov::Chain> {
        <tailbound::markov::Chain>::birth_death(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Chain) -> tailbound::markov::Clock {
        <tailbound::markov::Chain>::clock(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Chain) -> usize {
        <tailbound::markov::Chain>::state_count(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Chain, a1: usize) -> std::borrow::Cow<'_, str> {
        <tailbound::markov::Chain>::name(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Chain, a1: usize) -> &[(usize, f64)] {
        <tailbound::markov::Chain>::transitions(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Chain, a1: f64) -> tailbound::Result<tailbound::markov::Sensitivity> {
        <tailbound::markov::Chain>::sensitivity(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::markov::Chain,
        a1: usize,
        a2: f64,
        a3: u64,
    ) -> tailbound::Result<tailbound::markov::Simulated> {
        <tailbound::markov::Chain>::shaped_simulation(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::markov::Chain,
        a1: usize,
        a2: u64,
        a3: u64,
    ) -> tailbound::Result<tailbound::markov::Simulated> {
        <tailbound::markov::Chain>::monte_carlo(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Chain) -> tailbound::Result<ndarray::Array1<f64>> {
        <tailbound::markov::Chain>::stationary(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::markov::Chain,
        a1: ndarray::ArrayView1<'_, f64>,
        a2: f64,
    ) -> tailbound::Result<tailbound::markov::Transient> {
        <tailbound::markov::Chain>::transient(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Chain,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Clock as _;
const _: () = {
    fn f(x: tailbound::markov::Clock) -> tailbound::markov::Clock {
        match x {
            tailbound::markov::Clock::Discrete {} => tailbound::markov::Clock::Discrete {},
            tailbound::markov::Clock::Continuous {} => tailbound::markov::Clock::Continuous {},
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Clock,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::ExponentialSum as _;
const _: () = {
    fn f(x: tailbound::markov::ExponentialSum) -> tailbound::markov::ExponentialSum {
        match x {
            tailbound::markov::ExponentialSum { .. } => loop {},
        }
    }
};
const _: () = {
    fn f() -> usize {
        <tailbound::markov::ExponentialSum>::MAX_TERMS
    }
};
const _: () = {
    fn f(a0: &[f64]) -> tailbound::Result<tailbound::markov::ExponentialSum> {
        <tailbound::markov::ExponentialSum>::new(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::ExponentialSum) -> f64 {
        <tailbound::markov::ExponentialSum>::mean(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::ExponentialSum, a1: f64) -> f64 {
        <tailbound::markov::ExponentialSum>::tail(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::ExponentialSum, a1: f64) -> f64 {
        <tailbound::markov::ExponentialSum>::tail_under_any_dependence(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::ExponentialSum,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Mm1 as _;
const _: () = {
    fn f(x: tailbound::markov::Mm1) -> tailbound::markov::Mm1 {
        match x {
            tailbound::markov::Mm1 { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: f64, a1: f64) -> tailbound::Result<tailbound::markov::Mm1> {
        <tailbound::markov::Mm1>::new(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1) -> f64 {
        <tailbound::markov::Mm1>::utilization(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1, a1: u64) -> f64 {
        <tailbound::markov::Mm1>::occupancy(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1, a1: u64) -> f64 {
        <tailbound::markov::Mm1>::occupancy_tail(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1) -> f64 {
        <tailbound::markov::Mm1>::mean_count(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1) -> f64 {
        <tailbound::markov::Mm1>::mean_waiting(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1) -> f64 {
        <tailbound::markov::Mm1>::mean_delay(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1) -> f64 {
        <tailbound::markov::Mm1>::delay_rate(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1, a1: f64) -> f64 {
        <tailbound::markov::Mm1>::delay_tail(a0, a1)
    }
};
const _: () = {
    fn f(a0: impl std::iter::IntoIterator<Item = (tailbound::markov::Mm1, u64)>) -> f64 {
        <tailbound::markov::Mm1>::joint_occupancy(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mm1) -> tailbound::Result<tailbound::indexed::Component> {
        <tailbound::markov::Mm1>::component(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Mm1,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Mmc as _;
const _: () = {
    fn f(x: tailbound::markov::Mmc) -> tailbound::markov::Mmc {
        match x {
            tailbound::markov::Mmc { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: f64,
        a1: f64,
        a2: usize,
        a3: std::option::Option<usize>,
    ) -> tailbound::Result<tailbound::markov::Mmc> {
        <tailbound::markov::Mmc>::new(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mmc, a1: usize) -> tailbound::Result<tailbound::markov::Chain> {
        <tailbound::markov::Mmc>::chain(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Mmc) -> tailbound::Result<tailbound::markov::QueueMeasures> {
        <tailbound::markov::Mmc>::measures(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Mmc,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::PoissonProcess as _;
const _: () = {
    fn f(x: tailbound::markov::PoissonProcess) -> tailbound::markov::PoissonProcess {
        match x {
            tailbound::markov::PoissonProcess { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: f64) -> tailbound::Result<tailbound::markov::PoissonProcess> {
        <tailbound::markov::PoissonProcess>::new(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess) -> f64 {
        <tailbound::markov::PoissonProcess>::rate(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: f64) -> f64 {
        <tailbound::markov::PoissonProcess>::mean_count(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: f64, a2: u64) -> f64 {
        <tailbound::markov::PoissonProcess>::count_probability(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: f64, a2: u64) -> f64 {
        <tailbound::markov::PoissonProcess>::count_cdf(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: f64, a2: u64) -> f64 {
        <tailbound::markov::PoissonProcess>::count_tail(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: f64) -> f64 {
        <tailbound::markov::PoissonProcess>::interarrival_tail(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: u64, a2: f64) -> f64 {
        <tailbound::markov::PoissonProcess>::event_time_tail(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: u64) -> f64 {
        <tailbound::markov::PoissonProcess>::mean_event_time(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::PoissonProcess, a1: u64, a2: f64) -> f64 {
        <tailbound::markov::PoissonProcess>::event_time_quantile(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::PoissonProcess,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Problem as _;
const _: () = {
    fn f(x: tailbound::markov::Problem) -> tailbound::markov::Problem {
        match x {
            tailbound::markov::Problem { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: impl std::convert::AsRef<std::path::Path>) -> tailbound::Result<tailbound::markov::Problem> {
        <tailbound::markov::Problem>::read(a0)
    }
};
const _: () = {
    fn f(a0: &str, a1: &str) -> tailbound::Result<tailbound::markov::Problem> {
        <tailbound::markov::Problem>::parse(a0, a1)
    }
};
const _: () = {
    fn f(a0: &str, a1: tailbound::markov::Chain) -> tailbound::markov::Problem {
        <tailbound::markov::Problem>::from_chain(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::markov::Problem) -> std::option::Option<&tailbound::markov::Chain> {
        <tailbound::markov::Problem>::chain(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Problem,
    ) -> impl std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::QueueMeasures as _;
const _: () = {
    fn f(x: tailbound::markov::QueueMeasures) -> tailbound::markov::QueueMeasures {
        match x {
            tailbound::markov::QueueMeasures {
                utilization: a0,
                loss_probability: a1,
                waiting_probability: a2,
                throughput: a3,
                mean_count: a4,
                mean_waiting: a5,
                mean_delay: a6,
                ..
            } => {
                let a0: f64 = a0;
                let a1: f64 = a1;
                let a2: f64 = a2;
                let a3: f64 = a3;
                let a4: f64 = a4;
                let a5: f64 = a5;
                let a6: f64 = a6;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::QueueMeasures,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Sensitivity as _;
const _: () = {
    fn f(x: tailbound::markov::Sensitivity) -> tailbound::markov::Sensitivity {
        match x {
            tailbound::markov::Sensitivity { lowest: a0, highest: a1, .. } => {
                let a0: ndarray::Array1<f64> = a0;
                let a1: ndarray::Array1<f64> = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Sensitivity,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Shaping as _;
const _: () = {
    fn f(x: tailbound::markov::Shaping) -> tailbound::markov::Shaping {
        match x {
            tailbound::markov::Shaping { tolerance: a0, max_steps: a1, seed: a2, .. } => {
                let a0: f64 = a0;
                let a1: u64 = a1;
                let a2: u64 = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Shaping,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Simulated as _;
const _: () = {
    fn f(x: tailbound::markov::Simulated) -> tailbound::markov::Simulated {
        match x {
            tailbound::markov::Simulated { probabilities: a0, steps: a1, relative_error: a2, .. } => {
                let a0: ndarray::Array1<f64> = a0;
                let a1: u64 = a1;
                let a2: std::option::Option<f64> = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Simulated,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::Transient as _;
const _: () = {
    fn f(x: tailbound::markov::Transient) -> tailbound::markov::Transient {
        match x {
            tailbound::markov::Transient { probabilities: a0, error: a1, .. } => {
                let a0: ndarray::Array1<f64> = a0;
                let a1: f64 = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::markov::Transient,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::markov::ndarray as _;
use tailbound::network::Finding as _;
const _: () = {
    fn f(x: tailbound::network::Finding) -> tailbound::network::Finding {
        match x {
            tailbound::network::Finding {
                code: a0,
                severity: a1,
                place: a2,
                subject: a3,
                message: a4,
                fix: a5,
                is_arinc: a6,
                ..
            } => {
                let a0: &'static str = a0;
                let a1: tailbound::network::Severity = a1;
                let a2: std::option::Option<tailbound::Place> = a2;
                let a3: std::string::String = a3;
                let a4: std::string::String = a4;
                let a5: std::string::String = a5;
                let a6: bool = a6;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Finding,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::FlowSpec as _;
const _: () = {
    fn f(x: tailbound::network::FlowSpec) -> tailbound::network::FlowSpec {
        match x {
            tailbound::network::FlowSpec {
                name: a0,
                description: a1,
                source: a2,
                bag: a3,
                interarrival: a4,
                burst: a5,
                rate: a6,
                poisson_rate: a7,
                payload: a8,
                jitter: a9,
                offset: a10,
                priority: a11,
                deadline: a12,
                deadlines: a13,
                max_delay_jitter: a14,
                networks: a15,
                skew_max: a16,
                epsilon: a17,
                paths: a18,
                destinations: a19,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<std::string::String> = a1;
                let a2: std::option::Option<std::string::String> = a2;
                let a3: std::option::Option<tailbound::units::Time> = a3;
                let a4: std::option::Option<tailbound::distribution::Law<tailbound::units::Time>> = a4;
                let a5: std::option::Option<tailbound::units::Size> = a5;
                let a6: std::option::Option<tailbound::units::Rate> = a6;
                let a7: std::option::Option<f64> = a7;
                let a8: std::option::Option<tailbound::distribution::Law<tailbound::units::Size>> = a8;
                let a9: std::option::Option<tailbound::distribution::Law<tailbound::units::Time>> = a9;
                let a10: std::option::Option<tailbound::units::Time> = a10;
                let a11: u8 = a11;
                let a12: std::option::Option<tailbound::units::Time> = a12;
                let a13: std::collections::BTreeMap<std::string::String, tailbound::units::Time> = a13;
                let a14: std::option::Option<tailbound::units::Time> = a14;
                let a15: std::vec::Vec<tailbound::network::Side> = a15;
                let a16: std::option::Option<tailbound::units::Time> = a16;
                let a17: std::option::Option<f64> = a17;
                let a18: std::vec::Vec<std::vec::Vec<std::string::String>> = a18;
                let a19: std::vec::Vec<std::string::String> = a19;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: impl std::convert::Into<std::string::String>) -> tailbound::network::FlowSpec {
        <tailbound::network::FlowSpec>::new(a0)
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::string::String>,
        a1: impl std::convert::Into<std::string::String>,
        a2: impl std::iter::IntoIterator<Item: std::convert::Into<std::string::String>>,
        a3: tailbound::units::Time,
        a4: tailbound::units::Size,
    ) -> tailbound::network::FlowSpec {
        <tailbound::network::FlowSpec>::virtual_link(a0, a1, a2, a3, a4)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::FlowSpec,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::LinkSpec as _;
const _: () = {
    fn f(x: tailbound::network::LinkSpec) -> tailbound::network::LinkSpec {
        match x {
            tailbound::network::LinkSpec { between: a0, rate: a1, propagation: a2, .. } => {
                let a0: [std::string::String; 2] = a0;
                let a1: std::option::Option<tailbound::distribution::Law<tailbound::units::Rate>> = a1;
                let a2: std::option::Option<tailbound::units::Time> = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::string::String>,
        a1: impl std::convert::Into<std::string::String>,
    ) -> tailbound::network::LinkSpec {
        <tailbound::network::LinkSpec>::new(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::LinkSpec,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Network as _;
const _: () = {
    fn f(x: tailbound::network::Network) -> tailbound::network::Network {
        match x {
            tailbound::network::Network { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> tailbound::Result<std::vec::Vec<u8>> {
        <tailbound::network::Network>::to_workbook(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> std::vec::Vec<tailbound::network::Finding> {
        <tailbound::network::Network>::check(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> std::vec::Vec<tailbound::network::Finding> {
        <tailbound::network::Network>::findings_for_analysis(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> &str {
        <tailbound::network::Network>::name(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> &[std::string::String] {
        <tailbound::network::Network>::warnings(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> &[std::string::String] {
        <tailbound::network::Network>::not_understood(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> &[std::path::PathBuf] {
        <tailbound::network::Network>::files(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: tailbound::distribution::Family,
        a2: tailbound::network::Redraw,
    ) -> tailbound::Result<tailbound::network::Network> {
        <tailbound::network::Network>::redrawn(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network, a1: tailbound::network::Redraw) -> bool {
        <tailbound::network::Network>::has_random(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> tailbound::network::Spec {
        <tailbound::network::Network>::to_spec(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> std::string::String {
        <tailbound::network::Network>::to_toml(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: impl std::convert::AsRef<std::path::Path>,
    ) -> tailbound::Result<()> {
        <tailbound::network::Network>::save(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Network,
    ) -> impl std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::NodeSpec as _;
const _: () = {
    fn f(x: tailbound::network::NodeSpec) -> tailbound::network::NodeSpec {
        match x {
            tailbound::network::NodeSpec {
                name: a0,
                latency: a1,
                min_latency: a2,
                receive_latency: a3,
                policy: a4,
                quanta: a5,
                cut_through: a6,
                buffer: a7,
                buffer_frames: a8,
                service_rate: a9,
                service_latency: a10,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<tailbound::distribution::Law<tailbound::units::Time>> = a1;
                let a2: std::option::Option<tailbound::units::Time> = a2;
                let a3: std::option::Option<tailbound::units::Time> = a3;
                let a4: tailbound::network::Policy = a4;
                let a5: std::collections::BTreeMap<u8, tailbound::units::Size> = a5;
                let a6: bool = a6;
                let a7: std::option::Option<tailbound::units::Size> = a7;
                let a8: std::option::Option<u64> = a8;
                let a9: std::option::Option<tailbound::units::Rate> = a9;
                let a10: std::option::Option<tailbound::units::Time> = a10;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: impl std::convert::Into<std::string::String>) -> tailbound::network::NodeSpec {
        <tailbound::network::NodeSpec>::new(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::NodeSpec,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Phasing as _;
const _: () = {
    fn f(x: tailbound::network::Phasing) -> tailbound::network::Phasing {
        match x {
            tailbound::network::Phasing::Any {} => tailbound::network::Phasing::Any {},
            tailbound::network::Phasing::EndSystem {} => tailbound::network::Phasing::EndSystem {},
            tailbound::network::Phasing::Flow {} => tailbound::network::Phasing::Flow {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Phasing,
    ) -> impl clap::ValueEnum
    + serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Policy as _;
const _: () = {
    fn f(x: tailbound::network::Policy) -> tailbound::network::Policy {
        match x {
            tailbound::network::Policy::Fifo {} => tailbound::network::Policy::Fifo {},
            tailbound::network::Policy::Priority {} => tailbound::network::Policy::Priority {},
            tailbound::network::Policy::Drr {} => tailbound::network::Policy::Drr {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Policy,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::PortSpec as _;
const _: () = {
    fn f(x: tailbound::network::PortSpec) -> tailbound::network::PortSpec {
        match x {
            tailbound::network::PortSpec {
                node: a0, to: a1, service_rate: a2, service_latency: a3, ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: std::option::Option<tailbound::units::Rate> = a2;
                let a3: std::option::Option<tailbound::units::Time> = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::string::String>,
        a1: impl std::convert::Into<std::string::String>,
        a2: tailbound::units::Rate,
        a3: tailbound::units::Time,
    ) -> tailbound::network::PortSpec {
        <tailbound::network::PortSpec>::new(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::PortSpec,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::QueueSpec as _;
const _: () = {
    fn f(x: tailbound::network::QueueSpec) -> tailbound::network::QueueSpec {
        match x {
            tailbound::network::QueueSpec { name: a0, service_rate: a1, .. } => {
                let a0: std::string::String = a0;
                let a1: f64 = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: impl std::convert::Into<std::string::String>, a1: f64) -> tailbound::network::QueueSpec {
        <tailbound::network::QueueSpec>::new(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::QueueSpec,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Recipe as _;
const _: () = {
    fn f(x: tailbound::network::Recipe) -> tailbound::network::Recipe {
        match x {
            tailbound::network::Recipe {
                flows: a0,
                switches: a1,
                end_systems: a2,
                seed: a3,
                phasing: a4,
                deadline_per_switch: a5,
                offsets: a6,
                redundant: a7,
                priorities: a8,
                ..
            } => {
                let a0: usize = a0;
                let a1: std::option::Option<usize> = a1;
                let a2: std::option::Option<usize> = a2;
                let a3: u64 = a3;
                let a4: tailbound::network::Phasing = a4;
                let a5: std::option::Option<tailbound::units::Time> = a5;
                let a6: bool = a6;
                let a7: bool = a7;
                let a8: u8 = a8;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: usize) -> tailbound::network::Recipe {
        <tailbound::network::Recipe>::new(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Recipe) -> tailbound::Result<tailbound::network::Network> {
        <tailbound::network::Recipe>::generate(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Recipe,
    ) -> impl std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Redraw as _;
const _: () = {
    fn f(x: tailbound::network::Redraw) -> tailbound::network::Redraw {
        match x {
            tailbound::network::Redraw::Payload {} => tailbound::network::Redraw::Payload {},
            tailbound::network::Redraw::Interarrival {} => tailbound::network::Redraw::Interarrival {},
            tailbound::network::Redraw::Both {} => tailbound::network::Redraw::Both {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Redraw,
    ) -> impl clap::ValueEnum
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Settings as _;
const _: () = {
    fn f(x: tailbound::network::Settings) -> tailbound::network::Settings {
        match x {
            tailbound::network::Settings {
                name: a0,
                link_rate: a1,
                switch_latency: a2,
                switch_min_latency: a3,
                clock_drift_ppb: a4,
                redundant: a5,
                frame_overhead: a6,
                pad_payload_to: a7,
                phasing: a8,
                not_understood: a9,
                ..
            } => {
                let a0: std::option::Option<std::string::String> = a0;
                let a1: std::option::Option<tailbound::distribution::Law<tailbound::units::Rate>> = a1;
                let a2: std::option::Option<tailbound::distribution::Law<tailbound::units::Time>> = a2;
                let a3: std::option::Option<tailbound::units::Time> = a3;
                let a4: u32 = a4;
                let a5: bool = a5;
                let a6: std::option::Option<tailbound::units::Size> = a6;
                let a7: std::option::Option<tailbound::units::Size> = a7;
                let a8: tailbound::network::Phasing = a8;
                let a9: std::vec::Vec<std::string::String> = a9;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Settings,
    ) -> impl std::clone::Clone
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Severity as _;
const _: () = {
    fn f(x: tailbound::network::Severity) -> tailbound::network::Severity {
        match x {
            tailbound::network::Severity::Error {} => tailbound::network::Severity::Error {},
            tailbound::network::Severity::Warning {} => tailbound::network::Severity::Warning {},
            tailbound::network::Severity::Note {} => tailbound::network::Severity::Note {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Severity,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::Ord
    + std::cmp::PartialEq
    + std::cmp::PartialOrd
    + std::fmt::Debug
    + std::hash::Hash
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Side as _;
const _: () = {
    fn f(x: tailbound::network::Side) -> tailbound::network::Side {
        match x {
            tailbound::network::Side::A {} => tailbound::network::Side::A {},
            tailbound::network::Side::B {} => tailbound::network::Side::B {},
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Side,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::Ord
    + std::cmp::PartialEq
    + std::cmp::PartialOrd
    + std::fmt::Debug
    + std::hash::Hash
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::network::Spec as _;
const _: () = {
    fn f(x: tailbound::network::Spec) -> tailbound::network::Spec {
        match x {
            tailbound::network::Spec {
                network: a0,
                end_system: a1,
                switch: a2,
                queue: a3,
                link: a4,
                port: a5,
                flow: a6,
                ..
            } => {
                let a0: tailbound::network::Settings = a0;
                let a1: std::vec::Vec<tailbound::network::NodeSpec> = a1;
                let a2: std::vec::Vec<tailbound::network::NodeSpec> = a2;
                let a3: std::vec::Vec<tailbound::network::QueueSpec> = a3;
                let a4: std::vec::Vec<tailbound::network::LinkSpec> = a4;
                let a5: std::vec::Vec<tailbound::network::PortSpec> = a5;
                let a6: std::vec::Vec<tailbound::network::FlowSpec> = a6;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Spec) -> tailbound::Result<tailbound::network::Network> {
        <tailbound::network::Spec>::build(a0)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s mut tailbound::network::Spec,
        a1: &str,
    ) -> tailbound::Result<&'s mut tailbound::network::FlowSpec> {
        <tailbound::network::Spec>::flow_mut(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s mut tailbound::network::Spec,
        a1: &str,
    ) -> tailbound::Result<&'s mut tailbound::network::NodeSpec> {
        <tailbound::network::Spec>::node_mut(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::network::Spec,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
const _: () = {
    fn f<'de>(x: tailbound::network::Spec) -> impl serde::Deserialize<'de> {
        x
    }
};
use tailbound::output::AnalysisOutput as _;
const _: () = {
    fn f(x: tailbound::output::AnalysisOutput) -> tailbound::output::AnalysisOutput {
        match x {
            tailbound::output::AnalysisOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::sync::Arc<tailbound::network::Network>>,
        a1: &tailbound::output::AnalysisRequest,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::AnalysisOutput> {
        <tailbound::output::AnalysisOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> &str {
        <tailbound::output::AnalysisOutput>::label(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> &std::sync::Arc<tailbound::network::Network> {
        <tailbound::output::AnalysisOutput>::network(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> &tailbound::analysis::Analysis {
        <tailbound::output::AnalysisOutput>::analysis(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> std::option::Option<&[std::option::Option<f64>]> {
        <tailbound::output::AnalysisOutput>::reached(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> std::string::String {
        <tailbound::output::AnalysisOutput>::verdict(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput, a1: tailbound::output::Rows) -> std::string::String {
        <tailbound::output::AnalysisOutput>::csv(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> tailbound::Result<std::vec::Vec<u8>> {
        <tailbound::output::AnalysisOutput>::workbook(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> std::string::String {
        <tailbound::output::AnalysisOutput>::report(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::output::AnalysisOutput,
        a1: &str,
        a2: &str,
    ) -> tailbound::Result<tailbound::output::Plot> {
        <tailbound::output::AnalysisOutput>::delay_plot(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::output::AnalysisOutput,
        a1: &str,
        a2: &str,
    ) -> tailbound::Result<tailbound::output::Plot> {
        <tailbound::output::AnalysisOutput>::backlog_plot(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::AnalysisOutput) -> tailbound::output::Plot {
        <tailbound::output::AnalysisOutput>::topology_plot(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::AnalysisOutput,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::AnalysisRequest as _;
const _: () = {
    fn f(x: tailbound::output::AnalysisRequest) -> tailbound::output::AnalysisRequest {
        match x {
            tailbound::output::AnalysisRequest {
                options: a0,
                epsilon: a1,
                reached: a2,
                all_methods: a3,
                flows: a4,
                tails: a5,
                rows: a6,
                top: a7,
                assumptions: a8,
                plots: a9,
                command: a10,
                ..
            } => {
                let a0: tailbound::analysis::Options = a0;
                let a1: std::vec::Vec<f64> = a1;
                let a2: bool = a2;
                let a3: bool = a3;
                let a4: std::vec::Vec<std::string::String> = a4;
                let a5: bool = a5;
                let a6: std::option::Option<tailbound::output::Rows> = a6;
                let a7: std::option::Option<usize> = a7;
                let a8: bool = a8;
                let a9: std::option::Option<usize> = a9;
                let a10: std::option::Option<std::string::String> = a10;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::AnalysisRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::BacklogOutput as _;
const _: () = {
    fn f(x: tailbound::output::BacklogOutput) -> tailbound::output::BacklogOutput {
        match x {
            tailbound::output::BacklogOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::sync::Arc<tailbound::network::Network>>,
        a1: &tailbound::output::BacklogRequest,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::BacklogOutput> {
        <tailbound::output::BacklogOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::BacklogOutput) -> &tailbound::simulation::BacklogExplanation {
        <tailbound::output::BacklogOutput>::explanation(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::BacklogOutput) -> &tailbound::analysis::PortResult {
        <tailbound::output::BacklogOutput>::bound(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::BacklogOutput) -> &[tailbound::tune::Remedies] {
        <tailbound::output::BacklogOutput>::remedies(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::BacklogOutput,
    ) -> impl std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::BacklogRequest as _;
const _: () = {
    fn f(x: tailbound::output::BacklogRequest) -> tailbound::output::BacklogRequest {
        match x {
            tailbound::output::BacklogRequest { port: a0, to: a1, .. } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<std::string::String> = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::BacklogRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::CheckOutput as _;
const _: () = {
    fn f(x: tailbound::output::CheckOutput) -> tailbound::output::CheckOutput {
        match x {
            tailbound::output::CheckOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::sync::Arc<tailbound::network::Network>>,
        a1: &tailbound::output::CheckRequest,
    ) -> tailbound::Result<tailbound::output::CheckOutput> {
        <tailbound::output::CheckOutput>::run(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::CheckOutput) -> &[tailbound::network::Finding] {
        <tailbound::output::CheckOutput>::findings(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::CheckOutput,
    ) -> impl std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::CheckRequest as _;
const _: () = {
    fn f(x: tailbound::output::CheckRequest) -> tailbound::output::CheckRequest {
        match x {
            tailbound::output::CheckRequest { strict: a0, no_arinc: a1, .. } => {
                let a0: bool = a0;
                let a1: bool = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::CheckRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::ComparisonOutput as _;
const _: () = {
    fn f(x: tailbound::output::ComparisonOutput) -> tailbound::output::ComparisonOutput {
        match x {
            tailbound::output::ComparisonOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::iter::IntoIterator<
            Item = (
                std::string::String,
                impl std::convert::Into<std::sync::Arc<tailbound::network::Network>>,
            ),
        >,
        a1: &tailbound::output::ComparisonRequest,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::ComparisonOutput> {
        <tailbound::output::ComparisonOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::ComparisonOutput) -> &[tailbound::output::AnalysisOutput] {
        <tailbound::output::ComparisonOutput>::variants(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::ComparisonOutput,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::ComparisonRequest as _;
const _: () = {
    fn f(x: tailbound::output::ComparisonRequest) -> tailbound::output::ComparisonRequest {
        match x {
            tailbound::output::ComparisonRequest { analysis: a0, laws: a1, of: a2, gate: a3, .. } => {
                let a0: tailbound::output::AnalysisRequest = a0;
                let a1: std::vec::Vec<std::option::Option<tailbound::distribution::Family>> = a1;
                let a2: tailbound::network::Redraw = a2;
                let a3: tailbound::output::Gate = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &mut tailbound::output::ComparisonRequest, a1: &str) -> tailbound::Result<()> {
        <tailbound::output::ComparisonRequest>::add_law(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::ComparisonRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::ExplanationOutput as _;
const _: () = {
    fn f(x: tailbound::output::ExplanationOutput) -> tailbound::output::ExplanationOutput {
        match x {
            tailbound::output::ExplanationOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::sync::Arc<tailbound::network::Network>>,
        a1: &tailbound::output::ExplanationRequest,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::ExplanationOutput> {
        <tailbound::output::ExplanationOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::ExplanationOutput) -> &tailbound::simulation::Explanation {
        <tailbound::output::ExplanationOutput>::explanation(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::ExplanationOutput) -> &tailbound::analysis::PathResult {
        <tailbound::output::ExplanationOutput>::bound(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::ExplanationOutput) -> &[tailbound::tune::Remedies] {
        <tailbound::output::ExplanationOutput>::remedies(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::ExplanationOutput,
    ) -> impl std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::ExplanationRequest as _;
const _: () = {
    fn f(x: tailbound::output::ExplanationRequest) -> tailbound::output::ExplanationRequest {
        match x {
            tailbound::output::ExplanationRequest { flow: a0, to: a1, .. } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<std::string::String> = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::ExplanationRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::Format as _;
const _: () = {
    fn f(x: tailbound::output::Format) -> tailbound::output::Format {
        match x {
            tailbound::output::Format::Table {} => tailbound::output::Format::Table {},
            tailbound::output::Format::Json {} => tailbound::output::Format::Json {},
            tailbound::output::Format::Csv {} => tailbound::output::Format::Csv {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::Format,
    ) -> impl clap::ValueEnum
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::Gate as _;
const _: () = {
    fn f(x: tailbound::output::Gate) -> tailbound::output::Gate {
        match x {
            tailbound::output::Gate::All {} => tailbound::output::Gate::All {},
            tailbound::output::Gate::Last {} => tailbound::output::Gate::Last {},
            tailbound::output::Gate::NoRegression {} => tailbound::output::Gate::NoRegression {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::Gate,
    ) -> impl clap::ValueEnum
    + serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::MarkovOutput as _;
const _: () = {
    fn f(x: tailbound::output::MarkovOutput) -> tailbound::output::MarkovOutput {
        match x {
            tailbound::output::MarkovOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: tailbound::markov::Problem,
        a1: &tailbound::output::MarkovRequest,
    ) -> tailbound::Result<tailbound::output::MarkovOutput> {
        <tailbound::output::MarkovOutput>::run(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::MarkovOutput) -> std::option::Option<&ndarray::Array1<f64>> {
        <tailbound::output::MarkovOutput>::stationary(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::MarkovOutput) -> &[(f64, tailbound::markov::Transient)] {
        <tailbound::output::MarkovOutput>::transients(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::MarkovOutput) -> std::option::Option<&tailbound::markov::QueueMeasures> {
        <tailbound::output::MarkovOutput>::measures(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::MarkovOutput) -> std::option::Option<&tailbound::markov::Sensitivity> {
        <tailbound::output::MarkovOutput>::sensitivity(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::MarkovOutput) -> std::option::Option<&tailbound::markov::Simulated> {
        <tailbound::output::MarkovOutput>::shaped(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::MarkovOutput,
    ) -> impl serde::Serialize
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::MarkovRequest as _;
const _: () = {
    fn f(x: tailbound::output::MarkovRequest) -> tailbound::output::MarkovRequest {
        match x {
            tailbound::output::MarkovRequest {
                at: a0,
                start: a1,
                stationary: a2,
                delta: a3,
                shaped: a4,
                epsilon: a5,
                ..
            } => {
                let a0: std::vec::Vec<std::string::String> = a0;
                let a1: std::option::Option<std::string::String> = a1;
                let a2: bool = a2;
                let a3: std::option::Option<f64> = a3;
                let a4: std::option::Option<tailbound::markov::Shaping> = a4;
                let a5: std::vec::Vec<f64> = a5;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::MarkovRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::OutDir as _;
const _: () = {
    fn f(x: tailbound::output::OutDir) -> tailbound::output::OutDir {
        match x {
            tailbound::output::OutDir { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &std::path::Path, a1: &[std::path::PathBuf]) -> tailbound::Result<tailbound::output::OutDir> {
        <tailbound::output::OutDir>::create(a0, a1)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::OutDir) -> &std::path::Path {
        <tailbound::output::OutDir>::path(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::OutDir) -> &[std::string::String] {
        <tailbound::output::OutDir>::warnings(a0)
    }
};
const _: () = {
    fn f(a0: tailbound::output::OutDir) -> tailbound::Result<std::vec::Vec<std::string::String>> {
        <tailbound::output::OutDir>::commit(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::OutDir,
    ) -> impl std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::Output as _;
const _: () = {
    fn f<X: tailbound::output::Output>(
        a0: &X,
        a1: tailbound::output::Format,
        a2: &mut (dyn std::io::Write),
    ) -> std::io::Result<()> {
        <X as tailbound::output::Output>::write(a0, a1, a2)
    }
};
const _: () = {
    fn f<X: tailbound::output::Output>(a0: &X) -> bool {
        <X as tailbound::output::Output>::passed(a0)
    }
};
const _: () = {
    fn f<X: tailbound::output::Output>(a0: &X) -> std::vec::Vec<std::string::String> {
        <X as tailbound::output::Output>::warnings(a0)
    }
};
const _: () = {
    fn f<X: tailbound::output::Output>(a0: &X) -> std::vec::Vec<std::path::PathBuf> {
        <X as tailbound::output::Output>::inputs(a0)
    }
};
const _: () = {
    fn f<X: tailbound::output::Output>(a0: &X, a1: &mut tailbound::output::OutDir) -> tailbound::Result<()> {
        <X as tailbound::output::Output>::write_files(a0, a1)
    }
};
const _: () = {
    fn f<X: tailbound::output::Output>(a0: &X, a1: tailbound::output::Format) -> std::string::String {
        <X as tailbound::output::Output>::text(a0, a1)
    }
};
const _: () = {
    fn f<X: tailbound::output::Output>(a0: &X) -> tailbound::Result<std::vec::Vec<tailbound::output::Plot>> {
        <X as tailbound::output::Output>::plots(a0)
    }
};
const _: () = {
    fn f<X: tailbound::output::Output>(
        a0: &X,
        a1: &std::path::Path,
    ) -> tailbound::Result<std::vec::Vec<std::string::String>> {
        <X as tailbound::output::Output>::save(a0, a1)
    }
};
const _: () = {
    struct X<T>(T);
    impl<T> tailbound::output::Output for X<T> {
        fn write(
            self: &Self,
            a1: tailbound::output::Format,
            a2: &mut (dyn std::io::Write),
        ) -> std::io::Result<()> {
            loop {}
        }
        fn passed(self: &Self) -> bool {
            loop {}
        }
    }
};
const _: () = {
    fn f(x: tailbound::output::AnalysisOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::CheckOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::ComparisonOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::MarkovOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::BacklogOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::ExplanationOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::SimulationOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::SizingOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::TraceOutput) -> impl tailbound::output::Output {
        x
    }
};
const _: () = {
    fn f(x: tailbound::output::TuningOutput) -> impl tailbound::output::Output {
        x
    }
};
use tailbound::output::Plot as _;
const _: () = {
    fn f(x: tailbound::output::Plot) -> tailbound::output::Plot {
        match x {
            tailbound::output::Plot { name: a0, svg: a1, .. } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::Plot,
    ) -> impl std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::Rows as _;
const _: () = {
    fn f(x: tailbound::output::Rows) -> tailbound::output::Rows {
        match x {
            tailbound::output::Rows::Requirements {} => tailbound::output::Rows::Requirements {},
            tailbound::output::Rows::Paths {} => tailbound::output::Rows::Paths {},
            tailbound::output::Rows::Ports {} => tailbound::output::Rows::Ports {},
            tailbound::output::Rows::Priorities {} => tailbound::output::Rows::Priorities {},
            tailbound::output::Rows::Switches {} => tailbound::output::Rows::Switches {},
            tailbound::output::Rows::Queues {} => tailbound::output::Rows::Queues {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::Rows,
    ) -> impl clap::ValueEnum
    + serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::SimulationOutput as _;
const _: () = {
    fn f(x: tailbound::output::SimulationOutput) -> tailbound::output::SimulationOutput {
        match x {
            tailbound::output::SimulationOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::sync::Arc<tailbound::network::Network>>,
        a1: &tailbound::output::SimulationRequest,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::SimulationOutput> {
        <tailbound::output::SimulationOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::SimulationOutput) -> &tailbound::simulation::Simulation {
        <tailbound::output::SimulationOutput>::simulation(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::SimulationOutput, a1: &std::path::Path) -> tailbound::Result<()> {
        <tailbound::output::SimulationOutput>::save_trace(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::SimulationOutput,
    ) -> impl std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::SimulationRequest as _;
const _: () = {
    fn f(x: tailbound::output::SimulationRequest) -> tailbound::output::SimulationRequest {
        match x {
            tailbound::output::SimulationRequest {
                frames: a0,
                seed: a1,
                phasing: a2,
                epsilon: a3,
                flows: a4,
                to: a5,
                tails: a6,
                rare: a7,
                effort: a8,
                bound: a9,
                ..
            } => {
                let a0: u64 = a0;
                let a1: u64 = a1;
                let a2: std::option::Option<tailbound::network::Phasing> = a2;
                let a3: std::vec::Vec<f64> = a3;
                let a4: std::vec::Vec<std::string::String> = a4;
                let a5: std::option::Option<std::string::String> = a5;
                let a6: bool = a6;
                let a7: bool = a7;
                let a8: f64 = a8;
                let a9: bool = a9;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::SimulationRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::SizingOutput as _;
const _: () = {
    fn f(x: tailbound::output::SizingOutput) -> tailbound::output::SizingOutput {
        match x {
            tailbound::output::SizingOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::output::SizingRequest,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::SizingOutput> {
        <tailbound::output::SizingOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::SizingOutput) -> &tailbound::sizing::Buffers {
        <tailbound::output::SizingOutput>::buffers(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::SizingOutput) -> &tailbound::sizing::Headroom {
        <tailbound::output::SizingOutput>::headroom(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::SizingOutput,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::SizingRequest as _;
const _: () = {
    fn f(x: tailbound::output::SizingRequest) -> tailbound::output::SizingRequest {
        match x {
            tailbound::output::SizingRequest { epsilon: a0, phasing: a1, top: a2, .. } => {
                let a0: std::vec::Vec<f64> = a0;
                let a1: std::option::Option<tailbound::network::Phasing> = a1;
                let a2: usize = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::SizingRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::TraceOutput as _;
const _: () = {
    fn f(x: tailbound::output::TraceOutput) -> tailbound::output::TraceOutput {
        match x {
            tailbound::output::TraceOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::AsRef<std::path::Path>,
        a1: &tailbound::output::TraceRequest,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::TraceOutput> {
        <tailbound::output::TraceOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::TraceOutput) -> &[impl Sized] {
        <tailbound::output::TraceOutput>::flows(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::TraceOutput) -> std::string::String {
        <tailbound::output::TraceOutput>::laws(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::TraceOutput) -> std::option::Option<&tailbound::network::Network> {
        <tailbound::output::TraceOutput>::network(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::TraceOutput) -> std::option::Option<&impl Sized> {
        <tailbound::output::TraceOutput>::sequence(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::TraceOutput,
    ) -> impl serde::Serialize
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::output::TraceRequest as _;
const _: () = {
    fn f(x: tailbound::output::TraceRequest) -> tailbound::output::TraceRequest {
        match x {
            tailbound::output::TraceRequest {
                network: a0,
                laws: a1,
                flows: a2,
                time_unit: a3,
                sequence: a4,
                walk: a5,
                ..
            } => {
                let a0: std::option::Option<tailbound::network::Network> = a0;
                let a1: bool = a1;
                let a2: std::vec::Vec<std::string::String> = a2;
                let a3: std::option::Option<std::string::String> = a3;
                let a4: bool = a4;
                let a5: std::option::Option<(usize, usize)> = a5;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::output::TraceRequest,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::output::TuningOutput as _;
const _: () = {
    fn f(x: tailbound::output::TuningOutput) -> tailbound::output::TuningOutput {
        match x {
            tailbound::output::TuningOutput { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::sync::Arc<tailbound::network::Network>>,
        a1: &tailbound::tune::Options,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::output::TuningOutput> {
        <tailbound::output::TuningOutput>::run(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::TuningOutput) -> &tailbound::tune::Tuning {
        <tailbound::output::TuningOutput>::tuning(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::output::TuningOutput, a1: &std::path::Path) -> tailbound::Result<()> {
        <tailbound::output::TuningOutput>::save_network(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::output::TuningOutput,
    ) -> impl std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::output::Output {
        x
    }
};
use tailbound::progress::Progress as _;
const _: () = {
    fn f<X: tailbound::progress::Progress>(a0: &X, a1: usize, a2: usize) {
        <X as tailbound::progress::Progress>::update(a0, a1, a2)
    }
};
const _: () = {
    fn f<X: tailbound::progress::Progress>(a0: &X, a1: &str) {
        <X as tailbound::progress::Progress>::begin(a0, a1)
    }
};
const _: () = {
    fn f<X: tailbound::progress::Progress>(a0: &X) -> bool {
        <X as tailbound::progress::Progress>::is_cancelled(a0)
    }
};
const _: () = {
    struct X<T>(T);
    impl<T> tailbound::progress::Progress for X<T>
    where
        Self: std::marker::Sync,
    {
        fn update(self: &Self, a1: usize, a2: usize) {
            loop {}
        }
    }
};
const _: () = {
    fn f<F: std::ops::Fn(usize, usize) + std::marker::Sync>(x: F) -> impl tailbound::progress::Progress {
        x
    }
};
const _: () = {
    fn f(x: tailbound::progress::Silent) -> impl tailbound::progress::Progress {
        x
    }
};
use tailbound::progress::Silent as _;
const _: () = {
    fn f(x: tailbound::progress::Silent) -> tailbound::progress::Silent {
        match x {
            tailbound::progress::Silent {} => tailbound::progress::Silent {},
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::progress::Silent,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + tailbound::progress::Progress {
        x
    }
};
use tailbound::simulation::BacklogExplanation as _;
const _: () = {
    fn f(x: tailbound::simulation::BacklogExplanation) -> tailbound::simulation::BacklogExplanation {
        match x {
            tailbound::simulation::BacklogExplanation {
                node: a0,
                to: a1,
                network: a2,
                reached_bytes: a3,
                reached_frames: a4,
                at_us: a5,
                occupants: a6,
                scenario: a7,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: std::option::Option<tailbound::network::Side> = a2;
                let a3: f64 = a3;
                let a4: usize = a4;
                let a5: f64 = a5;
                let a6: std::vec::Vec<tailbound::simulation::Occupant> = a6;
                let a7: std::vec::Vec<tailbound::simulation::ScenarioFrame> = a7;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::BacklogExplanation,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::Contribution as _;
const _: () = {
    fn f(x: tailbound::simulation::Contribution) -> tailbound::simulation::Contribution {
        match x {
            tailbound::simulation::Contribution { flow: a0, frames: a1, waiting_us: a2, .. } => {
                let a0: std::string::String = a0;
                let a1: usize = a1;
                let a2: f64 = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Contribution,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::ExplainedHop as _;
const _: () = {
    fn f(x: tailbound::simulation::ExplainedHop) -> tailbound::simulation::ExplainedHop {
        match x {
            tailbound::simulation::ExplainedHop {
                node: a0,
                to: a1,
                latency_us: a2,
                waiting_us: a3,
                transmission_us: a4,
                head_start_us: a5,
                delay_us: a6,
                propagation_us: a7,
                reached_so_far_us: a8,
                contributors: a9,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: f64 = a2;
                let a3: f64 = a3;
                let a4: f64 = a4;
                let a5: f64 = a5;
                let a6: f64 = a6;
                let a7: f64 = a7;
                let a8: f64 = a8;
                let a9: std::vec::Vec<tailbound::simulation::Contribution> = a9;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::ExplainedHop,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::Explanation as _;
const _: () = {
    fn f(x: tailbound::simulation::Explanation) -> tailbound::simulation::Explanation {
        match x {
            tailbound::simulation::Explanation {
                flow: a0,
                destination: a1,
                path: a2,
                network: a3,
                reached_us: a4,
                receive_latency_us: a5,
                hops: a6,
                scenario: a7,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: usize = a2;
                let a3: std::option::Option<tailbound::network::Side> = a3;
                let a4: f64 = a4;
                let a5: f64 = a5;
                let a6: std::vec::Vec<tailbound::simulation::ExplainedHop> = a6;
                let a7: std::vec::Vec<tailbound::simulation::ScenarioFrame> = a7;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Explanation,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::Occupant as _;
const _: () = {
    fn f(x: tailbound::simulation::Occupant) -> tailbound::simulation::Occupant {
        match x {
            tailbound::simulation::Occupant { flow: a0, from: a1, frames: a2, bytes: a3, .. } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<std::string::String> = a1;
                let a2: usize = a2;
                let a3: f64 = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Occupant,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::Options as _;
const _: () = {
    fn f(x: tailbound::simulation::Options) -> tailbound::simulation::Options {
        match x {
            tailbound::simulation::Options { frames: a0, seed: a1, phasing: a2, .. } => {
                let a0: u64 = a0;
                let a1: u64 = a1;
                let a2: std::option::Option<tailbound::network::Phasing> = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: u64) -> tailbound::simulation::Options {
        <tailbound::simulation::Options>::new(a0)
    }
};
const _: () = {
    fn f(a0: tailbound::simulation::Options, a1: u64) -> tailbound::simulation::Options {
        <tailbound::simulation::Options>::with_seed(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: tailbound::simulation::Options,
        a1: tailbound::network::Phasing,
    ) -> tailbound::simulation::Options {
        <tailbound::simulation::Options>::with_phasing(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Options,
    ) -> impl std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::Quantile as _;
const _: () = {
    fn f(x: tailbound::simulation::Quantile) -> tailbound::simulation::Quantile {
        match x {
            tailbound::simulation::Quantile { estimate: a0, low: a1, high: a2, .. } => {
                let a0: f64 = a0;
                let a1: f64 = a1;
                let a2: std::option::Option<f64> = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Quantile,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::RareOptions as _;
const _: () = {
    fn f(x: tailbound::simulation::RareOptions) -> tailbound::simulation::RareOptions {
        match x {
            tailbound::simulation::RareOptions {
                paths: a0,
                epsilon: a1,
                effort: a2,
                seed: a3,
                phasing: a4,
                ..
            } => {
                let a0: std::vec::Vec<(std::string::String, std::string::String)> = a0;
                let a1: f64 = a1;
                let a2: f64 = a2;
                let a3: u64 = a3;
                let a4: std::option::Option<tailbound::network::Phasing> = a4;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::Into<std::string::String>,
        a1: impl std::convert::Into<std::string::String>,
    ) -> tailbound::simulation::RareOptions {
        <tailbound::simulation::RareOptions>::new(a0, a1)
    }
};
const _: () = {
    fn f(a0: tailbound::simulation::RareOptions, a1: f64) -> tailbound::simulation::RareOptions {
        <tailbound::simulation::RareOptions>::with_epsilon(a0, a1)
    }
};
const _: () = {
    fn f(a0: tailbound::simulation::RareOptions, a1: f64) -> tailbound::simulation::RareOptions {
        <tailbound::simulation::RareOptions>::with_effort(a0, a1)
    }
};
const _: () = {
    fn f(a0: tailbound::simulation::RareOptions, a1: u64) -> tailbound::simulation::RareOptions {
        <tailbound::simulation::RareOptions>::with_seed(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: tailbound::simulation::RareOptions,
        a1: tailbound::network::Phasing,
    ) -> tailbound::simulation::RareOptions {
        <tailbound::simulation::RareOptions>::with_phasing(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::RareOptions,
    ) -> impl std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::Sample as _;
const _: () = {
    fn f(x: tailbound::simulation::Sample) -> tailbound::simulation::Sample {
        match x {
            tailbound::simulation::Sample { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Sample) -> u64 {
        <tailbound::simulation::Sample>::count(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Sample) -> std::option::Option<f64> {
        <tailbound::simulation::Sample>::mean(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Sample) -> std::option::Option<f64> {
        <tailbound::simulation::Sample>::min(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Sample) -> std::option::Option<f64> {
        <tailbound::simulation::Sample>::max(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Sample) -> f64 {
        <tailbound::simulation::Sample>::resolution(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Sample) -> f64 {
        <tailbound::simulation::Sample>::least_share(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Sample) -> std::vec::Vec<(f64, f64)> {
        <tailbound::simulation::Sample>::tail(a0)
    }
};
const _: () = {
    fn f(
        a0: &tailbound::simulation::Sample,
        a1: f64,
    ) -> std::option::Option<tailbound::simulation::Quantile> {
        <tailbound::simulation::Sample>::quantile(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Sample,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::ScenarioFrame as _;
const _: () = {
    fn f(x: tailbound::simulation::ScenarioFrame) -> tailbound::simulation::ScenarioFrame {
        match x {
            tailbound::simulation::ScenarioFrame {
                flow: a0,
                release_us: a1,
                payload_bytes: a2,
                latencies_us: a3,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: f64 = a1;
                let a2: f64 = a2;
                let a3: std::collections::BTreeMap<std::string::String, f64> = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::ScenarioFrame,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::SimulatedPath as _;
const _: () = {
    fn f(x: tailbound::simulation::SimulatedPath) -> tailbound::simulation::SimulatedPath {
        match x {
            tailbound::simulation::SimulatedPath {
                flow: a0,
                destination: a1,
                path: a2,
                network: a3,
                delay: a4,
                deadline_us: a5,
                deadline_epsilon: a6,
                max_delay_jitter_us: a7,
                overloaded: a8,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: usize = a2;
                let a3: std::option::Option<tailbound::network::Side> = a3;
                let a4: tailbound::simulation::Sample = a4;
                let a5: std::option::Option<f64> = a5;
                let a6: std::option::Option<f64> = a6;
                let a7: std::option::Option<f64> = a7;
                let a8: bool = a8;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::SimulatedPath) -> bool {
        <tailbound::simulation::SimulatedPath>::exceeds_delay_jitter(a0)
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::SimulatedPath) -> bool {
        <tailbound::simulation::SimulatedPath>::misses_deadline(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::SimulatedPath,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::SimulatedPort as _;
const _: () = {
    fn f(x: tailbound::simulation::SimulatedPort) -> tailbound::simulation::SimulatedPort {
        match x {
            tailbound::simulation::SimulatedPort {
                node: a0,
                to: a1,
                network: a2,
                delay: a3,
                backlog: a4,
                max_backlog_frames: a5,
                buffer_bytes: a6,
                buffer_frames: a7,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: std::option::Option<tailbound::network::Side> = a2;
                let a3: tailbound::simulation::Sample = a3;
                let a4: tailbound::simulation::Sample = a4;
                let a5: u64 = a5;
                let a6: std::option::Option<f64> = a6;
                let a7: std::option::Option<u64> = a7;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::SimulatedPort) -> bool {
        <tailbound::simulation::SimulatedPort>::overflows(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::SimulatedPort,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::SimulatedQueue as _;
const _: () = {
    fn f(x: tailbound::simulation::SimulatedQueue) -> tailbound::simulation::SimulatedQueue {
        match x {
            tailbound::simulation::SimulatedQueue { name: a0, delay: a1, occupancy: a2, .. } => {
                let a0: std::string::String = a0;
                let a1: tailbound::simulation::Sample = a1;
                let a2: tailbound::simulation::Sample = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::SimulatedQueue,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::Simulation as _;
const _: () = {
    fn f(x: tailbound::simulation::Simulation) -> tailbound::simulation::Simulation {
        match x {
            tailbound::simulation::Simulation {
                rare: a0,
                phasing: a1,
                seed: a2,
                frames: a3,
                frame_hops: a4,
                runs: a5,
                warm_up_us: a6,
                measured_us: a7,
                paths: a8,
                ports: a9,
                queues: a10,
                assumptions: a11,
                warnings: a12,
                ..
            } => {
                let a0: bool = a0;
                let a1: tailbound::network::Phasing = a1;
                let a2: u64 = a2;
                let a3: u64 = a3;
                let a4: u64 = a4;
                let a5: u64 = a5;
                let a6: f64 = a6;
                let a7: f64 = a7;
                let a8: std::vec::Vec<tailbound::simulation::SimulatedPath> = a8;
                let a9: std::vec::Vec<tailbound::simulation::SimulatedPort> = a9;
                let a10: std::vec::Vec<tailbound::simulation::SimulatedQueue> = a10;
                let a11: std::vec::Vec<std::string::String> = a11;
                let a12: std::vec::Vec<std::string::String> = a12;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::simulation::Simulation) -> bool {
        <tailbound::simulation::Simulation>::shows_a_failure(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Simulation,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::simulation::explain as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &str,
        a2: &str,
    ) -> tailbound::Result<tailbound::simulation::Explanation> {
        tailbound::simulation::explain(a0, a1, a2)
    }
};
use tailbound::simulation::explain_backlog as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &str,
        a2: std::option::Option<&str>,
        a3: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::simulation::BacklogExplanation> {
        tailbound::simulation::explain_backlog(a0, a1, a2, a3)
    }
};
use tailbound::simulation::explain_with_progress as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &str,
        a2: &str,
        a3: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::simulation::Explanation> {
        tailbound::simulation::explain_with_progress(a0, a1, a2, a3)
    }
};
use tailbound::simulation::reached as _;
const _: () = {
    fn f(a0: &tailbound::network::Network) -> tailbound::Result<std::vec::Vec<std::option::Option<f64>>> {
        tailbound::simulation::reached(a0)
    }
};
use tailbound::simulation::reached_with_progress as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<std::vec::Vec<std::option::Option<f64>>> {
        tailbound::simulation::reached_with_progress(a0, a1)
    }
};
use tailbound::simulation::simulate as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::simulation::Options,
    ) -> tailbound::Result<tailbound::simulation::Simulation> {
        tailbound::simulation::simulate(a0, a1)
    }
};
use tailbound::simulation::simulate_rare as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::simulation::RareOptions,
    ) -> tailbound::Result<tailbound::simulation::Simulation> {
        tailbound::simulation::simulate_rare(a0, a1)
    }
};
use tailbound::simulation::simulate_rare_with_progress as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::simulation::RareOptions,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::simulation::Simulation> {
        tailbound::simulation::simulate_rare_with_progress(a0, a1, a2)
    }
};
use tailbound::simulation::simulate_with_progress as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::simulation::Options,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::simulation::Simulation> {
        tailbound::simulation::simulate_with_progress(a0, a1, a2)
    }
};
use tailbound::sizing::Buffers as _;
const _: () = {
    fn f(x: tailbound::sizing::Buffers) -> tailbound::sizing::Buffers {
        match x {
            tailbound::sizing::Buffers { ports: a0, switches: a1, .. } => {
                let a0: std::vec::Vec<tailbound::sizing::PortBuffer> = a0;
                let a1: std::vec::Vec<tailbound::sizing::SwitchBuffer> = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::analysis::Analysis,
        a2: &[f64],
    ) -> tailbound::sizing::Buffers {
        <tailbound::sizing::Buffers>::new(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        x: tailbound::sizing::Buffers,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::sizing::Failure as _;
const _: () = {
    fn f(x: tailbound::sizing::Failure) -> tailbound::sizing::Failure {
        match x {
            tailbound::sizing::Failure { place: a0, kind: a1, limit: a2, bound: a3, .. } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<tailbound::analysis::RequirementKind> = a1;
                let a2: std::option::Option<f64> = a2;
                let a3: std::option::Option<f64> = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::sizing::Failure,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::sizing::Headroom as _;
const _: () = {
    fn f(x: tailbound::sizing::Headroom) -> tailbound::sizing::Headroom {
        match x {
            tailbound::sizing::Headroom {
                growth: a0,
                first_to_fail: a1,
                growth_to_largest_frame: a2,
                ..
            } => {
                let a0: std::option::Option<f64> = a0;
                let a1: std::option::Option<tailbound::sizing::Failure> = a1;
                let a2: std::option::Option<f64> = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::analysis::Analysis,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::sizing::Headroom> {
        <tailbound::sizing::Headroom>::find(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        x: tailbound::sizing::Headroom,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::fmt::Display
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::sizing::Need as _;
const _: () = {
    fn f(x: tailbound::sizing::Need) -> tailbound::sizing::Need {
        match x {
            tailbound::sizing::Need {
                worst_bytes: a0,
                worst_frames: a1,
                bytes: a2,
                frames: a3,
                approximate: a4,
                ..
            } => {
                let a0: std::option::Option<u64> = a0;
                let a1: std::option::Option<u64> = a1;
                let a2: std::vec::Vec<std::option::Option<u64>> = a2;
                let a3: std::vec::Vec<std::option::Option<u64>> = a3;
                let a4: bool = a4;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::sizing::Need,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::sizing::PortBuffer as _;
const _: () = {
    fn f(x: tailbound::sizing::PortBuffer) -> tailbound::sizing::PortBuffer {
        match x {
            tailbound::sizing::PortBuffer {
                node: a0,
                to: a1,
                network: a2,
                need: a3,
                buffer_bytes: a4,
                buffer_frames: a5,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: std::option::Option<tailbound::network::Side> = a2;
                let a3: tailbound::sizing::Need = a3;
                let a4: std::option::Option<f64> = a4;
                let a5: std::option::Option<u64> = a5;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::sizing::PortBuffer,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::sizing::SwitchBuffer as _;
const _: () = {
    fn f(x: tailbound::sizing::SwitchBuffer) -> tailbound::sizing::SwitchBuffer {
        match x {
            tailbound::sizing::SwitchBuffer { name: a0, network: a1, need: a2, .. } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<tailbound::network::Side> = a1;
                let a2: tailbound::sizing::Need = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::sizing::SwitchBuffer,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Change as _;
const _: () = {
    fn f(x: tailbound::tune::Change) -> tailbound::tune::Change {
        match x {
            tailbound::tune::Change { flow: a0, from: a1, to: a2, .. } => {
                let a0: std::string::String = a0;
                let a1: tailbound::tune::Setting = a1;
                let a2: tailbound::tune::Setting = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Change,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::fmt::Display
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Cost as _;
const _: () = {
    fn f(x: tailbound::tune::Cost) -> tailbound::tune::Cost {
        match x {
            tailbound::tune::Cost { name: a0, amount: a1, .. } => {
                let a0: std::string::String = a0;
                let a1: std::option::Option<f64> = a1;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Cost,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Impossible as _;
const _: () = {
    fn f(x: tailbound::tune::Impossible) -> tailbound::tune::Impossible {
        match x {
            tailbound::tune::Impossible::BelowBestCase { best_case_us: a0, .. } => {
                let a0: f64 = a0;
                loop {}
            }
            tailbound::tune::Impossible::OverloadedCut { ports: a0, load: a1, .. } => {
                let a0: std::vec::Vec<std::string::String> = a0;
                let a1: f64 = a1;
                loop {}
            }
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Impossible,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Options as _;
const _: () = {
    fn f(x: tailbound::tune::Options) -> tailbound::tune::Options {
        match x {
            tailbound::tune::Options {
                vary: a0,
                levels: a1,
                pin: a2,
                pin_stated: a3,
                seed: a4,
                budget: a5,
                analysis: a6,
                ..
            } => {
                let a0: std::vec::Vec<tailbound::tune::Vary> = a0;
                let a1: std::option::Option<u8> = a1;
                let a2: std::vec::Vec<std::string::String> = a2;
                let a3: bool = a3;
                let a4: u64 = a4;
                let a5: std::option::Option<usize> = a5;
                let a6: tailbound::analysis::Options = a6;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: impl std::iter::IntoIterator<Item = tailbound::tune::Vary>) -> tailbound::tune::Options {
        <tailbound::tune::Options>::new(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Options,
    ) -> impl std::clone::Clone
    + std::default::Default
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Remedies as _;
const _: () = {
    fn f(x: tailbound::tune::Remedies) -> tailbound::tune::Remedies {
        match x {
            tailbound::tune::Remedies {
                requirement: a0,
                place: a1,
                unit: a2,
                ports: a3,
                flows: a4,
                remedies: a5,
                closest: a6,
                tried: a7,
                ..
            } => {
                let a0: tailbound::analysis::Requirement = a0;
                let a1: std::string::String = a1;
                let a2: &'static str = a2;
                let a3: std::vec::Vec<tailbound::tune::Cost> = a3;
                let a4: std::vec::Vec<tailbound::tune::Cost> = a4;
                let a5: std::vec::Vec<tailbound::tune::Remedy> = a5;
                let a6: std::option::Option<tailbound::tune::Remedy> = a6;
                let a7: usize = a7;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Remedies,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::fmt::Display
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Remedy as _;
const _: () = {
    fn f(x: tailbound::tune::Remedy) -> tailbound::tune::Remedy {
        match x {
            tailbound::tune::Remedy { change: a0, bound: a1, mends: a2, breaks: a3, .. } => {
                let a0: tailbound::tune::Change = a0;
                let a1: std::option::Option<f64> = a1;
                let a2: std::vec::Vec<std::string::String> = a2;
                let a3: std::vec::Vec<std::string::String> = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Remedy,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::fmt::Display
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Setting as _;
const _: () = {
    fn f(x: tailbound::tune::Setting) -> tailbound::tune::Setting {
        match x {
            tailbound::tune::Setting::Offset { 0: a0 } => {
                let a0: std::option::Option<tailbound::units::Time> = a0;
                tailbound::tune::Setting::Offset { 0: a0 }
            }
            tailbound::tune::Setting::Priority { 0: a0 } => {
                let a0: u8 = a0;
                tailbound::tune::Setting::Priority { 0: a0 }
            }
            tailbound::tune::Setting::Paths { 0: a0 } => {
                let a0: std::vec::Vec<std::vec::Vec<std::string::String>> = a0;
                tailbound::tune::Setting::Paths { 0: a0 }
            }
            tailbound::tune::Setting::Bag { 0: a0 } => {
                let a0: tailbound::units::Time = a0;
                tailbound::tune::Setting::Bag { 0: a0 }
            }
            tailbound::tune::Setting::Payload { 0: a0 } => {
                let a0: tailbound::units::Size = a0;
                tailbound::tune::Setting::Payload { 0: a0 }
            }
            _ => x,
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::tune::Setting) -> &'static str {
        <tailbound::tune::Setting>::key(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Setting,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Standing as _;
const _: () = {
    fn f(x: tailbound::tune::Standing) -> tailbound::tune::Standing {
        match x {
            tailbound::tune::Standing {
                requirements: a0,
                proven: a1,
                unbounded_paths: a2,
                least_margin: a3,
                mean_worst_case_us: a4,
                ..
            } => {
                let a0: usize = a0;
                let a1: usize = a1;
                let a2: usize = a2;
                let a3: std::option::Option<f64> = a3;
                let a4: std::option::Option<f64> = a4;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::analysis::Analysis) -> tailbound::tune::Standing {
        <tailbound::tune::Standing>::of(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Standing,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Tuning as _;
const _: () = {
    fn f(x: tailbound::tune::Tuning) -> tailbound::tune::Tuning {
        match x {
            tailbound::tune::Tuning {
                network: a0,
                changes: a1,
                before: a2,
                after: a3,
                unproven: a4,
                budget: a5,
                spent: a6,
                interrupted: a7,
                warnings: a8,
                ..
            } => {
                let a0: tailbound::network::Network = a0;
                let a1: std::vec::Vec<tailbound::tune::Change> = a1;
                let a2: tailbound::analysis::Analysis = a2;
                let a3: tailbound::analysis::Analysis = a3;
                let a4: std::vec::Vec<tailbound::tune::Unproven> = a4;
                let a5: usize = a5;
                let a6: usize = a6;
                let a7: bool = a7;
                let a8: std::vec::Vec<std::string::String> = a8;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::tune::Tuning) -> std::string::String {
        <tailbound::tune::Tuning>::to_toml(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Tuning,
    ) -> impl std::clone::Clone
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Unproven as _;
const _: () = {
    fn f(x: tailbound::tune::Unproven) -> tailbound::tune::Unproven {
        match x {
            tailbound::tune::Unproven {
                requirement: a0, place: a1, held_up_by: a2, impossible: a3, ..
            } => {
                let a0: tailbound::analysis::Requirement = a0;
                let a1: std::string::String = a1;
                let a2: std::string::String = a2;
                let a3: std::option::Option<tailbound::tune::Impossible> = a3;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Unproven,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::Vary as _;
const _: () = {
    fn f(x: tailbound::tune::Vary) -> tailbound::tune::Vary {
        match x {
            tailbound::tune::Vary::Offsets {} => tailbound::tune::Vary::Offsets {},
            tailbound::tune::Vary::Priorities {} => tailbound::tune::Vary::Priorities {},
            tailbound::tune::Vary::Routes {} => tailbound::tune::Vary::Routes {},
            _ => x,
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::tune::Vary,
    ) -> impl clap::ValueEnum
    + serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::PartialEq
    + std::fmt::Debug
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        x
    }
};
use tailbound::tune::remedies as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::analysis::Analysis,
        a2: &tailbound::analysis::Requirement,
        a3: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::tune::Remedies> {
        tailbound::tune::remedies(a0, a1, a2, a3)
    }
};
use tailbound::tune::tune as _;
const _: () = {
    fn f(
        a0: &tailbound::network::Network,
        a1: &tailbound::tune::Options,
        a2: &(dyn tailbound::progress::Progress),
    ) -> tailbound::Result<tailbound::tune::Tuning> {
        tailbound::tune::tune(a0, a1, a2)
    }
};
use tailbound::units::Quantity as _;
const _: () = {
    fn f<X: tailbound::units::Quantity>(a0: X) -> i64 {
        <X as tailbound::units::Quantity>::raw(a0)
    }
};
const _: () = {
    fn f<X: tailbound::units::Quantity>(a0: i64) -> X {
        <X as tailbound::units::Quantity>::from_raw(a0)
    }
};
const _: () = {
    struct X<T>(T);
    impl<T> tailbound::units::Quantity for X<T>
    where
        Self: std::marker::Copy
            + std::cmp::Ord
            + std::fmt::Debug
            + std::marker::Send
            + std::marker::Sync
            + 'static,
    {
        fn raw(self: Self) -> i64 {
            loop {}
        }
        fn from_raw(a0: i64) -> Self {
            loop {}
        }
    }
};
const _: () = {
    fn f(x: tailbound::units::Time) -> impl tailbound::units::Quantity {
        x
    }
};
const _: () = {
    fn f(x: tailbound::units::Size) -> impl tailbound::units::Quantity {
        x
    }
};
const _: () = {
    fn f(x: tailbound::units::Rate) -> impl tailbound::units::Quantity {
        x
    }
};
use tailbound::units::Rate as _;
const _: () = {
    fn f(x: tailbound::units::Rate) -> tailbound::units::Rate {
        match x {
            tailbound::units::Rate { .. } => loop {},
        }
    }
};
const _: () = {
    const fn f(a0: i64) -> tailbound::units::Rate {
        <tailbound::units::Rate>::from_megabits(a0)
    }
};
const _: () = {
    fn f(a0: tailbound::units::Rate, a1: tailbound::units::Size) -> tailbound::units::Time {
        <tailbound::units::Rate>::time_to_send(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::units::Rate,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::Ord
    + std::cmp::PartialEq
    + std::cmp::PartialOrd
    + std::default::Default
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = tailbound::Error>
    + tailbound::units::Quantity {
        x
    }
};
use tailbound::units::Size as _;
const _: () = {
    fn f(x: tailbound::units::Size) -> tailbound::units::Size {
        match x {
            tailbound::units::Size { .. } => loop {},
        }
    }
};
const _: () = {
    fn f() -> tailbound::units::Size {
        <tailbound::units::Size>::ZERO
    }
};
const _: () = {
    const fn f(a0: tailbound::units::Size, a1: tailbound::units::Size) -> tailbound::units::Size {
        <tailbound::units::Size>::saturating_add(a0, a1)
    }
};
const _: () = {
    const fn f(a0: i64) -> tailbound::units::Size {
        <tailbound::units::Size>::from_bytes(a0)
    }
};
const _: () = {
    fn f(a0: tailbound::units::Size) -> f64 {
        <tailbound::units::Size>::bytes(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::units::Size,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::Ord
    + std::cmp::PartialEq
    + std::cmp::PartialOrd
    + std::default::Default
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::iter::Sum
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::ops::Add<Output = tailbound::units::Size>
    + std::ops::AddAssign
    + std::ops::Div<i64, Output = tailbound::units::Size>
    + std::ops::Mul<i64, Output = tailbound::units::Size>
    + std::ops::Rem<Output = tailbound::units::Size>
    + std::ops::Sub<Output = tailbound::units::Size>
    + std::ops::SubAssign
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = tailbound::Error>
    + tailbound::units::Quantity {
        x
    }
};
use tailbound::units::Time as _;
const _: () = {
    fn f(x: tailbound::units::Time) -> tailbound::units::Time {
        match x {
            tailbound::units::Time { .. } => loop {},
        }
    }
};
const _: () = {
    fn f() -> tailbound::units::Time {
        <tailbound::units::Time>::ZERO
    }
};
const _: () = {
    const fn f(a0: tailbound::units::Time, a1: tailbound::units::Time) -> tailbound::units::Time {
        <tailbound::units::Time>::saturating_add(a0, a1)
    }
};
const _: () = {
    const fn f(a0: i64) -> tailbound::units::Time {
        <tailbound::units::Time>::from_nanos(a0)
    }
};
const _: () = {
    const fn f(a0: i64) -> tailbound::units::Time {
        <tailbound::units::Time>::from_micros(a0)
    }
};
const _: () = {
    const fn f(a0: i64) -> tailbound::units::Time {
        <tailbound::units::Time>::from_millis(a0)
    }
};
const _: () = {
    fn f(a0: tailbound::units::Time) -> f64 {
        <tailbound::units::Time>::micros(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::units::Time,
    ) -> impl serde::Serialize
    + std::clone::Clone
    + std::cmp::Eq
    + std::cmp::Ord
    + std::cmp::PartialEq
    + std::cmp::PartialOrd
    + std::default::Default
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::iter::Sum
    + std::marker::Copy
    + std::marker::Send
    + std::marker::Sync
    + std::marker::Unpin
    + std::ops::Add<Output = tailbound::units::Time>
    + std::ops::AddAssign
    + std::ops::Div<i64, Output = tailbound::units::Time>
    + std::ops::Mul<i64, Output = tailbound::units::Time>
    + std::ops::Rem<Output = tailbound::units::Time>
    + std::ops::Sub<Output = tailbound::units::Time>
    + std::ops::SubAssign
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = tailbound::Error>
    + tailbound::units::Quantity {
        x
    }
};
