//! The one way to read a counter. Its user holds a request until the count is valid. The count then stays until it
//! is taken, or until the request ends. An event counter takes one cycle, and a result counter at least three.

use super::cells::{Clocked, CounterBank, DataReg, Reg, Width};
use super::engine::Engine;
use super::probe::{Probe, Probed};
use super::regmap::Counter;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Probed)]
enum State {
    #[default]
    Empty,
    Waiting,
    Full,
}

#[derive(Clone, Debug, Default, Clocked)]
pub struct CounterPort {
    state: Reg<State>,
    count: DataReg<u64>,
}

impl CounterPort {
    #[inline]
    pub fn is_empty(&self) -> bool {
        *self.state.q() == State::Empty
    }

    pub fn count(&self) -> Option<u64> {
        (*self.state.q() == State::Full).then_some(*self.count.q())
    }

    /// Comes before the engine's step.
    pub fn step(&mut self, request: Option<Counter>, take: bool, events: &CounterBank, engine: &mut Engine) {
        let (state, count) = match (*self.state.q(), request) {
            (State::Empty, Some(Counter::Event(number))) => (State::Full, Some(events.read(number))),
            (State::Empty, Some(Counter::Result { row, column })) if engine.read_ready(row, column) => {
                engine.read(row, column);
                (State::Waiting, None)
            }
            (State::Waiting, Some(_)) if engine.count().is_some() => (State::Full, engine.count()),
            (state, Some(_)) if !take => (state, None),
            _ => (State::Empty, None),
        };
        *self.state.d() = state;
        if let Some(count) = count {
            *self.count.d() = count;
        }
    }

    pub fn probe(&self, probe: &mut dyn Probe, counter: Width) {
        probe.whole("state", *self.state.q());
        probe.reg("count_q", counter, *self.count.q());
    }
}
