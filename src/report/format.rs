//! The output formats.

use serde_json::{Map, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Json,
    Csv,
}

/// The version of the JSON keys. It changes only when a key goes or changes its meaning.
const SCHEMA: u32 = 1;

/// A JSON report that holds `schema` alone so far.
pub fn json_report() -> Map<String, Value> {
    Map::from_iter([("schema".to_owned(), SCHEMA.into())])
}

/// The report as it is printed, with its final newline.
pub fn json_text(report: Map<String, Value>) -> String {
    format!("{:#}\n", Value::Object(report))
}
