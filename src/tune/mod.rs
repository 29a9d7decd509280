//! The closed loop: the clocked tuner reconfigures a live cache, beside the other ways to run the same trace.

mod closed_loop;
mod feed;
mod field;
mod intrusive;
mod live;
mod menu;
mod oracle;
mod overhead;
mod spend;
mod study;
#[cfg(test)]
mod tests;
mod timeline;

pub(crate) use closed_loop::{Schedule, Setup, run};
pub(crate) use study::{Decision, Strategy, Study};
pub(crate) use timeline::Sample;
