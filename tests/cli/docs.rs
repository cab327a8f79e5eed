//! Runs the commands that the manual shows.
//!
//! In a block fenced as `sh tested`, every line is a `solderlife` command that must succeed. A
//! page's commands run in order, in an empty folder with a copy of `fixtures/` and `scenarios/`.
//! Quotes, `\` at a line's end and `#` comments work as in a shell; nothing else does.

use std::fs;
use std::path::Path;

use crate::support::{copy_folder, solderlife};

const FENCE: &str = "```sh tested";

fn commands(page: &str) -> Vec<Vec<String>> {
    let page = page.replace("\r\n", "\n").replace("\\\n", " ");
    let blocks = page
        .split(FENCE)
        .skip(1)
        .map(|block| block.split("```").next().unwrap());
    let words = blocks
        .flat_map(str::lines)
        .map(|line| shlex::split(line).expect("quotes are closed"));
    words.filter(|words| !words.is_empty()).collect()
}

#[test]
#[ignore = "takes up to minutes; `.ci/run` runs it"]
fn the_commands_in_the_manual_succeed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut commands_run = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let folder = tempfile::tempdir().unwrap();
        for name in ["fixtures", "scenarios"]
            .into_iter()
            .filter(|name| root.join(name).is_dir())
        {
            copy_folder(&root.join(name), &folder.path().join(name));
        }
        for words in commands(&fs::read_to_string(&page).unwrap()) {
            assert_eq!(words[0], "solderlife", "in {}", page.display());
            let run = solderlife().current_dir(&folder).args(&words[1..]).assert();
            run.append_context("page", page.display().to_string())
                .success();
            commands_run += 1;
        }
    }
    assert!(commands_run > 0, "no page has a block fenced as {FENCE}");
}
