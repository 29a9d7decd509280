//! The findings in words, for the text and the page alike.

use super::TuneReport;
use crate::energy::Counts;
use crate::report::results;
use crate::report::units::{count, counted, energy, percent, real};
use crate::tune::Strategy;

impl TuneReport {
    pub(super) fn pays(&self) -> bool {
        self.study.net_saving_nj(Strategy::Largest) > 0.0
    }

    pub(super) fn headline(&self) -> String {
        let relative = self.relative(Strategy::Tuner);
        let change = percent((relative - 1.0).abs());
        if self.pays() {
            format!("The tuner pays for itself: {change} less energy than the largest cache")
        } else if relative >= 2.0 {
            format!(
                "The tuner costs more than it saves: {} times the energy of the largest cache",
                real(relative, 1)
            )
        } else {
            format!("The tuner costs more than it saves: {change} more energy than the largest cache")
        }
    }

    pub(super) fn balance(&self) -> String {
        let caches = match self.study.cache_saving_nj(Strategy::Largest) {
            saving if saving > 0.0 => format!("save {}", energy(saving)),
            saving if saving < 0.0 => format!("lose {}", energy(-saving)),
            _ => "save nothing".to_owned(),
        };
        format!(
            "its choices {caches} after flushes and refills, and it uses {} itself",
            energy(self.study.overhead.total())
        )
    }

    pub(super) fn break_even(&self, baseline: Strategy) -> String {
        let against =
            if baseline == Strategy::Largest { "the largest cache" } else { "the best fixed cache" };
        let finding = match self.study.break_even(baseline) {
            Some(1.0) => "it pays at any duty cycle, if the saving holds".to_owned(),
            Some(duty) => format!("a duty cycle of {}, if the saving holds", fine_percent(duty)),
            None if self.study.cache_saving_nj(baseline) > 0.0 => {
                "none, standby leakage alone exceeds the saving".into()
            }
            None => "none, these choices save nothing".into(),
        };
        format!("against {against}: {finding}")
    }

    pub(super) fn schedule(&self) -> String {
        let schedule = self.setup.schedule;
        format!(
            "a window of {} in every {}: {}, duty cycle {}",
            count(schedule.window),
            counted(schedule.interval, "reference"),
            counted(self.study.log.observations, "observation"),
            fine_percent(self.study.duty_cycle())
        )
    }

    pub(super) fn hardware(&self) -> String {
        let settings = [std::slice::from_ref(&self.setup.config.name), &self.settings].concat();
        format!("{}, {}", self.setup.space.name, settings.join(" "))
    }

    pub(super) fn exactness(&self) -> String {
        let log = &self.study.log;
        match (self.is_exact(), self.is_sampled()) {
            (true, _) if self.setup.check => "yes: every observation equals the software engine's".into(),
            (true, _) => "yes, by the tuner's own flags; not cross-checked".into(),
            (false, sampled) => format!(
                "NO: {} of {} chose from {}; the live caches' counts are true",
                count(log.inexact_observations),
                counted(log.observations, "observation"),
                if sampled { "estimates" } else { "inexact counts" }
            ),
        }
    }

    pub(super) fn causes(&self) -> Vec<String> {
        let causes = self.study.log.causes.iter();
        causes.map(|(first, _)| format!("in one window, {}; cure: {}", first.message, first.cure)).collect()
    }

    pub(super) fn cautions(&self) -> Vec<String> {
        let (study, log) = (&self.study, &self.study.log);
        let cautions = [
            (
                log.applied == 0,
                "the trace ended before the tuner's first choice; it must outlast clearing, --window and selecting".to_owned(),
            ),
            (
                study.stall_cycles > 0,
                format!("the tuner held the processor for {}", counted(study.stall_cycles, "cycle")),
            ),
            (
                log.without_choice > 0,
                format!(
                    "in {} nothing met --max-miss-rate, and a cache stayed as it was",
                    counted(log.without_choice, "observation")
                ),
            ),
            (
                self.setup.criteria.max_miss_rate.is_some(),
                "where nothing meets --max-miss-rate, the other strategies take the lowest miss rate".to_owned(),
            ),
            (study.extrapolated, "some caches' energy is extrapolated from the table".to_owned()),
        ];
        cautions.into_iter().filter_map(|(applies, caution)| applies.then_some(caution)).collect()
    }

    pub(super) fn configurations(&self, strategy: Strategy) -> String {
        describe(&self.study.course(strategy).configurations)
    }
}

pub(super) fn describe(sides: &[Counts]) -> String {
    let side = |&one: &Counts| match one {
        Counts::Cache(row) => format!("{} {}", row.side.name(), results::configuration(one)),
        Counts::Hierarchy(_) => results::configuration(one),
    };
    sides.iter().map(side).collect::<Vec<_>>().join("; ")
}

/// Duty cycles can be far below a hundredth of a percent.
pub(super) fn fine_percent(share: f64) -> String {
    if share > 0.0 && share < 0.001 {
        let decimals = 1 - (100.0 * share).log10().floor() as i32;
        format!("{:.*}%", decimals as usize, 100.0 * share)
    } else {
        percent(share)
    }
}
