//! The worst legal inputs, each on instances of its own. The instance of the run is the bystander.

use futures_util::StreamExt;
use futures_util::future::join_all;

use crate::support::wire::*;

pub const MAX_MEMORY: usize = 128 << 20;
pub const KINDS: usize = 8;

/// A call may be refused or lose its connection. What counts is how the daemon and the bystander fare.
pub async fn strain(address: String, kind: usize, name: String) {
    let (mut hog, name) = (stub(&address), name.as_str());
    match kind % KINDS {
        0 => fill_and_upset(&mut hog, name, 500, |id| bulky(id, 1, 1 << 30)).await,
        1 => {
            fill_and_upset(&mut hog, name, 400, |id| {
                if id % 8 == 0 { many_labels(id, 1, 1 << 30) } else { bulky(id, 1, 1 << 30) }
            })
            .await
        }
        2 => fill_and_upset(&mut hog, name, 60_000, |id| job(id, 1, 1 << 30)).await,
        3 => {
            _ = hog.create_with(name, (0..700).map(|id| bulky(id, 1, 700))).await;
            let mut deaf = narrow_stub(&address);
            let mut unread = Vec::new();
            for limit in 600..700 {
                let watch = WatchRequest { instance: name.into(), after_revision: Some(0), ..Default::default() };
                unread.push((deaf.begin_plan(name, limit).await, deaf.watch(watch).await));
            }
            join_all((0..3).map(async |_| stub(&address).try_often(name, rush(700), 30).await)).await;
        }
        4 => {
            let (clock, calendar) = (Some(1_800_000_000), Some(intricate_calendar(1_800_000_000)));
            let (time_zone, jobs) = ("Europe/Berlin".to_owned(), vec![job("far", 60, 32_503_000_000)]);
            for copy in 0..20 {
                let (name, time_zone, calendar) = (format!("{name}-{copy}"), time_zone.clone(), calendar.clone());
                let request = CreateInstanceRequest {
                    name,
                    clock,
                    time_zone,
                    calendar,
                    jobs: jobs.clone(),
                    ..Default::default()
                };
                _ = hog.create_instance(request).await;
            }
        }
        5 => {
            _ = hog.create_plant(name).await;
            fill_and_upset(&mut hog, name, 300, |id| bulky_order(id, 1 << 30)).await
        }
        6 => {
            _ = hog.create_with_machines(name, 8).await;
            fill_and_upset(&mut hog, name, 500, |id| Job { release: Some(id as i64), ..bulky(id, 1, 1 << 30) }).await
        }
        _ => {
            let create = async |copy: usize| {
                let (mut hog, name) = (hog.clone(), format!("{name}-{copy}"));
                _ = hog.create_with(&name, [bulky("a", 1, 1)]).await;
                if copy.is_multiple_of(2) {
                    _ = hog.delete(&name).await;
                }
            };
            futures_util::stream::iter(0..4000).for_each_concurrent(64, create).await;
        }
    }
}

/// Grows an instance as far as it may, a plain book unless it is there already. Then it makes all its jobs
/// late at once, and reads it whole.
async fn fill_and_upset(hog: &mut Stub, name: &str, batch: usize, nth_job: fn(usize) -> Job) {
    _ = hog.create_with(name, []).await;
    hog.fill(name, batch, nth_job).await;
    _ = hog.advance_clock(AdvanceClockRequest { instance: name.into(), time: 1 << 40, ..Default::default() }).await;
    _ = hog.count_plan(name).await;
}
