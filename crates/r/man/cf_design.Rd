% `cargo xtask bindings` writes this file from the program's flags.
\name{cf_design}
\alias{cf_design}
\title{Find the insurance that costs the government least}
\description{Find the insurance that costs the government least.}
\usage{
cf_design(
    scenario = NULL, set = NULL, cover = NULL, loading = NULL,
    by_wealth = FALSE, at = NULL, tolerance = NULL, plot = NULL, threads = NULL,
    seed = NULL)
}
\arguments{
\item{scenario}{A scenario, its file or its tables (default: the built-in one).}
\item{set}{Scenario keys with values to set.}
\item{cover}{proportional, excess-of-loss, total-loss or index; there may be several (default: all,
index only if the scenario has shared events).}
\item{loading}{The insurer's mark-up on expected claims (default: the scenario's, or 0.5).}
\item{by_wealth}{Choose the contract at each capital together with the transfers, by default to a
tolerance of 1e-4, and compare it with the best constant one.}
\item{at}{The household's capital (default: the poverty line); by wealth, a list or FROM:TO:COUNT.}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{plot}{Draw the cost against the retention; by wealth, the cost and cover against capital.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
