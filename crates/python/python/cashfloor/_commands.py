"""The commands. `cargo xtask bindings` writes this file from the options' records."""

from collections.abc import Collection, Mapping
from typing import Any

from ._call import Bands, Path, ScenarioLike, Table, Values, Words, run
from ._results import Fit, Report, Result, Solution


def solve(
    scenario: ScenarioLike | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    tolerance: float | None = None,
    plot: Path | None = None,
    method: str | None = None,
    nodes: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Solution:
    """Find when to transfer, how much, and what it costs.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
            strategy's edges and a few above).
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        plot: Draw the cost and that of the floor rule, with the action zones shaded.
        method: How the inequality is solved (default: collocation). One of "collocation",
            "finite-difference".
        nodes: Nodes of the finite-difference grid; for collocation, the size at which refinement
            stops.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Solution(*run("solve", locals()))


def evaluate(
    scenario: ScenarioLike | None = None,
    *,
    threshold: float | None = None,
    trigger: float | None = None,
    cutoff: float | None = None,
    band: Bands | None = None,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    tolerance: float | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Solution:
    """Find the cost of a given strategy, and whether it is optimal.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        threshold: Lift capital below the trigger to this level (default: the trigger, or else the
            floor).
        trigger: Wait until capital is below this level (default: the threshold).
        cutoff: Pay nothing below this capital, except within bands; needs poverty.price (default:
            0).
        band: Also lift capital from FROM up to TO, or only that below UNTIL; there may be several.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
            strategy's edges and a few above).
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        plot: Draw the cost and that of the floor rule, with the action zones shaded.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Solution(*run("evaluate", locals()))


def compare(
    scenario: ScenarioLike | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Result:
    """Set the optimal strategy beside the floor rule, perpetual support and no help.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
            strategy's edges and a few above).
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Result(*run("compare", locals()))


def design(
    scenario: ScenarioLike | None = None,
    households: Table | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    cover: Words | None = None,
    loading: float | None = None,
    by_wealth: bool = False,
    at: Values | None = None,
    tolerance: float | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
    set_from: Mapping[str, Values] | Words | None = None,
    by: str | None = None,
    capital_column: str | None = None,
    weight_column: str | None = None,
    size_column: str | None = None,
    negative: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    scale: Mapping[str, Values] | Words | None = None,
    dash_as_zero: bool = False,
    skip_rows: int | Collection[int] | None = None,
    keep_rows: int | Collection[int] | None = None,
    out: Path | None = None,
    id_column: Words | None = None,
    where: Mapping[str, Values] | Words | None = None,
) -> Result:
    """Find the insurance that costs the government least.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        households: Find each household's best contract, and the best single one for this whole
            survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; or a data
            frame.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        cover: The covers to try: proportional, excess-of-loss, total-loss or index; there may be
            several (default: all, index only if the scenario has shared events).
        loading: The insurer's mark-up on expected claims (default: the scenario's, or 0.5).
        by_wealth: Choose the contract at each capital together with the transfers, by default to a
            tolerance of 1e-4, and compare it with the best constant one.
        at: The household's capital; with `by_wealth`, a list or FROM:TO:COUNT (default: the poverty
            line).
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        plot: Draw the cost against the retention; by wealth, the cost and cover against capital.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
        set_from: Give each household its own value of a numeric scenario key, from this column;
            there may be several.
        by: Also give the totals for each value of this column.
        capital_column: The households' column of capital (default: "capital", or the only column).
        weight_column: The number of households that each row stands for (default: 1).
        size_column: The household's size. The scenario then describes one person: capital is
            divided by the size, and the weight is multiplied by it.
        negative: What to do with negative capital (default: refuse). One of "refuse", "zero",
            "skip".
        decimal: The table's decimal mark, where its cells do not show it. One of "point", "comma".
        sheet: The sheet of a workbook (default: the one that has the columns).
        encoding: The encoding of text, such as windows-1251, where the file does not state it
            (default: UTF-8, or else a guess).
        missing: Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
            row with one is skipped; a map gives each column its own.
        scale: Multiply a column, as in share=0.01 for percentages; there may be several.
        dash_as_zero: Read a dash as 0, and not as "not known".
        skip_rows: Rows to leave out, such as totals, by the numbers that messages give them; there
            may be several.
        keep_rows: Rows that are records, although they look like totals or the like; there may be
            several.
        out: Write each household's row with its best contract: CSV, or .tsv or .xlsx by the ending.
        id_column: The column that tells households apart, by numbers or by text. In a survey, rows
            with one id count once, and must agree; there may be several (default: none in a survey,
            and "household" in a panel).
        where: Use only the rows with this value, code or label. Values for one column are
            alternatives; a map of columns to values.
    """
    return Result(*run("design", locals()))


def sweep(
    scenario: ScenarioLike | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    vary: Mapping[str, Values] | Words,
    at: Values | None = None,
    tolerance: float | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Result:
    """Solve over a grid of scenario values.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        vary: KEY=FIRST:LAST:COUNT, ends included, or KEY=A,B,C. Several make a grid, in which the
            last changes fastest; there may be several.
        at: Capital levels at which to add the cost and the trapping probability, each a number or
            FROM:TO:COUNT.
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        plot: Draw the threshold and the cost against the first key, with a line for values of a
            second.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Result(*run("sweep", locals()))


