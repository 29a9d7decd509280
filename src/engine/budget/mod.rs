//! Miss budgets (Ghosh and Givargis): LRU misses for every set count and associativity, and the smallest caches
//! that stay within a budget.

mod allowance;
mod distance;
mod profiler;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use allowance::Allowance;
pub(crate) use profiler::{Profiler, SetCounts, line_size};
pub(crate) use table::{Answer, MissTable, smallest_caches};
