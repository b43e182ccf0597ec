//! The distance from the published records, on the families that a formula defines: `cargo bench --bench records`.
//!
//! Each case asks for the least circle, square, sphere or cube around its items. A record is that container's
//! diameter or side. The records are other people's results, and each family names whose.

use std::{error::Error, time::Duration};

use clap::Parser;
use roundel::{Solver, v1};
use serde_json::{Value, json};

use self::{
    Outline::{Circle, Cube, Sphere, Square},
    Sizes::{Diameter, Radii, RootRadii},
};

#[derive(Parser)]
struct Arguments {
    /// Run only the cases whose family or name holds this text
    #[arg(long, default_value = "")]
    only: String,
    /// Run each case with the seeds 1 to this number
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// The time limit of each run
    #[arg(long, default_value = "10s", value_parser = humantime::parse_duration)]
    time_limit: Duration,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, Debug)]
enum Outline {
    Circle,
    Square,
    Sphere,
    Cube,
}

/// The sizes of the items numbered 1 to n.
#[derive(Clone, Copy)]
enum Sizes {
    /// All have this diameter.
    Diameter(f64),
    /// Item i has the radius i.
    Radii,
    /// Item i has the radius √i.
    RootRadii,
}

/// The container, the items' sizes, their number, and the record.
struct Case(Outline, Sizes, u32, f64);

struct Family {
    name: &'static str,
    credit: &'static str,
    cases: &'static [Case],
}

const FAMILIES: [Family; 4] = [
    Family {
        name: "Equal circles",
        credit: "Eckard Specht's Packomania (2024), and Lai, Hao, Xiao and Glover (2023)",
        cases: &[
            Case(Circle, Diameter(1.0), 100, 11.082_149_72),
            Case(Circle, Diameter(1.0), 400, 21.686_957_32),
            Case(Circle, Diameter(1.0), 600, 26.415_659_86),
            Case(Circle, Diameter(1.0), 1_000, 33.942_444_82),
            Case(Circle, Diameter(1.0), 5_000, 75.056_358_54),
            Case(Square, Diameter(1.0), 100, 9.727_423_626),
            Case(Square, Diameter(1.0), 250, 15.206_905_05),
            Case(Square, Diameter(1.0), 400, 19.082_143_5),
        ],
    },
    Family {
        name: "Unequal circles",
        credit: "André Müller (mostly 2015), and Ye, Huang and Lü (2013)",
        cases: &[
            Case(Circle, Radii, 20, 116.801_135),
            Case(Circle, Radii, 30, 209.080_727_5),
            Case(Circle, Radii, 40, 318.106_473_8),
            Case(Circle, Radii, 50, 441.130_800_5),
            Case(Circle, Radii, 100, 1_231.656_264),
            Case(Circle, Radii, 200, 3_452.480_643),
            Case(Circle, Radii, 1_000, 38_386.691_25),
            Case(Circle, RootRadii, 30, 46.518_416_54),
            Case(Circle, RootRadii, 60, 91.413_909_06),
            Case(Circle, RootRadii, 100, 151.096_984),
            Case(Square, Radii, 25, 142.537_464_7),
            Case(Square, Radii, 50, 392.716_363),
            Case(Square, Radii, 100, 1_093.319_587),
        ],
    },
    Family {
        name: "Up to 200 balls",
        credit: "Packomania, and the other sources of the two families of circles",
        cases: &[
            Case(Cube, Diameter(2.0), 20, 5.605_154_958),
            Case(Cube, Diameter(2.0), 50, 7.355_401_307),
            Case(Cube, Diameter(2.0), 100, 8.978_083_353),
            Case(Cube, Diameter(2.0), 200, 11.249_879_37),
            Case(Sphere, Diameter(2.0), 13, 6.0),
            Case(Sphere, Diameter(2.0), 50, 9.100_908),
            Case(Sphere, Diameter(2.0), 100, 11.271_466),
            Case(Sphere, Radii, 20, 88.511_321_23),
            Case(Sphere, Radii, 50, 281.168_192_5),
            Case(Cube, Radii, 30, 117.819_131_8),
        ],
    },
    Family {
        name: "Many balls",
        credit: "Packomania, and V. Patankar (October 2026)",
        cases: &[
            Case(Cube, Diameter(2.0), 257, 12.069_450_86),
            Case(Cube, Diameter(2.0), 366, 13.500_695),
            Case(Cube, Diameter(2.0), 553, 15.467_530_49),
            Case(Cube, Diameter(2.0), 734, 16.965_348_45),
            Case(Cube, Diameter(2.0), 1_596, 21.794_174_32),
            Case(Sphere, Diameter(2.0), 917, 22.850_939_74),
            Case(Sphere, Diameter(2.0), 959, 23.216_945_2),
            Case(Sphere, Diameter(2.0), 20_000, 61.804_110_49),
        ],
    },
];