def fit(
    file: Table,
    scenario: ScenarioLike | None = None,
    *,
    loss_column: str | None = None,
    value_column: str | None = None,
    weight_column: str | None = None,
    period_columns: Words | None = None,
    shared_above: float | None = None,
    cap: bool = False,
    law: str | None = None,
    years_per_row: float | None = None,
    resamples: int | None = None,
    set: Mapping[str, Any] | None = None,
    out: Path | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    scale: Mapping[str, Values] | Words | None = None,
    dash_as_zero: bool = False,
    skip_rows: int | Collection[int] | None = None,
    keep_rows: int | Collection[int] | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    blank_as_zero: bool = False,
    where: Mapping[str, Values] | Words | None = None,
) -> Fit:
    """Fit a loss law to records, and write it into a scenario.

    Args:
        file: The records: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; or a
            data frame.
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        loss_column: The share lost, or with `value_column` the amount (default: "loss", or the only
            column).
        value_column: What the loss is to be divided by.
        weight_column: The survey weights (default: each row counts as one).
        period_columns: Rows that agree in these columns share a period, and are resampled together;
            there may be several.
        shared_above: Make a shared event of each period whose mean share lost is above this, and
            fit the laws to the other periods; needs `period_columns` and `years_per_row`.
        cap: Count shares above 1 as total losses, in place of refusing them.
        law: Fit and take this law alone; beta-alpha is Beta(alpha, 1) (default: the best by AIC
            that reproduces the records' cost, or else empirical). One of "beta-alpha", "beta",
            "kumaraswamy", "mbbefd", "empirical".
        years_per_row: The years that a row covers; the loss rate is then events / (rows × years).
        resamples: Give 90% intervals for the threshold and the cost, from this many resamples: 10
            to 100,000.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        out: Write the scenario with the chosen law, ready for `solve`.
        decimal: The table's decimal mark, where its cells do not show it. One of "point", "comma".
        sheet: The sheet of a workbook (default: the one that has the columns).
        missing: Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
            row with one is skipped; a map gives each column its own.
        scale: Multiply a column, as in share=0.01 for percentages; there may be several.
        dash_as_zero: Read a dash as 0, and not as "not known".
        skip_rows: Rows to leave out, such as totals, by the numbers that messages give them; there
            may be several.
        keep_rows: Rows that are records, although they look like totals or the like; there may be
            several.
        plot: Draw the records against the fitted laws.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
        encoding: The encoding of text, such as windows-1251, where the file does not state it
            (default: UTF-8, or else a guess).
        blank_as_zero: Read an empty cell in the column of losses as no loss, in place of skipping
            its row.
        where: Use only the rows with this value, code or label. Values for one column are
            alternatives; a map of columns to values.
    """
    return Fit(*run("fit", locals()))


