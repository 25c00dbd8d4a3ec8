% `cargo xtask bindings` writes this file from the options' records.
\name{cf_report}
\alias{cf_report}
\title{Write one self-contained HTML page to hand over}
\description{Write one self-contained HTML page to hand over.}
\usage{
cf_report(
    scenario = NULL, households = NULL, set = NULL, out = NULL, title = NULL,
    loading = NULL, capital_column = NULL, weight_column = NULL,
    size_column = NULL, by = NULL, negative = NULL, budget = NULL,
    decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, at = NULL,
    tolerance = NULL, threads = NULL, seed = NULL, panel = NULL,
    id_column = NULL, time_column = NULL, set_from = NULL, encoding = NULL,
    where = NULL, panel_capital_column = NULL, panel_weight_column = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{households}{Add the budget for this survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also
in gzip or zip; or a data frame.}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{out}{Where to write the page.}
\item{title}{The page's heading. It is shown as text, never as markup (default: When to top up a
household's capital).}
\item{loading}{The insurer's mark-up on expected claims (default: the scenario's, or 0.5).}
\item{capital_column}{The households' column of capital (default: "capital", or the only column).}
\item{weight_column}{The number of households that each row stands for (default: 1).}
\item{size_column}{The household's size. The scenario then describes one person: capital is divided
by the size, and the weight is multiplied by it.}
\item{by}{Also give the totals for each value of this column.}
\item{negative}{What to do with negative capital (default: refuse). One of "refuse", "zero",
"skip".}
\item{budget}{Use the highest poverty.price whose expected discounted cost is at most this.}
\item{decimal}{The table's decimal mark, where its cells do not show it. One of "point", "comma".}
\item{sheet}{The sheet of a workbook (default: the one that has the columns).}
\item{missing}{Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
row with one is skipped; a map gives each column its own.}
\item{scale}{Multiply a column, as in share=0.01 for percentages; there may be several.}
\item{dash_as_zero}{Read a dash as 0, and not as "not known".}
\item{skip_rows}{Rows to leave out, such as totals, by the numbers that messages give them; there
may be several.}
\item{keep_rows}{Rows that are records, although they look like totals or the like; there may be
several.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
strategy's edges and a few above).}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
\item{panel}{Test the model against this panel, which is read with the same options as the survey:
CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; or a data frame.}
\item{id_column}{The column that tells households apart, by numbers or by text. In a survey, rows
with one id count once, and must agree; there may be several (default: none in a survey, and
"household" in a panel).}
\item{time_column}{The panel's column of time: years, or dates such as 2020-01-31 (default:
"time").}
\item{set_from}{Give each household its own value of a numeric scenario key, from this column; there
may be several.}
\item{encoding}{The encoding of text, such as windows-1251, where the file does not state it
(default: UTF-8, or else a guess).}
\item{where}{Use only the rows with this value, code or label. Values for one column are
alternatives; a map of columns to values.}
\item{panel_capital_column}{The panel's column of capital (default: the same as the survey's).}
\item{panel_weight_column}{The panel's column of weights, or "none" (default: the same as the
survey's).}
}
\value{A \link{cashfloor_result}.}
