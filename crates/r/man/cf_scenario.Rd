\name{cf_scenario}
\alias{cf_scenario}
\alias{print.cashfloor_scenario}
\title{Make a scenario}
\description{A household, its losses, and how they are valued. Every key is checked.}
\usage{
cf_scenario(scenario = NULL, set = NULL)
\method{print}{cashfloor_scenario}(x, ...)
}
\arguments{
\item{scenario}{A scenario, the path of its file, its tables as nested lists, or the result of
\code{\link{cf_fit}} or \code{\link{cf_calibrate}}; by default the built-in one. Write a list of one value as \code{I(0.5)}.}
\item{set}{Keys to set, as in \code{list(losses.rate = 2)}.}
\item{x}{A scenario.}
\item{...}{Ignored.}
}
\value{The tables as nested lists. It prints as its file.}
\examples{
cf_scenario(set = list(household.poverty_line = 10))
}
