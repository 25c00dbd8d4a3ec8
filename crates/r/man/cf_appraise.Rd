% `cargo xtask bindings` writes this file from the options' records.
\name{cf_appraise}
\alias{cf_appraise}
\title{Set the scenario's programmes beside the least that their results could cost}
\description{Set the scenario's programmes beside the least that their results could cost.}
\usage{
cf_appraise(
    scenario = NULL, households = NULL, set = NULL, at = NULL, years = NULL,
    futures = NULL, return_periods = NULL, precision = NULL, tune = FALSE,
    by = NULL, capital_column = NULL, weight_column = NULL, size_column = NULL,
    negative = NULL, decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, plot = NULL,
    threads = NULL, seed = NULL, encoding = NULL, id_column = NULL,
    where = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{households}{Appraise the programmes for this survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or
sav, also in gzip or zip; or a data frame.}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{at}{The capital of one household, if there is no survey (default: the poverty line).}
\item{years}{How many years to project (default: 20).}
\item{futures}{Histories of the shared events to draw; 0 leaves out the bad-year bills (default:
1000).}
\item{return_periods}{For each N, give the bill that is exceeded one year in N; there may be several
(default: 10,20,100).}
\item{precision}{The standard error to reach in each programme's cost and poverty, as a share: 1e-4
to 0.1 (default: 0.002).}
\item{tune}{Also find each programme's line and amount with the least poverty at no greater cost.}
\item{by}{Also give the totals for each value of this column.}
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
\item{plot}{Draw each programme beside the frontier of cost against poverty.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
\item{encoding}{The encoding of text, such as windows-1251, where the file does not state it
(default: UTF-8, or else a guess).}
\item{id_column}{The column that tells households apart, by numbers or by text. In a survey, rows
with one id count once, and must agree; there may be several (default: none in a survey, and
"household" in a panel).}
\item{where}{Use only the rows with this value, code or label. Values for one column are
alternatives; a map of columns to values.}
}
\value{A \link{cashfloor_result}.}
