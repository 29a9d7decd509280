//! The one interface behind which the top level finds SPCE or U-SPaCS.

use super::beats::{EngineInputs, StallCause};
use super::cells::{Clocked, reserve};
use super::control::Clear;
use super::monitor::Monitor;
use super::params::{EngineParams, Params};
use super::probe::Probe;
use super::regmap::Column;
use super::spce::Spce;
use super::uspacs::Uspacs;

#[derive(Clone, Debug, Clocked)]
#[allow(clippy::large_enum_variant, reason = "a box would cost a load in every cycle")]
pub enum Engine {
    Spce(Spce),
    Uspacs(Uspacs),
}

macro_rules! either {
    ($self:ident, $engine:ident => $call:expr) => {
        match $self {
            Self::Spce($engine) => $call,
            Self::Uspacs($engine) => $call,
        }
    };
}

impl Engine {
    /// Refuses if the host does not grant the memory.
    pub fn try_new(params: &Params) -> Result<Self, String> {
        let engine = match &params.engine {
            EngineParams::Spce(units) => Self::Spce(Spce::new(units)?),
            EngineParams::Uspacs(units) => Self::Uspacs(Uspacs::try_new(units)?),
        };
        // A simulation also stops a copy of the tuner, and neither a copy nor a small allocation can refuse.
        reserve::<u8>(params.model_bytes() + params.model_bytes() / 8)?;
        Ok(engine)
    }

    /// Why the tap's beats are not taken in this cycle, if they are not.
    #[inline(always)]
    pub fn stall(&self) -> Option<StallCause> {
        match self {
            Self::Spce(spce) => (!spce.ready()).then_some(StallCause::StackRows),
            Self::Uspacs(uspacs) => uspacs.stall(),
        }
    }

    /// This cycle's verdict proves that the row's cache evicts a line. Only SPCE says so.
    #[inline]
    pub fn evicts(&self, row: usize) -> bool {
        matches!(self, Self::Spce(spce) if spce.evicts(row))
    }

    /// Some counter or stack has yet to change.
    pub fn is_busy(&self) -> bool {
        either!(self, engine => engine.is_busy())
    }

    /// No register will change until the next beat.
    pub fn is_idle(&self) -> bool {
        either!(self, engine => engine.is_idle() && engine.table.counters.is_idle())
    }

    pub fn saturated(&self) -> bool {
        either!(self, engine => engine.table.counters.saturated())
    }

    /// A read of this counter would be taken in this cycle.
    pub fn read_ready(&self, row: usize, column: Column) -> bool {
        either!(self, engine => engine.table.counters.read_ready(engine.table.index(row, column)))
    }

    /// Call this before `step`, and only if `read_ready`. A counter that does not exist reads zero.
    pub fn read(&mut self, row: usize, column: Column) {
        either!(self, engine => engine.table.read(row, column));
    }

    /// The answer to the read of two cycles ago.
    #[inline]
    pub fn count(&self) -> Option<u64> {
        either!(self, engine => engine.table.count_read())
    }

    /// A counter's value through no port. It is for testbenches, not for hardware.
    pub fn peek(&self, row: usize, column: Column) -> u64 {
        either!(self, engine => engine.table.peek(row, column))
    }

    /// Returns the enables of the event counters.
    #[inline(always)]
    pub fn step(&mut self, inputs: &EngineInputs, monitor: &mut Monitor) -> u16 {
        let (events, counters) =
            either!(self, engine => (engine.step(inputs, monitor), &mut engine.table.counters));
        if inputs.clear.is_some() {
            counters.clear();
        }
        counters.step();
        events
    }

    pub fn probe(&self, probe: &mut dyn Probe, clear: Clear) {
        let name = if matches!(self, Self::Spce(_)) { "spce" } else { "uspacs" };
        probe.module_in(
            format_args!("g_{name}"),
            name,
            |probe| either!(self, engine => engine.probe(probe, clear)),
        );
    }
}
