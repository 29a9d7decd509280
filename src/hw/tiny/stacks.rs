//! The stacks, in one single-port SRAM. A word holds one or more sets of one frame layer, each youngest first. A touch
//! goes through the layers from the fewest sets to the most, and stops at the first in which its line is the youngest.
//! In an audit it visits one layer, of which each side has its own copy.

use std::ops::Range;

use bitvec::BitArr;
use bitvec::order::Lsb0;

use super::filter::Touch;
use super::params::{MAX_SHAPES, MAX_WAYS, TinyParams, picking};
use crate::hw::cells::{Clocked, DataReg, Ports, Reg, Sram, Width};
use crate::hw::probe::{Bits, Probe, Role, Value};
use crate::hw::structure::Structure;

pub type ByShape = BitArr!(for MAX_SHAPES, in u16, Lsb0);
type ByEntry = BitArr!(for MAX_WAYS, in u16, Lsb0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Read,
    Compare,
    Write,
}
const STATES: &[&str] = &["READ", "COMPARE", "WRITE"];

#[derive(Clone, Copy, Debug, Default)]
struct Regs {
    state: State,
    layer: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Compared {
    hits: ByEntry,
    valids: ByEntry,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Verdict {
    pub pop: bool,
    /// In a full set, so certain.
    pub misses: ByShape,
    /// A line entered a set of the roomiest layer that was not full.
    pub fill: bool,
}

impl Verdict {
    /// A counter of the period takes it.
    #[inline]
    pub fn counts(&self) -> bool {
        self.fill | (self.misses.data != [0])
    }
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(audit_word, roomiest_layer, busy))]
pub struct Stacks {
    regs: Reg<Regs>,
    compared: DataReg<Compared>,
    sram: Sram<u32>,
    audit_word: usize,
    roomiest_layer: usize,
    busy: u64,
}

impl Stacks {
    pub fn new(params: &TinyParams) -> Self {
        Self {
            regs: Reg::default(),
            compared: DataReg::default(),
            sram: Sram::new(params.rows(), params.entries, params.word(), Ports::Shared, 1),
            audit_word: params.audit_word(),
            roomiest_layer: params.roomiest_layer(),
            busy: 0,
        }
    }

    pub fn clear(&mut self, row: usize) {
        self.sram.write(row).fill(0);
    }

    /// The tag's low bits pick a set in the word, and those above them a word of the layer.
    fn locate(&self, params: &TinyParams, touch: Touch, layer: usize, audit: bool) -> (usize, Range<usize>) {
        let layer = params.layers[layer];
        let subset = layer.subset.wrap(touch.tag.into());
        let first_word = if audit { usize::from(touch.side) * self.audit_word } else { layer.first_word };
        let number = (subset >> layer.split.0) as usize + first_word;
        let ways = params.entries >> layer.split.0;
        let first = layer.split.wrap(subset) as usize * ways;
        (number << params.stack.0 | usize::from(touch.stack), first..first + ways)
    }

    pub fn step(&mut self, params: &TinyParams, touch: Touch, audit_layer: Option<usize>) -> Verdict {
        let (q, Compared { hits, valids }) = (*self.regs.q(), *self.compared.q());
        let layer = audit_layer.unwrap_or(q.layer);
        let (row, members) = self.locate(params, touch, layer, audit_layer.is_some());
        let mut verdict = Verdict::default();
        let state = match q.state {
            State::Read => {
                self.sram.read(row);
                State::Compare
            }
            State::Compare => {
                // An entry of another set has other low bits in its tag, so it cannot hit.
                let mut compared = Compared::default();
                for (entry, &tag) in self.sram.read_data().iter().enumerate() {
                    compared.hits.set(entry, tag == touch.tag);
                    compared.valids.set(entry, tag >> params.subset().0 != 0);
                }
                *self.compared.d() = compared;
                // The word comes late in its cycle, so only a hit in its first entry ends a touch at once.
                verdict.pop = compared.hits[0];
                if verdict.pop { State::Read } else { State::Write }
            }
            State::Write if hits[members.start] => {
                verdict.pop = true;
                State::Read
            }
            State::Write => {
                let hit = members.clone().find(|&entry| hits[entry]).unwrap_or(MAX_WAYS);
                let mut word = [0; MAX_WAYS];
                word[..params.entries].copy_from_slice(self.sram.read_data());
                for (entry, pins) in self.sram.write(row).iter_mut().enumerate() {
                    let ages = members.contains(&entry) && entry <= hit;
                    *pins = if entry == members.start { touch.tag } else { word[entry - usize::from(ages)] };
                }

                for (number, shape) in
                    params.shapes.iter().enumerate().filter(|(_, shape)| shape.layer == layer)
                {
                    let oldest = members.start + shape.ways - 1;
                    verdict.misses.set(number, hit > oldest && valids[oldest]);
                }
                verdict.fill = layer == self.roomiest_layer && hit == MAX_WAYS && !valids[members.end - 1];
                verdict.pop = audit_layer.is_some() || q.layer == params.layers.len() - 1;
                State::Read
            }
        };
        let layer = if verdict.pop { 0 } else { q.layer + usize::from(q.state == State::Write) };
        *self.regs.d() = Regs { state, layer };
        self.busy += 1;
        verdict
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &TinyParams) {
        let (q, compared, entries) = (self.regs.q(), self.compared.q(), Width(params.entries as u32));
        probe.state(STATES, q.state as u8);
        probe.reg("layer_q", picking(params.layers.len()), q.layer);
        probe.reg("hits_q", entries, compared.hits.data[0]);
        probe.reg("valids_q", entries, compared.valids.data[0]);
        for (entry, &tag) in self.sram.read_data().iter().enumerate() {
            let (name, rtl) = (format_args!("entry{entry}"), format_args!("word[{entry}]"));
            probe.part(Role::Wire, name, rtl, params.tag(), Value::Word(tag.into()));
        }
        // One for the hit, and one that stands for the multiplexer that moves the entry down.
        probe.comparators(2 * params.entries, params.tag());
        probe.stage("stacks", self.busy, 0);
        let word = |bits: &mut Bits| {
            self.sram.read_data().iter().for_each(|&tag| bits.push(params.tag(), tag.into()))
        };
        probe.storage("sram", Structure::Stacks, |probe| self.sram.probe_output(probe, Value::Wide(&word)));
    }
}
