//! What was read from a trace.

use std::collections::BTreeMap;

use serde::Serialize;

use super::TraceFormat;
use crate::space::Activity;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct TraceSummary {
    /// The path as it was given, or `standard input`.
    pub name: String,
    pub format: TraceFormat,
    pub compression: Option<&'static str>,
    /// The references left out at the start.
    pub skip: u64,
    /// The most references that were asked for.
    pub limit: Option<u64>,
    /// The references handed out.
    #[serde(flatten, with = "ActivityFields")]
    pub activity: Activity,
    /// Whether the references carry cycle stamps.
    pub timed: bool,
    /// Records and lines that gave no reference, by kind.
    pub unmodelled: BTreeMap<&'static str, u64>,
    /// Everything that the user should be told, `unmodelled` and `partial` included.
    pub warnings: Vec<String>,
    /// The trace was interrupted before its end.
    pub partial: bool,
}

#[derive(Serialize)]
#[serde(remote = "Activity")]
struct ActivityFields {
    fetches: u64,
    reads: u64,
    writes: u64,
}

impl TraceSummary {
    pub(super) fn new(name: String, format: TraceFormat, compression: Option<&'static str>) -> Self {
        Self {
            name,
            format,
            compression,
            skip: 0,
            limit: None,
            activity: Activity::default(),
            timed: false,
            unmodelled: BTreeMap::new(),
            warnings: Vec::new(),
            partial: false,
        }
    }

    pub fn references(&self) -> u64 {
        self.activity.fetches + self.activity.reads + self.activity.writes
    }
}
