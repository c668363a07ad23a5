//! Who is waiting for which search.
//!
//! Each request gets a ticket of its own, even where the search is shared, so that one client's
//! cancelling never ends another's search.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::Mutex,
    time::{Duration, Instant},
};

use fec_model::search::Query;

use crate::{
    error::Error,
    jobs::{Claim, Stage},
    lock,
};

/// A search that nobody polls for this long is cancelled.
const PATIENCE: Duration = Duration::from_secs(10);

/// The longest that a search may take, its wait included.
const TIME_LIMIT: Duration = Duration::from_secs(600);

/// How long an ended search's ticket lasts after its last poll. The front itself stays in the store.
const RETENTION: Duration = Duration::from_secs(300);

const MAX_TICKETS: usize = 128;

/// A search that is under way, or its end.
pub enum Search {
    /// It is queued or running.
    Claimed(Claim<Query>),
    /// It is over.
    Ended(Result<Query, Error>),
}

struct Ticket {
    search: Search,
    issued: Instant,
    polled: Instant,
}

impl Ticket {
    /// Gives up the claim, unless the search has ended of itself.
    fn end(&mut self, why: Error) {
        if let Search::Claimed(claim) = &self.search {
            self.search = Search::Ended(match claim.stage() {
                Stage::Ended(result) => result,
                Stage::Queued | Stage::Running => Err(why),
            });
        }
    }

    fn has_ended(&self) -> bool {
        matches!(self.status().0, Stage::Ended(_))
    }

    fn status(&self) -> Status {
        match &self.search {
            Search::Claimed(claim) => (claim.stage(), claim.progress()),
            Search::Ended(result) => (Stage::Ended(result.clone()), 0.0),
        }
    }
}

/// Where a search stands, and its progress from 0 to 1.
pub type Status = (Stage<Query>, f64);

/// The tickets, by id.
#[derive(Default)]
pub struct Tickets(Mutex<HashMap<String, Ticket>>);

impl Tickets {
    /// A new ticket's id. When all are taken, the longest unpolled of the ended ones makes room.
    pub fn issue(&self, search: Search) -> Result<String, Error> {
        let mut tickets = lock(&self.0);
        if tickets.len() >= MAX_TICKETS {
            let ended = tickets.iter().filter(|(_, ticket)| ticket.has_ended());
            let oldest = ended.min_by_key(|(_, ticket)| ticket.polled).map(|(id, _)| id.clone());
            let full = || {
                Error::Busy(format!(
                    "{MAX_TICKETS} clients are waiting for searches: try again in a few seconds"
                ))
            };
            tickets.remove(&oldest.ok_or_else(full)?);
        }
        let now = Instant::now();
        let id = format!("{:016x}", RandomState::new().hash_one(now));
        tickets.insert(id.clone(), Ticket { search, issued: now, polled: now });
        Ok(id)
    }

    /// Where a search stands. Asking keeps it alive.
    pub fn poll(&self, id: &str) -> Result<Status, Error> {
        self.with(id, |ticket| ticket.polled = Instant::now())
    }

    /// Gives up a search. It stops unless another ticket is waiting for it.
    pub fn cancel(&self, id: &str) -> Result<Status, Error> {
        self.with(id, |ticket| ticket.end(Error::Cancelled))
    }

    fn with(&self, id: &str, change: impl FnOnce(&mut Ticket)) -> Result<Status, Error> {
        let mut tickets = lock(&self.0);
        let ticket = tickets.get_mut(id).ok_or_else(|| {
            Error::Missing(format!(
                "there is no search {id:?}, or it has expired: POST it to /api/v1/searches again"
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
        lock(&self.0).retain(|_, ticket| {
            if now - ticket.polled > PATIENCE {
                ticket.end(Error::Cancelled);
            } else if now - ticket.issued > TIME_LIMIT {
                ticket.end(Error::Input(format!(
                    "the search took more than {} minutes: narrow it, \
                     or run fec-explorer search, which has no limit",
                    TIME_LIMIT.as_secs() / 60
                )));
            }
            now - ticket.polled <= RETENTION
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jobs::{Limits, Queue};

    /// These tests never yield to the runtime, so the job stays queued.
    fn queued(queue: &Queue<Query>) -> Search {
        Search::Claimed(queue.claim("a", |_| Err(Error::bug())).unwrap())
    }

    fn queue() -> Queue<Query> {
        Queue::new(Limits { name: "tests", running: 1, queued: 0, quiet: true }).unwrap()
    }

    #[tokio::test]
    async fn a_search_that_nobody_polls_is_cancelled_and_later_forgotten() {
        let (queue, tickets, start) = (queue(), Tickets::default(), Instant::now());
        let id = tickets.issue(queued(&queue)).unwrap();
        tickets.expire(start + PATIENCE / 2);
        assert_eq!(queue.active(), 1);
        tickets.expire(Instant::now() + 2 * PATIENCE);
        assert_eq!(queue.active(), 0);
        assert!(matches!(tickets.poll(&id), Ok((Stage::Ended(Err(Error::Cancelled)), _))));
        tickets.expire(Instant::now() + 2 * RETENTION);
        assert!(matches!(tickets.poll(&id), Err(Error::Missing(_))));
    }

    #[tokio::test]
    async fn a_polled_search_fails_at_the_time_limit() {
        let (queue, tickets) = (queue(), Tickets::default());
        let id = tickets.issue(queued(&queue)).unwrap();
        let later = Instant::now() + 2 * TIME_LIMIT;
        tickets.with(&id, |ticket| ticket.polled = later).unwrap();
        tickets.expire(later);
        assert!(matches!(tickets.poll(&id), Ok((Stage::Ended(Err(Error::Input(_))), _))));
    }

    #[tokio::test]
    async fn only_an_ended_ticket_makes_room() {
        let (queue, tickets) = (queue(), Tickets::default());
        let ids: Vec<_> = (0..MAX_TICKETS).map(|_| tickets.issue(queued(&queue)).unwrap()).collect();
        assert!(matches!(tickets.issue(queued(&queue)), Err(Error::Busy(_))));
        tickets.cancel(&ids[5]).unwrap();
        assert!(tickets.issue(queued(&queue)).is_ok());
        assert!(tickets.poll(&ids[5]).is_err() && tickets.poll(&ids[0]).is_ok());
    }
}
