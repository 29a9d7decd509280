//! The storage cells that every module is built from.
//!
//! A cycle has two phases. In the first, modules read `q` values and drive `d` values and ports. In the
//! second, [`Clocked::clock`] moves every `d` to its `q`. Nothing driven is visible before that edge.

mod clock;
mod counter_bank;
mod counter_ram;
mod fifo;
mod low_counters;
mod memo;
mod pipeline;
mod reg;
mod reg_file;
mod sram;

pub use crate::hw::probe::Ports;
pub use crate::hw::width::Width;
pub use cachetuner_derive::Clocked;
#[cfg(test)]
pub use clock::never_skip;
pub use clock::{Clocked, Gated, may_skip};
pub use counter_bank::CounterBank;
pub use counter_ram::CounterRam;
pub use fifo::Fifo;
pub use memo::Memo;
pub use pipeline::Pipeline;
pub use reg::{DataReg, Reg, WideReg};
pub use reg_file::RegFile;
pub use sram::{Sram, SramPins, reserve};
