//! A folder of results: checked before the work starts, written aside, and then moved into place.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::aside::{Aside, remove_abandoned, write_durably};
use super::{not_written, parent_of, unwritable};
use crate::{Error, Result};

const DEFAULT_PARENT: &str = "solderlife-results";
/// Lists the files that this program wrote in a folder. No other file is ever replaced.
const MANIFEST: &str = ".solderlife-files";
const LONGEST_DEFAULT_NAME: usize = 60;

#[derive(Debug)]
pub struct OutputFolder {
    path: PathBuf,
    /// Without a chosen folder nothing is replaced: the name takes the first free number.
    numbered: bool,
    /// Each may lie in a folder of its own, as `vtk/frame-000.vtu` does.
    names: Vec<String>,
}

impl OutputFolder {
    /// Checks, leaving nothing behind, that the files in `names` can be written to `out`, or else
    /// to a new folder `solderlife-results/<default_name>`. The first of `names` is the file
    /// whose presence marks a whole result.
    pub fn check(
        out: Option<&Path>,
        default_name: &str,
        names: &[impl AsRef<str>],
    ) -> Result<Self> {
        let names = names.iter().map(|name| name.as_ref().to_owned()).collect();
        let path = out.map_or_else(|| default_folder(default_name), Path::to_owned);
        let folder = Self {
            path,
            numbered: out.is_none(),
            names,
        };
        let start = if folder.numbered {
            parent_of(&folder.path)
        } else {
            &folder.path
        };
        let existing = start
            .ancestors()
            .find(|place| place.symlink_metadata().is_ok())
            .unwrap_or(Path::new("."));
        if !existing.is_dir() {
            return Err(Error::input(
                existing.display(),
                "this is not a folder",
                "choose a folder with option `out`",
            ));
        }
        remove_abandoned(existing);
        Aside::within(existing)
            .and_then(|aside| write_durably(&aside.draft(), b"trial"))
            .map_err(|error| unwritable(&folder.path, error))?;
        if !folder.numbered {
            folder.refuse_foreign_files()?;
        }
        Ok(folder)
    }

    /// Writes the files, each under one of the checked names, and returns the folder that holds
    /// them.
    pub fn publish(self, files: &[(&str, Vec<u8>)]) -> Result<PathBuf> {
        debug_assert!(
            files
                .iter()
                .all(|(name, _)| self.names.iter().any(|known| known == name))
        );
        let written = if !self.numbered && self.path.is_dir() {
            self.refuse_foreign_files()?;
            self.replace_within(files).map(|()| self.path.clone())
        } else {
            self.create(files)
        };
        written.map_err(|error| not_written(&self.path, error))
    }

    fn own_files(&self) -> BTreeSet<String> {
        fs::read_to_string(self.path.join(MANIFEST))
            .unwrap_or_default()
            .lines()
            .map(str::to_owned)
            .collect()
    }

    fn refuse_foreign_files(&self) -> Result<()> {
        let own = self.own_files();
        let holds_this_kind = self
            .names
            .first()
            .is_some_and(|marker| own.contains(marker));
        for name in &self.names {
            let path = self.path.join(name);
            let problem = match path.symlink_metadata() {
                Ok(found) if found.is_dir() || !own.contains(name) => {
                    "solderlife did not write here"
                }
                Ok(_) if !holds_this_kind => "belongs to another command's results",
                _ => continue,
            };
            let problem = format!("the results would replace this file, which {problem}");
            return Err(Error::input(
                path.display(),
                problem,
                "move it, or choose another folder",
            ));
        }
        Ok(())
    }

    /// A new folder appears in one rename.
    fn create(&self, files: &[(&str, Vec<u8>)]) -> io::Result<PathBuf> {
        let parent = parent_of(&self.path);
        fs::create_dir_all(parent)?;
        let aside = Aside::within(parent)?;
        let draft = write_draft(&aside, files, BTreeSet::new())?;
        let mut target = self.path.clone();
        for number in 2.. {
            let taken = || self.numbered && target.symlink_metadata().is_ok();
            if !taken() {
                match fs::rename(&draft, &target) {
                    Ok(()) => break,
                    // Another run took the name in between.
                    Err(_) if taken() => {}
                    Err(error) => return Err(error),
                }
            }
            target = format!("{}-{number}", self.path.display()).into();
        }
        Ok(target)
    }

