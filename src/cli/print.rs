//! Results go to standard output and everything else to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use crate::commands::{Done, Written};
use crate::{Error, Findings, Result};

/// Prints the warnings, and then the result as JSON or for people.
pub(super) fn findings(result: &impl Findings, json: bool) -> Result<()> {
    for warning in result.warnings() {
        note(format_args!("warning: {warning}"));
    }
    text(&if json {
        result.to_json()?
    } else {
        result.text()
    })
}

/// Prints a result even if its files could not be written, so that the solve is not lost.
pub(super) fn done(done: Done<impl Findings>, json: bool) -> Result<()> {
    let printed = findings(&done.result, json);
    for Written { content, path } in &done.written {
        note(format_args!("{content} written to {}", path.display()));
    }
    done.failure.map_or(printed, Err)
}

/// Ends the text with exactly one line end. A reader that has left, as `head` does, is no error.
pub(super) fn text(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match writeln!(stdout, "{}", text.trim_end_matches('\n')).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Failed(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// One line on standard error. If that fails there is nowhere left to say so.
pub(super) fn note(line: impl Display) {
    // Names come from files, and a control character in one would upset the terminal.
    let line = with_flags(&line.to_string()).replace(|c: char| c.is_control() && c != '\n', " ");
    let _ = writeln!(io::stderr(), "{line}");
}

/// Where the library speaks of "option `time_unit`", the user has `--time-unit`.
fn with_flags(message: &str) -> String {
    let mut pieces = message.split("option `");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once('`') {
            Some((name, rest)) => text += &format!("--{}{rest}", name.replace('_', "-")),
            None => text += &format!("option `{piece}"),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_librarys_options_become_flags() {
        let message = "check option `time_unit` or option `cfc`; `U_1` stays, as does option `cut";
        assert_eq!(
            super::with_flags(message),
            "check --time-unit or --cfc; `U_1` stays, as does option `cut"
        );
    }
}
