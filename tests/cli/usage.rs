//! How every command behaves toward a shell.

use crate::support::{refusal, solderlife};

const BOARD: &str = "fixtures/small-board.json";

#[test]
fn an_unknown_command_is_bad_usage() {
    assert!(refusal(&["no-such-command"]).contains("no-such-command"));
}

#[test]
fn every_help_has_an_example() {
    let help = |words: &[&str]| {
        String::from_utf8(
            solderlife()
                .args(words)
                .arg("--help")
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap()
    };
    let overview = help(&[]);
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.contains(&"drop") && overview.contains("Examples:"));
    for command in commands {
        let help = help(&[command]);
        let examples = help
            .split_once("\nExample")
            .unwrap_or_else(|| panic!("{command} has no example"))
            .1;
        assert!(
            examples.contains(&format!("solderlife {command}")),
            "{command}"
        );
    }
}

#[test]
fn without_a_terminal_or_colour_there_are_no_escape_codes() {
    let folder = tempfile::tempdir().unwrap();
    let coloured_name = r#"components.U1.name="\u001b[31m""#;
    let drop = ["drop", BOARD, "--out", folder.path().to_str().unwrap()];
    for arguments in [
        &drop[..],
        &["--help"],
        &["drop"],
        &["drop", "\u{1b}[31m"],
        &[&drop[..], &["--set", coloured_name]].concat(),
    ] {
        let output = solderlife()
            .env("NO_COLOR", "1")
            .args(arguments)
            .output()
            .unwrap();
        let printed = [output.stdout, output.stderr].concat();
        assert!(
            !printed.is_empty() && !printed.contains(&0x1b),
            "{arguments:?}"
        );
    }
}

#[test]
fn output_that_is_closed_early_is_no_error() {
    let folder = tempfile::tempdir().unwrap();
    let drop = [
        "drop",
        BOARD,
        "--json",
        "--out",
        folder.path().to_str().unwrap(),
    ];
    for arguments in [
        &drop[..],
        &["schema"],
        &["completions", "bash"],
        &["--help"],
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_solderlife"));
        let status = program
            .args(arguments)
            .stdout(closed.try_clone().unwrap())
            .stderr(closed)
            .status()
            .unwrap();
        assert!(status.success(), "{arguments:?}");
    }
    assert!(folder.path().join("report.html").exists());
}

#[test]
fn a_folder_that_cannot_be_written_is_refused_before_the_solve() {
    // Solving would end with status 1, because this step is unstable.
    let message = refusal(&[
        "drop",
        BOARD,
        "--set",
        "solver.step_scale=2",
        "--out",
        "Cargo.toml/run",
    ]);
    assert!(
        message.contains("Cargo.toml") && message.contains("--out"),
        "{message}"
    );
}
