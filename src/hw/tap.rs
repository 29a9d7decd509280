//! The bus tap: a FIFO of processor cycles in front of the engine. A cycle's beats are pushed together and
//! reach the engine one cycle later at the earliest. When the FIFO is full the tap holds the processor or,
//! in drop mode, loses the beats. An engine that takes one beat a cycle gets the fetch first.
//! On its way to the FIFO an address passes the tag hash, the sampler and the repeat filter, if there are any.
//!
//! The FIFO is full in a cycle only if its head did not leave in the cycle before, or if it has a single place.
//! Whatever held the head then is the cause of this cycle's stall or drop.

use super::beats::{Beats, StallCause};
use super::cells::{Clocked, Fifo, Reg, Width};
use super::datapath::TagHash;
use super::monitor::Monitor;
use super::params::Params;
use super::ports::Inputs;
use super::probe::{Probe, Role, Signal, Value};
use super::regmap::Event;
use super::sampler::Sampler;
use super::spce::RepeatFilter;
use super::structure::Buffer;

pub struct TapInputs<'a> {
    pub bus: &'a Inputs,
    /// The bus has a beat, and the tuner looks at it.
    pub offered: bool,
    pub drop: bool,
    pub clear: bool,
    /// Why the engine takes no beat in this cycle, if it takes none.
    pub engine_stall: Option<StallCause>,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(takes, writes_back, address, narrows, hash, offset, line, single_issue, busy, stalled, peak))]
pub struct Tap {
    /// Some cache takes the fetches, and the data beats. Those that none takes are only counted.
    takes: [bool; 2],
    writes_back: bool,
    /// The address bits that the tap takes in.
    address: u64,
    /// It has a hash, a sampler or a filter.
    narrows: bool,
    hash: Option<TagHash>,
    offset: u32,
    line: Width,
    single_issue: bool,
    sampler: Option<Sampler>,
    filter: Option<RepeatFilter>,
    fifo: Fifo<Beats>,
    /// The head's fetch has gone and its data beat has not.
    half: Reg<bool>,
    /// What kept the head from leaving in the last cycle. Only waves and reports read it, so it takes no bits.
    held: Reg<Option<StallCause>>,
    busy: u64,
    stalled: u64,
    peak: usize,
}

impl Tap {
    pub fn new(params: &Params) -> Self {
        let line = params.tap_line();
        let (takes, writes_back) = (params.takes(), params.engine.sides().any(|side| side.writes_back));
        // With one side, every word of the FIFO is a beat of that side.
        let beats = if takes == [true; 2] { 2 * (line.0 + 1) } else { line.0 };
        Self {
            takes,
            writes_back,
            address: params.address.mask(),
            narrows: params.hash.is_some() || params.tap.sampling.is_some() || params.tap.filters_repeats,
            hash: params.hash,
            offset: params.offset,
            line,
            single_issue: params.tap.single_issue,
            sampler: params.tap.sampling.map(|sampling| Sampler::new(sampling, params.sample_position, line)),
            filter: params.tap.filters_repeats.then(|| RepeatFilter::new(&params.stack_units())),
            fifo: Fifo::new(params.tap.depth, Width(beats + u32::from(writes_back))),
            half: Reg::default(),
            held: Reg::default(),
            busy: 0,
            stalled: 0,
            peak: 0,
        }
    }

    #[inline]
    pub fn occupancy(&self) -> usize {
        self.fifo.count()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.fifo.is_full()
    }

    #[inline]
    pub fn bus_ready(&self, observing: bool, drop: bool) -> bool {
        !(observing && self.is_full() && !drop)
    }

    /// Why the FIFO is full, if it is.
    #[inline]
    pub fn stall_cause(&self) -> Option<StallCause> {
        self.is_full().then(|| self.held.q().unwrap_or(StallCause::TapDepth))
    }

    /// The beats offered to the engine.
    #[inline]
    pub fn head(&self) -> Option<Beats> {
        let head = self.fifo.head()?;
        let half = *self.half.q();
        let data_waits = self.single_issue && !half && head.fetch.is_some();
        Some(Beats { fetch: head.fetch.filter(|_| !half), data: head.data.filter(|_| !data_waits), ..*head })
    }

    /// The line address that the engine gets for this byte, unless sampling leaves it out.
    #[inline]
    pub fn line(&self, address: u64) -> Option<u64> {
        let address = address & self.address;
        let line = self.hash.map_or(address, |hash| hash.fold(address)) >> self.offset;
        self.sampler.as_ref().map_or(Some(line), |sampler| sampler.pass(line))
    }

