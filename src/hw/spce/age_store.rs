//! Stage 2 for a one-row stack: its SRAMs, and the bypass around them. Each lane has an SRAM of tags, which is
//! written only when a line enters it. One more SRAM holds the state of all lanes: their ages and dirty levels.
//!
//! A stack that is read in cycle t is evaluated in cycle t + latency + 1, and written at the end of that cycle. Beats
//! follow each other too closely to see these writes, so the newest state is bypassed: from evaluation, or from the
//! last `latency` writes. Tags are compared as they leave their SRAMs, so only the results need a bypass.

use std::fmt::Arguments;

use super::lanes::{BLOCK, Counts, Flags, OtherSets, Tags};
use super::params::{MAX_LAYERS, StackParams};
use super::request::{Request, probe_reads};
use crate::hw::cells::{Clocked, Pipeline, Ports, Sram, WideReg, Width};
use crate::hw::datapath::Elaborated;
use crate::hw::probe::{Probe, Role, Value};
use crate::hw::structure::Structure;

/// An SRAM's read leaves little of its cycle, so a long tag is compared in parts that evaluation puts together.
const MAX_PARTS: usize = 3;

/// How each lane of a block differs from a line.
#[derive(Clone, Copy, Debug, Default)]
pub struct Compared {
    other_tag: [Flags; MAX_PARTS],
    pub other_group: Flags,
    pub other_set: OtherSets,
    /// Only a unit that names victims keeps the tags themselves.
    pub tags: Tags,
}

impl Compared {
    #[inline(always)]
    pub fn other_tag(&self) -> Flags {
        self.other_tag[0] | self.other_tag[1] | self.other_tag[2]
    }
}

/// The stack under evaluation.
pub struct Evaluated<'a> {
    pub compared: &'a [Compared],
    pub state: &'a [Counts],
}

/// From evaluation: the stack's new state, and the lane that the line enters. A clear writes these too.
#[derive(Clone, Debug)]
pub struct Write {
    pub line: u64,
    pub fill: Box<[Flags]>,
    pub state: Box<[Counts]>,
}

impl Write {
    pub fn new(params: &StackParams) -> Self {
        let state = vec![Counts::default(); params.ages(params.blocks()).start].into();
        Self { line: 0, fill: vec![Flags::NONE; params.blocks()].into(), state }
    }
}

/// The tag bits of each comparison.
#[derive(Clone, Debug)]
struct Masks {
    parts: [Tags; MAX_PARTS],
    group: Tags,
    sets: OtherSets,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(masks, writes))]
pub struct AgeStore {
    masks: Masks,
    /// A stage for each cycle of the SRAMs' latency, then the request under evaluation.
    read: Pipeline<Request>,
    written: Pipeline<Write>,
    state: Sram<Counts>,
    tags: Sram<Tags>,
    compared: WideReg<Compared>,
    evaluated: WideReg<Counts>,
    writes: u64,
}

fn parts(params: &StackParams) -> usize {
    MAX_PARTS.min(params.tag().0.div_ceil(8) as usize)
}

impl AgeStore {
    pub fn new(params: &StackParams) -> Elaborated<Self> {
        let (stacks, blocks, latency) = (params.sram_depth(), params.blocks(), params.sram_latency);
        let part = Width(params.tag().0.div_ceil(parts(params) as u32));
        let blank = Write::new(params);
        let state_width = Width(params.state().0 * params.lanes as u32);
        Ok(Self {
            masks: Masks {
                parts: [0, 1, 2].map(|index| Tags::all(part.mask() << (index * part.0))),
                group: Tags::all(params.group.mask().unbounded_shl(params.tag().0 - params.group.0)),
                sets: OtherSets::of(&params.layers),
            },
            read: Pipeline::new(latency + 1, Request::default()),
            state: Sram::try_new(stacks, blank.state.len(), state_width, Ports::ReadAndWrite, latency)?,
            tags: Sram::try_new(stacks, blocks, params.tag(), Ports::ReadAndWrite, latency)?
                .in_banks(params.lanes),
            compared: WideReg::new(blocks),
            evaluated: WideReg::new(blank.state.len()),
            written: Pipeline::new(latency, blank),
            writes: 0,
        })
    }

