//! The waveform of a run, as the library offers it.

use std::io::Write;
use std::path::PathBuf;

use super::events::Events;
use super::meanings::meaning;
use super::recorder::{Recorded, Recorder};
use super::save_file::{SaveFile, state_filters};
use super::signals::Signals;
use super::timescale::Timescale;
use super::trigger::Trigger;
use super::window::Window;
use super::writer::{WaveFormat, WaveWriter};
use crate::hw::Tuner;
use crate::sim::{HwConfig, Watcher};
use crate::space::Space;
use crate::{Error, Result};

/// What goes into a waveform. The default is a VCD of every signal in every cycle.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WaveOptions {
    /// The file's format.
    pub format: WaveFormat,
    /// The cycles to keep, counted from the trigger.
    pub window: Window,
    /// The event that is cycle 0 of the window.
    pub trigger: Trigger,
    /// How many of the trigger's events to let pass first.
    pub skipped_events: u64,
    /// Globs that choose signals, as `--vcd-signals` takes them. With none, every signal is kept.
    pub signals: Vec<String>,
    /// The processor's clock period. Without one, the tuner's clock is 500 MHz.
    pub processor_cycle_ns: Option<f64>,
    /// Text for the header of a VCD.
    pub comment: String,
    /// Where an FST file grows until it is complete, if not in the system's temporary folder.
    pub scratch_folder: Option<PathBuf>,
}

/// One signal that a waveform can have.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SignalInfo {
    /// Its scopes below the top level and its name, joined by dots.
    pub path: String,
    /// Its width in bits.
    pub width: u32,
    /// A sentence on what it holds.
    pub meaning: &'static str,
}

impl WaveOptions {
    /// The signals that these options keep in a waveform of this design.
    pub fn list(&self, space: &Space, config: &HwConfig) -> Result<Vec<SignalInfo>> {
        let signals = Signals::matching(&config.build(space)?, &self.signals)?;
        let list = signals.list().into_iter();
        Ok(list
            .map(|signal| SignalInfo {
                path: signal.inner_path().into(),
                width: signal.width,
                meaning: meaning(signal.inner_path()),
            })
            .collect())
    }
}

/// A [`Watcher`] that writes the signals of a run to `W`.
pub struct Waveform<W> {
    recorder: Recorder<W>,
    recording: Recording,
}

impl<W: Write> Waveform<W> {
    /// Starts a waveform that messages call `name`. The run must have the same space and hardware.
    pub fn new(name: &str, out: W, space: &Space, config: &HwConfig, options: &WaveOptions) -> Result<Self> {
        let tuner = config.build(space)?;
        let signals = Signals::matching(&tuner, &options.signals)?;
        let tuner_period =
            options.processor_cycle_ns.map(|period| period / f64::from(config.pace.clock_ratio));
        let timescale = tuner_period.map(Timescale::from_period_ns).unwrap_or_default();
        let scratch = options.scratch_folder.as_deref();
        let writer =
            WaveWriter::with_format(options.format, out, &signals, timescale, &options.comment, scratch)
                .map_err(|error| Error::io(name, error))?;
        let trigger = options.trigger.clone();
        let skipped = options.skipped_events;
        let recorder = Recorder::new(writer, tuner, Events::new(trigger.clone(), skipped), options.window);
        let recording = Recording {
            name: name.into(),
            signals,
            timescale,
            trigger,
            skipped,
            recorded: Recorded::default(),
        };
        Ok(Self { recorder, recording })
    }

    /// The output, which has every cycle so far if the format is VCD.
    pub fn get_ref(&self) -> &W {
        self.recorder.get_ref()
    }

    /// The bytes of an FST file that wait for [`Waveform::finish`] to reach the output.
    pub fn pending_bytes(&self) -> u64 {
        self.recorder.scratch_bytes()
    }

    /// The extension of each file that [`Recording::gtkwave_files`] will give, in its order.
    pub fn gtkwave_extensions(&self) -> Vec<String> {
        let filters = state_filters(&self.recording.signals).into_iter().map(|(extension, _)| extension);
        filters.chain(["gtkw".into()]).collect()
    }

    /// Completes the file.
    pub fn finish(self) -> Result<(W, Recording)> {
        let (out, recorded) =
            self.recorder.finish().map_err(|error| Error::io(&self.recording.name, error))?;
        Ok((out, Recording { recorded, ..self.recording }))
    }
}

impl<W: Write> Watcher for Waveform<W> {
    #[inline]
    fn cycle(&mut self, tuner: &Tuner) -> Result<()> {
        self.recorder.cycle(tuner).map_err(|error| Error::io(&self.recording.name, error))
    }

    fn processor_waits(&mut self, waits: bool) {
        self.recorder.processor_waits = waits;
    }

    fn is_done(&self) -> bool {
        self.recorder.is_done()
    }
}

/// What a finished waveform holds.
pub struct Recording {
    name: String,
    signals: Signals,
    timescale: Timescale,
    trigger: Trigger,
    skipped: u64,
    recorded: Recorded,
}

impl Recording {
    /// Why the file has no cycles, if it has none.
    pub fn warning(&self) -> Option<String> {
        let Self { name, trigger, skipped, recorded, .. } = self;
        let hint = match trigger {
            _ if *skipped > 0 => &format!(" after the first {skipped}"),
            Trigger::Address(range) if range.start() == range.end() => {
                "; a range FROM..TO also finds beats that start nearby"
            }
            Trigger::Wake | Trigger::Miss => "; only the autonomous mode of `tune` shows one",
            _ => "",
        };
        recorded.cycles.is_none().then(|| match recorded.event {
            None => format!("{name} holds no cycles: the run had no {trigger} to trigger it{hint}"),
            Some(_) => format!("{name} holds no cycles: the option `vcd_window` lies outside the run"),
        })
    }

    /// Where the file lies in the run, if it waited for a trigger.
    pub fn note(&self) -> Option<String> {
        let Self { name, trigger, skipped, recorded, .. } = self;
        let event = recorded.event.filter(|_| *trigger != Trigger::FirstBeat)?.cycle;
        let cycles = recorded.cycles.as_ref()?;
        let [from, to] = [cycles.start, cycles.end].map(|cycle| cycle as i64 - event as i64);
        let which = match skipped {
            0 => format!("the first {trigger}"),
            _ => format!("{trigger} number {}", skipped + 1),
        };
        Some(format!("{name}: cycles {from}..{to} from {which}, at {}", self.timescale.describe(event)))
    }

    /// The texts of GTKWave's files, which go beside the waveform `wave_name` as `STEM.EXTENSION`. Neither name
    /// may have a quotation mark or a control character in it.
    pub fn gtkwave_files(&self, wave_name: &str, stem: &str) -> Vec<String> {
        let save_file = SaveFile {
            wave_name,
            stem,
            signals: &self.signals,
            timescale: self.timescale,
            trigger: &self.trigger,
        };
        let filters = state_filters(&self.signals).into_iter().map(|(_, text)| text);
        filters.chain([save_file.render(&self.recorded)]).collect()
    }
}
