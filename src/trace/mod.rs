//! Traffic models from captures.
