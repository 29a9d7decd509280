//! Option groups that several commands take.

mod energy;
mod format;
mod space;

pub(crate) use energy::EnergyArgs;
pub(crate) use format::FormatArgs;
pub(crate) use space::SpaceArgs;
