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
            tailbound::Place { file: a0, line: a1, column: a2, .. } => {
                let a0: std::string::String = a0;
                let a1: usize = a1;
                let a2: usize = a2;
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
                queues: a4,
                queue_network: a5,
                assumptions: a6,
                warnings: a7,
                ..
            } => {
                let a0: tailbound::analysis::Method = a0;
                let a1: tailbound::network::Phasing = a1;
                let a2: std::vec::Vec<tailbound::analysis::PathResult> = a2;
                let a3: std::vec::Vec<tailbound::analysis::PortResult> = a3;
                let a4: std::vec::Vec<tailbound::analysis::QueueResult> = a4;
                let a5: std::option::Option<tailbound::analysis::QueueNetworkResult> = a5;
                let a6: std::vec::Vec<std::string::String> = a6;
                let a7: std::vec::Vec<std::string::String> = a7;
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
    fn f(
        x: tailbound::analysis::Analysis,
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
                delay: a5,
                mean_delay_us: a6,
                deadline_us: a7,
                deadline_epsilon: a8,
                miss_probability: a9,
                miss_probability_per_hour: a10,
                approximate: a11,
                verdict: a12,
                hops: a13,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: std::vec::Vec<std::string::String> = a2;
                let a3: f64 = a3;
                let a4: std::option::Option<f64> = a4;
                let a5: tailbound::distribution::Tail = a5;
                let a6: std::option::Option<f64> = a6;
                let a7: std::option::Option<f64> = a7;
                let a8: std::option::Option<f64> = a8;
                let a9: std::option::Option<f64> = a9;
                let a10: std::option::Option<f64> = a10;
                let a11: bool = a11;
                let a12: tailbound::analysis::Verdict = a12;
                let a13: std::vec::Vec<tailbound::analysis::HopResult> = a13;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::PathResult,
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
use tailbound::analysis::PortResult as _;
const _: () = {
    fn f(x: tailbound::analysis::PortResult) -> tailbound::analysis::PortResult {
        match x {
            tailbound::analysis::PortResult {
                node: a0,
                to: a1,
                load: a2,
                best_case_us: a3,
                worst_case_us: a4,
                delay: a5,
                worst_backlog_bytes: a6,
                backlog: a7,
                buffer_bytes: a8,
                buffer_verdict: a9,
                approximate: a10,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: f64 = a2;
                let a3: f64 = a3;
                let a4: std::option::Option<f64> = a4;
                let a5: tailbound::distribution::Tail = a5;
                let a6: std::option::Option<f64> = a6;
                let a7: tailbound::distribution::Tail = a7;
                let a8: std::option::Option<f64> = a8;
                let a9: std::option::Option<tailbound::analysis::Verdict> = a9;
                let a10: bool = a10;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::PortResult,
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
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::analysis::QueueResult,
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
use tailbound::markov::ndarray as _;
use tailbound::network::Network as _;
const _: () = {
    fn f(x: tailbound::network::Network) -> tailbound::network::Network {
        match x {
            tailbound::network::Network { .. } => loop {},
        }
    }
};
const _: () = {
    fn f(a0: &tailbound::network::Network) -> &str {
        <tailbound::network::Network>::name(a0)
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
                reached_so_far_us: a7,
                contributors: a8,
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
                let a8: std::vec::Vec<tailbound::simulation::Contribution> = a8;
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
                reached_us: a3,
                hops: a4,
                scenario: a5,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: usize = a2;
                let a3: f64 = a3;
                let a4: std::vec::Vec<tailbound::simulation::ExplainedHop> = a4;
                let a5: std::vec::Vec<tailbound::simulation::ScenarioFrame> = a5;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::Explanation,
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
use tailbound::simulation::ScenarioFrame as _;
const _: () = {
    fn f(x: tailbound::simulation::ScenarioFrame) -> tailbound::simulation::ScenarioFrame {
        match x {
            tailbound::simulation::ScenarioFrame { flow: a0, release_us: a1, payload_bytes: a2, .. } => {
                let a0: std::string::String = a0;
                let a1: f64 = a1;
                let a2: f64 = a2;
                loop {}
            }
        }
    }
};
const _: () = {
    fn f(
        x: tailbound::simulation::ScenarioFrame,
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
use tailbound::simulation::SimulatedPath as _;
const _: () = {
    fn f(x: tailbound::simulation::SimulatedPath) -> tailbound::simulation::SimulatedPath {
        match x {
            tailbound::simulation::SimulatedPath {
                flow: a0,
                destination: a1,
                delay: a2,
                deadline_us: a3,
                deadline_epsilon: a4,
                overloaded: a5,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: tailbound::simulation::Sample = a2;
                let a3: std::option::Option<f64> = a3;
                let a4: std::option::Option<f64> = a4;
                let a5: bool = a5;
                loop {}
            }
        }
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
use tailbound::simulation::SimulatedPort as _;
const _: () = {
    fn f(x: tailbound::simulation::SimulatedPort) -> tailbound::simulation::SimulatedPort {
        match x {
            tailbound::simulation::SimulatedPort {
                node: a0,
                to: a1,
                delay: a2,
                backlog: a3,
                buffer_bytes: a4,
                ..
            } => {
                let a0: std::string::String = a0;
                let a1: std::string::String = a1;
                let a2: tailbound::simulation::Sample = a2;
                let a3: tailbound::simulation::Sample = a3;
                let a4: std::option::Option<f64> = a4;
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
use tailbound::simulation::Simulation as _;
const _: () = {
    fn f(x: tailbound::simulation::Simulation) -> tailbound::simulation::Simulation {
        match x {
            tailbound::simulation::Simulation {
                phasing: a0,
                seed: a1,
                frames: a2,
                frame_hops: a3,
                runs: a4,
                warm_up_us: a5,
                measured_us: a6,
                paths: a7,
                ports: a8,
                queues: a9,
                assumptions: a10,
                warnings: a11,
                ..
            } => {
                let a0: tailbound::network::Phasing = a0;
                let a1: u64 = a1;
                let a2: u64 = a2;
                let a3: u64 = a3;
                let a4: u64 = a4;
                let a5: f64 = a5;
                let a6: f64 = a6;
                let a7: std::vec::Vec<tailbound::simulation::SimulatedPath> = a7;
                let a8: std::vec::Vec<tailbound::simulation::SimulatedPort> = a8;
                let a9: std::vec::Vec<tailbound::simulation::SimulatedQueue> = a9;
                let a10: std::vec::Vec<std::string::String> = a10;
                let a11: std::vec::Vec<std::string::String> = a11;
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
use tailbound::simulation::reached as _;
const _: () = {
    fn f(a0: &tailbound::network::Network) -> tailbound::Result<std::vec::Vec<std::option::Option<f64>>> {
        tailbound::simulation::reached(a0)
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
    fn f(a0: tailbound::units::Rate, a1: tailbound::units::Size) -> tailbound::units::Time {
        <tailbound::units::Rate>::time_to_send(a0, a1)
    }
};
const _: () = {
    fn f(
        x: tailbound::units::Rate,
    ) -> impl std::clone::Clone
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
    fn f(a0: tailbound::units::Size) -> f64 {
        <tailbound::units::Size>::bytes(a0)
    }
};
const _: () = {
    fn f(
        x: tailbound::units::Size,
    ) -> impl std::clone::Clone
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
use tailbound::units::Time as _;
const _: () = {
    fn f(x: tailbound::units::Time) -> tailbound::units::Time {
        match x {
            tailbound::units::Time { .. } => loop {},
        }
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
    ) -> impl std::clone::Clone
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
