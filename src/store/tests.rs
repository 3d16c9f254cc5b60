//! One suite for every store.

#[allow(dead_code, reason = "the end-to-end tests use the rest")]
#[path = "../../tests/end_to_end/support/postgres.rs"]
mod database;

use super::postgres::{IfAway, MIN_CONNECTIONS, Postgres, Url};
use super::sqlite::Sqlite;
use super::*;

#[tokio::test]
async fn in_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let store = Sqlite::open(&folder.path().join("store.db")).unwrap();
    suite(&store).await;
    let db = rusqlite::Connection::open(folder.path().join("store.db")).unwrap();
    let sql = "SELECT (SELECT count(*) FROM garbage) + (SELECT count(*) FROM log WHERE instance NOT IN (SELECT key FROM instances))";
    until_swept(|| db.query_row(sql, [], |row| row.get::<_, i64>(0)) == Ok(0)).await;
}

#[tokio::test]
async fn in_memory() {
    suite(&Sqlite::in_memory().unwrap()).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn in_postgres() {
    let database = database::Database::start();
    let open = || open_postgres(&database);
    // Daemons that start together create the tables once.
    let (store, ..) = tokio::try_join!(open(), open(), open(), open()).unwrap();
    suite(&store).await;
    let sql = "SELECT (SELECT count(*) FROM dueline_garbage)
               + (SELECT count(*) FROM dueline_log WHERE instance NOT IN (SELECT key FROM dueline_instances))";
    until_swept(|| database.sql(sql) == "0").await;

    database.sql("UPDATE dueline_format SET format = 999");
    assert!(format!("{:#}", open().await.err().unwrap()).contains("newer Dueline"));
}

async fn open_postgres(database: &database::Database) -> anyhow::Result<Postgres> {
    Postgres::open(Url::parse(&database.url())?, MIN_CONNECTIONS, IfAway::Fail).await
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_long_turn_is_waited_for_and_holds_up_no_other_instance() {
    let database = database::Database::start();
    let (slow, other) = tokio::try_join!(open_postgres(&database), open_postgres(&database)).unwrap();
    let (held, free) = (create(&slow, "held", 9).await.unwrap(), create(&slow, "free", 9).await.unwrap());
    let second = |key| Mutation::Append { key, revision: 1, digest: 1, next: batch(vec![page(2, 2)]) };

    let turn = slow.turn("held").await.unwrap();
    let group = tokio::join!(other.commit("held", second(held)), other.commit("free", second(free)));
    assert_eq!(group, (Err(Error::Conflict), Ok(free)));

    let decide = async {
        // Longer than a frozen daemon is borne.
        let is_old = "SELECT count(*) FROM pg_stat_activity WHERE xact_start < now() - interval '6 s'";
        while database.sql(is_old) == "0" {
            tokio::time::sleep(std::time::Duration::from_millis(200)).await;
        }
        turn.commit(second(held)).await
    };
    let both = async { tokio::join!(decide, other.turn("held")) };
    let (committed, next_turn) = tokio::time::timeout(std::time::Duration::from_secs(60), both).await.unwrap();
    assert!(committed == Ok(held) && next_turn.is_ok());
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn the_floor_never_passes_a_snapshot_that_a_failover_has_lost() {
    let database = database::Database::start();
    let store = open_postgres(&database).await.unwrap();
    let key = create(&store, "a", 9).await.unwrap();
    let next = Append { trimmed: Some(1..=1), ..batch(vec![page(2, 2)]) };
    assert_eq!(append(&store, key, 1, next).await, Err(Error::Conflict));
    assert_eq!(store.read_log(key, Position::after(0)).await, Ok(vec![page(1, 1)]));
}

async fn until_swept(is_swept: impl Fn() -> bool) {
    for _ in 0..6000 {
        if is_swept() {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(10)).await;
    }
    panic!("a deleted instance's rows are still there");
}

async fn suite(store: &dyn Store) {
    appends_only_at_the_head(store).await;
    reads_from_any_place(store).await;
    compacts_up_to_the_floor_and_no_further(store).await;
    keeps_the_latest_snapshot(store).await;
    lists_by_bytes_and_knows_who_is_due(store).await;
    a_deleted_instance_leaves_nothing_to_its_successor(store).await;
    store.probe().await.unwrap();
}

fn page(first: u64, last: u64) -> Page {
    Page::new(first, last, 0, false, format!("{first} to {last}").into())
}

fn receipt(revision: u64) -> Receipt {
    Receipt { request_id: format!("\0 {revision}"), fingerprint: [revision as u8; 16], revision }
}

/// Each page has a receipt for its last revision, and the digest is the revision.
fn batch(pages: Vec<Page>) -> Append {
    let revision = pages.last().unwrap().last;
    let receipts = pages.iter().filter(|page| !page.continued).map(|page| receipt(page.last)).collect();
    Append { pages, receipts, revision, digest: revision as u32, summary: "summary".into(), ..Append::default() }
}

async fn change(store: &dyn Store, name: &str, change: Mutation) -> Result<Key> {
    // As an owner does: a conflict may only mean that somebody had a turn.
    match store.commit(name, change.clone()).await {
        Err(Error::Conflict) => store.turn(name).await?.commit(change).await,
        outcome => outcome,
    }
}

async fn create(store: &dyn Store, name: &str, limit: u64) -> Result<Key> {
    let first = Append { calendar: Some("always".into()), ..batch(vec![page(1, 1)]) };
    change(store, name, Mutation::Create { name: name.into(), uid: format!("uid of {name}"), limit, first }).await
}

async fn append(store: &dyn Store, key: Key, revision: u64, next: Append) -> Result<Key> {
    change(store, "any", Mutation::Append { key, revision, digest: revision as u32, next }).await
}

async fn save_snapshot(store: &dyn Store, key: Key, revision: u64, parts: &[(u32, &'static str)]) -> Result<()> {
    let (sender, receiver) = mpsc::channel(8);
    for &(number, body) in parts {
        sender.try_send(SnapshotPart { number, body: body.into() }).unwrap();
    }
    drop(sender);
    store.save_snapshot(key, revision, receiver).await
}

async fn appends_only_at_the_head(store: &dyn Store) {
    assert_eq!(store.head("a").await, Ok(None));
    let key = create(store, "a", 9).await.unwrap();
    assert_eq!(create(store, "a", 9).await, Err(Error::Conflict));
    assert_eq!(create(store, "one too many", 1).await, Err(Error::TooManyInstances));

    let (first, second) =
        tokio::join!(append(store, key, 1, batch(vec![page(2, 3)])), append(store, key, 1, batch(vec![page(2, 3)])));
    assert!([(Ok(key), Err(Error::Conflict)), (Err(Error::Conflict), Ok(key))].contains(&(first, second)));
    let other_history = Mutation::Append { key, revision: 3, digest: 99, next: batch(vec![page(4, 4)]) };
    assert_eq!(change(store, "a", other_history).await, Err(Error::Conflict));
    let mut repeat = batch(vec![page(4, 4)]);
    repeat.receipts.push(Receipt { revision: 4, ..receipt(3) });
    assert_eq!(append(store, key, 3, repeat).await, Err(Error::Conflict));
    drop(store.turn("a").await.unwrap());

    let head = Head { key, uid: "uid of a".into(), revision: 3, digest: 3, ..Head::default() };
    assert_eq!((store.head("a").await, store.count().await), (Ok(Some(head)), Ok(1)));
    assert_eq!(store.receipts(key, [2, 3, 4].map(|n| receipt(n).request_id).into()).await, Ok(vec![receipt(3)]));
}

async fn reads_from_any_place(store: &dyn Store) {
    let key = create(store, "b", 9).await.unwrap();
    let piece = |part| Page::new(6, 6, part, part < 2, vec![part as u8; READ_BYTES / 2 + 1].into());
    append(store, key, 1, batch(vec![page(2, 5), piece(0), piece(1), piece(2), page(7, 7)])).await.unwrap();
    let read = |revision, part| store.read_log(key, Position { revision, part });
    assert!(read(4, 0).await == Ok(vec![page(2, 5), piece(0), piece(1)]));
    assert!(read(6, 2).await == Ok(vec![piece(2), page(7, 7)]));
    assert_eq!(read(8, 0).await, Ok(Vec::new()));

    let forged = Page { events: "altered".into(), ..page(8, 8) };
    append(store, key, 7, batch(vec![forged, page(10, 10)])).await.unwrap();
    assert!(matches!(read(8, 0).await, Err(Error::Damaged(_))), "a wrong checksum");
    assert!(matches!(read(9, 0).await, Err(Error::Damaged(_))), "a gap");
}

async fn compacts_up_to_the_floor_and_no_further(store: &dyn Store) {
    let key = create(store, "c", 9).await.unwrap();
    append(store, key, 1, batch(vec![page(2, 3), page(4, 6), page(7, 7)])).await.unwrap();
    save_snapshot(store, key, 7, &[(0, "covers them")]).await.unwrap();
    assert_eq!(store.page_sizes(key, 2..=6).await, Ok(vec![(3, 6), (6, 6)]));
    for (head, trimmed, first) in [(7, 1..=3, page(4, 6)), (8, 4..=5, page(4, 6)), (9, 6..=6, page(7, 7))] {
        let compacted = *trimmed.end();
        let next =
            Append { trimmed: Some(trimmed), history_bytes: head, size: 9, ..batch(vec![page(head + 1, head + 1)]) };
        append(store, key, head, next).await.unwrap();
        assert_eq!(store.head("c").await.unwrap().map(|it| (it.history_bytes, it.size)), Some((head, 9)));
        assert_eq!(store.read_log(key, Position::after(compacted - 1)).await, Err(Error::Compacted { compacted }));
        assert_eq!(store.read_log(key, Position::after(compacted)).await.unwrap()[0], first);
    }
    assert_eq!(store.receipts(key, [1, 3, 6, 7].map(|n| receipt(n).request_id).into()).await, Ok(vec![receipt(7)]));
}

async fn keeps_the_latest_snapshot(store: &dyn Store) {
    let key = create(store, "d", 9).await.unwrap();
    append(store, key, 1, batch(vec![page(2, 9)])).await.unwrap();
    save_snapshot(store, key, 3, &[(0, "old")]).await.unwrap();
    assert_eq!(save_snapshot(store, key, 8, &[(1, "cut off")]).await, Err(Error::Conflict));
    save_snapshot(store, key, 9, &[(1, "more"), (0, "new")]).await.unwrap();
    assert_eq!(save_snapshot(store, key, 5, &[(0, "late")]).await, Err(Error::Conflict));
    assert_eq!(store.head("d").await.unwrap().unwrap().snapshot, 9);
    for (revision, part, body) in [(3, 0, None), (5, 0, None), (9, 1, Some("more".into())), (9, 2, None)] {
        assert_eq!(store.read_snapshot(key, revision, part).await, Ok(body));
    }
}

async fn lists_by_bytes_and_knows_who_is_due(store: &dyn Store) {
    for (name, wake_at) in [("é", 30), ("z", 10), ("Z", 20)] {
        let key = create(store, name, 9).await.unwrap();
        let next = Append {
            wake_at: Some(wake_at),
            calendar: (name == "z").then(|| "nights".into()),
            ..batch(vec![page(2, 2)])
        };
        append(store, key, 1, next).await.unwrap();
    }
    let listed = store.list("d", None, 5).await.unwrap().into_iter().map(|it| (it.name, it.calendar));
    assert_eq!(listed.collect::<Vec<_>>(), [("z".into(), "nights".into()), ("é".into(), Bytes::from("always"))]);
    assert_eq!(store.list("", None, 1).await.unwrap()[0].name, "Z");
    let among = ["é", "Z", "absent", "b"].map(String::from);
    let listed = store.list("Z", Some(&among), 5).await.unwrap().into_iter().map(|it| it.name);
    assert_eq!(listed.collect::<Vec<_>>(), ["b", "é"]);
    assert_eq!(store.timers(10).await, Ok(Timers { due: vec!["z".into()], next: Some(20) }));
}

async fn a_deleted_instance_leaves_nothing_to_its_successor(store: &dyn Store) {
    let old = create(store, "e", 9).await.unwrap();
    append(store, old, 1, batch((2..600).map(|revision| page(revision, revision)).collect())).await.unwrap();
    change(store, "e", Mutation::Delete { key: old }).await.unwrap();
    assert_eq!(change(store, "e", Mutation::Delete { key: old }).await, Err(Error::Conflict));
    let new = create(store, "e", 9).await.unwrap();

    assert_eq!(store.read_log(old, Position::after(0)).await, Err(Error::Gone));
    assert_eq!(append(store, old, 599, batch(vec![page(600, 600)])).await, Err(Error::Conflict));
    assert_eq!(save_snapshot(store, old, 599, &[(0, "late")]).await, Err(Error::Conflict));
    assert_eq!(store.read_log(new, Position::after(0)).await, Ok(vec![page(1, 1)]));
    assert_eq!(store.receipts(new, vec![receipt(2).request_id]).await, Ok(Vec::new()));
}
