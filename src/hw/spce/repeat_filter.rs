//! Lets a unified cache take a fetch and a data beat in every cycle. It stands in front of the tap's FIFO, and drops
//! each beat whose line is already on top of its stack in every unit, since such a beat changes nothing.
//!
//! It remembers the last line of each side, until a beat of the other side may have gone to one of the same stacks.
//! A write to the remembered line is dropped only if that line has been written already.

use super::params::StackParams;
use crate::hw::cells::{Clocked, DataReg, Reg, Width};
use crate::hw::probe::{Probe, Probed};

#[derive(Clone, Copy, Debug, Default, Probed)]
struct OnTop {
    fetch_on_top: bool,
    data_on_top: bool,
}

#[derive(Clone, Copy, Debug, Default, Probed)]
struct Lines {
    fetch_line: u64,
    data_line: u64,
    written: bool,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(line, common_index))]
pub struct RepeatFilter {
    line: Width,
    /// The address bits that index the stacks of every unit. Lines that differ in them share no stack.
    common_index: u64,
    on_top: Reg<OnTop>,
    lines: DataReg<Lines>,
}

impl RepeatFilter {
    pub fn new(units: &[&StackParams]) -> Self {
        Self {
            line: Width(units[0].line.0 + units[0].shift),
            common_index: units
                .iter()
                .fold(u64::MAX, |common, unit| common & unit.stack.mask() << unit.shift),
            on_top: Reg::default(),
            lines: DataReg::default(),
        }
    }

    #[inline]
    fn may_share_stack(&self, a: Option<u64>, b: u64) -> bool {
        a.is_some_and(|a| (a ^ b) & self.common_index == 0)
    }

    /// Returns the fetch and the data beat that remain. `accept` says that they enter the FIFO in this cycle.
    #[inline]
    pub fn step(
        &mut self,
        fetch: Option<u64>,
        data: Option<u64>,
        write: bool,
        accept: bool,
    ) -> [Option<u64>; 2] {
        let (q, last) = (*self.on_top.q(), *self.lines.q());
        // The fetch comes first.
        let data_on_top = q.data_on_top && !self.may_share_stack(fetch, last.data_line);
        let data_repeats = data_on_top && data == Some(last.data_line);
        if accept {
            let next = Lines {
                fetch_line: fetch.unwrap_or(last.fetch_line),
                data_line: data.unwrap_or(last.data_line),
                written: if data.is_some() { write || (data_repeats && last.written) } else { last.written },
            };
            *self.on_top.d() = OnTop {
                fetch_on_top: (fetch.is_some() || q.fetch_on_top)
                    && !self.may_share_stack(data, next.fetch_line),
                data_on_top: data.is_some() || data_on_top,
            };
            *self.lines.d() = next;
        }
        [
            fetch.filter(|&line| !(q.fetch_on_top && line == last.fetch_line)),
            data.filter(|_| !(data_repeats && (last.written || !write))),
        ]
    }

    pub fn clear(&mut self) {
        *self.on_top.d() = OnTop::default();
    }

    pub fn probe(&self, probe: &mut dyn Probe) {
        probe.regs(self.on_top.q(), &[]);
        probe.regs(self.lines.q(), &[("fetch_line", self.line), ("data_line", self.line)]);
        probe.comparators(2, self.line);
        probe.comparators(2, Width(self.common_index.count_ones()));
    }
}
