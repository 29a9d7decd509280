//! The energy and time model.

mod assumptions;
mod criteria;
mod evaluation;
mod figures;
mod model;
mod weights;

pub(crate) use assumptions::Assumptions;
pub(crate) use criteria::Criteria;
pub(crate) use evaluation::{Evaluation, Ranking, Row};
pub(crate) use figures::Source;
pub(crate) use model::{Cost, Counts, Model};
pub(crate) use weights::{Objective, Selection, Weights};
