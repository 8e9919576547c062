//! One unbroken run of the sources, as a capture at the end systems would show it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io;

use rand::SeedableRng;

use super::Options;
use super::sampler::Random;
use super::sources::Sources;
use crate::network::Network;
use crate::units::Size;

/// Gives `sink` the release time in picoseconds, the flow and the payload of each frame, in order of time.
pub(crate) fn capture(
    network: &Network,
    options: &Options,
    mut sink: impl FnMut(i128, usize, Size) -> io::Result<()>,
) -> io::Result<()> {
    /// Jitter of millions of gaps would hold frames back without limit. Past this many, the earliest goes.
    const MOST_HELD: usize = 1 << 22;

    let sources = Sources::new(network, options.phasing.unwrap_or(network.phasing).into());
    let mut random = Random::seed_from_u64(options.seed);
    let mut releases = sources.start(&mut random);
    let mut held = BinaryHeap::new();
    let mut left = options.frames;
    while left > 0
        && let Some(release) = releases.next(&mut random)
    {
        held.push(Reverse((release.released, release.flow, release.payload)));
        while let Some(&Reverse((time, flow, payload))) = held.peek()
            && left > 0
            && (time <= release.due.time() || held.len() > MOST_HELD)
        {
            held.pop();
            left -= 1;
            sink(time, flow, payload)?;
        }
    }
    Ok(())
}
