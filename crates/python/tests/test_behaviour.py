"""What a Python user relies on besides the numbers."""

import multiprocessing
import pickle
import signal
import threading
import time
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import cashfloor as cf


def test_a_solution_is_read_at_arrays_and_shows_in_a_notebook():
    result = cf.solve(at=np.array([20, 30]))
    # The closed form gives these.
    assert result.strategy.threshold == pytest.approx(26.664698, abs=1e-6)
    assert result.cost(20) == pytest.approx(53.195728, abs=1e-6)
    assert result.cost(np.array([[20], [30]])).tolist() == [[it.cost] for it in result.points]
    assert result.transfer([0, 30]).tolist() == [result.strategy.threshold, 0]
    assert "threshold 26.664698" in repr(result)
    assert result.chart()._repr_svg_() in result._repr_html_()
    with pytest.raises(cf.InputError, match="capital NaN"):
        result.cost([1, np.nan])


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"set": {"losses.rate": -1}}, "losses.rate"),
        ({"set": {"losses.rte": 1}}, "losses.rte"),
        ({"scenario": {"household": {}}}, "household"),
        ({"scenario": "absent.toml"}, "absent.toml"),
        ({"scenario": 3}, "scenario"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"nodes": 1.5}, "nodes"),
        ({"method": "guess"}, "collocation"),
        ({"at": object()}, "at"),
        ({"at": 10**400}, "at"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_input_is_a_value_error_that_names_it(arguments, named):
    with pytest.raises(ValueError, match=named):
        cf.solve(**arguments)


def test_an_error_has_its_key_or_row_also_after_pickling():
    with pytest.raises(cf.InputError) as caught:
        cf.Scenario().set({"losses.rate": -1})
    assert pickle.loads(pickle.dumps(caught.value)).key == "losses.rate"
    with pytest.raises(cf.InputError, match='negative = "zero"') as caught:
        cf.population(households={"capital": [1, -5]})
    assert caught.value.row == 2
    with pytest.raises(cf.InputError, match="weight"):
        cf.population(households={"capital": [1, 5], "weight": [1]})


def test_a_missed_tolerance_is_a_warning_at_the_caller():
    with pytest.warns(cf.AccuracyWarning, match="tolerance") as caught:
        assert not cf.solve(method="finite-difference", nodes=100).passed
    assert caught[0].filename == __file__


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float64", "object", "category", "string"])
def test_a_frame_is_read_as_its_file_is(dtype, tmp_path):
    frame = pd.DataFrame(
        {
            "id": [2**60 + 1, 7, 8, 9],
            "capital": pd.Series([10.25, None, 30, 22.5]).astype(dtype),
            "region": ["Équateur", "west", None, "west"],
            "share": [0.125, 0.5, 1e-3, 2],
        }
    )
    frame.to_csv(tmp_path / "survey.csv", index=False)
    with pytest.warns(cf.CashfloorWarning, match="row 2"):
        ours = cf.population(households=frame, by="region", out=tmp_path / "each.csv")
    with pytest.warns(cf.CashfloorWarning, match="row 3"):
        theirs = cf.population(households=tmp_path / "survey.csv", by="region")
    assert ours.to_dict() == theirs.to_dict()
    each = pd.read_csv(tmp_path / "each.csv")
    assert each[["id", "share"]].equals(frame[["id", "share"]])


IDS = [2**53, 2**53 + 1, None, -(2**62) - 1]


@pytest.mark.parametrize(
    "ids",
    [
        pd.Series(IDS, dtype="Int64"),
        pd.Series(IDS, dtype="Int64").astype("category"),
        pd.array(IDS, dtype="Int64"),
        pd.Series(IDS, dtype="int64[pyarrow]"),
        pl.Series(IDS),
        pa.array(IDS),
        pa.chunked_array([IDS[:2], IDS[2:]]),
    ],
)
def test_large_integers_beside_a_null_keep_every_digit(ids):
    groups = cf.population(households={"capital": [5, 15, 25, 35], "id": ids}, by="id").groups
    assert {group.name for group in groups} == {"" if it is None else str(it) for it in IDS}


@pytest.mark.parametrize("frame", [pa.table, pa.record_batch, pl.DataFrame])
def test_arrow_and_polars_are_read_as_a_mapping_is(frame):
    columns = {"capital": [10.25, None, 30.0, 4.0], "region": ["west", "east", None, "west"]}
    with pytest.warns(cf.CashfloorWarning, match="row 2"):
        ours, theirs = (
            cf.population(households=it, by="region") for it in (frame(columns), columns)
        )
    assert ours == theirs


@pytest.mark.parametrize("frame", [pa.table, pl.DataFrame, pd.DataFrame, dict])
@pytest.mark.parametrize("place", [[{"x": 1.5, "y": 2}, {"x": 3.5, "y": 4}], [[1.5], [3.5]]])
def test_a_nested_column_matters_only_if_it_is_used(frame, place):
    table = frame({"capital": [10, 30], "place": place})
    assert cf.population(households=table) == cf.population(households={"capital": [10, 30]})
    with pytest.raises(cf.InputError, match="place"):
        cf.population(households=table, capital_column="place")


def test_a_lazy_frame_is_refused_with_the_remedy():
    with pytest.raises(cf.InputError, match="collect"):
        cf.population(households=pl.LazyFrame({"capital": [10, 30]}))


def test_a_number_among_texts_keeps_its_decimal_point():
    mixed = {"capital": [1.234, Decimal("2.345"), "30,5"]}
    plain = {"capital": [1.234, 2.345, 30.5]}
    assert cf.population(households=mixed) == cf.population(households=plain)


def test_single_precision_and_dates_are_read_as_they_print():
    days = pd.to_datetime(["2020-01-31", "2020-01-31", None])
    frame = pd.DataFrame({"capital": np.float32([10.1, 999.99, 30]), "day": days})
    with pytest.warns(cf.CashfloorWarning, match="row 2"):
        groups = cf.population(households=frame, missing="999.99", by="day").groups
    assert (groups[0].name, groups[0].total_cost) == ("2020-01-31", cf.solve().cost(10.1))


def test_a_masked_value_is_missing():
    capital = np.ma.masked_array([10, 25, 30], mask=[False, True, False])
    with pytest.warns(cf.CashfloorWarning, match="row 2"):
        result = cf.population(households={"capital": capital})
    assert result.total_cost == cf.population(households={"capital": [10, 30]}).total_cost


def test_an_output_never_replaces_an_input(tmp_path):
    survey = tmp_path / "survey.csv"
    survey.write_text("capital\n10\n30\n")
    with pytest.raises(cf.InputError, match="would replace"):
        cf.population(households=survey, out=survey)


def simulated(scenario):
    return cf.simulate(scenario, paths=50_000, at=20)


@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
def test_scenarios_and_results_cross_processes(method):
    scenario = cf.Scenario().set({"losses.remaining": {"law": "discrete", "values": [0.5, 0.9]}})
    here = simulated(scenario)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(simulated, [scenario]).get(60) == here
        assert pool.apply_async(cf.solve, [scenario]).get(60).cost(25) == cf.solve(scenario).cost(
            25
        )


@pytest.mark.parametrize(
    # Each call would take several times as many seconds as it is given to stop.
    ("call", "patience"),
    [
        (lambda out: cf.simulate(paths=1e10, sample_paths=out), 60),
        (lambda out: cf.solve(method="finite-difference", nodes=50_000, plot=out), 3),
        (lambda out: cf.solve(method="finite-difference", nodes=50_000), 3),
    ],
)
def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c(call, patience, tmp_path):
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        call(tmp_path / "out")
    # The work stops too, and leaves no file.
    for _ in range(10 * patience):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.01:
            break
    else:
        pytest.fail("the work went on")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("dtype", ["int32", "float32", ">f8"])
def test_a_long_column_arrives_whole_and_in_order(dtype):
    weight = np.arange(20_001)
    capital = np.where(weight < 10_000, 10, 100)
    table = {"capital": capital.astype(dtype), "weight": weight.astype(dtype)}
    result = cf.population(households=table, weight_column="weight")
    assert result.total_weight == weight.sum()
    assert result.share_below_poverty_line == pytest.approx(weight[:10_000].sum() / weight.sum())
