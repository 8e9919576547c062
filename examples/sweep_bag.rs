//! Sweeps the BAG of one flow of the starter network, and prints what that does to the worst case.

use tailbound::analysis::{Method, Options, analyze};
use tailbound::input::parse_network;
use tailbound::units::Time;

fn main() -> tailbound::Result<()> {
    let mut spec = parse_network(include_str!("../networks/starter.toml"), "starter.toml")?.to_spec();
    println!("{:>8}  {:>15}  proven", "BAG", "worst path (us)");
    for micros in [1000, 250, 150, 120, 100] {
        let bag = Time::from_micros(micros);
        spec.flow_mut("weather")?.bag = Some(bag);
        let analysis = analyze(&spec.build()?, &Options::new(Method::WorstCase))?;
        let worst =
            analysis.paths.iter().map(|path| path.worst_case_us.unwrap_or(f64::INFINITY)).fold(0.0, f64::max);
        println!("{bag:>8}  {worst:>15.1}  {}", analysis.is_proven());
    }
    Ok(())
}
