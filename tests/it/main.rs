//! Tests through the public interface and the binary, in one program so that it is linked once.

mod pc;
mod support;
