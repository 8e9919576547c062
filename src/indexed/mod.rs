//! Families of curves with a distribution.
