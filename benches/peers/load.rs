//! The same three loads for every server.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use futures_util::stream::{BoxStream, StreamExt};
use tonic::transport::Channel;

use crate::support::Daemon;
use crate::support::wire::*;

const WRITERS: usize = 64;
const CONNECTIONS: usize = 8;
const RUN: Duration = Duration::from_secs(2);

pub trait Server {
    /// The address for the connection with this number.
    fn address(&self, connection: usize) -> &str;

    /// One durable write. Each has a number of its own.
    async fn write(&self, channel: Channel, writer: usize, number: u64);
}

pub trait Watched: Server {
    /// Once it returns, it yields the numbers of all later writes.
    async fn watch(&self, channel: Channel) -> BoxStream<'static, Vec<u64>>;
}

async fn connect(server: &impl Server) -> Vec<Channel> {
    join_all((0..CONNECTIONS).map(async |at| endpoint(server.address(at)).connect().await.unwrap())).await
}

/// Keeps `WRITERS` writes in flight while `go_on` allows, and returns how many were made.
async fn write_while(server: &impl Server, go_on: impl Fn(u64) -> bool) -> u64 {
    let channels = connect(server).await;
    let written = Cell::new(0);
    let writer = async |writer: usize| {
        while go_on(written.get()) {
            server.write(channels[writer % CONNECTIONS].clone(), writer, written.replace(written.get() + 1)).await;
        }
    };
    join_all((0..WRITERS).map(writer)).await;
    written.get()
}

/// Writes a second.
pub async fn throughput(server: &impl Server) -> f64 {
    let began = Instant::now();
    write_while(server, |_| began.elapsed() < RUN).await as f64 / began.elapsed().as_secs_f64()
}

/// The median and p99 of the seconds from sending a write to seeing it, at 1,000 writes a second.
pub async fn latency(server: &impl Watched) -> [f64; 2] {
    const WRITES: usize = 4000;
    let channels = connect(server).await;
    let sent = RefCell::new(Vec::new());
    let watch = server.watch(channels[0].clone()).await.flat_map(futures_util::stream::iter).take(WRITES);
    let seen = watch.map(|number| Instant::elapsed(&sent.borrow()[number as usize]).as_secs_f64()).collect::<Vec<_>>();

    // A write does not wait for the one before it, so a stall counts in full.
    let ticks = tokio_stream::wrappers::IntervalStream::new(tokio::time::interval(Duration::from_millis(1)));
    let writes = ticks.take(WRITES).for_each_concurrent(None, async |_| {
        let number = sent.borrow().len() as u64;
        sent.borrow_mut().push(Instant::now());
        server.write(channels[1].clone(), 0, number).await;
    });
    let (mut delays, ()) = tokio::join!(seen, writes);
    delays.sort_by(f64::total_cmp);
    [delays[WRITES / 2], delays[WRITES * 99 / 100]]
}

/// Events a second to 1,000 watchers, each of which must get every write once.
pub async fn fan_out(server: &impl Watched) -> f64 {
    const WATCHERS: usize = 1000;
    const WRITES: u64 = 1500;
    let channels = connect(server).await;
    let watches = join_all((0..WATCHERS).map(|at| server.watch(channels[at % CONNECTIONS].clone()))).await;
    let began = Instant::now();
    let read = |watch: BoxStream<'static, Vec<u64>>| {
        let numbers = watch.flat_map(futures_util::stream::iter).take(WRITES as usize);
        tokio::spawn(numbers.fold(0, async |sum, number| sum + number))
    };
    let readers: Vec<_> = watches.into_iter().map(read).collect();
    write_while(server, |written| written < WRITES).await;
    for reader in readers {
        assert_eq!(reader.await.unwrap(), (0..WRITES).sum::<u64>(), "a watcher lost an event");
    }
    (WATCHERS as u64 * WRITES) as f64 / began.elapsed().as_secs_f64()
}

pub struct Dueline {
    daemons: Vec<Daemon>,
    names: Vec<String>,
    request_ids: bool,
}

impl Dueline {
    pub async fn start(instances: usize, request_ids: bool) -> Self {
        Self::on("store.db", 1, instances, request_ids).await
    }

    pub async fn on(store: &str, daemons: usize, instances: usize, request_ids: bool) -> Self {
        Self::of((0..daemons).map(|_| Daemon::start(&["--store", store])).collect(), instances, request_ids).await
    }

    pub async fn of(daemons: Vec<Daemon>, instances: usize, request_ids: bool) -> Self {
        let names: Vec<_> = (0..instances).map(|at| format!("m{at}")).collect();
        for name in &names {
            let create = CreateInstanceRequest { name: name.clone(), ..Default::default() };
            stub(&daemons[0].address).create_instance(create).await.unwrap();
        }
        Self { daemons, names, request_ids }
    }
}

/// Due dates rise so that about 70% of the work fits.
pub fn nth_job(number: u64) -> Job {
    // The first numbers of neighbouring seeds are far from independent, so mix once more.
    job(number, fastrand::Rng::with_seed(number).fork().i64(1..=100), number as i64 * 35)
}

impl Server for Dueline {
    fn address(&self, connection: usize) -> &str {
        &self.daemons[connection % self.daemons.len()].address
    }

    async fn write(&self, channel: Channel, writer: usize, number: u64) {
        let options = self.request_ids.then(|| once(format!("{number:032x}")));
        let request = AddJobRequest {
            instance: self.names[writer % self.names.len()].clone(),
            job: Some(nth_job(number)),
            options,
        };
        Stub::new(channel).add_job(request).await.unwrap();
    }
}

impl Watched for Dueline {
    async fn watch(&self, channel: Channel) -> BoxStream<'static, Vec<u64>> {
        let request =
            WatchRequest { instance: self.names[0].clone(), after_revision: Some(1), instance_uid: String::new() };
        let number = |event: Event| event.decisions[0].job.as_ref().unwrap().id.parse().unwrap();
        let responses = Stub::new(channel).watch(request).await.unwrap().into_inner();
        responses.map(move |response| response.unwrap().events.into_iter().map(number).collect()).boxed()
    }
}
