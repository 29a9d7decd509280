//! The package's description of the scorer's program and of the coefficient memory.

use super::syntax::{by_index, constants};
use crate::hw::selector::{SelectorParams, Source, Step, Sum};

fn source(step: &Step) -> String {
    match step.source {
        Source::Result(column) => format!("int'(ct_pkg::Source{column:?})"),
        // The scorer knows these steps by their place.
        Source::One => "0".into(),
        source => format!("int'(ct_pkg::Source{source:?})"),
    }
}

pub fn describe(params: &SelectorParams) -> String {
    let steps: Vec<_> = params.program.steps().collect();
    let rows: Vec<_> = params.catalogue.caches().filter(|_| params.by_cache()).collect();
    [
        constants(&[
            ("Coefficients", &params.coefficients()),
            ("OneTable", &u8::from(params.one_table)),
            ("InstrBase", &params.instr_base()),
            ("RefillBase", &params.refill_base()),
            ("Steps", &steps.len()),
            ("FirstEnergyStep", &params.program.first_step(Sum::Energy)),
            ("FirstTimeStep", &params.program.first_step(Sum::Time)),
        ]),
        by_index("step_source", "step", &steps, |_, step| source(step)),
        by_index("step_role", "step", &steps, |_, step| step.role),
        by_index("step_repeats", "step", &steps, |_, step| u8::from(step.repeats)),
        by_index("step_word", "step", &steps, |_, step| step.word),
        by_index("row_first_word", "row", &rows, |row, _| params.first_word(row)),
    ]
    .concat()
}
