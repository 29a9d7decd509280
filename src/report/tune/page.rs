//! The closed loop as an HTML page.

use super::TuneReport;
use super::verdict::{describe, fine_percent};
use crate::report::html::{Axis, Bars, Mark, Page, Plot, Series, Tile, Tone, Unit};
use crate::report::pages::sentence;
use crate::report::units::{self, count, counted, energy, percent};
use crate::tune::{Decision, Sample, Strategy};

/// A strategy keeps its colour from one chart to the next.
fn colour(strategy: Strategy) -> usize {
    match strategy {
        Strategy::Tuner => 0,
        Strategy::Intrusive => 1,
        Strategy::Oracle => 2,
        Strategy::BestFixed => 4,
        Strategy::Largest => 6,
    }
}

impl TuneReport {
    pub fn html(&self) -> String {
        let subtitle = format!("{}; {}; {}", units::trace(&self.trace), self.hardware(), self.schedule());
        let mut page = Page::new("Closed-loop cache tuning", &subtitle);
        self.lead(&mut page);
        self.energy_section(&mut page);
        self.timeline_section(&mut page);
        page.section("What is assumed");
        for assumption in [
            "Each window starts with empty stacks, so cold misses make short windows favour long lines and small caches.",
            "The best for each interval is an oracle: it takes each interval's best cache already warm, and pays for no \
             flush, refill or tuner. The intrusive tuner pays for its trials and their flushes, but not for its own logic.",
            "The tuner is powered from its start to its choice, and keeps only its coefficients and control registers \
             in between. Its counters and queues are clock-gated, and its combinational logic is not charged.",
        ] {
            page.paragraph(assumption);
        }
        page.finish()
    }

    fn lead(&self, page: &mut Page) {
        let study = &self.study;
        let mut details = vec![self.balance()];
        details.extend(
            [Strategy::Largest, Strategy::BestFixed]
                .map(|one| format!("break-even {}", self.break_even(one))),
        );
        details.push(format!("last configuration: {}", self.configurations(Strategy::Tuner)));
        details.extend((!self.is_exact()).then(|| format!("exact? {}", self.exactness())));
        details.extend(self.causes().into_iter().chain(self.cautions()));
        let details: Vec<String> = details.iter().map(|detail| sentence(detail)).collect();
        let tone = if self.pays() && self.is_exact() { Tone::Good } else { Tone::Caution };
        let of_largest = |strategy| format!("{} of the largest cache", percent(self.relative(strategy)));
        let break_even = match study.break_even(Strategy::Largest) {
            None => "none".into(),
            Some(1.0) => "any".into(),
            Some(duty) => fine_percent(duty),
        };
        page.verdict(tone, &self.headline(), &details).tiles([
            Tile::new(
                "With the tuner",
                energy(study.energy_nj(Strategy::Tuner)),
                of_largest(Strategy::Tuner),
            ),
            Tile::new(
                "Best fixed cache",
                energy(study.energy_nj(Strategy::BestFixed)),
                of_largest(Strategy::BestFixed),
            ),
            Tile::new("The tuner's own energy", energy(study.overhead.total()), "an estimate"),
            Tile::new(
                "Duty cycle",
                fine_percent(study.duty_cycle()),
                counted(study.log.observations, "observation"),
            ),
            Tile::new("Break-even duty cycle", break_even, "against the largest cache"),
        ]);
    }

    fn energy_section(&self, page: &mut Page) {
        let parts = ["caches, memory and miss stalls", "the tuner itself"].map(String::from);
        let strategies =
            Strategy::ALL.into_iter().fold(Bars::new("energy", Unit::Energy, parts), |bars, strategy| {
                let course = self.study.course(strategy);
                bars.with(
                    strategy.name(),
                    [course.cache_energy_nj, course.total.energy_nj - course.cache_energy_nj],
                )
            });
        let own = (self.overhead().into_iter())
            .fold(Bars::new("energy", Unit::Energy, []), |bars, (_, name, nj)| bars.with(name, [nj]));
        let ungated = format!("Without power gating it would leak {} more.", energy(self.study.ungated_nj));
        page.section("Energy")
            .chart(
                "Five ways to run the trace",
                "Flushes and refills are part of the caches' energy.",
                strategies.draw(),
            )
            .chart("The tuner's own energy", &ungated, own.draw())
            .table(&self.comparison());
        for strategy in [Strategy::Largest, Strategy::BestFixed] {
            page.paragraph(&sentence(&format!("{}: {}", strategy.name(), self.configurations(strategy))));
        }
    }

    fn timeline_section(&self, page: &mut Page) {
        let log = &self.study.log;
        page.section("Tuning timeline")
            .chart(
                "Energy so far",
                "The tuner's own energy is added when an observation ends.",
                self.energy_plot().draw(),
            )
            .chart(
                "Cache size in use",
                "All caches together. A change of line or ways alone leaves the size as it was.",
                self.size_plot().draw(),
            )
            .table(&self.decisions());
        let kept = log.decisions.len() as u64;
        if kept < log.observations {
            page.paragraph(&format!(
                "The first {} of {} observations.",
                count(kept),
                count(log.observations)
            ));
        }
    }

    fn energy_plot(&self) -> Plot {
        let plot = Plot::new(Axis::linear("references", Unit::Number), Axis::linear("energy", Unit::Energy));
        Strategy::ALL.into_iter().fold(plot, |plot, strategy| {
            let points =
                self.study.course(strategy).timeline.iter().map(|at| (at.references as f64, at.energy_nj));
            let points = [(0.0, 0.0)].into_iter().chain(points);
            let end = (self.study.references as f64, self.study.energy_nj(strategy));
            let series = match strategy {
                Strategy::BestFixed => Series::new(strategy.name(), Mark::Highlights, [end]),
                Strategy::Largest => Series::new(strategy.name(), Mark::Dashed, points),
                _ => Series::new(strategy.name(), Mark::Line, points),
            };
            plot.with(series.colour(colour(strategy)))
        })
    }

    fn size_plot(&self) -> Plot {
        let plot = Plot::new(Axis::linear("references", Unit::Number), Axis::linear("size", Unit::Bytes));
        let plot = [Strategy::Intrusive, Strategy::Oracle, Strategy::Tuner].into_iter().fold(
            plot,
            |plot, strategy| {
                let steps = size_steps(&self.study.course(strategy).timeline);
                plot.with(Series::new(strategy.name(), Mark::Steps, steps).colour(colour(strategy)))
            },
        );
        let changes = || self.study.log.decisions.iter().filter(|decision| decision.changed);
        let place = |decision: &Decision| {
            let size: u64 = decision.configurations.iter().map(|one| one.size()).sum();
            (decision.applied_at.unwrap_or(0) as f64, size as f64)
        };
        let labels = changes().map(|decision| describe(&decision.configurations));
        plot.with(
            Series::new("its changes", Mark::Dots, changes().map(place))
                .labels(labels)
                .colour(colour(Strategy::Tuner)),
        )
    }
}

/// A sample gives the size that led up to it, and a step holds from its point on.
fn size_steps(samples: &[Sample]) -> impl Iterator<Item = (f64, f64)> {
    let starts = [0].into_iter().chain(samples.iter().map(|sample| sample.references));
    starts.zip(samples.iter().chain(samples.last())).map(|(start, sample)| (start as f64, sample.size as f64))
}
