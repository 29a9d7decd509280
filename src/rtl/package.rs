//! Writes `cachetuner_pkg.sv`: the model's parameters as constants and constant functions.

use std::fmt::Display;

use crate::hw::{Layer, LineParams, Params, Source, StackParams};
use crate::space::Geometry;

/// What stack units and second levels have in common, so that one set of functions describes both.
struct Unit<'a> {
    caches: &'a [Geometry],
    layers: &'a [Layer],
    /// Each layer's dirty level in a stack entry, or its stamp planes in an L2 entry.
    field_bits: Vec<u32>,
    side: u32,
    line_bits: u32,
    stack_bits: u32,
    group_bits: u32,
    entry_bits: u32,
    lanes: usize,
    rows: usize,
    /// The result rows that its counters fill.
    results: usize,
}

impl<'a> Unit<'a> {
    fn stacks(unit: &'a StackParams) -> Self {
        Self {
            caches: &unit.caches,
            layers: &unit.layers,
            field_bits: unit.layers.iter().map(|layer| unit.dirty_level(layer).0).collect(),
            side: unit.side as u32,
            line_bits: unit.line.0,
            stack_bits: unit.stack.0,
            group_bits: unit.group.0,
            entry_bits: unit.entry().0,
            lanes: unit.lanes,
            rows: unit.rows,
            results: if unit.victims { 0 } else { unit.caches.len() },
        }
    }

    fn second_level(line: &'a LineParams) -> Self {
        let l2 = &line.l2;
        Self {
            caches: &l2.caches,
            layers: &l2.layers,
            field_bits: l2.layers.iter().map(|layer| l2.stamp_width(layer).0).collect(),
            side: crate::space::Side::Unified as u32,
            line_bits: l2.line.0,
            stack_bits: l2.bucket.0,
            group_bits: 0,
            entry_bits: l2.entry().0,
            lanes: l2.lanes,
            rows: l2.rows,
            results: line.hierarchies(),
        }
    }
}

/// A constant function over a table. Arguments outside the table give zero.
fn function(name: &str, arguments: &[&str], rows: impl IntoIterator<Item = (Vec<usize>, String)>) -> String {
    let inputs: Vec<String> = arguments.iter().map(|argument| format!("input int {argument}")).collect();
    let mut text = format!(
        "\n  function automatic int {name}({});\n    case ({{{}}})\n",
        inputs.join(", "),
        arguments.join(", ")
    );
    for (key, value) in rows {
        let key: Vec<String> = key.iter().map(|part| format!("32'd{part}")).collect();
        text += &format!("      {{{}}}: {name} = {value};\n", key.join(", "));
    }
    text + &format!("      default: {name} = 0;\n    endcase\n  endfunction\n")
}

fn by_index<T, V: Display>(
    name: &str,
    argument: &str,
    items: &[T],
    value: impl Fn(usize, &T) -> V,
) -> String {
    function(
        name,
        &[argument],
        items.iter().enumerate().map(|(index, item)| (vec![index], value(index, item).to_string())),
    )
}

fn by_layer<V: Display>(name: &str, units: &[Unit], value: impl Fn(&Unit, usize) -> V) -> String {
    let layers = units
        .iter()
        .enumerate()
        .flat_map(|(index, unit)| (0..unit.layers.len()).map(move |layer| (index, layer)));
    function(
        name,
        &["unit", "layer"],
        layers.map(|(unit, layer)| (vec![unit, layer], value(&units[unit], layer).to_string())),
    )
}

fn constants(params: &Params) -> String {
    let program = params.program();
    let constants: [(&str, &dyn Display); 18] = [
        ("AddressBits", &params.address.0),
        ("OffsetBits", &params.offset),
        ("TapLineBits", &params.tap_line().0),
        ("CounterBits", &params.counter.0),
        ("SramLatency", &params.stack_units()[0].sram_latency),
        ("TapDepth", &params.tap_depth),
        ("SampleBits", &params.sample_bits().0),
        ("SamplePosition", &params.sample_position()),
        ("SamplePeriod", &params.sampling.map_or(0, |sampling| sampling.period)),
        ("Sides", &params.sides()),
        ("Configs", &params.configs()),
        ("Coefficients", &params.coefficients()),
        ("Steps", &program.steps.len()),
        ("FirstTimeStep", &program.first_time_step),
        ("Units", &params.stack_units().len()),
        ("Lines", &params.lines().len()),
        ("ClearRows", &params.clear_rows()),
        ("ClearBits", &"ct_pkg::index_bits(ClearRows)"),
    ];
    constants.iter().map(|(name, value)| format!("  localparam int {name:14} = {value};\n")).collect()
}

