import math
from datetime import UTC, date, datetime, timedelta
from xml.etree import ElementTree

import numpy as np
import pytest
from django.template import Context, Template
from hypothesis import given, settings
from hypothesis import strategies as st
from reportlab.graphics import shapes

from core.charts import (
    Axis,
    Band,
    BarChart,
    Bars,
    Chart,
    Line,
    Points,
    Region,
    Rule,
    Steps,
    to_svg,
)
from core.charts.axes import fit, floats


def parse(figure, **options):
    return ElementTree.fromstring(to_svg(figure, **options))


def words(svg):
    return [text.text for text in svg.findall(".//{*}text")]


def plotted(svg):
    """The corners of each line inside the plot."""
    lines = svg.findall(".//{*}g[@clip-path]/{*}polyline")
    return [np.array(line.get("points").split(), float).reshape(-1, 2) for line in lines]


def chart(*layers, x=None, y=None):
    return Chart("Title", x or Axis("x"), y or Axis("y"), layers)


def test_svg_is_named_and_needs_no_inline_style():
    figure = chart(Line([0, 1], [0, 1], "a"), Band([0, 1], [0, 0], [1, math.inf], "b"))
    first, second = parse(figure), parse(figure)

    assert first.get("role") == "img"
    assert first.find("{*}title").get("id") == first.get("aria-labelledby")
    assert not any("style" in node.attrib or node.tag.endswith("style") for node in first.iter())
    ids = [node.get("id") for svg in (first, second) for node in svg.iter() if node.get("id")]
    assert len(ids) == len(set(ids)) == 6


def test_users_text_stays_text():
    name = '<script>"&'
    svg = parse(Chart(name + "\x00", Axis(name), Axis(), [Line([0, 1], [0, 1], name)]))
    assert words(svg).count(name) == 2
    assert svg.find(".//{*}script") is None


def test_series_differ_by_dash_as_well_as_colour():
    svg = parse(chart(*(Line([0, 1], [0, n]) for n in range(4))))
    lines = svg.findall(".//{*}g[@clip-path]/{*}polyline")
    assert len({line.get("stroke-dasharray") for line in lines}) == 4


def test_steps_hold_each_value_until_the_next():
    (corners,) = plotted(parse(chart(Steps([0, 5, 10], [0, 1, 2]))))
    shares = (corners - corners[0]) / (corners[-1] - corners[0])
    expected = [(0, 0), (0.5, 0), (0.5, 0.5), (1, 0.5), (1, 1)]
    np.testing.assert_allclose(shares, expected, atol=1e-3)


def test_a_missing_value_breaks_the_line():
    assert len(plotted(parse(chart(Line(range(5), [1, 2, None, 2, 1]))))) == 2


def test_thinning_keeps_a_lone_spike():
    y = np.zeros(100_000)
    y[54_321] = 1
    (corners,) = plotted(parse(chart(Line(np.arange(len(y)), y))))
    assert len(corners) < 3000
    assert np.ptp(corners[:, 1]) > 200


@pytest.mark.parametrize(
    ("axis", "values", "labels"),
    [
        (Axis(), [3, 97], ["0", "20", "40", "60", "80", "100"]),
        (Axis(whole=True), [0, 2], ["0", "1", "2"]),
        (Axis(), [0.9991, 0.9994], ["0.9991", "0.9992", "0.9993", "0.9994"]),
        (Axis(log=True), [0, 1, 1000], ["1", "10", "100", "1,000"]),
        (Axis(dates=True), [date(2021, 6, 1), date(2024, 6, 1)], ["2022", "2023", "2024"]),
        (Axis(dates=True), [date(2026, 1, 9), date(2026, 3, 20)], ["2026-02", "2026-03"]),
        (
            Axis(dates=True),
            [datetime(2026, 3, 2, 8, tzinfo=UTC) + timedelta(hours=h) for h in (0, 2)],
            ["03-02 08:00", "03-02 09:00", "03-02 10:00"],
        ),
    ],
)
def test_ticks_fall_on_round_values(axis, values, labels):
    assert [label for _, label in fit(axis, floats(values), 4).ticks] == labels


def test_pareto_sorts_and_accumulates():
    figure = BarChart.pareto("Modes", {"seal": 1, "relay": 3}, Axis(whole=True))
    assert words(parse(figure))[-4:] == ["relay", "3 (75%)", "seal", "1 (25%)"]


def test_stacked_bars_are_in_proportion():
    svg = parse(BarChart("Verdicts", ["May"], [Bars([3]), Bars([1])]))
    lower, upper = (float(bar.get("height")) for bar in svg.findall(".//{*}rect"))
    assert lower == pytest.approx(3 * upper, rel=0.01)


def test_any_drawing_goes_the_same_way():
    drawing = shapes.Drawing(90, 40, shapes.Rect(0, 0, 80, 30), shapes.String(5, 5, "Насос"))
    svg = parse(drawing, title="Block diagram")
    assert (svg.find("{*}title").text, words(svg)) == ("Block diagram", ["Насос"])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(), st.none() | st.floats()), max_size=5), st.booleans())
def test_any_numbers_give_finite_coordinates(pairs, log):
    x, y = [a for a, _ in pairs], [b for _, b in pairs]
    layers = [Line(x, y), Points(x, y, upper=x), Band(x, y, x, steps=True), Region(pairs)]
    figure = chart(*layers, *(Rule(x=a) for a in x), x=Axis(log=log), y=Axis(low=0, log=log))
    svg = to_svg(figure)
    assert "nan" not in svg
    assert "inf" not in svg


def test_a_phone_gets_a_narrow_chart_that_grows_to_hold_its_legend():
    lines = [Line([0, 1], [0, n], f"A series with a rather long name, {n}") for n in range(4)]
    figure = Chart("Title", Axis("x"), Axis("y"), lines)
    template = Template("{% load charts %}{% chart figure %}")
    assert 'viewBox="0 0 720 340"' in template.render(Context({"figure": figure}))
    narrow = template.render(Context({"figure": figure, "on_phone": True}))
    assert 'viewBox="0 0 340 380"' in narrow
    assert all(line.label in narrow for line in lines)
