//! Charts as SVG, by plotters.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{Axis, Chart, Series, Style};
use crate::error::{Error, ErrorKind};
use crate::render;

/// One panel, in CSS pixels. It is small against its type, to stay legible on a phone.
const PANEL: (i32, i32) = (520, 390);
/// Plotters rounds to whole units, which would make curves jagged; so it draws this much larger.
const FINE: i32 = 8;
const TYPE: i32 = 14 * FINE;
/// The height of a horizontal axis's ticks and label.
const X_LABELS: i32 = 44 * FINE;
const LEGEND_ROW: i32 = 19 * FINE;
/// Okabe and Ito's palette, without its pale yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const ZONE: RGBColor = RGBColor(220, 234, 245);
const GRID: RGBAColor = RGBAColor(0, 0, 0, 0.1);
const INK: RGBColor = RGBColor(40, 40, 40);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

impl Chart {
    /// The chart as a self-contained SVG document.
    pub fn to_svg(&self) -> Result<String, Error> {
        panels(std::slice::from_ref(self), 1)
    }
}

/// Several charts in one SVG document, `columns` to a row.
pub fn panels(charts: &[Chart], columns: usize) -> Result<String, Error> {
    let rows = charts.len().div_ceil(columns);
    let (width, height) = (PANEL.0 * columns as i32, PANEL.1 * rows as i32);
    let mut svg = String::new();
    let mut draw_all = || -> Drawn {
        let root =
            SVGBackend::with_string(&mut svg, ((FINE * width) as u32, (FINE * height) as u32))
                .into_drawing_area();
        root.fill(&WHITE)?;
        root.split_evenly((rows, columns))
            .iter()
            .zip(charts)
            .try_for_each(|(area, chart)| draw(area, chart))?;
        root.present()
    };
    draw_all().map_err(|error| {
        Error::new(ErrorKind::Io, format!("the chart could not be drawn: {error}")).caused_by(error)
    })?;
    let size = |scale: i32| format!(r#"width="{}" height="{}""#, scale * width, scale * height);
    Ok(svg.replacen(&size(FINE), &size(1), 1))
}

fn font(size: i32) -> TextStyle<'static> {
    // Plotters divides sizes by this when it writes SVG.
    ("sans-serif", 1.24 * f64::from(size)).into_font().color(&INK)
}