def calibrate(
    scenario: ScenarioLike | None = None,
    panel: Table | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    id_column: Words | None = None,
    time_column: str | None = None,
    capital_column: str | None = None,
    weight_column: str | None = None,
    size_column: str | None = None,
    negative: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    scale: Mapping[str, Values] | Words | None = None,
    dash_as_zero: bool = False,
    skip_rows: int | Collection[int] | None = None,
    keep_rows: int | Collection[int] | None = None,
    out: Path | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    where: Mapping[str, Values] | Words | None = None,
) -> Fit:
    """Fit growth to a panel of households, and test the model against it.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        panel: The panel, with a row for each household and time: CSV, TSV, xlsx, xlsb, xls, ods,
            dta or sav, also in gzip or zip; or a data frame.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the deciles of the
            panel).
        id_column: The column that tells households apart, by numbers or by text. In a survey, rows
            with one id count once, and must agree; there may be several (default: none in a survey,
            and "household" in a panel).
        time_column: The panel's column of time: years, or dates such as 2020-01-31 (default:
            "time").
        capital_column: The households' column of capital (default: "capital", or the only column).
        weight_column: The number of households that each row stands for (default: 1).
        size_column: The household's size. The scenario then describes one person: capital is
            divided by the size, and the weight is multiplied by it.
        negative: What to do with negative capital (default: refuse). One of "refuse", "zero",
            "skip".
        decimal: The table's decimal mark, where its cells do not show it. One of "point", "comma".
        sheet: The sheet of a workbook (default: the one that has the columns).
        missing: Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
            row with one is skipped; a map gives each column its own.
        scale: Multiply a column, as in share=0.01 for percentages; there may be several.
        dash_as_zero: Read a dash as 0, and not as "not known".
        skip_rows: Rows to leave out, such as totals, by the numbers that messages give them; there
            may be several.
        keep_rows: Rows that are records, although they look like totals or the like; there may be
            several.
        out: Write the scenario with the fitted growth, ready for `solve`.
        plot: Draw the fitted gain beside the mean losses, and the backtest.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
        encoding: The encoding of text, such as windows-1251, where the file does not state it
            (default: UTF-8, or else a guess).
        where: Use only the rows with this value, code or label. Values for one column are
            alternatives; a map of columns to values.
    """
    return Fit(*run("calibrate", locals()))


def population(
    scenario: ScenarioLike | None = None,
    households: Table | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    capital_column: str | None = None,
    weight_column: str | None = None,
    size_column: str | None = None,
    by: str | None = None,
    negative: str | None = None,
    budget: float | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    scale: Mapping[str, Values] | Words | None = None,
    dash_as_zero: bool = False,
    skip_rows: int | Collection[int] | None = None,
    keep_rows: int | Collection[int] | None = None,
    out: Path | None = None,
    tolerance: float | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
    set_from: Mapping[str, Values] | Words | None = None,
    encoding: str | None = None,
    id_column: Words | None = None,
    where: Mapping[str, Values] | Words | None = None,
) -> Result:
    """Cost the optimal strategy for a weighted survey of households.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        households: The survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; or
            a data frame.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        capital_column: The households' column of capital (default: "capital", or the only column).
        weight_column: The number of households that each row stands for (default: 1).
        size_column: The household's size. The scenario then describes one person: capital is
            divided by the size, and the weight is multiplied by it.
        by: Also give the totals for each value of this column.
        negative: What to do with negative capital (default: refuse). One of "refuse", "zero",
            "skip".
        budget: Use the highest poverty.price whose expected discounted cost is at most this.
        decimal: The table's decimal mark, where its cells do not show it. One of "point", "comma".
        sheet: The sheet of a workbook (default: the one that has the columns).
        missing: Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
            row with one is skipped; a map gives each column its own.
        scale: Multiply a column, as in share=0.01 for percentages; there may be several.
        dash_as_zero: Read a dash as 0, and not as "not known".
        skip_rows: Rows to leave out, such as totals, by the numbers that messages give them; there
            may be several.
        keep_rows: Rows that are records, although they look like totals or the like; there may be
            several.
        out: Write each household's row with its transfer and cost: CSV, or .tsv or .xlsx by the
            ending.
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        plot: Draw how poverty falls as the budget grows.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
        set_from: Give each household its own value of a numeric scenario key, from this column;
            there may be several.
        encoding: The encoding of text, such as windows-1251, where the file does not state it
            (default: UTF-8, or else a guess).
        id_column: The column that tells households apart, by numbers or by text. In a survey, rows
            with one id count once, and must agree; there may be several (default: none in a survey,
            and "household" in a panel).
        where: Use only the rows with this value, code or label. Values for one column are
            alternatives; a map of columns to values.
    """
    return Result(*run("population", locals()))


