# The functions and arguments that commit 265137d added, for released.R. Add, but change nothing.
herds <- cf_scenario("data/scenarios/marsabit.toml", set = list(poverty.price = 3))
money <- list(units.currency = "KES", units.price = 15000)
top_up <- list(name = "top-up", payments_per_year = 1, top_up_to = 12)
helped <- cf_scenario(
  herds,
  set = c(list(programmes = list(top_up), valuation.discount_rate = 0.5), money)
)
run <- list(threads = 1, seed = 2)
table <- list(
  decimal = "point", sheet = "Households", missing = list(weight = c(-99, 9998)),
  dash_as_zero = TRUE, skip_rows = c(5, 9), keep_rows = 3L, weight_column = "weight",
  capital_column = "capital", size_column = "household", negative = "zero", scale = c(capital = 0.5)
)
survey <- list(
  households = "data/synthetic-households.csv", by = "district", encoding = "utf-8",
  id_column = "household", where = list(household = c(1, 2))
)
own <- c(survey, list(set_from = c(household.poverty_line = "weight"), tolerance = 1e-2))
cover <- list(cover = "total-loss", loading = 4.5)
panel <- list(
  panel = "data/synthetic-growth.csv", time_column = "time",
  where = list(time = c("2011-10-01", "2012-10-01", "2013-10-01"))
)
frame <- head(read.csv("data/synthetic-growth.csv", skip = 1), 400)

results <- list(
  solve = cf_solve(herds, set = money, at = c(0, 5, 30)),
  survey = ask(cf_population, households = "data/synthetic-households.csv", out = "survey.xlsx"),
  panel = ask(cf_population, households = frame, out = "panel.xlsx"),
  population = ask(cf_population, out = "own.csv", own),
  project = ask(cf_project, years = 2, futures = 0, own),
  bad_years = ask(cf_project, "data/scenarios/drought.toml", years = 2, futures = 1000),
  design = ask(cf_design, out = "covers.csv", cover, own),
  design_table = ask(cf_design, households = "survey.xlsx", tolerance = 1e-2, cover, table),
  fit = ask(
    cf_fit, "data/synthetic-losses.csv", helped,
    loss_column = "share_lost", law = "beta-alpha", blank_as_zero = TRUE, encoding = "utf-8",
    set = list(valuation.discount_rate = 0.12)
  ),
  calibrate = ask(
    cf_calibrate,
    scenario = helped, set = list(losses.rate = 1), at = c(10, 30), id_column = "household",
    encoding = "utf-8", out = "grown.toml", plot = "growth.svg", panel, run
  ),
  calibrate_frame = ask(cf_calibrate, herds, frame, at = 10),
  calibrate_table = ask(cf_calibrate, panel = "panel.xlsx", table),
  appraise_one = ask(
    cf_appraise, "data/scenarios/programmes.toml",
    set = list(valuation.discount_rate = 0.5), at = 8, years = 2, futures = 100,
    return_periods = 10, precision = 0.05, plot = "programmes.svg", run
  ),
  appraise = ask(
    cf_appraise, helped,
    years = 2, futures = 0, precision = 0.05, tune = TRUE, survey
  ),
  appraise_table = ask(
    cf_appraise, helped, "survey.xlsx",
    years = 1, futures = 0, precision = 0.1, table
  ),
  report = ask(
    cf_report, helped,
    panel_capital_column = "capital", panel_weight_column = "none", at = 20, tolerance = 1e-2,
    out = "page.html", panel
  )
)
plot(results$calibrate)
