//! The in-order processor: it packs references into bus cycles, each with at most one fetch beat and then one
//! data beat, and offers each cycle until the tap takes it. A stall delays everything after it, and so
//! does a wait for a miss.

use super::bench::Bench;
use super::config::HwConfig;
use super::timeline::Timeline;
use crate::hw::setting::DECIMAL_ONE;
use crate::hw::{Inputs, State, Tuner};
use crate::space::Activity;
use crate::trace::{Kind, Reference, Step};
use crate::{Error, Result};

/// Shorter gaps are not worth asking whether the tuner's idle cycles can be skipped.
const LONG_GAP: u64 = 8;
/// Keeps every sum of cycles far from wrapping.
pub const LAST_CYCLE: u64 = 1 << 52;

#[inline]
pub fn count(activity: &mut Activity, kind: Kind, cached: bool) {
    let [fetches, reads, writes] = [Kind::Fetch, Kind::Read, Kind::Write].map(|each| u64::from(kind == each));
    if cached {
        activity.fetches += fetches;
        activity.reads += reads;
        activity.writes += writes;
    } else {
        activity.uncached_fetches += fetches;
        activity.uncached_reads += reads;
        activity.uncached_writes += writes;
    }
}

/// One side of the bus.
#[derive(Clone, Copy, Debug, Default)]
struct Beat {
    /// The processor uses this side. The tuner sees that only if the address is cached, and the beat is then valid.
    busy: bool,
    valid: bool,
    address: u64,
    /// It continues the reference of the last beat.
    split: bool,
}

/// When an autonomous tuner was awake. It can wake and fall asleep while the processor is idle.
#[derive(Clone, Debug)]
pub struct Wakings {
    state: State,
    /// The tuner cycle in which it woke, while it is awake.
    woke: Option<u64>,
    /// The tuner cycles of the wakings that are over.
    earlier: u64,
    /// The flags of `STATUS` at the end of each observation of this waking, if it has had one.
    flags: Option<u32>,
    /// The same for each waking that is over and that nobody has collected, with its cycles.
    pub ended: Vec<(u32, u64)>,
}

impl Wakings {
    pub fn new() -> Self {
        Self { state: State::Sleep, woke: None, earlier: 0, flags: None, ended: Vec::new() }
    }

    #[inline]
    pub fn is_awake(&self) -> bool {
        self.woke.is_some()
    }

    pub fn awake_cycles(&self, tuner: &Tuner) -> u64 {
        self.earlier + self.since_waking(tuner)
    }

    pub fn since_waking(&self, tuner: &Tuner) -> u64 {
        self.woke.map_or(0, |woke| tuner.cycle() - woke)
    }

    /// Sleep and clearing wipe the flags, so they are taken as an observation ends.
    fn take_flags(&mut self, tuner: &Tuner) {
        if self.state == State::Observe {
            self.flags = Some(self.flags.unwrap_or(0) | tuner.status());
        }
    }

    /// Notes the waking under way as over, if the tuner has observed in it.
    pub fn end_waking(&mut self, tuner: &Tuner) {
        self.take_flags(tuner);
        let cycles = self.since_waking(tuner);
        self.ended.extend(self.flags.take().map(|flags| (flags, cycles)));
    }

    #[inline(always)]
    fn follow(&mut self, tuner: &Tuner) {
        if tuner.state() != self.state {
            self.change(tuner);
        }
    }

    #[cold]
    fn change(&mut self, tuner: &Tuner) {
        if tuner.state() == State::Sleep {
            self.end_waking(tuner);
        } else {
            self.take_flags(tuner);
        }
        self.state = tuner.state();
        self.earlier += if self.state == State::Sleep { self.since_waking(tuner) } else { 0 };
        self.woke = (self.state != State::Sleep).then(|| self.woke.unwrap_or(tuner.cycle()));
    }
}

#[derive(Clone, Debug, Default)]
pub struct Processor {
    clock_ratio: u64,
    cpi: u32,
    offset: u32,
    drops: bool,
    /// The cycle being packed.
    fetch: Beat,
    data: Beat,
    write: bool,
    /// Idle time that earlier instructions have earned, in thousandths of a cycle.
    owed: u32,
    /// Cycles of waiting for misses that have not passed yet.
    wait_owed: f64,
    /// The trace's own time for its first reference.
    first_cycle: Option<u64>,
    pub activity: Activity,
    /// Not counting stalls.
    pub cycles: u64,
    /// The part of `cycles` that was spent waiting for misses.
    pub miss_cycles: u64,
    pub stall_cycles: u64,
    pub beats: u64,
    pub dropped: u64,
    /// The bits set in any address.
    pub address_bits_seen: u64,
    pub timeline: Timeline,
    /// A closed loop follows this from edge to edge, and not the tap.
    pub wakings: Option<Wakings>,
}

impl Processor {
    pub fn new(config: &HwConfig, offset: u32, drops: bool) -> Self {
        Self {
            clock_ratio: config.pace.clock_ratio.into(),
            cpi: config.pace.cpi,
            offset,
            drops,
            ..Self::default()
        }
    }

    /// Issues the next reference: in its cycle if the trace has its own timing, or else as early as it can.
    #[inline(always)]
    pub fn issue_step(&mut self, bench: &mut Bench, step: Step) -> Result<()> {
        let Step { reference, cycle, cached } = step;
        let has_fetched = self.activity.fetches + self.activity.uncached_fetches > 0;
        if let Some(cycle) = cycle {
            self.idle_until(bench, cycle)?;
        } else if self.cpi != DECIMAL_ONE && (reference.kind == Kind::Fetch || !has_fetched) {
            self.pay_idle(bench)?;
            self.owed += self.cpi - DECIMAL_ONE;
        }
        count(&mut self.activity, reference.kind, cached);
        if cached {
            self.activity.written_bytes +=
                if reference.kind == Kind::Write { reference.size.into() } else { 0 };
            self.issue(bench, reference)
        } else {
            self.beat(bench, reference.kind, Beat { busy: true, ..Beat::default() })
        }
    }

