//! Tables, JSON, CSV, SVG and HTML.
pub(crate) mod markov;
pub(crate) mod simulation;
pub(crate) mod trace;
