% `cargo xtask bindings` writes this file from the options' records.
\name{cf_calibrate}
\alias{cf_calibrate}
\title{Fit growth to a panel of households, and test the model against it}
\description{Fit growth to a panel of households, and test the model against it.}
\usage{
cf_calibrate(
    scenario = NULL, panel, set = NULL, at = NULL, id_column = NULL,
    time_column = NULL, capital_column = NULL, weight_column = NULL,
    size_column = NULL, negative = NULL, decimal = NULL, sheet = NULL,
    missing = NULL, scale = NULL, dash_as_zero = FALSE, skip_rows = NULL,
    keep_rows = NULL, out = NULL, plot = NULL, threads = NULL, seed = NULL,
    encoding = NULL, where = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{panel}{The panel, with a row for each household and time: CSV, TSV, xlsx, xlsb, xls, ods, dta
or sav, also in gzip or zip; or a data frame.}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the deciles of the
panel).}
\item{id_column}{The column that tells households apart, by numbers or by text. In a survey, rows
with one id count once, and must agree; there may be several (default: none in a survey, and
"household" in a panel).}
\item{time_column}{The panel's column of time: years, or dates such as 2020-01-31 (default:
"time").}
\item{capital_column}{The households' column of capital (default: "capital", or the only column).}
\item{weight_column}{The number of households that each row stands for (default: 1).}
\item{size_column}{The household's size. The scenario then describes one person: capital is divided
by the size, and the weight is multiplied by it.}
\item{negative}{What to do with negative capital (default: refuse). One of "refuse", "zero",
"skip".}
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
\item{out}{Write the scenario with the fitted growth, ready for \code{solve}.}
\item{plot}{Draw the fitted gain beside the mean losses, and the backtest.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
\item{encoding}{The encoding of text, such as windows-1251, where the file does not state it
(default: UTF-8, or else a guess).}
\item{where}{Use only the rows with this value, code or label. Values for one column are
alternatives; a map of columns to values.}
}
\value{A \link{cashfloor_result}.}
