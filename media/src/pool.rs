//! The queue of pictures to decode, and the threads that each own one worker process.

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::child::{self, Timeout};
use crate::mailbox::lock;
use crate::service::Context;
use crate::wire::Request;
use crate::worker::Worker;
use crate::{Decoded, Error, ErrorKind, Event, Result, Scale, Source, Ticket, limits};

/// A cancelled picture may run this long, as a new worker costs more than finishing it.
const GRACE: Duration = Duration::from_millis(100);
/// Past this a picture no longer holds up the queue: a spare worker starts beside it.
const SLOW: Duration = Duration::from_secs(1);
const SPARE_WORKERS: usize = 2;

pub struct Pool(Arc<Shared>);

struct Shared {
    context: Arc<Context>,
    queue: Mutex<Queue>,
    filled: Condvar,
}

struct Job {
    ticket: Ticket,
    source: Source,
    scale: Scale,
}

#[derive(Default)]
struct Queue {
    /// The waiting jobs. The newest has the greatest ticket, and is served first.
    jobs: BTreeMap<Ticket, Job>,
    bytes: usize,
    /// The jobs that are being decoded and have not been cancelled.
    running: HashSet<Ticket>,
    /// How many threads there should be at most, once known.
    size: Option<usize>,
    threads: usize,
    idle: usize,
    slow: usize,
    closed: bool,
}

impl Queue {
    fn push(&mut self, job: Job) {
        self.bytes += job.source.weight();
        self.jobs.insert(job.ticket, job);
    }

    fn remove(&mut self, ticket: Ticket) -> Option<Job> {
        self.jobs.remove(&ticket).inspect(|job| self.bytes -= job.source.weight())
    }

    fn pop_newest(&mut self) -> Option<Job> {
        self.remove(*self.jobs.last_key_value()?.0)
    }

    fn pop_oldest(&mut self) -> Option<Job> {
        self.remove(*self.jobs.first_key_value()?.0)
    }

    fn overflows(&self) -> bool {
        self.jobs.len() > limits::QUEUED_REQUESTS
            || (self.bytes > limits::QUEUED_BYTES && self.jobs.len() > 1)
    }

    fn allowed_threads(&mut self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from).min(4);
        *self.size.get_or_insert_with(cores) + self.slow.min(SPARE_WORKERS)
    }
}

impl Pool {
    pub fn new(context: Arc<Context>) -> Self {
        Self(Arc::new(Shared { context, queue: Mutex::default(), filled: Condvar::new() }))
    }

    pub fn submit(&self, ticket: Ticket, source: Source, scale: Scale) {
        let mut queue = lock(&self.0.queue);
        queue.push(Job { ticket, source, scale });
        while queue.overflows()
            && let Some(oldest) = queue.pop_oldest()
        {
            let error = Error::new(ErrorKind::Busy, "Too many pictures at once");
            self.0.context.mailbox.post(Event::Loaded(oldest.ticket, Err(error)));
        }
        self.0.spawn_workers(&mut queue);
    }

    pub fn cancel(&self, ticket: Ticket) {
        let mut queue = lock(&self.0.queue);
        queue.remove(ticket);
        queue.running.remove(&ticket);
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut queue = lock(&self.0.queue);
        while queue.pop_oldest().is_some() {}
        queue.running.clear();
        queue.closed = true;
        self.0.filled.notify_all();
    }
}

impl Shared {
    fn spawn_workers(self: &Arc<Self>, queue: &mut Queue) {
        if queue.idle > 0 {
            self.filled.notify_one();
        }
        if queue.jobs.len() <= queue.idle || queue.threads >= queue.allowed_threads() {
            return;
        }
        let shared = self.clone();
        match child::thread("media-decode", move || shared.serve()) {
            Ok(_) => queue.threads += 1,
            Err(error) => {
                while queue.threads == 0
                    && let Some(job) = queue.pop_oldest()
                {
                    self.context.mailbox.post(Event::Loaded(job.ticket, Err(error.clone())));
                }
            }
        }
    }

    fn serve(self: Arc<Self>) {
        let mut worker = None;
        while let Some(job) = self.next_job() {
            let ticket = job.ticket;
            let result = self.run(job, &mut worker);
            if lock(&self.queue).running.remove(&ticket) {
                self.context.mailbox.post(Event::Loaded(ticket, result));
            }
        }
    }

    /// Waits for a job. After `None` the calling thread is no longer counted, and has to exit.
    fn next_job(&self) -> Option<Job> {
        self.context.mailbox.wait_for_room();
        let mut queue = lock(&self.queue);
        queue.idle += 1;
        let empty = |queue: &mut Queue| queue.jobs.is_empty() && !queue.closed;
        let waited = self.filled.wait_timeout_while(queue, limits::WORKER_IDLE, empty);
        let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
        queue.idle -= 1;
        let job = if queue.threads <= queue.allowed_threads() { queue.pop_newest() } else { None };
        if let Some(job) = &job {
            queue.running.insert(job.ticket);
        } else {
            queue.threads -= 1;
            self.filled.notify_one();
        }
        job
    }

    fn run(self: &Arc<Self>, job: Job, kept: &mut Option<Worker>) -> Result<Decoded> {
        let mut worker = match kept.take().and_then(Worker::if_alive) {
            Some(worker) => worker,
            None => Worker::start(&self.context.options)?,
        };
        let started = Instant::now();
        let slow = Cell::new(false);
        let wanted = || {
            let age = started.elapsed();
            if age < GRACE {
                return true;
            }
            let mut queue = lock(&self.queue);
            if age > SLOW && !slow.replace(true) {
                queue.slow += 1;
                self.spawn_workers(&mut queue);
            }
            queue.running.contains(&job.ticket)
        };
        let timeout = Timeout { time: self.context.options.decode_time, wanted: &wanted };
        let reply = worker.ask(&Request::Load(job.source, job.scale), timeout);
        if slow.get() {
            lock(&self.queue).slow -= 1;
        }
        let result = reply?;
        *kept = Some(worker);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_queue_overflows_past_its_bytes() {
        let mut queue = Queue::default();
        let mut media = crate::Media::default();
        let half = Arc::new(vec![0; limits::QUEUED_BYTES / 2]);
        let overflows = [half.clone(), half, Arc::new(vec![0])].map(|bytes| {
            let ticket = media.issue();
            queue.push(Job { ticket, source: Source::Bytes(bytes), scale: Scale::Original });
            queue.overflows()
        });
        assert_eq!(overflows, [false, false, true]);
    }
}
