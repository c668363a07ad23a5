use std::sync::mpsc;

use super::*;

fn queue() -> Queue<u32> {
    Queue::new(Limits { name: "tests", running: 1, queued: 1, quiet: true }).unwrap()
}

/// A job that blocks until it is sent its result.
fn held(queue: &Queue<u32>, key: &str) -> (Claim<u32>, mpsc::Sender<u32>) {
    let (sender, receiver) = mpsc::channel();
    let claim = queue.claim(key, move |_| receiver.recv().map_err(|_| Error::Cancelled));
    (claim.unwrap(), sender)
}

#[tokio::test]
async fn identical_requests_share_one_job_for_as_long_as_either_wants_it() {
    let queue = queue();
    let (first, release) = held(&queue, "a");
    let second = queue.claim("a", |_| Ok(2)).unwrap();
    drop(first);
    assert_eq!(queue.active(), 1);
    release.send(1).unwrap();
    assert_eq!(second.result().await.unwrap(), 1);
    assert_eq!(queue.active(), 0);
}

#[tokio::test]
async fn past_the_limit_a_new_job_is_refused_until_there_is_room() {
    let queue = queue();
    let (running, release) = held(&queue, "a");
    let (waiting, _unreleased) = held(&queue, "b");
    tokio::task::yield_now().await;
    assert!(matches!((running.stage(), waiting.stage()), (Stage::Running(_), Stage::Queued)));
    assert!(matches!(queue.claim("c", |_| Ok(3)), Err(Error::Busy(_))));
    assert!(queue.claim("a", |_| Ok(3)).is_ok(), "joining a job takes no room");

    // If the abandoned job were started, it would block the next one for ever.
    drop(waiting);
    let next = queue.claim("c", |_| Ok(3)).unwrap();
    release.send(1).unwrap();
    assert_eq!(next.result().await.unwrap(), 3);
}

#[tokio::test]
async fn a_panic_fails_only_its_own_job() {
    let queue = queue();
    let broken = queue.claim("a", |_| panic!("on purpose")).unwrap();
    assert!(matches!(broken.result().await, Err(Error::System(_))));
    assert_eq!(queue.claim("a", |_| Ok(1)).unwrap().result().await.unwrap(), 1);
}
