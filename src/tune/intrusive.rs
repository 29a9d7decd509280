//! The tuner that experiments on the live cache. From the smallest configuration it raises the size for as long as
//! each trial beats the best so far, then the line, then the ways.

use super::Schedule;
use super::live::LiveCache;
use super::menu::{Menu, Merit, parameters};
use super::spend::Spend;
use crate::space::{Activity, Side};

struct Search {
    /// A rung of the ladder, with its merit.
    best: Option<(usize, Merit)>,
    /// The rung on trial, and the parameter that it raises.
    rung: usize,
    parameter: usize,
    began: (Spend, Activity),
}

pub struct Intrusive<'a> {
    menu: &'a Menu<'a>,
    schedule: Schedule,
    /// The allowed configurations, sorted by their parameters.
    ladder: Vec<(Vec<u64>, usize)>,
    search: Option<Search>,
    pub cache: LiveCache<'a>,
    /// The reference before which it must next [`act`](Self::act).
    pub due: u64,
}

impl<'a> Intrusive<'a> {
    pub fn new(menu: &'a Menu, schedule: Schedule) -> Self {
        let mut ladder: Vec<_> =
            menu.allowed.iter().map(|&index| (parameters(menu.blanks[index]), index)).collect();
        ladder.sort();
        let cache = LiveCache::new(menu, ladder[0].1);
        Self { menu, schedule, ladder, search: None, cache, due: 0 }
    }

    /// Starts a search, or ends a trial.
    pub fn act(&mut self, activity: Activity) {
        let (now, began) = (activity.references(Side::Unified), (self.cache.spent(activity), activity));
        let Some(search) = self.search.take() else {
            return self.start(Search { best: None, rung: 0, parameter: 0, began }, now);
        };
        let references = activity.references(self.menu.side) - search.began.1.references(self.menu.side);
        let merit = self.menu.merit(began.0 - search.began.0, references);
        let (best, first_open) = match search.best {
            Some(best) if best.1 <= merit => (best, search.parameter + 1),
            _ => ((search.rung, merit), search.parameter),
        };
        let next = (first_open..self.ladder[0].0.len())
            .find_map(|parameter| Some((self.raised(best.0, parameter)?, parameter)));
        match next {
            Some((rung, parameter)) => self.start(Search { best: Some(best), rung, parameter, began }, now),
            None => {
                self.cache.reconfigure(self.ladder[best.0].1, activity);
                self.due = (now + 1).next_multiple_of(self.schedule.interval);
            }
        }
    }

    fn start(&mut self, trial: Search, now: u64) {
        self.cache.reconfigure(self.ladder[trial.rung].1, trial.began.1);
        (self.search, self.due) = (Some(trial), now + self.schedule.window);
    }

    /// The lowest rung that keeps the earlier parameters and raises this one.
    fn raised(&self, from: usize, parameter: usize) -> Option<usize> {
        let from = &self.ladder[from].0;
        (self.ladder.iter())
            .position(|(rung, _)| rung[..parameter] == from[..parameter] && rung[parameter] > from[parameter])
    }
}
