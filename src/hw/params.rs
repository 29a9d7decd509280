//! The parameters of one instance of the tuner: what the RTL gets as its package.

use super::cells::Width;
use super::regmap::Event;
use super::selector_program::Program;
use super::spce::StackParams;
use super::uspacs::LineParams;
use crate::space::Side;

#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    /// One set in `2^bits` is watched.
    pub bits: Width,
    /// References until the next group; zero for a fixed sample.
    pub period: u32,
}

#[derive(Clone, Debug)]
pub enum EngineParams {
    /// Side by side, instructions first, and within a side smallest line first.
    Spce(Vec<StackParams>),
    /// Smallest line first.
    Uspacs(Vec<LineParams>),
}

#[derive(Clone, Debug)]
pub struct Params {
    pub address: Width,
    pub counter: Width,
    /// Offset bits of the smallest line.
    pub offset: u32,
    pub tap_depth: usize,
    pub sampling: Option<Sampling>,
    pub engine: EngineParams,
}

impl Params {
    /// Every stack unit: SPCE's, or U-SPaCS's first level.
    pub fn stack_units(&self) -> Vec<&StackParams> {
        match &self.engine {
            EngineParams::Spce(units) => units.iter().collect(),
            EngineParams::Uspacs(lines) => lines.iter().flat_map(|line| [&line.instr, &line.data]).collect(),
        }
    }

    pub fn lines(&self) -> &[LineParams] {
        match &self.engine {
            EngineParams::Spce(_) => &[],
            EngineParams::Uspacs(lines) => lines,
        }
    }

    pub fn is_two_level(&self) -> bool {
        matches!(self.engine, EngineParams::Uspacs(_))
    }

    /// The width of a line address in the tap.
    pub fn tap_line(&self) -> Width {
        Width(self.address.0 - self.offset)
    }

    /// A cache that both sides share must see their beats one after the other.
    pub fn single_issue(&self) -> bool {
        self.sides() == 1
    }

    /// How many choices the selector makes.
    pub fn sides(&self) -> usize {
        match &self.engine {
            EngineParams::Spce(units) if units[0].side == Side::Instr => 2,
            _ => 1,
        }
    }

    /// How many configurations each choice is made from.
    pub fn configs(&self) -> usize {
        match &self.engine {
            EngineParams::Spce(units) => {
                units.iter().map(|unit| unit.caches.len()).sum::<usize>() / self.sides()
            }
            EngineParams::Uspacs(lines) => lines.iter().map(LineParams::hierarchies).sum(),
        }
    }

    pub fn program(&self) -> Program {
        if self.is_two_level() { Program::TWO_LEVEL } else { Program::SINGLE_LEVEL }
    }

    pub fn coefficients(&self) -> usize {
        self.configs() * self.program().words()
    }

    pub fn event_counters(&self) -> usize {
        if self.is_two_level() { Event::NAMES.len() } else { Event::L2Overflows as usize }
    }

    pub fn sample_bits(&self) -> Width {
        self.sampling.map_or(Width(0), |sampling| sampling.bits)
    }

    /// The sampled bits sit just above the largest line's offset; this is their place in the tap's addresses.
    pub fn sample_position(&self) -> u32 {
        self.stack_units().iter().map(|unit| unit.shift).max().unwrap_or(0)
    }

    /// The depth of the deepest SRAM that must start empty.
    pub fn clear_rows(&self) -> usize {
        let stacks = self.stack_units().into_iter().map(StackParams::sram_depth);
        let labels =
            self.lines().iter().flat_map(|line| line.l2.layers.iter().map(|layer| line.l2.sets(layer)));
        stacks.chain(labels).max().unwrap_or(1)
    }
}
