# Runs each release's script, and checks it against the results that the release saved.
# Run from the workspace's root. With a release's name, it first records the installed package as
# that release.
library(cashfloor)

grDevices::pdf(NULL)
file_of <- function(release, ending) {
  file.path(getwd(), "tests/bindings", sprintf("released-%s.%s", release, ending))
}

# For the scripts. Unnamed lists among the arguments are groups of further ones.
ask <- function(command, ...) {
  given <- list(...)
  is_group <- vapply(given, function(x) identical(class(x), "list"), NA) & !nzchar(names(given))
  suppressWarnings(do.call(command, c(given[!is_group], do.call(c, unname(given[is_group])))))
}

# All that a result holds, without its class.
contents <- function(result) {
  list(
    fields = lapply(stats::setNames(nm = names(result)), function(name) result[[name]]),
    text = capture.output(print(result)),
    rows = as.data.frame(result),
    passed = attr(result, "passed")
  )
}

# The name and the type of everything in a list, at any depth.
paths <- function(x, path = "") {
  if (!is.list(x)) {
    return(paste(path, class(x)))
  }
  keys <- if (is.null(names(x))) rep("[]", length(x)) else names(x)
  unique(unlist(Map(paths, x, sprintf("%s$%s", path, keys)), use.names = FALSE))
}

curves <- function(solution) cf_at(solution = solution, capital = c(0, 15, 30, 80))

# What a release's script gives with the installed package, in a folder of its own.
record <- function(release) {
  script <- file_of(release, "R")
  folder <- tempfile()
  stopifnot(dir.create(folder), file.copy("data", folder, recursive = TRUE))
  root <- setwd(folder)
  on.exit(setwd(root))
  made <- new.env()
  source(script, local = made)
  exported <- stats::setNames(nm = sort(getNamespaceExports("cashfloor")))
  list(
    results = made$results,
    contents = lapply(made$results, contents),
    scenario = cf_scenario(made$results$fit),
    curves = curves(made$results$solve),
    files = list.files(),
    arguments = lapply(exported, function(name) names(formals(name)))
  )
}

check <- function(is_kept, name, what) if (!isTRUE(is_kept)) stop(name, ": lost ", what)
starts_with <- function(x, start) identical(x[seq_along(start)], start)

compare <- function(old, new) {
  for (name in names(old$results)) {
    was <- old$contents[[name]]
    now <- new$contents[[name]]
    check(identical(contents(old$results[[name]]), was), name, "part of the saved result")
    check(all(paths(was$fields) %in% paths(now$fields)), name, "a field")
    check(starts_with(names(now$rows), names(was$rows)), name, "a column")
    check(identical(now$passed, was$passed), name, "its verdict")
  }
  # R takes any argument by position, so new ones go last.
  for (name in names(old$arguments)) {
    check(starts_with(new$arguments[[name]], old$arguments[[name]]), name, "an argument's place")
  }
  stopifnot(
    setequal(new$files, old$files),
    all.equal(new$curves[names(old$curves)], old$curves, tolerance = 1e-6),
    all.equal(cf_solve(old$scenario)$points, cf_solve(new$scenario)$points, tolerance = 1e-6),
    any(grepl("discount_rate = 0.12", capture.output(print(old$scenario))))
  )
}

for (release in commandArgs(trailingOnly = TRUE)) {
  saveRDS(record(release), file_of(release, "rds"), compress = "xz")
}
for (release in c("6f57c49", "265137d")) {
  compare(readRDS(file_of(release, "rds")), record(release))
}

# Since 265137d, a saved result can still be drawn, read at any capital, and used as a scenario.
saved <- readRDS(file_of("265137d", "rds"))
for (result in saved$results[c("solve", "calibrate", "appraise")]) plot(result)
refusal <- tryCatch(cf_solve(set = list(losses.rate = -1)), cashfloor_input_error = identity)
stopifnot(
  all.equal(curves(saved$results$solve)[names(saved$curves)], saved$curves, tolerance = 1e-6),
  all.equal(cf_scenario(saved$results$calibrate)$growth$gain, saved$results$calibrate$growth$gain),
  inherits(refusal, "cashfloor_error"),
  refusal$key == "losses.rate"
)
