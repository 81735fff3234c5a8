import math
from xml.etree import ElementTree

import pytest

from cp_tep.report.charts import Series, xy_chart
from cp_tep.report.page import number, render

SVG = "{http://www.w3.org/2000/svg}"


def texts(chart, tag="text"):
    return [node.text for node in ElementTree.fromstring(chart).iter(SVG + tag)]


def test_ticks_are_round_and_span_the_points():
    chart = xy_chart([Series("gap", [(0, 1200), (57, 4900)])], x_label="s", y_label="y")
    assert texts(chart)[:12] == [
        "1,000",
        "2,000",
        "3,000",
        "4,000",
        "5,000",
        *["0", "10", "20", "30", "40", "50", "60"],
    ]


def test_a_log_axis_leaves_out_what_it_cannot_show():
    points = [(1, 5), (2, 0.03), (3, 0), (4, math.inf)]
    chart = xy_chart([Series("gap", points, "step")], x_label="s", y_label="y", log_y=True)
    assert texts(chart)[:4] == ["0.01", "0.1", "1", "10"]
    assert texts(chart, "title") == ["gap: 1, 5", "gap: 2, 0.03"]


@pytest.mark.parametrize("points", [[], [(0, 0)], [(5, -5), (5, -5)]])
def test_few_points_and_awkward_names(points):
    chart = xy_chart([Series("<a&b>", points, "scatter")], x_label='"x"', y_label="y")
    assert "<a&b>" in texts(chart)
    assert len(texts(chart, "title")) == len(points)


def test_a_page_from_another_folder_keeps_text_as_text(tmp_path):
    template = tmp_path / "own.html"
    template.write_text('{% extends "page.html" %}{% block body %}{{ n | number }}{% endblock %}')
    page = render(template, title="<b>", n=1200)
    assert "<h1>&lt;b&gt;</h1>" in page
    assert "1,200" in page


def test_numbers():
    assert [number(100), number(100, 2), number(7.50, 2), number(-0.001, 1)] == [
        "100",
        "100",
        "7.5",
        "0",
    ]
