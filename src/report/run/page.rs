//! The page of one run: the verdict and the choice, the space, then the tuner's time and storage.

use super::{settling, verdict};
use crate::energy::Ranking;
use crate::report::html::{Axis, Bars, Mark, Page, Plot, Series, Tile, Tone, Unit};
use crate::report::pages::{sentence, space};
use crate::report::units::{self, count, counted, percent, real};
use crate::report::{cost, results};
use crate::run::{Checkpoint, Hardware, RunResult, Settling, Start};

impl RunResult {
    /// One self-contained web page with charts.
    pub fn html(&self) -> String {
        let title = format!("{} tuner for {}", self.hardware.algorithm, units::printable(&self.space));
        let subtitle = format!(
            "{}; {}; hardware {}",
            units::trace(&self.trace),
            verdict::configurations(self),
            units::printable(&self.hardware.parameters.label())
        );
        let mut page = Page::new(&title, &subtitle);
        page.verdict(tone(self), &headline(self), &details(self));
        page.tiles(choices(self)).tiles(key_figures(self)).paragraph(&conditions(self));
        if let Some(settling) = &self.settling {
            add_settling(&mut page, self, settling);
        }
        space::add_sections(&mut page, &self.evaluation, verdict::caveat(self).map(sentence).as_deref());
        add_time(&mut page, self);
        add_storage(&mut page, &self.hardware);
        page.finish()
    }
}

/// An estimate that was asked for is no alarm, unless it has led to a poor choice.
fn tone(result: &RunResult) -> Tone {
    let is_sound =
        result.hardware.kept_up && result.verify().is_ok() && result.outcome.faults().next().is_none();
    let chose_badly = result.settling.is_some() && result.settled_after.is_none();
    match result.exact {
        true if is_sound => Tone::Good,
        false if is_sound && !chose_badly => Tone::Plain,
        _ => Tone::Caution,
    }
}

fn headline(result: &RunResult) -> String {
    if result.verify().is_err() {
        return "The cross-check failed: do not trust these counts".into();
    }
    let kept_up = result.hardware.kept_up;
    let pace = if kept_up { "keeps up" } else { "does not keep up" };
    let is_sound = result.outcome.faults().next().is_none();
    let joint = if kept_up == is_sound { "and" } else { "but" };
    let counts = match (is_sound, result.exact) {
        (false, _) => "not exact",
        (true, false) => "estimates",
        (true, true) => "exact",
    };
    format!("The tuner {pace}, {joint} its counts are {counts}")
}

/// The measured error, and whatever went wrong with its cure.
fn details(result: &RunResult) -> Vec<String> {
    let mut details = Vec::from_iter((!result.hardware.kept_up).then(|| verdict::pace(result)));
    details.extend(verdict::main_stall(result).map(|[cause, cure]| format!("{cause}; {cure}")));
    details.push(verdict::accuracy(result));
    details.extend(result.outcome.faults().map(|one| format!("cause: {}; cure: {}", one.message, one.cure)));
    details.iter().map(|detail| sentence(detail)).collect()
}

fn conditions(result: &RunResult) -> String {
    let clauses = std::iter::once(format!("the processor {}", verdict::processor(result)));
    clauses.chain(verdict::by_design(result)).map(|clause| sentence(&clause)).collect::<Vec<_>>().join(" ")
}

fn choices(result: &RunResult) -> Vec<Tile> {
    let evaluation = &result.evaluation;
    let tile = |(index, ranking): (usize, &Ranking)| {
        let label =
            if evaluation.two_level { "Choice".to_owned() } else { format!("Choice, {} side", ranking.side) };
        let Some((row, quality)) = verdict::judged_choice(result, index) else {
            return Tile::new(label, "none", ranking.why_no_choice(&evaluation.criteria));
        };
        let figures =
            results::energy(row).into_iter().chain([format!("miss rate {}", percent(row.miss_rate))]);
        let note = format!("{quality}: {}", figures.collect::<Vec<_>>().join(", "));
        Tile::new(label, row.tally.configuration.to_string(), note)
    };
    evaluation.sides.iter().enumerate().map(tile).collect()
}

