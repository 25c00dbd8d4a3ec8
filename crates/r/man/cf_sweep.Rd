% `cargo xtask bindings` writes this file from the options' records.
\name{cf_sweep}
\alias{cf_sweep}
\title{Solve over a grid of scenario values}
\description{Solve over a grid of scenario values.}
\usage{
cf_sweep(
    scenario = NULL, set = NULL, vary, at = NULL, tolerance = NULL, plot = NULL,
    threads = NULL, seed = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{vary}{KEY=FIRST:LAST:COUNT, ends included, or KEY=A,B,C. Several make a grid, in which the
last changes fastest; there may be several.}
\item{at}{Capital levels at which to add the cost and the trapping probability, each a number or
FROM:TO:COUNT.}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{plot}{Draw the threshold and the cost against the first key, with a line for values of a
second.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
