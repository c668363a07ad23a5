use super::*;
use crate::jobs::{Limits, Queue};

const ROUTE: &str = "tests";

/// These tests never yield to the runtime, so the job stays queued.
fn issue(
    tickets: &Tickets,
    queue: &Queue<JobResult>,
    key: &str,
    patience: PollTimeout,
) -> Result<String, Error> {
    tickets.issue(ROUTE, Work::Claimed(queue.claim(key, |_| Err(Error::bug())).unwrap()), patience)
}

fn queue() -> Queue<JobResult> {
    Queue::new(Limits { name: "tests", running: 1, queued: 1, quiet: true }).unwrap()
}

#[tokio::test]
async fn a_job_that_nobody_polls_is_cancelled_and_later_forgotten() {
    let (queue, tickets, start) = (queue(), Tickets::default(), Instant::now());
    let id = issue(&tickets, &queue, "a", PollTimeout::DEFAULT).unwrap();
    assert!(matches!(tickets.poll("others", &id), Err(Error::Missing(_))));
    tickets.expire(start + PollTimeout::DEFAULT.0 / 2);
    assert_eq!(queue.active(), 1);
    tickets.expire(Instant::now() + 2 * PollTimeout::DEFAULT.0);
    assert_eq!(queue.active(), 0);
    assert!(matches!(tickets.poll(ROUTE, &id), Ok((Stage::Ended(Err(Error::Cancelled)), _))));
    tickets.expire(Instant::now() + 2 * RETENTION);
    assert!(matches!(tickets.poll(ROUTE, &id), Err(Error::Missing(_))));
}

#[tokio::test]
async fn a_patient_job_goes_on_unpolled_until_another_waits() {
    let (queue, tickets) = (queue(), Tickets::default());
    let patient = issue(&tickets, &queue, "a", "90".parse().unwrap()).unwrap();
    let later = Instant::now() + Duration::from_secs(60);
    tickets.expire(later);
    assert_eq!(queue.active(), 1);
    let other = issue(&tickets, &queue, "b", PollTimeout::DEFAULT).unwrap();
    tickets.with(ROUTE, &other, |ticket| ticket.polled = later).unwrap();
    tickets.expire(later);
    assert!(matches!(tickets.poll(ROUTE, &patient), Ok((Stage::Ended(Err(Error::Cancelled)), _))));
    assert!(matches!(tickets.poll(ROUTE, &other), Ok((Stage::Queued, _))));
}

#[tokio::test]
async fn a_polled_job_fails_at_the_time_limit() {
    let (queue, tickets) = (queue(), Tickets::default());
    let id = issue(&tickets, &queue, "a", PollTimeout::DEFAULT).unwrap();
    let later = Instant::now() + 2 * TIME_LIMIT;
    tickets.with(ROUTE, &id, |ticket| ticket.polled = later).unwrap();
    tickets.expire(later);
    assert!(matches!(tickets.poll(ROUTE, &id), Ok((Stage::Ended(Err(Error::Input(_))), _))));
}

#[tokio::test]
async fn only_an_ended_ticket_makes_room() {
    let (queue, tickets) = (queue(), Tickets::default());
    let another = || issue(&tickets, &queue, "a", PollTimeout::DEFAULT);
    let ids: Vec<_> = (0..MAX_TICKETS).map(|_| another().unwrap()).collect();
    assert!(matches!(another(), Err(Error::Busy(_))));
    tickets.cancel(ROUTE, &ids[5]).unwrap();
    assert!(another().is_ok());
    assert!(tickets.poll(ROUTE, &ids[5]).is_err() && tickets.poll(ROUTE, &ids[0]).is_ok());
}
