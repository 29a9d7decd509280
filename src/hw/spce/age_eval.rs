//! Stage 3 for a one-row stack: evaluation of all lanes in one cycle.
//!
//! A line stays in one lane. Its *age* in a layer is the number of lines of its set that were used since it was,
//! counted up to the layer's ways. A lane whose ages have all reached the ways is empty, since no cache holds it.
//!
//! The ages of the lane that holds the line are its conflicts. They become zero, and in each layer the younger lines
//! of its set age by one. A line that is not found ages all lines of its sets, and enters the first lane that no
//! cache holds then. If there is none, the stack overflows: the line takes the first lane that has aged out of the
//! most layers, counted from the one with the fewest sets for as long as each holds all that those before it hold.

use arbitrary_int::{u7, u11};

use super::age_store::{Evaluated, Write};
use super::dirty::Dirty;
use super::lanes::{BLOCK, Counts, Flags, OtherSets};
use super::params::{MAX_LAYERS, StackParams};
use super::request::Request;
use super::verdict::{Frame, Verdict};
use super::victims::Victims;
use crate::hw::cells::Clocked;
use crate::hw::probe::Probe;
use crate::hw::structure::Buffer;

/// A count in each lane, for each layer.
type ByLayer = [Counts; MAX_LAYERS];

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(ways, sets, write, busy, peak))]
pub struct AgeEval {
    ways: ByLayer,
    sets: [OtherSets; MAX_LAYERS],
    /// Wires: what the store is to write.
    write: Write,
    pub victims: Victims,
    busy: u64,
    peak: usize,
}

impl AgeEval {
    pub fn new(params: &StackParams) -> Self {
        let ways =
            std::array::from_fn(|layer| Counts::all(params.layers.get(layer).map_or(0, |own| own.ways)));
        let sets =
            std::array::from_fn(|layer| OtherSets::of(params.layers.get(layer..=layer).unwrap_or(&[])));
        Self { ways, sets, write: Write::new(params), victims: Victims::new(params), busy: 0, peak: 0 }
    }

    /// Empties every lane. The tags take whatever `line` is on their pins.
    #[cold]
    pub fn clear(&mut self, params: &StackParams, line: u64) -> &Write {
        self.write.line = line;
        self.write.fill.fill(Flags::ALL);
        for block in 0..params.blocks() {
            self.write.state[params.ages(block)].copy_from_slice(&self.ways[..params.layers.len()]);
            self.write.state[params.levels(block)].fill(Counts::all(0));
        }
        &self.write
    }

    /// The lanes that one of these layers holds, given their ages.
    #[inline(always)]
    fn held(&self, ages: &[Counts]) -> Flags {
        ages.iter().zip(&self.ways).fold(Flags::NONE, |held, (age, &ways)| held | age.below(ways))
    }

    /// Drives the inputs of the verdict's registers, and returns the stack if it has changed.
    #[inline(always)]
    pub fn step(
        &mut self,
        params: &StackParams,
        request: &Request,
        stack: &Evaluated,
        (verdict, frame): (&mut Verdict, &mut Frame),
    ) -> Option<&Write> {
        self.busy += 1;
        let hit = stack.compared.iter().enumerate().find_map(|(block, compared)| {
            let same_tag = !compared.other_tag();
            let valid =
                if same_tag.any() { self.held(&stack.state[params.ages(block)]) } else { Flags::NONE };
            (valid & same_tag).ones(block).next()
        });
        *verdict = Verdict { found: hit.is_some(), ..Verdict::cold(request) };
        if let Some(lane) = hit {
            let (ages, levels) =
                (&stack.state[params.ages(lane / BLOCK)], &stack.state[params.levels(lane / BLOCK)]);
            ages.iter().zip(&mut *frame).for_each(|(age, conflicts)| *conflicts = age.get(lane));
            let mut fully_dirty = true;
            for (index, (level, layer)) in levels.iter().zip(&params.layers).enumerate().take(MAX_LAYERS) {
                let level = u7::extract_u16(level.get(lane).value(), 0);
                verdict.dirty.0[index] = Dirty::where_it_hits(layer, level, frame[index]);
                fully_dirty &= level == Dirty::full(layer);
            }
            if frame[0].value() == 0 && (!request.write | fully_dirty) {
                return None;
            }
        }
        self.change(params, request, stack, hit, (verdict, frame));
        Some(&self.write)
    }

