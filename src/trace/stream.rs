//! A trace being read, on the calling thread or ahead of it.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::{io, thread};

use super::reader::{BATCH_REFERENCES, Reader};
use super::source::{Position, Source};
use super::{Batch, Stop, TraceOptions, TraceSummary};
use crate::space::Activity;
use crate::{Error, Result};

/// How far the reading thread may run ahead.
const QUEUE_BATCHES: usize = 16;

/// Is told how reading goes, on the thread that asks for batches.
pub trait Observer: Send {
    /// `fraction` is the part of the file that has been read, when its length is known.
    fn progress(&mut self, references: u64, fraction: Option<f64>);
    fn end(&mut self, summary: &TraceSummary);
}

/// A stream of memory references, read in constant memory.
pub struct Trace {
    supply: Supply,
    summary: TraceSummary,
    position: Position,
    stop: Stop,
    observer: Option<Box<dyn Observer>>,
}

enum Supply {
    Inline(Box<Reader>),
    Background(Receiver<Result<Step>>),
    #[cfg(test)]
    Memory(std::vec::IntoIter<Arc<Batch>>),
    Ended,
}

enum Step {
    /// A batch, and the activity up to its end.
    Batch(Arc<Batch>, Activity),
    End(TraceSummary),
}

impl Trace {
    /// Opens a file, `-` for standard input or `sample:NAME`, and detects its format and compression.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), &TraceOptions::default())
    }

    pub(crate) fn open_with(path: &Path, options: &TraceOptions) -> Result<Self> {
        Self::from_source(Source::open(path, &options.stop)?, options)
    }

    /// Reads a trace from any stream of bytes. Errors call it `name`.
    pub fn from_reader(name: &str, bytes: impl io::Read + Send + 'static) -> Result<Self> {
        Self::from_source(Source::new(name.into(), Box::new(bytes))?, &TraceOptions::default())
    }

    /// Lets the fuzz targets name the signals of a VCD.
    #[cfg(fuzzing)]
    pub fn from_dump(bytes: &[u8], clock: &str, data_bus: &str) -> Result<Self> {
        let bus = super::Bus::parse_data(data_bus).map_err(Error::Usage)?;
        let buses = super::Buses { clock: clock.parse().ok(), buses: vec![bus] };
        let source = Source::new("fuzz".into(), Box::new(io::Cursor::new(bytes.to_vec())))?;
        Self::from_source(source, &TraceOptions { buses, ..TraceOptions::default() })
    }

    pub(super) fn from_source(source: Source, options: &TraceOptions) -> Result<Self> {
        let position = source.position.clone();
        let reader = Box::new(Reader::new(source, options)?);
        let summary = reader.summary().clone();
        let supply = if options.background {
            let (sender, receiver) = sync_channel(QUEUE_BATCHES);
            thread::Builder::new()
                .name("trace".into())
                .spawn(move || read_ahead(*reader, &sender))
                .map_err(|error| Error::io(&summary.name, error))?;
            Supply::Background(receiver)
        } else {
            Supply::Inline(reader)
        };
        Ok(Self { supply, summary, position, stop: options.stop.clone(), observer: None })
    }

    /// A trace of references that are already in memory.
    #[cfg(test)]
    pub(crate) fn from_references(references: &[super::Reference]) -> Self {
        let batch = |part: &[_]| Batch { references: part.to_vec(), cycles: Vec::new() };
        Self::from_batches(references.chunks(BATCH_REFERENCES).map(batch))
    }

    /// A trace that hands out exactly these batches, which may carry cycle stamps.
    #[cfg(test)]
    pub(crate) fn from_batches(batches: impl IntoIterator<Item = Batch>) -> Self {
        let batches: Vec<_> = batches.into_iter().map(Arc::new).collect();
        Self {
            supply: Supply::Memory(batches.into_iter()),
            summary: TraceSummary::new("memory".into(), super::TraceFormat::Xdin, None),
            position: Position::default(),
            stop: Stop::default(),
            observer: None,
        }
    }

    pub(crate) fn observe(&mut self, observer: impl Observer + 'static) {
        self.observer = Some(Box::new(observer));
    }

    /// The next few thousand references, or `None` at the end. Dropping a batch lets its memory be reused.
    pub fn next_batch(&mut self) -> Result<Option<Arc<Batch>>> {
        let step = match &mut self.supply {
            Supply::Inline(reader) => step(reader),
            Supply::Background(receiver) => receive(receiver, &self.stop, &self.summary),
            #[cfg(test)]
            Supply::Memory(batches) => Ok(match batches.next() {
                Some(batch) => {
                    super::reader::count(&batch, &mut self.summary.activity);
                    Step::Batch(batch, self.summary.activity)
                }
                None => Step::End(self.summary.clone()),
            }),
            Supply::Ended => return Ok(None),
        };
        match step.inspect_err(|_| (self.supply, self.observer) = (Supply::Ended, None))? {
            Step::Batch(batch, activity) => {
                self.summary.activity = activity;
                self.summary.timed = !batch.cycles.is_empty();
                if let Some(observer) = &mut self.observer {
                    observer.progress(self.summary.references(), self.position.fraction());
                }
                Ok(Some(batch))
            }
            Step::End(summary) => {
                (self.supply, self.summary) = (Supply::Ended, summary);
                if self.summary.partial {
                    let references = self.summary.references();
                    self.summary
                        .warnings
                        .push(format!("interrupted: partial results, for the first {references} references"));
                }
                if let Some(mut observer) = self.observer.take() {
                    observer.end(&self.summary);
                }
                Ok(None)
            }
        }
    }

    /// Describes the batches handed out so far. Warnings and unmodelled records appear at the end.
    pub(crate) fn summary(&self) -> TraceSummary {
        self.summary.clone()
    }

    /// What the reader left out or had to assume. Complete once `next_batch` has given `None`.
    pub fn warnings(&self) -> &[String] {
        &self.summary.warnings
    }
}

fn step(reader: &mut Reader) -> Result<Step> {
    Ok(match reader.next_batch()? {
        Some(batch) => Step::Batch(batch, reader.summary().activity),
        None => Step::End(reader.summary().clone()),
    })
}

/// After a stop request, whole batches that were read ahead are dropped: a slow consumer would take long over them.
fn receive(receiver: &Receiver<Result<Step>>, stop: &Stop, so_far: &TraceSummary) -> Result<Step> {
    let next = || receiver.recv().unwrap_or_else(|_| Err(Error::input(&so_far.name, "the reader died")));
    let step = next()?;
    let is_whole = matches!(&step, Step::Batch(batch, _) if batch.references.len() >= BATCH_REFERENCES);
    if !(is_whole && stop.requested() && so_far.references() > 0) {
        return Ok(step);
    }
    loop {
        if let Step::End(summary) = next()? {
            return Ok(Step::End(TraceSummary { activity: so_far.activity, partial: true, ..summary }));
        }
    }
}

fn read_ahead(mut reader: Reader, sender: &SyncSender<Result<Step>>) {
    loop {
        let step = step(&mut reader);
        let more = matches!(step, Ok(Step::Batch(..)));
        if sender.send(step).is_err() || !more {
            return;
        }
    }
}
