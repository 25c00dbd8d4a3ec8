% `cargo xtask bindings` writes this file from the options' records.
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
\item{scenario}{The scenario, its file or its tables (default: the built-in one, which \code{init}
writes).}
\item{set}{Set a scenario key, such as valuation.discount_rate; a map of keys to values.}
\item{at}{Capital levels to report, each a number or FROM:TO:COUNT (default: the poverty line, the
strategy's edges and a few above).}
\item{threshold}{Lift capital below the trigger to this level (default: the trigger, or else the
optimal strategy).}
\item{trigger}{Wait until capital is below this level (default: the threshold).}
\item{tolerance}{Checked but not needed, so that a script can ask the same of every method (default:
1e-8).}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
