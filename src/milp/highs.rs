//! Builds a program with good_lp and solves it with HiGHS in this process.

#![allow(unsafe_code, reason = "neither good_lp nor highs wraps HiGHS's callbacks")]

use std::{
    any::Any,
    ffi::{c_char, c_int, c_void},
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    time::Duration,
};

use good_lp::{Expression, ProblemVariables, SolverModel, Variable, variable};
use highs::{HighsModelStatus, Model};
use highs_sys::{
    HighsCallbackDataIn, HighsCallbackDataOut, kHighsCallbackMipImprovingSolution, kHighsCallbackMipInterrupt,
};

use super::{Event, Failure, Finish, Program, Verdict};

/// Is called with each event, or with None when HiGHS has no news. Returns whether HiGHS should go on.
pub type Observer<'a> = &'a mut dyn FnMut(Option<Event>) -> bool;

/// The state that HiGHS's callback works on.
struct Session<'a> {
    observer: Observer<'a>,
    /// The bound and the number of simplex iterations at the last callback.
    last_progress: (f64, u64),
    running: bool,
    /// The observer's panic, which waits here until HiGHS has returned.
    panic: Option<Box<dyn Any + Send>>,
}

/// Solves `program` on one thread. HiGHS treats `time_limit` as a hint.
pub fn solve(program: &Program, time_limit: Option<Duration>, observer: Observer) -> Result<Finish, Failure> {
    let mut model = build(program)?;
    configure(&mut model, program, time_limit)?;
    let mut session = Session { observer, last_progress: (f64::INFINITY, 0), running: true, panic: None };
    // SAFETY: the pointer is to a live model. `session` outlives the solve, which is the only time that HiGHS
    // calls back, and nothing else touches it until then.
    unsafe {
        let highs = model.as_mut_ptr();
        highs_sys::Highs_setCallback(highs, Some(callback), (&raw mut session).cast());
        highs_sys::Highs_startCallback(highs, kHighsCallbackMipImprovingSolution);
        highs_sys::Highs_startCallback(highs, kHighsCallbackMipInterrupt);
    }
    let solved = model.try_solve();
    if let Some(panic) = session.panic {
        resume_unwind(panic);
    }
    let solved = solved.map_err(failure)?;
    match solved.status() {
        HighsModelStatus::Optimal => {
            let solution = solved.get_solution();
            let proven = if program.integral {
                solved.double_info_value(c"mip_dual_bound")
            } else {
                Ok(solved.objective_value())
            };
            let values = solution.columns().to_vec();
            let row_prices = solution.dual_rows().to_vec();
            Ok(Finish { verdict: Verdict::Optimal, bound: proven.map_err(failure)?, values, row_prices })
        }
        // Every program here is bounded.
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => {
            Ok(Finish::without_solution(Verdict::Infeasible))
        }
        HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => {
            Ok(Finish::without_solution(Verdict::Interrupted))
        }
        HighsModelStatus::ReachedMemoryLimit => Err(Failure::OutOfMemory),
        status => Err(failure(status)),
    }
}

fn failure(cause: impl std::fmt::Debug) -> Failure {
    Failure::Solver(format!("{cause:?}"))
}

fn build(program: &Program) -> Result<Model, Failure> {
    let mut variables = ProblemVariables::new();
    let mut add = |most: f64| {
        let definition = variable().min(0).max(most);
        variables.add(if program.integral { definition.integer() } else { definition })
    };
    let columns: Vec<Variable> = program.columns.iter().map(|column| add(column.most)).collect();
    let objective: Expression =
        columns.iter().zip(&program.columns).map(|(&variable, column)| column.value * variable).sum();
    let mut problem = variables.maximise(objective).using(good_lp::highs);
    for row in program.rows.iter() {
        let mut sum = Expression::with_capacity(row.columns.len());
        for (&column, &factor) in row.columns.iter().zip(row.factors.iter().chain(std::iter::repeat(&1.0))) {
            sum.add_mul(factor, columns[column as usize]);
        }
        // good_lp turns a lower limit into an upper limit on the negated sum, so no row's price comes back negative.
        problem.add_constraint(if row.is_lower_limit { sum.geq(row.limit) } else { sum.leq(row.limit) });
    }
    problem.try_into_inner().map_err(failure)
}

/// Options go on the inner model, because taking it out of good_lp drops any that were set before.
fn configure(model: &mut Model, program: &Program, time_limit: Option<Duration>) -> Result<(), Failure> {
    model.make_quiet();
    // HiGHS would size its pool by the machine and ignore the cgroup.
    model.try_set_option("threads", 1).map_err(failure)?;
    // By default HiGHS calls a relative gap of 1e-4 optimal.
    model.try_set_option("mip_rel_gap", 0.0).map_err(failure)?;
    model.try_set_option("random_seed", (program.seed % i32::MAX as u64) as i32).map_err(failure)?;
    if program.is_small_and_linear() {
        model.try_set_option("presolve", "off").map_err(failure)?;
    }
    if program.skip_heuristics {
        model.try_set_option("mip_heuristic_effort", 0.0).map_err(failure)?;
        for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
            model.try_set_option(format!("mip_heuristic_run_{heuristic}"), false).map_err(failure)?;
        }
    }
    if let Some(limit) = time_limit {
        model.try_set_option("time_limit", limit.as_secs_f64()).map_err(failure)?;
    }
    if let Some(start) = &program.start {
        model.try_set_solution(Some(start), None, None, None).map_err(failure)?;
    }
    Ok(())
}

/// # Safety
/// `session` must point to a live [`Session`], and the other pointers be null or as HiGHS passes them.
unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    session: *mut c_void,
) {
    // SAFETY: by this function's contract. HiGHS has one thread, so no other call holds the session.
    let (Some(session), Some(output), input) =
        (unsafe { (session.cast::<Session>().as_mut(), output.as_ref(), input.as_mut()) })
    else {
        return;
    };
    let event = if kind == kHighsCallbackMipImprovingSolution && !output.mip_solution.is_null() {
        // SAFETY: for this callback HiGHS passes `mip_solution_size` values, which live until the callback returns.
        let values = unsafe { std::slice::from_raw_parts(output.mip_solution, output.mip_solution_size as usize) };
        Some(Event::Solution(values.to_vec()))
    } else {
        let progress = (output.mip_dual_bound, output.mip_total_lp_iterations.max(0) as u64);
        let is_news = progress != std::mem::replace(&mut session.last_progress, progress);
        is_news.then_some(Event::Progress { bound: progress.0, iterations: progress.1 })
    };
    // A panic must not unwind into C++.
    if session.running {
        let answer = catch_unwind(AssertUnwindSafe(|| (session.observer)(event)));
        session.running = matches!(answer, Ok(true));
        session.panic = answer.err();
    }
    if let Some(input) = input.filter(|_| kind == kHighsCallbackMipInterrupt) {
        input.user_interrupt = c_int::from(!session.running);
    }
}
