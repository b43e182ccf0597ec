//! Prints how each request of a batch ended, and the totals.

use std::{path::Path, process::ExitCode, sync::Mutex, time::Duration};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    cli::{
        failure::{Failure, NO_PACKING, OTHER_FAILURE},
        terminal::{print, say},
    },
    engine::lock,
    formats::text::{counted, printable},
};

const REDRAW_INTERVAL: Duration = Duration::from_millis(250);

/// How a request ended, unless it failed.
pub enum Ending {
    Solved {
        line: String,
        warnings: Vec<String>,
        has_packing: bool,
    },
    /// An earlier run finished the request.
    Skipped {
        has_packing: bool,
    },
    /// The solve was cancelled, and the request is left for the next run.
    Stopped,
}

#[derive(Default)]
struct Counts {
    solved: usize,
    skipped: usize,
    failed: usize,
    /// The number of solved or skipped requests that have no packing.
    without_packing: usize,
    /// The highest exit status of any failure.
    status: u8,
}

pub struct Tally {
    total: usize,
    counts: Mutex<Counts>,
    /// Drawn only on a terminal.
    bar: ProgressBar,
}

impl Counts {
    fn ended(&self) -> usize {
        self.solved + self.skipped + self.failed
    }
}

impl Tally {
    pub fn new(total: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len}  {elapsed}, about {eta} left");
        let bar = ProgressBar::new(total as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(REDRAW_INTERVAL);
        Self { total, counts: Mutex::default(), bar }
    }

    pub fn record(&self, path: &Path, ending: Result<Ending, Failure>) {
        let mut counts = lock(&self.counts);
        let name = path.file_name().unwrap_or_default().display();
        let place = format!("[{}/{}] {name}", counts.ended() + 1, self.total);
        match &ending {
            Ok(Ending::Solved { line, warnings, has_packing }) => {
                counts.solved += 1;
                counts.without_packing += usize::from(!has_packing);
                self.bar.suspend(|| {
                    // A failed print is ignored, because the result is already in its file.
                    let _ = print(&printable(&format!("{place}: {line}")));
                    warnings.iter().for_each(|warning| say(&format!("warning: {name}: {warning}")));
                });
            }
            Ok(Ending::Skipped { has_packing }) => {
                counts.skipped += 1;
                counts.without_packing += usize::from(!has_packing);
                self.bar.reset_eta();
            }
            Ok(Ending::Stopped) => {}
            Err(failure) => {
                counts.failed += 1;
                counts.status = counts.status.max(failure.status());
                let cause = failure.to_string();
                let cause = cause.strip_prefix(&format!("{}: ", path.display())).unwrap_or(&cause);
                self.bar.suspend(|| say(&format!("{place}: error: {cause}")));
            }
        }
        self.bar.set_position(counts.ended() as u64);
    }

    /// Prints the totals, and returns the exit status.
    pub fn conclude(&self, results: &Path) -> Result<ExitCode, Failure> {
        self.bar.finish_and_clear();
        let counts = lock(&self.counts);
        let left = self.total - counts.ended();
        let parts = [
            (counts.solved, "solved"),
            (counts.skipped, "finished earlier"),
            (counts.without_packing, "of those without a packing"),
            (counts.failed, "failed"),
            (left, "left for the next run"),
        ];
        let parts: Vec<String> = parts
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, words)| format!("{count} {words}"))
            .collect();
        let total = counted(self.total, "request");
        print(&printable(&format!("{total}: {}. Results are in {}", parts.join(", "), results.display())))?;
        let statuses = [(left > 0, OTHER_FAILURE), (counts.without_packing > 0, NO_PACKING)];
        Ok(statuses
            .into_iter()
            .filter(|&(applies, _)| applies)
            .map(|(_, status)| status)
            .fold(counts.status, u8::max)
            .into())
    }
}
