//! The memory that responses hold until their clients have read them.

use std::{
    sync::{Arc, Mutex, Weak},
    time::Duration,
};

use axum::{body::Bytes, http::HeaderValue};
use tokio::sync::{Semaphore, SemaphorePermit};

use crate::{error::Error, lock};

/// The most that all large responses hold together. One that is larger still goes out alone.
const BUDGET_BYTES: usize = 48_000_000;

/// A response up to this size is not counted: the system's socket buffers take it at once.
const SMALL_BYTES: usize = 65_536;

/// Time for a few rounds of stalled clients to be dropped.
const PATIENCE: Duration = Duration::from_secs(60);

static FREE_BYTES: Semaphore = Semaphore::const_new(BUDGET_BYTES);

/// The bodies under way by their ETags, so that clients of the same result share one copy.
static UNDER_WAY: Mutex<Vec<(HeaderValue, Weak<Held>)>> = Mutex::new(Vec::new());

/// A share of the budget.
pub type Room = SemaphorePermit<'static>;

/// The budget is spent, and a body needs this much of it.
pub struct NoRoom {
    /// At most the whole budget.
    pub bytes: u32,
}

struct Held {
    bytes: Bytes,
    _room: Room,
}

struct Shared(Arc<Held>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0.bytes
    }
}

/// The same bytes, counted against the budget until the last of them is sent or dropped.
pub fn hold(bytes: Bytes, tag: Option<HeaderValue>, room: Option<Room>) -> Result<Bytes, NoRoom> {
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
    let room = room.filter(|room| room.num_permits() >= needed as usize);
    let room = room.or_else(|| FREE_BYTES.try_acquire_many(needed).ok()).ok_or(NoRoom { bytes: needed })?;
    let held = Arc::new(Held { bytes, _room: room });
    under_way.extend(tag.map(|tag| (tag, Arc::downgrade(&held))));
    Ok(Bytes::from_owner(Shared(held)))
}

/// Waits in line until other responses have freed this much.
pub async fn wait_for_room(bytes: u32) -> Result<Room, Error> {
    let room = tokio::time::timeout(PATIENCE, FREE_BYTES.acquire_many(bytes)).await;
    room.ok().and_then(Result::ok).ok_or_else(busy)
}

/// The refusal of an answer for which there is no room.
pub fn busy() -> Error {
    Error::Busy("other clients are still reading large answers: ask again in a few seconds".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn bodies_share_the_budget_and_equal_ones_a_copy() {
        let large = Bytes::from(vec![0; BUDGET_BYTES / 2 + 1]);
        let hold = |tag, room| hold(large.clone(), Some(HeaderValue::from_static(tag)), room);
        let (first, same) = (hold("a", None).ok().unwrap(), hold("a", None).ok().unwrap());
        drop(first);
        let NoRoom { bytes } = hold("b", None).err().unwrap();
        assert!(super::hold(vec![0; SMALL_BYTES].into(), None, None).is_ok());
        let (room, ()) = tokio::join!(wait_for_room(bytes), async { drop(same) });
        assert!(hold("b", room.ok()).is_ok());
        assert!(super::hold(vec![0; BUDGET_BYTES + 1].into(), None, None).is_ok());
    }
}
