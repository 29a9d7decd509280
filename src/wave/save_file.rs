//! GTKWave save files: the signals of a VCD in groups that follow the modules and stages, with states by name.

use super::groups::{Row, rows};
use super::recorder::Recorded;
use super::signals::{Signal, Signals};
use super::timescale::Timescale;
use crate::hw::probe::Role;

/// GTKWave's flags for a row.
mod flag {
    pub const HEXADECIMAL: u32 = 0x2;
    pub const DECIMAL: u32 = 0x4;
    pub const BINARY: u32 = 0x8;
    pub const RIGHT_JUSTIFIED: u32 = 0x20;
    pub const LABEL: u32 = 0x200;
    pub const COLLAPSED: u32 = 0x1000;
    pub const TRANSLATED: u32 = 0x2000;
    pub const CLOSED: u32 = 0x40_0000;
    pub const GROUP_BEGIN: u32 = 0x80_0000;
    pub const GROUP_END: u32 = 0x100_0000;
}

const ORANGE: u8 = 2;
const YELLOW: u8 = 3;

const WINDOW_WIDTH: usize = 1680;
const TALLEST_WINDOW: usize = 1050;
/// The height of everything but the rows.
const FRAME_PIXELS: usize = 125;
const ROW_PIXELS: usize = 23;
const NAME_PIXELS: usize = 450;
const WAVE_PIXELS: f64 = 1190.0;
/// At zoom `-z`, this many pixels hold `2^z` units of time.
const ZOOM_PIXELS: f64 = 200.0;
const CYCLES_IN_VIEW: u64 = 18;

/// The translate filter files that name the values of state registers: each one's extension and text.
pub fn state_filters(signals: &Signals) -> Vec<(String, String)> {
    let file = |signal: &Signal| {
        let lines = signal.states.iter().enumerate().map(|(value, name)| format!("{value} {name}\n"));
        (filter_extension(signal), lines.collect())
    };
    signals.list().into_iter().filter(|signal| !signal.states.is_empty()).map(file).collect()
}

fn filter_extension(signal: &Signal) -> String {
    format!("{}.states", signal.inner_path().trim_end_matches(".state_q"))
}

/// The save file is `STEM.gtkw`, and lies in one folder with the VCD and the filter files `STEM.EXTENSION`.
/// Neither name may have a quotation mark or a control character in it.
pub struct SaveFile {
    pub vcd_name: String,
    pub stem: String,
    pub signals: Signals,
    pub timescale: Timescale,
}

impl SaveFile {
    /// The view starts just before the trigger, which has the marker.
    pub fn render(&self, recorded: &Recorded) -> String {
        let cycles = recorded.cycles.clone().unwrap_or(0..1);
        let shown = CYCLES_IN_VIEW.min(cycles.end - cycles.start);
        let marked = recorded.trigger.filter(|trigger| cycles.contains(trigger)).unwrap_or(cycles.start);
        let first = marked.saturating_sub(shown / 4).clamp(cycles.start, cycles.end - shown);
        let time = |cycle| self.timescale.start_of(cycle);
        let zoom = -(time(shown) as f64 * ZOOM_PIXELS / WAVE_PIXELS).log2();
        let rows = rows(&self.signals);
        let height = FRAME_PIXELS + ROW_PIXELS * rows.iter().map(Row::height).sum::<usize>();
        let mut lines = vec![
            format!("[dumpfile] \"{}\"", self.vcd_name),
            // GTKWave finds the other files from where this one is, by comparing the two paths.
            format!("[savefile] \"{}.gtkw\"", self.stem),
            format!("[timestart] {}", time(first)),
            format!("[size] {WINDOW_WIDTH} {}", height.clamp(TALLEST_WINDOW / 2, TALLEST_WINDOW)),
            format!("*{zoom:.3} {}{}", time(marked), " -1".repeat(26)),
            format!("[signals_width] {NAME_PIXELS}"),
            "[sst_expanded] 0".into(),
        ];
        self.add(&rows, &mut lines);
        lines.join("\n") + "\n"
    }

    fn add(&self, rows: &[Row], lines: &mut Vec<String>) {
        for row in rows {
            match row {
                Row::Signal { label, signal } => self.add_signal(label, signal, lines),
                Row::Group { title, is_open, rows } => {
                    let (begin, end) =
                        if *is_open { (0, 0) } else { (flag::CLOSED, flag::CLOSED | flag::COLLAPSED) };
                    lines.push(format!("@{:x}\n-{title}", flag::LABEL | flag::GROUP_BEGIN | begin));
                    self.add(rows, lines);
                    lines.push(format!("@{:x}\n-", flag::LABEL | flag::GROUP_END | end));
                }
            }
        }
    }

    fn add_signal(&self, label: &str, signal: &Signal, lines: &mut Vec<String>) {
        let (name, is_state) = (signal.name(), !signal.states.is_empty());
        let is_count = signal.role == Role::Counter || name.starts_with("frame_");
        let format = match signal.width {
            _ if is_state => flag::DECIMAL | flag::TRANSLATED,
            1 => flag::BINARY,
            _ if is_count || name == "count_q" => flag::DECIMAL,
            _ => flag::HEXADECIMAL,
        };
        lines.push(format!("@{:x}", format | flag::RIGHT_JUSTIFIED));
        if is_count || name.contains("valid") {
            lines.push(format!("[color] {}", if is_count { ORANGE } else { YELLOW }));
        }
        if is_state {
            lines.push(format!("^1 {}.{}", self.stem, filter_extension(signal)));
        }
        let range = if signal.width > 1 { format!("[{}:0]", signal.width - 1) } else { String::new() };
        // GTKWave hides all of a label up to its last dot.
        let alias =
            if label == name { String::new() } else { format!("+{{{}{range}}} ", label.replace('.', "/")) };
        lines.push(format!("{alias}{}{range}", signal.path));
    }
}
