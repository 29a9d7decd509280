//! Option groups that several commands take.

mod chip;
mod energy;
mod flags;
mod format;
mod hardware;
mod html;
mod inputs;
mod space;
mod waiting;
mod wave;

pub(crate) use chip::ChipArg;
pub(crate) use energy::EnergyArgs;
pub(crate) use flags::cited;
pub(crate) use format::FormatArgs;
pub(crate) use hardware::{HardwareArgs, parse_setting, unknown_key};
pub(crate) use html::HtmlArgs;
pub(crate) use inputs::outputs_beside;
pub(crate) use space::SpaceArgs;
pub(crate) use waiting::WaitingArgs;
pub(crate) use wave::WaveArgs;
