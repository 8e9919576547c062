//! Equal laws share their points, and the points of all laws together are limited.

use std::collections::HashMap;

use crate::distribution::{Law, LawForm};
use crate::network::sources::{Checked, Located};
use crate::network::{Network, Traffic, limits};
use crate::units::Quantity;

use super::Origins;

struct Pool<T> {
    /// By family, bounds, step, mean and shape.
    laws: HashMap<(u8, [i64; 3], [u64; 2]), Law<T>>,
}

impl<T: Quantity> Pool<T> {
    fn new() -> Self {
        Self { laws: HashMap::new() }
    }

    /// Makes `law` share the points of an equal one, and gives the number of points that it adds.
    fn share(&mut self, law: &mut Law<T>) -> usize {
        let (family, bounds, reals) = match *law.form() {
            LawForm::Constant(_) => return 0,
            LawForm::Table(ref points) if points.len() == 2 => {
                (3, [law.min(), law.max(), law.max()], [points[0].1, points[1].1])
            }
            LawForm::Table(_) => return law.point_count(),
            LawForm::Uniform { min, max, step } => (0, [min, max, step], [0.0, 0.0]),
            LawForm::Poisson { min, max, mean, step } => (1, [min, max, step], [mean, 0.0]),
            LawForm::Weibull { min, max, mean, step, shape } => (2, [min, max, step], [mean, shape]),
        };
        let mut added = 0;
        let shared =
            self.laws.entry((family, bounds.map(T::raw), reals.map(f64::to_bits))).or_insert_with(|| {
                added = law.point_count();
                law.clone()
            });
        *law = shared.clone();
        added
    }
}

pub(super) fn share(network: &mut Network, origins: &Origins) -> Checked<()> {
    let (mut times, mut sizes, mut rates) = (Pool::new(), Pool::new(), Pool::new());
    let mut total = 0;
    let mut count = |points: usize, at| {
        total += points;
        limits::LAW_POINTS.check(total).map_err(|error| error.with_help("give the laws larger steps")).at(at)
    };
    for (node, &at) in network.nodes.iter_mut().zip(&origins.nodes) {
        count(times.share(&mut node.latency), at)?;
    }
    for (link, &at) in network.links.iter_mut().zip(&origins.links) {
        count(rates.share(&mut link.rate), at)?;
    }
    for (flow, at) in network.flows.iter_mut().zip(&origins.flows) {
        count(sizes.share(&mut flow.payload), at.payload)?;
        count(times.share(&mut flow.jitter), at.jitter)?;
        if let Traffic::Regulated { interarrival, .. } = &mut flow.traffic {
            count(times.share(interarrival), at.name)?;
        }
    }
    Ok(())
}
