"""A script written against each release, and results that it pickled. Add, but change nothing.

Run as a program with a release's name, this file records the installed package as that release.
"""

import gzip
import inspect
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cashfloor as cf

DATA = Path(__file__).resolve().parents[3] / "data"
CAPITALS = [0.0, 15.0, 30.0, 80.0]
pytestmark = pytest.mark.filterwarnings("ignore::cashfloor.CashfloorWarning")


def script_6f57c49():
    """Uses every function and argument, in a folder that has `data`."""
    paper = cf.Scenario.load("data/scenarios/paper.toml")
    priced = cf.Scenario(tables=paper.to_dict()).set(settings={"poverty.price": 6})
    run = dict(threads=1, seed=2)
    base = dict(set={"valuation.discount_rate": 0.12}, **run)
    query = dict(at=[20, 30], tolerance=1e-2, **base)
    rule = dict(threshold=25, trigger=24, cutoff=2, band=[(32, 40, 47)])
    sampling = dict(paths=2e3, precision=0.1, estimator="plain")
    table = dict(decimal="point", sheet="Households", missing=[-99, "none"], dash_as_zero=True)
    table.update(skip_rows=[5, 9], keep_rows=3, weight_column="weight")
    survey = dict(capital_column="capital", size_column="household", scale={"capital": 100})
    survey.update(by="district", negative="zero", budget=1e4, tolerance=1e-2, **table, **base)
    frame = pd.read_csv("data/synthetic-households.csv", skiprows=1)
    panel = pd.read_csv("data/synthetic-panel.csv", skiprows=1).assign(weight=1.0)
    cf.population(households=panel, capital_column="herd", out="panel.xlsx")
    return {
        "init": cf.init("new.toml", **run),
        "init again": cf.init(file=None, out=Path("new.toml"), force=True),
        "solve": cf.solve(Path("data/scenarios/bands.toml"), at="20:44:3", plot="solve.svg"),
        "grid": cf.solve(scenario=paper, method="finite-difference", nodes=100, **query),
        "evaluate": cf.evaluate(priced, **rule, plot="evaluate.svg", **query),
        "compare": cf.compare(paper.to_dict(), **query),
        "design": cf.design(paper, cover="total-loss", loading=4.5, at=20, tolerance=1e-2, **base),
        "by wealth": cf.design(
            by_wealth=True, cover=["excess-of-loss"], loading=4.5, plot="design.svg", **query
        ),
        "sweep": cf.sweep(paper, vary={"losses.rate": [-1, 1, 2]}, plot="sweep.svg", **query),
        "fit": cf.fit(
            "panel.xlsx",
            paper,
            loss_column="lost",
            value_column="herd",
            period_columns=["year", "season"],
            shared_above=0.2,
            cap=True,
            law="beta-alpha",
            years_per_row=0.5,
            resamples=10,
            scale="lost=0.99",
            out="fitted.toml",
            plot="fit.svg",
            **table,
            **base,
        ),
        "fit columns": cf.fit(file={"loss": np.array([0.5, 0.25, 0])}, law="empirical"),
        "frame": cf.population(None, frame, out="survey.xlsx"),
        "population": cf.population(paper, "survey.xlsx", plot="budget.svg", **survey),
        "project": cf.project(
            paper, "survey.xlsx", years=2, return_periods=[10, 20], plot="years.svg", **survey
        ),
        "project one": cf.project(priced, **rule, at=30, years=2, futures=0),
        "report": cf.report(
            paper, "survey.xlsx", title="Herds", loading=4.5, at=20, out="page.html", **survey
        ),
        "closed form": cf.closed_form(paper, threshold=40, trigger=30, **query),
        "simulate": cf.simulate(
            priced, **rule, **sampling, sample_paths="paths.csv", sample_count=2, years=5, **query
        ),
        "simulate best": cf.simulate(optimize=True, paths=2000, at=20),
        "validate": cf.validate(priced, **rule, **sampling, **query),
        "validate best": cf.validate(optimize=True, paths=2e4, at=20),
    }


