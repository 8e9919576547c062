//! Output for markov.
