% `cargo xtask bindings` writes this file from the options' records.
\name{cf_fit}
\alias{cf_fit}
\title{Fit a loss law to records, and write it into a scenario}
\description{Fit a loss law to records, and write it into a scenario.}
\usage{
cf_fit(
    file, scenario = NULL, loss_column = NULL, value_column = NULL,
    weight_column = NULL, period_columns = NULL, shared_above = NULL,
    cap = FALSE, law = NULL, years_per_row = NULL, resamples = NULL, set = NULL,
    out = NULL, decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, plot = NULL,
    threads = NULL, seed = NULL, encoding = NULL, blank_as_zero = FALSE,
    where = NULL)
}
\arguments{
\item{file}{The records: CSV, TSV, xlsx, xlsb, xls, ods, dta or sav, also in gzip or zip; or a data
frame.}
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{loss_column}{The share lost, or with \code{value_column} the amount (default: "loss", or the
only column).}
\item{value_column}{What the loss is to be divided by.}
\item{weight_column}{The survey weights (default: each row counts as one).}
\item{period_columns}{Rows that agree in these columns share a period, and are resampled together;
there may be several.}
\item{shared_above}{Make a shared event of each period whose mean share lost is above this, and fit
the laws to the other periods; needs \code{period_columns} and \code{years_per_row}.}
\item{cap}{Count shares above 1 as total losses, in place of refusing them.}
\item{law}{Fit and take this law alone; beta-alpha is Beta(alpha, 1) (default: the best by AIC that
reproduces the records' cost, or else empirical). One of "beta-alpha", "beta", "kumaraswamy",
"mbbefd", "empirical".}
\item{years_per_row}{The years that a row covers; the loss rate is then events / (rows × years).}
\item{resamples}{Give 90\% intervals for the threshold and the cost, from this many resamples: 10 to
100,000.}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{out}{Write the scenario with the chosen law, ready for \code{solve}.}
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
\item{plot}{Draw the records against the fitted laws.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
\item{encoding}{The encoding of text, such as windows-1251, where the file does not state it
(default: UTF-8, or else a guess).}
\item{blank_as_zero}{Read an empty cell in the column of losses as no loss, in place of skipping its
row.}
\item{where}{Use only the rows with this value, code or label. Values for one column are
alternatives; a map of columns to values.}
}
\value{A \link{cashfloor_result}.}
