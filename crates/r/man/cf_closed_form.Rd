% `cargo xtask bindings` writes this file from the program's flags.
\name{cf_closed_form}
\alias{cf_closed_form}
\title{Use the exact solution: Beta(alpha, 1) losses, no insurance, no tiers}
\description{Use the exact solution: Beta(alpha, 1) losses, no insurance, no tiers.}
\usage{
cf_closed_form(
    scenario = NULL, set = NULL, at = NULL, threshold = NULL, trigger = NULL,
    tolerance = NULL, threads = NULL, seed = NULL)
}
\arguments{
\item{scenario}{A scenario, its file or its tables (default: the built-in one).}
\item{set}{Scenario keys with values to set.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
strategy's edges and a few above).}
\item{threshold}{Lift capital below the trigger to \code{threshold} (default: the trigger, or else
the optimal strategy).}
\item{trigger}{Wait until capital is below \code{trigger} (default: the threshold).}
\item{tolerance}{Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2 (default:
1e-8).}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
