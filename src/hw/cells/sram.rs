//! A synchronous SRAM. Read data appears `latency` edges after the address and then holds. A read of the
//! address being written returns the old word, so its user needs a bypass or a stall. Reset does not clear it.

use super::{Clocked, Width};
use crate::hw::probe::{Memory, Probe, Role, SramUse, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ports {
    /// One port, which reads or writes.
    Shared,
    /// One read port and one write port.
    ReadAndWrite,
}

/// What a module drives on an SRAM's pins in this cycle, for probing.
pub struct SramPins<'a> {
    pub read: Option<usize>,
    pub write: Option<usize>,
    pub write_data: Value<'a>,
    pub read_data: Value<'a>,
}

/// A word is `fields` values of `T` that together take `width` bits.
#[derive(Debug)]
pub struct Sram<T> {
    cells: Box<[T]>,
    fields: usize,
    depth: usize,
    width: Width,
    ports: Ports,
    read: Option<usize>,
    write: Option<usize>,
    write_data: Box<[T]>,
    /// One word for each cycle of latency.
    output: Box<[T]>,
    /// Edges until the newest read has reached the end of `output`.
    in_flight: usize,
    usage: SramUse,
}

impl<T: Copy + Default> Sram<T> {
    pub fn new(depth: usize, fields: usize, width: Width, ports: Ports, latency: usize) -> Self {
        let words = |count: usize| vec![T::default(); count * fields].into_boxed_slice();
        Self {
            cells: words(depth),
            fields,
            depth,
            width,
            ports,
            read: None,
            write: None,
            write_data: words(1),
            output: words(latency),
            in_flight: 0,
            usage: SramUse { latency, reads: 0, writes: 0 },
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    pub fn read(&mut self, address: usize) {
        debug_assert!(self.read.is_none(), "two reads on one SRAM port");
        self.read = Some(address);
    }

    /// Starts a write and returns the data pins, all of which must be driven.
    #[inline]
    pub fn write(&mut self, address: usize) -> &mut [T] {
        debug_assert!(self.write.is_none(), "two writes on one SRAM port");
        self.write = Some(address);
        &mut self.write_data
    }

    #[inline]
    pub fn read_data(&self) -> &[T] {
        &self.output[self.output.len() - self.fields..]
    }

    pub fn probe(&self, probe: &mut dyn Probe, pins: SramPins) {
        let address = Width::indexing(self.depth);
        probe.memory(Memory { depth: self.depth, width: self.width, sram: Some(self.usage) });
        probe.wire("read_i", Width::BIT, pins.read.is_some());
        probe.wire("read_addr_i", address, pins.read.unwrap_or(0));
        probe.value(Role::Wire, format_args!("read_data_o"), self.width, pins.read_data);
        probe.wire("write_i", Width::BIT, pins.write.is_some());
        probe.wire("write_addr_i", address, pins.write.unwrap_or(0));
        probe.value(Role::Wire, format_args!("write_data_i"), self.width, pins.write_data);
    }
}

impl<T: Copy> Clocked for Sram<T> {
    #[inline]
    fn clock(&mut self) {
        debug_assert!(
            self.ports == Ports::ReadAndWrite || self.read.is_none() || self.write.is_none(),
            "a read and a write on one SRAM port"
        );
        let fields = self.fields;
        if self.in_flight > 0 {
            self.in_flight -= 1;
            self.output.copy_within(..self.output.len() - fields, fields);
        }
        if let Some(address) = self.read.take() {
            self.output[..fields].copy_from_slice(&self.cells[address * fields..][..fields]);
            self.in_flight = self.usage.latency - 1;
            self.usage.reads += 1;
        }
        if let Some(address) = self.write.take() {
            self.cells[address * fields..][..fields].copy_from_slice(&self.write_data);
            self.usage.writes += 1;
        }
    }

    fn reset(&mut self) {
        (self.read, self.write) = (None, None);
        self.clock();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(ports: Ports, latency: usize) -> Sram<u8> {
        let mut sram = Sram::new(4, 1, Width(8), ports, latency);
        for address in 0..4 {
            sram.write(address)[0] = 10 + address as u8;
            sram.clock();
        }
        sram
    }

    #[test]
    fn reads_are_pipelined_and_the_last_one_holds() {
        let mut sram = filled(Ports::Shared, 3);
        let outputs = [Some(1), Some(2), None, None, None, None].map(|address| {
            address.inspect(|&address| sram.read(address));
            sram.clock();
            sram.read_data()[0]
        });
        assert_eq!(outputs, [0, 0, 11, 12, 12, 12]);
    }

    #[test]
    fn a_read_beside_a_write_returns_the_old_word() {
        let mut sram = filled(Ports::ReadAndWrite, 1);
        sram.write(2)[0] = 99;
        sram.read(2);
        sram.clock();
        assert_eq!(sram.read_data(), [12]);
        sram.reset();
        sram.read(2);
        sram.clock();
        assert_eq!(sram.read_data(), [99]);
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "two reads")]
    fn two_reads_in_a_cycle_panic() {
        let mut sram = filled(Ports::ReadAndWrite, 1);
        sram.read(0);
        sram.read(1);
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "a read and a write")]
    fn a_shared_port_cannot_read_and_write_at_once() {
        let mut sram = filled(Ports::Shared, 1);
        sram.read(0);
        sram.write(1);
        sram.clock();
    }
}
