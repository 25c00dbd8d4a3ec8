\name{cashfloor_result}
\alias{cashfloor_result}
\alias{cf_at}
\alias{print.cashfloor_result}
\alias{plot.cashfloor_result}
\alias{as.data.frame.cashfloor_result}
\title{Results, errors and warnings}
\description{
A result is a list with the fields of the program's JSON, in which each list of objects is a data
frame. It prints as the program's text, plots as its chart, and converts to the rows of its CSV.
Its attribute \code{passed} is false if a check failed or a tolerance was missed.

\code{cf_at} reads the result of \code{\link{cf_solve}} or \code{\link{cf_evaluate}} at any capital.
It and \code{plot} also work on a result that was saved and loaded. A loaded solution is solved again
for each such call, from the scenario that it holds.
}
\usage{
cf_at(solution, capital)
\method{print}{cashfloor_result}(x, ...)
\method{plot}{cashfloor_result}(x, ...)
\method{as.data.frame}{cashfloor_result}(x, ...)
}
\arguments{
\item{solution, x}{A result.}
\item{capital}{A numeric vector.}
\item{...}{Ignored.}
}
\value{
\code{cf_at} gives a data frame with the columns \code{capital}, \code{cost}, \code{transfer},
\code{objective}, \code{years_poor} and \code{poverty}.
}
\section{Conditions}{
Every error is a \code{cashfloor_error}. Bad input is a \code{cashfloor_input_error}, with a
\code{key} or a \code{row} where one is at fault. Every warning is a \code{cashfloor_warning}, and a
failed check is also a \code{cashfloor_accuracy_warning}.
}
\examples{
result <- cf_solve(at = c(20, 30))
result$strategy$threshold
cf_at(result, c(25, 50))
plot(result)
}