fn key_figures(result: &RunResult) -> Vec<Tile> {
    let hardware = &result.hardware;
    let pace = if hardware.dropped > 0 {
        Tile::new("Dropped references", count(hardware.dropped), format!("of {}", count(result.references)))
    } else {
        let note = format!("beside the processor's own {}", counted(hardware.processor_cycles, "cycle"));
        Tile::new("Stall cycles", count(hardware.stall_cycles), note)
    };
    let settled = result.settling.as_ref().map(|settling| {
        let within = format!("within {} of the best", settling::tolerance(settling));
        let (time, note) = match &result.settled_after {
            Some(settled) => {
                let late =
                    if settling.late || settling.growing { "; a longer trace may need more" } else { "" };
                (
                    units::time(settled.ns),
                    format!("{within} after {}{late}", counted(settled.references, "reference")),
                )
            }
            None => ("never".into(), format!("it does not end {within}")),
        };
        Tile::new("Time to a good choice", time, note)
    });
    let others = [
        cost::area_tile(hardware.area_mm2, hardware.area_share),
        pace,
        Tile::new(
            "Time for the whole trace",
            units::time(hardware.tuning_latency.total.ns),
            format!(
                "at {}; {} cycles a reference",
                units::megahertz(hardware.clock_mhz),
                real(hardware.cycles_per_reference, 2)
            ),
        ),
        Tile::new(
            "Storage in bits",
            count(hardware.storage_bits),
            format!("with {} gates of logic", count(hardware.logic_gates)),
        ),
    ];
    settled.into_iter().chain(others).collect()
}

fn add_settling(page: &mut Page, result: &RunResult, settling: &Settling) {
    let point = |one: &Checkpoint| (one.references as f64, one.excess.unwrap_or(f64::NAN));
    let searches = || settling.intrusive_searches.iter();
    let trials =
        searches().map(|search| format!("trials of {}", counted(search.trial_references, "reference")));
    let ends = [settling.checkpoints.first(), settling.checkpoints.last()].into_iter().flatten();
    let tolerance = ends.map(|end| (end.references as f64, settling.within));
    let settled = result.settled_after.as_ref();
    let curve =
        Plot::new(Axis::log("references observed", Unit::Number), Axis::log("above the best", Unit::Share))
            .with(Series::new("the tuner", Mark::Steps, settling.checkpoints.iter().map(point)))
            .with(
                Series::new("intrusive searches", Mark::Dots, searches().map(|search| point(&search.end)))
                    .labels(trials),
            )
            .with(Series::new(settling::tolerance(settling), Mark::Dashed, tolerance).colour(8))
            .with(
                Series::new(settled.map_or("", |_| "settled"), Mark::Highlights, settled.map(point))
                    .colour(7),
            );
    let mut times = Bars::new("tuner cycles", Unit::Number, []);
    let rival = settling.intrusive_after.as_ref().map(|search| &search.end);
    for (name, end) in [
        ("the tuner", settled),
        ("an intrusive search", rival),
        ("the whole trace", settling.checkpoints.last()),
    ] {
        if let Some(end) = end {
            times = times.with(name, [end.cycles as f64]);
        }
    }
    page.section("Time to a good choice");
    for clauses in
        [settling::clauses(result, settling), settling::window(settling)].iter().filter(|one| !one.is_empty())
    {
        page.paragraph(&clauses.iter().map(|clause| sentence(clause)).collect::<Vec<_>>().join(" "));
    }
    page
        .chart(
            "The choice so far",
            &format!(
                "At each checkpoint, the choice that the tuner would make there is costed on the whole trace, by {}.",
                result.objective
            ),
            curve.draw(),
        );
    if settling.starts.len() > 1 {
        let time = |start: &Start| {
            (
                start.skip as f64,
                start.settled_after.as_ref().map_or(f64::NAN, |settled| settled.cycles as f64),
            )
        };
        let labels = settling.starts.iter().map(|start| format!("--skip {}", result.trace.skip + start.skip));
        let starts = Plot::new(
            Axis::linear("references before the start", Unit::Number),
            Axis::linear("tuner cycles", Unit::Number),
        )
        .with(Series::new("", Mark::Highlights, settling.starts.iter().map(time)).labels(labels));
        page.chart(
            "Time from each start",
            "A start from which the choice never settles has no dot.",
            starts.draw(),
        );
    }
    if settled.or(rival).is_some() {
        page.chart(
            "Time until the choice stays good",
            "An intrusive search tries one configuration after another on the cache itself.",
            times.draw(),
        );
    }
}

