//! Tests through the public interface and the binary, in one program so that it is linked once.

mod analysis;
mod analyze;
mod certify;
mod compare;
mod conventions;
mod explain;
mod files;
mod input;
mod laws;
mod layers;
mod markov;
mod messages;
mod pc;
mod released;
mod simulate;
mod size;
mod support;
mod trace;
mod tune;
mod verdicts;
