//! The costly work: frames become masters, codestreams, pictures and words.
//!
//! ```text
//! frames -> read, analyse, cut -+-> pages -> JP2 and picture -+
//!                               |         -> OCR -------------+-> results -> writer
//!                               +---- masters ----------------+
//! ```
//!
//! Every thread of the pool serves both queues, pages first, so that no core waits while another
//! stage has work. One thread more does all the writing, so that no worker waits for the disk.

mod budget;
mod cutting;
mod deriving;
mod timing;
mod writer;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, TrySendError, bounded};
use rayon::{ThreadPool, Yield};

use self::budget::{Budget, Lease};
use self::deriving::PageTask;
pub(crate) use self::timing::Timings;
use self::writer::{Message, Writer};
use crate::folders::Folders;
use crate::frame::Frame;
use crate::halt::Halt;
use crate::progress::{Event, Observer, Phase};
use crate::recipe::Recipe;
use crate::record::Advice;
use crate::store::Store;

/// How long a worker with nothing to do sleeps before it looks for someone to help.
const IDLE: Duration = Duration::from_micros(500);
/// Two pages to a frame, and two tasks to a page.
const TASKS_A_FRAME: usize = 4;

/// What the stages of one run share.
pub(crate) struct Workshop<'a> {
    pub(crate) recipe: &'a Recipe,
    pub(crate) folders: &'a Folders,
    pub(crate) store: &'a Store,
    pub(crate) pool: &'a ThreadPool,
    pub(crate) memory: u64,
    pub(crate) timings: &'a Timings,
    pub(crate) observer: Observer<'a>,
    pub(crate) interrupt: &'a AtomicBool,
}

/// One frame to bring up to date.
struct Order {
    index: usize,
    frame: Frame,
    advice: Option<Advice>,
}

/// A frame at work. It is dropped with its last task, which frees its share of the memory.
struct Ticket {
    order: Order,
    _lease: Lease,
}

/// Why a task gave no result.
enum Trouble {
    /// The frame fails, for this reason.
    Frame(String),
    /// The run stops.
    Run(Halt),
}

impl From<Halt> for Trouble {
    fn from(halt: Halt) -> Self {
        Self::Run(halt)
    }
}

/// The queues of one pass over the frames.
struct Line<'a> {
    shop: &'a Workshop<'a>,
    orders: Mutex<std::iter::Peekable<std::vec::IntoIter<Order>>>,
    budget: Arc<Budget>,
    pages: (Sender<PageTask>, Receiver<PageTask>),
    results: Sender<Message>,
    /// Set on an interrupt or a disk failure.
    stop: &'a AtomicBool,
}

impl Workshop<'_> {
    /// Does all the costly work that `frames` lack, and records it as it goes.
    pub(crate) fn make(&self, frames: &mut [Frame]) -> Result<(), Halt> {
        let standing: Vec<_> =
            frames.iter().map(|frame| self.recipe.standing_advice(frame)).collect();
        self.pass(frames, &standing)?;
        self.pass(frames, &advise(frames))
    }

    fn pass(&self, frames: &mut [Frame], advice: &[Option<Advice>]) -> Result<(), Halt> {
        let orders: Vec<Order> = (frames.iter().zip(advice).enumerate())
            .filter(|(_, (frame, advice))| self.recipe.has_work(frame, **advice))
            .map(|(index, (frame, &advice))| Order { index, frame: frame.clone(), advice })
            .collect();
        if orders.is_empty() {
            return Ok(());
        }
        (self.observer)(Event::Began { phase: Phase::Making, steps: orders.len() });
        let workers = self.pool.current_num_threads();
        let (results, inbox) = bounded(workers * TASKS_A_FRAME);
        let stop = AtomicBool::new(false);
        let line = Line {
            shop: self,
            orders: Mutex::new(orders.into_iter().peekable()),
            budget: Budget::new(self.memory, workers),
            pages: bounded(workers * TASKS_A_FRAME),
            results,
            stop: &stop,
        };
        std::thread::scope(|scope| {
            scope.spawn(move || self.pool.broadcast(|_| line.serve()));
            Writer::new(self, frames).write_all(&inbox, &stop)
        })
    }
}

