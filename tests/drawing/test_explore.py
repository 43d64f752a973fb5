"""The page that `explore_groups` saves, in a headless Chromium that is offline."""

import itertools
import os
import shutil
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_kplex as kp

pytestmark = pytest.mark.no_sanitizer

HOSTILE = [
    "<b>bold</b>",
    "</script><script>window.ran=1</script>",
    "<a href='javascript:window.ran=1'>x</a>",
    "<img src=x onerror='window.ran=1'>",
    "a &amp; b &#60;",
    "$x^2$ %{x}",
    'Zoë "名"',
]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def opened(browser, tmp_path, request):
    """Opens a figure's page. With NX_KPLEX_SCREENSHOTS, its last state is saved in that folder."""
    page, requests, errors = browser.new_page(offline=True), [], []
    page.on("request", lambda asked: requests.append(asked.url))
    page.on("pageerror", lambda error: errors.append(error))

    def show(figure):
        figure.write_html(tmp_path / "page.html")
        page.goto((tmp_path / "page.html").as_uri())
        page.wait_for_selector(".point")
        return page

    yield show
    if folder := os.environ.get("NX_KPLEX_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{request.node.name}.png"))
    page.close()
    assert (requests, errors) == ([(tmp_path / "page.html").as_uri()], [])


def hover(page, index):
    box = page.locator(".point").nth(index).bounding_box()
    page.mouse.move(0, 0)
    page.wait_for_selector(".hovertext", state="detached")
    for nudge in (0.1, 0):
        page.mouse.move(box["x"] + box["width"] / 2 + nudge, box["y"] + box["height"] / 2)
    page.wait_for_selector(".hovertext")
    return page.locator(".hovertext .line").all_text_contents()


def wait_for_points(page, count):
    page.wait_for_function(f"document.querySelectorAll('.point').length == {count}")


def test_hover_click_and_zoom(opened):
    G = nx.les_miserables_graph()
    groups = kp.overlapping_communities(G)
    page = opened(kp.explore_groups(G, groups))
    drawn = [v for group in groups for v in G if v in group]
    wait_for_points(page, len(drawn))
    homes = ", ".join(str(i) for i, group in enumerate(groups, 1) if "Marius" in group)
    assert hover(page, drawn.index("Marius")) == ["Marius", f"in groups {homes}"]

    page.locator(".legendtoggle").nth(1).click()
    wait_for_points(page, len(groups[1]))
    assert set(page.locator(".textpoint").all_text_contents()) == groups[1]
    page.locator(".legendtoggle").nth(1).click()
    wait_for_points(page, len(drawn))

    width = "(r => r[1] - r[0])(document.querySelector('.js-plotly-plot').layout.xaxis.range)"
    before = page.evaluate(width)
    page.mouse.move(300, 150)
    page.mouse.down()
    page.mouse.move(750, 500, steps=4)
    page.mouse.up()
    page.wait_for_function(f"{width} < {0.7 * before}")
    page.get_by_text("Hide names").click()
    page.wait_for_selector(".textpoint", state="detached")


def test_labels_stay_text(opened):
    G = nx.complete_graph(HOSTILE)
    page = opened(kp.explore_groups(G, {"<i>$g$</i>": HOSTILE, "<br>": HOSTILE[:6]}))
    for index, label in enumerate(HOSTILE[:6]):
        assert hover(page, index) == [label, "in groups <i>$g$</i>, <br>"]
    assert page.locator(".legendtext").first.text_content() == "<i>$g$</i>: 7 nodes, all linked"
    assert {"<b>bold</b>", 'Zoë "名"'} < set(page.locator(".textpoint").all_text_contents())
    assert "Groups" not in page.locator(".annotation-text").text_content()
    assert page.evaluate("window.ran") is None
    assert page.locator(".plot a, .legend a, img").count() == 0


def test_thousands_of_members(opened):
    rng = np.random.default_rng(1)
    starts = np.cumsum([0, *rng.integers(8, 50, 80)])
    groups = [range(start, end + 2) for start, end in itertools.pairwise(starts)]
    edges = np.vstack([rng.choice(group, (4 * len(group), 2)) for group in groups])
    G = nx.empty_graph(groups[-1][-1] + 1)
    G.add_edges_from(np.vstack([edges, rng.integers(len(G), size=(500, 2))]).tolist())
    page = opened(kp.explore_groups(G, groups))
    wait_for_points(page, sum(map(len, groups)))
    assert hover(page, 4) == ["4", "in group 1"]


def test_what_is_left_out_is_said():
    graph = kp.CSRGraph.from_edges(np.random.default_rng(0).integers(8000, size=(200_000, 2)))
    figure = kp.explore_groups(graph, [range(7990), range(7990, 8000)])
    note = figure.layout.annotations[0].text.replace("<br>", " ")
    assert "The 6,000 best connected of 8,000 members are shown" in note
    assert "picked at random, are left out" in note
    assert [len(trace.x) for trace in figure.data[-2:]] == [5990, 10]


def test_given_positions_no_groups_and_no_plotly(monkeypatch):
    G = nx.path_graph([0, 1, "\ud800"])
    nodes = kp.explore_groups(G, [G], pos=dict(zip(G, np.eye(3, 2), strict=True))).data[-1]
    assert (nodes.x, nodes.y, nodes.text[2]) == ((1, 0, 0), (0, 1, 0), "\\ud800")
    assert kp.explore_groups(G, []).layout.annotations[0].text == "There are no groups."
    monkeypatch.setitem(sys.modules, "plotly.graph_objects", None)
    with pytest.raises(ImportError, match="pip install plotly"):
        kp.explore_groups(G, [G])


def test_the_callers_labels_and_colours_stay_text():
    G = nx.path_graph(3, nx.DiGraph)
    figure = kp.explore_groups(G, [G], labels={0: "<b>$x$"}, node_color=["tab:blue", "k", "w"])
    nodes = figure.data[-1]
    assert nodes.text == ("&#60;b&#62;&#36;x&#36;", "", "")
    assert nodes.marker.color[:2] == ("rgba(31,119,180,1.00)", "rgba(0,0,0,1.00)")
