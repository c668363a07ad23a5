//! Tracks which client is waiting for which job.
//!
//! Each request gets a ticket of its own, even if the job is shared, so that one client cannot cancel another's job.

#[cfg(test)]
mod tests;

use std::{
    any::Any,
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    str::FromStr,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use crate::{
    error::Error,
    jobs::{Claim, Stage},
    lock,
};

/// The longest that a job may take, its wait included.
const TIME_LIMIT: Duration = Duration::from_secs(600);

/// How long a ticket lasts after its last poll. A search's front stays in the store.
const RETENTION: Duration = Duration::from_secs(300);

const MAX_TICKETS: usize = 128;

/// How long a job keeps running while nobody polls it. While another job is waiting, only the default applies.
#[derive(Clone, Copy)]
pub struct PollTimeout(Duration);

impl PollTimeout {
    /// The default, which is also the least that a client may ask for.
    pub const DEFAULT: Self = Self(Duration::from_secs(10));
    /// The most that a client may ask for.
    pub const MOST: Self = Self(RETENTION);

    /// In seconds.
    pub fn seconds(self) -> u64 {
        self.0.as_secs()
    }
}

impl FromStr for PollTimeout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (least, most) = (Self::DEFAULT.seconds(), Self::MOST.seconds());
        let seconds = text.parse().ok().filter(|seconds| (least..=most).contains(seconds));
        seconds.map(|seconds| Self(Duration::from_secs(seconds))).ok_or_else(|| {
            Error::Input(format!("patience = {text:?} is out of range: use {least} to {most} whole seconds"))
        })
    }
}

/// A job's result. Its concrete type is the `Kept` of its task.
pub type JobResult = Arc<dyn Any + Send + Sync>;

/// A job that is under way, or its result.
pub enum Work {
    /// It is queued or running.
    Claimed(Claim<JobResult>),
    /// It is over.
    Ended(Result<JobResult, Error>),
}

/// Where a job stands, and its progress from 0 to 1.
pub type Status = (Stage<JobResult>, f64);

struct Ticket {
    route: &'static str,
    work: Work,
    patience: PollTimeout,
    issued: Instant,
    polled: Instant,
}

impl Ticket {
    /// Drops the claim and records `why`. If the job has already ended, its own result is kept.
    fn end(&mut self, why: Error) {
        if let Work::Claimed(claim) = &self.work {
            self.work = Work::Ended(match claim.stage() {
                Stage::Ended(result) => result,
                Stage::Queued | Stage::Running(_) => Err(why),
            });
        }
    }

    fn has_ended(&self) -> bool {
        matches!(self.status().0, Stage::Ended(_))
    }

    fn is_unpolled(&self, now: Instant, patience: PollTimeout) -> bool {
        now - self.polled > patience.0
    }

    fn status(&self) -> Status {
        match &self.work {
            Work::Claimed(claim) => (claim.stage(), claim.progress()),
            Work::Ended(result) => (Stage::Ended(result.clone()), 0.0),
        }
    }
}

/// The tickets, by id.
#[derive(Default)]
pub struct Tickets(Mutex<HashMap<String, Ticket>>);

impl Tickets {
    /// Issues a ticket and returns its id. If there are too many, it drops the ended ticket that was polled longest
    /// ago.
    pub fn issue(&self, route: &'static str, work: Work, patience: PollTimeout) -> Result<String, Error> {
        let mut tickets = lock(&self.0);
        if tickets.len() >= MAX_TICKETS {
            let ended = tickets.iter().filter(|(_, ticket)| ticket.has_ended());
            let oldest = ended.min_by_key(|(_, ticket)| ticket.polled).map(|(id, _)| id.clone());
            let full = || {
                Error::Busy(format!("{MAX_TICKETS} clients are waiting for jobs: try again in a few seconds"))
            };
            tickets.remove(&oldest.ok_or_else(full)?);
        }
        let now = Instant::now();
        let id = format!("{:016x}", RandomState::new().hash_one(now));
        tickets.insert(id.clone(), Ticket { route, work, patience, issued: now, polled: now });
        Ok(id)
    }

    /// Where a job stands. Asking keeps it alive.
    pub fn poll(&self, route: &str, id: &str) -> Result<Status, Error> {
        self.with(route, id, |ticket| ticket.polled = Instant::now())
    }

    /// Gives up a job. It stops unless another ticket is waiting for it.
    pub fn cancel(&self, route: &str, id: &str) -> Result<Status, Error> {
        self.with(route, id, |ticket| ticket.end(Error::Cancelled))
    }

    fn with(&self, route: &str, id: &str, change: impl FnOnce(&mut Ticket)) -> Result<Status, Error> {
        let mut tickets = lock(&self.0);
        let ticket = tickets.get_mut(id).filter(|ticket| ticket.route == route).ok_or_else(|| {
            Error::Missing(format!(
                "there is no job {id:?}, or it has expired: POST it to /api/v1/{route} again"
            ))
        })?;
        change(ticket);
        Ok(ticket.status())
    }

    /// Applies the time limits, every second.
    pub async fn expire_for_ever(&self) {
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            self.expire(Instant::now());
        }
    }

    fn expire(&self, now: Instant) {
        let mut tickets = lock(&self.0);
        let contended = tickets.values().any(|ticket| {
            matches!(ticket.status().0, Stage::Queued) && !ticket.is_unpolled(now, PollTimeout::DEFAULT)
        });
        tickets.retain(|_, ticket| {
            if ticket.is_unpolled(now, if contended { PollTimeout::DEFAULT } else { ticket.patience }) {
                ticket.end(Error::Cancelled);
            } else if now - ticket.issued > TIME_LIMIT {
                ticket.end(Error::Input(format!(
                    "this took more than {} minutes: narrow it, or use the command line, which has no limit",
                    TIME_LIMIT.as_secs() / 60
                )));
            }
            now - ticket.polled <= RETENTION
        });
    }
}
