//! Seeded plants in minutes. The busiest work centre of each has a quarter more work than time.

use dueline::instance::{Job, Machine, Settings, Step, WorkCentre};
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Eight single machines, visited in any order.
    JobShop,
    /// Centres of several machines in a usual order, with waits and outside work.
    MachineShop,
    /// The same, where each step may use only one or two machines.
    Restricted,
    /// The same, where three centres need changeovers between six families.
    Changeovers,
}

pub const FAMILIES: [Family; 4] = [Family::JobShop, Family::MachineShop, Family::Restricted, Family::Changeovers];

const LOAD: f64 = 1.25;

pub struct Centre {
    pub name: &'static str,
    /// With none, it is unlimited.
    pub machines: usize,
    pub changeover: i64,
    /// The share of the orders that come here, and their mean length.
    share: f64,
    minutes: f64,
}

const fn centre(name: &'static str, machines: usize, changeover: i64, share: f64, minutes: f64) -> Centre {
    Centre { name, machines, changeover, share, minutes }
}

const MACHINE_SHOP: [Centre; 6] = [
    centre("laser", 1, 15, 0.5, 100.0),
    centre("lathe", 3, 90, 0.6, 250.0),
    centre("router", 4, 120, 0.8, 260.0),
    centre("plating", 0, 0, 0.25, 1200.0),
    centre("polish", 2, 0, 0.5, 180.0),
    centre("pack", 1, 0, 1.0, 40.0),
];

pub struct Plant {
    pub centres: Vec<Centre>,
    pub orders: Vec<Job>,
}

impl Centre {
    pub fn machine_names(&self) -> Vec<String> {
        (1..=self.machines).map(|number| format!("{}-{number}", self.name)).collect()
    }
}

impl Plant {
    pub fn new(family: Family, count: usize, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed).fork();
        let mut centres = match family {
            Family::JobShop => ["a", "b", "c", "d", "e", "f", "g", "h"].map(|it| centre(it, 1, 0, 0.5, 200.0)).into(),
            Family::MachineShop | Family::Restricted | Family::Changeovers => Vec::from(MACHINE_SHOP),
        };
        if family != Family::Changeovers {
            centres.iter_mut().for_each(|centre| centre.changeover = 0);
        }
        let routings: Vec<_> = (0..count).map(|_| routing(family, &centres, &mut rng)).collect();
        let busy_time = |centre: &Centre| {
            let steps = routings.iter().flatten().filter(|step| step.work_centre == centre.name);
            steps.map(|step| step.processing_time).sum::<i64>().checked_div(centre.machines as i64)
        };
        let horizon = (centres.iter().filter_map(busy_time).max().unwrap() as f64 / LOAD) as i64;
        let order = |(number, steps): (usize, Vec<Step>)| {
            let lead_time: i64 = steps.iter().map(|step| step.processing_time + step.wait).sum();
            let slack = rng.i64(0..=(horizon - lead_time).max(lead_time / 2));
            let job =
                Job::routed(number.to_string(), steps, lead_time + slack).with_weight([1, 1, 2, 5, 9][rng.usize(..5)]);
            if rng.u8(..4) == 0 { job.with_release(rng.i64(0..=slack)) } else { job }
        };
        Self { orders: routings.into_iter().enumerate().map(order).collect(), centres }
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for centre in &self.centres {
            let mut work_centre = WorkCentre::new(centre.name).with_changeover(centre.changeover);
            work_centre.unlimited = centre.machines == 0;
            settings.work_centres.push(work_centre);
            let machines = centre.machine_names().into_iter().map(|name| Machine::new(name).in_centre(centre.name));
            settings.machines.extend(machines);
        }
        settings
    }
}

fn routing(family: Family, centres: &[Centre], rng: &mut Rng) -> Vec<Step> {
    let mut visited: Vec<_> = centres.iter().filter(|centre| rng.f64() < centre.share).collect();
    if family == Family::JobShop {
        rng.shuffle(&mut visited);
    }
    if visited.is_empty() {
        visited.push(&centres[rng.usize(..centres.len())]);
    }
    let material = if family == Family::Changeovers { rng.u8(..6).to_string() } else { String::new() };
    let step = |centre: &Centre| {
        let length = -centre.minutes * (1.0 - rng.f64()).ln();
        let mut step = Step::new(centre.name, length.ceil() as i64).with_family(&material);
        if family != Family::JobShop && rng.u8(..3) == 0 {
            step.wait = 60;
        }
        if family == Family::Restricted {
            step.machines = centre.machine_names();
            rng.shuffle(&mut step.machines);
            step.machines.truncate(rng.usize(1..=2));
        }
        step
    };
    visited.into_iter().map(step).collect()
}
