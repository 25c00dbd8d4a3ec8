% `cargo xtask bindings` writes this file from the options' records.
\name{cf_init}
\alias{cf_init}
\title{Write a commented scenario to start from}
\description{Write a commented scenario to start from.}
\usage{
cf_init(
    file = NULL, out = NULL, force = FALSE, threads = NULL, seed = NULL)
}
\arguments{
\item{file}{Where to write it.}
\item{out}{The same as \code{file}.}
\item{force}{Replace the file if it exists.}
\item{threads}{Threads to use; results never depend on it (default: all cores).}
\item{seed}{Seed of any random numbers (default: 1).}
}
\value{A \link{cashfloor_result}.}
