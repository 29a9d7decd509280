//! The energy and time model.

mod assumptions;
mod criteria;
mod evaluation;
mod figures;
mod model;
mod storage;
mod table_file;
mod weights;

pub(crate) use assumptions::{Assumptions, CLOCK_MHZ};
pub(crate) use criteria::Criteria;
pub(crate) use evaluation::{Evaluation, Ranking, Row};
pub(crate) use figures::Source;
pub(crate) use model::{Cost, Counts, Model};
pub(crate) use weights::{Objective, Selection, Weights};