def script_265137d():
    """Uses every function and argument that this release added."""
    herds = cf.Scenario.load("data/scenarios/marsabit.toml").set({"poverty.price": 3})
    money = {"units.currency": "KES", "units.price": 15000}
    top_up = {"name": "top-up", "payments_per_year": 1, "top_up_to": 12}
    helped = herds.set({"programmes": [top_up], "valuation.discount_rate": 0.5, **money})
    run = dict(threads=1, seed=2)
    table = dict(decimal="point", sheet="Households", missing={"weight": [-99, 9998]})
    table.update(dash_as_zero=True, skip_rows=[5, 9], keep_rows=3, weight_column="weight")
    table.update(capital_column="capital", size_column="household", negative="zero")
    table.update(scale={"capital": 0.5})
    rows = dict(encoding="utf-8", id_column="household", where={"household": [1, 2]})
    survey = dict(households="data/synthetic-households.csv", by="district", **rows)
    own = dict(set_from={"household.poverty_line": "weight"}, tolerance=1e-2, **survey)
    cover = dict(cover="total-loss", loading=4.5)
    waves = {"time": ["2011-10-01", "2012-10-01", "2013-10-01"]}
    panel = dict(panel="data/synthetic-growth.csv", time_column="time", where=waves)
    frame = pd.read_csv("data/synthetic-growth.csv", skiprows=1).head(400)
    cf.population(households="data/synthetic-households.csv", out="survey.xlsx")
    cf.population(households=frame, out="panel.xlsx")
    return {
        "solve": cf.solve(herds, set=money, at=[0, 5, 30]),
        "evaluate": cf.evaluate(helped, threshold=12, trigger=10, cutoff=7, band=[(0, 1, 2)]),
        "sweep": cf.sweep(herds, vary={"growth.gain[1]": [1.5, 2]}, tolerance=1e-2),
        "population": cf.population(out="own.csv", **own),
        "project": cf.project(years=2.0, futures=0, **own),
        "bad years": cf.project("data/scenarios/drought.toml", years=2, futures=1000),
        "design": cf.design(out="covers.csv", **cover, **own),
        "design table": cf.design(households="survey.xlsx", tolerance=1e-2, **cover, **table),
        "fit": cf.fit(
            "data/synthetic-losses.csv",
            helped,
            loss_column="share_lost",
            law="beta-alpha",
            blank_as_zero=True,
            encoding="utf-8",
        ),
        "calibrate": cf.calibrate(
            scenario=helped,
            set={"losses.rate": 1},
            at=[10, 30],
            id_column="household",
            encoding="utf-8",
            out="grown.toml",
            plot="growth.svg",
            **panel,
            **run,
        ),
        "calibrate frame": cf.calibrate(herds, frame),
        "calibrate table": cf.calibrate(panel="panel.xlsx", **table),
        "appraise one": cf.appraise(
            scenario="data/scenarios/programmes.toml",
            set={"valuation.discount_rate": 0.5},
            at=8,
            years=2,
            futures=100,
            return_periods=[10],
            precision=0.05,
            plot="programmes.svg",
            **run,
        ),
        "appraise": cf.appraise(helped, years=2, futures=0, precision=0.05, tune=True, **survey),
        "appraise table": cf.appraise(helped, "survey.xlsx", futures=0, precision=0.1, **table),
        "report": cf.report(
            helped,
            panel_capital_column="capital",
            panel_weight_column="none",
            at=20,
            tolerance=1e-2,
            **panel,
        ),
    }


SCRIPTS = {"6f57c49": script_6f57c49, "265137d": script_265137d}


def pickle_of(release):
    return Path(__file__).resolve().with_name(f"released-{release}.pickle.gz")


def contents(result):
    """All that a result holds, in Python's own types."""
    held = {
        "class": type(result).__name__,
        "fields": result.to_dict(),
        "keys": result.keys(),
        "text": str(result),
        "passed": result.passed,
        "csv": result.to_frame().to_csv(index=False, lineterminator="\n"),
    }
    if isinstance(result, cf.Fit):
        held["scenario"] = result.scenario.to_dict()
    if isinstance(result, cf.Report):
        held["html"] = result.html
    # A solution's pickle holds its question, which is solved again for a chart or a curve.
    if not isinstance(result, cf.Solution):
        held["svg"] = result.chart() and result.chart().svg
    return held


