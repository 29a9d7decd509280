//! Saturating counters, any number of which can count one in the same cycle, with most of their bits in an SRAM.
//!
//! Each counter has a few low bits and a carry in flip-flops. While any carry is set, the *scrubber* visits one
//! counter a cycle and adds its carry to the SRAM. The low bits take longer to wrap than the scrubber takes for a
//! lap, so no count is lost. A read goes down the scrubber's pipeline and is answered two cycles later. Its low bits
//! are picked a cycle after its word, once the index is in a register, so it gives the count of that cycle.

use std::fmt::Display;

use super::clock::{Clocked, may_skip};
use super::low_counters::LowCounters;
use super::reg::{DataReg, Reg};
use super::sram::Sram;
use crate::hw::probe::{Ports, Probe, Probed, Role, Value};
use crate::hw::width::Width;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Probed)]
enum State {
    /// Nothing is known of the flip-flops or of the SRAM.
    #[default]
    Reset,
    /// The SRAM is being zeroed, a word a cycle. Carries wait, though only a saturating counter has one so soon.
    Wipe,
    /// The SRAM is all zeros.
    Blank,
    Used,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Control {
    state: State,
    pointer: usize,
    /// The counter at the pointer has a carry, so the scrubber reads its word in this cycle.
    due: bool,
    /// What the adder works for in this cycle.
    scrubbing: bool,
    reading: bool,
    /// Where the sum goes in this cycle.
    writing: bool,
    answering: bool,
    saturated: bool,
}

/// What travels beside the SRAM's read.
#[derive(Clone, Copy, Debug, Default)]
struct Operands {
    index: usize,
    exists: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Sum {
    index: usize,
    /// An SRAM word: the counter's upper bits, and above them one that stays set once they have overflowed.
    word: u64,
    low: u32,
}

#[derive(Clone, Debug)]
pub struct CounterRam {
    width: Width,
    word: Width,
    low: LowCounters,
    sram: Sram<u64>,
    control: Reg<Control>,
    operands: DataReg<Operands>,
    sum: DataReg<Sum>,
    /// This cycle's inputs.
    read: Option<Option<usize>>,
    clear: bool,
    /// Some stage of the pipeline has work in this cycle.
    busy: bool,
    driven: bool,
}

impl CounterRam {
    pub fn new(counters: usize, width: Width) -> Self {
        // A lap, and the two cycles for which a write holds back a read, leave a cycle for the reader.
        let low = Width::holding(counters + 2).min(width);
        let word = Width(width.0 + 1 - low.0);
        Self {
            width,
            word,
            low: LowCounters::new(counters, low),
            sram: Sram::new(counters, 1, word, Ports::ReadAndWrite, 1),
            control: Reg::default(),
            operands: DataReg::default(),
            sum: DataReg::default(),
            read: None,
            clear: false,
            busy: true,
            driven: false,
        }
    }

    /// Counts one in counter `first + bit` for each bit of `enables`.
    #[inline]
    pub fn count(&mut self, first: usize, enables: u64) {
        self.low.count(first, enables);
    }

    /// Zeroes every counter at the edge. They can count in the next cycle.
    pub fn clear(&mut self) {
        self.clear = true;
    }

    /// Whether a read of this counter is taken in this cycle. `None` is a counter that does not exist.
    pub fn read_ready(&self, index: Option<usize>) -> bool {
        let q = self.control.q();
        let in_flight = (q.scrubbing && index == Some(self.operands.q().index))
            || (q.writing && index == Some(self.sum.q().index));
        matches!(q.state, State::Blank | State::Used) && !q.due && !in_flight
    }

    /// Asks for the value that a counter has in the next cycle, or for zero if it does not exist.
    pub fn read(&mut self, index: Option<usize>) {
        debug_assert!(self.read_ready(index) && self.read.is_none(), "a counter read that cannot be taken");
        self.read = Some(index);
    }

    /// The answer to the read of two cycles ago.
    #[inline]
    pub fn count_read(&self) -> Option<u64> {
        self.control.q().answering.then(|| self.join(self.sum.q().word, self.sum.q().low))
    }

    /// Some count was lost. This rises when the scrubber reaches that counter.
    pub fn saturated(&self) -> bool {
        self.control.q().saturated
    }

    /// No register will change until the next count, read or clear.
    #[inline]
    pub fn is_idle(&self) -> bool {
        !self.busy && !self.low.any_carry()
    }

