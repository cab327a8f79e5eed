//! Holds the source to the rules in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::solderlife;

/// The names of a module and of those that it lies in, from the crate's root.
type Module = Vec<String>;

/// Each module's code, without comments and tests.
fn sources(root: &str) -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let mut sources = BTreeMap::new();
    for file in files_in(&root) {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let mut module: Module = path
            .iter()
            .map(|name| name.to_string_lossy().into())
            .collect();
        module.pop_if(|name| name == "mod" || name == "lib");
        if module.iter().all(|name| !name.ends_with("tests")) {
            let text = fs::read_to_string(&file).unwrap().replace("\r\n", "\n");
            let code = text.split("mod tests {").next().unwrap().lines();
            let code: Vec<_> = code
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect();
            sources.insert(module, code.join("\n"));
        }
    }
    assert!(sources.len() > 50);
    sources
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| {
        if path.is_dir() {
            files_in(&path)
        } else {
            vec![path]
        }
    });
    files
        .filter(|file| file.extension().is_some_and(|kind| kind == "rs"))
        .collect()
}

/// The paths that a text starts with, with one level of braces opened.
fn paths_at(text: &str) -> Vec<Module> {
    let is_in_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let (stem, rest) = text.split_at(text.find(|c| !is_in_path(c)).unwrap_or(text.len()));
    let leaves = rest.strip_prefix('{').filter(|_| stem.ends_with("::"));
    let leaves = leaves.map_or("", |inner| inner.split('}').next().unwrap());
    let path = |leaf: &str| {
        let whole = format!(
            "{stem}{}",
            leaf.split_whitespace().next().unwrap_or_default()
        );
        whole
            .split("::")
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect()
    };
    leaves
        .trim_end()
        .trim_end_matches(',')
        .split(',')
        .map(path)
        .collect()
}

/// What a module names through `crate` or `super`, as paths from the root.
fn imports(module: &Module, code: &str) -> Vec<Module> {
    let starts = code
        .match_indices("crate::")
        .chain(code.match_indices("super::"));
    let starts = starts.filter(|(at, _)| !code[..*at].ends_with("::"));
    let absolute = |path: Module| {
        let ups = path.iter().take_while(|name| *name == "super").count();
        if ups == 0 {
            path[1..].to_vec()
        } else {
            [&module[..module.len() - ups], &path[ups..]].concat()
        }
    };
    starts
        .flat_map(|(at, _)| paths_at(&code[at..]))
        .map(absolute)
        .collect()
}

/// For each name that the root exports, the module that it comes from.
fn exports(root: &str) -> BTreeMap<String, String> {
    let paths = root.split("pub use ").skip(1).flat_map(paths_at);
    paths
        .map(|path| (path[path.len() - 1].clone(), path[0].clone()))
        .collect()
}

/// The imports between sibling modules that lie on a circle.
fn circles(sources: &BTreeMap<Module, String>) -> BTreeSet<(Module, Module)> {
    let exports = exports(&sources[&Module::new()]);
    let mut edges = BTreeSet::new();
    for (module, code) in sources {
        for mut path in imports(module, code) {
            if let Some(home) = path.first().and_then(|name| exports.get(name)) {
                path[0] = home.clone();
            }
            let shared = module
                .iter()
                .zip(&path)
                .take_while(|(own, other)| own == other)
                .count();
            if let Some((from, to)) = module.get(..=shared).zip(path.get(..=shared)) {
                edges.insert((from.to_vec(), to.to_vec()));
            }
        }
    }
    // An edge that leads nowhere further, or that nothing leads to, is on no circle.
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| {
            before.iter().any(|edge| edge.0 == *to) && before.iter().any(|edge| edge.1 == *from)
        });
        if edges == before {
            return edges;
        }
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    assert_eq!(circles(&sources("src")), BTreeSet::new());
    assert_eq!(circles(&sources("core/src")), BTreeSet::new());
}

#[test]
fn a_circle_would_be_found() {
    let mut sources = sources("src");
    sources
        .get_mut(&vec!["life".to_owned(), "law".to_owned()])
        .unwrap()
        .push_str("use crate::{Error, Run};");
    assert!(circles(&sources).contains(&(vec!["life".into()], vec!["run".into()])));
}

#[test]
fn the_command_line_uses_only_the_public_library() {
    let sources = sources("src");
    let exports = exports(&sources[&Module::new()]);
    for (module, code) in sources
        .iter()
        .filter(|(module, _)| module.first().is_some_and(|name| name == "cli"))
    {
        let is_public = |path: &Module| {
            ["cli", "commands"].contains(&path[0].as_str()) || exports.contains_key(&path[0])
        };
        assert!(
            imports(module, code).iter().all(is_public) && !code.contains("solderlife_core"),
            "{module:?}"
        );
    }
}

#[test]
fn the_library_prints_nothing_and_names_no_flag() {
    for (module, code) in sources("src").into_iter().chain(sources("core/src")) {
        if module.first().is_some_and(|name| name == "cli") {
            continue;
        }
        for word in [
            "print!",
            "println!",
            "stdout()",
            "stderr()",
            "process::exit",
            "clap::",
            "indicatif::",
        ] {
            assert!(!code.contains(word), "{module:?} has {word}");
        }
        // The flags there are those of Slurm's own commands.
        let is_slurm = module.iter().any(|name| name == "slurm");
        let is_flag =
            |(at, _): (usize, &str)| code[at + 2..].starts_with(|c: char| c.is_ascii_lowercase());
        assert!(
            is_slurm || !code.match_indices("--").any(is_flag),
            "{module:?} names a flag"
        );
    }
}

#[test]
fn every_option_that_a_message_names_is_a_flag() {
    let script = solderlife()
        .args(["completions", "bash"])
        .output()
        .unwrap()
        .stdout;
    let script = String::from_utf8(script).unwrap();
    let flags: BTreeSet<_> = script.split([' ', '"']).collect();
    let mut count = 0;
    for (module, code) in sources("src")
        .into_iter()
        .filter(|(module, _)| module.first().is_some_and(|name| name != "cli"))
    {
        // A long text goes on in the next line after a backslash.
        let code: String = code.split("\\\n").map(str::trim_start).collect();
        let names = code
            .split("option `")
            .skip(1)
            .map(|rest| rest.split('`').next().unwrap());
        for name in names.filter(|name| !name.starts_with('{')) {
            assert!(
                flags.contains(format!("--{}", name.replace('_', "-")).as_str()),
                "{name} in {module:?}"
            );
            count += 1;
        }
    }
    assert!(count > 50);
}