def project(
    scenario: ScenarioLike | None = None,
    households: Table | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    years: float | None = None,
    futures: float | None = None,
    return_periods: float | Collection[float] | None = None,
    threshold: float | None = None,
    trigger: float | None = None,
    cutoff: float | None = None,
    band: Bands | None = None,
    capital_column: str | None = None,
    weight_column: str | None = None,
    size_column: str | None = None,
    by: str | None = None,
    negative: str | None = None,
    budget: float | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    scale: Mapping[str, Values] | Words | None = None,
    dash_as_zero: bool = False,
    skip_rows: int | Collection[int] | None = None,
    keep_rows: int | Collection[int] | None = None,
    at: Values | None = None,
    tolerance: float | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
    set_from: Mapping[str, Values] | Words | None = None,
    encoding: str | None = None,
    id_column: Words | None = None,
    where: Mapping[str, Values] | Words | None = None,
) -> Result:
    """Give each year's budget, the bill of a bad year, and poverty over time.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        households: Project this survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or
            zip; or a data frame.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        years: How many years to project (default: 20).
        futures: Histories of the shared events to draw; 0 leaves out the bad-year bills (default:
            10000).
        return_periods: For each N, give the bill that is exceeded one year in N; there may be
            several (default: 10,20,100).
        threshold: Lift capital below the trigger to this level (default: the trigger, or else the
            floor).
        trigger: Wait until capital is below this level (default: the threshold).
        cutoff: Pay nothing below this capital, except within bands; needs poverty.price (default:
            0).
        band: Also lift capital from FROM up to TO, or only that below UNTIL; there may be several.
        capital_column: The households' column of capital (default: "capital", or the only column).
        weight_column: The number of households that each row stands for (default: 1).
        size_column: The household's size. The scenario then describes one person: capital is
            divided by the size, and the weight is multiplied by it.
        by: Also give the totals for each value of this column.
        negative: What to do with negative capital (default: refuse). One of "refuse", "zero",
            "skip".
        budget: Use the highest poverty.price whose expected discounted cost is at most this.
        decimal: The table's decimal mark, where its cells do not show it. One of "point", "comma".
        sheet: The sheet of a workbook (default: the one that has the columns).
        missing: Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
            row with one is skipped; a map gives each column its own.
        scale: Multiply a column, as in share=0.01 for percentages; there may be several.
        dash_as_zero: Read a dash as 0, and not as "not known".
        skip_rows: Rows to leave out, such as totals, by the numbers that messages give them; there
            may be several.
        keep_rows: Rows that are records, although they look like totals or the like; there may be
            several.
        at: The capital of one household, if there is no survey (default: the poverty line).
        tolerance: The tolerance to which the strategy is found, as in `solve` (default: 1e-8).
        plot: Draw the yearly bill with its bad years, and poverty over time.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
        set_from: Give each household its own value of a numeric scenario key, from this column;
            there may be several.
        encoding: The encoding of text, such as windows-1251, where the file does not state it
            (default: UTF-8, or else a guess).
        id_column: The column that tells households apart, by numbers or by text. In a survey, rows
            with one id count once, and must agree; there may be several (default: none in a survey,
            and "household" in a panel).
        where: Use only the rows with this value, code or label. Values for one column are
            alternatives; a map of columns to values.
    """
    return Result(*run("project", locals()))


