//! A waveform being written during a run, and what the user is told about it.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::sink::Sink;
use crate::cli::session::{OutputFile, Outputs, interrupted, warn};
use crate::hw::Tuner;
use crate::report::units::count;
use crate::sim::Watcher;
use crate::wave::{Recorded, Recorder, SaveFile, Signals, Timescale, Trigger, state_filters};
use crate::{Error, Result};

const LARGE_MEGABYTES: u64 = 250;
/// How long a run may go on being recorded after Ctrl-C, so that the waveform can reach the reported counts.
const GRACE: Duration = Duration::from_secs(2);

pub struct Capture {
    name: String,
    recorder: Recorder<Sink>,
    trigger: Trigger,
    timescale: Timescale,
    viewer: Option<Viewer>,
    is_large: bool,
    interrupted_at: Option<Instant>,
    is_cut_short: bool,
}

impl Capture {
    pub(super) fn new(
        name: String,
        recorder: Recorder<Sink>,
        trigger: Trigger,
        timescale: Timescale,
        viewer: Option<Viewer>,
    ) -> Self {
        Self {
            name,
            recorder,
            trigger,
            timescale,
            viewer,
            is_large: false,
            interrupted_at: None,
            is_cut_short: false,
        }
    }

    pub fn watcher(&mut self) -> &mut dyn Watcher {
        self
    }

    /// Gives the files their names. Dropping a capture instead leaves earlier files as they were.
    pub fn finish(self) -> Result<()> {
        let Self { name, recorder, trigger, timescale, viewer, is_cut_short, .. } = self;
        let (sink, recorded) = recorder.finish().map_err(|error| Error::io(&name, error))?;
        sink.commit(&name)?;
        viewer.map_or(Ok(()), |viewer| viewer.save(&recorded))?;
        if is_cut_short {
            warn(format_args!("{name}: interrupted, so the waveform ends before the run does"));
        }
        match (recorded.trigger, recorded.cycles) {
            (None, None) => {
                let exact = matches!(&trigger, Trigger::Address(range) if range.start() == range.end());
                let hint = if exact { "; a range FROM..TO also finds beats that start nearby" } else { "" };
                warn(format_args!("{name} holds no cycles: the run had no {trigger} to trigger it{hint}"));
            }
            (_, None) => warn(format_args!("{name} holds no cycles: --vcd-window lies outside the run")),
            (Some(event), Some(cycles)) if trigger != Trigger::FirstBeat => {
                let offset = |cycle: u64| cycle as i64 - event as i64;
                let (from, to, time) = (offset(cycles.start), offset(cycles.end), timescale.describe(event));
                // A note that cannot be shown must not cost the results.
                let _ =
                    writeln!(io::stderr(), "{name}: cycles {from}..{to} from the first {trigger}, at {time}");
            }
            _ => {}
        }
        Ok(())
    }
}

impl Watcher for Capture {
    fn cycle(&mut self, tuner: &Tuner) -> Result<()> {
        self.recorder.cycle(tuner).map_err(|error| Error::io(&self.name, error))?;
        if !self.is_large && self.recorder.get_ref().bytes > LARGE_MEGABYTES * 1_000_000 {
            self.is_large = true;
            warn(format_args!(
                "{}: {LARGE_MEGABYTES} MB of waveform after {} cycles, and still writing; --vcd-window and \
                 --vcd-signals keep it small",
                self.name,
                count(tuner.cycle())
            ));
        }
        self.is_cut_short =
            interrupted() && self.interrupted_at.get_or_insert_with(Instant::now).elapsed() > GRACE;
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.recorder.is_done() || self.is_cut_short || self.recorder.get_ref().is_closed
    }
}

/// The files for GTKWave, beside the waveform and named after it.
pub(super) struct Viewer {
    layout: SaveFile,
    save_file: OutputFile,
    filters: Vec<(OutputFile, String)>,
}

impl Viewer {
    pub fn create(
        outputs: &mut Outputs,
        vcd: &Path,
        signals: &Signals,
        timescale: Timescale,
    ) -> Result<Self> {
        // A save file has no way to escape these.
        let is_plain =
            |name: &&str| name.trim() == *name && !name.contains(|c: char| c == '"' || c.is_control());
        let name = vcd.file_name().and_then(|name| name.to_str()).filter(is_plain);
        let vcd_name = name.filter(|_| vcd.is_file() || !vcd.exists()).ok_or_else(|| {
            Error::Usage(
                "--gtkw needs --vcd to be a regular file, with no quotation mark, control character or outer \
                 space in its name"
                    .into(),
            )
        })?;
        let is_shell_word = vcd_name.chars().all(|c| c.is_alphanumeric() || "._-+".contains(c));
        if vcd_name.ends_with(".gz") && !is_shell_word {
            return Err(Error::Usage(
                "GTKWave hands the name of a .gz file to a shell, so with --gtkw it may have only letters, \
                 digits and ._-+"
                    .into(),
            ));
        }
        let stem = vcd_name.trim_end_matches(".gz").trim_end_matches(".vcd");
        let mut beside = |extension: &str| outputs.create(&vcd.with_file_name(format!("{stem}.{extension}")));
        let save_file = beside("gtkw")?;
        let filters =
            state_filters(signals).into_iter().map(|(extension, text)| Ok((beside(&extension)?, text)));
        let layout =
            SaveFile { vcd_name: vcd_name.into(), stem: stem.into(), signals: signals.clone(), timescale };
        Ok(Self { layout, save_file, filters: filters.collect::<Result<_>>()? })
    }

    fn save(self, recorded: &Recorded) -> Result<()> {
        self.filters.into_iter().try_for_each(|(file, text)| file.save(text))?;
        self.save_file.save(self.layout.render(recorded))
    }
}
