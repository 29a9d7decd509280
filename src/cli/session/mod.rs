//! What every command needs around its work: the trace, progress, Ctrl-C and safe output.
