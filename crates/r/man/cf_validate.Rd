% `cargo xtask bindings` writes this file from the options' records.
\name{cf_validate}
\alias{cf_validate}
\title{Set the grid solver, simulation and the closed form side by side}
\description{Set the grid solver, simulation and the closed form side by side.}
\usage{
cf_validate(
    scenario = NULL, set = NULL, at = NULL, tolerance = NULL, threshold = NULL,
    trigger = NULL, cutoff = NULL, band = NULL, optimize = FALSE, paths = NULL,
    precision = NULL, estimator = NULL, threads = NULL, seed = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
strategy's edges and a few above).}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{threshold}{Lift capital below the trigger to this level (default: the trigger, or else the
floor).}
\item{trigger}{Wait until capital is below this level (default: the threshold).}
\item{cutoff}{Pay nothing below this capital, except within bands; needs poverty.price (default:
0).}
\item{band}{Also lift capital from FROM up to TO, or only that below UNTIL; there may be several.}
\item{optimize}{Find the best threshold by simulation alone, with a 99\% interval.}
\item{paths}{Paths from each capital; with \code{precision}, the least number (default: 200000).}
\item{precision}{Run until each standard error is at most this share of the cost at the floor.}
\item{estimator}{How paths are turned into an estimate (default: controlled). One of "controlled",
"plain".}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
