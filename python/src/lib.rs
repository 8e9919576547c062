//! `tailbound._native`: the library for Python. Results cross as the commands' JSON, and the modules in
//! `python/tailbound/` give them their types. `_native.pyi` declares all that is here.

mod commands;
mod curve;
mod indexed;
mod network;
mod number;
mod output;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        commands::{
            Chain, analyze, certify, check, compare, explain, explain_message, explain_port, run_command,
            simulate, size, solve, trace, tune,
        },
        curve::{Curve, Distribution},
        indexed::{ArrivalFamily, Component, ServiceFamily},
        network::Network,
        output::Output,
    };
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
