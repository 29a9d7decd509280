//! The register map. After a change here, `UPDATE=1 cargo test regmap` rewrites the RTL's package and the manual.

use super::description::{Access, BitField, Named, Register, field_name, mask, registers};

/// What [`ID`] reads: "CT" and the version of this map.
pub const ID_VALUE: u32 = 0x4354_0001;

/// The value of [`OPTIONS_COMMIT`] with which every choice drives the configuration pins.
pub const COMMIT_ALWAYS: u32 = 0;
/// The value with which only a choice from sound counters does.
pub const COMMIT_SOUND: u32 = 1;
/// The value with which only [`CONTROL_COMMIT`] does.
pub const COMMIT_SOFTWARE: u32 = 2;

registers! {
    /// Identifies the tuner.
    ID = 0x00, Read, Some(ID_VALUE) => {
        /// The version of this map. Registers that are added do not change it.
        ID_VERSION = [15:0], Read;
        /// The letters "CT".
        ID_PRODUCT = [31:16], Read;
    }
    /// Commands. One that does not apply in the present state is ignored, unless it says otherwise.
    CONTROL = 0x04, Write, Some(0) => {
        /// When idle or done: clear the tables and begin one observation.
        CONTROL_START = [0:0], Write;
        /// End the observation, then drain and select. While the tables are being cleared, it makes the observation
        /// empty. In autonomous mode it acts as `ABORT`.
        CONTROL_STOP = [1:1], Write;
        /// Go to idle from any state, with no choice and no interrupt. It overrides the other bits. With `NO_ACK`,
        /// it also withdraws the request.
        CONTROL_ABORT = [2:2], Write;
        /// Copy each valid choice to its `CONFIG` register. This is an error when a write to `CONFIG0` would be, and
        /// the whole write is then ignored.
        CONTROL_COMMIT = [3:3], Write;
        /// When idle or done: enter autonomous mode, asleep, if the design has it. It overrides `START`. This is an
        /// error if there is an `ALLOWANCE` and a row of prices is missing.
        CONTROL_AUTONOMOUS = [4:4], Write;
    }
    /// How the tuner observes and chooses. The selector takes its part of this when it starts.
    MODE = 0x08, ReadWrite, Some(0) => {
        /// Minimise execution time instead of energy.
        MODE_TIME = [0:0], ReadWrite;
        /// Minimise the product of energy and time. It overrides `TIME`.
        MODE_ENERGY_DELAY = [1:1], ReadWrite;
        /// When the tap is full, drop beats instead of holding the processor.
        MODE_DROP = [2:2], ReadWrite;
        /// Let a pending interrupt drive `irq_o`.
        MODE_IRQ = [3:3], ReadWrite;
        /// Apply `MISS_LIMIT`.
        MODE_MISS_LIMIT = [4:4], ReadWrite;
    }
    /// What the tuner is doing, and why its counters are not exact. The flags hold until the next start.
    STATUS = 0x0c, Read, None => {
        /// The state of the control.
        STATUS_STATE = [2:0], Read { IDLE = 0, CLEAR = 1, OBSERVE = 2, DRAIN = 3, SELECT = 4, DONE = 5, SLEEP = 6, WAKE = 7 };
        /// The tuner is in autonomous mode.
        STATUS_AUTONOMOUS = [3:3], Read;
        /// Beats met a full tap and were dropped.
        STATUS_DROPPED = [8:8], Read;
        /// An address was wider than the tags.
        STATUS_WIDE_ADDRESS = [9:9], Read;
        /// A stack was too shallow.
        STATUS_STACK_OVERFLOW = [10:10], Read;
        /// A second-level bucket was too small.
        STATUS_L2_OVERFLOW = [11:11], Read;
        /// A time stamp was too narrow.
        STATUS_STAMP_EXHAUSTED = [12:12], Read;
        /// A counter was too narrow.
        STATUS_SATURATED = [13:13], Read;
        /// The design samples sets or borrows L2 counts, so its counters are estimates.
        STATUS_SAMPLED = [14:14], Read;
        /// The design hashes its tags, so its counters are estimates.
        STATUS_HASHED = [15:15], Read;
        /// The counters are worse than the design intends: `ABORTED`, or any flag from `DROPPED` to `SATURATED` that the
        /// design does not expect, as it does with `spare_entries`, `l2_spare_entries` and `shared_unit`.
        STATUS_FAULT = [16:16], Read;
        /// The tuner is idle because an observation or the autonomous mode was aborted.
        STATUS_ABORTED = [17:17], Read;
        /// A request to a cache has outlasted `ACK_TIMEOUT`, and is still pending.
        STATUS_NO_ACK = [18:18], Read;
    }
    /// The interrupt.
    IRQ = 0x10, WriteOneToClear, Some(0) => {
        /// The selector has finished, the autonomous mode has switched a cache, or `NO_ACK` has risen.
        IRQ_PENDING = [0:0], WriteOneToClear;
    }
    /// The length of an observation, taken at the start.
    WINDOW = 0x14, ReadWrite, Some(0) => {
        /// References to observe; 0 means until `STOP`. The last cycle may add one more.
        WINDOW_REFERENCES = [31:0], ReadWrite;
    }
    /// The highest miss rate that a choice may have, as a coefficient in which 2^30 is 100%. The selector takes it
    /// when it starts.
    MISS_LIMIT = 0x18, ReadWrite, Some(0) => {
        /// The coefficient before it is shifted.
        MISS_LIMIT_MANTISSA = [15:0], ReadWrite;
        /// How far it is shifted left.
        MISS_LIMIT_SHIFT = [19:16], ReadWrite;
    }
    /// Points into the coefficient memory.
    COEF_INDEX = 0x1c, ReadWrite, Some(0) => {
        /// The word that the next write to `COEF_DATA` goes to.
        COEF_INDEX_WORD = [19:0], ReadWrite;
    }
    /// Writes one coefficient and advances `COEF_INDEX`. That is an error past the last word, while the selector
    /// runs and in autonomous mode.
    COEF_DATA = 0x20, Write, Some(0) => {
        /// The coefficient before it is shifted.
        COEF_DATA_MANTISSA = [15:0], Write;
        /// How far it is shifted left.
        COEF_DATA_SHIFT = [19:16], Write;
        /// The configuration that this word belongs to may not be chosen.
        COEF_DATA_EXCLUDED = [20:20], Write;
    }
    /// Points at a counter.
    COUNTER_INDEX = 0x24, ReadWrite, Some(0) => {
        /// The number of an event counter or, for a result counter, four times its row plus its column.
        COUNTER_INDEX_NUMBER = [18:0], ReadWrite;
        /// It is a result counter.
        COUNTER_INDEX_RESULT = [19:19], ReadWrite;
    }
    /// Reads that counter. That is an error while the selector runs and in autonomous mode.
    COUNTER_LO = 0x28, Read, None => {
        /// Bits 31 to 0 of the count.
        COUNTER_LO_COUNT = [31:0], Read;
    }
    /// Reads the rest of that counter, as `COUNTER_LO` does, and advances `COUNTER_INDEX`.
    COUNTER_HI = 0x2c, Read, None => {
        /// Bits 63 to 32 of the count.
        COUNTER_HI_COUNT = [31:0], Read;
    }
    /// The selector's choice for the instruction cache, the unified cache or the hierarchy.
    CHOICE0 = 0x30, Read, Some(0) => {
        /// The configuration chosen, or 0 if there is none.
        CHOICE_INDEX = [15:0], Read;
        /// The last observation ran to its end and found a configuration within the limits.
        CHOICE_FOUND = [31:31], Read;
    }
    /// The selector's choice for the data cache, if the caches are split.
    CHOICE1 = 0x34, Read, Some(0) => CHOICE0
    /// The size of the design space.
    CONFIGS = 0x38, Read, None => {
        /// How many configurations each choice is made from. If the sides differ, it is the larger number.
        CONFIGS_COUNT = [16:0], Read;
    }
    /// A hash of the design, by which a driver knows its own.
    DESIGN = 0x3c, Read, None => {
        /// A CRC of the caches of each side, and of the parameters.
        DESIGN_HASH = [31:0], Read;
    }
    /// More about how the tuner chooses. The selector takes this when it starts.
    OPTIONS = 0x40, ReadWrite, Some(0) => {
        /// When a choice is copied to the `CONFIG` registers: always, only if it is sound (`FAULT` is clear), or when
        /// software commits it. 3 acts as 2, and in autonomous mode both act as 1.
        OPTIONS_COMMIT = [1:0], ReadWrite {
            ALWAYS = COMMIT_ALWAYS, SOUND = COMMIT_SOUND, SOFTWARE = COMMIT_SOFTWARE
        };
        /// Instructions come from a memory of their own, so a split instruction cache has its own weights for a miss.
        OPTIONS_INSTR_MEMORY = [2:2], ReadWrite;
    }
    /// Drives `config0_o`. A write is an error unless the tuner is idle or done, no request is pending on either
    /// side, and the design has that configuration.
    CONFIG0 = 0x44, ReadWrite, Some(0) => {
        /// The configuration that the cache is to have.
        CONFIG_INDEX = [15:0], ReadWrite;
        /// The cache has not yet acknowledged it.
        CONFIG_PENDING = [30:30], Read;
        /// It has been set since reset, and not withdrawn.
        CONFIG_VALID = [31:31], Read;
    }
    /// Drives `config1_o` in the same way. A write is also an error unless the caches are split.
    CONFIG1 = 0x48, ReadWrite, Some(0) => CONFIG0
    /// What this design has.
    FEATURES = 0x4c, Read, None => {
        /// Instructions and data have a choice each.
        FEATURES_SPLIT = [0:0], Read;
        /// A configuration is a hierarchy of two levels.
        FEATURES_TWO_LEVEL = [1:1], Read;
        /// The design has the autonomous mode.
        FEATURES_AUTONOMOUS = [2:2], Read;
        /// The core is the one time-shared unit, which has only the autonomous mode.
        FEATURES_TINY = [3:3], Read;
    }
    /// How often the autonomous mode decides, and earns and spends credit.
    PERIOD = 0x50, ReadWrite, Some(0), autonomous => {
        /// The length of a period, in blocks of 64 references; 0 means 65,536 blocks.
        PERIOD_BLOCKS = [15:0], ReadWrite;
    }
    /// When the autonomous mode wakes.
    WAKE = 0x54, ReadWrite, Some(0), autonomous => {
        /// It wakes once its credit pays for this many periods.
        WAKE_PERIODS = [7:0], ReadWrite;
        /// With credit for one period, it also wakes if a period's misses exceed twice the last observed period's plus this.
        WAKE_SURGE = [23:8], ReadWrite;
    }
    /// What the autonomous mode earns as the program runs.
    PERIOD_CREDIT = 0x58, ReadWrite, Some(0), autonomous => {
        /// The credit for each period, asleep or awake.
        PERIOD_CREDIT_AMOUNT = [15:0], ReadWrite;
    }
    /// What a miss of the live cache does to the autonomous mode's credit.
    MISS_CREDIT = 0x5c, ReadWrite, Some(0), autonomous => {
        /// The credit for each pulse on `live_miss_i` while it sleeps.
        MISS_CREDIT_ASLEEP = [15:0], ReadWrite;
        /// The credit that each pulse takes away while it is awake, since it leaks for as long as the processor waits.
        MISS_CREDIT_AWAKE = [31:16], ReadWrite;
    }
    /// What the autonomous mode has earned and not yet spent.
    CREDIT = 0x60, Read, Some(0), autonomous => {
        /// The credit in hand, in two's complement. The price of a period awake is 65,536.
        CREDIT_AMOUNT = [24:0], Read;
    }
    /// When a period pays for itself.
    PERIOD_COST = 0x64, ReadWrite, Some(0), autonomous => {
        /// The tuner's own energy in a period, in units of 2^22 of the energy weights' unit. A period in which the
        /// leading configuration gains more than this costs no credit.
        PERIOD_COST_ENERGY = [23:0], ReadWrite;
    }
    /// How long the power takes to return after sleep.
    WAKE_DELAY = 0x68, ReadWrite, Some(0), autonomous => {
        /// The cycles from the fall of `asleep_o` until the gated logic leaves reset; 0 means 1.
        WAKE_DELAY_CYCLES = [15:0], ReadWrite;
    }
    /// How long a cache may take to acknowledge a request.
    ACK_TIMEOUT = 0x6c, ReadWrite, Some(0) => {
        /// The cycles with a request pending after which `NO_ACK` rises; 0 means 2^24.
        ACK_TIMEOUT_CYCLES = [23:0], ReadWrite;
    }
    /// What the ledger opens with. A write also points `PRICE` at its first row. Writes to the ledger are errors in
    /// autonomous mode.
    ALLOWANCE = 0x70, ReadWrite, Some(0), autonomous => {
        /// A quarter of the allowance, so that the whole word is in steps. 0 turns the ledger off.
        ALLOWANCE_GRAIN = [10:2], ReadWrite;
    }
    /// How much more than the home caches the tuned ones may take.
    SLACK = 0x74, ReadWrite, Some(0), autonomous => {
        /// The share is 2 to the minus this; 0 means none.
        SLACK_SHIFT = [2:0], ReadWrite;
    }
    /// What the ledger has left.
    BALANCE = 0x78, Read, Some(0), autonomous => {
        /// In steps, in two's complement.
        BALANCE_STEPS = [14:0], Read;
    }
    /// Writes the next row of the ledger's prices. That is an error past the last.
    PRICE = 0x7c, Write, Some(0), autonomous => {
        /// A block of 4,096 fetches, with the leakage meanwhile.
        PRICE_FETCHES = [10:0], Write;
        /// A block of 4,096 data references.
        PRICE_DATA = [21:11], Write;
        /// A miss, or a line that turns dirty.
        PRICE_MISS = [29:22], Write;
        /// The configuration leaks more than home, or one of its blocks costs more.
        PRICE_DEARER = [30:30], Write;
        /// It may not be chosen.
        PRICE_EXCLUDED = [31:31], Write;
    }
    /// When `tiny` switches.
    THRESHOLD = 0x80, ReadWrite, Some(0), autonomous => {
        /// The advantage that a configuration needs.
        THRESHOLD_AMOUNT = [6:0], ReadWrite;
    }
    /// How long a period of `tiny` lasts.
    BLOCKS = 0x84, ReadWrite, Some(0), autonomous => {
        /// In blocks of 4,096 fetches or data references; 0 means 16.
        BLOCKS_COUNT = [3:0], ReadWrite;
    }
    /// How long `tiny` still ignores savings in hits.
    HIT_DELAY = 0x88, ReadWrite, Some(0), autonomous => {
        /// In blocks of fetches. It counts down.
        HIT_DELAY_BLOCKS = [11:0], ReadWrite;
    }
}

impl Register {
    /// Whether a design has it, given what its `FEATURES` reads.
    pub(crate) fn exists_with(&self, features: u32) -> bool {
        let in_tiny =
            [ID, CONTROL, MODE, STATUS, IRQ, CONFIGS, DESIGN, CONFIG0, CONFIG1, FEATURES, WAKE_DELAY];
        if features & FEATURES_TINY != 0 {
            return in_tiny.contains(&self.offset) || self.offset >= ALLOWANCE;
        }
        self.offset < THRESHOLD && (!self.autonomous || features & FEATURES_AUTONOMOUS != 0)
    }
}
