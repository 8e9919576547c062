//! The reader for Markov chain files.
