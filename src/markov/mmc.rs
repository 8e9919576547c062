//! M/M/c and M/M/c/K queues, as birth-death processes.

use super::{Chain, check_states, positive};
use crate::{Error, Result};

/// A FIFO queue with Poisson arrivals, `servers` exponential servers and perhaps limited room.
///
/// ```
/// use tailbound::markov::Mmc;
///
/// // M/M/1/K with ρ = 1/2 and room for 3 loses 1 arrival in 15.
/// let buffer = Mmc::new(1.0, 2.0, 1, Some(3))?.measures()?;
/// assert!((buffer.loss_probability - 1.0 / 15.0).abs() < 1e-15);
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mmc {
    arrival_rate: f64,
    service_rate: f64,
    servers: usize,
    capacity: Option<usize>,
}

/// The steady state of an [`Mmc`]. Times are for the customers that are let in.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct QueueMeasures {
    /// The share of time for which each server is busy.
    pub utilization: f64,
    /// The probability that an arrival finds no room.
    pub loss_probability: f64,
    /// The probability that a customer who is let in has to wait.
    pub waiting_probability: f64,
    /// The customers served in a unit of time.
    pub throughput: f64,
    /// The mean number of customers, those in service included.
    pub mean_count: f64,
    /// The mean time before service starts.
    pub mean_waiting: f64,
    /// The mean time until service ends.
    pub mean_delay: f64,
}

impl Mmc {
    /// The most probability that [`Self::chain`] leaves out of a queue with unlimited room.
    pub(crate) const CUT: f64 = 1e-30;

    /// The queue in which each server works at `service_rate`. `capacity` counts the customers in
    /// service too, and `None` is unlimited room.
    ///
    /// # Errors
    /// If a rate is not positive, there is no server, the room is less than the servers, or the room is
    /// unlimited and the servers cannot keep up.
    pub fn new(
        arrival_rate: f64,
        service_rate: f64,
        servers: usize,
        capacity: Option<usize>,
    ) -> Result<Self> {
        positive("the arrival rate", arrival_rate)?;
        positive("the service rate", service_rate)?;
        let queue = Self { arrival_rate, service_rate, servers, capacity };
        match capacity {
            _ if servers == 0 => Err(Error::invalid("a queue needs at least one server")),
            Some(room) if room < servers => {
                Err(Error::invalid(format!("a capacity of {room} is less than the {servers} servers"))
                    .with_help("the capacity counts the customers in service too"))
            }
            None if queue.load() >= 1.0 - 1e-12 => Err(Error::invalid(format!(
                "the queue has no stationary law: at a load of {:.1}%, its states from {servers} up grow without bound",
                queue.load() * 100.0
            ))
            .with_help("add servers, or give a capacity")),
            _ => Ok(queue),
        }
    }

    /// The number of customers as a birth-death process. Unlimited room is cut off so far above both
    /// `start` and the number of servers that, from a start at or below `start`, the last state has a
    /// probability below 1e-30 at all times.
    ///
    /// # Errors
    /// If that takes more than [`Chain::MAX_STATES`] states.
    pub fn chain(&self, start: usize) -> Result<Chain> {
        let beyond = (Self::CUT.ln() / self.load().ln()).ceil().max(1.0) as usize;
        self.chain_up_to(self.capacity.unwrap_or(self.servers.max(start).saturating_add(beyond)))
    }

    /// The steady state. With unlimited room, the states above the number of servers are summed in
    /// closed form, so nothing is cut off.
    ///
    /// # Errors
    /// If the capacity or the number of servers is past [`Chain::MAX_STATES`].
    pub fn measures(&self) -> Result<QueueMeasures> {
        let top = self.capacity.unwrap_or(self.servers);
        let law = self.chain_up_to(top)?.stationary()?.to_vec();
        let sum = |states: &[f64]| states.iter().fold(0.0, |sum, p| sum + p);
        let free = sum(&law[..self.servers]);
        let (lost, waits, waiting) = match self.capacity {
            Some(_) => {
                let waiting = law[self.servers..].iter().enumerate().map(|(n, p)| n as f64 * p).sum();
                (law[top], sum(&law[self.servers..top]), waiting)
            }
            None => {
                let idle = 1.0 - self.load();
                (0.0, law[top] / idle, law[top] * self.load() / (idle * idle))
            }
        };
        let total = free + waits + lost;
        let throughput = self.arrival_rate * (free + waits) / total;
        let mean_waiting = waiting / total / throughput;
        let mean_delay = mean_waiting + self.service_rate.recip();
        Ok(QueueMeasures {
            utilization: throughput / (self.servers as f64 * self.service_rate),
            loss_probability: lost / total,
            waiting_probability: waits / (free + waits),
            throughput,
            mean_count: throughput * mean_delay,
            mean_waiting,
            mean_delay,
        })
    }

    /// Kendall's name for the queue, such as `M/M/1/8`.
    pub(crate) fn notation(&self) -> String {
        format!("M/M/{}{}", self.servers, self.capacity.map(|room| format!("/{room}")).unwrap_or_default())
    }

    pub(crate) fn is_unlimited(&self) -> bool {
        self.capacity.is_none()
    }

    /// What the cut in [`Self::chain`] may add to the error of the law at `time`: twice the mean number
    /// of arrivals that it has turned away.
    pub(crate) fn cut_error(&self, time: f64) -> f64 {
        if self.capacity.is_some() { 0.0 } else { 2.0 * self.arrival_rate * time * Self::CUT }
    }

    fn load(&self) -> f64 {
        self.arrival_rate / (self.servers as f64 * self.service_rate)
    }

    fn chain_up_to(&self, top: usize) -> Result<Chain> {
        check_states(top.saturating_add(1), &[])
            .map_err(|error| error.with_help(format!("give a capacity below {}", Chain::MAX_STATES)))?;
        let deaths: Vec<f64> = (1..=top).map(|n| n.min(self.servers) as f64 * self.service_rate).collect();
        Chain::birth_death(&vec![self.arrival_rate; top], &deaths)
    }
}
