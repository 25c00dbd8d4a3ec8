//! What a chart shows, apart from how it is drawn.

use cashfloor_model::Units;
use serde::Serialize;

/// How a series is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Style {
    /// A solid line.
    Line,
    /// A dashed line.
    Dashed,
    /// A line with a dot at each point.
    Dotted,
    /// Dots alone.
    Dots,
    /// Triangles alone.
    Triangles,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Series {
    /// Empty if the series has no entry in the legend.
    pub(crate) label: String,
    pub(crate) style: Style,
    pub(crate) colour: usize,
    pub(crate) points: Vec<(f64, f64)>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Axis {
    pub(crate) label: String,
    pub(crate) logarithmic: bool,
    pub(crate) from_zero: bool,
    /// Whether only whole numbers have a meaning.
    pub(crate) whole: bool,
    /// The currency and the price of a second scale, on the opposite side.
    #[serde(skip)]
    pub(crate) price: Option<(String, f64)>,
}

impl Axis {
    fn measure_in(&mut self, units: &Units) {
        self.label.extend(units.capital().map(|unit| format!(" ({unit})")));
        self.price = units.price().map(|(currency, price)| (currency.to_owned(), price));
    }
}

/// A chart with labelled axes and a legend, in colours that colour-blind readers can tell apart.
#[derive(Debug, Clone, Serialize)]
pub struct Chart {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    /// Shaded stretches of the horizontal axis.
    pub(crate) zones: Vec<(f64, f64)>,
}

#[doc(hidden)]
impl Chart {
    pub fn new(title: &str, x: &str, y: &str) -> Self {
        let [x, y] = [x, y].map(|label| Axis { label: label.to_owned(), ..Axis::default() });
        Self { title: title.to_owned(), x, y, series: Vec::new(), zones: Vec::new() }
    }

    pub fn logarithmic(mut self, x: bool, y: bool) -> Self {
        (self.x.logarithmic, self.y.logarithmic) = (x, y);
        self
    }

    pub fn with_zero(mut self) -> Self {
        self.y.from_zero = true;
        self
    }

    pub(crate) fn with_whole_x(mut self) -> Self {
        self.x.whole = true;
        self
    }

    /// Says that the horizontal axis shows amounts, and of what.
    pub(crate) fn with_x_in(mut self, units: &Units) -> Self {
        self.x.measure_in(units);
        self
    }

    /// The same for the vertical axis.
    pub(crate) fn with_y_in(mut self, units: &Units) -> Self {
        self.y.measure_in(units);
        self
    }

    /// Adds a series in the next colour.
    pub fn add(&mut self, label: &str, style: Style, points: impl IntoIterator<Item = (f64, f64)>) {
        let colour = self.series.iter().map(|series| series.colour + 1).max().unwrap_or(0);
        self.add_in(colour, label, style, points);
    }

    /// Adds a series in the `colour`-th colour.
    pub fn add_in(
        &mut self,
        colour: usize,
        label: &str,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) {
        self.series.push(Series {
            label: label.to_owned(),
            style,
            colour,
            points: points.into_iter().collect(),
        });
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    /// Every point, with its series' label.
    pub fn data(&self) -> impl Iterator<Item = (&str, f64, f64)> {
        self.series
            .iter()
            .flat_map(|series| series.points.iter().map(|&(x, y)| (series.label.as_str(), x, y)))
    }
}