fn add_time(page: &mut Page, result: &RunResult) {
    let hardware = &result.hardware;
    let share = |cycles| hardware.share_of_cycles(cycles);
    let stages = hardware.busiest_stages().into_iter().fold(
        Bars::new("share of the cycles", Unit::Share, ["busy", "stalled"].map(String::from)),
        |bars, stage| bars.with(stage.stage, [stage.busy_cycles, stage.stall_cycles].map(share)),
    );
    let latency = Bars::new("tuner cycles", Unit::Number, [])
        .with("mean", [hardware.latency_cycles.mean])
        .with("99th percentile", [hardware.latency_cycles.p99 as f64])
        .with("maximum", [hardware.latency_cycles.max as f64]);
    let phases = hardware.tuning_latency;
    let tuning = Bars::new("tuner cycles", Unit::Number, [])
        .with("observe", [phases.observe.cycles as f64])
        .with("drain", [phases.drain.cycles as f64])
        .with("select", [phases.select.cycles as f64]);
    let [observe, drain, select] =
        [phases.observe, phases.drain, phases.select].map(|phase| units::time(phase.ns));
    let misses = hardware.miss_stall_ns.map_or(String::new(), |ns| {
        format!(" Waiting for the chosen caches' misses would add {}.", units::time(ns))
    });
    let times = format!(
        "The tuner observes for {observe}, drains its pipeline in {drain}, and selects its choice in {select}.{misses}"
    );
    let capacity = format!(
        "The tap is the FIFO that snoops the bus. It holds {}; when it is full, the tuner is not keeping up.",
        counted(result.outcome.params.tap.depth as u64, "bus cycle")
    );
    page.section("The tuner's time")
        .chart(
            "Use of the pipeline stages",
            "Where units work side by side, this is the busiest.",
            stages.draw(),
        )
        .chart("Tap occupancy", &capacity, tap_plot(result).draw())
        .chart(
            "Latency of a reference",
            "The time from the bus until the counters have changed.",
            latency.draw(),
        )
        .chart("Latency for the whole trace", &times, tuning.draw());
    if !hardware.kept_up {
        let lost = if hardware.dropped > 0 { "references dropped" } else { "processor cycles held" };
        let causes = hardware.stall_causes.iter().fold(Bars::new(lost, Unit::Number, []), |bars, charge| {
            bars.with(charge.cause.name(), [(charge.stall_cycles + charge.dropped) as f64])
        });
        let cures = hardware.stall_causes.iter();
        let cures =
            cures.map(|charge| format!("{} The cure is {}.", charge.explanation, charge.cure_flags()));
        page.chart("Why it did not keep up", &cures.collect::<Vec<_>>().join(" "), causes.draw());
    }
}

fn tap_plot(result: &RunResult) -> Plot {
    let mut peaks = Vec::new();
    let mut means = Vec::new();
    let mut now = 0.0;
    for span in &result.outcome.tap_timeline {
        for cycle in [now, now + span.cycles as f64] {
            peaks.push((cycle, span.peak as f64));
            means.push((cycle, span.total as f64 / span.cycles as f64));
        }
        now += span.cycles as f64;
    }
    let capacity = [0.0, now].map(|cycle| (cycle, result.outcome.params.tap.depth as f64));
    Plot::new(Axis::linear("tuner cycles", Unit::Number), Axis::linear("entries", Unit::Number))
        .with(Series::new("peak", Mark::Line, peaks).colour(5))
        .with(Series::new("mean", Mark::Line, means).colour(0))
        .with(Series::new("capacity", Mark::Dashed, capacity).colour(1))
}

fn add_storage(page: &mut Page, hardware: &Hardware) {
    let mut by_structure = Bars::new("bits", Unit::Number, ["SRAM", "flip-flops"].map(String::from));
    let mut accesses = Bars::new("accesses", Unit::Number, ["reads", "writes"].map(String::from));
    for row in &hardware.storage {
        by_structure =
            by_structure.with(row.structure, [row.sram_bits as f64, (row.bits - row.sram_bits) as f64]);
        if row.sram_bits > 0 {
            accesses = accesses.with(row.structure, [row.sram_reads as f64, row.sram_writes as f64]);
        }
    }
    let alternatives = Bars::new("bits", Unit::Number, [])
        .with("this tuner", [hardware.storage_bits as f64])
        .with("shadow tag arrays", [hardware.shadow_tag_bits as f64])
        .with("the caches it tunes", [hardware.tuned_cache_bits as f64]);
    let addresses = format!(
        "The tuner is built for {}-bit addresses, and this trace uses {}.",
        hardware.address_bits, hardware.address_bits_needed
    );
    let buffers = hardware
        .fullest_buffers()
        .into_iter()
        .fold(Bars::new("share of the capacity", Unit::Share, []), |bars, one| {
            bars.with(format!("{}, {} of {}", one.buffer, one.peak, one.capacity), [one.fullness()])
        });
    page.section("The tuner's storage")
        .chart("By structure", &addresses, by_structure.draw())
        .chart(
            "Bits beside the alternatives",
            "Shadow tags are the plain way to the same counts: one tag array for each cache. A bit in the tuner's \
             small SRAMs takes more area than one in a cache.",
            alternatives.draw(),
        )
        .chart(
            "Fullest buffers",
            "The peak of each kind of buffer, in the unit where it was highest.",
            buffers.draw(),
        )
        .chart("SRAM accesses", "The writes include clearing and programming.", accesses.draw());
}
