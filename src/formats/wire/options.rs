//! Imports the options of a solve.

use std::time::Duration;

use super::{
    fields::{amount, coordinate, known, size},
    shape::import_point,
};
use crate::{
    formats::v1,
    model::{
        Backend, Formulation, InputError, Lattice, Layers, Limits, Mode, Options, Point, Problem, StopRules,
        precision::GREATEST_OFFSET_RATIO,
    },
};

pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// Validates `options` and fills in their defaults.
pub fn import_options(
    options: Option<&v1::Options>,
    problem: &Problem,
    limits: &Limits,
) -> Result<Options, InputError> {
    let options = options.copied().unwrap_or_default();
    let backend = match known("options.backend", options.backend)? {
        v1::Backend::Unspecified | v1::Backend::Auto => Backend::Auto,
        v1::Backend::Lagrangian => Backend::Lagrangian,
        v1::Backend::Exact => Backend::Exact,
    };
    let formulation = match known("options.formulation", options.formulation)? {
        v1::Formulation::Unspecified | v1::Formulation::Clique => Formulation::Clique,
        v1::Formulation::Complete => Formulation::Complete,
        v1::Formulation::Half => Formulation::Half,
        v1::Formulation::Compact => Formulation::Compact,
        v1::Formulation::CompactHalf => Formulation::CompactHalf,
    };
    Ok(Options {
        backend,
        grid: options.grid.map(|grid| import_grid(&grid, problem)).transpose()?,
        formulation,
        unaided: options.unaided,
        seed: options.seed,
        threads: at_least_one("options.threads", options.threads)?.map(|threads| threads as usize),
        stop: import_stop_rules(&options, limits)?,
    })
}

fn import_stop_rules(options: &v1::Options, limits: &Limits) -> Result<StopRules, InputError> {
    let time = duration("options.timeLimit", options.time_limit)?;
    if let Some(time) = time.filter(|&time| time > limits.time_limit) {
        let cause = format!("{time:?} is past the longest time limit of {:?}", limits.time_limit);
        return Err(InputError::past_limit("options.timeLimit", cause));
    }
    Ok(StopRules {
        time: time.unwrap_or(DEFAULT_TIME_LIMIT.min(limits.time_limit)),
        work: at_least_one("options.workLimit", options.work_limit)?,
        relative_gap: options.relative_gap.map(|gap| amount("options.relativeGap", gap)).transpose()?,
        target: options.target.map(|target| amount("options.target", target)).transpose()?,
        stall: duration("options.stallLimit", options.stall_limit)?,
    })
}

fn at_least_one<T: Copy + Into<u64>>(field: &str, count: Option<T>) -> Result<Option<T>, InputError> {
    match count.map(Into::into) {
        Some(0) => Err(InputError::new(field, "must be 1 or more; leave it out for the default")),
        _ => Ok(count),
    }
}

fn duration(field: &str, given: Option<pbjson_types::Duration>) -> Result<Option<Duration>, InputError> {
    const NANOSECONDS: std::ops::Range<i32> = 0..1_000_000_000;
    match given {
        None => Ok(None),
        Some(pbjson_types::Duration { seconds, nanos })
            if (seconds, nanos) > (0, 0) && NANOSECONDS.contains(&nanos) =>
        {
            Ok(Some(Duration::new(seconds.unsigned_abs(), nanos.unsigned_abs())))
        }
        Some(_) => Err(InputError::new(field, "must be a duration greater than 0")),
    }
}

fn import_grid(grid: &v1::Grid, problem: &Problem) -> Result<Lattice, InputError> {
    let step = size("options.grid.step", grid.step)?;
    let step = Point::new(step, size("options.grid.stepY", grid.step_y.unwrap_or(step))?);
    let origin = grid.origin.unwrap_or_default();
    let origin = import_point("options.grid.origin", origin.x, origin.y)?;
    let layers = import_layers(grid, problem)?;
    let sides = problem.containers.iter().map(|container| container.shape.longest_side());
    let scale = if problem.objective.is_open() { step.x.min(step.y) } else { sides.fold(f64::INFINITY, f64::min) };
    let distances = [("origin", origin.x.abs().max(origin.y.abs())), ("originZ", grid.origin_z.abs())];
    if let Some((name, _)) = distances.into_iter().find(|&(_, distance)| distance > GREATEST_OFFSET_RATIO * scale) {
        let cause = "lies too far from the containers; choose a nearer node";
        return Err(InputError::new(format_args!("options.grid.{name}"), cause));
    }
    Ok(Lattice { origin, step, layers })
}

/// The grid's layers along z. Only balls have them.
fn import_layers(grid: &v1::Grid, problem: &Problem) -> Result<Option<Layers>, InputError> {
    let step_field = "options.grid.stepZ";
    let origin_field = "options.grid.originZ";
    if problem.mode == Mode::Spheres {
        let step = size(step_field, grid.step_z.unwrap_or(grid.step))?;
        return Ok(Some(Layers { origin: coordinate(origin_field, grid.origin_z)?, step }));
    }
    let given = grid.step_z.map(|_| step_field).or((grid.origin_z != 0.0).then_some(origin_field));
    given.map_or(Ok(None), |field| Err(InputError::new(field, "needs MODE_SPHERES")))
}

pub fn export_grid(Lattice { origin, step, layers }: Lattice) -> v1::Grid {
    v1::Grid {
        step: step.x,
        step_y: Some(step.y),
        origin: Some(v1::Point { x: origin.x, y: origin.y }),
        step_z: layers.map(|layers| layers.step),
        origin_z: layers.map_or(0.0, |layers| layers.origin),
    }
}
