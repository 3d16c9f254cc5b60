//! Adds a job to the instance `mill`, and follows its decisions: `cargo run --example remote [ADDRESS]`.

use dueline::client::{Client, Error, Update};
use dueline::instance::Job;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:7468".into());
    let mill = Client::new(&address)?.instance("mill").await?;
    mill.add(Job::new("shaft", 4, 6)).await?;

    let mut watch = mill.watch();
    loop {
        let decisions = match watch.next().await? {
            Update::Snapshot { jobs, .. } => jobs,
            Update::Event(record) => record.event.decisions,
            _ => continue,
        };
        for decision in decisions {
            println!("{} is {:?}", decision.job.id, decision.state);
        }
    }
}
