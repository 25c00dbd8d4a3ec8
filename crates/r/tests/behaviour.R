library(cashfloor)

caught <- function(call) tryCatch(call, condition = identity)

# The closed form gives these.
result <- cf_solve(at = c(20, 30))
stopifnot(
  abs(result$strategy$threshold - 26.664698) < 1e-6,
  abs(result$points$cost[1] - 53.195728) < 1e-6,
  nrow(result$strategy$bands) == 0,
  identical(cf_at(result, c(20, 30))$cost, result$points$cost),
  identical(as.data.frame(result)$capital, c(20, 30)),
  any(grepl("threshold 26.664698", capture.output(print(result))))
)

error <- caught(cf_scenario(set = list(losses.rate = -1)))
stopifnot(inherits(error, "cashfloor_input_error"), error$key == "losses.rate")
stopifnot(grepl("tolerance", conditionMessage(caught(cf_solve(tolerance = NA)))))
stopifnot(inherits(caught(cf_solve(method = "finite-difference")), "cashfloor_accuracy_warning"))

survey <- data.frame(capital = c(10, NA, 30), region = factor(c("north", "north", "south")))
stopifnot(grepl("row 2", conditionMessage(caught(cf_population(households = survey)))))
groups <- suppressWarnings(cf_population(households = survey, by = "region"))$groups
stopifnot(identical(groups$name, c("north", "south")), identical(groups$skipped, c(1, 0)))
stopifnot(caught(cf_population(households = data.frame(capital = c(1L, -5L))))$row == 2)

# Columns as haven reads them from a Stata or SPSS file.
labelled <- function(x, ...) structure(x, ..., class = c("haven_labelled", "vctrs_vctr", "double"))
codes <- c("Don't know" = 98)
unanswered <- list(capital = labelled(c(10, 98, 300), labels = codes))
stopifnot(grepl("Don't know", conditionMessage(caught(cf_population(households = unanswered)))))
survey <- list(
  capital = labelled(c(10, 98, 300, 55), labels = codes, na_values = 98, na_range = c(50, 60)),
  region = labelled(c(1, 1, 2, 2), labels = c(north = 1, south = 2))
)
groups <- suppressWarnings(cf_population(households = survey, by = "region"))$groups
stopifnot(identical(groups$name, c("north", "south")), identical(groups$skipped, c(1, 1)))

# SPSS labels texts too.
survey <- list(
  capital = c(10, 20, 30, 40),
  region = labelled(c("N", "N", "S", "W"), labels = c(north = "N", south = "S"))
)
groups <- cf_population(households = survey, by = "region")$groups
stopifnot(identical(groups$name, c("north", "south", "W")), groups$households == c(2, 1, 1))

# Names in another encoding, as read.csv gives them for a file from Windows.
latin1 <- function(text) iconv(text, "UTF-8", "latin1")
survey <- setNames(data.frame(c(10, 30), c("a", "b")), latin1(c("b\u00e9tail", "r\u00e9gion")))
result <- cf_population(
  households = survey, capital_column = "b\u00e9tail", by = "r\u00e9gion",
  scale = setNames(2, latin1("b\u00e9tail"))
)
stopifnot(
  identical(result$groups$name, c("a", "b")),
  abs(result$total_cost - sum(cf_solve(at = c(20, 60))$points$cost)) < 1e-6
)

# A name that stands twice gives alternatives.
survey <- data.frame(capital = c(10, 30, 15), wave = 1:3)
stopifnot(cf_population(households = survey, where = c(wave = 1, wave = 3))$households == 2)

# A law of one value survives the way to R and back.
fitted <- cf_scenario(cf_fit(data.frame(loss = c(0.5, 0.5, 0)), law = "empirical"))
stopifnot(cf_solve(fitted)$model$mean_remaining == 0.5)

grDevices::pdf(NULL)
plot(cf_sweep(vary = list(losses.rate = c(1, 2))))
stopifnot(inherits(caught(plot(cf_compare())), "cashfloor_error"))

# A saved result needs neither this session nor the scenario's file.
reloaded <- function(result) unserialize(serialize(result, NULL))
file <- tempfile(fileext = ".toml")
writeLines(capture.output(print(cf_scenario(set = list(transfers.fixed_cost = 1)))), file)
rule <- cf_evaluate(file, threshold = 30, trigger = 22, set = list(losses.rate = 1.2))
unlink(file)
stopifnot(identical(cf_at(reloaded(rule), c(5, 25, 60)), cf_at(rule, c(5, 25, 60))))
drawing <- function(result) {
  file <- tempfile()
  grDevices::postscript(file)
  plot(result)
  grDevices::dev.off()
  readLines(file)
}
fit <- cf_fit(data.frame(loss = c(0.5, 0.2, 0, 0.1)), law = "empirical")
for (result in list(rule, fit, cf_project(years = 3), cf_sweep(vary = list(losses.rate = 1:2)))) {
  stopifnot(identical(drawing(reloaded(result)), drawing(result)))
}
stopifnot(identical(cf_scenario(reloaded(fit)), cf_scenario(fit)))
