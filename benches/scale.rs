//! Time to the first packing, peak memory and punctuality on large made-up requests: `cargo bench --bench scale`.
//! Each runs in a process of its own, so that the peak is its own. Linux only.

use std::{env, error::Error, f64::consts::PI, fs, process::Command, time::Instant};

use roundel::Solver;
use serde_json::{Value, json};

const SECONDS: f64 = 2.0;
const BACKENDS: [&str; 3] = ["AUTO", "LAGRANGIAN", "EXACT"];
/// What the circles are for.
#[derive(Clone, Copy, PartialEq)]
enum Job {
    /// One sheet, 90% of which the circles would cover.
    Sheet,
    SheetOrder,
    /// Pipes of three lengths, in 40 ft containers or in one hold that they would about fill.
    PipeOrder,
    PipeHold,
    RollOrder,
    /// Balls, in a cube that they would fill 70% of, or in the smallest cube.
    BallBox,
    BallCube,
}

/// Each case: the job, the number of circles, the number of sizes, and the ratio of the largest size to the smallest.
const CASES: [(Job, usize, usize, f64); 17] = [
    (Job::Sheet, 1_000, 3, 2.5),
    (Job::Sheet, 10_000, 3, 2.5),
    (Job::Sheet, 100_000, 3, 2.5),
    (Job::Sheet, 10_000, 200, 2.5),
    (Job::Sheet, 100_000, 200, 2.5),
    (Job::Sheet, 10_000, 3, 50.0),
    (Job::Sheet, 100_000, 3, 50.0),
    (Job::SheetOrder, 20_000, 30, 10.0),
    (Job::SheetOrder, 200_000, 300, 10.0),
    (Job::PipeOrder, 2_000, 20, 10.0),
    (Job::PipeOrder, 20_000, 20, 10.0),
    (Job::PipeHold, 2_000, 20, 10.0),
    (Job::PipeHold, 20_000, 20, 10.0),
    (Job::RollOrder, 20_000, 20, 3.0),
    (Job::BallBox, 100_000, 3, 2.5),
    (Job::BallCube, 100_000, 3, 2.5),
    (Job::BallCube, 4_000, 200, 2.5),
];

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, case, backend] = &env::args().collect::<Vec<_>>()[..] {
        return measure(case.parse()?, backend);
    }
    println!(
        "| Request | Backend | First packing, ms | Its circles | Final circles | Final gap | Past the limit, ms | Peak MB |\n{}|",
        "| --- ".repeat(8)
    );
    for (case, backend) in (0..CASES.len()).flat_map(|case| BACKENDS.map(|backend| (case, backend))) {
        if backend == "AUTO" || matches!(CASES[case].0, Job::Sheet | Job::SheetOrder) {
            Command::new(env::current_exe()?).args([&case.to_string(), backend]).status()?;
        }
    }
    Ok(())
}

fn problem(case: usize) -> Value {
    let (job, circles, sizes, ratio) = CASES[case];
    let diameters: Vec<f64> = (0..sizes).map(|size| 10.0 * ratio.powf(size as f64 / (sizes - 1) as f64)).collect();
    let each = circles.div_ceil(sizes);
    if matches!(job, Job::BallBox | Job::BallCube) {
        return balls(job, &diameters, each);
    }
    if !matches!(job, Job::Sheet | Job::SheetOrder) {
        return load(job, &diameters, each);
    }
    if job == Job::SheetOrder {
        let items: Vec<Value> = diameters
            .iter()
            .map(|diameter| json!({"id": diameter.to_string(), "diameter": 4.0 * diameter, "minCount": each}))
            .collect();
        let sheet = |width: u32, cost: u32| json!({"id": width.to_string(), "shape": {"rectangle": {"width": width, "height": width / 2}}, "cost": cost, "margin": 10});
        return json!({"objective": "OBJECTIVE_MIN_COST", "gap": 4, "items": items, "containers": [sheet(2_500, 100), sheet(2_000, 66)]});
    }
    let height =
        (diameters.iter().map(|diameter| each as f64 * PI * diameter * diameter / 4.0).sum::<f64>() / 0.9 / 2.0).sqrt();
    let items: Vec<Value> = (0..)
        .zip(&diameters)
        .map(|(id, diameter): (u32, _)| json!({"id": id.to_string(), "diameter": diameter, "maxCount": each}))
        .collect();
    json!({"items": items, "containers": [{"id": "sheet", "shape": {"rectangle": {"width": 2.0 * height, "height": height}}}]})
}

