% `cargo xtask bindings` writes this file from the options' records.
\name{cf_solve}
\alias{cf_solve}
\title{Find when to transfer, how much, and what it costs}
\description{Find when to transfer, how much, and what it costs.}
\usage{
cf_solve(
    scenario = NULL, set = NULL, at = NULL, tolerance = NULL, plot = NULL,
    method = NULL, nodes = NULL, threads = NULL, seed = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
strategy's edges and a few above).}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{plot}{Draw the cost and that of the floor rule, with the action zones shaded.}
\item{method}{How the inequality is solved (default: collocation). One of "collocation",
"finite-difference".}
\item{nodes}{Nodes of the finite-difference grid; for collocation, the size at which refinement
stops.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
