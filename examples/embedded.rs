//! Algorithm 1 inside your own program: `cargo run --example embedded --no-default-features`.

use dueline::engine::{Book, Error, Job};

fn main() -> Result<(), Error> {
    let mut book = Book::new(0)?;
    for (takes, due) in [(7, 9), (8, 17), (4, 18), (6, 19), (6, 21)] {
        let outcome = book.add(Job::new(takes, due))?;
        println!("job {} is {}", outcome.job.index() + 1, if outcome.accepted { "accepted" } else { "rejected" });
        for change in outcome.changes {
            println!("  it {} job {}", if change.accepted { "wins back" } else { "displaces" }, change.job.index() + 1);
        }
    }
    println!("{} of {} are on time", book.accepted_count(), book.len());
    Ok(())
}
