//! The daemon inside a program, with a client beside it.

use dueline::client::Client;
use dueline::embed::{self, Options};
use dueline::instance::{Job, Settings};
use tokio::net::TcpListener;
use tokio::sync::oneshot;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?.to_string();
    let (stop, stopped) = oneshot::channel::<()>();
    let daemon = tokio::spawn(embed::serve("memory", listener, Options::default(), stopped));

    let mill = Client::new(&address)?.create("mill", Settings::default(), vec![]).await?;
    let added = mill.add(Job::new("shaft", 4, 6)).await?;
    println!("shaft is {:?}", added.event.decisions[0].state);

    drop(stop);
    Ok(daemon.await??)
}
