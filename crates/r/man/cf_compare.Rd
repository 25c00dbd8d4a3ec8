% `cargo xtask bindings` writes this file from the options' records.
\name{cf_compare}
\alias{cf_compare}
\title{Set the optimal strategy beside the floor rule, perpetual support and no help}
\description{Set the optimal strategy beside the floor rule, perpetual support and no help.}
\usage{
cf_compare(
    scenario = NULL, set = NULL, at = NULL, tolerance = NULL, threads = NULL,
    seed = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
strategy's edges and a few above).}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
