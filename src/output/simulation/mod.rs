//! Output for simulation.
