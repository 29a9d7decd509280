//! The sizing report.
