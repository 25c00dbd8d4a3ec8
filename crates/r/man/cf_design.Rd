% `cargo xtask bindings` writes this file from the options' records.
\name{cf_design}
\alias{cf_design}
\title{Find the insurance that costs the government least}
\description{Find the insurance that costs the government least.}
\usage{
cf_design(
    scenario = NULL, set = NULL, cover = NULL, loading = NULL,
    by_wealth = FALSE, at = NULL, tolerance = NULL, plot = NULL, threads = NULL,
    seed = NULL, households = NULL, set_from = NULL, by = NULL,
    capital_column = NULL, weight_column = NULL, size_column = NULL,
    negative = NULL, decimal = NULL, sheet = NULL, encoding = NULL,
    missing = NULL, scale = NULL, dash_as_zero = FALSE, skip_rows = NULL,
    keep_rows = NULL, out = NULL, id_column = NULL, where = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{cover}{The covers to try: proportional, excess-of-loss, total-loss or index; there may be
several (default: all, index only if the scenario has shared events).}
\item{loading}{The insurer's mark-up on expected claims (default: the scenario's, or 0.5).}
\item{by_wealth}{Choose the contract at each capital together with the transfers, by default to a
tolerance of 1e-4, and compare it with the best constant one.}
\item{at}{The household's capital; with \code{by_wealth}, a list or FROM:TO:COUNT (default: the
poverty line).}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{plot}{Draw the cost against the retention; by wealth, the cost and cover against capital.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
\item{households}{Find each household's best contract, and the best single one for this whole
survey: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; or a data frame.}
\item{set_from}{Give each household its own value of a numeric scenario key, from this column; there
may be several.}
\item{by}{Also give the totals for each value of this column.}
\item{capital_column}{The households' column of capital (default: "capital", or the only column).}
\item{weight_column}{The number of households that each row stands for (default: 1).}
\item{size_column}{The household's size. The scenario then describes one person: capital is divided
by the size, and the weight is multiplied by it.}
\item{negative}{What to do with negative capital (default: refuse). One of "refuse", "zero",
"skip".}
\item{decimal}{The table's decimal mark, where its cells do not show it. One of "point", "comma".}
\item{sheet}{The sheet of a workbook (default: the one that has the columns).}
\item{encoding}{The encoding of text, such as windows-1251, where the file does not state it
(default: UTF-8, or else a guess).}
\item{missing}{Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a
row with one is skipped; a map gives each column its own.}
\item{scale}{Multiply a column, as in share=0.01 for percentages; there may be several.}
\item{dash_as_zero}{Read a dash as 0, and not as "not known".}
\item{skip_rows}{Rows to leave out, such as totals, by the numbers that messages give them; there
may be several.}
\item{keep_rows}{Rows that are records, although they look like totals or the like; there may be
several.}
\item{out}{Write each household's row with its best contract: CSV, or .tsv or .xlsx by the ending.}
\item{id_column}{The column that tells households apart, by numbers or by text. In a survey, rows
with one id count once, and must agree; there may be several (default: none in a survey, and
"household" in a panel).}
\item{where}{Use only the rows with this value, code or label. Values for one column are
alternatives; a map of columns to values.}
}
\value{A \link{cashfloor_result}.}
