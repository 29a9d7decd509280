//! The tuner's life cycle: clear the SRAMs one row a cycle, observe, drain the pipelines, select.
//! A command written in one cycle changes the state in the next.

use super::cells::{Reg, Width, clocked};
use super::probe::Probe;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Idle,
    Clear,
    Observe,
    Drain,
    Select,
    Done,
}

const STATE_NAMES: &[&str] = &["IDLE", "CLEAR", "OBSERVE", "DRAIN", "SELECT", "DONE"];

/// The row that every SRAM zeroes in this cycle, if it has that many.
pub type Clear = Option<usize>;

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    state: State,
    clear_row: usize,
    /// References left in the window; zero if it has no end.
    window: u32,
    /// The first beat has been offered.
    started: bool,
}

pub struct ControlInputs {
    pub start: bool,
    pub stop: bool,
    pub window: u32,
    pub offered: bool,
    /// References that the tap takes in this cycle.
    pub references: u32,
    pub drained: bool,
    pub selected: bool,
}

#[derive(Debug)]
pub struct Control {
    clear_rows: usize,
    regs: Reg<Regs>,
}
clocked!(Control: regs);

impl Control {
    pub fn new(clear_rows: usize) -> Self {
        Self { clear_rows, regs: Reg::default() }
    }

    #[inline]
    pub fn state(&self) -> State {
        self.regs.q().state
    }

    #[inline]
    pub fn clear(&self) -> Clear {
        (self.state() == State::Clear).then_some(self.regs.q().clear_row)
    }

    /// True from the first beat until the results stand.
    #[inline]
    pub fn timing(&self, offered: bool, drained: bool) -> bool {
        let working = self.state() == State::Observe || (self.state() == State::Drain && !drained);
        working && (self.regs.q().started || offered)
    }

    #[inline]
    pub fn step(&mut self, inputs: &ControlInputs) {
        let q = *self.regs.q();
        let d = self.regs.d();
        match q.state {
            State::Idle | State::Done if inputs.start => {
                *d = Regs { state: State::Clear, clear_row: 0, window: inputs.window, started: false };
            }
            State::Clear if q.clear_row + 1 == self.clear_rows => d.state = State::Observe,
            State::Clear => d.clear_row = q.clear_row + 1,
            State::Observe => {
                d.started |= inputs.offered;
                d.window = q.window.saturating_sub(inputs.references);
                if inputs.stop || (q.window != 0 && q.window <= inputs.references) {
                    d.state = State::Drain;
                }
            }
            State::Drain if inputs.drained => d.state = State::Select,
            State::Select if inputs.selected => d.state = State::Done,
            _ => {}
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let (q, row) = (self.regs.q(), Width::indexing(self.clear_rows));
        probe.state(STATE_NAMES, q.state as u8);
        probe.reg("clear_row_q", row, q.clear_row);
        probe.reg("window_q", Width(u32::BITS), q.window);
        probe.reg("started_q", Width::BIT, q.started);
        probe.adders(1, row);
        probe.adders(1, Width(u32::BITS));
    }
}
