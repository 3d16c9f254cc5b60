//! The daemon inside a program.

use dueline::client::Client;
use dueline::embed::{self, Options};
use dueline::instance::{Job, Settings};
use tokio::net::TcpListener;

/// Serves `store` for as long as `work` takes.
async fn with_daemon(store: &std::path::Path, work: impl AsyncFnOnce(Client)) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = Client::new(&listener.local_addr().unwrap().to_string()).unwrap();
    embed::serve(store, listener, Options::default(), work(client)).await.unwrap();
}

#[tokio::test]
async fn it_stops_when_told_and_lets_go_of_its_store() {
    let folder = tempfile::tempdir().unwrap();
    let store = folder.path().join("plant.db");
    let create = async |client: Client| {
        client.create("mill", Settings::default(), vec![Job::new("shaft", 4, 6)]).await.unwrap();
    };
    with_daemon(&store, create).await;
    let read = async |client: Client| assert_eq!(client.instance("mill").await.unwrap().info().status.accepted, 1);
    with_daemon(&store, read).await;
}

#[tokio::test]
async fn a_store_that_cannot_be_opened_is_an_error() {
    let (folder, listener) = (tempfile::tempdir().unwrap(), TcpListener::bind("127.0.0.1:0").await.unwrap());
    let served =
        embed::serve(folder.path().join("no/plant.db"), listener, Options::default(), std::future::pending::<()>());
    assert!(served.await.unwrap_err().to_string().contains("plant.db"));
}