    /// The request under evaluation, and its stack.
    #[inline(always)]
    pub fn evaluated(&self, params: &StackParams) -> Option<(&Request, Evaluated<'_>)> {
        self.read
            .get(params.sram_latency)
            .map(|request| (request, Evaluated { compared: self.compared.q(), state: self.evaluated.q() }))
    }

    /// The line that is under evaluation, or that was last.
    pub fn line(&self, params: &StackParams) -> u64 {
        self.read.payload(params.sram_latency).line
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        !self.read.is_empty()
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.read.is_empty() & self.written.is_empty()
    }

    #[inline(always)]
    pub fn step(
        &mut self,
        params: &StackParams,
        indexed: Option<&Request>,
        write: Option<&Write>,
        clear: Option<usize>,
    ) {
        if let Some(request) = indexed {
            *self.read.push() = *request;
            self.state.read(params.stack_of(request.line));
            self.tags.read(params.stack_of(request.line));
        }
        if let Some(arriving) = self.read.get(params.sram_latency - 1) {
            self.compare(params, arriving.line, write);
        }
        if let Some(write) = write {
            self.write(params, write, clear);
        }
    }

    /// Comparison and bypass.
    #[inline(always)]
    fn compare(&mut self, params: &StackParams, arriving: u64, write: Option<&Write>) {
        // Writes that the arriving read has missed, newest first.
        let recent = || {
            let all = write.into_iter().chain(self.written.iter());
            all.filter(|write| params.stack_of(write.line ^ arriving) == 0)
        };
        let newest = recent().next();
        self.evaluated.load(newest.map_or(self.state.read_data(), |write| &write.state));

        let tag = Tags::all(params.tag_of(arriving));
        for (block, (d, &read)) in self.compared.drive().iter_mut().zip(self.tags.read_data()).enumerate() {
            let (mut tags, mut refilled) = (read, Flags::NONE);
            if newest.is_some() {
                for write in recent().filter(|write| write.fill[block].any()) {
                    tags = tags.with(write.fill[block] & !refilled, Tags::all(params.tag_of(write.line)));
                    refilled = refilled | write.fill[block];
                }
            }
            for (other_tag, part) in d.other_tag.iter_mut().zip(&self.masks.parts) {
                *other_tag = tags.differ_in(&tag, part);
            }
            d.other_set = tags.other_sets(&tag, self.masks.sets);
            if params.group.0 > 0 {
                d.other_group = tags.differ_in(&tag, &self.masks.group);
            }
            if params.victims {
                d.tags = tags;
            }
        }
    }

