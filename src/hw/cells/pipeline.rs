//! A chain of registers, each with a valid bit. Every edge moves the valid bits on by one stage. A payload follows
//! its valid bit, and a stage that gets a bubble keeps its last payload. Reset clears only the valid bits.
//!
//! The model writes a payload once, into a ring. A stage finds its own by the valid stages before it.

use super::clock::Clocked;

const MAX_STAGES: usize = 16;
const PUSHED: u32 = 1;
const FLUSHED: u32 = 1 << 31;

#[derive(Clone, Debug)]
pub struct Pipeline<T> {
    ring: Box<[T]>,
    /// What the stages held when the valid bits were last cleared, and where in it each one's is.
    parked: Box<[T]>,
    parked_at: [u8; MAX_STAGES],
    /// The payloads that have come since then.
    pushes: usize,
    /// This cycle's `PUSHED` and `FLUSHED`, and between them the valid bit of each stage.
    moving: u32,
    /// The valid bits that exist.
    stages: u32,
}

impl<T: Clone> Pipeline<T> {
    pub fn new(stages: usize, blank: T) -> Self {
        assert!(stages <= MAX_STAGES);
        Self {
            ring: vec![blank.clone(); (stages + 1).next_power_of_two()].into(),
            parked: vec![blank; stages].into(),
            parked_at: std::array::from_fn(|stage| stage as u8),
            pushes: 0,
            moving: 0,
            stages: ((1 << stages) - 1) << 1,
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.moving & self.stages == 0
    }

    #[inline]
    pub fn is_valid(&self, stage: usize) -> bool {
        self.moving & 2 << stage != 0
    }

    /// The payloads that have reached the stage.
    #[inline(always)]
    fn reached(&self, stage: usize) -> usize {
        let before = self.moving >> 1 & ((1 << stage) - 1);
        self.pushes - if stage < 2 { before } else { before.count_ones() } as usize
    }

    #[inline(always)]
    fn position(&self, push: usize) -> usize {
        push & (self.ring.len() - 1)
    }

    /// What the stage holds, valid or not.
    #[inline]
    pub fn payload(&self, stage: usize) -> &T {
        match self.reached(stage) {
            0 => &self.parked[usize::from(self.parked_at[stage])],
            push => &self.ring[self.position(push)],
        }
    }

    #[inline(always)]
    pub fn get(&self, stage: usize) -> Option<&T> {
        if self.is_valid(stage) { Some(&self.ring[self.position(self.reached(stage))]) } else { None }
    }

    /// The valid payloads, newest first.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        let (mut rest, mut push) = (self.moving & self.stages, self.pushes + 1);
        std::iter::from_fn(move || {
            (rest, push) = (rest & rest.checked_sub(1)?, push - 1);
            Some(&self.ring[self.position(push)])
        })
    }

    /// Makes the first stage valid after the edge, and returns its inputs, all of which must be driven.
    #[inline]
    pub fn push(&mut self) -> &mut T {
        self.moving |= PUSHED;
        &mut self.ring[self.position(self.pushes + 1)]
    }

    /// What was pushed in this cycle: the input of a bypass.
    #[inline]
    pub fn pushed(&self) -> Option<&T> {
        (self.moving & PUSHED != 0).then(|| &self.ring[self.position(self.pushes + 1)])
    }

    /// Clears every valid bit at the edge.
    #[inline]
    pub fn flush(&mut self) {
        self.moving |= FLUSHED;
    }

    /// Takes the payloads out of the ring. A clone could allocate, so stages with one payload share the last one's place.
    #[cold]
    fn park(&mut self) {
        let mut later = 0;
        for stage in (0..self.parked.len()).rev() {
            let push = self.reached(stage);
            if push > later {
                let position = self.position(push);
                std::mem::swap(&mut self.ring[position], &mut self.parked[stage]);
                self.parked_at[stage] = stage as u8;
            } else if push > 0 {
                self.parked_at[stage] = self.parked_at[stage + 1];
            }
            later = push;
        }
        (self.pushes, self.moving) = (0, 0);
    }
}

impl<T: Clone> Clocked for Pipeline<T> {
    #[inline(always)]
    fn clock(&mut self) {
        let moving = self.moving;
        self.pushes += (moving & PUSHED) as usize;
        self.moving = moving << 1 & self.stages;
        if moving & FLUSHED != 0 {
            self.park();
        }
    }

    fn reset(&mut self) {
        self.park();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plain registers are the reference: under pushes and flushes.
    #[test]
    fn stages_equal_plain_registers() {
        for stages in [1, 2, 3, MAX_STAGES] {
            let (mut pipeline, mut plain) = (Pipeline::new(stages, 0), vec![(false, 0); stages]);
            for cycle in 1..2000_u32 {
                let push = cycle * cycle % 11 > 2;
                let flush = (plain[stages - 1].0 && cycle % 5 == 0) || cycle % 97 < 3;
                let mut previous = (push, cycle);
                for stage in &mut plain {
                    let next = (previous.0 && !flush, if previous.0 { previous.1 } else { stage.1 });
                    previous = std::mem::replace(stage, next);
                }
                if push {
                    *pipeline.push() = cycle;
                }
                if flush {
                    pipeline.flush();
                }
                pipeline.clock();
                let held: Vec<_> =
                    (0..stages).map(|stage| (pipeline.is_valid(stage), *pipeline.payload(stage))).collect();
                assert_eq!(held, plain);
                assert!(pipeline.iter().eq(plain.iter().filter(|stage| stage.0).map(|stage| &stage.1)));
            }
            pipeline.reset();
            assert!(
                pipeline.is_empty() && (0..stages).all(|stage| *pipeline.payload(stage) == plain[stage].1)
            );
        }
    }
}