def curves(solution):
    reads = solution.cost, solution.transfer, solution.objective, solution.years_poor
    return [read(capital=CAPITALS).tolist() for read in reads]


def signatures():
    """Each function's arguments in order, and whether each may be given by position."""
    functions = {name: getattr(cf, name) for name in cf.__all__ if name.islower()}
    return {
        name: {
            argument.name: argument.kind == argument.POSITIONAL_OR_KEYWORD
            for argument in inspect.signature(function).parameters.values()
        }
        for name, function in functions.items()
    }


def paths(value, path=""):
    """Where each leaf of some JSON stands."""
    if isinstance(value, dict):
        return {leaf for key, item in value.items() for leaf in paths(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {leaf for item in value for leaf in paths(item, f"{path}[]")}
    return {path}


@pytest.fixture(scope="module", params=SCRIPTS)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def released(release):
    return pickle.loads(gzip.decompress(pickle_of(release).read_bytes()))


def test_the_script_gives_every_field_and_file(release, released, tmp_path, monkeypatch):
    shutil.copytree(DATA, tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    results = SCRIPTS[release]()
    for name, old in released["contents"].items():
        new = contents(results[name])
        assert isinstance(results[name], getattr(cf, old["class"])), name
        assert paths(old["fields"]) <= paths(new["fields"]), name
        assert new["csv"].startswith(old["csv"].partition("\n")[0]), name
        assert new["passed"] == old["passed"], name
    assert sorted(os.listdir()) == released["files"]


def test_every_name_and_argument_is_kept(released):
    assert set(released["names"]) <= set(cf.__all__)
    for name, old in released["signatures"].items():
        new = signatures()[name]
        positional = [argument for argument in old if old[argument]]
        assert old.items() <= new.items(), name
        assert list(new)[: len(positional)] == positional, name


def test_errors_and_warnings_keep_their_classes():
    with pytest.raises(ValueError) as refusal:
        cf.solve(set={"losses.rate": -1})
    assert isinstance(refusal.value, cf.InputError)
    assert (refusal.value.key, refusal.value.row) == ("losses.rate", None)
    with pytest.warns(cf.AccuracyWarning):
        cf.solve(method="finite-difference", nodes=100)
    assert issubclass(cf.AccuracyWarning, cf.CashfloorWarning)
    assert issubclass(cf.SolverError, RuntimeError)
    assert isinstance(cf.__version__, str)


def test_pickled_results_open_whole(released):
    for name, result in released["results"].items():
        opened, old = contents(result), released["contents"][name]
        # A scenario may gain keys, so the old one is read again.
        if "scenario" in old:
            old = {**old, "scenario": cf.Scenario(old["scenario"]).to_dict()}
        assert opened == old, name
    assert released["record"]["threshold"] == released["results"]["solve"].strategy.threshold
    assert released["chart"].svg == released["contents"]["sweep"]["svg"]
    assert released["scenario"] == cf.Scenario.load(DATA / "scenarios/drought.toml")


@pytest.mark.parametrize(("name", "tolerance"), [("solve", 1e-6), ("evaluate", 1e-2)])
def test_pickled_solutions_can_be_read_at_any_capital(released, name, tolerance):
    solution = released["results"][name]
    np.testing.assert_allclose(curves(solution), released["curves"][name], rtol=tolerance)
    assert solution.chart().svg.startswith("<svg")


def record(script):
    results = script()
    return {
        "results": results,
        "record": results["solve"].strategy,
        "chart": results["sweep"].chart(),
        "scenario": cf.Scenario.load("data/scenarios/drought.toml"),
        "contents": {name: contents(result) for name, result in results.items()},
        "curves": {name: curves(results[name]) for name in ("solve", "evaluate")},
        "files": sorted(os.listdir()),
        "names": cf.__all__,
        "signatures": signatures(),
    }


if __name__ == "__main__":
    target = pickle_of(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        shutil.copytree(DATA, "data")
        target.write_bytes(gzip.compress(pickle.dumps(record(SCRIPTS[sys.argv[1]])), mtime=0))
