//! `dueline solve`, as a whole process, beside CP-SAT's solve alone.

use std::process::Command;
use std::time::Instant;

use crate::support::{dueline, succeeds};
use crate::{ROUNDS, report};

pub fn measure() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("orders.csv");
    let mut rng = fastrand::Rng::with_seed(1);
    let mut line = |id| {
        let due = rng.i64(0..35_350);
        format!("{id},{},{due},{}\n", rng.i64(1..=100), due > 1000 && rng.u8(..100) < 8)
    };
    std::fs::write(
        &path,
        format!("id,processing_time,due,mandatory\n{}", (0..1000).map(&mut line).collect::<String>()),
    )
    .unwrap();

    let round = |_| {
        let mut runs = [(); 51].map(|()| {
            let began = Instant::now();
            let plan = succeeds(dueline().arg("solve").arg(&path).arg("--json"));
            (began.elapsed(), plan)
        });
        let (ours, plan) = runs.select_nth_unstable(25).1;
        let plan: serde_json::Value = serde_json::from_str(plan).unwrap();

        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cp_sat.py");
        let answer = succeeds(Command::new("python3").arg(script).arg(&path));
        let (optimum, theirs) = answer.trim().split_once(' ').unwrap();
        assert_eq!(plan["instances"][0]["accepted_count"].to_string(), optimum, "the optima differ");
        (ours.as_secs_f64() * 1e3, theirs.parse::<f64>().unwrap() * 1e3)
    };
    report("solve 1,000 jobs, to the same optimum", (0..ROUNDS).map(round).collect(), ("ms", 1), "CP-SAT");
}
