//! Faults of the database, on real servers.
//!
//! Daemons are killed, frozen, or cut off within a message. They run behind PgBouncer, through the standby's outages,
//! and across failovers that follow cancelled waits, a restart, a changed setting, or leave the old primary readable.
//!
//! ```text
//! cargo test --test end_to_end faults::postgres -- --ignored --nocapture    # needs postgresql and pgbouncer
//! ```

use std::time::Instant;

use super::Fault::{self, Crash, CrashBeforeAnswer, Freeze};
use super::writes::Subject;
use super::{Run, setting};
use crate::support::{Database, Proxy, eventually};

const WAITS_FOR_STANDBY: &str = "wait_event = 'SyncRep'";

/// In PostgreSQL's protocol: the end of a statement, and the COMMIT that is sent along with it.
const SYNC_AND_COMMIT: &[u8] = b"S\0\0\0\x04Q\0\0\0\x0bCOMMIT\0";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DatabaseFault {
    /// The primary dies and its standby is promoted.
    Failover,
    /// The standby is promoted, and the old primary stays up but takes no writes.
    Switchover,
    /// The standby is away until commits wait for it.
    StandbyOutage,
    /// The standby is away, commits stop waiting for it, and it then takes over without them.
    CancelledWaits,
    RestartWhileWaiting,
    /// `synchronous_commit` is turned off under the open sessions, before the same.
    SettingTurnedOff,
    /// A daemon falls silent in the middle of a commit's messages, with the instance locked.
    FrozenMidMessage,
}

impl Run {
    pub(super) async fn strike_database(&self, fault: DatabaseFault) {
        match fault {
            DatabaseFault::Failover => self.fail_over().await,
            DatabaseFault::Switchover => {
                self.databases[0].set("default_transaction_read_only", "on");
                self.databases[1].promote();
            }
            DatabaseFault::StandbyOutage => {
                self.lose_standby().await;
                self.databases[1].resume();
            }
            DatabaseFault::CancelledWaits => {
                self.lose_standby().await;
                let mut cancelled = 0;
                let cancel = async || {
                    cancelled += self.databases[0]
                        .sessions(&format!("CASE WHEN {WAITS_FOR_STANDBY} THEN pg_cancel_backend(pid) END"));
                    (cancelled >= 12).then_some(())
                };
                eventually("waits are cancelled", cancel).await;
                self.fail_over_to_absent_standby().await;
            }
            DatabaseFault::RestartWhileWaiting => {
                self.lose_standby().await;
                self.databases[0].restart();
                self.until_writes_are_repeated().await;
                self.fail_over_to_absent_standby().await;
            }
            DatabaseFault::SettingTurnedOff => {
                self.databases[0].set("synchronous_commit", "off");
                self.databases[1].crash();
                self.until_writes_are_repeated().await;
                self.fail_over_to_absent_standby().await;
            }
            DatabaseFault::FrozenMidMessage => {
                self.database_proxy.as_ref().unwrap().stall_within(SYNC_AND_COMMIT);
                let is_mid_message =
                    "state = 'active' AND wait_event = 'ClientRead' AND state_change < now() - interval '0.5 s'";
                eventually("it is stuck", async || (self.databases[0].sessions(is_mid_message) > 0).then_some(()))
                    .await;
            }
        }
    }

    async fn lose_standby(&self) {
        self.databases[1].crash();
        eventually("a commit waits", async || (self.databases[0].sessions(WAITS_FOR_STANDBY) > 0).then_some(())).await;
    }

    /// By then, a daemon that would answer without the standby has done so.
    async fn until_writes_are_repeated(&self) {
        let before = self.stage.timeouts();
        let repeated = async || (self.stage.timeouts() > before || self.stage.in_flight() == 0).then_some(());
        eventually("the writers try again", repeated).await;
    }

    async fn fail_over_to_absent_standby(&self) {
        self.databases[0].crash();
        self.databases[1].resume();
        self.fail_over().await;
    }

    async fn fail_over(&self) {
        let (stage, began) = (&self.stage, Instant::now());
        self.databases[0].crash();
        self.databases[1].promote();
        let (promoted, answers) = (Instant::now(), stage.answers());
        eventually("writes go on", async || (stage.answers() > answers || stage.in_flight() == 0).then_some(())).await;
        println!("promotion took {:.0?}, and the next answer {:.0?} more", promoted - began, promoted.elapsed());
    }
}

/// Three daemons on a primary with a synchronous standby, whose last fault changes the primary.
async fn ending_with(last: DatabaseFault) {
    let primary = Database::start();
    let standby = primary.synchronous_standby();
    let url = format!("postgres://dueline@127.0.0.1:{},127.0.0.1:{}/postgres", standby.port, primary.port);
    let before = [Crash, Fault::Database(DatabaseFault::StandbyOutage), CrashBeforeAnswer].into_iter().cycle();
    let faults =
        before.take(setting("DUELINE_FAULT_ROUNDS", 3)).chain([Fault::Database(last), Crash, CrashBeforeAnswer]);
    Run::start(Subject::OneMachine, &["--store", &url], 3, vec![primary, standby]).await.play(faults).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn no_answered_write_is_lost_when_a_synchronous_standby_takes_over() {
    ending_with(DatabaseFault::Failover).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn nor_when_the_old_primary_stays_readable() {
    ending_with(DatabaseFault::Switchover).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn nor_when_waits_for_the_standby_are_cancelled() {
    ending_with(DatabaseFault::CancelledWaits).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn nor_when_the_primary_restarts_while_commits_wait() {
    ending_with(DatabaseFault::RestartWhileWaiting).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn nor_when_synchronous_commit_is_turned_off() {
    ending_with(DatabaseFault::SettingTurnedOff).await;
}

async fn three_daemons(subject: Subject) {
    let database = Database::start();
    let proxy = Proxy::to(&format!("127.0.0.1:{}", database.port)).await;
    // The tables belong to a role that the login sets, as where passwords are rotated.
    database.sql("CREATE ROLE plant; CREATE SCHEMA AUTHORIZATION plant");
    database.sql("CREATE ROLE monday LOGIN NOINHERIT IN ROLE plant; ALTER ROLE monday SET role = plant");
    let url = format!("postgres://monday@{}/postgres", proxy.address);
    let mut run = Run::start(subject, &["--store", &url], 3, vec![database]).await;
    run.database_proxy = Some(proxy);
    let faults = [Crash, CrashBeforeAnswer, Freeze, Crash, Fault::Database(DatabaseFault::FrozenMidMessage)];
    run.play(faults.into_iter().cycle().take(setting("DUELINE_FAULT_ROUNDS", 10))).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn three_daemons_keep_their_word_when_killed_and_frozen() {
    three_daemons(Subject::OneMachine).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn three_daemons_keep_their_word_with_a_plant() {
    three_daemons(Subject::Plant).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn and_behind_a_pooler_in_transaction_mode() {
    let database = Database::start();
    let pooler = database.pooler();
    let mut run = Run::start(Subject::OneMachine, &["--store", &pooler.url()], 3, vec![database]).await;
    run.play([Crash, CrashBeforeAnswer, Freeze].into_iter().cycle().take(setting("DUELINE_FAULT_ROUNDS", 6))).await;
    let left_behind = "SELECT count(*) + (SELECT count(*) FROM pg_listening_channels()) FROM pg_prepared_statements";
    assert_eq!(run.databases[0].sql_at(&pooler.url(), left_behind), "0");
}