    /// Pauses for a miss of the reference just issued, once its bus cycle is over. Fractions of a cycle add up.
    #[inline]
    pub fn wait(&mut self, cycles: f64) {
        self.wait_owed += cycles;
    }

    pub fn finish(&mut self, bench: &mut Bench) -> Result<()> {
        self.flush(bench)?;
        self.pay_idle(bench)
    }

    fn idle_until(&mut self, bench: &mut Bench, cycle: u64) -> Result<()> {
        if self.cpi != DECIMAL_ONE {
            return Err(Error::Usage("cpi does not apply to a trace that has its own cycle timing".into()));
        }
        let due = cycle - *self.first_cycle.get_or_insert(cycle);
        if due > LAST_CYCLE {
            return Err(Error::input(
                format!("cycle {cycle}"),
                "is more than 2^52 cycles after the trace's first",
            ));
        }
        // Waits for misses put off everything after them.
        if due + self.miss_cycles > self.cycles {
            self.flush(bench)?;
            self.idle(bench, due + self.miss_cycles - self.cycles)?;
        }
        Ok(())
    }

    fn pay_idle(&mut self, bench: &mut Bench) -> Result<()> {
        if self.owed >= DECIMAL_ONE {
            self.flush(bench)?;
            self.idle(bench, (self.owed / DECIMAL_ONE).into())?;
            self.owed %= DECIMAL_ONE;
        }
        Ok(())
    }

    #[inline(always)]
    fn issue(&mut self, bench: &mut Bench, reference: Reference) -> Result<()> {
        let Reference { address, kind, .. } = reference;
        let beat = |address, split| Beat { busy: true, valid: true, address, split };
        self.address_bits_seen |= reference.last_byte();
        self.beat(bench, kind, beat(address, false))?;
        for line in address >> self.offset..reference.last_byte() >> self.offset {
            self.beat(bench, kind, beat((line + 1) << self.offset, true))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn beat(&mut self, bench: &mut Bench, kind: Kind, beat: Beat) -> Result<()> {
        if kind == Kind::Fetch || self.data.busy {
            self.flush(bench)?;
        }
        if kind == Kind::Fetch {
            self.fetch = beat;
        } else {
            self.data = beat;
            self.write = beat.valid && kind == Kind::Write;
        }
        self.beats += u64::from(beat.valid);
        Ok(())
    }

    /// Puts the packed cycle on the bus. Its beats are valid in the first tuner cycle of a processor cycle.
    fn flush(&mut self, bench: &mut Bench) -> Result<()> {
        if !(self.fetch.busy || self.data.busy) {
            return Ok(());
        }
        loop {
            *bench.tuner.inputs_mut() = Inputs {
                fetch_valid: self.fetch.valid,
                fetch_addr: self.fetch.address,
                fetch_split: self.fetch.split,
                data_valid: self.data.valid,
                data_addr: self.data.address,
                data_split: self.data.split,
                data_write: self.write,
                ..Inputs::default()
            };
            let taken = bench.tuner.bus_ready();
            self.edge(bench)?;
            if self.clock_ratio > 1 {
                self.rest(bench, self.clock_ratio - 1)?;
            }
            if taken {
                break;
            }
            self.stall_cycles += 1;
        }
        if self.drops {
            self.dropped = bench.tuner.monitor().dropped();
        }
        self.cycles += 1;
        for beat in [&mut self.fetch, &mut self.data] {
            // Field by field, since a copy of the whole is measurably slower.
            (beat.busy, beat.valid, beat.address, beat.split) = (false, false, 0, false);
        }
        self.write = false;
        if self.wait_owed >= 1.0 { self.pay_wait(bench) } else { Ok(()) }
    }

    #[cold]
    fn pay_wait(&mut self, bench: &mut Bench) -> Result<()> {
        let cycles = self.wait_owed as u64;
        self.wait_owed -= cycles as f64;
        self.miss_cycles += cycles;
        if self.miss_cycles > LAST_CYCLE {
            return Err(Error::Usage(
                "the memory is so slow that the run takes more than 2^52 cycles".into(),
            ));
        }
        bench.processor_waits(true);
        self.idle(bench, cycles)?;
        bench.processor_waits(false);
        Ok(())
    }

    fn idle(&mut self, bench: &mut Bench, cycles: u64) -> Result<()> {
        self.cycles += cycles;
        self.rest(bench, cycles * self.clock_ratio)
    }

    /// Tuner cycles with nothing on the bus.
    fn rest(&mut self, bench: &mut Bench, edges: u64) -> Result<()> {
        *bench.tuner.inputs_mut() = Inputs::default();
        for left in (1..=edges).rev() {
            if left >= LONG_GAP && bench.skip_idle(left) {
                self.timeline.record(0, left);
                break;
            }
            self.edge(bench)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn edge(&mut self, bench: &mut Bench) -> Result<()> {
        let Some(wakings) = &mut self.wakings else {
            self.timeline.tick(bench.tuner.tap_occupancy());
            return bench.edge();
        };
        bench.edge()?;
        wakings.follow(&bench.tuner);
        Ok(())
    }
}
