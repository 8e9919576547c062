//! Files that replace earlier ones only when all of them are whole.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::Plot;
use super::chart::Chart;
use super::staging::Staging;
pub(crate) use crate::text::sha256;
use crate::{Error, ErrorKind, Result};

/// The most characters of one name that go into a file name.
const NAME_CHARACTERS: usize = 48;

/// An output directory. Files gather in a hidden folder inside it, and [`Self::commit`] renames
/// them into place. Dropped before that, it leaves the earlier files as they were.
#[derive(Debug)]
pub struct OutDir {
    path: PathBuf,
    /// The files that the run reads, which no output may replace.
    inputs: Vec<PathBuf>,
    store: Store,
    /// Each file, with its title if it is a chart.
    files: Vec<(String, String)>,
    /// The names given out, in lower case, as some file systems compare them.
    taken: HashSet<String>,
    warnings: Vec<String>,
}

#[derive(Debug)]
enum Store {
    /// The folder is made on the first write, so that a run which is killed before that leaves nothing.
    Disk(Option<Staging>),
    /// The plots are kept in memory, and the other files are not made at all.
    Plots(Vec<Plot>),
}

impl OutDir {
    /// Makes the directory if it is missing. Call this before long work, so that a bad path fails early.
    /// No file will replace one of `inputs`.
    ///
    /// # Errors
    /// If nothing can be written there.
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            let message = format!("cannot write into {}: it is a file, not a directory", path.display());
            return Err(Error::new(ErrorKind::Io, message).with_help("give --out the name of a directory"));
        }
        let probe = fs::create_dir_all(path).and_then(|()| Staging::new(path));
        probe.map_err(|cause| cannot_write(path, &cause))?;
        Ok(Self { path: path.to_owned(), inputs: inputs.to_vec(), ..Self::with(Store::Disk(None)) })
    }

    fn with(store: Store) -> Self {
        let (path, inputs, files, taken, warnings) = Default::default();
        Self { path, inputs, store, files, taken, warnings }
    }

    /// The plots among the files that `write` adds.
    pub(crate) fn plots_of(write: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<Plot>> {
        let mut dir = Self::with(Store::Plots(Vec::new()));
        write(&mut dir)?;
        Ok(if let Store::Plots(plots) = dir.store { plots } else { Vec::new() })
    }

    /// The directory.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Why files were left out, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Says why a file is left out.
    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// A file name `kind.name.name.extension` that this run has not given out, in any letter case.
    ///
    /// `names` are users' text. Only ASCII letters, digits, `-` and `_` carry over, and a hash of the
    /// names makes up for whatever is lost.
    pub(crate) fn file_name(&mut self, kind: &str, names: &[&str], extension: &str) -> String {
        let kept: Vec<String> = names.iter().map(|name| plain(name)).collect();
        let stem = std::iter::once(kind).chain(kept.iter().map(String::as_str)).join(".");
        let hash = &sha256(format!("{names:?}").as_bytes())[..8];
        let whole = (kept == names).then(|| format!("{stem}.{extension}"));
        (whole.into_iter().chain([format!("{stem}~{hash}.{extension}")]))
            .chain((2..).map(|count| format!("{stem}~{hash}~{count}.{extension}")))
            .find(|name| self.taken.insert(name.to_ascii_lowercase()))
            .expect("the candidates never run out")
    }

    /// Writes the file `name`, which is a constant or comes from [`Self::file_name`].
    pub(crate) fn write(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let written = match &mut self.store {
            Store::Disk(slot) => (slot.take().map_or_else(|| Staging::new(&self.path), Ok))
                .and_then(|staging| fill(slot.insert(staging).create(name), content)),
            Store::Plots(plots) if name.ends_with(".svg") => {
                let mut svg = Vec::new();
                content(&mut svg).map(|()| {
                    plots.push(Plot { name: name.into(), svg: String::from_utf8_lossy(&svg).into() })
                })
            }
            Store::Plots(_) => Ok(()),
        };
        written.map_err(|cause| cannot_write(&self.path.join(name), &cause))?;
        self.taken.insert(name.to_ascii_lowercase());
        self.files.push((name.to_owned(), String::new()));
        Ok(())
    }

    /// Writes `chart` as `kind.name.name.svg`.
    pub(crate) fn chart(&mut self, kind: &str, names: &[&str], chart: &Chart) -> Result<()> {
        let name = self.file_name(kind, names, "svg");
        self.write(&name, |out| out.write_all(chart.to_svg().as_bytes()))?;
        self.files.last_mut().expect("a file was just written").1 = chart.title().into();
        Ok(())
    }

    /// The files so far, each with its title if it is a chart.
    pub(crate) fn index(&self) -> &[(String, String)] {
        &self.files
    }

    /// Moves every file into place, and gives their names.
    ///
    /// # Errors
    /// If a file would replace an input or a directory, and then none moves; or if one cannot be moved.
    pub fn commit(self) -> Result<Vec<String>> {
        let targets = || self.files.iter().map(|(name, _)| self.path.join(name));
        targets().try_for_each(|target| spare_inputs(&target, &self.inputs))?;
        if let Some(target) = targets().find(|target| target.symlink_metadata().is_ok_and(|it| it.is_dir())) {
            return Err(cannot_write(&target, &io::ErrorKind::IsADirectory.into()));
        }
        if let Store::Disk(Some(staging)) = self.store {
            let moves = self.files.iter().map(|(name, _)| name.as_str()).zip(targets());
            staging.publish(moves).map_err(|(target, cause)| cannot_write(&target, &cause))?;
        }
        Ok(self.files.into_iter().map(|(name, _)| name).collect())
    }
}

