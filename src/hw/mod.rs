//! The clocked model: no I/O, no floats, and no allocation while it ticks.
//!
//! Each module's `step` computes next state from present state and inputs, and its `probe` lists that state
//! under the names that `rtl_ref/` uses.

pub(crate) mod autonomous;
pub(crate) mod beats;
mod bits;
pub(crate) mod cells;
mod config_register;
mod control;
mod core;
mod counter_port;
mod datapath;
mod elaborate;
pub(crate) mod engine;
mod gated;
pub(crate) mod identity;
pub(crate) mod layers;
pub(crate) mod ledger;
pub(crate) mod monitor;
mod params;
mod policy;
mod ports;
pub(crate) mod probe;
mod registers;
pub mod regmap;
mod sampler;
pub(crate) mod selector;
pub(crate) mod setting;
mod settings;
pub(crate) mod spce;
mod structure;
pub(crate) mod tap;
pub(crate) mod tap_params;
pub(crate) mod tiny;
mod tuner;
pub(crate) mod uspacs;
mod width;

pub(crate) use cells::{Ports, Width};
pub(crate) use control::State;
pub(crate) use elaborate::elaborate;
pub(crate) use layers::{Layer, depth_bound};
pub(crate) use params::Params;
pub use ports::{Inputs, Outputs};
pub(crate) use settings::Settings;
pub(crate) use spce::StackParams;
pub(crate) use structure::{Buffer, Structure};
pub use tuner::Tuner;
pub(crate) use uspacs::HierarchyParams;
