//! Software engines. They share no algorithm code with the clocked model.

pub(crate) mod budget;
pub(crate) mod sizing;
