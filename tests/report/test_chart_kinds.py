"""Distributions, scatter charts and bars show the stored numbers, and say what they hold for."""

import shutil

import numpy as np
import pytest
import xarray as xr
from matplotlib.container import BarContainer, ErrorbarContainer
from pytest import approx

import studwise
from cases import HEA280, MARKUP, ROOT
from studwise.api import studies
from studwise.inputs.study.reader import read_study
from studwise.report.charts import plots
from studwise.report.charts.figures import draw
from studwise.storage.local import LocalFolder
from studwise.sweep import pooled
from studwise.sweep.conditions import conditions
from studwise.sweep.store.check import opened

pytestmark = pytest.mark.filterwarnings("ignore::studwise.RangeWarning")
COLUMN = {"section": "HEA280", "encasement": "420x420 mm", "steel": "S355", "stud": "19x100 mm"}
PLAIN = {
    "fixed": COLUMN | {"kappa_target": 0.95},
    "define": {"rest": {"formula": "1 - kappa_strength", "meaning": "$ " + MARKUP}},
    "axes": {
        "stiffness_model": ["ec4", "oehlers"],
        "concrete": ["C25/30", "C80/95"],
        "H": {"from": "2 m", "to": "8 m", "count": 300},
        "N_Ed": {"from": "500 kN", "to": "3000 kN", "count": 1001},
    },
    "outputs": ["kappa_strength", "studs_strength", "rest"],
    "formats": "zarr",
}
REDUCED = {
    "fixed": COLUMN | {"concrete": "C35/45"},
    "axes": {
        "loaded_through": ["steel", "concrete"],
        "H": {"from": "2 m", "to": "8 m", "count": 13},
        "N_Ed": {"from": "500 kN", "to": "3000 kN", "count": 11},
    },
    "reduce": {
        "over": ["H", "N_Ed"],
        "where": "H > 2500",
        "outputs": {
            "spread": {"histogram": "kappa_strength", "bins": [0.7, 0.8, 0.85, 0.9]},
            "points": {"count": "kappa_strength"},
        },
    },
    "formats": "zarr",
}


def run(study, factory):
    folder = factory.mktemp("charts")
    return study, folder, studwise.run_study(study, folder, workers=1).load()


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return run(PLAIN, tmp_path_factory)


@pytest.fixture(scope="module")
def reduced(tmp_path_factory):
    return run(REDUCED, tmp_path_factory)


def figure(stored, **chart):
    study, folder, _ = stored
    return draw(opened(LocalFolder(folder)), read_study(study | {"charts": chart}).charts[0], "si")


def caption(drawn):
    return " ".join(text.get_text() for text in reversed(drawn.texts))


def test_a_histogram_over_several_chunks_equals_numpys(plain):
    _, folder, data = plain
    assert len(opened(LocalFolder(folder)).grid) > 1
    edges = [0.5, 0.6, 0.7, 0.9]
    drawn = figure(plain, kind="histogram", x="kappa_strength", by="stiffness_model", bins=edges)
    for curve, values in zip(plots.curves(drawn.axes[0]), data.kappa_strength.values, strict=True):
        values = values[~np.isnan(values)]
        assert curve.get_ydata()[1:-1] == approx(100 * np.histogram(values, edges)[0] / values.size)
    kappa, text = data.kappa_strength, caption(drawn)
    assert f"without one: {int(kappa.isnull().sum()):,}." in text
    assert (
        f"Above the range shown: {float(100 * (kappa > 0.9).sum() / kappa.count()):.2g} %" in text
    )
    flagged = ((data.flags.values & np.uint64(kappa.flag_mask)) != 0) & kappa.notnull().values
    assert f"Flagged: {100 * flagged.sum() / int(kappa.count()):.2g} %" in text


@pytest.mark.parametrize("name", ["kappa_strength", "studs_strength"])
def test_a_cdf_is_exact_at_the_edges_of_its_bins(plain, name):
    (curve,) = plots.curves(figure(plain, kind="cdf", x=name).axes[0])
    values = np.sort(plain[2][name].values, axis=None)
    values = values[~np.isnan(values)]
    x, y = curve.get_data()
    assert (y[0], y[-1]) == approx((0, 100))
    assert y[:-1] == approx(100 * values.searchsorted(x[:-1]) / values.size)


def test_a_scatter_chart_is_a_stated_sample_of_pairs_from_the_whole_grid(plain):
    drawn = figure(plain, kind="scatter", x="kappa_strength", y="rest", diagonal="yes")
    x, y = np.hstack([line.get_data() for line in drawn.axes[0].lines[:2]])
    assert x.size == pooled.MOST_DOTS
    assert y == approx(1 - x)
    assert x.mean() == approx(float(plain[2].kappa_strength.mean()), abs=0.01)
    assert "A random sample of 6,000" in caption(drawn)
    assert "rest = 1 - kappa_strength" in caption(drawn)


