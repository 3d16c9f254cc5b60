//! `dueline solve --plant` as a whole process, beside CP-SAT's solve alone. It reads Linux's `/proc`.

use std::fs::File;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::families::{FAMILIES, Family, Plant};
use crate::planner::{Answer, mean};
use crate::support::{dueline, succeeds};

const SEEDS: std::ops::RangeInclusive<u64> = 1..=3;
const CP_SAT_SECONDS: f64 = 20.0;
const CP_SAT_TIMES_AS_LONG: f64 = 100.0;

struct Solved {
    weight: i64,
    bound: i64,
    seconds: f64,
    mebibytes: f64,
}

fn as_csv(plant: &Plant) -> String {
    let mut text = "id,centre,duration,pause,on,material,due,worth,from\n".to_owned();
    for order in &plant.orders {
        let terms = format!("{},{},{}", order.due, order.weight, order.release.unwrap_or(0));
        for step in &order.steps {
            let work = format!("{},{},{}", step.work_centre, step.processing_time, step.wait);
            text += &format!("{},{work},\"{}\",{},{terms}\n", order.id, step.machines.join(","), step.family);
        }
    }
    text
}

fn solve(plant: &Plant) -> Solved {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("plant.csv"), as_csv(plant)).unwrap();
    let mut command = dueline();
    command.args(["solve", "plant.csv", "--json", "--plant", "--machine=centre", "--wait=pause", "--eligible=on"]);
    command.args(["--family=material", "--weight=worth", "--release=from"]);
    for centre in &plant.centres {
        let machines = if centre.machines == 0 { "unlimited".to_owned() } else { centre.machine_names().join(",") };
        command.arg(format!("--machines={}={machines}", centre.name));
        command.arg(format!("--changeover={}={}", centre.name, centre.changeover));
    }
    let output = folder.path().join("plan.json");
    command.current_dir(&folder).stdout(File::create(&output).unwrap()).stderr(Stdio::null());

    let began = Instant::now();
    let mut process = command.spawn().unwrap();
    let mut mebibytes = 0.0;
    while process.try_wait().unwrap().is_none() {
        mebibytes = peak_mebibytes(process.id()).unwrap_or(mebibytes);
        std::thread::sleep(Duration::from_millis(1));
    }
    let seconds = began.elapsed().as_secs_f64();
    assert!(process.wait().unwrap().success());
    let plan: Value = serde_json::from_slice(&std::fs::read(output).unwrap()).unwrap();
    let [weight, bound] = ["accepted_weight", "weight_bound"].map(|key| plan["instances"][0][key].as_i64().unwrap());
    Solved { weight, bound, seconds, mebibytes }
}

fn peak_mebibytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes: f64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes / 1024.0)
}

fn cp_sat(plant: &Plant, seconds: f64) -> Answer {
    let centres = plant
        .centres
        .iter()
        .map(|it| json!({ "name": it.name, "machines": it.machine_names(), "changeover": it.changeover }));
    let orders = plant.orders.iter().map(|order| {
        let steps = order.steps.iter().map(|it| {
            let (centre, length) = (&it.work_centre, it.processing_time);
            json!({ "centre": centre, "length": length, "wait": it.wait, "machines": it.machines, "family": it.family })
        });
        let steps: Vec<_> = steps.collect();
        json!({ "due": order.due, "weight": order.weight, "release": order.release.unwrap_or(0), "steps": steps })
    });
    let file = tempfile::NamedTempFile::new().unwrap();
    let described = json!({ "centres": centres.collect::<Vec<_>>(), "orders": orders.collect::<Vec<_>>() });
    serde_json::to_writer(&file, &described).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cp_sat_plant.py");
    let answer = succeeds(Command::new("python3").arg(script).arg(file.path()).arg(seconds.to_string()));
    serde_json::from_str(&answer).unwrap()
}

/// How near the plans come to their bounds, and how time and memory grow.
pub fn quality() {
    println!(
        "\n| family | proven best, at 20 orders | of the bound, at 100 | at 500 | at 5,000 | 500 orders | 5,000 |"
    );
    println!("|---|---|---|---|---|---|---|");
    for family in FAMILIES {
        let solve_all = |count| -> Vec<_> { SEEDS.map(|seed| solve(&Plant::new(family, count, seed))).collect() };
        let small = solve_all(20);
        let proven = small.iter().filter(|it| it.weight == it.bound).count();
        let by_size = [solve_all(100), solve_all(500), vec![solve(&Plant::new(family, 5000, 1))]];
        let shares = by_size
            .each_ref()
            .map(|all| format!("{:.1}%", mean(all.iter().map(|it| 100.0 * it.weight as f64 / it.bound as f64))));
        let costs = [&by_size[1][0], &by_size[2][0]].map(|it| format!("{:.1} s, {:.0} MiB", it.seconds, it.mebibytes));
        println!("| {family:?} | {proven} of {} | {} | {} |", small.len(), shares.join(" | "), costs.join(" | "));
    }
}

pub fn beside_cp_sat() {
    println!("\n| family | orders | weight | bound | in | CP-SAT's weight | in |\n|---|---|---|---|---|---|---|");
    for family in FAMILIES {
        for count in [20, 100, 500] {
            compare(family, count);
        }
    }
}

fn compare(family: Family, count: usize) {
    let plant = Plant::new(family, count, 1);
    let Solved { weight, bound, seconds, .. } = solve(&plant);
    let answer = cp_sat(&plant, if count < 500 { CP_SAT_SECONDS } else { CP_SAT_TIMES_AS_LONG * seconds });
    assert!(answer.weight() <= bound && (!answer.proven || weight <= answer.weight()), "the two disagree");
    let theirs = format!("{}{}", answer.weight(), if answer.proven { ", proven" } else { "" });
    println!("| {family:?} | {count} | {weight} | {bound} | {seconds:.2} s | {theirs} | {:.2} s |", answer.seconds);
}
