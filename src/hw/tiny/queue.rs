//! Four touches that wait for the stacks. Each entry, even one that has been served, also filters repeats until a newer
//! touch uses its stack.

use arbitrary_int::u3;

use super::filter::Touch;
use super::params::TinyParams;
use crate::hw::bits::packed;
use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::probe::{Probe, Role, Value};

const DEPTH: usize = 4;

/// The pointers have one bit more than an address, to tell full from empty.
#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    filters: [bool; DEPTH],
    head: u3,
    tail: u3,
}

#[derive(Clone, Debug, Default, Clocked)]
#[clocked(skip(pushes))]
pub struct Queue {
    entries: DataReg<[Touch; DEPTH]>,
    regs: Reg<Regs>,
    pushes: u64,
}

fn place(pointer: u3) -> usize {
    usize::from(pointer.value()) % DEPTH
}

impl Queue {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.regs.q().head == self.regs.q().tail
    }

    #[inline]
    pub fn head(&self) -> Option<Touch> {
        (!self.is_empty()).then(|| self.entries.q()[place(self.regs.q().head)])
    }

    /// True if it takes the offer.
    pub fn step(&mut self, offer: Option<Touch>, pop: bool) -> bool {
        let (q, entries) = (*self.regs.q(), *self.entries.q());
        let repeats = (0..DEPTH).any(|entry| q.filters[entry] && offer == Some(entries[entry]));
        let pushed = offer.filter(|_| !repeats && (q.head ^ q.tail).value() != DEPTH as u8);

        let d = self.regs.d();
        if let Some(touch) = pushed {
            let same_stack = entries.map(|entry| (entry.side, entry.stack) == (touch.side, touch.stack));
            d.filters = std::array::from_fn(|entry| {
                (q.filters[entry] && !same_stack[entry]) || entry == place(q.tail)
            });
            d.tail = q.tail.wrapping_add(u3::new(1));
            self.entries.d()[place(q.tail)] = touch;
            self.pushes += 1;
        }
        d.head = q.head.wrapping_add(u3::new(pop.into()));
        pushed.is_some() || repeats
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &TinyParams) {
        let (q, touch) = (self.regs.q(), Width(1 + params.stack.0 + params.tag().0));
        for (place, entry) in self.entries.q().iter().enumerate() {
            let (name, rtl) = (format_args!("entry{place}_q"), format_args!("entries_q[{place}]"));
            probe.part(Role::Register, name, rtl, touch, Value::Word(entry.pack(params)));
            probe.fields(&[("tag", params.tag()), ("stack", params.stack), ("side", Width::BIT)]);
        }
        probe.reg("filters_q", Width(DEPTH as u32), packed(&q.filters));
        probe.reg("head_q", Width(3), q.head.value());
        probe.reg("tail_q", Width(3), q.tail.value());
        probe.comparators(DEPTH, touch);
        probe.adders(2, Width(3));
        probe.stage("queue", self.pushes, 0);
    }
}
