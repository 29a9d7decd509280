//! Turns the beats of the watched sets into touches. Each port keeps its last touch, which filters repeats and waits
//! there for the queue. One that is replaced while it waits is dropped.

use super::params::{Line, TinyParams};
use crate::hw::bits::packed;
use crate::hw::cells::{Clocked, DataReg, Memo, Reg, Width};
use crate::hw::probe::{Probe, Role, Value};

/// A reference to a line other than the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Touch {
    pub side: u8,
    pub stack: u16,
    /// A hash, which is never zero, above the address bits that pick a set in the finer layers.
    pub tag: u32,
}

impl Touch {
    pub fn pack(self, params: &TinyParams) -> u128 {
        (u128::from(self.side) << params.stack.0 | u128::from(self.stack)) << params.tag().0
            | u128::from(self.tag)
    }
}

/// A port that is watched: its side, the line size to watch it at, and the group of sets.
#[derive(Clone, Copy, Debug)]
pub struct Watched {
    pub side: u8,
    pub line: Line,
    pub group: u16,
}

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    filters: [bool; 2],
    waits: [bool; 2],
    dropped: [bool; 2],
    /// A unified cache needs its touches in order. Otherwise data goes first, since a fetch stays longer in its line.
    fetch_first: bool,
    sampled: bool,
}

#[derive(Clone, Debug, Default, Clocked)]
#[clocked(skip(loads))]
pub struct Filter {
    last: DataReg<[Touch; 2]>,
    regs: Reg<Regs>,
    /// Each port's last line, and what it became. What is watched does not change within a slot.
    lines: [Memo<(u64, Option<Touch>)>; 2],
    loads: u64,
}

/// The first pieces go in more than once, so that no two bits of a 32-bit address have the same effect.
fn hash_of(mut upper: u64, bits: Width) -> u32 {
    let rotated = |piece: u64, by: u32| bits.wrap(piece << by | piece >> (bits.0 - by));
    let (mut hash, mut number, mut turn) = (0, 0, 0);
    while upper != 0 {
        let piece = bits.wrap(upper);
        hash ^= rotated(piece, turn);
        hash ^= if (1..=3).contains(&number) { piece } else { 0 };
        hash ^= if number == 3 { rotated(piece, 1) } else { 0 };
        (upper, number, turn) = (upper >> bits.0, number + 1, if turn + 1 == bits.0 { 0 } else { turn + 1 });
    }
    (if hash == 0 { bits.wrap(0xaaaa_aaaa) } else { hash }) as u32
}

/// A line size with more sets than there are stacks has some set bits, turned by the top ones, pick a group.
fn touch_of(params: &TinyParams, &Watched { side, line, group }: &Watched, address: u64) -> Option<Touch> {
    let set = params.way.wrap(address) >> line.offset;
    let stack = set >> (line.group_from + line.group.0) << line.group_from | Width(line.group_from).wrap(set);
    let other_group = set >> line.group_from ^ stack << line.group.0 >> params.stack.0 ^ u64::from(group);
    if line.group.wrap(other_group) != 0 {
        return None;
    }
    let (above_way, subset) = (params.address.wrap(address) >> params.way.0, params.subset());
    let tag = hash_of(above_way >> subset.0, params.hash) << subset.0 | subset.wrap(above_way) as u32;
    Some(Touch { side, stack: stack as u16, tag })
}

impl Filter {
    #[inline(always)]
    fn touch(&mut self, params: &TinyParams, port: usize, beat: Option<(&Watched, u64)>) -> Option<Touch> {
        let (watched, address) = beat?;
        let memo = &mut self.lines[port];
        let line = address >> watched.line.offset;
        if !memo.is_known() || memo.0 != line {
            memo.set((line, touch_of(params, watched, address)));
        }
        memo.1
    }

    #[inline]
    fn offered_port(&self) -> usize {
        let q = self.regs.q();
        usize::from(q.waits[1] && !(q.fetch_first && q.waits[0]))
    }

    #[inline]
    pub fn offer(&self) -> Option<Touch> {
        let port = self.offered_port();
        self.regs.q().waits[port].then(|| self.last.q()[port])
    }

    /// The last beat was in a watched set.
    #[inline]
    pub fn sampled(&self) -> bool {
        self.regs.q().sampled
    }

