//! Hierarchy sizing (Jacob, Chen, Silverman and Mudge): how to split a budget over the levels of a memory hierarchy.

#[cfg(test)]
mod accuracy;
mod choices;
mod closed_form;
mod curve;
mod fit;
mod front;
mod levels;
mod study;
#[cfg(test)]
mod tests;

pub(crate) use closed_form::Locality;
use curve::Curve;
pub(crate) use fit::Fit;
pub(crate) use levels::{Levels, positive};
pub(crate) use study::{Measurement, Plan, Study};
