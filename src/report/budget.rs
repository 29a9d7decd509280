//! The budget report.
