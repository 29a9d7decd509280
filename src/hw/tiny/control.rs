//! Decides what the unit watches, and when it sleeps. The sides take slots in turn: one that is missing goes round its
//! line sizes, and a quiet one stays at the longest. An audit goes before either.

use super::params::{TIMER, TinyParams, picking};
use crate::hw::cells::{Clocked, DataReg, Gated, Reg, Width};
use crate::hw::control::{STATE_NAMES, State};
use crate::hw::ledger::Need;
use crate::hw::probe::{Probe, Role, Value};

/// This many misses of the live caches wake it.
const SURGE: u8 = 32;

/// What is being watched. An audit watches the home configuration of each side that is away.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub audit: bool,
    pub side: usize,
    pub line: usize,
    pub group: u16,
}

/// What the gated logic tells the control.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report {
    pub period_ends: bool,
    pub scored: bool,
    pub slot_ends: bool,
    /// The period had two or more misses of the watched caches.
    pub missing: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    state: State,
    running: bool,
    /// What the ledger needed in the last cycle.
    need: Need,
}

/// These need no reset, since they are set while the tuner is idle.
#[derive(Clone, Copy, Debug, Default)]
struct Schedule {
    misses: u8,
    /// It sleeps for 64 blocks times two to the power of this, unless it is in a hurry.
    backoff: u8,
    lines: [u8; 2],
    group: u16,
    hurry: bool,
    audit: bool,
    side: bool,
}

pub struct ControlInputs {
    pub launch: bool,
    pub abort: bool,
    pub wake_delay: u8,
    pub beat: bool,
    pub live_miss: bool,
    pub block: bool,
    pub pending: bool,
    pub need: Need,
    pub report: Report,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(rows))]
pub struct Control {
    regs: Gated<Reg<Regs>>,
    schedule: Gated<DataReg<Schedule>>,
    /// Blocks while it sleeps, cycles while it wakes, rows while it clears, and cycles without a beat while it observes.
    timer: DataReg<u16>,
    rows: usize,
}

impl Control {
    pub fn new(params: &TinyParams) -> Self {
        Self {
            regs: Gated::default(),
            schedule: Gated::default(),
            timer: DataReg::default(),
            rows: params.rows(),
        }
    }

    #[inline]
    pub fn state(&self) -> State {
        self.regs.q().state
    }

    #[inline]
    pub fn is_running(&self) -> bool {
        self.regs.q().running
    }

    /// The ledger wants an audit to go on.
    #[inline]
    pub fn is_low(&self) -> bool {
        self.regs.q().need.low
    }

    /// A cycle without a beat changes nothing.
    #[inline]
    pub fn is_idle(&self, need: Need) -> bool {
        self.state() == State::Sleep && self.regs.q().need == need
    }

    /// Beats change nothing but what [`time_pause`](Self::time_pause) counts.
    pub fn is_steady(&self, need: Need) -> bool {
        let steady = match self.state() {
            State::Sleep => !self.is_due(),
            State::Observe => !need.urgent || self.schedule.q().audit,
            _ => false,
        };
        steady && self.regs.q().need == need
    }

    fn is_rested(&self) -> bool {
        self.timer() >> (6 + self.schedule.q().backoff) & 1 == 1
    }

    /// Asleep, it wakes at the next beat.
    fn is_due(&self) -> bool {
        let q = self.schedule.q();
        q.hurry || self.is_rested() || q.misses == SURGE || self.regs.q().need.urgent
    }

    /// The timer while it observes. True once the processor has paused for too long.
    #[inline(always)]
    pub fn time_pause(&mut self, beat: bool) -> bool {
        let timer = *self.timer.q();
        *self.timer.d() = if beat { 0 } else { timer + 1 };
        u64::from(timer) == TIMER.mask()
    }

    #[inline]
    pub fn timer(&self) -> usize {
        (*self.timer.q()).into()
    }

    #[inline]
    pub fn slot(&self) -> Slot {
        let q = self.schedule.q();
        let side = usize::from(q.side);
        Slot { audit: q.audit, side, line: q.lines[side].into(), group: q.group }
    }

