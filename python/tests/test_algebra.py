import math
from fractions import Fraction

import numpy as np
import pytest

import tailbound
from tailbound import ArrivalFamily, Component, Curve, Distribution, ServiceFamily


def test_the_textbook_results_are_exact():
    arrival, service = Curve.token_bucket(2.5, 12.5), Curve.rate_latency(10, 10)
    assert service.convolution(Curve.rate_latency(6, 6)) == Curve.rate_latency(6, 16)
    assert (arrival.horizontal_deviation(service), arrival.vertical_deviation(service)) == (Fraction(45, 4), 37.5)
    assert arrival.deconvolution(service)(2) == 42.5
    assert Curve.token_bucket(11, 0).horizontal_deviation(service) == math.inf
    assert Curve(arrival.pieces) == arrival
    assert service.polyline(12).tolist() == [[0, 0], [10, 0], [12, 20]]


@pytest.mark.parametrize(
    ("given", "exact"),
    [(0.1, Fraction(1, 10)), (np.int64(3), 3), (np.float32(0.5), 0.5), (Fraction(10**30, 7), Fraction(10**30, 7))],
)
def test_numbers_cross_exactly(given, exact):
    assert Curve.token_bucket(0, given)(1) == exact


@pytest.mark.parametrize(
    "call",
    [
        lambda: Curve.token_bucket(-1, 0),
        lambda: Curve.delay(math.nan),
        lambda: Curve.delay(1).scale(math.inf),
        lambda: Curve([]),
        lambda: Distribution([1, 2], [1.0]),
        lambda: Distribution([1, 2], [0.5, 0.6]),
        lambda: ArrivalFamily([]),
    ],
)
def test_what_makes_no_curve_or_distribution_is_refused(call):
    with pytest.raises(tailbound.Error):
        call()


def test_a_convolution_keeps_a_tiny_tail():
    frame = Distribution(np.array([100, 900]), np.array([1.0, 1e-25]))
    two = frame.convolve(frame)
    assert two.exceedance(1000) == pytest.approx(1e-50, rel=1e-12, abs=0)
    assert two.quantile(1e-30) == 1000
    assert two.tail()[-1].tolist() == [1800, 0]


def test_a_components_delay_is_the_latency_plus_the_frame_over_the_rate():
    flow = ArrivalFamily.periodic(Distribution([200, 400], [0.9, 0.1]), Distribution([1000], [1]), 0, 5000)
    link = ServiceFamily.rate_latency(Distribution([10], [1]), Distribution([16], [1]), 400)
    assert Component(flow, link).delay().points == [(36, pytest.approx(0.9)), (56, pytest.approx(0.1))]


def test_a_ports_component_gives_the_ports_figure(starter):
    result = tailbound.analyze(starter, method="pc", epsilon=1e-3)
    port = next(row for row in result.ports if (row["node"], row["to"]) == ("S2", "fcc"))
    assert float(result.component("S2", "fcc").delay().quantile(1e-3)) == pytest.approx(port["delay_us@1e-3"])


def test_poisson_and_weibull_laws_have_their_closed_forms():
    poisson = Distribution.poisson(10, 1000, mean=13)
    assert poisson.points[2] == (12, pytest.approx(4.5 * math.exp(-3)))
    # A shape of 1 is geometric: with a mean of 4 steps, each further step has a chance of 3 in 4.
    assert Distribution.weibull(0, 5000, mean=40, shape=1, step=10).exceedance(30) == pytest.approx(0.75**3)
    with pytest.raises(tailbound.Error, match="mean"):
        Distribution.poisson(10, 20, mean=30)


def test_a_family_plots_a_curve_for_each_level():
    flow = ArrivalFamily.periodic(Distribution([200, 400], [0.9, 0.1]), Distribution([1000], [1]), 0, 5000)
    svg = flow.plot(3000).svg
    assert "x = 200" in svg
    assert "x = 400, the worst" in svg
    with pytest.raises(tailbound.Error, match="window"):
        flow.plot(0)


@pytest.mark.parametrize("epsilon", [float("nan"), -1, 2])
def test_what_is_no_probability_has_no_quantile(epsilon):
    with pytest.raises(tailbound.Error, match="probability"):
        tailbound.Distribution([100, 900], [0.5, 0.5]).quantile(epsilon)
