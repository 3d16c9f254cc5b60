//! Jobs at the limits of what an instance takes. The rules of the floor have scripts, in `tests/floor`.

use super::*;

fn ticks(jobs: Vec<Job>) -> Instance {
    Instance::new(Settings::default(), jobs, 0).unwrap().0
}

#[test]
fn labels_are_merged_and_measured_afterwards() {
    let labels = |pairs: &[(&str, &str)]| pairs.iter().map(|&(key, value)| (key.into(), value.into())).collect();
    let long = "x".repeat(3000);
    let mill = &mut ticks(vec![Job { labels: labels(&[("a", &long), ("b", "1")]), ..Job::new("j", 1, 1) }]);
    let update = |pairs| Command::Update(JobUpdate { labels: labels(pairs), ..JobUpdate::new("j") });
    let too_much = [("c", long.as_str())];
    let swap = [("a", ""), ("c", long.as_str())];
    assert!(mill.apply(update(&too_much)).unwrap_err().to_string().starts_with("update.labels must be at most"));
    mill.apply(update(&swap)).unwrap();
    assert_eq!(mill.job("j").unwrap().job.labels, labels(&[("b", "1"), ("c", &long)]));
}

#[test]
fn labels_of_any_length_and_script_come_back_whole() {
    let pairs = [("a", String::new()), ("工件", "é".repeat(100)), ("\0", "x".repeat(3000))];
    let job = Job { labels: pairs.map(|(key, value)| (key.to_owned(), value)).into(), ..Job::new("j", 1, 1) };
    assert_eq!(ticks(vec![job.clone()]).job("j").unwrap().job, job);
}

#[test]
fn a_swap_at_the_ceiling_of_work_can_be_replayed() {
    use crate::engine::{MAX_PROCESSING_TIME, MAX_WORK};
    let longest = |id: i64| Job::new(id.to_string(), MAX_PROCESSING_TIME, 0);
    let (mut mill, created) =
        Instance::new(Settings::default(), (0..MAX_WORK / MAX_PROCESSING_TIME).map(longest).collect(), 0).unwrap();
    assert_eq!(mill.apply(Command::Add(longest(-1))), Err(Error::Full));
    let mut swap = Edits { add: vec![longest(-1)], ..Edits::default() };
    assert_eq!(mill.apply(Command::Edit(swap.clone())), Err(Error::Full));
    swap.remove.push("0".into());
    let swapped = mill.apply(Command::Edit(swap));

    let mut copy = ticks(Vec::new());
    copy.replay([Ok(created), swapped].map(|event| Ok((event?, false)))).unwrap();
    assert!(copy.plan().eq(mill.plan()));
}
