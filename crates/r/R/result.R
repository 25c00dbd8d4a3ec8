# JSON, with each list of objects as a data frame.
simplified <- function(json) {
  if (!is.list(json)) {
    return(json)
  }
  if (!is.null(names(json)) || !all(vapply(json, is.list, NA))) {
    return(lapply(json, simplified))
  }
  fields <- unique(unlist(lapply(json, names)))
  column <- function(field) {
    cells <- lapply(json, function(row) if (is.null(row[[field]])) NA else row[[field]])
    is_flat <- all(lengths(cells) == 1 & !vapply(cells, is.list, NA))
    if (is_flat) unlist(cells) else I(lapply(cells, simplified))
  }
  list2DF(sapply(as.character(fields), column, simplify = FALSE), nrow = length(json))
}

cf_at <- function(solution, capital) {
  capital <- as.double(capital)
  reply <- reply_of(solution)
  read <- function(name) native("curve", reply, name, capital)
  names <- c("cost", "transfer", "objective", "years_poor", "poverty")
  data.frame(capital, sapply(names, read, simplify = FALSE))
}

print.cashfloor_result <- function(x, ...) {
  cat(attr(x, "text"), "\n", sep = "")
  invisible(x)
}

as.data.frame.cashfloor_result <- function(x, ...) attr(x, "rows")
