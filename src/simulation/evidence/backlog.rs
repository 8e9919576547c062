//! A scenario that fills one port, and what is in the port at its fullest.

use std::cmp::Reverse;

use itertools::Itertools;
use serde::Serialize;

use super::explanation::{ScenarioFrame, listed, micros};
use super::replay::{Goal, Player, Scenario, Sent};
use super::slowest::SlowestNetwork;
use crate::network::Side;
use crate::units::Size;

/// One port under a scenario that comes close to its worst backlog.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BacklogExplanation {
    /// The node that sends.
    pub node: String,
    /// The node that receives.
    pub to: String,
    /// The side that the scenario is played on, if networks A and B differ.
    pub network: Option<Side>,
    /// The most that an arriving frame finds, itself included.
    pub reached_bytes: f64,
    /// How many frames that is.
    pub reached_frames: usize,
    /// When it arrives, in the time of the scenario.
    pub at_us: f64,
    /// The flows that it finds, the greatest first. Their bytes sum to the backlog.
    pub occupants: Vec<Occupant>,
    /// The frames to send, as in [`super::Explanation::scenario`].
    pub scenario: Vec<ScenarioFrame>,
}

/// The frames of one flow in a port.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Occupant {
    /// The flow's name.
    pub flow: String,
    /// The node that they came from, unless they start here.
    pub from: Option<String>,
    /// How many they are.
    pub frames: usize,
    /// Their size on the wire.
    pub bytes: f64,
}

/// Leaves out the frames that never come to the port, unless that lowers its backlog.
fn essential(player: &mut Player, scenario: &Scenario) -> Vec<Sent> {
    let (_, seen) = player.play(&scenario.frames, player.route.len() - 1);
    let fewer = seen.iter().map(|seen| seen.frame).sorted().map(|frame| scenario.frames[frame]).collect_vec();
    if player.score(&fewer) >= scenario.score { fewer } else { scenario.frames.clone() }
}

impl BacklogExplanation {
    pub(super) fn new(slowest: &SlowestNetwork, route: &[usize], scenario: &Scenario) -> Self {
        let network = slowest.layout.network;
        let name = |node: usize| network.nodes[node].name.clone();
        let port = &network.ports[slowest.legs[route[route.len() - 1]].station];
        let mut player = Player::new(slowest, route, Goal::Backlog);
        let frames = essential(&mut player, scenario);
        let (_, seen) = player.play(&frames, route.len() - 1);
        let fullest =
            seen.iter().map(|seen| seen.passage).max_by_key(|passage| passage.found).unwrap_or_default();
        let present = seen
            .iter()
            .filter(|seen| (seen.passage.entered..seen.passage.finished).contains(&fullest.entered));
        let steps = present.map(|seen| seen.step).sorted().dedup_with_count();
        let bits = |frames: usize, step: usize| frames as i64 * slowest.sizes[slowest.legs[step].flow].0;
        let occupants =
            steps.sorted_by_key(|&(frames, step)| Reverse(bits(frames, step))).map(|(frames, step)| {
                Occupant {
                    flow: network.flows[slowest.legs[step].flow].name.clone(),
                    from: slowest.legs[step].input.map(|input| name(network.ports[input].node)),
                    frames,
                    bytes: Size(bits(frames, step)).bytes(),
                }
            });
        Self {
            node: name(port.node),
            to: name(port.to),
            network: None,
            reached_bytes: fullest.found as f64 / 8.0,
            reached_frames: fullest.found_frames as usize,
            at_us: micros(fullest.entered),
            occupants: occupants.collect(),
            scenario: listed(network, &frames),
        }
    }
}
