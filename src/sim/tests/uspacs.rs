//! The second level: its hazards, and what each parameter that makes it smaller does to the counts.

use super::{checked, config, fetch, read, run, watch, write};
use crate::hw::{Buffer, HierarchyParams};
use crate::sim::{Outcome, Simulation, TapMode};
use crate::space::{Configuration, Counts, Event, Hierarchy, Space, Tally};
use crate::trace::{Batch, Reference};

/// Both sides' beats in every cycle, on two buckets of `uspacs27`. The number of lines in use rises and falls.
fn crowded_buckets(seed: u64, cycles: u64) -> Vec<Reference> {
    let mut random = fastrand::Rng::with_seed(seed);
    let cycle = |cycle: u64| {
        let lines = 1 + cycle / 16 % 12;
        let [instr, data] = [(); 2].map(|()| random.u64(..lines) * 4096 + random.u64(..2) * 2048);
        [fetch(instr), if random.bool() { write(data) } else { read(data) }]
    };
    (0..cycles).flat_map(cycle).collect()
}

#[test]
fn operations_on_one_bucket_are_exact_at_every_row_width_and_latency() {
    for (seed, lanes) in [1, 2, 3, 5, 12, 24].into_iter().enumerate() {
        for latency in [1, 2, 5] {
            let config = config("fast", &[("l2_lanes", lanes), ("sram_latency", latency)]);
            let outcome = run("uspacs27", &config, &crowded_buckets(seed as u64, 600));
            assert!(outcome.is_exact(), "{lanes} lanes, latency {latency}");
            outcome.verify().unwrap();
        }
    }
}

#[test]
fn no_operation_waits_for_another() {
    let outcome = run("uspacs27", &config("fast", &[("l2_lanes", 24)]), &crowded_buckets(0, 600));
    let issue = outcome.inventory.stages.iter().find(|stage| stage.name == "L2 issue").unwrap();
    // L2 has more work than the processor has cycles, so it is busy from the first miss until the pipeline drains.
    assert!(issue.busy > 2 * outcome.processor_cycles);
    assert!(outcome.cycles() - issue.busy < 30, "{} operations in {} cycles", issue.busy, outcome.cycles());
}

#[test]
fn an_observation_is_exact_after_many_that_a_reset_cut_short() {
    let space = Space::load("uspacs27").unwrap();
    let options = checked(TapMode::Stall);
    let config = config("fast", &[]);
    let mut simulation = Simulation::new(&space, &config, &options, None).unwrap();
    let batch = |seed| Batch { references: crowded_buckets(seed, 100), ..Batch::default() };
    for seed in 0..20 {
        simulation.observe().unwrap().feed(&batch(seed)).unwrap();
        simulation.reset().unwrap();
    }
    let mut observation = simulation.observe().unwrap();
    observation.feed(&batch(20)).unwrap();
    let outcome = observation.finish().unwrap();
    assert!(outcome.is_exact());
    outcome.verify().unwrap();
}

/// Three line sizes of 4 x 4 x 3 hierarchies, which a short trace overflows.
const SMALL: &str = "line = [16, 32, 64]
    [l1i]\nsize = [512, 1024]\nways = [1, 2]
    [l1d]\nsize = [512, 1024]\nways = [1, 2]
    [l2]\nsize = 4096\nways = [1, 2, 4]";

fn scattered(cycles: usize) -> Vec<Reference> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut at = [0; 2];
    let cycle = |_| {
        at = at.map(|last| if random.bool() { last + 4 } else { 4 * random.u64(..64) * random.u64(1..40) });
        [fetch(at[0]), if random.bool() { write(at[1]) } else { read(at[1]) }]
    };
    (0..cycles).flat_map(cycle).collect()
}

fn run_small(settings: &[(&str, u32)], trace: &[Reference]) -> Outcome {
    let space = Space::from_toml("small", SMALL).unwrap();
    watch(&space, &config("fast", settings), &checked(TapMode::Stall), trace, None)
}

