% `cargo xtask bindings` writes this file from the options' records.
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
}
\value{A \link{cashfloor_result}.}
