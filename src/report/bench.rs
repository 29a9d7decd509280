//! The report of `cachetuner bench`.

use super::{Cell, Format, Table, json_report, json_text, units};

/// One run of a conventional simulator for each configuration, one after another.
#[derive(Clone, Copy)]
pub struct Baseline {
    pub configurations: u64,
    /// How many were timed.
    pub runs: u64,
    /// Scaled up to all the configurations.
    pub seconds: f64,
    pub ordinary_l2: bool,
    /// The runs in which Dinero's L1 misses were not ours.
    pub disagreements: Option<u64>,
}

pub struct Timing {
    pub command: String,
    pub space: String,
    pub trace: String,
    pub references: u64,
    pub baseline: Baseline,
    pub seconds: f64,
    pub one_thread_seconds: f64,
    pub peak_bytes: Option<u64>,
}

pub struct BenchReport {
    pub dinero: bool,
    pub threads: usize,
    pub repeat: usize,
    pub timings: Vec<Timing>,
}

const FIGURES: [&str; 8] = [
    "configurations",
    "baseline_runs",
    "baseline_seconds",
    "seconds",
    "speedup",
    "one_thread_seconds",
    "one_thread_speedup",
    "peak_mb",
];

const HEADINGS: [&str; 8] =
    ["configs", "timed", "baseline s", "ours s", "speed-up", "1 thread s", "speed-up", "peak MB"];

impl BenchReport {
    pub fn render(&self, format: Format, all: bool) -> String {
        match format {
            Format::Table if all => {
                format!("{}\n{}\n{}", self.each(HEADINGS).text(), self.means(HEADINGS).text(), self.notes())
            }
            Format::Table => format!("{}\n{}", self.means(HEADINGS).text(), self.notes()),
            Format::Csv => self.each(FIGURES).csv(),
            Format::Json => {
                let mut report = json_report();
                let members = [
                    ("baseline", self.baseline_name().into()),
                    ("threads", self.threads.into()),
                    ("repeat", self.repeat.into()),
                    ("notes", self.notes().lines().collect()),
                    ("means", self.means(FIGURES).json()),
                    ("results", self.each(FIGURES).json()),
                ];
                report.extend(members.map(|(key, value)| (key.to_owned(), value)));
                json_text(report)
            }
        }
    }

    fn baseline_name(&self) -> &'static str {
        if self.dinero { "dinero" } else { "direct" }
    }

    /// The timings of each command on each space.
    fn cases(&self) -> Vec<Vec<&Timing>> {
        let mut timings: Vec<&Timing> = self.timings.iter().collect();
        timings.sort_by(|a, b| b.command.cmp(&a.command));
        timings.chunk_by(|a, b| (&a.command, &a.space) == (&b.command, &b.space)).map(Vec::from).collect()
    }

    fn each(&self, names: [&str; 8]) -> Table {
        let mut table =
            Table::new(["command", "space", "trace", "references", "baseline"].into_iter().chain(names));
        for timing in self.cases().into_iter().flatten() {
            let words = [&timing.command, &timing.space, &timing.trace].map(|word| word.as_str().into());
            let about = [timing.references.into(), self.baseline_name().into()];
            table.push(words.into_iter().chain(about).chain(figures(&[timing])));
        }
        table
    }

    fn means(&self, names: [&str; 8]) -> Table {
        let mut table = Table::new(["command", "space"].into_iter().chain(names));
        for case in self.cases() {
            let words = [&case[0].command, &case[0].space].map(|word| word.as_str().into());
            table.push(words.into_iter().chain(figures(&case)));
        }
        table
    }

    fn notes(&self) -> String {
        let baselines = || self.timings.iter().map(|timing| timing.baseline);
        let mut notes = vec![
            format!(
                "Wall-clock geometric means over {}, parsing included; memory is the highest peak.",
                units::counted(self.cases()[0].len() as u64, "trace")
            ),
            format!(
                "Ours is the median of {}, with {} and with one.",
                units::counted(self.repeat as u64, "run"),
                units::counted(self.threads as u64, "thread")
            ),
            format!(
                "The baseline is {}, run for one configuration after another.",
                if self.dinero { "Dinero IV" } else { "our direct engine (no --dinero was given)" }
            ),
        ];
        if baselines().any(|baseline| baseline.runs < baseline.configurations) {
            notes.push(
                "Where fewer configurations were timed than the space has, the baseline is scaled up.".into(),
            );
        }
        if baselines().any(|baseline| baseline.ordinary_l2) {
            notes.push("Dinero has no exclusive L2, so its ordinary two-level cache was timed.".into());
        }
        match baselines().map(|baseline| baseline.disagreements).sum() {
            Some(0) => notes.push("Dinero's L1 misses equalled ours in every run.".into()),
            Some(_) => notes.push("Dinero's L1 misses DIFFERED from ours in some runs.".into()),
            None => {}
        }
        notes.join("\n") + "\n"
    }
}

/// The cells under `FIGURES`, over these timings of one command on one space.
fn figures(timings: &[&Timing]) -> [Cell; 8] {
    let geometric_mean = |value: fn(&Timing) -> f64| {
        (timings.iter().map(|timing| value(timing).ln()).sum::<f64>() / timings.len() as f64).exp()
    };
    let baseline = geometric_mean(|timing| timing.baseline.seconds);
    let all_threads = geometric_mean(|timing| timing.seconds);
    let one_thread = geometric_mean(|timing| timing.one_thread_seconds);
    let peak = timings.iter().filter_map(|timing| timing.peak_bytes).max();
    [
        timings[0].baseline.configurations.into(),
        timings[0].baseline.runs.into(),
        Cell::Real(baseline, 2),
        Cell::Real(all_threads, 3),
        Cell::Real(baseline / all_threads, 1),
        Cell::Real(one_thread, 3),
        Cell::Real(baseline / one_thread, 1),
        peak.map(|bytes| Cell::Real(bytes as f64 / 1e6, 1)).into(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_ups_are_geometric_means_and_a_scaled_baseline_is_declared() {
        let timing = |seconds: f64, peak: u64| Timing {
            command: "sweep".into(),
            space: "spce45".into(),
            trace: "t".into(),
            references: 1,
            baseline: Baseline {
                configurations: 45,
                runs: 9,
                seconds: 8.0,
                ordinary_l2: false,
                disagreements: Some(0),
            },
            seconds,
            one_thread_seconds: 2.0 * seconds,
            peak_bytes: Some(peak),
        };
        let timings = vec![timing(0.5, 7_000_000), timing(2.0, 5_000_000)];
        let text = BenchReport { dinero: true, threads: 2, repeat: 1, timings }.render(Format::Table, false);
        let row: Vec<&str> =
            text.lines().find(|line| line.starts_with("sweep")).unwrap().split_whitespace().collect();
        assert_eq!(row, ["sweep", "spce45", "45", "9", "8.00", "1.000", "8.0", "2.000", "4.0", "7.0"]);
        assert!(text.contains("scaled up"));
    }
}
