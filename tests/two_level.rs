//! `--hw tiny` for two levels, as a user runs it.

mod common;

use std::fmt::Write;

use common::{Scratch, run, run_with_input};
use serde_json::Value;

/// 32 hierarchies, of which the largest is home.
const SPACE: &str = "line = [32, 64]
[l1i]\nsize = ['2k', '8k']\nways = 2
[l1d]\nsize = ['2k', '8k']\nways = 2
[l2]\nsize = ['16k', '32k']\nways = [1, 4]";

/// A small loop whose data, `(kind, bytes, step)`, is quiet until the tuner has chosen and gone to sleep.
fn quiet_then((kind, bytes, step): (u8, u64, u64), instructions: u64) -> String {
    let mut din = String::new();
    for n in 0..instructions {
        let (kind, offset) = if n < 45_000 { (0, n * 4 % 256) } else { (kind, n * step % bytes) };
        writeln!(din, "2 {:x}\n{kind} {:x}", n * 4 % 512, 0x10000 + offset).unwrap();
    }
    din
}

fn tune(trace: &str, flags: &[&str]) -> Value {
    let scratch = Scratch::new();
    let space = scratch.file("space.toml", SPACE);
    let command = ["tune", "-", "--space", &space, "--hw", "tiny", "--format", "json"];
    run_with_input(command.iter().chain(flags), trace).json()
}

fn strategy<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["strategies"].as_array().unwrap().iter().find(|row| row["strategy"] == name).unwrap()
}

#[test]
fn it_is_smaller_than_the_caches_and_never_holds_the_processor() {
    let report =
        run("run sample:sort --limit 30k --space uspacs2187 --hw tiny --format json".split(' ')).json();
    let hardware = &report["hardware"];
    assert!(hardware["area_share"].as_f64().unwrap() < 0.65);
    assert_eq!((&hardware["stall_cycles"], &report["exact"]), (&0.into(), &false.into()));
    assert!(hardware["tuning_latency"]["select"]["cycles"].as_u64().unwrap() < 7_000);
    assert!(report["check"]["choice_excess"][0].as_f64().unwrap() < 0.2);
}

#[test]
fn a_report_owns_up_to_the_beats_that_the_shared_unit_drops() {
    let scratch = Scratch::new();
    let space = scratch.file("space.toml", SPACE);
    let new_lines: String = (0..500).map(|n| format!("2 {:x}\n", n * 64)).collect();
    let outcome = run_with_input(["run", "-", "--space", &space, "--hw", "tiny"], &new_lines);
    assert!(outcome.success().contains("its shared unit had no room for"), "{}", outcome.stdout);
}

#[test]
fn explore_gives_its_measured_error_and_no_deeper_tap_than_it_needs() {
    let scratch = Scratch::new();
    let space = scratch.file("space.toml", SPACE);
    let flags = "--hw tiny --limit 3k --vary l2_pairs=1,4 --max-clock-ratio 1".split(' ');
    let outcome = run(["explore", "sample:sort", "--space", &space].into_iter().chain(flags));
    let report = outcome.success().split_whitespace().collect::<Vec<_>>().join(" ");
    for words in
        ["Every variant is built to estimate", "--set tap_depth=2", "off on average, and its choice is"]
    {
        assert!(report.contains(words), "{words}: {report}");
    }
    assert!(!report.contains("inexact") && !report.contains("is for measuring"), "{report}");
}

#[test]
fn it_moves_a_quiet_program_to_a_small_hierarchy_and_pays_for_itself() {
    let report = tune(&quiet_then((0, 256, 4), 400_000), &[]);
    let [home, tuned] = ["home", "tuner"].map(|name| strategy(&report, name)["energy_nj"].as_f64().unwrap());
    assert!(tuned < 0.9 * home, "{tuned} against {home}");
    assert_eq!(strategy(&report, "tuner")["reconfigurations"], 1);
}

#[test]
fn a_program_that_turns_against_the_choice_breaks_the_promise_only_without_the_ledger() {
    let cases = [
        ("L1 misses alone", (0, 6 << 10, 64), 250_000),
        ("L2 misses", (0, 30 << 10, 64), 60_000),
        ("dirty lines", (1, 30 << 10, 64), 60_000),
    ];
    for (name, data, instructions) in cases {
        let trace = quiet_then(data, instructions);
        let guarded = tune(&trace, &[]);
        assert_eq!(guarded["promise"]["kept"], true, "{name}");
        assert_eq!(strategy(&guarded, "tuner")["reconfigurations"], 2, "{name}");
        assert_eq!(tune(&trace, &["--allowance", "0"])["promise"]["kept"], false, "{name}");
    }
}
