//! Decides what each worker does next.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, TrySendError, select_biased};
use rayon::{ThreadPool, Yield};

use super::budget::{self, Budget};
use super::cutting;
use super::deriving::{self, PageTask};
use super::task::FrameTask;
use super::writer::Unwritten;

/// How long a worker with nothing to do sleeps before it looks for someone to help.
const IDLE: Duration = Duration::from_micros(500);

/// The queues that the workers share.
pub(super) struct Workers {
    /// The urgent ones first.
    frames: [Receiver<FrameTask>; 2],
    next: Mutex<Next>,
    budget: Arc<Budget>,
    pages: (Sender<PageTask>, Receiver<PageTask>),
    results: Sender<Unwritten>,
}

#[derive(Default)]
struct Next {
    /// A frame that waits for memory.
    frame: Option<FrameTask>,
    /// Set by the first worker that finds no work anywhere. All then leave together, so that a
    /// frame that arrives just then is not left to the few that are still there.
    is_over: bool,
}

impl Workers {
    pub(super) fn new(
        workers: usize,
        frames: [Receiver<FrameTask>; 2],
        pages: (Sender<PageTask>, Receiver<PageTask>),
        results: Sender<Unwritten>,
    ) -> Self {
        Self { frames, next: Mutex::default(), budget: Budget::new(workers), pages, results }
    }

    /// Sleeps until a frame arrives, and sets the pool to work until none is left.
    pub(super) fn run(self, pool: &ThreadPool) {
        let [urgent, usual] = &self.frames;
        while let Ok(frame) = select_biased! { recv(urgent) -> it => it, recv(usual) -> it => it } {
            *self.next() = Next { frame: Some(frame), is_over: false };
            pool.broadcast(|_| self.serve());
        }
    }

    /// A worker's loop. Whole tasks never enter rayon's own queues, where a thread that waits for a
    /// helper could bury its task under another. Idle workers do help with the pieces of a task.
    fn serve(&self) {
        loop {
            if let Ok(task) = self.pages.1.try_recv() {
                self.derive(&task);
            } else if let Some(task) = self.admit() {
                self.cut(&Arc::new(task));
            } else if self.next().is_over {
                return;
            } else if rayon::yield_now() != Some(Yield::Executed) {
                std::thread::sleep(IDLE);
            }
        }
    }

    /// The next frame, if there is one and memory for it.
    fn admit(&self) -> Option<FrameTask> {
        let mut next = self.next();
        if next.frame.is_none() && !next.is_over {
            next.frame = self.frames.iter().find_map(|frames| frames.try_recv().ok());
            next.is_over = next.frame.is_none() && self.budget.is_idle();
        }
        let task = next.frame.as_mut()?;
        let (bytes, limit) = (budget::memory_for(&task.frame), task.context().memory);
        task.lease = Some(self.budget.try_lease(bytes, limit)?);
        next.frame.take()
    }

    fn cut(&self, task: &Arc<FrameTask>) {
        let Some(cut) = task.attempt(|| cutting::cut(task)) else { return };
        let pages = deriving::tasks(task, &cut);
        self.write(Unwritten::Masters(Arc::clone(task), Box::new(cut)));
        for page in pages {
            if let Err(TrySendError::Full(page)) = self.pages.0.try_send(page) {
                self.derive(&page);
            }
        }
    }

    fn derive(&self, page: &PageTask) {
        if let Some(results) = page.task.attempt(|| page.run()) {
            self.write(Unwritten::Derived(Arc::clone(&page.task), page.index, results));
        }
    }

    fn write(&self, results: Unwritten) {
        // The writer catches its panics, and so listens until the last worker has left.
        let _ = self.results.send(results);
    }

    fn next(&self) -> MutexGuard<'_, Next> {
        self.next.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