fn draw(area: &Area<'_>, chart: &Chart) -> Drawn {
    area.draw_text(&chart.title, &font(16 * FINE), (10 * FINE, 10 * FINE))?;
    let top = draw_legend(area, chart)?;
    let place = |series: &Series| -> Vec<(f64, f64)> {
        let placed =
            series.points.iter().map(|&(x, y)| (position(&chart.x, x), position(&chart.y, y)));
        placed.filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
    };
    let all: Vec<_> = chart.series.iter().flat_map(place).collect();
    let (xs, ys) = (
        range(&chart.x, all.iter().map(|p| p.0), 0.0),
        range(&chart.y, all.iter().map(|p| p.1), 0.04),
    );

    let (x_currency, money_xs) = in_money(&chart.x, &xs);
    let (y_currency, money_ys) = in_money(&chart.y, &ys);
    let top_labels = chart.x.price.as_ref().map_or(0, |_| X_LABELS);
    // A long unit would push the vertical label, which is centred on the plot, out of the panel.
    let room = PANEL.1 * FINE - top - top_labels + X_LABELS;
    let label_type = TYPE.min(TYPE * room / text_width(&chart.y.label).max(1));
    let mut plot = ChartBuilder::on(area)
        .margin_top(top)
        .margin_right(if chart.y.price.is_some() { 6 } else { 26 } * FINE)
        .margin_left(6 * FINE)
        .margin_bottom(6 * FINE)
        .x_label_area_size(X_LABELS)
        .y_label_area_size(y_labels_width(&chart.y, &ys))
        .top_x_label_area_size(top_labels)
        .right_y_label_area_size(
            chart.y.price.as_ref().map_or(0, |_| y_labels_width(&chart.y, &money_ys)),
        )
        .build_cartesian_2d(xs.clone(), ys.clone())?
        .set_secondary_coord(money_xs.clone(), money_ys.clone());
    for &(lo, hi) in &chart.zones {
        let [lo, hi] = [lo, hi].map(|x| x.clamp(xs.start, xs.end));
        plot.draw_series([Rectangle::new([(lo, ys.start), (hi, ys.end)], ZONE.filled())])?;
    }
    plot.configure_mesh()
        .x_desc(&chart.x.label)
        .y_desc(&chart.y.label)
        .x_labels(x_tick_count(&chart.x, &xs))
        .y_labels(tick_count(&chart.y, &ys, 8))
        .x_label_formatter(&|&x| tick(&chart.x, &xs, x))
        .y_label_formatter(&|&y| tick(&chart.y, &ys, y))
        .label_style(font(TYPE))
        .set_all_tick_mark_size(3 * FINE)
        .axis_desc_style(font(label_type))
        .max_light_lines(0)
        .bold_line_style(GRID.stroke_width(FINE as u32))
        .axis_style(INK.stroke_width(FINE as u32))
        .draw()?;
    plot.configure_secondary_axes()
        .x_desc(x_currency)
        .y_desc(y_currency)
        .x_labels(x_tick_count(&chart.x, &money_xs))
        .y_labels(tick_count(&chart.y, &money_ys, 8))
        .x_label_formatter(&|&x| tick(&chart.x, &money_xs, x))
        .y_label_formatter(&|&y| tick(&chart.y, &money_ys, y))
        .label_style(font(TYPE))
        .set_all_tick_mark_size(3 * FINE)
        .axis_style(INK.stroke_width(FINE as u32))
        .draw()?;
    let corner = area.get_base_pixel();
    chart.series.iter().try_for_each(|series| {
        let pixels = place(series).into_iter().map(|point| plot.backend_coord(&point));
        draw_series(area, series, pixels.map(|(x, y)| (x - corner.0, y - corner.1)).collect())
    })
}

fn draw_series(area: &Area<'_>, series: &Series, pixels: Vec<(i32, i32)>) -> Drawn {
    let pen = COLOURS[series.colour % COLOURS.len()].stroke_width(2 * FINE as u32);
    for &pixel in &pixels {
        match series.style {
            Style::Dotted | Style::Dots => {
                area.draw(&Circle::new(pixel, 3 * FINE, pen.filled()))?
            }
            Style::Triangles => area.draw(&TriangleMarker::new(pixel, 5 * FINE, pen.filled()))?,
            Style::Line | Style::Dashed => break,
        }
    }
    match series.style {
        Style::Line | Style::Dotted => area.draw(&PathElement::new(pixels, pen)),
        Style::Dashed => {
            area.draw(&plotters::element::DashedPathElement::new(pixels, 7 * FINE, 4 * FINE, pen))
        }
        Style::Dots | Style::Triangles => Ok(()),
    }
}

/// Draws the legend above the plot, where it hides no data. Returns where the plot may start.
fn draw_legend(area: &Area<'_>, chart: &Chart) -> Drawn<i32> {
    const KEY: i32 = 20 * FINE;
    let (left, style) = (10 * FINE, font(TYPE).pos(Pos::new(HPos::Left, VPos::Center)));
    let (mut x, mut y) = (left, 42 * FINE);
    let labelled = chart.series.iter().filter(|series| !series.label.is_empty());
    let zones = (!chart.zones.is_empty()).then_some(("Transfer zone", None));
    for (label, series) in labelled.map(|series| (series.label.as_str(), Some(series))).chain(zones)
    {
        let width = KEY + 16 * FINE + text_width(label);
        if x > left && x + width > PANEL.0 * FINE {
            (x, y) = (left, y + LEGEND_ROW);
        }
        match series {
            Some(marks) if matches!(marks.style, Style::Dots | Style::Triangles) => {
                draw_series(area, marks, vec![(x + KEY / 2, y)])?
            }
            Some(line) => draw_series(area, line, vec![(x, y), (x + KEY, y)])?,
            None => area
                .draw(&Rectangle::new([(x, y - KEY / 3), (x + KEY, y + KEY / 3)], ZONE.filled()))?,
        }
        area.draw_text(label, &style, (x + KEY + 6 * FINE, y))?;
        x += width;
    }
    Ok(y + LEGEND_ROW)
}

