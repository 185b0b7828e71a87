"""Charts show the stored numbers, in the units that their labels name."""

import numpy as np
import pytest
from matplotlib.contour import ContourSet
from pytest import approx

from cases import ROOT, compute
from studwise.report.charts.figures import draw
from studwise.storage.local import LocalFolder
from studwise.sweep.store.check import opened


def figure(folder, index=0):
    results = opened(LocalFolder(folder))
    return draw(results, results.study.charts[index], "si")


def test_each_contour_lies_where_beta_min_has_its_value():
    panels = figure(ROOT / "results/design_charts").axes
    assert "[m]" in panels[-1].get_xlabel()
    for axes, target in zip(panels, [0.9, 0.925, 0.95, 0.975], strict=True):
        (lines,) = (artist for artist in axes.collections if isinstance(artist, ContourSet))
        assert str(target) in axes.get_title("left")
        assert len(lines.labelTexts) >= 10
        for level, path in zip(lines.levels, lines.get_paths(), strict=True):
            H, ratio = path.vertices.T
            beta = compute("beta_min", H=1000 * H, Lt_over_H=ratio, kappa_target=target)
            assert 1000 * beta == approx(level, rel=0.01)


def test_the_lines_of_a_family_differ_without_colour():
    (axes,) = figure(ROOT / "results/dimensionless_chart").axes
    lines, _ = axes.get_legend_handles_labels()
    assert {line.get_color() for line in lines} == {"black"}
    assert len({str(line._unscaled_dash_pattern) for line in lines}) == 4
    assert np.interp(0.28, *lines[-1].get_data()) == approx(1.465296, abs=1e-6)


def test_chart_draws_all_formats_again_and_a_title_stays_text(cli, write, tmp_path):
    study = (ROOT / "studies/dimensionless_chart.yaml").read_text("utf-8")
    cli("run", write(study.replace("{kind", r"{title: '$\bad{$ <b>', kind")), "-o", "out")
    drawn = {path: path.read_bytes() for path in (tmp_path / "out/charts").iterdir()}
    for path in drawn:
        path.unlink()
    assert cli("chart", "out").status == 0
    assert {path: path.read_bytes() for path in drawn} == drawn
    assert {data[:4] for data in drawn.values()} == {b"%PDF", b"\x89PNG", b"<?xm"}


@pytest.mark.parametrize(
    ("chart", "cause"),
    [
        ("{kind: contour, x: H, y: omega, z: beta_min}", "not among the study's axes"),
        ("{kind: lines, x: H, y: beta_min}", "29 lines"),
        ("{kind: lines, x: H, y: beta_min, select: {Lt_over_H: 0.123}}", "not on the axis"),
        ("{kind: contour, x: H, y: Lt_over_H, z: beta_min, name: ../up}", "cannot be a file name"),
    ],
)
def test_a_chart_that_cannot_be_drawn_is_refused_before_the_run(cli, write, tmp_path, chart, cause):
    study = (
        "fixed: {kappa_target: 0.9}\noutputs: [beta_min]\n"
        "axes: {H: [3 m, 4 m], Lt_over_H: {from: 0.05, to: 0.33, step: 0.01}}\n"
    )
    status, _, err = cli("run", write(f"{study}charts: [{chart}]"))
    assert status == 2
    assert cause in err
    assert not (tmp_path / "results").exists()


LABELLED = """\
title: {title}
fixed: {{kappa_target: 0.9}}
axes:
  H: [3 m, 4 m]
  case: [{{id: _short, Lt_over_H: 0.1}}, {{id: long, Lt_over_H: 0.3}}]
outputs: [beta_min]
charts: [{{kind: lines, x: H, y: beta_min, by: case, title: {title}}}]
"""


def test_a_label_with_an_underscore_is_in_the_legend(cli, write, tmp_path):
    assert cli("run", write(LABELLED.format(title="Plain")), "-o", "out").status == 0
    legend = figure(tmp_path / "out").axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["_short", "long"]


def test_letters_that_no_font_has_are_named(cli, write):
    status, _, err = cli("run", write(LABELLED.format(title="a\U00030000b")), "-o", "out")
    assert status == 0
    assert err.count("is drawn as boxes") == 1
    assert "Glyph" not in err
