//! Output for trace.