    /// The ports that have just dropped a touch.
    #[inline]
    pub fn dropped(&self) -> [bool; 2] {
        self.regs.q().dropped
    }

    #[inline(always)]
    pub fn offers(&self) -> bool {
        self.regs.q().waits != [false; 2]
    }

    /// Whether a beat on this port would change no register, because it repeats the port's last line.
    #[inline(always)]
    pub fn absorbs(&self, port: usize, beat: Option<(&Watched, u64)>) -> bool {
        let (q, memo) = (self.regs.q(), &self.lines[port]);
        beat.is_none_or(|(watched, address)| {
            memo.is_known()
                && memo.0 == address >> watched.line.offset
                && if memo.1.is_some() { q.sampled & q.filters[port] } else { !q.sampled }
        })
    }

    pub fn step(&mut self, params: &TinyParams, beats: [Option<(&Watched, u64)>; 2], taken: bool) {
        let (q, last) = (*self.regs.q(), *self.last.q());
        let touches = [self.touch(params, 0, beats[0]), self.touch(params, 1, beats[1])];

        // In a unified cache a port's last line stops being the youngest when the other port touches its stack.
        let unified = params.is_unified();
        let fetch = touches[0].filter(|&touch| !(q.filters[0] && touch == last[0]));
        let data_aged = unified && fetch.is_some_and(|touch| touch.stack == last[1].stack);
        let data = touches[1].filter(|&touch| !(q.filters[1] && !data_aged && touch == last[1]));
        let fetch_aged = unified && data.is_some_and(|touch| touch.stack == fetch.unwrap_or(last[0]).stack);
        let loads = [fetch.is_some(), data.is_some()];

        let stays = [0, 1].map(|port| q.waits[port] && !(taken && port == self.offered_port()));
        *self.last.d() = [fetch.unwrap_or(last[0]), data.unwrap_or(last[1])];
        *self.regs.d() = Regs {
            filters: [(loads[0] || q.filters[0]) && !fetch_aged, loads[1] || (q.filters[1] && !data_aged)],
            waits: [loads[0] | stays[0], loads[1] | stays[1]],
            dropped: [loads[0] & stays[0], loads[1] & stays[1]],
            fetch_first: if loads[0] | loads[1] { unified && loads[1] } else { q.fetch_first },
            sampled: match beats {
                [_, Some(_)] => touches[1].is_some(),
                [Some(_), None] => touches[0].is_some(),
                [None, None] => q.sampled,
            },
        };
        self.loads += u64::from(loads[0]) + u64::from(loads[1]);
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &TinyParams) {
        let (q, touch) = (self.regs.q(), Width(params.stack.0 + params.tag().0));
        for (port, name) in
            ["fetch", "data"].into_iter().enumerate().filter(|&(port, _)| params.side_of(port).is_some())
        {
            let last = Value::Word(Touch { side: 0, ..self.last.q()[port] }.pack(params));
            probe.part(
                Role::Register,
                format_args!("last_{name}_q"),
                format_args!("last_q[{port}]"),
                touch,
                last,
            );
            probe.fields(&[("tag", params.tag()), ("stack", params.stack)]);
            probe.comparators(1, touch);
            // The hash takes an XOR gate for most bits that it folds, as a comparator does.
            probe.comparators(1, Width(params.address.0 - params.way.0 - params.subset().0));
        }
        probe.reg("filters_q", Width(2), packed(&q.filters));
        probe.reg("waits_q", Width(2), packed(&q.waits));
        probe.reg("dropped_q", Width(2), packed(&q.dropped));
        if params.is_unified() {
            probe.reg("fetch_first_q", Width::BIT, q.fetch_first);
        }
        probe.reg("sampled_q", Width::BIT, q.sampled);
        probe.stage("filter", self.loads, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_one_or_two_bits_of_a_32_bit_address_leave_the_hash_as_it_was() {
        // Above the 13 bits that index an 8 KiB way.
        let effects = Vec::from_iter((0..19).map(|bit| hash_of(1 << bit, Width(6))));
        assert!(effects.iter().all(|&effect| effect != hash_of(0, Width(6))));
        assert_eq!(std::collections::BTreeSet::from_iter(&effects).len(), 19);
    }
}
