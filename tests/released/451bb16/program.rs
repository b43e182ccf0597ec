//! A program written against this release's public items. It must compile and pass unchanged.

use std::{
    error::Error,
    fmt::Debug,
    num::NonZeroUsize,
    path::Path,
    sync::atomic::{AtomicU32, Ordering},
    time::Duration,
};

use prost::Message;
use roundel::{InputError, Job, Limits, Solver, Stopper, from_json, v1};

fn is_shareable<T: Clone + Debug + Send + Sync + 'static>(value: T) -> T {
    value
}

fn is_movable<T: Debug + Send + 'static>(value: T) -> T {
    value
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.item_types = 1_usize;
    limits.container_types = 10_usize;
    limits.placements = 1_000_usize;
    limits.polygon_points = 100_usize;
    limits.keep_outs = 10_usize;
    limits.grid_size = 100_000_usize;
    limits.model_size = 1_000_000_usize;
    limits.time_limit = Duration::from_secs(600);
    limits.worker_memory = 4_u64 << 30;
    assert_ne!(limits.clone(), Limits::default());
    limits
}

fn problem() -> v1::Problem {
    let mut rectangle = v1::Rectangle::default();
    rectangle.width = Some(810.0);
    rectangle.height = Some(810.0);
    let mut tray = v1::Container::default();
    tray.id = String::from("tray");
    tray.shape.get_or_insert_default().kind = Some(v1::shape::Kind::Rectangle(rectangle));
    let mut pan = v1::Item::default();
    pan.id = String::from("pan");
    pan.diameter = 400.0;
    let mut problem = v1::Problem::default();
    problem.set_objective(v1::Objective::MaxCount);
    problem.containers = vec![tray];
    problem.items = vec![pan];
    problem
}

/// `binary` is the `roundel` program.
pub fn run(binary: &Path) -> Result<(), Box<dyn Error + Send + Sync>> {
    let solver = is_shareable(Solver::new().with_limits(limits()).with_threads(NonZeroUsize::MIN).with_worker(binary));
    let mut request: v1::SolveRequest = from_json(br#"{"options": {"workLimit": 100000, "timeLimit": "600s"}}"#)?;
    request.problem = Some(problem());
    assert_eq!(v1::SolveRequest::decode(&request.encode_to_vec()[..])?, request);
    assert_eq!(from_json::<v1::SolveRequest>(&serde_json::to_vec(&request)?)?, request);

    let job: Job = is_movable(solver.prepare(&request)?);
    let updates = AtomicU32::new(0);
    let last: v1::SolveResponse =
        job.run(|update: v1::SolveResponse| updates.store(update.sequence, Ordering::Relaxed));
    assert_eq!((last.objective, last.sequence), (Some(4.0), updates.into_inner() + 1));
    assert_eq!(last.outcome.as_ref().map(v1::Outcome::status), Some(v1::Status::Optimal));
    assert_eq!(solver.solve(&request)?.objective, last.objective);

    let mut check = v1::CheckRequest::default();
    check.problem = request.problem.clone();
    check.packing = last.packing.clone();
    let verdict: v1::CheckResponse = Solver::default().check(&check)?;
    assert!(verdict.valid && verdict.violations.is_empty());

    let mut render = v1::RenderRequest::default();
    render.problem = request.problem.clone();
    render.packing = last.packing;
    render.set_format(v1::Format::Csv);
    let table: v1::RenderResponse = solver.render(&render)?;
    assert_eq!(String::from_utf8(table.content)?.lines().count(), 5);

    let mut read = v1::ReadRequest::default();
    read.content = b"name,diameter (mm)\nlid,31\n".to_vec();
    let order: v1::ReadResponse = solver.read(&read)?;
    assert_eq!(order.items[0].diameter, 31.0);

    request.problem.get_or_insert_default().items = order.items;
    let job = solver.prepare(&request)?;
    let stopper: Stopper = is_shareable(job.stopper());
    stopper.cancel();
    assert_eq!(job.run(|_| {}).outcome.map(|outcome| outcome.stop()), Some(v1::Stop::Cancelled));

    request.problem.get_or_insert_default().items[0].diameter = -1.0;
    let error: InputError = is_shareable(solver.solve(&request).unwrap_err());
    assert_eq!(error.field(), "problem.items[0].diameter");
    assert_eq!(error.to_string(), format!("{}: {}", error.field(), error.cause()));
    assert_eq!(Err(error), solver.solve(&request));
    Ok(())
}
