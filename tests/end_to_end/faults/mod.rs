//! Writers and watchers against the real binary while things go wrong.
//!
//! A run is a series of rounds. In each, the writers make a few seeded writes while one fault
//! strikes, and retry until every write has an answer. Everyone notes what they saw, and `check`
//! then judges those notes. `DUELINE_FAULT_ROUNDS` and `DUELINE_FAULT_SEED` set a longer run.

mod actors;
mod calls;
mod check;
mod crowd;
mod plan;
mod planted;
mod postgres;
#[cfg(target_os = "linux")]
mod strain;
mod twin;
mod writes;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use fastrand::Rng;
use futures_util::future::try_join_all;
use tokio::task::JoinHandle;

use crate::support::wire::stub;
use crate::support::{Daemon, Database, Proxy, eventually};
use actors::{Stage, Writer};
use check::History;
use writes::Subject;

/// More than a round writes, so that a retry always finds its receipt.
const HISTORY: u64 = 60;
const WRITERS: usize = 4;
const WRITES_PER_ROUND: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    /// `kill -9`.
    Crash,
    /// `kill -9` once a write is stored whose answer has not arrived.
    CrashBeforeAnswer,
    /// Writes to the store fail from some byte on.
    #[cfg(target_os = "linux")]
    FullDisk,
    /// Two of the worst legal inputs go to other instances, and the rounds go on until they are done.
    #[cfg(target_os = "linux")]
    Strain,
    /// SIGSTOP until the round is over.
    Freeze,
    Database(postgres::DatabaseFault),
}

struct Run {
    daemons: Vec<Daemon>,
    proxies: Vec<Proxy>,
    /// The primary, and its standby if it has one.
    databases: Vec<Database>,
    database_proxy: Option<Proxy>,
    stage: Arc<Stage>,
    strains: usize,
}

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

impl Run {
    async fn start(subject: Subject, flags: &[&str], daemons: usize, databases: Vec<Database>) -> Self {
        let history = HISTORY.to_string();
        let daemons: Vec<_> =
            (0..daemons).map(|_| Daemon::start(&[flags, &["--history", &history]].concat())).collect();
        let mut proxies = Vec::new();
        for daemon in &daemons {
            proxies.push(Proxy::to(&daemon.address).await);
        }
        let addresses = proxies.iter().map(|proxy| proxy.address.clone()).collect();
        let stage = Arc::new(Stage::new(subject, addresses).await);
        Self { daemons, proxies, databases, database_proxy: None, stage, strains: 0 }
    }

    async fn play(&mut self, faults: impl Iterator<Item = Fault>) -> History {
        let (mut rng, began) = (Rng::with_seed(setting("DUELINE_FAULT_SEED", 1) as u64), Instant::now());
        let mut writers: Vec<_> =
            (0..WRITERS).map(|number| Writer::new(number, self.stage.subject, rng.fork())).collect();
        let watchers =
            [0, 0, 3, 9].map(|stall| tokio::spawn(actors::watch(Arc::clone(&self.stage), stall, rng.fork())));
        let mut struck = BTreeMap::<Fault, usize>::new();

        for fault in faults {
            let strike_at = self.stage.answers() + rng.usize(..WRITES_PER_ROUND);
            let mut round = self.begin_round(writers);
            self.stage.until_answers(strike_at).await;
            let victim = rng.usize(..self.daemons.len());
            let lasting = self.strike(fault, victim, &mut rng).await;
            writers = try_join_all(round).await.unwrap();
            if let Some(lasting) = lasting {
                while !lasting.is_finished() {
                    round = self.begin_round(writers);
                    writers = try_join_all(round).await.unwrap();
                    // The history is judged revision by revision, so it should not grow at full speed.
                    tokio::time::sleep(std::time::Duration::from_millis(50)).await;
                }
                lasting.await.unwrap();
            }
            self.daemons[victim].signal("CONT");
            *struck.entry(fault).or_default() += 1;
        }

        let mut direct = stub(&self.daemons[0].address);
        let head = eventually("the head is read", async || direct.describe().await.ok()).await.revision;
        let mut history =
            self.stage.finish(head, eventually("the plan is read", async || direct.plan().await.ok()).await);
        for watcher in watchers {
            history.watchers.push(watcher.await.unwrap());
        }
        assert_eq!(check::check(&history, HISTORY), Ok(()));
        println!("{struck:?} in {:.0?}: {}; {}", began.elapsed(), history.summary(), self.stage.summary());
        history
    }

    fn begin_round(&self, writers: Vec<Writer>) -> Vec<JoinHandle<Writer>> {
        writers
            .into_iter()
            .map(|writer| tokio::spawn(writer.round(Arc::clone(&self.stage), WRITES_PER_ROUND)))
            .collect()
    }