    /// A counter's whole value, through no port. It is for testbenches and waveforms, not for hardware.
    pub fn peek(&self, index: usize) -> u64 {
        let q = self.control.q();
        let word = match q.state {
            State::Reset => return 0,
            State::Wipe => 0,
            _ if q.writing && self.sum.q().index == index => self.sum.q().word,
            _ => self.sram.peek(index)[0],
        };
        let in_adder = q.scrubbing && self.operands.q().index == index;
        self.join(self.add(word, u64::from(in_adder) + u64::from(self.low.carry(index))), self.low.low(index))
    }

    #[inline]
    fn add(&self, word: u64, carries: u64) -> u64 {
        let overflow = 1 << (self.word.0 - 1);
        let sum = word + carries;
        sum & (overflow - 1) | if sum >= overflow { overflow } else { 0 }
    }

    #[inline]
    fn has_overflowed(&self, word: u64) -> bool {
        word >> (self.word.0 - 1) == 1
    }

    fn join(&self, word: u64, low: u32) -> u64 {
        if self.has_overflowed(word) {
            self.width.mask()
        } else {
            word << self.low.width().0 | u64::from(low)
        }
    }

    /// The address and the word on the SRAM's write port.
    #[inline]
    fn write(&self) -> Option<(usize, u64)> {
        let q = self.control.q();
        match q.state {
            State::Wipe => Some((q.pointer, 0)),
            _ => q.writing.then(|| (self.sum.q().index, self.sum.q().word)),
        }
    }

    /// Call this once a cycle, after `read` and `clear`.
    #[inline]
    pub fn step(&mut self) {
        if self.busy || self.read.is_some() || self.clear || !may_skip() {
            self.advance();
        } else if self.low.any_carry() {
            self.walk();
        }
    }

    #[inline]
    fn next(&self) -> usize {
        let next = self.control.q().pointer + 1;
        if next == self.sram.depth() { 0 } else { next }
    }

    /// What `advance` does while the scrubber is on its way to a carry, with its pipeline empty.
    #[inline]
    fn walk(&mut self) {
        let pointer = self.next();
        self.busy = self.low.carry(pointer);
        *self.control.d() = Control { state: State::Used, pointer, due: self.busy, ..*self.control.q() };
    }

    fn advance(&mut self) {
        self.driven = true;
        let q = *self.control.q();
        let read = self.read.take();
        let clear = std::mem::take(&mut self.clear) || q.state == State::Reset;

        if let Some(index) = if q.due { Some(Some(q.pointer)) } else { read } {
            // A clear makes the word that is being read stale.
            self.operands.d().exists = index.is_some() && !clear;
            if let Some(index) = index {
                self.sram.read(index);
                self.operands.d().index = index;
            }
        }
        if q.scrubbing || q.reading {
            let Operands { index, exists } = *self.operands.q();
            let word = self.add(self.sram.read_data()[0], u64::from(q.scrubbing || self.low.carry(index)));
            let sum = self.sum.d();
            sum.index = index;
            sum.word = if exists { word } else { 0 };
            if q.reading {
                sum.low = if exists { self.low.low(index) } else { 0 };
            }
        }
        if let Some((address, word)) = self.write() {
            self.sram.write(address)[0] = word;
        }
        if q.due {
            self.low.take_carry(q.pointer);
        }
        if clear {
            self.low.clear();
        }

        let next = self.next();
        let (state, pointer) = match q.state {
            State::Reset | State::Used if clear => (State::Wipe, 0),
            State::Wipe if next == 0 => (State::Blank, next),
            State::Wipe => (State::Wipe, next),
            _ if self.low.any_carry() => (State::Used, next),
            state => (state, q.pointer),
        };
        let d = Control {
            state,
            pointer,
            // With one counter, the carry at `next` may be the one that is being taken.
            due: !clear && q.state != State::Wipe && self.low.carry(next) && !(q.due && next == q.pointer),
            scrubbing: !clear && q.due,
            reading: read.is_some(),
            writing: !clear && q.scrubbing,
            answering: q.reading,
            saturated: !clear && (q.saturated || (q.writing && self.has_overflowed(self.sum.q().word))),
        };
        self.busy = state == State::Wipe || d.due || d.scrubbing || d.reading || d.writing || d.answering;
        *self.control.d() = d;
    }

