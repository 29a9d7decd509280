//! The one SRAM. Read data appears `latency` edges after the address and then holds. A read of the address being
//! written returns the old word, so its user needs a bypass or a stall. Reset does not clear it.
//!
//! ```text
//! cycle             0    1    2    3
//! read(address)     A    B    -    -
//! read_data()       .    [A]  [B]  [B]    with a latency of 1
//! ```
//!
//! Words can be kilobytes wide, so the cell copies none: an output register holds the place of a word. A write goes
//! to a spare place, which the address takes at the edge.

use super::clock::Clocked;
use crate::hw::probe::{Memory, Ports, Probe, Role, SramUse, Value, Word};
use crate::hw::width::Width;

/// What a module drives on an SRAM's pins in this cycle, for probing.
pub struct SramPins<'a> {
    pub read: Option<usize>,
    pub write: Option<usize>,
    pub write_data: Value<'a>,
    pub read_data: Value<'a>,
}

/// A word is `fields` values of `T` that together take `width` bits in each bank.
#[derive(Clone, Debug)]
pub struct Sram<T> {
    words: Box<[T]>,
    /// Where each address has its word, and then the spare places.
    places: Box<[usize]>,
    depth: usize,
    fields: usize,
    width: Width,
    ports: Ports,
    /// The places of the words that the pins show, that are on their way there, and that was read last.
    output: usize,
    delayed: Box<[usize]>,
    read: usize,
    /// This cycle's inputs. A write has its address, and which spare place it fills.
    reading: bool,
    write: Option<(usize, usize)>,
    pub reads: u64,
    /// The writes of whole words, and those of each bank alone.
    writes: u64,
    bank_writes: Box<[u64]>,
}

impl<T: Copy + Default> Sram<T> {
    /// For an SRAM that is small in every design.
    pub fn new(depth: usize, fields: usize, width: Width, ports: Ports, latency: usize) -> Self {
        Self::try_new(depth, fields, width, ports, latency).unwrap_or_else(|refusal| panic!("{refusal}"))
    }

    /// Refuses if the host does not grant the memory.
    pub fn try_new(
        depth: usize,
        fields: usize,
        width: Width,
        ports: Ports,
        latency: usize,
    ) -> Result<Self, String> {
        let count = depth + latency + 2;
        let (mut words, mut places) = (reserve(count.saturating_mul(fields))?, reserve(count)?);
        words.resize(count * fields, T::default());
        places.extend((0..count).map(|word| word * fields));
        Ok(Self {
            words: words.into(),
            places: places.into(),
            depth,
            fields,
            width,
            ports,
            output: depth * fields,
            delayed: vec![depth * fields; latency - 1].into(),
            read: depth * fields,
            reading: false,
            write: None,
            reads: 0,
            writes: 0,
            bank_writes: [0].into(),
        })
    }

