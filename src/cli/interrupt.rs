//! Ctrl-C ends the program at once with status 130, unless work is under way that can stop in its
//! own time.

use std::sync::OnceLock;

use super::print;
use crate::{Control, Error};

static STOPPABLE: OnceLock<Control> = OnceLock::new();

pub(super) fn watch() {
    // Without the handler Ctrl-C still ends the process, so failing to install it is no reason to
    // refuse work.
    let _ = ctrlc::set_handler(|| match STOPPABLE.get() {
        Some(control) if !control.is_cancelled() => control.cancel(),
        _ => {
            print::note("interrupted");
            std::process::exit(Error::Interrupted.exit_status().into());
        }
    });
}

/// From now on the first Ctrl-C only cancels this work. A second one exits at once.
pub(super) fn cancel_first(control: &Control) {
    STOPPABLE.get_or_init(|| control.clone());
}
