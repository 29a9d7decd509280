//! The parts of the autonomous mode that keep their power in sleep.

use super::autonomous::{AdvantageTable, Credit, TableAccess};
use super::cells::{Clocked, Gated, may_skip};
use super::config_register::Config;
use super::control::{Control, Orders, State};
use super::gated::GatedDomain;
use super::ledger::{Ledger, LedgerInputs, LedgerParams, LedgerWrite, Subject};
use super::params::Params;
use super::ports::Inputs;
use super::probe::Probe;

pub struct PolicyInputs<'a> {
    pub bus: &'a Inputs,
    pub references: [bool; 2],
    pub control: &'a Control,
    pub orders: Orders,
    pub gated: &'a GatedDomain,
    pub configs: [Config; 2],
    pub overdue: bool,
    pub write: Option<LedgerWrite>,
}

/// What the autonomous mode does to the configuration registers in this cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches {
    pub load: [Option<u16>; 2],
    /// The move that is asked for is granted, or refused.
    pub answer: Option<bool>,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(first_rows, takes))]
pub struct Policy {
    pub credit: Credit,
    /// A selector that descends needs none.
    pub advantages: Option<Gated<AdvantageTable>>,
    pub ledger: Ledger,
    /// Each side's first row of results, and whether there is a cache for fetches and one for data.
    first_rows: [Option<usize>; 2],
    takes: [bool; 2],
}

impl Policy {
    pub fn new(params: &Params) -> Self {
        Self {
            credit: Credit::default(),
            advantages: params.selector().has_refills().then(|| Gated::new(AdvantageTable::new(params))),
            ledger: Ledger::new(LedgerParams::of_design(params)),
            first_rows: [0, 1].map(|side| params.engine.sides().nth(side).map(|side| side.first_row)),
            takes: params.takes(),
        }
    }

    /// With no allowance the ledger is off, and every move is granted.
    #[inline]
    pub fn is_promised(&self) -> bool {
        self.ledger.allowance() != 0
    }

    /// Steps the ledger, through which every switch goes.
    #[inline]
    pub fn account(&mut self, inputs: &PolicyInputs) -> Switches {
        let PolicyInputs { bus, control, orders, gated, configs, .. } = *inputs;
        let promised = self.is_promised();
        let moves = gated.moves(self.advantages.as_deref()).filter(|_| !orders.abort);
        let (side, index) = moves.unwrap_or_default();
        let (mut answered, mut load) =
            (true, [0, 1].map(|own| (moves.is_some() && own == side).then_some(index)));

        let enable = promised && control.is_autonomous();
        if enable || bus.psel || !self.ledger.is_cleared() || !may_skip() {
            let (miss, dirty) = bus.live_events(self.takes, self.first_rows[1].is_some());
            let home_row = |side: usize| Some(self.first_rows[side]? + usize::from(self.ledger.home()[side]));
            let proof = [0, 1].map(|side| home_row(side).is_some_and(|row| gated.proves(row)));
            let block_ends = self.ledger.count(inputs.references, self.ledger.counts_pauses());
            let outputs = self.ledger.step(&LedgerInputs {
                write: inputs.write,
                launch: promised && orders.launch,
                enable,
                live: configs.map(|config| config.index),
                pending: configs.map(|config| config.pending),
                block_ends,
                miss,
                l1_miss: [0, 1].map(|port| bus.live_l1_miss >> port & 1 == 1),
                dirty,
                proof,
                auditing: control.state() == State::Observe && gated.is_proving(),
                moves: moves.is_some(),
                subject: Subject { side, index, ..Subject::default() },
                ..LedgerInputs::default()
            });
            if promised {
                (answered, load) = (outputs.answered || inputs.overdue, outputs.load);
            }
        }
        Switches { load, answer: answered.then_some(load[side].is_some()) }
    }

    pub fn probe(&self, probe: &mut dyn Probe, access: TableAccess) {
        probe.module("credit", |probe| self.credit.probe(probe));
        if let Some(table) = &self.advantages {
            probe.module_in("g_compares", "advantages", |probe| table.probe(probe, access));
        }
        probe.module("ledger", |probe| self.ledger.probe(probe));
    }
}
