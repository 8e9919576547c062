//! Results on standard output; warnings and progress on standard error.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use itertools::Itertools;

use crate::network::Network;
use crate::output::directory::OutDir;
use crate::output::text::{counted, harmless};
use crate::{Error, ErrorKind, Result};

/// The most warnings of one kind that are worth reading on a terminal.
const MOST_WARNINGS: usize = 20;

/// Writes to standard output through a buffer. A reader that has left, such as `head`, is no error.
pub(super) fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes `text` to standard error, with every control character but the line feed spelled out.
pub(super) fn note(text: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{}", text.lines().map(harmless).join("\n"));
}

/// Writes the first few `warnings` to standard error, and counts the rest.
pub(super) fn warn(warnings: &[impl AsRef<str>]) {
    for warning in warnings.iter().take(MOST_WARNINGS) {
        note(&format!("warning: {}", warning.as_ref()));
    }
    if warnings.len() > MOST_WARNINGS {
        note(&format!("warning: {} more not shown", warnings.len() - MOST_WARNINGS));
    }
}

/// Reads a network file of any format, and prints the reader's warnings.
pub(super) fn load_network(path: &Path) -> Result<Network> {
    let network = crate::input::read_network(path)?;
    warn(&network.warnings);
    Ok(network)
}

/// Moves the files of `dir` into place, and says where they are.
pub(super) fn commit(dir: OutDir) -> Result<()> {
    let path = dir.path().to_owned();
    let files = dir.commit()?;
    note(&format!("wrote {} to {}", counted(files.len(), "file"), path.display()));
    Ok(())
}

/// Progress on standard error: a bar on a terminal, and a line now and then in a log. A short run
/// shows nothing. The bar goes when this is dropped.
pub(super) struct Progress {
    label: String,
    start: Instant,
    on_terminal: bool,
    bar: OnceLock<ProgressBar>,
    lines_logged: AtomicU64,
}

impl Progress {
    const BAR_AFTER: Duration = Duration::from_millis(400);
    const SECONDS_BETWEEN_LINES: u64 = 10;

    pub fn new(label: &str) -> Self {
        Self {
            label: harmless(label).into_owned(),
            start: Instant::now(),
            on_terminal: io::stderr().is_terminal(),
            bar: OnceLock::new(),
            lines_logged: AtomicU64::new(0),
        }
    }

    /// Any thread may call this.
    pub fn update(&self, done: usize, total: usize) {
        let elapsed = self.start.elapsed();
        if !self.on_terminal {
            let due = elapsed.as_secs() / Self::SECONDS_BETWEEN_LINES;
            if self.lines_logged.fetch_max(due, Ordering::Relaxed) < due {
                note(&format!("{}: {:.0}%", self.label, 100.0 * done as f64 / total.max(1) as f64));
            }
        } else if elapsed >= Self::BAR_AFTER {
            let bar = self.bar.get_or_init(|| {
                let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}% {elapsed}");
                ProgressBar::new(total as u64)
                    .with_style(style.expect("the template is well formed").progress_chars("=> "))
                    .with_message(self.label.clone())
                    .with_elapsed(elapsed)
                    .with_finish(ProgressFinish::AndClear)
            });
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }
}