    /// An existing folder may hold the user's files or be the working directory, so it stays and
    /// its files move. The marking file leaves first and arrives last; a failed move is undone.
    fn replace_within(&self, files: &[(&str, Vec<u8>)]) -> io::Result<()> {
        let aside = Aside::within(&self.path)?;
        let mut others = self.own_files();
        others.retain(|name| !self.names.contains(name));
        let draft = write_draft(&aside, files, others)?;
        let names = self.names.iter().map(String::as_str).chain([MANIFEST]);
        let leaving = names
            .clone()
            .map(|name| (self.path.join(name), aside.path().join(name)));
        let arriving = names
            .rev()
            .map(|name| (draft.join(name), self.path.join(name)));
        let moves: Vec<_> = leaving
            .chain(arriving)
            .filter(|(from, _)| from.symlink_metadata().is_ok())
            .collect();
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(error) =
                fs::create_dir_all(parent_of(to)).and_then(|()| fs::rename(from, to))
            {
                if moves[..done]
                    .iter()
                    .rev()
                    .try_for_each(|(from, to)| fs::rename(to, from))
                    .is_err()
                {
                    // It holds the earlier results.
                    aside.keep();
                }
                return Err(error);
            }
        }
        // Only a folder that the earlier result has left empty can be removed.
        let emptied = moves
            .iter()
            .map(|(from, _)| parent_of(from))
            .filter(|folder| folder.parent() == Some(&self.path));
        emptied.for_each(|folder| drop(fs::remove_dir(folder)));
        Ok(())
    }
}

/// Writes the files, and a manifest of them and `listed`, to a new folder within `aside`.
fn write_draft(
    aside: &Aside,
    files: &[(&str, Vec<u8>)],
    mut listed: BTreeSet<String>,
) -> io::Result<PathBuf> {
    let draft = aside.draft();
    fs::create_dir(&draft)?;
    for (name, bytes) in files {
        fs::create_dir_all(parent_of(&draft.join(name)))?;
        write_durably(&draft.join(name), bytes)?;
        listed.insert((*name).to_owned());
    }
    let manifest: String = listed.into_iter().map(|name| name + "\n").collect();
    write_durably(&draft.join(MANIFEST), manifest.as_bytes())?;
    Ok(draft)
}

pub fn default_folder(name: &str) -> PathBuf {
    Path::new(DEFAULT_PARENT).join(folder_name(name))
}

/// Letters and digits, joined by hyphens.
fn folder_name(text: &str) -> String {
    let words: Vec<_> = text
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .collect();
    if words.is_empty() {
        "run".to_owned()
    } else {
        words.join("-").chars().take(LONGEST_DEFAULT_NAME).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: &[&str] = &["result.json", "plot.png"];

    fn publish(path: &Path, files: &[(&str, &str)]) -> Result<PathBuf> {
        let files: Vec<_> = files
            .iter()
            .map(|(name, text)| (*name, text.as_bytes().to_vec()))
            .collect();
        OutputFolder::check(Some(path), "", NAMES)?.publish(&files)
    }

    fn listing(path: &Path) -> Vec<String> {
        let names = fs::read_dir(path)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    #[test]
    fn checking_leaves_nothing_behind() {
        let root = tempfile::tempdir().unwrap();
        OutputFolder::check(Some(&root.path().join("a/b")), "", NAMES).unwrap();
        assert!(listing(root.path()).is_empty());
    }

    #[test]
    fn a_second_result_replaces_all_of_the_first_and_none_of_the_users_files() {
        let root = tempfile::tempdir().unwrap();
        let run = root.path().join("a/run");
        publish(&run, &[("result.json", "first"), ("plot.png", "first")]).unwrap();
        fs::write(run.join("notes.txt"), "mine").unwrap();
        publish(&run, &[("result.json", "second")]).unwrap();
        assert_eq!(listing(&run), [MANIFEST, "notes.txt", "result.json"]);
        assert_eq!(fs::read(run.join("result.json")).unwrap(), b"second");
    }

    #[test]
    fn a_users_file_of_the_same_name_is_refused_before_the_work() {
        let root = tempfile::tempdir().unwrap();
        let plot = root.path().join("plot.png");
        fs::write(&plot, "mine").unwrap();
        for out in [root.path(), &plot, &plot.join("below")] {
            assert_eq!(
                OutputFolder::check(Some(out), "", NAMES)
                    .unwrap_err()
                    .exit_status(),
                2
            );
        }
    }

    #[test]
    fn a_failed_write_leaves_the_earlier_result_whole() {
        let root = tempfile::tempdir().unwrap();
        publish(root.path(), &[("result.json", "first")]).unwrap();
        let folder = OutputFolder::check(
            Some(root.path()),
            "",
            &["result.json", "result.json/within"],
        )
        .unwrap();
        let error = folder
            .publish(&[
                ("result.json", b"second".into()),
                ("result.json/within", Vec::new()),
            ])
            .unwrap_err();
        assert_eq!(error.exit_status(), 1);
        assert_eq!(listing(root.path()), [MANIFEST, "result.json"]);
        assert_eq!(fs::read(root.path().join("result.json")).unwrap(), b"first");
    }

    #[test]
    fn default_folders_are_numbered_and_never_replaced() {
        let root = tempfile::tempdir().unwrap();
        for _ in 0..3 {
            let path = root.path().join(folder_name("../my board"));
            OutputFolder {
                path,
                numbered: true,
                names: vec![NAMES[0].into()],
            }
            .publish(&[("result.json", Vec::new())])
            .unwrap();
        }
        assert_eq!(
            listing(root.path()),
            ["my-board", "my-board-2", "my-board-3"]
        );
    }
}
