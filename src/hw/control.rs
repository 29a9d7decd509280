//! The tuner's life cycle: clear the SRAMs one row a cycle, observe, drain the pipelines, then select or, in
//! autonomous mode, sleep and wake. A command written in one cycle changes the state in the next.

use super::cells::{Clocked, DataReg, Reg, Width};
use super::probe::{Probe, Probed, Word};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Probed)]
pub enum State {
    #[default]
    Idle,
    Clear,
    Observe,
    Drain,
    Select,
    Done,
    Sleep,
    Wake,
}

pub const STATE_NAMES: &[&str] = State::STATES;

/// The row that every SRAM zeroes in this cycle, if it has that many.
pub type Clear = Option<usize>;

/// What software writes to `CONTROL` in this cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Command {
    pub start: bool,
    pub stop: bool,
    pub abort: bool,
    pub commit: bool,
    pub autonomous: bool,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Regs {
    state: State,
    clear_row: u32,
    /// The cycles without work that are left before the processor is taken to have paused.
    linger: u8,
    /// A stop came while the SRAMs were being cleared.
    stopping: bool,
    aborting: bool,
    autonomous: bool,
    /// The gated domain is held in reset, and its outputs are isolated.
    isolated: bool,
}

pub struct ControlInputs {
    pub orders: Orders,
    pub command: Command,
    pub window: u32,
    pub wake_delay: u32,
    /// The cycles for which it waits for a halted processor: as many as a period has references.
    pub patience: u32,
    pub offered: bool,
    /// References that the tap takes in this cycle.
    pub references: u32,
    /// Every beat so far has reached the counters.
    pub empty: bool,
    /// The tuner compares or a cache reconfigures, so a pause of the processor is not yet a halt.
    pub waiting: bool,
    /// The selector runs, and is not in its last cycle.
    pub selector_busy: bool,
    /// The autonomous mode stops observing.
    pub sleep: bool,
    pub wake: bool,
}

/// What begins or ends at this cycle's edge.
#[derive(Clone, Copy, Debug, Default)]
pub struct Orders {
    /// The autonomous mode starts.
    pub launch: bool,
    /// The selector starts.
    pub select: bool,
    pub abort: bool,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(clear_rows, has_autonomous))]
pub struct Control {
    clear_rows: usize,
    has_autonomous: bool,
    regs: Reg<Regs>,
    /// References left in the window, or zero if it has no end. In autonomous mode: the cycles left for the power to
    /// return, or for the processor to go on.
    window: DataReg<u32>,
}

impl Control {
    pub fn new(clear_rows: usize, has_autonomous: bool) -> Self {
        Self { clear_rows, has_autonomous, regs: Reg::default(), window: DataReg::default() }
    }

    #[inline]
    pub fn state(&self) -> State {
        self.regs.q().state
    }

    #[inline]
    pub fn is_autonomous(&self) -> bool {
        self.regs.q().autonomous
    }

    #[inline]
    pub fn is_resting(&self) -> bool {
        matches!(self.state(), State::Idle | State::Done)
    }

    #[inline]
    pub fn clear(&self) -> Clear {
        (self.state() == State::Clear).then_some(self.regs.q().clear_row as usize)
    }

    #[inline]
    pub fn is_powered(&self) -> bool {
        !self.regs.q().isolated
    }

    /// The processor has not begun, or has made no reference for a long time.
    #[inline]
    fn is_paused(&self) -> bool {
        self.regs.q().linger == 0
    }

    /// No register will change until the next beat or command.
    pub fn is_idle(&self) -> bool {
        let q = self.regs.q();
        let steady = match q.state {
            State::Idle | State::Done | State::Sleep => true,
            State::Observe => !q.autonomous,
            State::Clear | State::Drain | State::Select | State::Wake => false,
        };
        steady && self.is_paused() && !q.stopping && !q.aborting
    }

