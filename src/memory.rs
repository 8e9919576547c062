//! Refuses work that would run out of memory, before it starts.
//!
//! The needs are measured peaks on generated networks, with a margin: docs/reference/limits.md has the method.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::network::Network;
use crate::{Error, Result};

const MB: u64 = 1_000_000;
/// A smaller need is not worth asking the system about, so that a sweep of many analyses stays quick.
const LEAST_CHECKED: u64 = 16 * MB;

/// The description and the model that come of a byte of TOML or XML.
const BYTES_PER_FILE_BYTE: u64 = 13;
/// The walk's state for one flow at one port.
const BYTES_PER_CROSSING: u64 = 600;
/// The results for one hop of one path.
const BYTES_PER_HOP: u64 = 200;
/// The tail of one path by `bound` or `pc`, with its share of what the ports keep.
const BYTES_PER_TAIL: u64 = 2000;
/// The histograms of one path or port. Past this many, the simulator widens their cells in step.
const BYTES_PER_HISTOGRAM: u64 = 7000;
const FINE_HISTOGRAMS: u64 = 32_768;
/// The cells, the hops and the tail of one path in the report, and their JSON.
const BYTES_PER_REPORTED_PATH: u64 = 1600;
/// The cells of one row of a workbook, and their XML.
const BYTES_PER_SHEET_ROW: u64 = 2500;

/// Refuses to read a network file of `bytes` bytes that the process has no memory for.
pub(crate) fn for_reading(bytes: usize) -> Result<()> {
    require(BYTES_PER_FILE_BYTE * bytes as u64, "reading this file", |need, room| {
        format!(
            "allow the process {} more, or split the network: a file of about {} would fit",
            shown(need - room),
            shown(room / BYTES_PER_FILE_BYTE)
        )
    })
}

/// Refuses an analysis of `network` that the process has no memory for.
pub(crate) fn for_analysis(network: &Network, has_tails: bool) -> Result<()> {
    let worst_case = analysis_need(network, false);
    require(analysis_need(network, has_tails), "this analysis", |need, room| {
        let lighter = format!("`--method worst-case` would fit, in about {}; or ", shown(worst_case));
        format!("{}{}", if worst_case <= room { &lighter } else { "" }, smaller(network, need, room))
    })
}

/// The same with the files of `--out`, so that no analysis runs only for its report to be refused.
#[cfg(feature = "cli")]
pub(crate) fn for_analysis_and_report(network: &Network, has_tails: bool) -> Result<()> {
    for_analysis(network, has_tails)?;
    let need = analysis_need(network, has_tails) + BYTES_PER_REPORTED_PATH * paths(network);
    require(need, "this analysis with its report", |need, room| {
        format!("leave out --out; or {}", smaller(network, need, room))
    })
}

/// Refuses a report on `network` that the process has no memory for.
pub(crate) fn for_report(network: &Network) -> Result<()> {
    require(BYTES_PER_REPORTED_PATH * paths(network), "the report", |_, _| "ask for JSON or CSV alone".into())
}

/// Refuses a simulation of `network` that the process has no memory for.
pub(crate) fn for_simulation(network: &Network) -> Result<()> {
    let histograms = paths(network) + 2 * network.ports.len() as u64;
    let need = walk_need(network) + BYTES_PER_HISTOGRAM * histograms.min(FINE_HISTOGRAMS + histograms / 4);
    require(need, "this simulation", |need, room| smaller(network, need, room))
}

/// Refuses a workbook of `rows` rows that the process has no memory for.
pub(crate) fn for_workbook(rows: usize) -> Result<()> {
    require(BYTES_PER_SHEET_ROW * rows as u64, "the workbook", |_, _| {
        "use CSV, which has the same tables".into()
    })
}

fn paths(network: &Network) -> u64 {
    network.flows.iter().map(|flow| flow.paths.len() as u64).sum()
}

fn walk_need(network: &Network) -> u64 {
    let crossings: usize = network.flows.iter().map(|flow| flow.hops.len()).sum();
    let hops: usize = network.flows.iter().flat_map(|flow| &flow.paths).map(|path| path.hops.len()).sum();
    BYTES_PER_CROSSING * crossings as u64 + BYTES_PER_HOP * hops as u64
}

fn analysis_need(network: &Network, has_tails: bool) -> u64 {
    walk_need(network) + if has_tails { BYTES_PER_TAIL * paths(network) } else { 0 }
}

