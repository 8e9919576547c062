//! The probabilistic calculus without a network: two switches in a row, and then an M/M/1 gateway.
//!
//! Curves carry no unit. Here they are in microseconds and bits, so that a rate is in Mbit/s.

use tailbound::curve::{Curve, Number};
use tailbound::distribution::Distribution;
use tailbound::indexed::{ArrivalFamily, Component, ServiceFamily};
use tailbound::markov::Mm1;

/// The components that a flow crosses. It meets another flow at each switch.
fn components() -> tailbound::Result<[(&'static str, Component); 3]> {
    // Each flow draws one frame size and keeps it. It sends every 4 ms.
    let sizes = Distribution::new([(2000, 0.5), (4000, 0.4), (8000, 0.1)])?.map(Number::from);
    let flow = ArrivalFamily::periodic(&sizes, &Distribution::constant(4000.into()), 0, 8000)?;
    let port = ServiceFamily::certain(Curve::rate_latency(100, 16)?);

    let first = Component::new(flow.sum(&flow), port.clone());
    // Only one of the two flows goes on. It leaves through the service that the other has left.
    let onward = Component::shared(&[flow.clone(), flow.clone()], &port)[0].output();
    let second = Component::new(onward.sum(&flow), port);
    // One frame comes in 4000 us, and the gateway takes 50 us for each on average.
    let gateway = Mm1::new(1.0 / 4000.0, 1.0 / 50.0)?.component()?;
    Ok([("switch 1", first), ("switch 2", second), ("gateway", gateway)])
}

fn main() -> tailbound::Result<()> {
    let mut total = Distribution::constant(Number::ZERO);
    println!("{:<10} {:>12} {:>12}", "", "median (us)", "at 1e-3 (us)");
    let row = |name: &str, delay: &Distribution<Number>| {
        println!("{name:<10} {:>12.1} {:>12.1}", delay.quantile(0.5).to_f64(), delay.quantile(1e-3).to_f64());
    };
    for (name, component) in components()? {
        row(name, &component.delay());
        // The paper takes the hops as independent.
        total = total.combine(&component.delay(), |a, b| a + b);
    }
    row("path", &total);
    Ok(())
}