    /// It observes until it is stopped, and a further beat changes no register.
    #[inline]
    pub fn is_steady(&self) -> bool {
        let q = self.regs.q();
        (q.state == State::Observe) & !q.autonomous & (q.linger == u8::MAX) & (*self.window.q() == 0)
    }

    /// True from the first beat until the results stand, except in a pause.
    #[inline]
    pub fn timing(&self, offered: bool, empty: bool) -> bool {
        let working = self.state() == State::Observe || (self.state() == State::Drain && !empty);
        working && (offered || !self.is_paused())
    }

    /// `pending` says that a cache has yet to acknowledge its configuration.
    #[inline]
    pub fn orders(&self, command: Command, empty: bool, pending: bool) -> Orders {
        let q = self.regs.q();
        let abort = command.abort || (command.stop && q.autonomous);
        Orders {
            launch: command.autonomous && self.has_autonomous && self.is_resting() && !abort,
            select: q.state == State::Drain && empty && !(abort || q.aborting || q.autonomous || pending),
            abort,
        }
    }

    /// True if the autonomous mode stops waiting for the processor at this edge.
    #[inline]
    pub fn step(&mut self, inputs: &ControlInputs) -> bool {
        let ControlInputs { orders, command, empty, .. } = *inputs;
        let (q, window) = (*self.regs.q(), *self.window.q());
        let (resting, observing, clearing) =
            (self.is_resting(), q.state == State::Observe, q.state == State::Clear);
        let last_row = q.clear_row as usize + 1 == self.clear_rows;
        let halted = q.autonomous && observing && self.is_paused() && !inputs.offered && !inputs.waiting;
        let spent =
            if q.autonomous || q.isolated { (halted || q.isolated).into() } else { inputs.references };
        let window_ends = window != 0 && window <= spent;

        let state = match q.state {
            State::Sleep if orders.abort || inputs.wake => State::Wake,
            State::Wake if window > spent => State::Wake,
            State::Idle | State::Done if orders.abort => State::Idle,
            // Beats in the pipelines would meet the next clear, so an abort drains them first.
            _ if orders.abort => State::Drain,
            State::Idle | State::Done if orders.launch => State::Sleep,
            State::Idle | State::Done if command.start => State::Clear,
            State::Clear if last_row && (q.stopping || command.stop) => State::Drain,
            State::Clear if last_row => State::Observe,
            State::Observe if command.stop || inputs.sleep || window_ends => State::Drain,
            State::Drain if empty && q.aborting => State::Idle,
            State::Drain if empty && q.autonomous => State::Sleep,
            State::Drain if orders.select => State::Select,
            State::Select if !inputs.selector_busy => State::Done,
            State::Wake if q.aborting => State::Drain,
            State::Wake => State::Clear,
            state => state,
        };
        *self.regs.d() = Regs {
            state,
            clear_row: if clearing && !last_row { q.clear_row + 1 } else { 0 },
            linger: match q.state {
                _ if inputs.offered => u8::MAX,
                State::Observe | State::Drain => q.linger.saturating_sub(empty.into()),
                _ => 0,
            },
            stopping: clearing && (q.stopping || command.stop),
            aborting: !resting && (q.aborting || orders.abort),
            autonomous: orders.launch || (q.autonomous && !orders.abort),
            isolated: matches!(state, State::Sleep | State::Wake),
        };
        *self.window.d() = match q.state {
            _ if resting && command.start => inputs.window,
            State::Sleep if state == State::Wake => inputs.wake_delay,
            _ if q.autonomous && !q.isolated && !halted => inputs.patience,
            State::Observe | State::Wake => window.saturating_sub(spent),
            _ => window,
        };
        halted && window_ends
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let (row, mode) = (Width::indexing(self.clear_rows), Width(self.has_autonomous.into()));
        probe.regs(self.regs.q(), &[("clear_row", row), ("autonomous", mode), ("isolated", mode)]);
        probe.whole("window", *self.window.q());
        probe.adders(1, row);
        probe.adders(1, Width(u32::BITS));
    }
}
