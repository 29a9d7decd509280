//! The sweep report.