    #[inline]
    pub fn step(&mut self, params: &TinyParams, inputs: &ControlInputs) {
        let (Regs { state: present, running, need }, q, slot) =
            (*self.regs.q(), *self.schedule.q(), self.slot());
        let ControlInputs { launch, pending, report, .. } = *inputs;
        let idle = present == State::Idle;
        let last_side = slot.side == params.sides.len() - 1;
        let (rested, surges) = (self.is_rested(), q.misses == SURGE);
        let wakes = present == State::Sleep && inputs.beat && !pending && self.is_due();
        let paused = present == State::Observe && self.time_pause(inputs.beat);
        let ends = running && (report.slot_ends || pending || (need.urgent && !q.audit));

        let (leaves, next) = match present {
            State::Sleep => (wakes, State::Wake),
            State::Wake => (self.timer() == usize::from(inputs.wake_delay), State::Clear),
            State::Clear => (self.timer() == self.rows - 1, State::Observe),
            State::Observe => (report.period_ends, State::Select),
            _ => (report.scored, State::Observe),
        };
        // There is nothing to watch while a cache switches, or while the processor pauses.
        let stops = (pending && present != State::Sleep) || paused;
        let state = match present {
            _ if inputs.abort => State::Idle,
            State::Idle if !launch => State::Idle,
            _ if idle || stops || (ends && last_side && !q.audit && !need.audit) => State::Sleep,
            _ if ends => State::Clear,
            _ if leaves => next,
            _ => present,
        };
        let counts = if present == State::Sleep { inputs.block } else { !running };

        *self.regs.d() =
            Regs { state, running: matches!(state, State::Observe | State::Select), need: inputs.need };
        let d = self.schedule.d();
        if idle || stops || ends || leaves {
            *self.timer.d() = 0;
        } else if counts {
            *self.timer.d() = (self.timer.q() + 1) & TIMER.mask() as u16;
        }
        d.misses = if present == State::Sleep { SURGE.min(q.misses + u8::from(inputs.live_miss)) } else { 0 };
        d.hurry = idle || pending || paused || (q.hurry && !wakes);
        d.backoff = if idle || pending || (wakes && surges) {
            0
        } else {
            3.min(q.backoff + u8::from(wakes && rested))
        };
        if idle || present == State::Clear {
            d.audit = need.audit && !idle;
        }
        if idle {
            (d.side, d.group) = (false, 0);
            d.lines.iter_mut().zip(&params.sides).for_each(|(line, table)| *line = table.longest() as u8);
        } else if ends && !q.audit {
            let table = &params.sides[slot.side];
            d.side = !last_side;
            d.lines[slot.side] =
                if report.missing { table.next_line(slot.line) } else { table.longest() } as u8;
            // An odd number of groups goes by, so that the sides and line sizes do not each keep meeting the same ones.
            d.group = if q.group >> params.group().0 == 1 { 0 } else { q.group + 1 };
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &TinyParams) {
        let (Regs { state, running, need }, q) = (*self.regs.q(), self.schedule.q());
        probe.state(STATE_NAMES, state as u8);
        probe.reg("timer_q", TIMER, *self.timer.q());
        probe.reg("misses_q", Width::holding(SURGE.into()), q.misses);
        probe.reg("backoff_q", Width(2), q.backoff);
        for (side, &line) in q.lines[..params.sides.len()].iter().enumerate() {
            let (name, rtl) = (format_args!("line{side}_q"), format_args!("lines_q[{side}]"));
            probe.part(Role::Register, name, rtl, picking(params.lines.len()), Value::Word(line.into()));
        }
        probe.reg("group_q", Width(params.group().0 + 1), q.group);
        for (name, bit) in [
            ("running_q", running),
            ("hurry_q", q.hurry),
            ("audit_q", q.audit),
            ("side_q", q.side),
            ("low_q", need.low),
            ("due_q", need.audit),
            ("urgent_q", need.urgent),
        ] {
            probe.reg(name, Width::BIT, bit);
        }
        probe.adders(2, TIMER);
        probe.comparators(1, Width(u8::BITS));
    }
}
