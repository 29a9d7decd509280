//! What the experiments do with the counts of a space, however they got them: rows, Pareto fronts and a search.

#[cfg(feature = "html")]
mod pareto;
mod rows;
mod search;

#[cfg(feature = "html")]
pub(crate) use pareto::pareto_front;
pub(crate) use rows::serialize_configuration;
pub use rows::{Limits, ResultRow};
pub(crate) use search::GreedySearch;