    /// Lists one counter's whole value. `rtl` is this cell's path from the gated domain.
    pub fn probe_view(&self, probe: &mut dyn Probe, index: usize, label: impl Display, rtl: impl Display) {
        let value = Value::Word(self.peek(index).into());
        let rtl = format_args!("/g_full.u_core.u_gated.{rtl}.count_q[{index}]");
        probe.part(Role::Counter, format_args!("{label}"), rtl, self.width, value);
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let operands = self.operands.q();
        let sum = self.sum.q();
        let index = Width::indexing(self.sram.depth());
        probe.regs(self.control.q(), &[("pointer", index)]);
        self.low.probe(probe);
        probe.reg("operand_index_q", index, operands.index);
        probe.reg("operand_exists_q", Width::BIT, operands.exists);
        probe.reg("sum_index_q", index, sum.index);
        probe.reg("sum_word_q", self.word, sum.word);
        probe.reg("sum_low_q", self.low.width(), sum.low);
        let read_data = Value::Word(self.sram.read_data()[0].into());
        probe.module("sram", |probe| self.sram.probe_output(probe, read_data));
        probe.adders(1, self.word);
        probe.adders(1, index);
        probe.comparators(2, index);
    }
}

impl Clocked for CounterRam {
    #[inline]
    fn clock(&mut self) {
        self.low.clock();
        self.control.clock();
        if std::mem::take(&mut self.driven) {
            self.sram.clock();
            self.operands.clock();
            self.sum.clock();
        }
    }

    fn reset(&mut self) {
        self.sram.reset();
        self.control.reset();
        self.busy = true;
    }

    /// The scrubber must have nothing in flight. A wipe is cut short.
    fn preload(&mut self, count: u64) {
        let count = count.min(self.width.mask());
        self.low.preload(count);
        for index in 0..self.sram.depth() {
            self.sram.poke(index)[0] = count >> self.low.width().0;
        }
        self.control.d().state = State::Used;
        self.control.clock();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    fn tick(ram: &mut CounterRam) {
        ram.step();
        ram.clock();
    }

    /// Plain integers are the reference. A reader asks in every cycle, while up to every counter counts.
    #[test]
    fn reads_equal_plain_counters_and_neither_reader_nor_scrubber_starves() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (counters, bits) in
            [(1, 9), (2, 64), (5, 2), (5, 3), (13, 8), (20, 2), (54, 40), (61, 10), (70, 9)]
        {
            let mut ram = CounterRam::new(counters, Width(bits));
            tick(&mut ram);
            let largest = Width(bits).mask();
            let mut plain = vec![0_u64; counters];
            let mut answers = VecDeque::from([None, None]);
            let mut wanted = 0;
            let mut waited = 0;
            for cycle in 0..6000 {
                assert_eq!(ram.count_read(), answers.pop_front().unwrap());
                assert!((0..counters).all(|index| ram.peek(index) == plain[index].min(largest)));
                let index = (wanted < counters).then_some(wanted);
                let taken = ram.read_ready(index);
                waited += 1;
                if taken {
                    ram.read(index);
                    wanted = rng.usize(..=counters);
                    waited = 0;
                }
                let patience = (counters + 2) << (ram.low.width().0 + 1);
                assert!(bits < 4 || waited <= patience, "{counters} counters starve their reader");
                for (index, count) in plain.iter_mut().enumerate() {
                    let counts = (cycle % 1000 < 600 || rng.bool()) && (bits > 2 || cycle % 2500 < 4);
                    ram.count(index, counts.into());
                    *count += u64::from(counts);
                }
                if cycle % 2500 == 2499 {
                    assert_eq!(ram.saturated(), bits < 12);
                    ram.clear();
                    plain.fill(0);
                }
                answers.push_back(taken.then(|| index.map_or(0, |index| plain[index].min(largest))));
                tick(&mut ram);
            }
        }
    }

    #[test]
    fn only_a_lost_count_saturates() {
        let mut ram = CounterRam::new(3, Width(40));
        ram.preload((1 << 40) - 2);
        let states = [(); 2].map(|()| {
            ram.count(1, 1);
            (0..7).for_each(|_| tick(&mut ram));
            (ram.peek(1), ram.saturated(), ram.is_idle())
        });
        assert_eq!(states, [((1 << 40) - 1, false, true), ((1 << 40) - 1, true, true)]);
    }
}
