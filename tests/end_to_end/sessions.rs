//! The pages in `tests/sessions`: days in a shop, as commands and all that they print.

use std::path::Path;

use crate::manual::follow;
use crate::support::Daemon;

fn play(page: &str) {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sessions").join(page);
    assert!(follow(&page, &Daemon::start(&[])) > 5);
}

#[test]
fn a_sync_of_books_undoes_nothing_without_a_word() {
    play("books.md");
}

#[test]
fn a_sync_of_several_work_centres_leaves_no_job_on_two() {
    play("centres.md");
}

#[test]
fn a_sync_of_a_plant_undoes_nothing_without_a_word() {
    play("plant.md");
}

#[test]
fn the_floor_is_told_the_truth() {
    play("floor.md");
}

#[test]
fn a_fortnight_loses_nothing() {
    play("fortnight.md");
}
