% `cargo xtask bindings` writes this file from the options' records.
\name{cf_evaluate}
\alias{cf_evaluate}
\title{Find the cost of a given strategy, and whether it is optimal}
\description{Find the cost of a given strategy, and whether it is optimal.}
\usage{
cf_evaluate(
    scenario = NULL, threshold = NULL, trigger = NULL, cutoff = NULL,
    band = NULL, set = NULL, at = NULL, tolerance = NULL, plot = NULL,
    threads = NULL, seed = NULL)
}
\arguments{
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{threshold}{Lift capital below the trigger to this level (default: the trigger, or else the
floor).}
\item{trigger}{Wait until capital is below this level (default: the threshold).}
\item{cutoff}{Pay nothing below this capital, except within bands; needs poverty.price (default:
0).}
\item{band}{Also lift capital from FROM up to TO, or only that below UNTIL; there may be several.}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
strategy's edges and a few above).}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{plot}{Draw the cost and that of the floor rule, with the action zones shaded.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
