//! Builds a small network in code, analyses it, and prints it as a network file.

use tailbound::analysis::{Options, analyze};
use tailbound::distribution::{Law, LawForm};
use tailbound::network::{FlowSpec, LinkSpec, NodeSpec, Phasing, Policy, Spec};
use tailbound::units::{Size, Time};

fn main() -> tailbound::Result<()> {
    let mut spec = Spec::default();
    spec.network.phasing = Phasing::EndSystem;
    spec.network.switch_min_latency = Some(Time::from_micros(8));
    spec.switch.push(NodeSpec::new("S1"));
    spec.node_mut("S1")?.policy = Policy::Priority;
    for name in ["adiru", "radar", "display"] {
        spec.end_system.push(NodeSpec::new(name));
        spec.link.push(LinkSpec::new(name, "S1"));
    }

    let mut attitude =
        FlowSpec::virtual_link("attitude", "adiru", ["display"], Time::from_millis(2), Size::from_bytes(183));
    attitude.priority = 1;
    attitude.deadline = Some(Time::from_micros(300));
    let mut weather =
        FlowSpec::virtual_link("weather", "radar", ["display"], Time::from_millis(1), Size::from_bytes(1400));
    let [min, max, step] = [100, 1400, 50].map(Size::from_bytes);
    weather.payload = Some(Law::new(LawForm::Uniform { min, max, step })?);
    spec.flow = vec![attitude, weather];

    let network = spec.build()?;
    for finding in network.check() {
        println!("# {}: {}", finding.code, finding.message);
    }
    for path in analyze(&network, &Options::default())?.paths {
        println!("# {} takes at most {} us", path.flow, path.worst_case_us.unwrap_or(f64::INFINITY));
    }
    print!("{}", network.to_toml());
    Ok(())
}