/// How far one case ends from its record, in percent and as a mean over the seeds.
struct Distance {
    /// From the record up to the packing.
    excess: f64,
    /// From the record down to the bound.
    gap: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let solver = Solver::new().with_worker(env!("CARGO_BIN_EXE_roundel"));
    for family in FAMILIES {
        let is_wanted = |case: &&Case| format!("{} {}", family.name, case.name()).contains(&arguments.only);
        let cases: Vec<&Case> = family.cases.iter().filter(is_wanted).collect();
        if cases.is_empty() {
            continue;
        }
        println!("{}. Records: {}.\n", family.name, family.credit);
        println!("| Case | Record | Excess | Bound below the record |\n| --- | --- | --- | --- |");
        let mut distances = Vec::new();
        for case in cases {
            let distance = case.measure(&solver, &arguments)?;
            println!("| {} | {} | {:+.3}% | {:.1}% |", case.name(), case.3, distance.excess, distance.gap);
            distances.push(distance);
        }
        let mean = |figure: fn(&Distance) -> f64| distances.iter().map(figure).sum::<f64>() / distances.len() as f64;
        println!("| Mean | | {:+.3}% | {:.1}% |\n", mean(|each| each.excess), mean(|each| each.gap));
    }
    Ok(())
}

impl Case {
    fn name(&self) -> String {
        let Self(outline, sizes, count, _) = *self;
        let outline = format!("{outline:?}").to_lowercase();
        match sizes {
            Diameter(_) => format!("{count} equal in a {outline}"),
            Radii => format!("Radii 1 to {count} in a {outline}"),
            RootRadii => format!("Radii √1 to √{count} in a {outline}"),
        }
    }

    fn problem(&self) -> Value {
        let Self(outline, sizes, count, _) = *self;
        let one = |number: u32, radius: f64| json!({"id": number.to_string(), "diameter": 2.0 * radius, "minCount": 1});
        let items: Vec<Value> = match sizes {
            Diameter(diameter) => vec![json!({"id": "equal", "diameter": diameter, "minCount": count})],
            Radii => (1..=count).map(|number| one(number, number.into())).collect(),
            RootRadii => (1..=count).map(|number| one(number, f64::from(number).sqrt())).collect(),
        };
        let (mode, shape) = match outline {
            Circle => ("MODE_FLAT", "circle"),
            Square => ("MODE_FLAT", "rectangle"),
            Sphere => ("MODE_SPHERES", "sphere"),
            Cube => ("MODE_SPHERES", "rectangle"),
        };
        let container = json!({"id": "container", "shape": {shape: {}}});
        json!({"objective": "OBJECTIVE_MIN_SIZE", "mode": mode, "containers": [container], "items": items})
    }

    fn measure(&self, solver: &Solver, arguments: &Arguments) -> Result<Distance, Box<dyn Error>> {
        let Self(.., record) = *self;
        let mut mean = Distance { excess: 0.0, gap: 0.0 };
        for seed in 1..=arguments.seeds {
            let request = json!({"problem": self.problem(), "options": {"seed": seed}});
            let mut request: v1::SolveRequest = roundel::from_json(request.to_string().as_bytes())?;
            request.options.get_or_insert_default().time_limit = Some(arguments.time_limit.into());
            let last = solver.solve(&request)?;
            let (size, bound) = last.objective.zip(last.bound).ok_or("no packing within the time limit")?;
            mean.excess += 100.0 * (size / record - 1.0) / arguments.seeds as f64;
            mean.gap += 100.0 * (1.0 - bound / record) / arguments.seeds as f64;
        }
        Ok(mean)
    }
}
