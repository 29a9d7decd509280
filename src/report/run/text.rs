//! A run as text: the verdict and the choice, then time, cost and the best rows.

use super::{settling, usage, verdict};
use crate::report::layout::{Facts, side_by_side, wrapped};
use crate::report::units::{count, counted, real};
use crate::report::{Table, cost, results, units};
use crate::run::{Hardware, RunResult};
use crate::sim::l2_port;

/// The result rows of one screen, shared between the sides.
const SCREEN_ROWS: usize = 4;

pub fn render(result: &RunResult, all: bool) -> String {
    let hardware = &result.hardware;
    let mut sections = vec![
        headline(result).text(),
        time_and_cost(result, all).text(),
        side_by_side(&usage::stages(hardware).text(), &usage::storage(hardware).text()),
    ];
    if all {
        let units = [Table::of(&hardware.stages), Table::of(&hardware.occupancy), Table::of(&hardware.srams)];
        sections.extend(units.iter().map(Table::text));
        sections.extend(
            l2_port::tuner_space(&result.options.space)
                .and_then(|space| hardware.parameters.describe(&space))
                .ok(),
        );
    }
    let caveat = verdict::caveat(result).map_or(String::new(), |caveat| format!("{caveat}:\n"));
    let most = (!all).then_some(SCREEN_ROWS / result.evaluation.sides.len().max(1));
    sections.push(format!("{caveat}{}", results::text(&result.evaluation, most)));
    sections.join("\n")
}

fn headline(result: &RunResult) -> Facts {
    let mut facts = Facts::default();
    facts.add("trace", units::trace(&result.trace));
    facts.add("tuner", verdict::tuner(result));
    facts.add_lines("processor", wrapped(&verdict::processor(result)));
    let answer = if result.hardware.kept_up { "yes" } else { "NO" };
    let pace = std::iter::once(format!("{answer}: {}", verdict::pace(result)));
    let pace = pace.chain(verdict::main_stall(result).into_iter().flatten());
    facts.add_lines("keeps up", pace.flat_map(|clause| wrapped(&clause)));
    facts.add_lines("exact", exactness(result));
    let choices = results::choice_lines(&result.evaluation).into_iter().enumerate();
    facts.add_lines(
        "choice",
        choices.flat_map(|(side, choice)| match verdict::judged_choice(result, side) {
            Some((_, quality)) => wrapped(&format!("{choice}; {quality}")),
            None => wrapped(&choice),
        }),
    );
    let clauses = result.settling.iter().flat_map(|found| settling::clauses(result, found));
    facts.add_lines("settles", clauses.flat_map(|clause| wrapped(&clause)));
    facts.add_lines(
        "window",
        result.settling.iter().flat_map(settling::window).flat_map(|clause| wrapped(&clause)),
    );
    facts
}

fn exactness(result: &RunResult) -> Vec<String> {
    let answer = match &result.check {
        Some(check) if result.exact && check.mismatches > 0 => {
            return vec![format!("CROSS-CHECK FAILED in {}", counted(check.mismatches as u64, "counter"))];
        }
        _ if result.exact => "yes",
        _ if result.outcome.faults().next().is_none() => "no, an estimate",
        _ => "NO",
    };
    let faults = result.outcome.faults();
    let causes = faults.flat_map(|one| [format!("cause: {}", one.message), format!("cure: {}", one.cure)]);
    let sentences = std::iter::once(format!("{answer}: {}", verdict::accuracy(result)));
    sentences
        .chain(verdict::by_design(result))
        .chain(causes)
        .flat_map(|sentence| wrapped(&sentence))
        .collect()
}

fn time_and_cost(result: &RunResult, all: bool) -> Facts {
    let hardware = &result.hardware;
    let mut facts = Facts::default();
    facts.add(
        "cycles",
        format!(
            "the tuner took {} ({} a reference); without it the processor takes {} of its own",
            count(hardware.cycles),
            real(hardware.cycles_per_reference, 2),
            count(hardware.processor_cycles)
        ),
    );
    let latency = hardware.latency_cycles;
    facts.add(
        "latency",
        format!(
            "a reference reaches the counters in {} cycles on average (99% within {}, all within {})",
            real(latency.mean, 1),
            count(latency.p99),
            count(latency.max)
        ),
    );
    facts.add_lines("tuning", tuning(result));
    facts.add("area", area(hardware));
    facts.add_lines("storage", storage(hardware));
    let peaks = hardware.fullest_buffers().into_iter();
    let peaks = peaks
        .map(|one| format!("{} {} of {}", one.buffer, count(one.peak as u64), count(one.capacity as u64)));
    facts.add("peaks", format!("most entries in use: {}", peaks.collect::<Vec<_>>().join(", ")));
    if all {
        facts.add("SRAMs", srams(hardware));
        facts.add("logic", logic(hardware));
    }
    facts
}

fn tuning(result: &RunResult) -> Vec<String> {
    let phases = result.hardware.tuning_latency;
    let whole = format!(
        "the whole trace takes {} at {}: {} cycles to observe, {} to drain, {} to select",
        units::time(phases.total.ns),
        units::megahertz(result.hardware.clock_mhz),
        count(phases.observe.cycles),
        count(phases.drain.cycles),
        count(phases.select.cycles)
    );
    let misses = result.hardware.miss_stall_ns;
    let misses =
        misses.map(|ns| format!("waiting for the chosen caches' misses would add {}", units::time(ns)));
    wrapped(&whole).into_iter().chain(misses).collect()
}

fn storage(hardware: &Hardware) -> [String; 2] {
    let needed = hardware.address_bits_needed;
    let need =
        if needed == hardware.address_bits { String::new() } else { format!(" (this trace uses {needed})") };
    [
        format!("{} bits at {}-bit addresses{need}", count(hardware.storage_bits), hardware.address_bits),
        format!(
            "that is {} of the caches' bits, and {} of the bits in a tag array for each configuration",
            units::percent(hardware.share_of_tuned_cache),
            units::percent(hardware.share_of_shadow_tags)
        ),
    ]
}

fn area(hardware: &Hardware) -> String {
    let share =
        hardware.area_share.map_or(String::new(), |share| format!(" ({})", cost::share_of_caches(share)));
    format!(
        "about {} at 45 nm{share}, with {} gates of logic",
        cost::area(hardware.area_mm2),
        count(hardware.logic_gates)
    )
}

fn srams(hardware: &Hardware) -> String {
    format!(
        "{} with {} bits in all; {}, {}",
        hardware.srams.len(),
        count(hardware.sram_bits),
        counted(hardware.sram_reads, "read"),
        counted(hardware.sram_writes, "write")
    )
}

fn logic(hardware: &Hardware) -> String {
    format!(
        "{} ({} bits), {} ({} bits), {}",
        counted(hardware.comparators, "comparator"),
        count(hardware.comparator_bits),
        counted(hardware.adders, "adder"),
        count(hardware.adder_bits),
        counted(hardware.flip_flop_bits, "flip-flop")
    )
}