/// The advice on how much of `network` would fit into `room`.
fn smaller(network: &Network, need: u64, room: u64) -> String {
    let flows = (network.flows.len() as f64 * room as f64 / need as f64) as u64;
    let round = 10u64.pow(flows.max(10).ilog10() - 1);
    format!(
        "allow the process {} more, or take the parts of the network that share no port one by one: about {} \
         such flows would fit",
        shown(need - room),
        flows / round * round
    )
}

/// Fails unless the process can have `need` more bytes. `help` gets the need and the room.
fn require(need: u64, job: &str, help: impl FnOnce(u64, u64) -> String) -> Result<()> {
    if need < LEAST_CHECKED {
        return Ok(());
    }
    let rooms = [
        (Some(address_space_up_to(need)), "the limit on its address space"),
        (cgroup_room(Path::new("/")), "the memory limit of its control group"),
        (free_memory(), "the machine's free memory"),
    ];
    match rooms.into_iter().filter_map(|(room, cause)| Some((room?, cause))).min() {
        Some((room, cause)) if room < need => Err(Error::limit(format!(
            "{job} needs about {} of memory, and {cause} leaves the process {}",
            shown(need),
            shown(room)
        ))
        .with_help(help(need, room))),
        _ => Ok(()),
    }
}

/// The most bytes, up to `need`, that the allocator will promise. Nothing is touched, so to ask costs no
/// memory, and the answer covers `ulimit -v`, `ulimit -d` and their like on any system.
fn address_space_up_to(need: u64) -> u64 {
    // Each worker reserves a stack and a heap of its own when it first allocates.
    static HAS_STARTED: AtomicBool = AtomicBool::new(false);
    if !HAS_STARTED.swap(true, Ordering::Relaxed) {
        rayon::broadcast(|_| drop(std::hint::black_box(Box::new(0))));
    }
    let fits = |bytes: u64| {
        let mut probe = Vec::<u8>::new();
        let fits = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
        std::hint::black_box(&probe);
        fits
    };
    let (mut low, mut high) = if fits(need) { (need, need) } else { (0, need) };
    while high - low > MB {
        let middle = low.midpoint(high);
        if fits(middle) { low = middle } else { high = middle }
    }
    low
}

/// The memory and swap that the machine can give, if it says.
fn free_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.available_memory()).filter(|&bytes| bytes > 0).map(|bytes| bytes + system.free_swap())
}

/// The least room under the limit of the process's control group or of one above it, in the file system at
/// `root`. sysinfo reads the top group alone, and counts the page cache as taken.
fn cgroup_room(root: &Path) -> Option<u64> {
    let groups = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let room_in = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, taken) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max", "anon "),
            "memory" => ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let room = |group: &Path| {
            let read = |file| fs::read_to_string(root.join(mount).join(group).join(file)).ok();
            let limit: u64 = read(limit)?.trim().parse().ok()?;
            let statistics = read("memory.stat").unwrap_or_default();
            let taken = statistics.lines().find_map(|line| line.strip_prefix(taken)?.parse().ok());
            Some(limit.saturating_sub(taken.unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    };
    groups.lines().filter_map(room_in).min()
}

fn shown(bytes: u64) -> String {
    match bytes.div_ceil(MB) {
        megabytes @ ..1000 => format!("{megabytes} MB"),
        megabytes => format!("{:.1} GB", megabytes as f64 / 1000.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let file = root.path().join(name);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, text).unwrap();
        }
        cgroup_room(root.path())
    }

    #[test]
    fn the_tightest_group_counts_and_the_page_cache_does_not() {
        let second_version = [
            ("proc/self/cgroup", "0::/jobs/one\n"),
            ("sys/fs/cgroup/jobs/one/memory.max", "max\n"),
            ("sys/fs/cgroup/jobs/memory.max", "1000\n"),
            ("sys/fs/cgroup/jobs/memory.stat", "anon 300\nfile 650\nanon_thp 0\n"),
        ];
        assert_eq!(room_with(&second_version), Some(700));
        assert_eq!(room_with(&second_version[..2]), None);
        // A container sees its own group at the top, whatever its name outside.
        let first_version = [
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n"),
            ("sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss_huge 0\ntotal_rss 500\n"),
        ];
        assert_eq!(room_with(&first_version), Some(1500));
    }

    #[test]
    fn a_need_that_no_machine_meets_is_refused_with_advice() {
        let error = require(1 << 60, "this job", |_, _| "ask for less".into()).unwrap_err();
        assert_eq!((error.kind(), error.help()), (crate::ErrorKind::Limit, Some("ask for less")));
    }
}
