# `cargo xtask bindings` writes this file from the options' records.

cf_solve <- function(
    scenario = NULL, set = NULL, at = NULL, tolerance = NULL, plot = NULL,
    method = NULL, nodes = NULL, threads = NULL, seed = NULL) {
  run("solve", as.list(environment()))
}

cf_evaluate <- function(
    scenario = NULL, threshold = NULL, trigger = NULL, cutoff = NULL,
    band = NULL, set = NULL, at = NULL, tolerance = NULL, plot = NULL,
    threads = NULL, seed = NULL) {
  run("evaluate", as.list(environment()))
}

cf_compare <- function(
    scenario = NULL, set = NULL, at = NULL, tolerance = NULL, threads = NULL,
    seed = NULL) {
  run("compare", as.list(environment()))
}

cf_design <- function(
    scenario = NULL, set = NULL, cover = NULL, loading = NULL,
    by_wealth = FALSE, at = NULL, tolerance = NULL, plot = NULL, threads = NULL,
    seed = NULL, households = NULL, set_from = NULL, by = NULL,
    capital_column = NULL, weight_column = NULL, size_column = NULL,
    negative = NULL, decimal = NULL, sheet = NULL, encoding = NULL,
    missing = NULL, scale = NULL, dash_as_zero = FALSE, skip_rows = NULL,
    keep_rows = NULL, out = NULL, id_column = NULL, where = NULL) {
  run("design", as.list(environment()))
}

cf_sweep <- function(
    scenario = NULL, set = NULL, vary, at = NULL, tolerance = NULL, plot = NULL,
    threads = NULL, seed = NULL) {
  force(vary)
  run("sweep", as.list(environment()))
}

cf_fit <- function(
    file, scenario = NULL, loss_column = NULL, value_column = NULL,
    weight_column = NULL, period_columns = NULL, shared_above = NULL,
    cap = FALSE, law = NULL, years_per_row = NULL, resamples = NULL, set = NULL,
    out = NULL, decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, plot = NULL,
    threads = NULL, seed = NULL, encoding = NULL, blank_as_zero = FALSE,
    where = NULL) {
  force(file)
  run("fit", as.list(environment()))
}

cf_calibrate <- function(
    scenario = NULL, panel, set = NULL, at = NULL, id_column = NULL,
    time_column = NULL, capital_column = NULL, weight_column = NULL,
    size_column = NULL, negative = NULL, decimal = NULL, sheet = NULL,
    missing = NULL, scale = NULL, dash_as_zero = FALSE, skip_rows = NULL,
    keep_rows = NULL, out = NULL, plot = NULL, threads = NULL, seed = NULL,
    encoding = NULL, where = NULL) {
  force(panel)
  run("calibrate", as.list(environment()))
}

cf_population <- function(
    scenario = NULL, households, set = NULL, capital_column = NULL,
    weight_column = NULL, size_column = NULL, by = NULL, negative = NULL,
    budget = NULL, decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, out = NULL,
    tolerance = NULL, plot = NULL, threads = NULL, seed = NULL, set_from = NULL,
    encoding = NULL, id_column = NULL, where = NULL) {
  force(households)
  run("population", as.list(environment()))
}

cf_project <- function(
    scenario = NULL, households = NULL, set = NULL, years = NULL,
    futures = NULL, return_periods = NULL, threshold = NULL, trigger = NULL,
    cutoff = NULL, band = NULL, capital_column = NULL, weight_column = NULL,
    size_column = NULL, by = NULL, negative = NULL, budget = NULL,
    decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, at = NULL,
    tolerance = NULL, plot = NULL, threads = NULL, seed = NULL, set_from = NULL,
    encoding = NULL, id_column = NULL, where = NULL) {
  run("project", as.list(environment()))
}

cf_appraise <- function(
    scenario = NULL, households = NULL, set = NULL, at = NULL, years = NULL,
    futures = NULL, return_periods = NULL, precision = NULL, tune = FALSE,
    by = NULL, capital_column = NULL, weight_column = NULL, size_column = NULL,
    negative = NULL, decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, plot = NULL,
    threads = NULL, seed = NULL, encoding = NULL, id_column = NULL,
    where = NULL) {
  run("appraise", as.list(environment()))
}

cf_report <- function(
    scenario = NULL, households = NULL, set = NULL, out = NULL, title = NULL,
    loading = NULL, capital_column = NULL, weight_column = NULL,
    size_column = NULL, by = NULL, negative = NULL, budget = NULL,
    decimal = NULL, sheet = NULL, missing = NULL, scale = NULL,
    dash_as_zero = FALSE, skip_rows = NULL, keep_rows = NULL, at = NULL,
    tolerance = NULL, threads = NULL, seed = NULL, panel = NULL,
    id_column = NULL, time_column = NULL, set_from = NULL, encoding = NULL,
    where = NULL, panel_capital_column = NULL, panel_weight_column = NULL) {
  run("report", as.list(environment()))
}

cf_closed_form <- function(
    scenario = NULL, set = NULL, at = NULL, threshold = NULL, trigger = NULL,
    tolerance = NULL, threads = NULL, seed = NULL) {
  run("closed_form", as.list(environment()))
}

cf_simulate <- function(
    scenario = NULL, set = NULL, at = NULL, tolerance = NULL, threshold = NULL,
    trigger = NULL, cutoff = NULL, band = NULL, optimize = FALSE, paths = NULL,
    precision = NULL, estimator = NULL, sample_paths = NULL,
    sample_count = NULL, years = NULL, threads = NULL, seed = NULL) {
  run("simulate", as.list(environment()))
}

cf_validate <- function(
    scenario = NULL, set = NULL, at = NULL, tolerance = NULL, threshold = NULL,
    trigger = NULL, cutoff = NULL, band = NULL, optimize = FALSE, paths = NULL,
    precision = NULL, estimator = NULL, threads = NULL, seed = NULL) {
  run("validate", as.list(environment()))
}

cf_init <- function(
    file = NULL, out = NULL, force = FALSE, threads = NULL, seed = NULL) {
  run("init", as.list(environment()))
}
