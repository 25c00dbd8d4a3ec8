# Run from the workspace's root, with the program on the path: R gives what the program gives.
library(cashfloor)

program <- function(...) system2("cashfloor", c(...), stdout = TRUE, stderr = FALSE)
from_json <- function(text) {
  jsonlite::fromJSON(text, simplifyDataFrame = FALSE, simplifyMatrix = FALSE)
}
function_of <- function(command) get(paste0("cf_", gsub("-", "_", command)))

# Every value under its path, whether it stands in a list or in a data frame.
leaves <- function(x, path = "") {
  if (is.data.frame(x)) x <- lapply(seq_len(nrow(x)), function(i) lapply(x, `[[`, i))
  if (!is.list(x)) {
    return(if (!all(is.na(x))) stats::setNames(list(as.vector(x)), path))
  }
  keys <- if (is.null(names(x))) seq_along(x) else names(x)
  do.call(c, unname(Map(leaves, unclass(x), paste(path, keys)[seq_along(x)])))
}

calls <- from_json("tests/bindings/calls.json")
for (call in calls) {
  words <- strsplit(call$program, " ")[[1]]
  run <- function(...) suppressWarnings(do.call(function_of(words[1]), c(call$arguments, ...)))
  if (is.null(call$file)) {
    found <- leaves(run())
    expected <- leaves(from_json(program(words, "--format", "json")))
    stopifnot(length(found) > 5, all.equal(found, expected, tolerance = 1e-12))
  } else {
    files <- c(tempfile(), tempfile())
    run(out = files[1])
    program(words, "--out", files[2])
    stopifnot(identical(readLines(files[1], warn = FALSE), readLines(files[2], warn = FALSE)))
  }
}

help <- program("--help")
commands <- sub("^  ([a-z-]+)  .*", "\\1", grep("^  [a-z][a-z-]+  ", help, value = TRUE))
commands <- setdiff(commands, c("help", "completions"))
stopifnot(setequal(commands, sapply(calls, function(call) sub(" .*", "", call$program))))
for (command in commands) {
  options <- grep("^ {2,6}--[a-z]", program(command, "--help"), value = TRUE)
  flags <- gsub("-", "_", sub("^ *--([a-z-]+).*", "\\1", options))
  stopifnot(length(flags) > 2, setdiff(flags, "format") %in% names(formals(function_of(command))))
}

# Ctrl-C stops a call that would take several times `patience` seconds, and the work ends with it.
stops <- function(call, patience) {
  system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
  stopifnot(inherits(tryCatch(call, interrupt = identity), "interrupt"))
  is_idle <- function(...) sum(system.time(Sys.sleep(0.2))[c("user.self", "sys.self")]) < 0.02
  !is.na(Position(is_idle, seq_len(5 * patience)))
}
stopifnot(
  stops(cf_simulate(paths = 1e10), 60),
  stops(cf_solve(method = "finite-difference", nodes = 50000), 3)
)

# The code of the docs, in a folder of its own.
page <- readLines("docs/reference/r.md")
stopifnot(file.copy("data", tempdir(), recursive = TRUE))
setwd(tempdir())
fences <- cumsum(startsWith(page, "```"))
code <- page[fences %in% fences[page == "```r"] & !startsWith(page, "```")]
stopifnot(length(code) > 0)
eval(parse(text = code))
