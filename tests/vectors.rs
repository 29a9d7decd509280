//! `cachetuner vectors`. That the RTL agrees with the vectors is tested in testbenches/tests.

mod common;

use std::fs;

use common::{Scratch, run};

/// Two fetches, a write and a read.
const TRACE: &str = "2 1000\n1 2468\n2 1004\n0 abc0\n";
const RESET: &str = "0_0_0000000000000000_0_0_0000000000000000_0_0_0_0_0_00_00000000";

fn stimulus(flags: &[&str]) -> String {
    let scratch = Scratch::new();
    let trace = scratch.file("trace.din", TRACE);
    run([&["vectors", &trace, "--out", "-"], flags].concat()).success().to_owned()
}

fn beats(stimulus: &str) -> Vec<&str> {
    stimulus.lines().filter(|line| line.split('_').nth(1) == Some("1") || *line == RESET).collect()
}

#[test]
fn the_folder_has_a_word_of_each_kind_for_every_cycle_and_a_bench_of_that_length() {
    let scratch = Scratch::new();
    let said = run(["vectors", &scratch.file("trace.din", TRACE), "--out", &scratch.path("new/folder")]);
    said.success();
    let [stimuli, expected, bench] = ["stimulus.hex", "expected.hex", "tb_vectors.sv"]
        .map(|name| fs::read_to_string(scratch.path(&format!("new/folder/{name}"))).unwrap());
    let cycles = stimuli.lines().count();
    assert_eq!(stimuli, stimulus(&[]));
    assert_eq!(expected.lines().count(), cycles);
    assert_eq!(expected.lines().next(), Some("1_0_00000000_0_0_0_0_0000_0000"));
    assert!(bench.contains(&format!("int Cycles = {cycles}\n")));
    assert!(said.stdout.starts_with(&format!("Wrote {cycles} cycles")));
}

#[test]
fn beats_follow_the_trace_and_a_reset_falls_between_them() {
    let first = "1_1_0000000000001000_0_1_0000000000002468_1_0_0_0_0_00_00000000";
    let second = "1_1_0000000000001004_0_1_000000000000abc0_0_0_0_0_0_00_00000000";
    assert_eq!(beats(&stimulus(&[])), [RESET, first, second]);
    let reset = stimulus(&["--reset-after", "3"]);
    assert_eq!(beats(&reset), [RESET, first, RESET]);
    assert!(reset.contains("1_0_0000000000000000_0_1_000000000000abc0_0_0_0_0_0_00_00000000"));
}

#[test]
fn random_traffic_follows_the_run_and_depends_only_on_the_seed() {
    let random = |seed| stimulus(&["--random", "500", "--seed", seed]);
    let (plain, one) = (stimulus(&[]), random("1"));
    assert!(one.starts_with(&plain) && one.lines().count() > plain.lines().count() + 500);
    assert!(one == random("1") && one != random("2"));
}

#[test]
fn a_failed_export_leaves_no_files() {
    let scratch = Scratch::new();
    let (trace, out) = (scratch.file("trace.din", TRACE), scratch.path("out"));
    run(["vectors", &trace, "--out", &out, "--reset-after", "4"]).fails(2, "the trace has 4 references");
    assert_eq!(fs::read_dir(out).unwrap().count(), 0);
}
