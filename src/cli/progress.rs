//! A progress bar, shown only if standard error is a terminal.

use std::sync::{Arc, OnceLock};

use indicatif::{ProgressBar, ProgressStyle};

use super::{interrupt, print};
use crate::{Control, Progress};

const STEPS: u64 = 100_000;

/// Does `work` on the threads asked for, with its progress and notices shown, and with Ctrl-C to
/// stop it.
pub(super) fn watched<T>(threads: Option<usize>, work: impl FnOnce(&Control) -> T) -> T {
    // It appears with the first report, since some work makes none.
    let bar = Arc::new(OnceLock::<ProgressBar>::new());
    let control = threads
        .into_iter()
        .fold(Control::default(), Control::with_threads);
    let show = {
        let bar = bar.clone();
        let control = control.clone();
        move |progress: &Progress| {
            interrupt::cancel_first(&control);
            let bar = bar.get_or_init(|| new_bar(progress.is_steady));
            bar.set_message(progress.message.clone());
            bar.set_position((STEPS as f64 * progress.fraction) as u64);
        }
    };
    let tell = {
        let bar = bar.clone();
        move |notice: &str| match bar.get() {
            Some(bar) => bar.suspend(|| print::note(notice)),
            None => print::note(notice),
        }
    };
    let outcome = work(&control.on_progress(show).on_notice(tell));
    bar.get().map(ProgressBar::finish_and_clear);
    outcome
}

fn new_bar(is_steady: bool) -> ProgressBar {
    // Redrawing takes escape codes.
    if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
        return ProgressBar::hidden();
    }
    let template = if is_steady {
        "{msg} [{bar:30}] about {eta} left"
    } else {
        "[{bar:20}] {elapsed}, {msg}"
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS).with_style(style.progress_chars("=> "))
}
