"""When should a government top up a poor household's capital, by how much, and at what cost?

Each command of the `cashfloor` program is a function, with an argument for each flag.

>>> import cashfloor as cf
>>> round(cf.solve(cf.Scenario().set({"household.poverty_line": 10})).strategy.threshold, 6)
13.332349
"""

from ._commands import (
    appraise,
    calibrate,
    closed_form,
    compare,
    design,
    evaluate,
    fit,
    init,
    population,
    project,
    report,
    simulate,
    solve,
    sweep,
    validate,
)
from ._errors import AccuracyWarning, CashfloorWarning, InputError, SolverError
from ._native import VERSION
from ._results import Chart, Fit, Record, Report, Result, Solution
from ._scenario import Scenario

__version__ = VERSION

__all__ = [
    "AccuracyWarning",
    "CashfloorWarning",
    "Chart",
    "Fit",
    "InputError",
    "Record",
    "Report",
    "Result",
    "Scenario",
    "Solution",
    "SolverError",
    "appraise",
    "calibrate",
    "closed_form",
    "compare",
    "design",
    "evaluate",
    "fit",
    "init",
    "population",
    "project",
    "report",
    "simulate",
    "solve",
    "sweep",
    "validate",
]