def appraise(
    scenario: ScenarioLike | None = None,
    households: Table | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    years: float | None = None,
    futures: float | None = None,
    return_periods: float | Collection[float] | None = None,
    precision: float | None = None,
    tune: bool = False,
    by: str | None = None,
    capital_column: str | None = None,
    weight_column: str | None = None,
    size_column: str | None = None,
    negative: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    scale: Mapping[str, Values] | Words | None = None,
    dash_as_zero: bool = False,
    skip_rows: int | Collection[int] | None = None,
    keep_rows: int | Collection[int] | None = None,
    plot: Path | None = None,
    threads: int | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    id_column: Words | None = None,
    where: Mapping[str, Values] | Words | None = None,
) -> Result:
    """Set the scenario's programmes beside the least that their results could cost.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        households: Appraise the programmes for this survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or
            sav, also in gzip or zip; or a data frame.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: The capital of one household, if there is no survey (default: the poverty line).
        years: How many years to project (default: 20).
        futures: Histories of the shared events to draw; 0 leaves out the bad-year bills (default:
            1000).
        return_periods: For each N, give the bill that is exceeded one year in N; there may be
            several (default: 10,20,100).
        precision: The standard error to reach in each programme's cost and poverty, as a share:
            1e-4 to 0.1 (default: 0.002).
        tune: Also find each programme's line and amount with the least poverty at no greater cost.
        by: Also give the totals for each value of this column.
        capital_column: The households' column of capital (default: "capital", or the only column).
        weight_column: The number of households that each row stands for (default: 1).
        size_column: The household's size. The scenario then describes one person: capital is
            divided by the size, and the weight is multiplied by it.
        negative: What to do with negative capital (default: refuse). One of "refuse", "zero",
            "skip".
        decimal: The table's decimal mark, where its cells do not show it. One of "point", "comma".
        sheet: The sheet of a workbook (default: the one that has the columns).
        missing: Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
            row with one is skipped; a map gives each column its own.
        scale: Multiply a column, as in share=0.01 for percentages; there may be several.
        dash_as_zero: Read a dash as 0, and not as "not known".
        skip_rows: Rows to leave out, such as totals, by the numbers that messages give them; there
            may be several.
        keep_rows: Rows that are records, although they look like totals or the like; there may be
            several.
        plot: Draw each programme beside the frontier of cost against poverty.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
        encoding: The encoding of text, such as windows-1251, where the file does not state it
            (default: UTF-8, or else a guess).
        id_column: The column that tells households apart, by numbers or by text. In a survey, rows
            with one id count once, and must agree; there may be several (default: none in a survey,
            and "household" in a panel).
        where: Use only the rows with this value, code or label. Values for one column are
            alternatives; a map of columns to values.
    """
    return Result(*run("appraise", locals()))


def report(
    scenario: ScenarioLike | None = None,
    households: Table | None = None,
    panel: Table | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    out: Path | None = None,
    title: str | None = None,
    loading: float | None = None,
    capital_column: str | None = None,
    weight_column: str | None = None,
    size_column: str | None = None,
    by: str | None = None,
    negative: str | None = None,
    budget: float | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    scale: Mapping[str, Values] | Words | None = None,
    dash_as_zero: bool = False,
    skip_rows: int | Collection[int] | None = None,
    keep_rows: int | Collection[int] | None = None,
    at: Values | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    id_column: Words | None = None,
    time_column: str | None = None,
    set_from: Mapping[str, Values] | Words | None = None,
    encoding: str | None = None,
    where: Mapping[str, Values] | Words | None = None,
    panel_capital_column: str | None = None,
    panel_weight_column: str | None = None,
) -> Report:
    """Write one self-contained HTML page to hand over.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        households: Add the budget for this survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also
            in gzip or zip; or a data frame.
        panel: Test the model against this panel, which is read with the same options as the survey:
            CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; or a data frame.
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        out: Where to write the page.
        title: The page's heading. It is shown as text, never as markup (default: When to top up a
            household's capital).
        loading: The insurer's mark-up on expected claims (default: the scenario's, or 0.5).
        capital_column: The households' column of capital (default: "capital", or the only column).
        weight_column: The number of households that each row stands for (default: 1).
        size_column: The household's size. The scenario then describes one person: capital is
            divided by the size, and the weight is multiplied by it.
        by: Also give the totals for each value of this column.
        negative: What to do with negative capital (default: refuse). One of "refuse", "zero",
            "skip".
        budget: Use the highest poverty.price whose expected discounted cost is at most this.
        decimal: The table's decimal mark, where its cells do not show it. One of "point", "comma".
        sheet: The sheet of a workbook (default: the one that has the columns).
        missing: Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
            row with one is skipped; a map gives each column its own.
        scale: Multiply a column, as in share=0.01 for percentages; there may be several.
        dash_as_zero: Read a dash as 0, and not as "not known".
        skip_rows: Rows to leave out, such as totals, by the numbers that messages give them; there
            may be several.
        keep_rows: Rows that are records, although they look like totals or the like; there may be
            several.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
            strategy's edges and a few above).
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
        id_column: The column that tells households apart, by numbers or by text. In a survey, rows
            with one id count once, and must agree; there may be several (default: none in a survey,
            and "household" in a panel).
        time_column: The panel's column of time: years, or dates such as 2020-01-31 (default:
            "time").
        set_from: Give each household its own value of a numeric scenario key, from this column;
            there may be several.
        encoding: The encoding of text, such as windows-1251, where the file does not state it
            (default: UTF-8, or else a guess).
        where: Use only the rows with this value, code or label. Values for one column are
            alternatives; a map of columns to values.
        panel_capital_column: The panel's column of capital (default: the same as the survey's).
        panel_weight_column: The panel's column of weights, or "none" (default: the same as the
            survey's).
    """
    return Report(*run("report", locals()))


