use arbitrary_int::u11;

use super::*;

const STEP: i64 = 256;
const OPENING: i64 = 40 * STEP;

/// One side of three configurations, of which 0 is home, with a cache that acknowledges at once.
struct Rig {
    ledger: Ledger,
    idle: LedgerInputs,
    /// Those still to come, one in each cycle.
    fetches: usize,
}

impl Rig {
    fn new() -> Self {
        let mut rig = Self {
            ledger: Ledger::new(LedgerParams::new(&[(3, 8)])),
            idle: LedgerInputs::default(),
            fetches: 0,
        };
        let price = |miss, fetches, data, dearer| {
            LedgerWrite::Price(
                Price { excluded: false, dearer, miss, fetches: u11::new(fetches), data: u11::new(data) }
                    .pack(),
            )
        };
        let rows = [
            price(128, 640, 0, false),
            price(100, 200, 0, false),
            price(100, 2000, 0, true),
            price(250, 20, 1, false),
        ];
        for write in [LedgerWrite::Allowance(40), LedgerWrite::Slack(5)].into_iter().chain(rows) {
            rig.tick(|inputs| inputs.write = Some(write));
        }
        assert!(rig.ledger.is_priced());
        rig.tick(|inputs| inputs.launch = true);
        rig.idle.enable = true;
        rig.change(0, |_| {});
        rig
    }

    fn tick(&mut self, drive: impl Fn(&mut LedgerInputs)) -> LedgerOutputs {
        let block_ends = self.ledger.count([self.fetches > 0, false], self.ledger.counts_pauses());
        self.fetches = self.fetches.saturating_sub(1);
        let mut inputs = LedgerInputs { block_ends, ..self.idle };
        drive(&mut inputs);
        let outputs = self.ledger.step(&inputs);
        self.ledger.clock();
        self.idle.live[0] = outputs.load[0].unwrap_or(inputs.live[0]);
        self.idle.pending[0] = outputs.load[0].is_some();
        outputs
    }

    /// What that many cycles with those inputs do to the balance.
    fn change(&mut self, cycles: usize, drive: impl Fn(&mut LedgerInputs)) -> i64 {
        let before = self.ledger.units();
        for cycle in 0..cycles + 20 {
            self.tick(|inputs| {
                if cycle < cycles {
                    drive(inputs)
                }
            });
        }
        self.ledger.units() - before
    }

    fn fetch(&mut self, fetches: usize) -> i64 {
        self.fetches = fetches;
        self.change(fetches, |_| {})
    }

    fn ask(&mut self, index: u16) -> u16 {
        while !self.tick(|inputs| (inputs.moves, inputs.subject.index) = (true, index)).answered {}
        self.change(0, |_| {});
        self.idle.live[0]
    }
}

#[test]
fn at_home_only_the_slack_is_earned() {
    let mut rig = Rig::new();
    assert_eq!(rig.ledger.units(), OPENING);
    assert_eq!(rig.fetch(4096), 640 / 32);
    assert_eq!(rig.change(3, |inputs| inputs.miss[0] = true), 3 * 128 / 32);
    assert_eq!(rig.change(3, |inputs| (inputs.dirty, inputs.proof[0]) = (true, true)), 0);
}

#[test]
fn away_every_cost_is_charged_and_only_proofs_are_credited() {
    let mut rig = Rig::new();
    assert_eq!((rig.ask(1), rig.ledger.units()), (1, OPENING - 20 * STEP - 1));
    assert_eq!(rig.fetch(4096), 660 - 200);
    assert_eq!(rig.change(5, |inputs| (inputs.miss[0], inputs.dirty) = (true, true)), -1000);
    assert_eq!(rig.change(2, |inputs| inputs.proof[0] = true), 2 * 132);
}

#[test]
fn a_move_must_leave_a_grain_but_the_way_home_is_free() {
    let mut rig = Rig::new();
    assert_eq!([1, 2, 0].map(|index| rig.ask(index)), [1, 2, 0]);
    assert_eq!(rig.ledger.units(), OPENING - 21 * STEP - 2);
    assert_eq!((rig.ask(1), rig.ledger.units()), (0, OPENING - 21 * STEP - 2));
}

#[test]
fn a_negative_balance_sends_a_side_home_at_its_next_charge() {
    let mut rig = Rig::new();
    rig.ask(1);
    (0..52).for_each(|_| assert_eq!(rig.change(1, |inputs| inputs.miss[0] = true), -100));
    assert_eq!((rig.ledger.units(), rig.idle.live[0]), (-81, 1));
    assert_eq!(rig.ledger.need(true, rig.idle.live), Need { low: true, audit: true, urgent: true });
    rig.change(1, |inputs| inputs.miss[0] = true);
    assert_eq!(rig.idle.live[0], 0);
}

#[test]
fn dearer_hits_alone_send_a_side_home() {
    let mut rig = Rig::new();
    rig.ask(2);
    rig.fetch(5 * 4096);
    assert_eq!((rig.idle.live[0], rig.ledger.units()), (0, 20 * STEP + 4 * (660 - 2000) + 20 - 1));
}

#[test]
fn so_does_leakage_while_the_processor_pauses() {
    for (index, live, balance) in [(1, 1, 20 * STEP - 1), (2, 0, 20 * STEP - 21 * 250 - 1)] {
        let mut rig = Rig::new();
        rig.ask(index);
        rig.change(30 * 4096, |_| {});
        assert_eq!((rig.idle.live[0], rig.ledger.units()), (live, balance));
        assert!(rig.ledger.is_idle());
    }
}