def test_a_stored_histogram_counts_the_points_outside_its_bins(reduced):
    data = reduced[2].sel(loaded_through="steel")
    drawn = figure(reduced, kind="cdf", x="spread", select={"loaded_through": "steel"})
    (curve,) = plots.curves(drawn.axes[0])
    assert data.spread_below > 0
    counts = np.r_[data.spread_below, data.spread]
    assert curve.get_ydata() == approx(100 * counts.cumsum() / float(data.points))
    assert "Only points where H > 2500" in caption(drawn)


def test_bars_of_estimated_indices_are_sorted_and_have_their_intervals(tmp_path_factory):
    vary = {"H": {"from": "3 m", "to": "3.3 m"}, "Lt_over_H": {"from": 0.05, "to": 0.3}}
    indices = {"main": {"sensitivity": "beta_min"}, "total": {"total_sensitivity": "beta_min"}}
    study = {
        "fixed": {"kappa_target": 0.9},
        "axes": {"sample": {"count": 256, "vary": vary}},
        "reduce": {"over": "sample", "outputs": indices},
    }
    stored = run(study, tmp_path_factory)
    (axes,) = figure(stored, kind="bars", y=["main", "total"]).axes
    data = stored[2].sel(factor=["Lt_over_H", "H"])
    bars, whiskers = (
        [x for x in axes.containers if isinstance(x, kind)]
        for kind in (BarContainer, ErrorbarContainer)
    )
    for name, bar, whisker in zip(indices, bars, whiskers, strict=True):
        assert bar.datavalues == approx(data[name].values)
        ends = np.array(whisker.lines[2][0].get_segments())[..., 0]
        assert ends.T == approx(
            xr.concat([data[f"{name}_low"], data[f"{name}_high"]], "end").values
        )


def test_a_caption_has_the_inputs_that_decide_the_output_and_no_others(plain, reduced):
    text = caption(figure(reduced, kind="bars", x="loaded_through", y="points"))
    assert "section HEA280" in text
    # The default chooses a rule, and is no argument of any function.
    assert "stiffness model ec4" in text
    results = opened(LocalFolder(plain[1]))
    strength = conditions(results.study, results.manifest, ["studs_strength"])
    assert strength.fixed == COLUMN
    assert list(strength.over) == ["concrete", "N_Ed"]
    assert not strength.defined


def test_a_fixed_stiffness_model_is_stated():
    study = {"base": str(HEA280), "fixed": {"stiffness_model": "he2020"}, "axes": {"H": ["3 m"]}}
    fixed = read_study(study | {"outputs": "kappa_strength"})
    holding = conditions(fixed, {"defaults": {}, "model_version": 0}, ["kappa_strength"])
    assert holding.fixed["stiffness_model"] == "he2020"
    # Today's defaults are not claimed for the results of another model version.
    assert not holding.assumed


@pytest.mark.parametrize("name", ["format_1", "format_2"])
def test_earlier_results_get_captions(name, tmp_path):
    folder = shutil.copytree(ROOT / "tests/stored" / name, tmp_path / name)
    studies.chart(folder, "si")
    assert "any others of model version" in (folder / "explorer.html").read_text("utf-8")


def test_the_explorer_shows_bins_and_states_its_conditions(visit, reduced):
    _, folder, data = reduced
    page = visit(folder / "explorer.html")

    def plotted(key):
        return page.evaluate(f"document.getElementById('plot').data[0].{key}")

    assert plotted("type") == "bar"
    assert plotted("y") == data.spread.sel(loaded_through="concrete").values.tolist()
    assert "stiffness model ec4" in page.inner_text("#conditions")
    assert "where H > 2500" in page.inner_text("#conditions")
    page.select_option("#output", "points")
    assert plotted("y") == data.points.values.tolist()
    page.select_option("#output", "spread")
    assert page.input_value("#x") == "spread_bin"
    # A name keeps its underscore, and a symbol has a subscript.
    assert "loaded_through = steel" in page.text_content(".legend")
    assert page.locator("#typed sub").all_inner_texts() == ["strength"]


@pytest.mark.parametrize(
    ("study", "chart", "cause"),
    [
        (PLAIN, {"kind": "histogram", "x": "H"}, "not among the study's numeric outputs"),
        (PLAIN, {"kind": "scatter", "x": "rest"}, "has no `y`"),
        (PLAIN, {"kind": "bars", "x": "H", "y": "rest"}, "300 bars"),
        (PLAIN, {"kind": "histogram", "x": "rest", "bins": [0, 1], "log": "x"}, "logarithmic"),
        (REDUCED, {"kind": "histogram", "x": "spread", "bins": [0, 1]}, "`reduce` gives it"),
    ],
)
def test_a_chart_that_cannot_be_drawn_is_refused(study, chart, cause):
    with pytest.raises(studwise.InputError, match=cause):
        read_study(study | {"charts": chart})