def closed_form(
    scenario: ScenarioLike | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    threshold: float | None = None,
    trigger: float | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Result:
    """Use the exact solution: Beta(alpha, 1) losses, no insurance, no tiers.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
            strategy's edges and a few above).
        threshold: Lift capital below the trigger to this level (default: the trigger, or else the
            optimal strategy).
        trigger: Wait until capital is below this level (default: the threshold).
        tolerance: Checked but not needed, so that a script can ask the same of every method
            (default: 1e-8).
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Result(*run("closed_form", locals()))


def simulate(
    scenario: ScenarioLike | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    tolerance: float | None = None,
    threshold: float | None = None,
    trigger: float | None = None,
    cutoff: float | None = None,
    band: Bands | None = None,
    optimize: bool = False,
    paths: float | None = None,
    precision: float | None = None,
    estimator: str | None = None,
    sample_paths: Path | None = None,
    sample_count: float | None = None,
    years: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Result:
    """Estimate a strategy's cost from exact random paths.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
            strategy's edges and a few above).
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        threshold: Lift capital below the trigger to this level (default: the trigger, or else the
            floor).
        trigger: Wait until capital is below this level (default: the threshold).
        cutoff: Pay nothing below this capital, except within bands; needs poverty.price (default:
            0).
        band: Also lift capital from FROM up to TO, or only that below UNTIL; there may be several.
        optimize: Find the best threshold by simulation alone, with a 99% interval.
        paths: Paths from each capital; with `precision`, the least number (default: 200000).
        precision: Run until each standard error is at most this share of the cost at the floor.
        estimator: How paths are turned into an estimate (default: controlled). One of "controlled",
            "plain".
        sample_paths: Write a few paths from the first capital, with their losses and transfers.
        sample_count: How many sample paths to write (default: 5).
        years: How many years each sample path lasts (default: 25).
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Result(*run("simulate", locals()))


def validate(
    scenario: ScenarioLike | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    at: Values | None = None,
    tolerance: float | None = None,
    threshold: float | None = None,
    trigger: float | None = None,
    cutoff: float | None = None,
    band: Bands | None = None,
    optimize: bool = False,
    paths: float | None = None,
    precision: float | None = None,
    estimator: str | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Result:
    """Set the grid solver, simulation and the closed form side by side.

    Args:
        scenario: The scenario, its file or its tables (default: the built-in one, which `init`
            writes).
        set: Set a scenario key, such as valuation.discount_rate; a map of keys to values.
        at: Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
            strategy's edges and a few above).
        tolerance: Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
            1e-8).
        threshold: Lift capital below the trigger to this level (default: the trigger, or else the
            floor).
        trigger: Wait until capital is below this level (default: the threshold).
        cutoff: Pay nothing below this capital, except within bands; needs poverty.price (default:
            0).
        band: Also lift capital from FROM up to TO, or only that below UNTIL; there may be several.
        optimize: Find the best threshold by simulation alone, with a 99% interval.
        paths: Paths from each capital; with `precision`, the least number (default: 200000).
        precision: Run until each standard error is at most this share of the cost at the floor.
        estimator: How paths are turned into an estimate (default: controlled). One of "controlled",
            "plain".
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Result(*run("validate", locals()))


def init(
    file: Path | None = None,
    *,
    out: Path | None = None,
    force: bool = False,
    threads: int | None = None,
    seed: int | None = None,
) -> Fit:
    """Write a commented scenario to start from.

    Args:
        file: Where to write it.
        out: The same as `file`.
        force: Replace the file if it exists.
        threads: Threads to use; results never depend on it (default: all cores).
        seed: Seed of any random numbers (default: 1).
    """
    return Fit(*run("init", locals()))
