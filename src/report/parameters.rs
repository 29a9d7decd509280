//! The hardware parameters of a run, and what those left to `auto` became.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::units;
use crate::hw::Params;
use crate::sim::HwConfig;

/// The values that a parameter took in the tuner's units, which can differ with the line size.
fn resolved(params: &Params, key: &str) -> BTreeSet<usize> {
    let (stacks, lines) = (params.stack_units().into_iter(), params.lines().iter());
    match key {
        "stacks" => stacks.map(|unit| 1 << unit.stack.0).collect(),
        "depth" => stacks.map(|unit| unit.depth()).collect(),
        "lanes" => stacks.map(|unit| unit.lanes).collect(),
        "stamp_bits" => lines.map(|line| line.l2.stamp.0 as usize).collect(),
        "l2_depth" => lines.map(|line| line.l2.depth()).collect(),
        "l2_lanes" => lines.map(|line| line.l2.lanes).collect(),
        "queue_depth" => lines.map(|line| line.queue_depth).collect(),
        "tap_depth" => [params.tap_depth].into(),
        _ => BTreeSet::new(),
    }
}

/// A file for `--hw`. A comment gives each size that was built where it is not the one written.
pub fn toml(config: &HwConfig, params: &Params, space: &str) -> String {
    let mut text = format!(
        "# Hardware parameters for --hw; comments give the sizes built for {}.\n",
        units::printable(space)
    );
    for (key, value) in config.values() {
        let built: Vec<String> = resolved(params, key).iter().map(usize::to_string).collect();
        let setting = format!("{key} = {value}");
        text += &if built.is_empty() || built == [value.to_string()] {
            format!("{setting}\n")
        } else {
            format!("{setting:22}# {}\n", built.join(", "))
        };
    }
    text
}

/// Every parameter as it was given.
pub fn json(config: &HwConfig) -> Value {
    config
        .values()
        .into_iter()
        .map(|(key, value)| (key.to_owned(), json!(value)))
        .collect::<Map<_, _>>()
        .into()
}

pub fn algorithm(params: &Params) -> &'static str {
    if params.is_two_level() { "U-SPaCS" } else { "SPCE" }
}
