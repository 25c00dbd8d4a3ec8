cf_scenario <- function(scenario = NULL, set = NULL) {
  if (inherits(scenario, "cashfloor_result")) {
    scenario <- part_of(scenario, "scenario_of")
  }
  tables <- native("make_scenario", plain(expanded(scenario)), plain(set))
  structure(tables, class = "cashfloor_scenario")
}

print.cashfloor_scenario <- function(x, ...) {
  cat(native("scenario_text", plain(x)))
  invisible(x)
}
