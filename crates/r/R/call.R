# Calls a routine of the library, whose outcome has a `value` or a `failure`.
attempt <- function(name, ...) .Call(paste0("wrap__", name), ..., PACKAGE = "cashfloor")

native <- function(name, ...) value_of(attempt(name, ...))

# Raises a failure as a condition.
value_of <- function(outcome) {
  failure <- outcome$failure
  if (!is.null(failure)) {
    kind <- if (failure$is_input) "cashfloor_input_error" else "cashfloor_solver_error"
    stop(errorCondition(
      failure$message,
      key = failure$key, row = failure$row, class = c(kind, "cashfloor_error")
    ))
  }
  outcome$value
}

with_utf8_names <- function(x) {
  if (!is.null(names(x))) names(x) <- enc2utf8(names(x))
  x
}

# Vectors and lists in UTF-8. A data frame becomes a list of its rows.
plain <- function(x) {
  x <- with_utf8_names(x)
  if (is.data.frame(x)) {
    lapply(seq_len(nrow(x)), function(i) plain(as.list(x[i, , drop = FALSE])))
  } else if (is.list(x)) {
    lapply(x, plain)
  } else if (is.character(x)) {
    enc2utf8(x)
  } else if (is.factor(x)) {
    enc2utf8(as.character(x))
  } else {
    x
  }
}

expanded <- function(path) if (is.character(path)) path.expand(path) else path

# A column as doubles or as strings. It keeps the value labels and the declared missing values that
# haven reads from Stata and SPSS files, whether or not haven is loaded.
cells <- function(column) {
  declared <- attributes(column)
  if (inherits(column, "haven_labelled")) attributes(column) <- NULL
  is_number <- is.numeric(column) && !inherits(column, "integer64")
  convert <- function(x) if (is_number) as.double(unclass(x)) else enc2utf8(as.character(x))
  values <- convert(column)
  values[values %in% declared[["na_values"]]] <- NA
  range <- declared[["na_range"]]
  if (!is.null(range)) values[which(values >= range[1] & values <= range[2])] <- NA
  codes <- declared[["labels"]]
  if ((is.numeric(codes) || !is_number) && !is.null(names(codes))) {
    attr(values, "labels") <- structure(convert(codes), names = enc2utf8(names(codes)))
  }
  values
}

# `c(wave = 1, wave = 2)` as `list(wave = c(1, 2))`, since a map keeps one value of each name.
gathered <- function(x) {
  if (anyDuplicated(names(x))) lapply(split(unname(x), names(x)), unlist) else x
}

# Runs a command for the function that has these arguments.
run <- function(command, arguments) {
  files <- native("files", command)
  tables <- Filter(is.list, arguments[files$tables])
  frames <- lapply(tables, function(table) with_utf8_names(lapply(table, cells)))
  arguments[names(frames)] <- NULL
  paths <- intersect(c("scenario", files$tables, files$outputs), names(arguments))
  arguments[paths] <- lapply(arguments[paths], expanded)
  maps <- intersect(c("missing", "where"), names(arguments))
  arguments[maps] <- lapply(arguments[maps], gathered)
  scenario <- plain(arguments[["scenario"]])
  arguments[["scenario"]] <- NULL

  job <- native("start", command, scenario, plain(arguments), frames)
  on.exit(native("cancel", job))
  while (is.null(reply <- native("wait", job))) {
    Sys.sleep(0) # This is where R sees Ctrl-C.
  }
  for (i in seq_along(reply$warnings)) {
    kind <- c(if (reply$failed[i]) "cashfloor_accuracy_warning", "cashfloor_warning")
    warning(warningCondition(reply$warnings[i], class = kind))
  }
  structure(
    simplified(reply$json),
    class = "cashfloor_result", passed = !any(reply$failed),
    text = reply$text, rows = simplified(reply$rows), reply = reply$reply,
    kept = to_keep(reply$reply, command, arguments)
  )
}
