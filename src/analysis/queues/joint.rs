//! The queues of a network taken together: mean network delay and joint occupancy.

use super::US_PER_SECOND;
use crate::markov::Mm1;

/// How many joint states are listed.
const LISTED_STATES: usize = 10;

/// The results for all the M/M/1 queues of a network together. `None` is unbounded.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct QueueNetworkResult {
    /// γ, the frames a second of all the flows that cross a queue.
    pub arrival_rate_per_s: f64,
    /// The mean number of customers in all the queues.
    pub mean_count: Option<f64>,
    /// The mean network delay, `mean_count`/γ: the time that a frame, with all its copies, spends in
    /// queues.
    pub mean_delay_us: Option<f64>,
    /// Some queue's figures are approximations, so these are too.
    pub approximate: bool,
    /// The product form is exact. It is not when some queue is approximate, or when a multicast flow
    /// copies its frames to two queues.
    pub product_form: bool,
    /// The ten likeliest joint states by the product form, the likeliest first. There are none if a
    /// queue is unbounded.
    pub joint_occupancy: Vec<JointState>,
    #[serde(skip)]
    queues: Option<Vec<Mm1>>,
}

/// A count for each queue, and the probability of finding them all at once.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct JointState {
    /// The customers in each queue, in the order of the file.
    pub counts: Vec<u64>,
    /// Π (1 − ρᵢ)ρᵢ^nᵢ.
    pub probability: f64,
}

impl QueueNetworkResult {
    pub(super) fn new(queues: Option<Vec<Mm1>>, rate: f64, approximate: bool, product_form: bool) -> Self {
        let mean_count = queues.as_ref().map(|queues| queues.iter().map(Mm1::mean_count).sum::<f64>());
        Self {
            arrival_rate_per_s: rate,
            mean_count,
            mean_delay_us: mean_count
                .map(|count| if rate > 0.0 { count / rate * US_PER_SECOND } else { 0.0 }),
            approximate,
            product_form,
            joint_occupancy: queues.as_deref().map(likeliest).unwrap_or_default(),
            queues,
        }
    }

    /// The product-form probability that the queues hold `counts`, given in the order of the file.
    /// `None` if a queue is unbounded, or if there is not one count for each queue.
    pub fn joint_probability(&self, counts: &[u64]) -> Option<f64> {
        let queues = self.queues.as_ref().filter(|queues| queues.len() == counts.len())?;
        Some(Mm1::joint_occupancy(queues.iter().copied().zip(counts.iter().copied())))
    }
}

/// One more customer makes a state less likely, so the next state is always one more than a listed one.
fn likeliest(queues: &[Mm1]) -> Vec<JointState> {
    // Weights are relative to the empty state, whose own probability may underflow.
    let mut listed = vec![(vec![0; queues.len()], 1.0)];
    while listed.len() < LISTED_STATES {
        let mut best: Option<(Vec<u64>, f64)> = None;
        for (counts, weight) in &listed {
            for (index, queue) in queues.iter().enumerate() {
                let weight = weight * queue.utilization();
                if weight > best.as_ref().map_or(0.0, |best| best.1) {
                    let mut counts = counts.clone();
                    counts[index] += 1;
                    if listed.iter().all(|state| state.0 != counts) {
                        best = Some((counts, weight));
                    }
                }
            }
        }
        match best {
            Some(state) => listed.push(state),
            None => break,
        }
    }
    let empty = Mm1::joint_occupancy(queues.iter().map(|&queue| (queue, 0)));
    listed.into_iter().map(|(counts, weight)| JointState { counts, probability: empty * weight }).collect()
}
