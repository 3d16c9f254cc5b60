use std::collections::BTreeMap;

use super::*;
use crate::engine::entry::Standing;
use crate::engine::time::Moment;

impl Tree {
    /// Asserts order, separators, fill, even height, and that each remembered summary is true.
    pub(in crate::engine) fn check(&self) {
        self.root.check(Key::END, true);
    }
}

impl Node {
    fn check(&self, end: Key, is_root: bool) -> usize {
        let (len, most) = self.fill();
        assert!(len <= most && (is_root || len >= most / 4), "a node holds {len} of {most}");
        let mut runs = Vec::new();
        self.collect_runs(&mut runs);
        let entries = runs.concat();
        assert!(entries.is_sorted_by(|a, b| a.key() < b.key()));
        assert!(entries.iter().all(|entry| (self.low..end).contains(&entry.key())));
        assert!(self.summary.get().is_none_or(|summary| *summary == sum(&entries)));

        let Body::Branch(children) = &self.body else { return 0 };
        let ends = children.iter().skip(1).map(|next| next.low).chain([end]);
        let heights: Vec<_> = children.iter().zip(ends).map(|(child, end)| child.check(end, false)).collect();
        assert!(heights.len() > 1 && heights.iter().all(|&height| height == heights[0]));
        heights[0] + 1
    }
}

fn sum<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Summary {
    entries.into_iter().fold(Summary::EMPTY, |sum, entry| sum.then(&Summary::of(entry)))
}

#[test]
fn answers_as_a_sorted_list_does_while_it_grows_and_shrinks() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut tree, mut list) = (Tree::default(), BTreeMap::<Key, Entry>::new());
    for arrival in 1..4000 {
        let standing = Standing::new(rng.bool(), rng.bool());
        let some_job = list.values().nth(rng.usize(..=list.len())).copied();
        let growing = arrival < 1500;
        match (some_job, rng.u8(..10)) {
            (Some(job), 0) => {
                list.insert(job.key(), Entry { standing, ..job });
                tree.set(list[&job.key()]);
            }
            (Some(job), roll) if (roll < 3) == growing => {
                list.remove(&job.key());
                tree.remove(job.key());
            }
            _ => {
                let due = Moment::plain(rng.i64(0..900));
                let job = Entry { processing_time: rng.i64(0..5), due, arrival, slot: 0, standing };
                list.insert(job.key(), job);
                tree.insert(job);
            }
        }
        tree.check();
        assert!(tree.iter().eq(list.values()));

        let mut ends = [0, 1].map(|_| Key { due: rng.i64(0..900), arrival: rng.u64(..arrival) });
        ends.sort();
        let [from, end] = ends;
        assert_eq!(tree.sum(from..end), sum(list.range(from..end).map(|(_, job)| job)));

        let (bound, mut work) = (rng.i64(0..300), 0);
        let places = list.values().map(|job| {
            work += Summary::of(job).work;
            (*job, work)
        });
        let tight: Vec<_> = places.filter(|(job, work)| job.due.worked.count() - work < bound).collect();
        let wanted = |run: &Summary, before| run.latest_start - before < bound;
        let found = |place: Option<Place>| place.map(|place| (place.entry, place.work));
        assert_eq!(found(tree.first(from, wanted)), tight.iter().copied().find(|(job, _)| job.key() >= from));
        assert_eq!(found(tree.last(end, wanted)), tight.iter().copied().rfind(|(job, _)| job.key() < end));
    }
    assert!(list.len() < 20, "the tree should have shrunk again");
}
