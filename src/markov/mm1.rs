//! The M/M/1 queue in its steady state, alone and in a product-form network.

use super::exponential_sum::{DEEPEST, ROUNDING, STEPS_PER_OCTAVE};
use super::{ExponentialSum, positive};
use crate::distribution::Tail;
use crate::indexed::Component;
use crate::{Error, Result};

/// A stable FIFO queue with Poisson arrivals, one server and exponential service times.
///
/// ```
/// use tailbound::markov::Mm1;
///
/// // 15 landings an hour on a runway that can take 20.
/// let runway = Mm1::new(15.0, 20.0)?;
/// assert_eq!(runway.mean_count(), 3.0);
/// assert_eq!(runway.mean_waiting() * 60.0, 9.0);
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mm1 {
    arrival_rate: f64,
    service_rate: f64,
}

impl Mm1 {
    /// The queue with arrival rate λ and service rate μ.
    ///
    /// # Errors
    /// Unless 0 ≤ λ < μ and μ is finite: there is no steady state otherwise.
    pub fn new(arrival_rate: f64, service_rate: f64) -> Result<Self> {
        positive("the service rate", service_rate)?;
        if !(0.0..service_rate).contains(&arrival_rate) {
            return Err(Error::invalid(format!(
                "the arrival rate must be at least 0 and below the service rate, {service_rate}, \
                 not {arrival_rate}"
            )));
        }
        Ok(Self { arrival_rate, service_rate })
    }

    /// ρ = λ/μ, the share of time for which the server is busy.
    pub fn utilization(&self) -> f64 {
        self.arrival_rate / self.service_rate
    }

    /// P(N = `count`) = (1 − ρ)ρⁿ, where N includes the customer in service.
    pub fn occupancy(&self, count: u64) -> f64 {
        self.delay_rate() / self.service_rate * self.utilization().powf(count as f64)
    }

    /// P(N > `count`) = ρⁿ⁺¹.
    pub fn occupancy_tail(&self, count: u64) -> f64 {
        self.utilization().powf(count as f64 + 1.0)
    }

    /// The mean of N, ρ/(1 − ρ).
    pub fn mean_count(&self) -> f64 {
        self.arrival_rate / self.delay_rate()
    }

    /// The mean time before service starts, ρ/(μ − λ).
    pub fn mean_waiting(&self) -> f64 {
        self.utilization() / self.delay_rate()
    }

    /// The mean time until service ends, 1/(μ − λ).
    pub fn mean_delay(&self) -> f64 {
        self.delay_rate().recip()
    }

    /// μ − λ. A customer's delay is exponential with this rate.
    pub fn delay_rate(&self) -> f64 {
        self.service_rate - self.arrival_rate
    }

    /// P(delay > `t`) = exp(−(μ − λ)t).
    pub fn delay_tail(&self, t: f64) -> f64 {
        (-self.delay_rate() * t.max(0.0)).exp()
    }

    /// The probability that each queue of a product-form network, such as a tandem, holds the count
    /// that is paired with it.
    pub fn joint_occupancy(state: impl IntoIterator<Item = (Self, u64)>) -> f64 {
        state.into_iter().map(|(queue, count)| queue.occupancy(count)).product()
    }

    /// The queue behind the interface of a port. Its delay is exponential and its backlog is N, both
    /// rounded up to steps under 1% apart, down to a probability of 1e-100.
    ///
    /// # Errors
    /// If μ − λ is too large or too small for its tail to be tabulated.
    ///
    /// ```
    /// use tailbound::markov::Mm1;
    ///
    /// let runway = Mm1::new(15.0, 20.0)?.component()?;
    /// assert!((runway.delay_tail().at(1.0) / (-5.0_f64).exp() - 1.0).abs() < 1e-6);
    /// assert_eq!(runway.backlog().quantile(0.5), 2.into());
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    pub fn component(&self) -> Result<Component> {
        self.scaled_component(1.0)
    }

    /// [`Self::component`], with times multiplied by `scale`.
    pub(crate) fn scaled_component(&self, scale: f64) -> Result<Component> {
        let delay = ExponentialSum::new(&[self.delay_rate()])?.steps(scale);
        Ok(Component::of_queue(self.service_rate / scale, delay, self.occupancy_steps()))
    }

    /// [`Self::occupancy_tail`] as steps: every count up to 256, and then counts under 1% apart.
    fn occupancy_steps(&self) -> Tail {
        let mut bounds = Vec::new();
        let mut count = 0;
        loop {
            let probability = self.occupancy_tail(count) * ROUNDING;
            bounds.push((count as f64, probability));
            if probability < DEEPEST {
                return Tail::from_bounds(bounds);
            }
            count += (count / u64::from(STEPS_PER_OCTAVE)).max(1);
        }
    }
}
