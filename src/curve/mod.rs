//! Exact piecewise-linear curves.
