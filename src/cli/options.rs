//! Flags that override a request's options.

use std::time::Duration;

use clap::ValueEnum;

use crate::formats::v1;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct OptionFlags {
    /// Which search runs [default: auto]
    #[arg(long, value_enum)]
    backend: Option<Backend>,
    /// How long to search, such as 500ms, 5s or 2m [default: 10s]
    #[arg(long, value_parser = parse_duration, value_name = "DURATION")]
    time_limit: Option<Duration>,
    /// Seed of the random choices
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this much work, in units of roughly a microsecond; repeatable on one thread
    #[arg(long, value_name = "N")]
    work_limit: Option<u64>,
    /// Stop once the bound is within this share of the objective, such as 0.05
    #[arg(long, value_name = "SHARE")]
    relative_gap: Option<f64>,
    /// Stop once the objective is at least this good
    #[arg(long, value_name = "VALUE")]
    target: Option<f64>,
    /// Stop once the packing has not improved for this long
    #[arg(long, value_parser = parse_duration, value_name = "DURATION")]
    stall_limit: Option<Duration>,
    /// The most threads to search with [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<u32>,
    /// Keep the centres on a square grid of this step
    #[arg(long, value_name = "LENGTH")]
    grid_step: Option<f64>,
    /// The exact backend's formulation [default: clique]
    #[arg(long, value_enum)]
    formulation: Option<Formulation>,
    /// Run the exact backend without the Lagrangian search's help, to compare formulations
    #[arg(long)]
    unaided: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Backend {
    Auto,
    Lagrangian,
    Exact,
}

#[derive(Clone, Copy, ValueEnum)]
enum Formulation {
    Clique,
    Complete,
    Half,
    Compact,
    CompactHalf,
}

/// Reads `5s`, `0.5s` or `2m 30s`; a bare number is seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    const LONGEST: Duration = Duration::from_secs(365 * 24 * 3_600);
    let duration = match text.strip_suffix('s').unwrap_or(text).parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string())?,
        Err(_) => humantime::parse_duration(text).map_err(|error| error.to_string())?,
    };
    if duration > LONGEST { Err("it is longer than a year".into()) } else { Ok(duration) }
}

impl OptionFlags {
    pub fn apply(&self, options: &mut v1::Options) {
        match self.backend {
            Some(Backend::Auto) => options.set_backend(v1::Backend::Auto),
            Some(Backend::Lagrangian) => options.set_backend(v1::Backend::Lagrangian),
            Some(Backend::Exact) => options.set_backend(v1::Backend::Exact),
            None => {}
        }
        match self.formulation {
            Some(Formulation::Clique) => options.set_formulation(v1::Formulation::Clique),
            Some(Formulation::Complete) => options.set_formulation(v1::Formulation::Complete),
            Some(Formulation::Half) => options.set_formulation(v1::Formulation::Half),
            Some(Formulation::Compact) => options.set_formulation(v1::Formulation::Compact),
            Some(Formulation::CompactHalf) => options.set_formulation(v1::Formulation::CompactHalf),
            None => {}
        }
        if let Some(step) = self.grid_step {
            options.grid = Some(v1::Grid { step, step_y: None, step_z: None, ..options.grid.unwrap_or_default() });
        }
        options.time_limit = self.time_limit.map(Into::into).or(options.time_limit);
        options.stall_limit = self.stall_limit.map(Into::into).or(options.stall_limit);
        options.seed = self.seed.unwrap_or(options.seed);
        options.work_limit = self.work_limit.or(options.work_limit);
        options.relative_gap = self.relative_gap.or(options.relative_gap);
        options.target = self.target.or(options.target);
        options.threads = self.threads.or(options.threads);
        options.unaided |= self.unaided;
    }
}
