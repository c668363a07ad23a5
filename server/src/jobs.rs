//! Queues that run a bounded number of computations, off the threads that answer requests.
//!
//! Whoever wants a result holds a [`Claim`] on its job. Identical requests get claims on the same job, and the job
//! stops when its last claim is dropped.

#[cfg(test)]
mod tests;

use std::{
    collections::HashMap,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, Weak},
    time::Instant,
};

use fec_model::Control;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::{Semaphore, oneshot, watch};

use crate::{error::Error, lock};

/// How far a job has come.
#[derive(Debug, Clone)]
pub enum Stage<T> {
    /// It waits for its turn.
    Queued,
    /// It is being computed, and may have a preliminary result.
    Running(Option<T>),
    /// It is over.
    Ended(Result<T, Error>),
}

/// A handle on a job. The job is cancelled when its last handle is dropped.
pub struct Claim<T>(Arc<Job<T>>);

struct Job<T> {
    control: Arc<Control>,
    stage: watch::Receiver<Stage<T>>,
}

impl<T> Job<T> {
    fn has_ended(&self) -> bool {
        matches!(*self.stage.borrow(), Stage::Ended(_))
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

impl<T: Clone> Claim<T> {
    /// Where the job stands now.
    pub fn stage(&self) -> Stage<T> {
        self.0.stage.borrow().clone()
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.0.control.progress()
    }

    /// Waits for the end.
    pub async fn result(self) -> Result<T, Error> {
        let mut stage = self.0.stage.clone();
        match stage.wait_for(|stage| matches!(stage, Stage::Ended(_))).await.as_deref() {
            Ok(Stage::Ended(result)) => result.clone(),
            _ => Err(Error::Cancelled),
        }
    }
}

/// The limits on one kind of job.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The kind, in the plural, for messages.
    pub name: &'static str,
    /// How many are computed at a time.
    pub running: usize,
    /// How many more may wait.
    pub queued: usize,
    /// Whether routine jobs are logged only at debug level, because there are many.
    pub quiet: bool,
}

/// Jobs of one kind. Each kind has threads of its own, so that none waits for another.
pub struct Queue<T> {
    limits: Limits,
    threads: Arc<ThreadPool>,
    permits: Arc<Semaphore>,
    jobs: Mutex<HashMap<String, Weak<Job<T>>>>,
}

impl<T: Clone + Send + Sync + 'static> Queue<T> {
    /// An empty queue.
    pub fn new(limits: Limits) -> Result<Self, Error> {
        let threads = ThreadPoolBuilder::new().thread_name(move |_| limits.name.into()).build();
        let threads = threads.map_err(|error| Error::System(format!("cannot start threads: {error}")))?;
        let permits = Arc::new(Semaphore::new(limits.running));
        Ok(Self { limits, threads: Arc::new(threads), permits, jobs: Mutex::default() })
    }

    /// A claim on the job called `key`, which `work` computes unless it is under way already.
    pub fn claim(
        &self,
        key: &str,
        work: impl FnOnce(&Control) -> Result<T, Error> + Send + 'static,
    ) -> Result<Claim<T>, Error> {
        self.claim_in_stages(key, |control, _| work(control))
    }

    /// Like `claim`, for work that publishes preliminary results through its second argument.
    pub fn claim_in_stages(
        &self,
        key: &str,
        work: impl FnOnce(&Control, &(dyn Fn(T) + Sync)) -> Result<T, Error> + Send + 'static,
    ) -> Result<Claim<T>, Error> {
        let mut jobs = lock(&self.jobs);
        forget_ended(&mut jobs);
        if let Some(job) = jobs.get(key).and_then(Weak::upgrade) {
            return Ok(Claim(job));
        }
        let Limits { name, running, queued, quiet } = self.limits;
        if jobs.len() >= running + queued {
            return Err(Error::Busy(format!(
                "the server is at its limit for {name}, {running} running and {queued} waiting: \
                 try again in a few seconds"
            )));
        }
        let (sender, stage) = watch::channel(Stage::Queued);
        let job = Arc::new(Job { control: Arc::default(), stage });
        jobs.insert(key.into(), Arc::downgrade(&job));

        let (permits, threads, control, key) =
            (self.permits.clone(), self.threads.clone(), job.control.clone(), key.to_owned());
        tokio::spawn(async move {
            let _permit = tokio::select! {
                biased;
                () = sender.closed() => return,
                Ok(permit) = permits.acquire() => permit,
            };
            sender.send_replace(Stage::Running(None));
            let (started, early) = (Instant::now(), sender.clone());
            let show = move |preliminary| drop(early.send_replace(Stage::Running(Some(preliminary))));
            let result = run(&threads, move || work(&control, &show)).await;
            let outcome = match &result {
                Ok(_) => "done",
                Err(Error::Cancelled) => "cancelled",
                Err(_) => "failed",
            };
            let ms = started.elapsed().as_millis();
            match &result {
                Ok(_) | Err(Error::Input(_)) if quiet => {
                    tracing::debug!(queue = name, outcome, ms, "job ended")
                }
                _ => tracing::info!(queue = name, key, outcome, ms, "job ended"),
            }
            sender.send_replace(Stage::Ended(result));
        });
        Ok(Claim(job))
    }

    /// The number of jobs that are running or waiting.
    pub fn active(&self) -> usize {
        let mut jobs = lock(&self.jobs);
        forget_ended(&mut jobs);
        jobs.len()
    }

    /// Cancels every job, when the server stops.
    pub fn cancel_all(&self) {
        lock(&self.jobs).values().filter_map(Weak::upgrade).for_each(|job| job.control.cancel());
    }
}

fn forget_ended<T>(jobs: &mut HashMap<String, Weak<Job<T>>>) {
    jobs.retain(|_, job| job.upgrade().is_some_and(|job| !job.has_ended()));
}

/// Runs `work` on `threads`. A panic in it fails this job and no other.
async fn run<T: Send + 'static>(
    threads: &ThreadPool,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let (sender, receiver) = oneshot::channel();
    threads.spawn(move || {
        if let Ok(result) = catch_unwind(AssertUnwindSafe(work)) {
            // Nobody listens once the server has stopped.
            let _ = sender.send(result);
        }
    });
    receiver.await.unwrap_or_else(|_| Err(Error::bug()))
}
