//! `dueline solve`, as a whole process, beside CP-SAT's solve alone.

use std::process::Command;
use std::time::Instant;

use crate::row;
use crate::support::{dueline, succeeds};

pub fn measure() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut rng) = (folder.path().join("orders.csv"), fastrand::Rng::with_seed(1));
    let mut line = |id| {
        let due = rng.i64(0..35_350);
        format!("{id},{},{due},{}\n", rng.i64(1..=100), due > 1000 && rng.u8(..100) < 8)
    };
    std::fs::write(
        &path,
        format!("id,processing_time,due,mandatory\n{}", (0..1000).map(&mut line).collect::<String>()),
    )
    .unwrap();

    let mut runs = [(); 51].map(|()| {
        let began = Instant::now();
        let plan = succeeds(dueline().arg("solve").arg(&path).arg("--json"));
        (began.elapsed(), plan)
    });
    let (ours, plan) = runs.select_nth_unstable(25).1;
    let plan: serde_json::Value = serde_json::from_str(plan).unwrap();

    let answer =
        succeeds(Command::new("python3").arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cp_sat.py")).arg(&path));
    let (optimum, theirs) = answer.trim().split_once(' ').unwrap();
    assert_eq!(plan["instances"][0]["accepted_count"].to_string(), optimum, "the optima differ");
    let (ours, theirs) = (ours.as_secs_f64(), theirs.parse::<f64>().unwrap());
    row(
        "solve 1,000 jobs, to the same optimum",
        format!("{:.1} ms", ours * 1e3),
        format!("CP-SAT {:.0} ms", theirs * 1e3),
        theirs / ours,
    );
}
