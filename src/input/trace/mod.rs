//! Readers for captured traffic.
