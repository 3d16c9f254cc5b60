//! The typed client, with `dueline serve` running: `cargo run --example remote [ADDRESS]`.

use dueline::client::{Client, Error, Update};
use dueline::instance::{Job, Settings};

#[tokio::main]
async fn main() -> Result<(), Error> {
    let client = Client::new(&std::env::args().nth(1).unwrap_or("127.0.0.1:7468".into()))?;
    let mill = client.create("rust-example", Settings::default(), Vec::new()).await?;
    let mut watch = mill.watch_after(mill.info().revision);

    for job in [Job::new("shaft", 4, 6), Job::new("rush", 3, 3).mandatory()] {
        mill.add(job).await?;
        if let Update::Event(record) = watch.next().await? {
            for decision in record.event.decisions {
                println!("revision {}: {} is {:?}", record.revision, decision.job.id, decision.state);
            }
        }
    }
    mill.delete().await
}
