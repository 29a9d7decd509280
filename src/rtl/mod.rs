//! The RTL twin as files: the sources of `rtl_ref/`, built into the program, and a package for one design.

mod package;

use crate::sim::HwConfig;
use crate::{Result, Space};

const FILE_LIST: &str = "cachetuner.f";

macro_rules! sources {
    ($($path:literal),+ $(,)?) => {
        [$(($path, include_str!(concat!("../../rtl_ref/", $path)))),+]
    };
}

/// In the order of compilation. The design's package goes after the first.
const SOURCES: [(&str, &str); 26] = sources![
    "ct_pkg.sv",
    "cells/ct_sram.sv",
    "cells/ct_reg_file.sv",
    "cells/ct_fifo.sv",
    "cells/ct_counter_bank.sv",
    "spce/ct_stack_select.sv",
    "spce/ct_stack_store.sv",
    "spce/ct_slot_finder.sv",
    "spce/ct_conflict_eval.sv",
    "spce/ct_conflict_table.sv",
    "spce/ct_stack_unit.sv",
    "spce/ct_spce.sv",
    "uspacs/ct_sequencer.sv",
    "uspacs/ct_l2_store.sv",
    "uspacs/ct_l2_update.sv",
    "uspacs/ct_l2_analysis.sv",
    "uspacs/ct_hierarchy_table.sv",
    "uspacs/ct_line_unit.sv",
    "uspacs/ct_uspacs.sv",
    "ct_control.sv",
    "ct_sampler.sv",
    "ct_tap.sv",
    "ct_registers.sv",
    "ct_selector_mac.sv",
    "ct_selector.sv",
    "cachetuner.sv",
];

/// Each file's path below the output folder, and its text. The file list comes last.
pub(crate) fn files(space: &Space, config: &HwConfig) -> Result<Vec<(&'static str, String)>> {
    let mut files: Vec<_> = SOURCES.iter().map(|&(path, text)| (path, text.to_owned())).collect();
    files.insert(1, ("cachetuner_pkg.sv", package::package(&config.params(space)?, &config.to_toml())));
    files.push((FILE_LIST, files.iter().map(|(path, _)| format!("{path}\n")).collect()));
    Ok(files)
}