impl Line<'_> {
    /// A worker's loop. Whole tasks never enter rayon's own queues, where a thread that waits for a
    /// helper could bury its task under another. Idle workers do help with the pieces of a task.
    fn serve(&self) {
        while !self.stop.load(Ordering::Relaxed) {
            if let Ok(task) = self.pages.1.try_recv() {
                self.derive(task);
            } else if let Some(ticket) = self.admit() {
                self.cut(&ticket);
            } else if self.is_over() {
                break;
            } else if rayon::yield_now() != Some(Yield::Executed) {
                std::thread::sleep(IDLE);
            }
        }
    }

    /// The next frame, if there is one and memory for it.
    fn admit(&self) -> Option<Arc<Ticket>> {
        let mut orders = self.orders.lock().unwrap_or_else(PoisonError::into_inner);
        let lease = self.budget.try_lease(budget::memory_for(&orders.peek()?.frame))?;
        Some(Arc::new(Ticket { order: orders.next()?, _lease: lease }))
    }

    fn is_over(&self) -> bool {
        let mut orders = self.orders.lock().unwrap_or_else(PoisonError::into_inner);
        orders.peek().is_none() && self.budget.is_idle()
    }

    fn cut(&self, ticket: &Arc<Ticket>) {
        let cut = match guarded(ticket, || cutting::cut(self.shop, ticket)) {
            Ok(cut) => cut,
            Err(trouble) => return self.report(Message::Uncut(ticket.order.index, trouble)),
        };
        let tasks = deriving::tasks(ticket, &cut);
        self.report(Message::Cut {
            ticket: Arc::clone(ticket),
            cut: Box::new(cut),
            tasks: tasks.len(),
        });
        for task in tasks {
            if let Err(TrySendError::Full(task)) = self.pages.0.try_send(task) {
                self.derive(task);
            }
        }
    }

    fn derive(&self, task: PageTask) {
        let made = guarded(&task.ticket, || task.run(self.shop, self.stop));
        self.report(Message::Derived { frame: task.ticket.order.index, page: task.page, made });
    }

    fn report(&self, message: Message) {
        // The writer listens until the last worker has left.
        let _ = self.results.send(message);
    }
}

/// What the neighbours say of each frame.
fn advise(frames: &[Frame]) -> Vec<Option<Advice>> {
    let (indexes, analyses): (Vec<usize>, Vec<_>) = (frames.iter().enumerate())
        .filter(|(_, frame)| !frame.is_technical() && !frame.is_left_out())
        .filter_map(|(index, frame)| Some((index, &frame.record.as_ref()?.alone)))
        .unzip();
    let mut advice = vec![None; frames.len()];
    for film::Advice { frame, rotation, negative } in film::advise(&analyses) {
        advice[indexes[frame]] = Some(Advice { rotation, negative });
    }
    advice
}

/// Keeps a panic in a stage from costing more than its frame.
fn guarded<T>(ticket: &Ticket, task: impl FnOnce() -> Result<T, Trouble>) -> Result<T, Trouble> {
    contained(|| Ok::<_, String>(task())).unwrap_or_else(|cause| {
        Err(Trouble::Frame(format!("{}: {cause}", ticket.order.frame.name)))
    })
}

/// Runs `task`, giving its error or its panic as a cause to show the operator.
pub fn contained<T, E: Display>(task: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    match catch_unwind(AssertUnwindSafe(task)) {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let what = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no details");
            Err(format!(
                "pipeline itself failed ({what}). Please report that, with the reel's run.log and \
                 any frame that is named here. A new scan of such a frame may get through."
            ))
        }
    }
}
