//! A progress bar, shown only if standard error is a terminal.

use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::interrupt;
use crate::{Error, Result};

const STEPS: f64 = 1e5;

pub(super) struct Bar {
    bar: ProgressBar,
    stop: Option<&'static AtomicBool>,
}

impl Bar {
    /// From now on, Ctrl-C stops the work at its next report.
    pub fn new() -> Self {
        Self { stop: Some(interrupt::stop_flag()), ..Self::interruptible_at_once() }
    }

    /// As [`Self::new`], for work whose length cannot be foretold.
    pub fn without_estimate() -> Self {
        Self { stop: Some(interrupt::stop_flag()), ..Self::drawn_as("[{bar:20}] {elapsed}, {msg}") }
    }

    /// For work that loses nothing if the process ends.
    pub fn interruptible_at_once() -> Self {
        Self::drawn_as("{msg} [{bar:30}] about {eta} left")
    }

    fn drawn_as(template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        // Redrawing takes escape codes.
        let bar = if is_plain { ProgressBar::hidden() } else { ProgressBar::new(1) };
        Self { bar: bar.with_style(style).with_finish(ProgressFinish::AndClear), stop: None }
    }

    pub fn show(&self, done: f64, total: f64, message: impl FnOnce() -> String) -> Result<()> {
        if !self.bar.is_hidden() {
            self.bar.set_length((STEPS * total) as u64);
            self.bar.set_message(message());
            self.bar.set_position((STEPS * done) as u64);
        }
        if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) { Err(Error::Interrupted) } else { Ok(()) }
    }
}
