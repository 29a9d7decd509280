//! Option groups that several commands take.
