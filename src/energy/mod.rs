//! The energy and time model.

mod weights;

pub(crate) use weights::{Objective, Selection, Weights};
