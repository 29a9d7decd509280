//! The top level with its pins and its clock, and what a testbench may look at.

use super::cells::{Clocked, may_skip};
use super::control::State;
use super::core::Core;
use super::ledger::Ledger;
use super::monitor::Monitor;
use super::params::Params;
use super::ports::{Inputs, Outputs};
use super::probe::Probe;
use super::regmap::Column;
use super::tap::Tap;
use super::tiny::Tiny;

/// What the top level holds. Every core has the same pins.
#[derive(Clone, Debug, Clocked)]
#[allow(clippy::large_enum_variant, reason = "there is one, and a box would slow every tick")]
enum AnyCore {
    Full(Core),
    Tiny(Tiny),
}

/// The same call on whichever core it is.
macro_rules! on_core {
    ($any:expr, $core:ident => $call:expr) => {
        match $any {
            AnyCore::Full($core) => $call,
            AnyCore::Tiny($core) => $call,
        }
    };
}

/// The clocked model of the whole tuner. Drive [`inputs_mut`](Self::inputs_mut), read
/// [`outputs`](Self::outputs), then [`tick`](Self::tick).
#[derive(Clone, Debug)]
pub struct Tuner {
    params: Params,
    inputs: Inputs,
    core: AnyCore,
    monitor: Monitor,
}

impl Tuner {
    /// Refuses if the host does not grant the memory.
    pub(crate) fn try_new(params: Params) -> Result<Self, String> {
        let core = match &params.tiny {
            Some(tiny) => AnyCore::Tiny(Tiny::new(&params, tiny)),
            None => AnyCore::Full(Core::try_new(&params)?),
        };
        Ok(Self { core, params, inputs: Inputs::default(), monitor: Monitor::default() })
    }

    /// The input pins. They keep their values from one cycle to the next.
    #[inline]
    pub fn inputs_mut(&mut self) -> &mut Inputs {
        &mut self.inputs
    }

    /// The output pins in this cycle, given the present inputs.
    pub fn outputs(&self) -> Outputs {
        on_core!(&self.core, core => core.outputs(&self.inputs))
    }

    /// One rising clock edge.
    pub fn tick(&mut self) {
        if self.inputs.reset {
            self.core.reset();
        } else {
            on_core!(&mut self.core, core => core.tick(&self.inputs, &mut self.monitor));
        }
        self.monitor.now += 1;
    }

    /// Rising edges since the model was created.
    pub fn cycle(&self) -> u64 {
        self.monitor.now
    }

    pub(crate) fn probe(&self, probe: &mut dyn Probe) {
        self.inputs.probe(probe);
        self.outputs().probe(probe);
        match &self.core {
            AnyCore::Full(core) => {
                probe.instance("g_full.u_core", |probe| core.probe(probe, &self.params, &self.inputs))
            }
            AnyCore::Tiny(core) => probe.instance("g_tiny.u_core", |probe| core.probe(probe)),
        }
    }
}

/// What a testbench inside the crate may do without going through the pins. None of it is hardware.
impl Tuner {
    pub(crate) fn params(&self) -> &Params {
        &self.params
    }

    pub(crate) fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    #[inline]
    pub(crate) fn state(&self) -> State {
        on_core!(&self.core, core => core.state())
    }

    /// The core with a tap, an engine and result counters, which `tiny` is not.
    #[inline]
    fn full(&self) -> Option<&Core> {
        match &self.core {
            AnyCore::Full(core) => Some(core),
            AnyCore::Tiny(_) => None,
        }
    }

    /// `None` in a core that has no tap.
    #[inline]
    pub(crate) fn try_tap(&self) -> Option<&Tap> {
        self.full().map(|core| &core.gated.tap)
    }

    /// The bus cycles that wait for the engine.
    #[inline]
    pub(crate) fn tap_occupancy(&self) -> usize {
        self.try_tap().map_or(0, Tap::occupancy)
    }

    #[inline]
    pub(crate) fn bus_ready(&self) -> bool {
        on_core!(&self.core, core => core.bus_ready())
    }

    /// What `STATUS` would read.
    pub(crate) fn status(&self) -> u32 {
        on_core!(&self.core, core => core.status())
    }

    /// The configuration pins alone.
    #[inline]
    pub(crate) fn configs(&self) -> [u16; 2] {
        on_core!(&self.core, core => core.configs()).map(|config| config.index)
    }

    /// The ledger's balance in the unit of its prices, in a design with the autonomous mode.
    #[inline]
    pub(crate) fn balance_units(&self) -> Option<i64> {
        on_core!(&self.core, core => core.ledger().map(Ledger::units))
    }

    /// How often the ledger's flip-flops have been clocked, since the model was created.
    pub(crate) fn ledger_clocks(&self) -> u64 {
        on_core!(&self.core, core => core.ledger()).map_or(0, |ledger| ledger.clocks())
    }

    /// The cycles in which the scorer has run, since the model was created.
    pub(crate) fn scoring_cycles(&self) -> u64 {
        on_core!(&self.core, core => core.gated.scoring_cycles())
    }

    /// Every beat so far has reached the counters.
    pub(crate) fn is_drained(&self) -> bool {
        on_core!(&self.core, core => core.gated.is_empty())
    }

    /// A result counter, which is final once the tuner [is drained](Self::is_drained).
    pub(crate) fn result_count(&self, row: usize, column: Column) -> u64 {
        self.full().expect("only a tuner with result counters is asked").gated.engine.peek(row, column)
    }

    /// Sets every counter, so that a test can reach their limits.
    pub(crate) fn preload(&mut self, count: u64) {
        self.core.preload(count);
    }

    /// Gives the gated domain the contents of another tuner's, as a loss of power might.
    #[cfg(test)]
    pub(crate) fn lose_power(&mut self, other: &Self) {
        match (&mut self.core, &other.core) {
            (AnyCore::Full(own), AnyCore::Full(other)) => own.lose_power(other),
            (AnyCore::Tiny(own), AnyCore::Tiny(other)) => own.lose_power(other),
            _ => panic!("both tuners are of one design"),
        }
    }

    /// Lets `edges` cycles pass with these inputs if none of them would change a register, and says whether it did.
    pub(crate) fn skip_idle(&mut self, edges: u64) -> bool {
        let idle =
            may_skip() && on_core!(&self.core, core => core.is_idle()) && self.inputs == Inputs::default();
        self.monitor.now += if idle { edges } else { 0 };
        idle
    }
}