    #[inline(never)]
    fn change(
        &mut self,
        params: &StackParams,
        request: &Request,
        stack: &Evaluated,
        hit: Option<usize>,
        (verdict, frame): (&mut Verdict, &mut Frame),
    ) {
        let layers = params.ages(0).len();
        let mut own_age = self.ways;
        let mut changing = layers;
        if verdict.found {
            (0..layers).for_each(|layer| own_age[layer] = Counts::all(frame[layer].value().into()));
            // Nothing ages in a layer without a conflict, and layers with more sets have none either.
            changing =
                (0..layers).find(|&layer| frame[layer].value() == 0 && params.group.0 == 0).unwrap_or(layers);
        }
        // The younger lines of each set age by one. The oldest of them then has as many conflicts as the set has lines.
        let mut oldest = ByLayer::default();
        self.write.state.copy_from_slice(stack.state);
        for (block, compared) in stack.compared.iter().enumerate() {
            for (layer, age) in self.write.state[params.ages(block)][..changing].iter_mut().enumerate() {
                let stored = age.raised(compared.other_group, self.ways[layer]);
                let younger = !compared.other_set.get(self.sets[layer]) & stored.below(own_age[layer]);
                *age = stored.plus(younger);
                oldest[layer] = oldest[layer].raised(younger, *age);
            }
        }
        if params.victims {
            self.name_victims(params, stack, &own_age);
        }

        let slot = hit.unwrap_or_else(|| {
            (0..layers).for_each(|layer| frame[layer] = oldest[layer].largest());
            let empty = self.first_aged_out(params, layers);
            verdict.overflow = empty.is_none();
            let nested = || 1 + params.layers.iter().take_while(|layer| !layer.keeps).count();
            let least_held = || (1..=nested()).rev().find_map(|layers| self.first_aged_out(params, layers));
            empty.or_else(least_held).unwrap_or(0)
        });
        self.peak = self.peak.max(slot + 1);

        let (block, lane, write) = (slot / BLOCK, Flags::only(slot), &mut self.write);
        write.line = request.line;
        write.fill.fill(Flags::NONE);
        write.fill[block] = if verdict.found { Flags::NONE } else { lane };
        write.state[params.ages(block)].iter_mut().for_each(|age| *age = age.with(lane, 0));
        for ((levels, layer), &level) in
            write.state[params.levels(block)].iter_mut().zip(&params.layers).zip(&verdict.dirty.0)
        {
            let level = if request.write { Dirty::full(layer) } else { level };
            *levels = levels.with(lane, level.value().into());
        }
    }

    /// The first lane that none of the first `layers` layers holds after the ageing.
    #[inline(always)]
    fn first_aged_out(&self, params: &StackParams, layers: usize) -> Option<usize> {
        let aged_out = |block| !self.held(&self.write.state[params.ages(block)][..layers]);
        (0..params.blocks())
            .find_map(|block| aged_out(block).ones(block).next())
            .filter(|&lane| lane < params.lanes)
    }

    /// A cache evicts the line of the set that has its last way, if that line is younger than the beat's.
    fn name_victims(&mut self, params: &StackParams, stack: &Evaluated, own_age: &ByLayer) {
        for (block, compared) in stack.compared.iter().enumerate() {
            for (index, (layer, age)) in
                params.layers.iter().zip(&stack.state[params.ages(block)]).enumerate()
            {
                let younger = !(compared.other_group | compared.other_set.get(self.sets[index]))
                    & age.below(own_age[index]);
                for lane in younger.ones(block) {
                    let conflicts = age.get(lane) + u11::new(1);
                    self.victims.pushed_down(layer, conflicts, || compared.tags.get(lane));
                }
            }
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, params: &StackParams) {
        self.victims.probe(probe, params);
        for layer in &params.layers {
            probe.comparators(params.lanes, layer.count());
            probe.adders(params.lanes, layer.count());
        }
        probe.stage("evaluate", self.busy, 0);
        probe.occupancy(Buffer::Stack, self.peak, params.depth());
    }
}
