//! Limits the memory that responses hold until their clients have read them.

use std::{
    sync::{Arc, Mutex, Weak},
    time::Duration,
};

use axum::{body::Bytes, http::HeaderValue};
use tokio::sync::{Semaphore, SemaphorePermit};

use crate::{error::Error, lock};

/// The most that all large responses hold together. A response larger than this takes the whole budget.
const BUDGET_BYTES: usize = 48_000_000;

/// A response up to this size is not counted: the system's socket buffers take it at once.
const SMALL_BYTES: usize = 65_536;

/// How long a request waits for memory. It is long enough for several rounds of stalled clients to be dropped.
const WAIT_TIMEOUT: Duration = Duration::from_secs(60);

static FREE_BYTES: Semaphore = Semaphore::const_new(BUDGET_BYTES);

/// The bodies under way by their ETags, so that clients of the same result share one copy.
static UNDER_WAY: Mutex<Vec<(HeaderValue, Weak<Held>)>> = Mutex::new(Vec::new());

/// A share of the budget.
pub type Reservation = SemaphorePermit<'static>;

/// The error when too little of the budget is free for a body.
pub struct OverBudget {
    /// The bytes that the body needs, at most the whole budget.
    pub bytes: u32,
}

struct Held {
    bytes: Bytes,
    _reservation: Reservation,
}

struct Shared(Arc<Held>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0.bytes
    }
}

/// The same bytes, counted against the budget until the last of them is sent or dropped.
pub fn hold(
    bytes: Bytes,
    tag: Option<HeaderValue>,
    reservation: Option<Reservation>,
) -> Result<Bytes, OverBudget> {
    if bytes.len() <= SMALL_BYTES {
        return Ok(bytes);
    }
    let mut under_way = lock(&UNDER_WAY);
    under_way.retain(|(_, held)| held.strong_count() > 0);
    let same = under_way.iter().filter(|(other, _)| Some(other) == tag.as_ref());
    if let Some(held) = same.filter_map(|(_, held)| held.upgrade()).next() {
        return Ok(Bytes::from_owner(Shared(held)));
    }
    let needed = bytes.len().min(BUDGET_BYTES) as u32;
    let reservation = reservation.filter(|reservation| reservation.num_permits() >= needed as usize);
    let reservation = reservation
        .or_else(|| FREE_BYTES.try_acquire_many(needed).ok())
        .ok_or(OverBudget { bytes: needed })?;
    let held = Arc::new(Held { bytes, _reservation: reservation });
    under_way.extend(tag.map(|tag| (tag, Arc::downgrade(&held))));
    Ok(Bytes::from_owner(Shared(held)))
}

/// Waits in line until other responses have freed this much.
pub async fn wait_for_reservation(bytes: u32) -> Result<Reservation, Error> {
    let reservation = tokio::time::timeout(WAIT_TIMEOUT, FREE_BYTES.acquire_many(bytes)).await;
    reservation.ok().and_then(Result::ok).ok_or_else(busy)
}

/// The error for a response that gets no memory.
pub fn busy() -> Error {
    Error::Busy("other clients are still reading large answers: ask again in a few seconds".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn bodies_share_the_budget_and_equal_ones_a_copy() {
        let large = Bytes::from(vec![0; BUDGET_BYTES / 2 + 1]);
        let hold = |tag, reservation| hold(large.clone(), Some(HeaderValue::from_static(tag)), reservation);
        let (first, same) = (hold("a", None).ok().unwrap(), hold("a", None).ok().unwrap());
        drop(first);
        let OverBudget { bytes } = hold("b", None).err().unwrap();
        assert!(super::hold(vec![0; SMALL_BYTES].into(), None, None).is_ok());
        let (reservation, ()) = tokio::join!(wait_for_reservation(bytes), async { drop(same) });
        assert!(hold("b", reservation.ok()).is_ok());
        assert!(super::hold(vec![0; BUDGET_BYTES + 1].into(), None, None).is_ok());
    }
}
