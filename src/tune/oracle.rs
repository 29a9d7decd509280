//! Hindsight. Every configuration runs the whole trace; the oracle takes the best of them for each interval, as warm
//! as it stood, and is charged for no flush, no refill and no tuner.

use super::menu::Menu;
use super::spend::Spend;
use crate::energy::Counts;
use crate::space::Activity;

pub struct Oracle<'a> {
    menu: &'a Menu<'a>,
    /// What each configuration had cost when the last interval ended.
    totals: Vec<Spend>,
    references: u64,
    /// For the last interval.
    pub configuration: Option<usize>,
    pub spent: Spend,
    pub changes: u64,
}

impl<'a> Oracle<'a> {
    pub fn new(menu: &'a Menu) -> Self {
        let totals = vec![Spend::default(); menu.blanks.len()];
        Self { menu, totals, references: 0, configuration: None, spent: Spend::default(), changes: 0 }
    }

    /// `rows` and `activity` count from the start of the trace.
    pub fn end_interval(&mut self, rows: &[Counts], activity: Activity) {
        let totals: Vec<Spend> = rows.iter().map(|&row| self.menu.spend(row, activity)).collect();
        let references = activity.references(self.menu.side);
        let in_interval = |index: usize| totals[index] - self.totals[index];
        let best = self.menu.best(in_interval, references - self.references);
        self.spent = self.spent + in_interval(best);
        self.changes += u64::from(self.configuration.is_some_and(|last| last != best));
        (self.totals, self.references, self.configuration) = (totals, references, Some(best));
    }

    /// The one configuration that did best over all the intervals.
    pub fn best_fixed(&self) -> (usize, Spend) {
        let best = self.menu.best(|index| self.totals[index], self.references);
        (best, self.totals[best])
    }
}
