//! The live line that a terminal shows during a solve.

use std::{sync::Mutex, time::Duration};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    engine::lock,
    formats::{v1, wording::result::Wording},
};

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

/// Draws on standard error, and only if that is a terminal.
pub struct Progress {
    line: ProgressBar,
    wording: Wording,
    /// The description of the latest packing. It is kept because a response that only improves a bound has no packing.
    contents: Mutex<String>,
}

impl Progress {
    pub fn start(request: &v1::SolveRequest) -> Self {
        let line = ProgressBar::new_spinner().with_message("searching");
        if !line.is_hidden() {
            let seconds = |state: &indicatif::ProgressState, text: &mut dyn std::fmt::Write| {
                let _ = write!(text, "{:.1} s", state.elapsed().as_secs_f64());
            };
            let style = ProgressStyle::with_template("{spinner} {seconds}  {wide_msg}");
            line.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()).with_key("seconds", seconds));
            line.enable_steady_tick(REDRAW_INTERVAL);
        }
        let wording = Wording::of(request.problem.as_ref().unwrap_or(&v1::Problem::default()));
        Self { line, wording, contents: Mutex::default() }
    }

    pub fn show(&self, response: &v1::SolveResponse) {
        let mut contents = lock(&self.contents);
        if let Some(packing) = &response.packing {
            *contents = self.wording.contents(packing);
        }
        if let Some(figures) = self.wording.figures(&contents, response) {
            self.line.set_message(format!("{figures}  (Ctrl-C keeps the best)"));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.line.finish_and_clear();
    }
}
