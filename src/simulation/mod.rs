//! Frame-level simulation.