fn step_sources(params: &Params) -> String {
    let steps = params.program().steps.iter().enumerate().map(|(step, source)| match source {
        Source::Result(column) => {
            format!("      4'd{step}: step_source = {{2'b10, ct_pkg::Column{column:?}}};\n")
        }
        _ => format!("      4'd{step}: step_source = ct_pkg::Source{source:?};\n"),
    });
    format!(
        "\n  function automatic logic [3:0] step_source(input logic [3:0] step);\n    case (step)\n{}      \
         default: step_source = '0;\n    endcase\n  endfunction\n",
        steps.collect::<String>()
    )
}

fn tables(params: &Params) -> String {
    let lines = params.lines();
    let stacks = params.stack_units().into_iter().map(Unit::stacks);
    let units: Vec<Unit> = stacks.chain(lines.iter().map(Unit::second_level)).collect();
    let ways = |layers: &[Layer]| layers.iter().map(|layer| layer.ways).sum::<usize>();
    let caches = units.iter().enumerate().flat_map(|(index, unit)| {
        unit.caches
            .iter()
            .enumerate()
            .map(move |(cache, geometry)| (vec![index, cache], geometry.ways.to_string()))
    });
    [
        by_index("unit_side", "unit", &units, |_, unit| unit.side),
        by_index("unit_line_bits", "unit", &units, |_, unit| unit.line_bits),
        by_index("unit_stack_bits", "unit", &units, |_, unit| unit.stack_bits),
        by_index("unit_group_bits", "unit", &units, |_, unit| unit.group_bits),
        by_index("unit_entry_bits", "unit", &units, |_, unit| unit.entry_bits),
        by_index("unit_lanes", "unit", &units, |_, unit| unit.lanes),
        by_index("unit_rows", "unit", &units, |_, unit| unit.rows),
        by_index("unit_layers", "unit", &units, |_, unit| unit.layers.len()),
        by_index("unit_caches", "unit", &units, |_, unit| unit.caches.len()),
        by_index("unit_ways", "unit", &units, |_, unit| {
            unit.layers.iter().map(|layer| layer.ways).max().unwrap_or(0)
        }),
        by_index("unit_first_row", "unit", &units, |index, _| {
            units[..index].iter().map(|unit| unit.results).sum::<usize>()
        }),
        by_layer("layer_subset_bits", &units, |unit, layer| unit.layers[layer].subset.0),
        by_layer("layer_ways", &units, |unit, layer| unit.layers[layer].ways),
        by_layer("layer_keeps", &units, |unit, layer| u8::from(unit.layers[layer].keeps)),
        by_layer("layer_first_cache", &units, |unit, layer| unit.layers[layer].caches.start),
        by_layer("layer_caches", &units, |unit, layer| unit.layers[layer].caches.len()),
        by_layer("layer_first_place", &units, |unit, layer| ways(&unit.layers[..layer])),
        by_layer("layer_field_offset", &units, |unit, layer| unit.field_bits[..layer].iter().sum::<u32>()),
        by_layer("layer_field_bits", &units, |unit, layer| unit.field_bits[layer]),
        function("cache_ways", &["unit", "cache"], caches),
        by_index("line_pairs", "line", lines, |_, line| line.l2.pairs()),
        by_index("line_mask_bits", "line", lines, |_, line| line.l2.l1_mask().0),
        by_index("line_places", "line", lines, |_, line| ways(&line.l2.layers)),
        by_index("line_stamp_planes", "line", lines, |_, line| line.l2.stamp_planes()),
        by_index("line_queue_depth", "line", lines, |_, line| line.queue_depth),
        by_index("line_queue_reserve", "line", lines, |_, line| line.queue_reserve()),
    ]
    .concat()
}

/// `settings` is the parameters' TOML, which goes into the opening comment.
pub fn package(params: &Params, settings: &str) -> String {
    let settings: String = settings.lines().map(|line| format!("//   {line}\n")).collect();
    format!(
        "// The parameters of one tuner. Written by `cachetuner rtl`; change them there, not here.\n\
         {settings}//\n\
         // Units 0 to Units - 1 are stack units. With two levels, line size n has units 2n (instructions), 2n + 1\n\
         // (data) and Units + n (the second level, whose stack bits pick a bucket).\n\
         package cachetuner_pkg;\n\n{}{}{}\nendpackage\n",
        constants(params),
        step_sources(params),
        tables(params)
    )
}