fn balls(job: Job, diameters: &[f64], each: usize) -> Value {
    let side = (diameters.iter().map(|diameter| each as f64 * PI * diameter.powi(3) / 6.0).sum::<f64>() / 0.7).cbrt();
    let (objective, count, side) = if job == Job::BallBox {
        ("OBJECTIVE_MAX_VALUE", "maxCount", Some(side))
    } else {
        ("OBJECTIVE_MIN_SIZE", "minCount", None)
    };
    let items: Value = diameters
        .iter()
        .map(|diameter| json!({"id": diameter.to_string(), "diameter": diameter, count: each}))
        .collect();
    let cube = json!({"id": "cube", "shape": {"rectangle": {"width": side, "height": side}}, "length": side});
    json!({"mode": "MODE_SPHERES", "objective": objective, "items": items, "containers": [cube]})
}

fn load(job: Job, diameters: &[f64], each: usize) -> Value {
    let count = if job == Job::PipeHold { "maxCount" } else { "minCount" };
    let item = |(size, &diameter): (usize, &f64)| {
        let (diameter, bore, length, density) = match job {
            Job::RollOrder => (42.0 * diameter, 76.0, [700.0, 1_050.0, 1_400.0][size % 3], 7e-7),
            _ => (6.3 * diameter, 5.5 * diameter, [5_800.0, 11_800.0, 6_000.0][size % 3], 1e-6),
        };
        let weight = density * length * PI * (diameter * diameter - bore * bore) / 4.0;
        json!({"id": size.to_string(), "diameter": diameter, "innerDiameter": bore, "length": length, "weight": weight, count: each})
    };
    let items: Vec<Value> = diameters.iter().enumerate().map(item).collect();
    let container = |[width, height, length]: [f64; 3], limit: Option<f64>| json!([{"id": "hold", "shape": {"rectangle": {"width": width, "height": height}}, "length": length, "maxWeight": limit}]);
    let side = 6.3 * (diameters.iter().map(|diameter| each as f64 * diameter * diameter).sum::<f64>() / 4.0).sqrt();
    let (mode, objective, containers) = match job {
        Job::RollOrder => {
            ("MODE_STANDING", "OBJECTIVE_MIN_COST", container([12_032.0, 2_352.0, 2_393.0], Some(26_500.0)))
        }
        Job::PipeOrder => ("MODE_LYING", "OBJECTIVE_MIN_COST", container([2_352.0, 2_393.0, 12_032.0], Some(26_500.0))),
        _ => ("MODE_LYING", "OBJECTIVE_MAX_VALUE", container([side, side, 12_032.0], None)),
    };
    json!({"mode": mode, "objective": objective, "boreGap": 5, "items": items, "containers": containers})
}

fn measure(case: usize, backend: &str) -> Result<(), Box<dyn Error>> {
    let request = json!({"problem": problem(case), "options": {"backend": format!("BACKEND_{backend}"), "timeLimit": format!("{SECONDS}s")}});
    let request = roundel::from_json(request.to_string().as_bytes())?;
    let circles =
        |response: &roundel::v1::SolveResponse| response.item_counts.iter().map(|count| count.placed).sum::<u32>();
    let started = Instant::now();
    let mut first = None;
    let last = Solver::new().with_worker(env!("CARGO_BIN_EXE_roundel")).prepare(&request)?.run(|response| {
        first.get_or_insert((started.elapsed().as_millis(), circles(&response)));
    });
    let late = 1e3 * (started.elapsed().as_secs_f64() - SECONDS);
    let gap =
        last.bound.zip(last.objective).map_or(f64::NAN, |(bound, objective)| 100.0 * (bound / objective - 1.0).abs());
    let status = fs::read_to_string("/proc/self/status")?;
    let peak: u64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok())
        .ok_or("no peak")?;
    let (job, count, sizes, ratio) = CASES[case];
    let (first_time, first_circles) = first.unwrap_or_default();
    let kind = match job {
        Job::Sheet => "",
        Job::SheetOrder => "order of ",
        Job::PipeOrder => "lying order of ",
        Job::PipeHold => "lying in one hold, ",
        Job::RollOrder => "standing order of ",
        Job::BallBox => "balls in a box, ",
        Job::BallCube => "balls in the least cube, ",
    };
    println!(
        "| {kind}{count}, {sizes} sizes, 1:{ratio} | {backend} | {first_time} | {first_circles} | {} | {gap:.1}% | {late:.0} | {} |",
        circles(&last),
        peak / 1_000
    );
    Ok(())
}
