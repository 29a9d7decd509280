//! The second level's memories, and the registers around L2 analysis. Entries have an SRAM for each lane, and
//! blank labels one for each layer.
//!
//! A slot that issues in cycle t is analysed in cycle t + latency + 1, and its result is written in the cycle after
//! that. Slots follow each other too closely to see these writes, so the newest copy of each entry and label is
//! bypassed: from L2 analysis, or from the last latency + 1 write-backs. Clearing writes zeros by the same path.
//!
//! The tags are compared on the way in, and an SRAM word has a bit that says whether its entry is occupied. L2 analysis
//! cannot give either in time, so the next slot does not see an entry that it allocates, and finds an entry that it
//! changes still occupied.

use bitvec::array::BitArray;

use super::entry::{self, IS_DATA, Plane, TAG};
use super::operation::{Kind, Mask, Position, Slot, position};
use super::params::{L2Params, LayerFields};
use crate::hw::cells::{Clocked, DataReg, Pipeline, Ports, Sram, SramPins, WideReg, Width};
use crate::hw::control::Clear;
use crate::hw::datapath::Elaborated;
use crate::hw::probe::{Bits, Probe, Value};
use crate::hw::structure::Structure;

/// The new contents of a row and of its line's labels.
#[derive(Clone, Debug)]
pub struct WriteBack {
    /// The low bits of the line, which are its set in the layer with the most sets.
    pub set: u64,
    pub row: Position,
    /// The entries to be written.
    pub lanes: Mask,
    pub entries: Box<[u64]>,
    pub labels: Box<[Plane]>,
}

impl WriteBack {
    #[inline]
    fn address(&self, params: &L2Params) -> usize {
        params.sram_address(self.set, self.row.value() as usize)
    }
}

/// The slot under analysis. `result` starts as the row and the labels that it has read.
pub struct Analysed<'a> {
    pub slot: &'a Slot,
    pub occupied: Mask,
    /// The entry is occupied, and is that of the operation's line.
    pub matches: Mask,
    pub result: &'a mut WriteBack,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(writes))]
pub struct L2Store {
    /// A word is whether an entry is occupied, and the entry.
    entry_srams: Vec<Sram<u64>>,
    label_srams: Vec<Sram<Plane>>,
    /// One stage for each cycle of the SRAMs' latency, then the slot under analysis.
    slots: Pipeline<Slot>,
    /// The write-back register, then the earlier write-backs that the bypass needs.
    written: Pipeline<WriteBack>,
    /// The occupied lanes of those earlier ones.
    written_occupied: Pipeline<Mask>,
    /// Which copies are of the arriving slot's row: bit 0 for L2 analysis, and the others for the write-backs. It is
    /// worked out a cycle ahead, since it steers every bit of the row.
    same_row: DataReg<BitArray<u32>>,
    /// What the slot under analysis has read.
    entries: WideReg<u64>,
    occupied: DataReg<Mask>,
    matches: DataReg<Mask>,
    labels: WideReg<Plane>,
    writes: u64,
}

#[inline(always)]
fn lane_of<'a>(params: &L2Params, row: &'a [u64], lane: usize) -> &'a [u64] {
    &row[lane * params.entry_words()..][..params.entry_words()]
}

impl L2Store {
    pub fn new(params: &L2Params) -> Elaborated<Self> {
        let (row, labels) = (params.lanes * params.entry_words(), params.places() * params.slices());
        let sram = |depth, words, width| {
            Sram::try_new(depth, words, width, Ports::ReadAndWrite, params.sram_latency)
        };
        let lane = |_| sram(params.sram_depth(), params.entry_words() + 1, Width(params.entry().0 + 1));
        let layer =
            |layer: &LayerFields| sram(1 << layer.set.0, layer.labels.len(), params.plane_bits(layer.ways));
        let blank = WriteBack {
            set: 0,
            row: position(0),
            lanes: Mask::ZERO,
            entries: vec![0; row].into(),
            labels: vec![0; labels].into(),
        };
        Ok(Self {
            entry_srams: (0..params.lanes).map(lane).collect::<Elaborated<_>>()?,
            label_srams: params.fields.iter().map(layer).collect::<Elaborated<_>>()?,
            slots: Pipeline::new(params.sram_latency + 1, Slot::default()),
            written: Pipeline::new(params.sram_latency + 1, blank),
            written_occupied: Pipeline::new(params.sram_latency, Mask::ZERO),
            same_row: DataReg::default(),
            entries: WideReg::new(row),
            occupied: DataReg::default(),
            matches: DataReg::default(),
            labels: WideReg::new(labels),
            writes: 0,
        })
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        !self.slots.is_empty() || self.written.is_valid(0)
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.slots.is_empty() & self.written.is_empty()
    }

