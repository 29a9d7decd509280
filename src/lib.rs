//! A cycle-level model of an on-chip cache tuner.

#[doc(hidden)]
pub mod cli;
mod energy;
mod engine;
mod error;
mod ffi;
mod hw;
mod report;
mod rtl;
mod sim;
mod space;
mod text;
mod trace;
mod tune;
mod vectors;
mod wave;

pub use error::{Error, Result};
pub use hw::{Inputs, Outputs, Tuner};
pub use sim::HwConfig;
pub use space::Space;
