//! Miss budgets.
