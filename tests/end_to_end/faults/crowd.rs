//! Many other instances, all written at once with request ids. SQLite then takes their receipts down in one
//! table and files them later, so faults strike before, during and after that.

use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use tokio::time::{sleep, timeout};
use tonic::Code;

use super::actors::{ATTEMPT, Stage};
use crate::support::PATIENCE;
use crate::support::wire::*;

const INSTANCES: usize = 32;

/// The crowd writes once for so many answers to the run's own writers.
const ANSWERS_FOR_A_WRITE: usize = 8;

/// Now and then, it repeats the write of so many before. That is within the history.
const REPEAT_AFTER: usize = 20;

/// Keeps pace with the run until that has so many answers, and returns how many receipts it has left.
pub async fn work(stage: Arc<Stage>, address: String, answers: usize) -> usize {
    let names: Vec<_> = (0..INSTANCES).map(|number| format!("crowd-{number}")).collect();
    let writes = answers / ANSWERS_FOR_A_WRITE;
    let m = stub(&address);
    for number in 0..writes {
        stage.until_answers(number * ANSWERS_FOR_A_WRITE).await;
        join_all(names.iter().map(|name| insist(m.clone(), name, number))).await;
        if number >= REPEAT_AFTER && number % 5 == 0 {
            join_all(names.iter().map(|name| insist(m.clone(), name, number - REPEAT_AFTER))).await;
        }
    }
    INSTANCES * writes
}

/// However often it is sent, the write with this number must make the revision after it.
async fn insist(mut m: Stub, name: &str, number: usize) {
    let began = Instant::now();
    loop {
        match timeout(ATTEMPT, write(&mut m, name, number)).await {
            Ok(Ok(event)) => return assert_eq!(event.revision, number as u64 + 1, "{name}"),
            Ok(Err(status)) => assert!(reason(&status).is_empty() || status.code() == Code::Unavailable, "{status}"),
            Err(_) => {}
        }
        assert!(began.elapsed() < PATIENCE, "{name} gets no answer");
        sleep(Duration::from_millis(10)).await;
    }
}

/// The first creates the instance.
async fn write(m: &mut Stub, name: &str, number: usize) -> Result<Event, tonic::Status> {
    let options = Some(once(number));
    let event = if number == 0 {
        let request = CreateInstanceRequest { name: name.into(), options, ..Default::default() };
        m.create_instance(request).await?.into_inner().event
    } else {
        let request = AddJobRequest { instance: name.into(), job: Some(job(number, 1, 1 << 20)), options };
        m.add_job(request).await?.into_inner().event
    };
    Ok(event.unwrap())
}
