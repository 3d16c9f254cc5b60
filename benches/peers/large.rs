//! A book of a million jobs, and ten thousand idle instances. It reads Linux's `/proc`.

use std::time::{Duration, Instant};

use futures_util::StreamExt;

use crate::load::nth_job;
use crate::support::Daemon;
use crate::support::wire::*;
use crate::{RATE, ROUNDS, beside_puts, puts, report};

pub const MILLION: u64 = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Feed {
    InOrder,
    WithRequestIds,
    Shuffled,
}

/// A new daemon with so many jobs streamed into it, and the seconds that took.
async fn filled(count: u64, feed: Feed) -> (Daemon, f64) {
    filled_by(Daemon::start(&[]), count, feed).await
}

pub async fn filled_by(daemon: Daemon, count: u64, feed: Feed) -> (Daemon, f64) {
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut rng = fastrand::Rng::with_seed(1);
    let requests = (0..count).map(move |number| {
        let job = nth_job(number);
        let due = if feed == Feed::Shuffled { Some(rng.i64(0..count as i64 * 35)) } else { job.due };
        let options = (feed == Feed::WithRequestIds).then(|| once(format!("{number:032x}")));
        StreamJobsRequest { instance: "m".into(), job: Some(Job { due, ..job }), options }
    });
    let began = Instant::now();
    let answers = m.stream_jobs(tokio_stream::iter(requests)).await.unwrap().into_inner();
    let taken = answers.filter(|answer| {
        std::future::ready(matches!(answer.as_ref().unwrap().result, Some(stream_jobs_response::Result::Event(_))))
    });
    assert_eq!(taken.count().await as u64, count);
    (daemon, began.elapsed().as_secs_f64())
}

fn from_proc(daemon: &Daemon, file: &str) -> String {
    std::fs::read_to_string(format!("/proc/{}/{file}", daemon.id())).unwrap()
}

fn peak_megabytes(daemon: &Daemon) -> f64 {
    daemon.peak_memory() as f64 / 1e6
}

async fn median_update(daemon: &Daemon, count: u64) -> f64 {
    let mut m = stub(&daemon.address);
    let mut rng = fastrand::Rng::with_seed(2);
    let mut times = Vec::new();
    for _ in 0..2001 {
        let processing_time = Some(rng.i64(1..=100));
        let due = Some(rng.i64(0..count as i64 * 35));
        let update = JobUpdate { id: rng.u64(..count).to_string(), processing_time, due, ..JobUpdate::default() };
        let began = Instant::now();
        m.update_job(UpdateJobRequest { instance: "m".into(), update: Some(update), options: None }).await.unwrap();
        times.push(began.elapsed());
    }
    times.select_nth_unstable(1000).1.as_secs_f64()
}

pub async fn measure() {
    for (feed, order) in [(Feed::InOrder, "in EDD order"), (Feed::Shuffled, "in random order")] {
        let [mut rates, mut costs, mut peaks, mut restarts, mut updates] = std::array::from_fn(|_| Vec::new());
        for _ in 0..ROUNDS {
            let tenth = filled(MILLION / 10, feed).await.1;
            let (mut daemon, whole) = filled(MILLION, feed).await;
            costs.push((whole, tenth * 10.0));
            peaks.push((peak_megabytes(&daemon), 300.0));

            daemon.kill();
            let began = Instant::now();
            daemon.resume();
            assert_eq!(stub(&daemon.address).describe().await.unwrap().revision, MILLION + 1);
            restarts.push((began.elapsed().as_secs_f64(), whole));

            let small = filled(1000, feed).await.0;
            updates.push((median_update(&daemon, MILLION).await * 1e6, median_update(&small, 1000).await * 1e6));
            rates.push((MILLION as f64 / whole, puts().await));
        }
        report(&format!("StreamJobs, {order}"), rates, RATE, "etcd");
        report(&format!("cost for each job, {order}"), costs, ("µs", 2), "at 100,000:");
        report(&format!("peak memory, {order}"), peaks, ("MB", 0), "target");
        report(&format!("restart after kill -9, {order}"), restarts, ("s", 2), "streaming");
        report(&format!("median UpdateJob, filled {order}"), updates, ("µs", 0), "at 1,000:");
    }
    let with_ids = async || MILLION as f64 / filled(MILLION, Feed::WithRequestIds).await.1;
    beside_puts("StreamJobs, in EDD order with request ids", with_ids).await;
}

pub async fn idle() {
    const SECONDS: u64 = 12;
    let daemon = Daemon::start(&[]);
    let m = stub(&daemon.address);
    let tomorrow = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64 + 86_400;
    let create = async |name: u32| {
        let jobs = vec![job("a", 60, tomorrow)];
        let time_zone = "Europe/Berlin".into();
        let request =
            CreateInstanceRequest { name: name.to_string(), jobs, time_zone, follow_clock: true, ..Default::default() };
        m.clone().create_instance(request).await.unwrap();
    };
    futures_util::stream::iter(0..10_000).for_each_concurrent(64, create).await;

    // User and system time, in hundredths of a second.
    let used = || {
        from_proc(&daemon, "stat").split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>()
    };
    let before = used();
    tokio::time::sleep(Duration::from_secs(SECONDS)).await;
    let share = (used() - before) / 100.0 / SECONDS as f64;
    let peak = peak_megabytes(&daemon);
    println!("| 10,000 idle instances that follow the clock | {:.2}% of a core, {peak:.0} MB | | |", share * 100.0);
}
