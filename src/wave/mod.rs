//! Waveforms of the clocked model: a streaming VCD writer, the window and trigger that keep its files small,
//! and GTKWave save files.

mod filter;
mod groups;
mod recorder;
mod save_file;
mod signals;
#[cfg(test)]
mod tests;
mod timescale;
mod trigger;
mod window;
mod writer;

pub(crate) use recorder::{Recorded, Recorder};
pub(crate) use save_file::{SaveFile, state_filters};
pub(crate) use signals::Signals;
pub(crate) use timescale::Timescale;
pub(crate) use trigger::Trigger;
pub(crate) use window::Window;
pub(crate) use writer::VcdWriter;
