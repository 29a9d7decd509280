//! A cycle-level model of an on-chip cache tuner.

#[doc(hidden)]
pub mod cli;
mod energy;
mod engine;
mod error;
mod report;
mod space;
mod text;
mod trace;

pub use error::{Error, Result};
pub use space::Space;
