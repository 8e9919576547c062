"""Twelve flows share a port. With the same mean payload, how much does the shape of its law matter at 1e-9?"""

import tailbound

senders = [f"sensor{number}" for number in range(12)]
payload = {"law": "poisson", "min": "50 B", "max": "1450 B", "mean": "250 B", "step": "50 B"}
network = tailbound.Network.from_dict(
    {
        "end_system": [{"name": name} for name in [*senders, "computer"]],
        "switch": [{"name": "S"}],
        "link": [{"between": [name, "S"]} for name in [*senders, "computer"]],
        "flow": [
            {"name": name, "source": name, "destinations": ["computer"], "bag": "2 ms", "payload": payload}
            for name in senders
        ],
    }
)

comparison = tailbound.compare(network, laws=["poisson", "weibull:0.7"], phasing="flow")
for law, analysis in comparison.variants.items():
    path = analysis.paths[0]
    print(f"{law:12} {path['delay_us@1e-9']:5.0f} µs at 1e-9, and {path['worst_case_us']:.0f} µs at worst")
