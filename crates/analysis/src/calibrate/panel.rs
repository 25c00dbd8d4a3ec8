//! Households' histories of reported capital, and the waves in which they were seen.

use crate::Error;

/// Fewer households cannot be halved for a backtest, let alone give an interval.
const FEWEST_HOUSEHOLDS: usize = 10;
/// Interviews that never pause are cut into at most this many waves.
const MOST_WAVES: f64 = 40.0;
/// In years. A longer panel is more likely to have its time in another unit.
const LONGEST: f64 = 200.0;

/// One household's reported capital at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    /// The household's number.
    pub household: usize,
    /// In years.
    pub time: f64,
    /// As reported.
    pub capital: f64,
    /// The number of households that it stands for.
    pub weight: f64,
    /// Its row, for messages.
    pub row: u64,
}

/// The households that were seen at least twice.
#[derive(Debug, Clone)]
pub struct Panel {
    /// By household, and then by time.
    readings: Vec<Observation>,
    /// When each wave begins.
    wave_starts: Vec<f64>,
    /// `(capital, share of the weight up to it)`, rising.
    distribution: Vec<(f64, f64)>,
    /// The median time between a household's readings.
    pub(super) usual_gap: f64,
}

impl Panel {
    /// Refuses a repeated household and time, and a panel that shows no change to fit.
    pub fn new(mut readings: Vec<Observation>) -> Result<Self, Error> {
        for &Observation { time, capital, weight, row, .. } in &readings {
            let wrong_time =
                Error::Invalid { name: "time", value: time, allowed: "a finite number of years" };
            let checked =
                Error::check_amount("capital", capital).and(Error::check_amount("weight", weight));
            checked
                .and(time.is_finite().then_some(()).ok_or(wrong_time))
                .map_err(|it| it.in_row(row))?;
        }
        readings.sort_by(|a, b| a.household.cmp(&b.household).then(a.time.total_cmp(&b.time)));
        let same_household = |a: &Observation, b: &Observation| a.household == b.household;
        if let Some([a, b]) =
            readings.array_windows().find(|[a, b]| same_household(a, b) && a.time == b.time)
        {
            return Err(Error::RepeatedReading(a.row, b.row));
        }
        readings.retain(|reading| reading.weight > 0.0);
        let followed = readings.chunk_by(same_household).filter(|history| history.len() > 1);
        let readings = Vec::from_iter(followed.flatten().copied());
        let households = readings.chunk_by(same_household).count();
        let mut times = Vec::from_iter(readings.iter().map(|reading| reading.time));
        times.sort_by(f64::total_cmp);
        let refusal = if households == 0 {
            "no household is seen more than once, as in a single wave; it takes two waves, and better three"
        } else if households < FEWEST_HOUSEHOLDS {
            "fewer than 10 households are seen more than once"
        } else if times[times.len() - 1] - times[0] > LONGEST {
            "the times span more than 200 years, so they are not in years"
        } else if readings.iter().all(|reading| reading.capital == readings[0].capital) {
            "every reading has the same capital"
        } else {
            let pairs = readings.array_windows().filter(|[a, b]| same_household(a, b));
            let mut gaps = Vec::from_iter(pairs.map(|[a, b]| b.time - a.time));
            gaps.sort_by(f64::total_cmp);
            let distribution = distribution(readings.iter());
            let (wave_starts, usual_gap) =
                (wave_starts(&times, gaps[gaps.len() / 10]), gaps[gaps.len() / 2]);
            return Ok(Self { readings, wave_starts, distribution, usual_gap });
        };
        Err(Error::Uncalibrated(refusal))
    }

    /// How many were seen at least twice.
    pub fn households(&self) -> usize {
        self.histories().count()
    }

    /// How many readings they have.
    pub fn observations(&self) -> usize {
        self.readings.len()
    }

    /// How many rounds of interviews those fall into.
    pub fn waves(&self) -> usize {
        self.wave_starts.len()
    }

    /// The reported capital that this `share` of the readings is at or below, by weight.
    pub fn quantile(&self, share: f64) -> f64 {
        quantile(&self.distribution, share)
    }

    /// The same among the readings above `level`; `level` if there are none.
    pub(super) fn quantile_above(&self, level: f64, share: f64) -> f64 {
        let count = self.distribution.partition_point(|point| point.0 <= level);
        let below = count.checked_sub(1).map_or(0.0, |last| self.distribution[last].1);
        self.quantile(below + share * (1.0 - below)).max(level)
    }

    /// The yearly rate at which capital rises, if it does so at much the same rate for poor and rich,
    /// as amounts of money do under inflation.
    pub fn common_drift(&self) -> Option<f64> {
        /// Slower inflation than this is lost among the other errors.
        const NOTICEABLE: f64 = 0.03;
        /// The fastest quantile may rise this many times as fast as the slowest.
        const ALIKE: f64 = 2.5;
        let [first, last] = [0, 1].map(|end| {
            distribution(self.histories().map(|history| &history[end * (history.len() - 1)]))
        });
        let spans =
            self.histories().map(|history| history[history.len() - 1].time - history[0].time);
        let years = spans.sum::<f64>() / self.households() as f64;
        let rates = [0.25, 0.5, 0.75, 0.9]
            .map(|share| (quantile(&last, share) / quantile(&first, share)).ln() / years);
        // A quantile at which capital is 0 has no rate.
        let rates = Vec::from_iter(rates.into_iter().filter(|rate| !rate.is_nan()));
        let slowest = rates.iter().copied().reduce(f64::min)?;
        let is_common = slowest > NOTICEABLE && rates.iter().all(|&rate| rate < ALIKE * slowest);
        is_common.then(|| (rates.iter().sum::<f64>() / rates.len() as f64).exp_m1())
    }

    pub(super) fn histories(&self) -> impl Iterator<Item = &[Observation]> + Clone {
        self.readings.chunk_by(|a, b| a.household == b.household)
    }

    pub(super) fn wave(&self, time: f64) -> usize {
        self.wave_starts.partition_point(|&start| start <= time) - 1
    }
}

/// A wave ends at a pause of half a `short_gap` between a household's readings, or once it has lasted
/// as long as such a gap.
fn wave_starts(times: &[f64], short_gap: f64) -> Vec<f64> {
    let gap = short_gap.max((times[times.len() - 1] - times[0]) / MOST_WAVES);
    let mut starts = vec![times[0]];
    for &[last, time] in times.array_windows() {
        if time - last >= 0.5 * gap || time - starts[starts.len() - 1] >= gap {
            starts.push(time);
        }
    }
    starts
}

fn distribution<'a>(readings: impl Iterator<Item = &'a Observation>) -> Vec<(f64, f64)> {
    let mut points = Vec::from_iter(readings.map(|reading| (reading.capital, reading.weight)));
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (total, mut sum) = (points.iter().map(|point| point.1).sum::<f64>(), 0.0);
    for point in &mut points {
        sum += point.1;
        point.1 = sum / total;
    }
    points
}

fn quantile(distribution: &[(f64, f64)], share: f64) -> f64 {
    distribution[distribution.partition_point(|point| point.1 < share).min(distribution.len() - 1)]
        .0
}
