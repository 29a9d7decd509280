//! `cachetuner sweep` and `cachetuner bench`, as a user runs them.

use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// The words of `line` are the arguments, and `@` stands for the folder.
fn cachetuner(folder: &TempDir, line: &str) -> Output {
    let arguments = line.split(' ').map(|word| word.replace('@', folder.path().to_str().unwrap()));
    let mut command = Command::new(env!("CARGO_BIN_EXE_cachetuner"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments).output().unwrap()
}

fn text(folder: &TempDir, line: &str) -> String {
    let output = cachetuner(folder, line);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn report(folder: &TempDir, line: &str) -> Value {
    serde_json::from_str(&text(folder, &format!("{line} --format json"))).unwrap()
}

fn assert_refused(folder: &TempDir, line: &str, status: i32, expected: &str) {
    let output = cachetuner(folder, line);
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(message.contains(expected) && output.stdout.is_empty(), "{message}");
}

/// `t.xdin` reads line 0 of one set between other lines of that set. LRU keeps it in two ways, and FIFO does not.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let trace: String = [0, 1, 0, 2, 0, 3, 0].map(|line| format!("r {:x} 4\n", line * 0x1a000)).concat();
    fs::write(folder.path().join("t.xdin"), trace).unwrap();
    fs::write(folder.path().join("s.toml"), "line = 32\nsize = '8k'\nways = [2, 4]").unwrap();
    folder
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn both_engines_agree_on_every_example_space() {
    let folder = folder();
    for name in ["single-level", "banked", "fifo", "two-level"] {
        let sweep =
            format!("sweep sample:phases --limit 60k --space examples/spaces/{name}.toml --format csv");
        let direct = text(&folder, &format!("{sweep} --engine direct"));
        assert!(direct.lines().count() > 12);
        for threads in [1, 3] {
            assert_eq!(text(&folder, &format!("{sweep} --threads {threads}")), direct, "{name}");
        }
    }
}

#[test]
fn a_trace_without_fetches_has_data_rows_only() {
    let report = report(&folder(), "sweep @/t.xdin --space @/s.toml");
    assert_eq!(
        [&report["schema"], &report["references"], &report["exact"]],
        [&json!(1), &json!(7), &json!(true)]
    );
    assert_eq!(column(&report["results"], "side"), json!(["data", "data"]));
    assert_eq!(column(&report["results"], "misses"), json!([4, 4]));
    assert_eq!(column(&report["choice"], "ways"), json!([2]));
}

#[test]
fn the_policy_can_be_overridden() {
    let report = report(&folder(), "sweep @/t.xdin --space @/s.toml --policy fifo");
    assert_eq!(column(&report["results"], "ways"), json!([4, 2]));
    assert_eq!(column(&report["results"], "misses"), json!([4, 5]));
    assert_eq!(report["predicted_hits"]["hits"], 5);
}

#[test]
fn the_lru_choice_is_costed_in_a_fifo_cache() {
    let folder = folder();
    for policy in ["lru", "fifo"] {
        let report =
            report(&folder, &format!("sweep @/t.xdin --space @/s.toml --compare-policies --policy {policy}"));
        let rows = &report["policy_comparison"];
        assert_eq!(column(rows, "chosen_for"), json!(["lru", "lru", "fifo"]));
        assert_eq!(column(rows, "policy"), json!(["lru", "fifo", "fifo"]));
        assert_eq!(column(rows, "ways"), json!([2, 2, 4]));
        assert_eq!(column(rows, "misses"), json!([4, 5, 4]));
        let [chosen, best] = [1, 2].map(|row| rows[row]["energy_nj"].as_f64().unwrap());
        assert!((rows[1]["excess"].as_f64().unwrap() - (chosen / best - 1.0)).abs() < 1e-3);
    }
}

#[test]
fn refusals_say_what_to_do() {
    let folder = folder();
    let odd = "sweep @/t.xdin --space examples/spaces/odd-geometry.toml";
    assert_refused(&folder, odd, 1, "--engine direct");
    assert_eq!(column(&report(&folder, &format!("{odd} --engine direct"))["results"], "ways")[0], 96);
    assert_refused(&folder, "sweep @/t.xdin --space @/none.toml", 1, "none.toml");
    assert_refused(&folder, "sweep @/t.xdin --space uspacs27 --policy fifo", 2, "single-level");
    assert_refused(&folder, "sweep @/t.xdin --space uspacs27 --compare-policies", 2, "single-level");
    assert_refused(&folder, "bench -", 1, "not a file");
    assert_refused(&folder, "bench sample:sort --dinero @/none", 1, "uncompressed din");
    assert_refused(&folder, "bench @/t.xdin --space fifo300 --command run", 2, "only `sweep`");
}

#[test]
fn bench_falls_back_on_the_direct_engine_and_says_so() {
    let line =
        "bench @/t.xdin --space @/s.toml --space uspacs27 --command sweep --repeat 1 --baseline-runs 3";
    let report = report(&folder(), line);
    assert_eq!(report["baseline"], "direct");
    assert_eq!(column(&report["means"], "configurations"), json!([2, 27]));
    assert_eq!(column(&report["means"], "baseline_runs"), json!([2, 3]));
    let notes = report["notes"].to_string();
    assert!(notes.contains("our direct engine") && notes.contains("scaled up"), "{notes}");
}

#[cfg(unix)]
#[test]
fn bench_gives_dinero_each_configuration_and_checks_its_misses() {
    let folder = folder();
    let script = "#!/bin/sh\necho \"$*\" >> \"$0.log\"\necho ' Demand Misses 0'\necho ' Demand Misses 4'\n";
    fs::write(folder.path().join("script"), script).unwrap();
    // A file that this process had open for writing could be busy in a child that another test is starting.
    let installed = Command::new("install").current_dir(&folder).args(["script", "dinero"]).status();
    assert!(installed.unwrap().success());

    let bench = "bench @/t.xdin --space @/s.toml --command sweep --repeat 1 --dinero @/dinero";
    assert!(text(&folder, bench).contains("equalled ours in every run"));
    let log = fs::read_to_string(folder.path().join("dinero.log")).unwrap();
    assert_eq!(log.lines().count(), 2);
    assert!(log.contains("-l1-dsize 8192 -l1-dbsize 32 -l1-dassoc 2 -l1-drepl l"), "{log}");

    fs::write(folder.path().join("s.toml"), "policy = 'fifo'\nline = 32\nsize = '8k'\nways = 2").unwrap();
    assert!(text(&folder, bench).contains("DIFFERED"));
}