fn text_width(text: &str) -> i32 {
    text.chars().map(percent_width).sum::<i32>() * TYPE / 100
}

/// No font is at hand to measure with; these widths suit the widest common sans-serif.
fn percent_width(letter: char) -> i32 {
    match letter {
        'm' | 'w' | '=' => 92,
        'i' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | '-' | '(' | ')' => 38,
        _ => 64,
    }
}

fn position(axis: &Axis, value: f64) -> f64 {
    if axis.logarithmic { value.log10() } else { value }
}

/// The span of `positions`, never empty, and padded by the share `padding`.
fn range(axis: &Axis, positions: impl Iterator<Item = f64>, padding: f64) -> Range<f64> {
    let zero = axis.from_zero.then_some(0.0);
    let ends = positions.chain(zero).map(|p| (p, p)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (lo, hi) = ends.map_or((0.0, 1.0), |(lo, hi)| (lo.max(-1e300), hi.min(1e300)));
    if axis.logarithmic {
        return lo.floor()..hi.ceil().max(lo.floor() + 1.0);
    }
    let size = lo.abs().max(hi.abs());
    let pad = match hi - lo {
        0.0 if axis.whole => 1.0,
        _ if size < 1e-100 => 1.0,
        span if span <= 1e-7 * size => 0.05 * size,
        span => padding * span,
    };
    (if axis.from_zero && lo == 0.0 { 0.0 } else { lo - pad })..hi + pad
}

/// The label and the span of the axis's scale of money, if it has one. Amounts are on linear axes.
fn in_money(axis: &Axis, range: &Range<f64>) -> (String, Range<f64>) {
    const MULTIPLES: [(f64, &str); 3] =
        [(1e9, ", billions"), (1e6, ", millions"), (1e3, ", thousands")];
    let Some((currency, price)) = &axis.price else { return (String::new(), range.clone()) };
    let [start, end] = [range.start, range.end].map(|amount| (amount * price).clamp(-1e300, 1e300));
    let fits = |(multiple, _): &(f64, &str)| start.abs().max(end.abs()) >= 2.0 * multiple;
    let (multiple, name) = MULTIPLES.into_iter().find(fits).unwrap_or((1.0, ""));
    (format!("{currency}{name}"), start / multiple..end / multiple)
}

fn y_labels_width(axis: &Axis, range: &Range<f64>) -> i32 {
    let lengths = [range.start, range.end].map(|y| tick(axis, range, y).chars().count());
    (32 + 8 * lengths.into_iter().fold(3, usize::max) as i32) * FINE
}

fn x_tick_count(axis: &Axis, range: &Range<f64>) -> usize {
    tick_count(axis, range, if tick(axis, range, range.end).len() > 6 { 5 } else { 8 })
}

/// Few enough that each tick is a power of ten on a logarithmic axis, and whole on a whole one.
fn tick_count(axis: &Axis, range: &Range<f64>, most: usize) -> usize {
    if axis.logarithmic || axis.whole {
        most.min((range.end - range.start) as usize + 1)
    } else {
        most
    }
}

fn tick(axis: &Axis, range: &Range<f64>, position: f64) -> String {
    let step = 10_f64.powf(((range.end - range.start) / 8.0).log10().floor());
    let value =
        if axis.logarithmic { 10_f64.powf(position) } else { (position / step).round() * step };
    match value.abs() {
        0.0 => "0".to_owned(),
        size if (1e-3..if axis.logarithmic { 2e3 } else { 1e7 }).contains(&size) => {
            render::grouped(value, 9)
        }
        _ => format!("{:e}", cashfloor_numerics::rounded(value, 9)),
    }
}