    /// Makes it `banks` SRAMs side by side, which share their addresses and their read enable, and have a write
    /// enable each.
    pub fn in_banks(self, banks: usize) -> Self {
        Self { bank_writes: vec![0; banks].into(), ..self }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    pub fn read(&mut self, address: usize) {
        debug_assert!(!self.reading, "two reads on one SRAM port");
        debug_assert!(address < self.depth, "a read past the end of an SRAM");
        (self.read, self.reading) = (self.places[address], true);
        self.reads += 1;
    }

    #[inline]
    pub fn read_data(&self) -> &[T] {
        &self.words[self.output..self.output + self.fields]
    }

    /// Starts a write and returns the data pins, all of which must be driven.
    #[inline]
    pub fn write(&mut self, address: usize) -> &mut [T] {
        self.writes += 1;
        let spare = self.start_write(address);
        let pins = &mut self.words[spare..][..self.fields];
        if cfg!(debug_assertions) {
            pins.fill(T::default());
        }
        pins
    }

    /// Starts a write in some banks and returns the data pins, of which only those banks' may be touched.
    #[inline]
    pub fn write_banks(&mut self, address: usize, banks: impl IntoIterator<Item = usize>) -> &mut [T] {
        banks.into_iter().for_each(|bank| self.bank_writes[bank] += 1);
        let (old, spare) = (self.places[address], self.start_write(address));
        self.words.copy_within(old..old + self.fields, spare);
        &mut self.words[spare..][..self.fields]
    }

    /// Returns a spare place that no output register holds.
    #[inline]
    fn start_write(&mut self, address: usize) -> usize {
        debug_assert!(self.write.is_none(), "two writes on one SRAM port");
        debug_assert!(address < self.depth, "a write past the end of an SRAM");
        let is_held =
            |place: usize| self.output == place || self.read == place || self.delayed.contains(&place);
        let spare = (self.depth..).find(|&spare| !is_held(self.places[spare])).expect("a place is spare");
        self.write = Some((address, spare));
        self.places[spare]
    }

    /// The word at an address, through no port. It is for testbenches and views, not for hardware.
    pub fn peek(&self, address: usize) -> &[T] {
        &self.words[self.places[address]..][..self.fields]
    }

    /// Replaces a word between cycles, but not data that was read from it. Like `peek`, it is not for hardware.
    pub fn poke(&mut self, address: usize) -> &mut [T] {
        let place = self.start_write(address);
        self.write.take().inspect(|&(address, spare)| self.places.swap(address, spare));
        &mut self.words[place..][..self.fields]
    }

    /// Lists one bank, without its pins.
    pub fn probe_memory(&self, probe: &mut dyn Probe, bank: usize) {
        let writes = self.writes + self.bank_writes[bank];
        let usage = SramUse { ports: self.ports, latency: self.delayed.len() + 1, reads: self.reads, writes };
        probe.memory(Memory { depth: self.depth, width: self.width, sram: Some(usage) });
    }

    /// Lists the SRAM with its read data only, for a user whose other pins show in its registers.
    pub fn probe_output(&self, probe: &mut dyn Probe, read_data: Value) {
        self.probe_memory(probe, 0);
        probe.value(Role::Wire, format_args!("read_data_o"), self.width, read_data);
    }

    /// For an SRAM whose word is one value. The write data reads zero while that port is idle.
    pub fn probe_word(&self, probe: &mut dyn Probe, read: Option<usize>, write: Option<(usize, T)>)
    where
        T: Word,
    {
        let (write, data) = write.unzip();
        let [write_data, read_data] = [data.map_or(0, T::word), self.read_data()[0].word()].map(Value::Word);
        self.probe(probe, SramPins { read, write, write_data, read_data });
    }

    pub fn probe(&self, probe: &mut dyn Probe, pins: SramPins) {
        let address = Width::indexing(self.depth);
        self.probe_memory(probe, 0);
        probe.wire("read_i", Width::BIT, pins.read.is_some());
        probe.wire("read_addr_i", address, pins.read.unwrap_or(0));
        probe.value(Role::Wire, format_args!("read_data_o"), self.width, pins.read_data);
        probe.wire("write_i", Width::BIT, pins.write.is_some());
        probe.wire("write_addr_i", address, pins.write.unwrap_or(0));
        probe.value(Role::Wire, format_args!("write_data_i"), self.width, pins.write_data);
    }
}

/// A failed allocation would end the program without a word, so this asks.
pub fn reserve<T>(count: usize) -> Result<Vec<T>, String> {
    let mut values = Vec::new();
    values.try_reserve_exact(count).map_err(|_| {
        format!(
            "the system does not grant another {} MiB of memory to model this tuner's SRAMs; \
             use a smaller space or depth",
            count.saturating_mul(size_of::<T>()).div_ceil(1 << 20)
        )
    })?;
    Ok(std::hint::black_box(values))
}

impl<T: Copy + Default> Clocked for Sram<T> {
    #[inline(always)]
    fn clock(&mut self) {
        debug_assert!(
            self.ports == Ports::ReadAndWrite || !self.reading || self.write.is_none(),
            "a read and a write on one SRAM port"
        );
        self.output = self.read;
        for stage in &mut self.delayed {
            std::mem::swap(stage, &mut self.output);
        }
        self.reading = false;
        if let Some((address, spare)) = self.write {
            self.places.swap(address, spare);
            self.write = None;
        }
    }

    fn reset(&mut self) {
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
    fn read_data_holds_while_its_address_is_written_again_and_again() {
        let mut sram = filled(Ports::ReadAndWrite, 2);
        sram.read(1);
        for word in 20..30 {
            sram.write(1)[0] = word;
            sram.clock();
        }
        assert_eq!(sram.read_data(), [11]);
    }

    #[test]
    fn a_poke_does_not_reach_data_that_was_read() {
        let mut sram = filled(Ports::ReadAndWrite, 1);
        sram.read(1);
        sram.clock();
        (0..4).for_each(|address| sram.poke(address)[0] = 99);
        assert_eq!((sram.read_data(), sram.peek(1)), (&[11][..], &[99][..]));
    }

    /// Plain registers behind a plain array are the reference.
    #[test]
    fn sharing_words_never_shows() {
        let mut rng = fastrand::Rng::with_seed(1);
        for latency in 1..4 {
            let mut sram = Sram::<u8>::new(3, 2, Width(8), Ports::ReadAndWrite, latency).in_banks(2);
            let (mut array, mut registers) = ([[0; 2]; 3], vec![[0; 2]; latency]);
            for _ in 0..2000 {
                let (read, written, bank, value) =
                    (rng.usize(..5), rng.usize(..4), rng.usize(..2), rng.u8(..));
                let newest = array.get(read).copied().unwrap_or(registers[latency - 1]);
                let reads_first = rng.bool();
                if read < 3 && reads_first {
                    sram.read(read);
                }
                if written < 3 {
                    sram.write_banks(written, [bank])[bank] = value;
                    assert_eq!(sram.peek(written), array[written]);
                    array[written][bank] = value;
                }
                if read < 3 && !reads_first {
                    sram.read(read);
                }
                assert_eq!(sram.read_data(), registers.remove(0));
                registers.push(newest);
                sram.clock();
            }
        }
    }

    #[test]
    fn memory_that_the_host_does_not_grant_is_refused() {
        let refusal = Sram::<u64>::try_new(1 << 30, 1 << 27, Width(8), Ports::Shared, 1).unwrap_err();
        assert!(refusal.contains("does not grant"), "{refusal}");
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