/// Writes one file that the user named, and its directory if that is missing. An earlier file stays
/// whole until the new one is.
pub(crate) fn replace_file(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let replace = || {
        // A pipe or a device is written to, not replaced.
        if path.exists() && !path.is_file() {
            return fill(File::create(path), content);
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let directory = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        fs::create_dir_all(directory)?;
        let staging = Staging::new(directory)?;
        fill(staging.create("draft"), content)?;
        staging.publish([("draft", target)]).map_err(|(_, cause)| cause)
    };
    replace().map_err(|cause| cannot_write(path, &cause))
}

/// Refuses to write `target` if it is one of the files that the run has read.
pub(crate) fn spare_inputs(target: &Path, inputs: &[PathBuf]) -> Result<()> {
    let real = target.canonicalize().ok().filter(|real| real.is_file());
    if real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real) {
        return Err(Error::invalid(format!("{} is the input, and would be lost", target.display()))
            .with_help("write to another place, or rename the input"));
    }
    Ok(())
}

fn fill(file: io::Result<File>, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file?);
    content(&mut out)?;
    out.flush()
}

fn plain(name: &str) -> String {
    let keep = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    name.chars().take(NAME_CHARACTERS).map(keep).collect()
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listing(path: &Path) -> Vec<String> {
        let names = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().file_name());
        names.map(|name| name.into_string().unwrap()).sorted().collect()
    }

    #[test]
    fn no_name_leaves_the_directory_or_meets_another() {
        let root = tempfile::tempdir().unwrap();
        let mut dir = OutDir::create(root.path(), &[]).unwrap();
        let long = "x".repeat(500);
        let names = ["a", "A", "a", "../x", "..\\x", "___x", "/", "", "é", "è", "a.b", &long, &long[1..]];
        let files: Vec<_> = names.iter().map(|name| dir.file_name("tail", &[name], "svg")).collect();
        assert_eq!(files[0], "tail.a.svg");
        assert!(files.iter().map(|file| file.to_lowercase()).all_unique());
        assert!(files.iter().all(|file| !file.contains(['/', '\\']) && file.len() < 100));
    }

    #[test]
    fn a_run_that_fails_leaves_the_earlier_files_and_nothing_else() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("a"), "earlier").unwrap();
        let mut dir = OutDir::create(root.path(), &[]).unwrap();
        dir.write("a", |out| out.write_all(b"later")).unwrap();
        assert!(dir.write("b", |_| Err(io::ErrorKind::StorageFull.into())).is_err());
        drop(dir);
        assert!(replace_file(&root.path().join("a"), |_| Err(io::ErrorKind::StorageFull.into())).is_err());
        assert_eq!(listing(root.path()), ["a"]);
        assert_eq!(fs::read_to_string(root.path().join("a")).unwrap(), "earlier");
    }

    #[test]
    fn a_directory_in_the_way_stops_the_commit_before_any_file_moves() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("b")).unwrap();
        let mut dir = OutDir::create(root.path(), &[]).unwrap();
        dir.write("a", |_| Ok(())).unwrap();
        dir.write("b", |_| Ok(())).unwrap();
        assert!(dir.commit().is_err());
        assert_eq!(listing(root.path()), ["b"]);
    }
}
