//! GTKWave save files: the signals of a VCD in groups that follow the modules and stages, with states by name.

use super::recorder::Recorded;
use super::signals::{Item, Scope, Signal, Signals};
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

const WINDOW_PIXELS: (u32, u32) = (1600, 1000);
const NAME_PIXELS: u32 = 280;
const WAVE_PIXELS: f64 = 1260.0;
/// At zoom `-z`, this many pixels hold `2^z` units of time.
const ZOOM_PIXELS: f64 = 200.0;
const CYCLES_IN_VIEW: u64 = 20;
/// With more signals than this, only the groups that give an overview start open.
const MOST_OPEN_SIGNALS: usize = 64;
const OVERVIEW: [&str; 5] = ["bus", "control", "tap", "spce", "uspacs"];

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
        let mut lines = vec![
            format!("[dumpfile] \"{}\"", self.vcd_name),
            // GTKWave finds the other files from where this one is, by comparing the two paths.
            format!("[savefile] \"{}.gtkw\"", self.stem),
            format!("[timestart] {}", time(first)),
            format!("[size] {} {}", WINDOW_PIXELS.0, WINDOW_PIXELS.1),
            format!("*{zoom:.3} {}{}", time(marked), " -1".repeat(26)),
            format!("[signals_width] {NAME_PIXELS}"),
            "[sst_expanded] 0".into(),
        ];
        let all_open = self.signals.list().len() <= MOST_OPEN_SIGNALS;
        self.rows(&group_pins(&self.signals.top), all_open, &mut lines);
        lines.join("\n") + "\n"
    }

    fn rows(&self, items: &[Item], all_open: bool, lines: &mut Vec<String>) {
        for item in items {
            match item {
                Item::Signal(signal) => self.row(signal, lines),
                Item::Scope(scope) => {
                    let is_open = all_open || OVERVIEW.contains(&scope.name.as_str());
                    let (begin, end) =
                        if is_open { (0, 0) } else { (flag::CLOSED, flag::CLOSED | flag::COLLAPSED) };
                    let label = |flags: u32| format!("@{:x}\n-{}", flags | flag::LABEL, title(scope));
                    lines.push(label(flag::GROUP_BEGIN | begin));
                    self.rows(&scope.items, all_open, lines);
                    lines.push(label(flag::GROUP_END | end));
                }
            }
        }
    }

    fn row(&self, signal: &Signal, lines: &mut Vec<String>) {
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
        lines.push(format!("{}{range}", signal.path));
    }
}

/// A module's name, and its stages if they are called something else.
fn title(scope: &Scope) -> String {
    if scope.stages.iter().all(|&stage| stage == scope.name) {
        scope.name.clone()
    } else {
        format!("{} ({})", scope.name, scope.stages.join(", "))
    }
}

/// The top level's items, with its pins gathered by port: the processor's bus first and the rest last.
fn group_pins(top: &Scope) -> Vec<Item> {
    let [mut bus, mut host] = ["bus", "host"].map(|name| Scope { name: name.into(), ..Scope::default() });
    let (mut clocking, mut inside) = (Vec::new(), Vec::new());
    for item in &top.items {
        let place = match item {
            Item::Signal(signal) if signal.is_clock_or_reset() => &mut clocking,
            Item::Signal(pin @ Signal { role: Role::Input | Role::Output, .. }) => {
                let on_bus =
                    ["fetch", "data", "bus", "observing"].iter().any(|port| pin.name().starts_with(port));
                if on_bus { &mut bus.items } else { &mut host.items }
            }
            _ => &mut inside,
        };
        place.push(item.clone());
    }
    let group = |scope: Scope| (!scope.items.is_empty()).then_some(Item::Scope(scope));
    clocking.into_iter().chain(group(bus)).chain(inside).chain(group(host)).collect()
}
