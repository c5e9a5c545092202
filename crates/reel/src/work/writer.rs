//! The last stage: puts each result on the disk, and only then into its frame's record.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::cutting::CutFrame;
use super::deriving::Made;
use super::{Ticket, Trouble, Workshop};
use crate::frame::Frame;
use crate::halt::Halt;
use crate::progress::Event;
use crate::record::{FrameRecord, Role, Stored};
use crate::summary::Failure;

/// How soon an interrupt is noticed.
const PATIENCE: Duration = Duration::from_millis(50);

/// A frame's `Cut` always comes before its `Derived`.
pub(super) enum Message {
    /// The ticket keeps the masters' pixels on the memory budget until they are written.
    Cut {
        ticket: Arc<Ticket>,
        cut: Box<CutFrame>,
        tasks: usize,
    },
    Uncut(usize, Trouble),
    Derived {
        frame: usize,
        page: usize,
        made: Result<Vec<Made>, Trouble>,
    },
}

pub(super) struct Writer<'a> {
    shop: &'a Workshop<'a>,
    frames: &'a mut [Frame],
    /// For each frame at work, the tasks that have yet to report.
    awaited: HashMap<usize, usize>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(shop: &'a Workshop<'a>, frames: &'a mut [Frame]) -> Self {
        Self { shop, frames, awaited: HashMap::new() }
    }

    /// Writes until the workers have left. The first cause to stop is the one that is reported.
    pub(super) fn write_all(
        mut self,
        inbox: &Receiver<Message>,
        stop: &AtomicBool,
    ) -> Result<(), Halt> {
        let mut outcome = Ok(());
        loop {
            let message = inbox.recv_timeout(PATIENCE);
            if outcome.is_ok() && self.shop.interrupt.load(Ordering::Relaxed) {
                outcome = Err(Halt::Interrupted);
            }
            match message {
                Ok(message) if outcome.is_ok() => outcome = self.write(message),
                Ok(_) | Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return outcome,
            }
            stop.store(outcome.is_err(), Ordering::Relaxed);
        }
    }

    fn write(&mut self, message: Message) -> Result<(), Halt> {
        let (index, left) = match message {
            Message::Cut { ticket, cut, tasks } => {
                self.write_masters(ticket.order.index, *cut)?;
                (ticket.order.index, tasks)
            }
            Message::Uncut(index, trouble) => {
                self.fail(index, trouble)?;
                (index, 0)
            }
            Message::Derived { frame, page, made } => {
                match made {
                    Ok(made) => self.write_derived(frame, page, made)?,
                    Err(trouble) => self.fail(frame, trouble)?,
                }
                (frame, self.awaited.remove(&frame).map_or(0, |tasks| tasks - 1))
            }
        };
        if left > 0 {
            self.awaited.insert(index, left);
        } else {
            let frame = &self.frames[index];
            let pages = if frame.failure.is_none() { frame.delivered().count() } else { 0 };
            (self.shop.observer)(Event::Stepped { pages });
        }
        Ok(())
    }

    /// The old record stands until the new masters are safe, since the scan may be cleared next.
    fn write_masters(&mut self, index: usize, cut: CutFrame) -> Result<(), Halt> {
        let CutFrame { mut record, pages } = cut;
        for page in pages {
            let Some((header, checksum)) = page.master else { continue };
            let master = self.put(&record.name, &[&header, page.pixels.as_raw()], checksum, "")?;
            replace(&mut record, page.index, Role::Master, master);
            record.pages[page.index].lost_master = None;
        }
        self.vouch(&record)?;
        let frame = &mut self.frames[index];
        frame.record = Some(record);
        frame.replaced = false;
        Ok(())
    }

    fn write_derived(&mut self, index: usize, page: usize, made: Vec<Made>) -> Result<(), Halt> {
        let Some(mut record) = self.frames[index].record.clone() else { return Ok(()) };
        for Made { role, bytes, checksum, maker, quality } in made {
            let file = self.put(&record.name, &[&bytes], checksum, &maker)?;
            replace(&mut record, page, role, file);
            if quality.is_some() {
                record.pages[page].quality = quality;
            }
        }
        self.vouch(&record)?;
        self.frames[index].record = Some(record);
        Ok(())
    }

    fn put(
        &self,
        name: &str,
        chunks: &[&[u8]],
        checksum: String,
        maker: &str,
    ) -> Result<Stored, Halt> {
        self.shop.timings.time("write", name, || self.shop.store.put_part(chunks, checksum, maker))
    }

    fn vouch(&self, record: &FrameRecord) -> Result<(), Halt> {
        self.shop.store.sync()?;
        record.save(self.shop.folders)
    }

    fn fail(&mut self, index: usize, trouble: Trouble) -> Result<(), Halt> {
        let message = match trouble {
            Trouble::Frame(message) => message,
            Trouble::Run(halt) => return Err(halt),
        };
        let frame = &mut self.frames[index];
        let failure = Failure { frame: frame.name.clone(), message };
        (self.shop.observer)(Event::Failed(&failure));
        frame.failure = Some(match frame.failure.take() {
            Some(earlier) => format!("{earlier}\n{}", failure.message),
            None => failure.message,
        });
        Ok(())
    }
}

fn replace(record: &mut FrameRecord, page: usize, role: Role, file: Stored) {
    record.superseded.extend(record.pages[page].files.insert(role, file));
}