fn truth(outcome: &Outcome) -> &[Tally] {
    &outcome.check.as_ref().unwrap().truth
}

fn l1_and_l2(counts: &Counts) -> [[u64; 2]; 2] {
    [[counts.l1i_misses(), counts.l1d_misses()], [counts.misses(), counts[Event::Writeback]]]
}

#[test]
fn a_shared_unit_that_has_time_for_every_pass_counts_exactly() {
    let outcome = run_small(&[("shared_unit", 1), ("clock_ratio", 32), ("l2_lanes", 64)], &scattered(500));
    assert_eq!(outcome.params.lines().len(), 1);
    assert_eq!(outcome.check.unwrap().mismatches, []);
}

#[test]
fn a_shared_unit_drops_beats_and_never_holds_the_processor() {
    let outcome = run_small(&[("shared_unit", 1), ("l2_lanes", 2), ("tap_depth", 2)], &scattered(500));
    assert_eq!((outcome.stall_cycles, outcome.peak(Buffer::BeatQueue)), (0, 8));
    assert!(!outcome.is_exact() && !outcome.check.unwrap().mismatches.is_empty());
}

#[test]
fn line_sizes_with_other_caches_get_units_of_their_own() {
    let toml =
        "line = [16, 32]\n[l1i]\nsets = 8\nways = 1\n[l1d]\nsets = 8\nways = 1\n[l2]\nsets = 32\nways = 2";
    let params =
        config("fast", &[("shared_unit", 1)]).params(&Space::from_toml("sets", toml).unwrap()).unwrap();
    assert_eq!(params.lines().iter().map(HierarchyParams::hierarchies).collect::<Vec<_>>(), [1, 1]);
}

#[test]
fn a_pair_borrows_the_l2_counts_of_the_nearest_kept_pair_that_is_no_larger() {
    // The sizes that are kept on each side, all with two ways.
    for (pairs, largest) in [(1, [512, 512]), (2, [512, 1024]), (4, [1024, 1024])] {
        let outcome = run_small(&[("l2_pairs", pairs)], &scattered(700));
        for (counted, own) in outcome.tallies().iter().zip(truth(&outcome)) {
            let Configuration::Hierarchy(Hierarchy { l1i, l1d, l2 }) = own.configuration else {
                unreachable!()
            };
            let lends = |tally: &&Tally| {
                let Configuration::Hierarchy(other) = tally.configuration else { unreachable!() };
                let sizes = [l1i.size().min(largest[0]), l1d.size().min(largest[1])];
                (other.l2, other.l1i.ways, other.l1d.ways, [other.l1i.size(), other.l1d.size()])
                    == (l2, 2, 2, sizes)
            };
            let lender = truth(&outcome).iter().find(lends).unwrap();
            assert_eq!(l1_and_l2(&counted.counts), [l1_and_l2(&own.counts)[0], l1_and_l2(&lender.counts)[1]]);
        }
    }
}

#[test]
fn a_sampled_l2_counts_its_sets_exactly_and_scales_them_up() {
    let trace = scattered(700);
    let in_sample: Vec<_> =
        trace.iter().copied().filter(|reference| reference.address >> 6 & 3 == 0).collect();
    let sample = run_small(&[], &in_sample);
    for shared in [0, 1] {
        // The smallest L1 has four sets of the longest line, so one in eight is too few.
        let settings =
            [("l2_sample", 8), ("shared_unit", shared), ("clock_ratio", 1 + 15 * shared), ("l2_lanes", 64)];
        let outcome = run_small(&settings, &trace);
        for ((counted, all), sample) in outcome.tallies().iter().zip(truth(&outcome)).zip(truth(&sample)) {
            let scaled = l1_and_l2(&sample.counts)[1].map(|count| 4 * count);
            assert_eq!(l1_and_l2(&counted.counts), [l1_and_l2(&all.counts)[0], scaled]);
        }
    }
}
