plot.cashfloor_result <- function(x, ...) {
  charts <- part_of(x, "charts")
  if (length(charts) == 0) {
    kinds <- c("cashfloor_input_error", "cashfloor_error")
    stop(errorCondition("this result has no chart", class = kinds))
  }
  if (length(charts) > 1) {
    old <- graphics::par(mfrow = c(ceiling(length(charts) / 2), 2))
    on.exit(graphics::par(old))
  }
  for (chart in charts) draw_chart(chart)
  invisible(x)
}

# A matrix with a row for each finite point.
points_of <- function(series) {
  matrix(as.double(unlist(Filter(is.numeric, series$points))), ncol = 2, byrow = TRUE)
}

draw_chart <- function(chart) {
  points <- lapply(chart$series, points_of)
  all <- do.call(rbind, points)
  heights <- range(all[, 2], if (chart$y$from_zero) 0)
  # The legend gets the top of the panel to itself.
  heights[2] <- heights[2] + 0.09 * length(points) * diff(heights)
  graphics::plot(
    range(all[, 1]), heights,
    type = "n", main = chart$title, xlab = chart$x$label, ylab = chart$y$label
  )
  edges <- graphics::par("usr")
  for (zone in chart$zones) {
    graphics::rect(zone[1], edges[3], zone[2], edges[4], col = "#dceaf5", border = NA)
  }
  graphics::box()

  field <- function(name) sapply(chart$series, `[[`, name)
  palette <- grDevices::palette.colors(8, "Okabe-Ito")[c(6, 7, 4, 8, 2, 3, 1)]
  colours <- palette[field("colour") %% length(palette) + 1]
  lines <- c(Line = 1, Dashed = 2, Dotted = 1, Dots = 0, Triangles = 0)[field("style")]
  marks <- c(Dotted = 16, Dots = 16, Triangles = 17)[field("style")]
  for (i in seq_along(points)) {
    graphics::lines(
      points[[i]],
      type = "o", col = colours[i], lty = lines[i], pch = marks[i], lwd = 2
    )
  }
  named <- field("label") != ""
  graphics::legend(
    "topright", field("label")[named],
    col = colours[named], lty = lines[named], pch = marks[named], lwd = 2, bty = "n"
  )
}
