//! Results as tables, JSON, CSV and HTML.

pub(crate) mod budget;
pub(crate) mod html;
pub(crate) mod sizing;
pub(crate) mod sweep;