    /// Returns the fault's own task, if it lasts for longer than a round.
    async fn strike(&mut self, fault: Fault, victim: usize, rng: &mut Rng) -> Option<JoinHandle<()>> {
        let (stage, daemon) = (&self.stage, &mut self.daemons[victim]);
        // Every wait also ends with the round, in case the writers were quicker than the fault.
        let is_over = || stage.answers().is_multiple_of(WRITERS * WRITES_PER_ROUND) && stage.in_flight() == 0;
        match fault {
            Fault::Crash => daemon.crash_and_restart(),
            Fault::CrashBeforeAnswer => {
                self.proxies[victim].hold_answers(true);
                let mut direct = stub(&daemon.address);
                let timeouts = stage.timeouts();
                let stored_unanswered = async || {
                    let revision = direct.describe().await.ok()?.revision;
                    // If every waiting write is refused, none is ever stored. The instance must still answer then.
                    let are_all_refused = stage.timeouts() > timeouts && direct.plan().await.is_ok();
                    (stage.revisions() < revision || is_over() || are_all_refused).then_some(())
                };
                eventually("a write is stored", stored_unanswered).await;
                daemon.kill();
                self.proxies[victim].hold_answers(false);
                daemon.resume();
            }
            #[cfg(target_os = "linux")]
            Fault::FullDisk => {
                let (failures, log) =
                    (stage.store_failures(), daemon.path("store.db-wal").metadata().map_or(0, |file| file.len()));
                daemon.limit_files(Some(if rng.bool() { 0 } else { log + rng.u64(..60_000) }));
                eventually("a commit fails", async || (stage.store_failures() > failures || is_over()).then_some(()))
                    .await;
                if rng.bool() { daemon.limit_files(None) } else { daemon.crash_and_restart() }
            }
            #[cfg(target_os = "linux")]
            Fault::Strain => {
                self.strains += 1;
                // In time, each kind meets each other.
                let other_kind = self.strains + strain::KINDS / 2 + self.strains / strain::KINDS;
                let strains = [(self.strains, "a"), (other_kind, "b")].map(|(kind, name)| {
                    tokio::spawn(strain::strain(daemon.address.clone(), kind, format!("{name}{}", self.strains)))
                });
                return Some(tokio::spawn(async { drop(try_join_all(strains).await.unwrap()) }));
            }
            Fault::Freeze => daemon.signal("STOP"),
            Fault::Database(fault) => self.strike_database(fault).await,
        }
        None
    }
}

/// Kills and full disks in turn.
fn faults_of_one_daemon(rounds: usize) -> impl Iterator<Item = Fault> {
    let faults = [
        Fault::Crash,
        Fault::CrashBeforeAnswer,
        #[cfg(target_os = "linux")]
        Fault::FullDisk,
    ];
    faults.into_iter().cycle().take(rounds)
}

async fn one_daemon(subject: Subject) {
    let rounds = setting("DUELINE_FAULT_ROUNDS", if subject == Subject::OneMachine { 24 } else { 12 });
    let history = Run::start(subject, &[], 1, Vec::new()).await.play(faults_of_one_daemon(rounds)).await;
    if rounds < 100 {
        planted::are_all_caught(&history, HISTORY);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn one_daemon_keeps_its_word_and_the_checker_would_notice_if_not() {
    one_daemon(Subject::OneMachine).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn one_daemon_keeps_its_word_with_machines_and_releases() {
    one_daemon(Subject::Machines).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn one_daemon_keeps_its_word_with_a_plant() {
    one_daemon(Subject::Plant).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn one_daemon_keeps_its_word_to_a_crowd_of_instances() {
    let rounds = setting("DUELINE_FAULT_ROUNDS", 24);
    let mut run = Run::start(Subject::OneMachine, &[], 1, Vec::new()).await;
    let answers = rounds * WRITERS * WRITES_PER_ROUND;
    let crowd = tokio::spawn(crowd::work(Arc::clone(&run.stage), run.proxies[0].address.clone(), answers));
    run.play(faults_of_one_daemon(rounds)).await;
    println!("the crowd left {} receipts", crowd.await.unwrap());
}

#[cfg(target_os = "linux")]
#[tokio::test(flavor = "multi_thread")]
async fn a_bystander_is_served_while_the_worst_legal_inputs_meet_a_memory_limit() {
    let mut run =
        Run::start(Subject::OneMachine, &["--max-memory", &strain::MAX_MEMORY.to_string()], 1, Vec::new()).await;
    run.play(std::iter::repeat_n(Fault::Strain, setting("DUELINE_FAULT_ROUNDS", strain::KINDS / 2))).await;
    let peak = run.daemons[0].peak_memory();
    println!("the peak was {} MiB, with a limit of {} MiB", peak >> 20, strain::MAX_MEMORY >> 20);
    assert!(peak < 2 * strain::MAX_MEMORY);
    assert_eq!(run.stage.lost_connections(), 0);
}
