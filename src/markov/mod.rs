//! Markov chains and queues.
