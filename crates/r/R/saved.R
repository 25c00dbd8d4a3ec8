# A result points to the library's own reply, which does not survive saving. So it also keeps its
# scenario and its charts. A solution, which can be read at any capital, keeps its call instead of
# its charts, and is solved again when the reply is gone.
to_keep <- function(reply, command, arguments) {
  kept <- list(scenario_of = attempt("scenario_of", reply))
  if (command %in% c("solve", "evaluate")) {
    arguments[c("set", "plot")] <- NULL
    arguments$scenario <- kept$scenario_of$value
    kept$call <- list(command = command, arguments = arguments)
  } else {
    kept$charts <- attempt("charts", reply)
  }
  kept
}

reply_of <- function(result) {
  call <- attr(result, "kept")[["call"]]
  if (!is.null(call) && !native("is_live", attr(result, "reply"))) {
    result <- suppressWarnings(run(call$command, call$arguments))
  }
  attr(result, "reply")
}

# What the routine called `name` gives for a result.
part_of <- function(result, name) {
  kept <- attr(result, "kept")[[name]]
  if (is.null(kept)) native(name, reply_of(result)) else value_of(kept)
}
