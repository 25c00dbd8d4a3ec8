# Every function and argument of commit 6f57c49, for released.R. Add, but change nothing.
paper <- cf_scenario("data/scenarios/paper.toml")
priced <- cf_scenario(scenario = paper, set = list(poverty.price = 6))
base <- list(set = list(valuation.discount_rate = 0.12), threads = 1, seed = 2)
query <- c(list(at = c(20, 30), tolerance = 1e-2), base)
rule <- list(threshold = 25, trigger = 24, cutoff = 2, band = list(c(32, 40, 47)))
sampling <- list(paths = 2e3, precision = 0.1, estimator = "plain")
table <- list(
  decimal = "point", sheet = "Households", missing = c(-99, 9998), dash_as_zero = TRUE,
  skip_rows = c(5, 9), keep_rows = 3L, weight_column = "weight"
)
survey <- c(table, base, list(
  households = "survey.xlsx", capital_column = "capital", size_column = "household",
  scale = c(capital = 100), by = "district", negative = "zero", budget = 1e4, tolerance = 1e-2
))
frame <- read.csv("data/synthetic-households.csv", skip = 1)
panel <- cbind(read.csv("data/synthetic-panel.csv", skip = 1), weight = 1)

results <- list(
  init = cf_init("new.toml", threads = 1, seed = 2),
  init_again = cf_init(out = "new.toml", force = TRUE),
  solve = cf_solve("data/scenarios/bands.toml", at = "20:44:3", plot = "solve.svg"),
  grid = ask(cf_solve, paper, method = "finite-difference", nodes = 100, query),
  evaluate = ask(cf_evaluate, priced, rule, plot = "evaluate.svg", query),
  compare = ask(cf_compare, scenario = unclass(paper), query),
  design = ask(cf_design, paper, cover = "total-loss", at = 20, tolerance = 1e-2, base),
  by_wealth = ask(
    cf_design,
    by_wealth = TRUE, cover = "excess-of-loss", loading = 4.5, plot = "design.svg", query
  ),
  sweep = ask(cf_sweep, paper, vary = list(losses.rate = c(-1, 1, 2)), plot = "sweep.svg", query),
  panel = ask(cf_population, households = panel, capital_column = "herd", out = "panel.xlsx"),
  fit = ask(
    cf_fit, "panel.xlsx", paper,
    loss_column = "lost", value_column = "herd", period_columns = c("year", "season"),
    shared_above = 0.2, cap = TRUE, law = "beta-alpha", years_per_row = 0.5, resamples = 10,
    scale = "lost=0.99", out = "fitted.toml", plot = "fit.svg", table, base
  ),
  fit_frame = ask(cf_fit, file = data.frame(loss = c(0.5, 0.25, 0)), law = "empirical"),
  frame = cf_population(NULL, frame, weight_column = "weight", out = "survey.xlsx"),
  population = ask(cf_population, paper, plot = "budget.svg", survey),
  project = ask(cf_project, paper, years = 2, return_periods = c(10, 20), survey),
  project_one = ask(cf_project, priced, rule, at = 30, years = 2, futures = 0, plot = "years.svg"),
  report = ask(
    cf_report, paper,
    title = "Herds", loading = 4.5, at = 20, out = "page.html", survey
  ),
  closed_form = ask(cf_closed_form, paper, threshold = 40, trigger = 30, query),
  simulate = ask(
    cf_simulate, priced, rule, sampling,
    sample_paths = "paths.csv", sample_count = 2, years = 5, query
  ),
  simulate_best = ask(cf_simulate, optimize = TRUE, paths = 2000, at = 20),
  validate = ask(cf_validate, scenario = priced, rule, sampling, query),
  validate_best = ask(cf_validate, optimize = TRUE, paths = 2e4, at = 20)
)
plot(results$solve)
