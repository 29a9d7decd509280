//! Each configuration's advantage over the live one, which outlasts sleep.

use arbitrary_int::u31;

use crate::hw::bits::packed;
use crate::hw::cells::{Clocked, DataReg, Ports, Sram, Width};
use crate::hw::params::Params;
use crate::hw::probe::Probe;
use crate::hw::structure::Structure;

#[derive(Clone, Copy, Debug, Default)]
pub struct TableAccess {
    pub read: Option<usize>,
    pub write: Option<(usize, u31)>,
    /// This side's comparison begins, and will write all its rows.
    pub begins: Option<usize>,
}

#[derive(Clone, Debug, Clocked)]
#[clocked(skip(sides))]
pub struct AdvantageTable {
    sides: Width,
    sram: Sram<u31>,
    /// A bit for each side that has switched since its last comparison began.
    void: DataReg<u8>,
}

impl AdvantageTable {
    pub fn new(params: &Params) -> Self {
        let sram = Sram::new(params.rows(), 1, Width(u31::BITS as u32), Ports::Shared, 1);
        Self { sides: Width(params.sides() as u32), sram, void: DataReg::default() }
    }

    pub fn is_void(&self, side: usize) -> bool {
        self.void.q() >> side & 1 == 1
    }

    pub fn read_data(&self) -> u31 {
        self.sram.read_data()[0]
    }

    pub fn step(&mut self, access: TableAccess, voids: [bool; 2]) {
        access.read.inspect(|&row| self.sram.read(row));
        access.write.inspect(|&(row, advantage)| self.sram.write(row)[0] = advantage);
        let kept = self.void.q() & !access.begins.map_or(0, |side| 1 << side);
        *self.void.d() = (kept | packed(&voids)) & self.sides.mask() as u8;
    }

    pub fn probe(&self, probe: &mut dyn Probe, access: TableAccess) {
        probe.reg("void_q", self.sides, *self.void.q());
        probe.storage("sram", Structure::Advantages, |probe| {
            self.sram.probe_word(probe, access.read, access.write)
        });
    }
}