    fn write(&mut self, params: &StackParams, write: &Write, clear: Option<usize>) {
        if clear.is_none() {
            self.writes += 1;
            let d = self.written.push();
            d.line = write.line;
            d.fill.copy_from_slice(&write.fill);
            d.state.copy_from_slice(&write.state);
        }
        let stack = clear.unwrap_or(params.stack_of(write.line));
        if stack >= self.state.depth() {
            return;
        }
        self.state.write(stack).copy_from_slice(&write.state);
        if write.fill.iter().any(|fill| fill.any()) {
            let tag = Tags::all(params.tag_of(write.line));
            let filled = write.fill.iter().enumerate().flat_map(|(block, fill)| fill.ones(block));
            let banks = filled.filter(|&lane| lane < params.lanes);
            for (tags, &fill) in self.tags.write_banks(stack, banks).iter_mut().zip(&write.fill) {
                *tags = tags.with(fill, tag);
            }
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        probe.structure(Structure::Stacks, |probe| {
            for lane in 0..params.lanes {
                probe.module_in(format_args!("g_lane[{lane}]"), "tags", |probe| {
                    self.tags.probe_memory(probe, lane)
                });
            }
        });
        probe.storage("state", Structure::Stacks, |probe| self.state.probe_memory(probe, 0));
        probe_reads(probe, params, &self.read, |probe| self.probe_evaluated(probe, params));
        for stage in 0..params.sram_latency {
            probe.block("written", stage, |probe| {
                let q = self.written.payload(stage);
                probe.reg("valid_q", Width::BIT, self.written.is_valid(stage));
                probe.reg("line_q", params.line, q.line);
                probe_flags(probe, params, format_args!("filled_q"), ("filled_q", 0), |block| q.fill[block]);
                probe_state(probe, params, &q.state);
            });
        }
        probe.comparators(params.lanes, params.tag());
        probe.comparators(params.sram_latency + 1, params.line);
        probe.stage("read", self.state.reads, 0);
        probe.stage("write-back", self.writes, 0);
    }

    fn probe_evaluated(&self, probe: &mut dyn Probe, params: &StackParams) {
        let compared = self.compared.q();
        for part in 0..parts(params) {
            let flags = |block: usize| compared[block].other_tag[part];
            probe_flags(probe, params, format_args!("other_tag{part}_q"), ("other_tag_q", part), flags);
        }
        if params.group.0 > 0 {
            let flags = |block: usize| compared[block].other_group;
            probe_flags(probe, params, format_args!("other_group_q"), ("other_group_q", 0), flags);
        }
        for (index, layer) in params.layers.iter().enumerate().filter(|(_, layer)| layer.subset.0 > 0) {
            let name = format_args!("other_set_of_{}_q", params.caches[layer.caches.start].sets);
            let flags =
                |block: usize| compared[block].other_set.get(OtherSets::of(&params.layers[index..=index]));
            probe_flags(probe, params, name, ("other_set_q", index), flags);
        }
        // For the reader, the waves also look into the SRAMs: at the lanes in use, and at tags that no register holds.
        let stack = params.stack_of(self.line(params));
        for lane in 0..params.lanes {
            let (role, tags) = match params.victims {
                true => (Role::Register, &compared[lane / BLOCK].tags),
                false => (Role::Wire, &self.tags.peek(stack)[lane / BLOCK]),
            };
            let (name, rtl) = (format_args!("tag{lane}"), format_args!("tags_q[{lane}]"));
            probe.part(role, name, rtl, params.tag(), Value::Word(tags.get(lane).into()));
            let mut ages = self.state.peek(stack)[params.ages(lane / BLOCK)].iter().zip(&params.layers);
            let holds = ages.any(|(age, layer)| usize::from(age.get(lane).value()) < layer.ways);
            probe.value(Role::Wire, format_args!("holds{lane}"), Width::BIT, Value::Word(holds.into()));
        }
        probe_state(probe, params, self.evaluated.q());
    }
}

/// A bit for each lane, which the RTL holds as row `index` of `vector`.
fn probe_flags(
    probe: &mut dyn Probe,
    params: &StackParams,
    name: Arguments,
    (vector, index): (&str, usize),
    flags: impl Fn(usize) -> Flags,
) {
    let lanes = |block: usize| Width((params.lanes - block * BLOCK).min(BLOCK) as u32);
    let blocks =
        || (0..params.blocks()).map(|block| (lanes(block), lanes(block).wrap(flags(block).bits()).into()));
    let rtl = format_args!("{vector}[{}+:{}]", index * params.lanes, params.lanes);
    probe.packed(name, rtl, Width(params.lanes as u32), blocks);
}

fn probe_state(probe: &mut dyn Probe, params: &StackParams, state: &[Counts]) {
    const AGES: [&str; MAX_LAYERS] = [
        "age0", "age1", "age2", "age3", "age4", "age5", "age6", "age7", "age8", "age9", "age10", "age11",
        "age12", "age13", "age14", "age15",
    ];
    let mut fields = [("dirty", params.dirty()); MAX_LAYERS + 1];
    for ((field, name), layer) in fields.iter_mut().zip(AGES).zip(&params.layers) {
        *field = (name, layer.count());
    }
    let mut widths = [Width(0); 2 * MAX_LAYERS];
    for (index, layer) in params.layers.iter().enumerate() {
        (widths[index], widths[params.layers.len() + index]) = (layer.count(), params.dirty_level(layer));
    }
    let width = params.state();
    for lane in 0..params.lanes {
        let block = &state[params.ages(lane / BLOCK).start..params.levels(lane / BLOCK).end];
        let counts =
            || widths.iter().zip(block).map(|(&width, counts)| (width, counts.get(lane).value().into()));
        probe.packed(format_args!("state{lane}_q"), format_args!("state_q[{lane}]"), width, counts);
        probe.fields(&fields[..params.layers.len() + usize::from(params.writes_back)]);
    }
}