    /// Returns the enables of the event counters, and whether the sampler moves on to other sets at this edge.
    #[inline(always)]
    pub fn step(&mut self, inputs: &TapInputs, monitor: &mut Monitor) -> (u16, bool) {
        self.issue(inputs.engine_stall);
        let (events, references) = match self.stall_cause() {
            _ if !inputs.offered => (0, [false; 2]),
            Some(cause) if !inputs.drop => {
                monitor.stalls[cause.index()] += 1;
                (Event::Stalls.when(true), [false; 2])
            }
            _ => (self.take(inputs.bus, inputs.drop, monitor), inputs.bus.references()),
        };
        if let Some(filter) = &mut self.filter
            && inputs.clear
        {
            filter.clear();
        }
        let references = u32::from(references[0]) + u32::from(references[1]);
        (events, self.sampler.as_mut().is_some_and(|sampler| sampler.step(inputs.clear, references)))
    }

    #[inline(always)]
    fn issue(&mut self, engine_stall: Option<StallCause>) {
        let Some(head) = self.fifo.head() else { return };
        self.peak = self.peak.max(self.fifo.count());
        if engine_stall.is_some() {
            *self.held.d() = engine_stall;
            self.stalled += 1;
            return;
        }
        self.busy += 1;
        let more = self.single_issue && !*self.half.q() && head.fetch.is_some() && head.data.is_some();
        *self.half.d() = more;
        *self.held.d() = more.then_some(StallCause::OneBeat);
        if !more {
            self.fifo.pop();
        }
    }

    #[inline(always)]
    fn take(&mut self, bus: &Inputs, drop: bool, monitor: &mut Monitor) -> u16 {
        let accept = !self.is_full();
        let (fetches, accesses) = (bus.fetch_valid & self.takes[0], bus.data_valid & self.takes[1]);
        let write = bus.data_write & self.writes_back;
        let [fetch, data] = if !self.narrows {
            let line = |valid: bool, address: u64| valid.then_some((address & self.address) >> self.offset);
            [line(fetches, bus.fetch_addr), line(accesses, bus.data_addr)]
        } else {
            self.narrow(fetches.then_some(bus.fetch_addr), accesses.then_some(bus.data_addr), write, accept)
        };
        let wanted = fetch.is_some() || data.is_some();
        if wanted && accept {
            self.fifo.push(Beats { fetch, data, write, arrival: monitor.now });
        }
        if drop {
            let beats = [(bus.fetch_valid, bus.fetch_split, fetch), (bus.data_valid, bus.data_split, data)];
            for (side, (valid, split, line)) in beats.into_iter().enumerate() {
                monitor.beat_offered(side, split || !valid, line.and(self.stall_cause()));
            }
        }

        let mut wide_beats = 0;
        if bus.fetch_addr | bus.data_addr > self.address {
            let wide = |valid: bool, address: u64| u64::from(valid && address > self.address);
            wide_beats = wide(fetches, bus.fetch_addr) + wide(accesses, bus.data_addr);
            monitor.wide_beats += wide_beats;
        }
        let [new_fetch, new_data] = bus.references();
        Event::Fetches.when(new_fetch)
            | Event::Reads.when(new_data & !bus.data_write)
            | Event::Writes.when(new_data & bus.data_write)
            | Event::Dropped.when(wanted & !accept)
            | Event::WideAddresses.when(wide_beats > 0)
    }

    /// The lines of the fetch and the data beat that pass the hash, the sampler and the filter.
    #[inline]
    fn narrow(
        &mut self,
        fetch: Option<u64>,
        data: Option<u64>,
        write: bool,
        accept: bool,
    ) -> [Option<u64>; 2] {
        let [fetch, data] = [fetch, data].map(|address| self.line(address?));
        match &mut self.filter {
            Some(filter) => filter.step(fetch, data, write, accept),
            None => [fetch, data],
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        let head = self.head().unwrap_or_default();
        let line = self.line;
        probe.wire("fetch_valid_o", Width::BIT, head.fetch.is_some());
        probe.wire("fetch_line_o", line, head.fetch.unwrap_or(0));
        probe.wire("data_valid_o", Width::BIT, head.data.is_some());
        probe.wire("data_line_o", line, head.data.unwrap_or(0));
        probe.wire("data_write_o", Width::BIT, head.data.is_some() && head.write);
        let (name, states) = (format_args!("stall_cause"), StallCause::SIGNAL_NAMES);
        let value = Value::Word(self.stall_cause().map_or(0, |cause| cause as u128));
        let width = Width::indexing(states.len());
        probe.signal(Signal { role: Role::Wire, name, rtl: name, width, value, states });
        probe.reg("half_q", Width(self.single_issue.into()), *self.half.q());
        probe.module("fifo", |probe| self.fifo.probe(probe));
        if let Some(sampler) = &self.sampler {
            probe.module_in("g_sampled", "sampler", |probe| sampler.probe(probe));
        }
        if let Some(filter) = &self.filter {
            probe.module_in("g_filtered", "filter", |probe| filter.probe(probe));
        }
        probe.stage("tap", self.busy, self.stalled);
        probe.occupancy(Buffer::Tap, self.peak, self.fifo.depth());
    }
}
