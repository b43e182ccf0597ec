//! Value, bound and time to target for a folder of requests, over several seeds:
//! `cargo bench --bench suite -- FOLDER`.

use std::{
    error::Error,
    fs,
    num::NonZeroUsize,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use clap::Parser;
use roundel::{Solver, v1};
use serde::Deserialize;

#[derive(Parser)]
struct Arguments {
    /// Holds requests, and perhaps a targets.csv with the columns case, backend, seconds and target
    #[arg(default_value = "examples")]
    folder: PathBuf,
    #[arg(long, default_value_t = 3)]
    seeds: u64,
    /// Run only the cases whose "name backend" holds this text
    #[arg(long, default_value = "")]
    only: String,
    /// Read the targets from this file instead
    #[arg(long)]
    targets: Option<PathBuf>,
    /// End each run when it reaches its target
    #[arg(long)]
    stop_at_target: bool,
    #[arg(long)]
    threads: Option<NonZeroUsize>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Deserialize)]
struct Case {
    case: String,
    backend: String,
    seconds: Option<f64>,
    target: Option<f64>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let solver = Solver::new().with_worker(env!("CARGO_BIN_EXE_roundel"));
    let solver = arguments.threads.into_iter().fold(solver, Solver::with_threads);
    println!(
        "| Case | Backend | Target | Value | Bound | Seconds to target | Seconds to proof |\n{}|",
        "| --- ".repeat(7)
    );
    for case in
        cases(&arguments)?.iter().filter(|case| format!("{} {}", case.case, case.backend).contains(&arguments.only))
    {
        let request = roundel::from_json(&fs::read(arguments.folder.join(format!("{}.json", case.case)))?)?;
        let runs = (1..=arguments.seeds).map(|seed| run(&solver, &request, case, seed, arguments.stop_at_target));
        let runs = runs.collect::<Result<Vec<_>, _>>()?;
        let [value, bound, to_target, to_proof] =
            [(0, 7), (1, 6), (2, 2), (3, 2)].map(|(column, digits)| range(runs.iter().map(|run| run[column]), digits));
        println!(
            "| {} | {} | {} | {value} | {bound} | {to_target} | {to_proof} |",
            case.case,
            case.backend,
            range([case.target].into_iter(), 7)
        );
    }
    Ok(())
}

fn cases(arguments: &Arguments) -> Result<Vec<Case>, Box<dyn Error>> {
    let targets = arguments.targets.clone().unwrap_or(arguments.folder.join("targets.csv"));
    if targets.exists() || arguments.targets.is_some() {
        return Ok(csv::Reader::from_path(targets)?.deserialize().collect::<Result<_, _>>()?);
    }
    let mut paths = fs::read_dir(&arguments.folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<PathBuf>, std::io::Error>>()?;
    paths.sort();
    let name = |path: &Path| Some(path.file_name()?.to_str()?.strip_suffix(".json")?.to_owned());
    Ok(paths
        .iter()
        .filter_map(|path| name(path))
        .map(|case| Case { case, backend: String::new(), seconds: None, target: None })
        .collect())
}

/// The value, the tightest bound, and the seconds to the target and to a proof.
fn run(
    solver: &Solver,
    request: &v1::SolveRequest,
    case: &Case,
    seed: u64,
    stop_at_target: bool,
) -> Result<[Option<f64>; 4], Box<dyn Error>> {
    let mut request = request.clone();
    let minimizes = request.problem.as_ref().is_some_and(|problem| problem.objective().as_str_name().contains("_MIN_"));
    let options = request.options.get_or_insert_default();
    options.seed = seed;
    options.time_limit = case.seconds.map(|seconds| Duration::from_secs_f64(seconds).into()).or(options.time_limit);
    options.target = case.target.filter(|_| stop_at_target);
    if !case.backend.is_empty() {
        options.set_backend(
            v1::Backend::from_str_name(&format!("BACKEND_{}", case.backend.to_uppercase())).ok_or("unknown backend")?,
        );
    }
    let started = Instant::now();
    let mut to_target = None;
    let last = solver.prepare(&request)?.run(|response| {
        let shortfall = case
            .target
            .zip(response.objective)
            .map(|(target, value)| (1.0 - value / target) * if minimizes { -1.0 } else { 1.0 });
        if shortfall.is_some_and(|shortfall| shortfall <= 1e-10) {
            to_target.get_or_insert(started.elapsed().as_secs_f64());
        }
    });
    let is_proven = last.outcome.is_some_and(|outcome| outcome.stop() == v1::Stop::Proof);
    Ok([last.objective, last.grid_bound.or(last.bound), to_target, is_proven.then(|| started.elapsed().as_secs_f64())])
}

/// The least and the greatest figure, to `digits` significant digits, with a note of the runs that have no figure.
fn range(figures: impl Iterator<Item = Option<f64>>, digits: usize) -> String {
    let figures: Vec<Option<f64>> = figures.collect();
    let found =
        || figures.iter().flatten().map(|figure| format!("{figure:.*e}", digits - 1).parse().unwrap_or(*figure));
    let Some((least, most)) = found().reduce(f64::min).zip(found().reduce(f64::max)) else { return "-".into() };
    let span = if least == most { least.to_string() } else { format!("{least} to {most}") };
    if found().count() == figures.len() {
        span
    } else {
        format!("{span} ({} of {} runs)", found().count(), figures.len())
    }
}
