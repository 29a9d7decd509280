//! Hierarchy sizing.