    /// The slot that issued in the last cycle is one of several of its operation.
    #[inline]
    pub fn is_scanning(&self) -> bool {
        self.slots.get(0).is_some_and(|slot| slot.row() > 0 || !slot.last)
    }

    /// The bucket of the write-back register.
    #[inline]
    pub fn written_bucket(&self, params: &L2Params) -> u64 {
        params.bucket.wrap(self.written.payload(0).set)
    }

    /// Starts this cycle's write-back, if there is a slot under analysis.
    #[inline]
    pub fn analysed(&mut self, params: &L2Params) -> Option<Analysed<'_>> {
        let slot = self.slots.get(params.sram_latency)?;
        self.writes += 1;
        let result = self.written.push();
        result.set = params.set_index().wrap(slot.operation.line);
        result.row = slot.row;
        for (lane, entry) in result.entries.chunks_exact_mut(params.entry_words()).enumerate() {
            entry::copy(entry, lane_of(params, self.entries.q(), lane));
        }
        result.labels.copy_from_slice(self.labels.q());
        Some(Analysed { slot, occupied: *self.occupied.q(), matches: *self.matches.q(), result })
    }

    /// Call it after L2 analysis, whose result it bypasses.
    #[inline]
    pub fn step(&mut self, params: &L2Params, issued: Option<&Slot>, clear: Clear) {
        if let Some(slot) = issued {
            self.read(params, slot);
        }
        if let Some(address) = clear {
            self.clear(params, address);
        }
        let occupied = self.write(params);
        if let Some(next) = params.sram_latency.checked_sub(2).map_or(issued, |stage| self.slots.get(stage)) {
            *self.same_row.d() = self.copies_of(params, params.sram_address(next.operation.line, next.row()));
        }
        if let Some(&arriving) = self.slots.get(params.sram_latency - 1) {
            self.bypass_entries(params, &arriving, occupied);
            self.bypass_labels(params, arriving.operation.line);
        }
    }

    #[inline]
    fn read(&mut self, params: &L2Params, slot: &Slot) {
        let line = slot.operation.line;
        *self.slots.push() = *slot;
        self.entry_srams.iter_mut().for_each(|sram| sram.read(params.sram_address(line, slot.row())));
        for (sram, layer) in self.label_srams.iter_mut().zip(&params.fields) {
            sram.read(layer.set.wrap(line) as usize);
        }
    }

    fn clear(&mut self, params: &L2Params, address: usize) {
        let zeros = self.written.push();
        zeros.set = params.set_index().wrap(address as u64);
        zeros.row = position(params.row().wrap(address as u64 >> params.bucket.0) as usize);
        zeros.lanes =
            Mask::new(if address < params.sram_depth() { Width(params.lanes as u32).mask() } else { 0 });
        zeros.entries.fill(0);
        zeros.labels.fill(0);
    }

    /// Drives the write ports from the write-back register. Returns which of the lanes that it writes are occupied.
    #[inline]
    fn write(&mut self, params: &L2Params) -> Mask {
        let mut occupied = Mask::ZERO;
        let Some(written) = self.written.get(0) else { return occupied };
        for (lane, sram) in self.entry_srams.iter_mut().enumerate().filter(|&(lane, _)| written.lanes[lane]) {
            let entry = lane_of(params, &written.entries, lane);
            occupied.set(lane, entry::is_occupied(params, entry));
            let word = sram.write(written.address(params));
            word[0] = occupied[lane].into();
            word[1..].copy_from_slice(entry);
        }
        for (sram, layer) in self.label_srams.iter_mut().zip(&params.fields) {
            sram.write(layer.set.wrap(written.set) as usize)
                .copy_from_slice(&written.labels[layer.labels.clone()]);
        }
        *self.written_occupied.push() = occupied;
        occupied
    }

    /// A bit for each copy that will be of this row in the next cycle.
    #[inline]
    fn copies_of(&self, params: &L2Params, address: usize) -> BitArray<u32> {
        let mut copies = BitArray::ZERO;
        let arriving = self.slots.get(params.sram_latency - 1);
        copies.set(
            0,
            arriving.is_some_and(|slot| params.sram_address(slot.operation.line, slot.row()) == address),
        );
        for copy in 0..=params.sram_latency {
            let written = if copy == 0 { self.written.pushed() } else { self.written.get(copy - 1) };
            copies.set(copy + 1, written.is_some_and(|written| written.address(params) == address));
        }
        copies
    }

    #[inline]
    fn bypass_entries(&mut self, params: &L2Params, arriving: &Slot, writing_occupied: Mask) {
        let same_row = *self.same_row.q();
        let name = [arriving.operation.line >> params.bucket.0, arriving.operation.is_data.into()];
        let changed = match self.slots.get(params.sram_latency).filter(|_| same_row[0]) {
            Some(analysed) if analysed.operation.kind == Kind::Lookup => *self.matches.q(),
            Some(_) => *self.occupied.q(),
            None => Mask::ZERO,
        };
        let (mut occupied, mut matches) = (Mask::ZERO, Mask::ZERO);
        let row = self.entries.drive().chunks_exact_mut(params.entry_words());
        for (lane, (entry, sram)) in row.zip(&self.entry_srams).enumerate() {
            let (mut is_occupied, mut newest) = (sram.read_data()[0] == 1, &sram.read_data()[1..]);
            let writes = |&age: &usize| same_row[age + 1] && self.written.payload(age).lanes[lane];
            if same_row.data > 1
                && let Some(age) = (0..=params.sram_latency).find(writes)
            {
                newest = lane_of(params, &self.written.payload(age).entries, lane);
                is_occupied =
                    if age == 0 { writing_occupied } else { *self.written_occupied.payload(age - 1) }[lane];
            }
            if let Some(result) = self.written.pushed().filter(|_| changed[lane]) {
                (newest, is_occupied) = (lane_of(params, &result.entries, lane), true);
            }
            entry::copy(entry, newest);
            occupied.set(lane, is_occupied);
            matches.set(lane, is_occupied && [newest[TAG], newest[IS_DATA]] == name);
        }
        *self.occupied.d() = occupied;
        *self.matches.d() = matches;
    }

    #[inline]
    fn bypass_labels(&mut self, params: &L2Params, line: u64) {
        let labels = self.labels.drive();
        for (sram, layer) in self.label_srams.iter().zip(&params.fields) {
            let mut copies = self.written.pushed().into_iter().chain(self.written.iter());
            let copy = copies.find(|written| layer.set.wrap(written.set ^ line) == 0);
            let newest = copy.map_or(sram.read_data(), |written| &written.labels[layer.labels.clone()]);
            labels[layer.labels.clone()].copy_from_slice(newest);
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &L2Params, issued: Option<&Slot>) {
        let (latency, lanes) = (params.sram_latency, Width(params.lanes as u32));
        for age in 0..latency {
            probe.block("read", age, |probe| {
                self.slots.payload(age).probe(probe, params, self.slots.is_valid(age));
            });
        }
        probe.reg("same_row_q", Width(latency as u32 + 2), self.same_row.q().data);
        probe.scope("analysed", "g_analysed", |probe| {
            self.slots.payload(latency).probe(probe, params, self.slots.is_valid(latency));
            probe_row(probe, params, self.entries.q(), self.labels.q());
            probe.reg("occupied_q", lanes, self.occupied.q().data);
            probe.reg("match_q", lanes, self.matches.q().data);
        });
        for age in 0..=latency {
            probe.block("written", age, |probe| {
                let written = self.written.payload(age);
                probe.reg("valid_q", Width::BIT, self.written.is_valid(age));
                probe.member("target_q", "set_index", params.set_index(), written.set);
                // Rows are compared a cycle ahead, so nothing reads the row of the oldest write-back.
                if age < latency {
                    probe.member("target_q", "row", params.row(), written.row);
                }
                probe.member("target_q", "lanes", lanes, written.lanes.data);
                probe_row(probe, params, &written.entries, &written.labels);
                if age > 0 {
                    let occupied = *self.written_occupied.payload(age - 1);
                    probe.instance("g_older", |probe| probe.reg("occupied_q", lanes, occupied));
                }
            });
        }
        probe.structure(Structure::L2Entries, |probe| self.probe_entry_srams(probe, params, issued));
        probe.structure(Structure::BlankLabels, |probe| self.probe_label_srams(probe, params, issued));
        probe.comparators(latency + 2, Width(params.set_index().0 + params.row().0));
        probe.comparators(params.lanes * (latency + 2), Width(params.tag().0 + 1));
        probe.stage("L2 write-back", self.writes, 0);
    }

    fn probe_entry_srams(&self, probe: &mut dyn Probe, params: &L2Params, issued: Option<&Slot>) {
        let word = |entry: &[u64], bits: &mut Bits| {
            bits.extend(
                entry::pieces(params, entry).chain([(Width::BIT, entry::is_occupied(params, entry).into())]),
            );
        };
        for (lane, sram) in self.entry_srams.iter().enumerate() {
            let pins = SramPins {
                read: issued.map(|slot| params.sram_address(slot.operation.line, slot.row())),
                write: self.written.get(0).filter(|row| row.lanes[lane]).map(|row| row.address(params)),
                write_data: Value::Wide(&|bits| {
                    word(lane_of(params, &self.written.payload(0).entries, lane), bits)
                }),
                read_data: Value::Wide(&|bits| word(&sram.read_data()[1..], bits)),
            };
            let (name, rtl) = (format_args!("entries{lane}"), format_args!("g_lane[{lane}].u_entries"));
            probe.scope(name, rtl, |probe| sram.probe(probe, pins));
        }
    }

    fn probe_label_srams(&self, probe: &mut dyn Probe, params: &L2Params, issued: Option<&Slot>) {
        for (index, (sram, layer)) in self.label_srams.iter().zip(&params.fields).enumerate() {
            let labels = &self.written.payload(0).labels[layer.labels.clone()];
            let pins = SramPins {
                read: issued.map(|slot| layer.set.wrap(slot.operation.line) as usize),
                write: self.written.get(0).map(|written| layer.set.wrap(written.set) as usize),
                write_data: Value::Wide(&|bits| bits.extend(entry::joined(params, labels))),
                read_data: Value::Wide(&|bits| bits.extend(entry::joined(params, sram.read_data()))),
            };
            let (name, rtl) =
                (format_args!("labels_{}sets", layer.name), format_args!("g_layer[{index}].u_labels"));
            probe.scope(name, rtl, |probe| sram.probe(probe, pins));
        }
    }
}

fn probe_row(probe: &mut dyn Probe, params: &L2Params, entries: &[u64], labels: &[Plane]) {
    for (lane, entry) in entries.chunks_exact(params.entry_words()).enumerate() {
        let (name, rtl) = (format_args!("entry{lane}_q"), format_args!("entries_q[{lane}]"));
        probe.packed(name, rtl, params.entry(), || entry::pieces(params, entry));
        probe.fields(&entry::fields(params));
    }
    let mut offset = 0;
    for layer in &params.fields {
        let (name, width) = (format_args!("labels_{}sets_q", layer.name), params.plane_bits(layer.ways));
        let rtl = format_args!("labels_q[{offset}+:{}]", width.0);
        probe.packed(name, rtl, width, || entry::joined(params, &labels[layer.labels.clone()]));
        offset += width.0;
    }
}
