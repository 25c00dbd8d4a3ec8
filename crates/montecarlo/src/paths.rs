//! Single paths in calendar time, to look at.

use std::collections::VecDeque;

use cashfloor_model::{Process, Strategy};

use crate::Error;
use crate::random::{LANES, Lanes, child, uniform};
use crate::sampler::Sampler;
use crate::stretch::{EDGE_SLACK, Motion, Stretch, edges, stretches};

/// Points at which undisturbed growth is reported, so that a chart can show its curve.
const GROWTH_POINTS: f64 = 200.0;
/// A path stops at this many times the trigger, well before its capital would overflow.
const RICHEST: f64 = 1e200;

/// What happened at an [`Event`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// Nothing: capital is only observed.
    Growth,
    /// A loss, net of any insurance claim.
    Loss,
    /// A transfer from the government.
    Transfer,
}

/// A moment of a sample path.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// Years since the start.
    pub time: f64,
    /// What happened.
    pub kind: EventKind,
    /// Capital just before.
    pub before: f64,
    /// Capital just after.
    pub after: f64,
    /// What the government pays: a transfer and its fixed cost, and 0 at any other event.
    pub paid: f64,
}

/// The events of one path, in order of time.
pub struct SamplePath {
    strategy: Strategy,
    stretches: Vec<Stretch>,
    edges: Vec<f64>,
    sampler: Sampler,
    loss_rate: f64,
    fixed_cost: f64,
    years: f64,
    streams: Lanes<u64>,
    time: f64,
    capital: f64,
    next_loss: f64,
    observations: f64,
    ready: VecDeque<Event>,
}

/// The `index`-th path for `seed`, from `capital` and for `years`.
///
/// It ends early if capital passes 1e200 times the trigger.
pub fn sample_path(
    process: &Process,
    strategy: &Strategy,
    capital: f64,
    years: f64,
    seed: u64,
    index: u64,
) -> Result<SamplePath, Error> {
    Error::check_capital(capital)?;
    if years.is_nan() || years <= 0.0 {
        return Err(Error::Years(years));
    }
    Error::check_length(years * process.loss_rate())?;
    let strategy = process.admit(strategy)?;
    let (mut stretches, richest) = (stretches(process, &strategy), RICHEST * strategy.trigger());
    let edges = edges(&stretches);
    if let Some(last) = stretches.pop_if(|last| last.motion == Motion::Rising) {
        stretches.push(last.split_at(richest)[0]);
    }
    let mut path = SamplePath {
        stretches,
        edges,
        strategy,
        sampler: Sampler::new(process.scenario()),
        loss_rate: process.loss_rate(),
        fixed_cost: process.scenario().fixed_cost(),
        years,
        streams: [child(seed, index); LANES],
        time: 0.0,
        capital,
        next_loss: 0.0,
        observations: 0.0,
        ready: VecDeque::new(),
    };
    path.wind_clock();
    path.record(EventKind::Growth, capital);
    Ok(path)
}

impl SamplePath {
    fn wind_clock(&mut self) {
        self.next_loss = self.time - uniform(&mut self.streams[0]).ln() / self.loss_rate;
    }

    /// Records a change of capital, and the transfer that it calls for.
    fn record(&mut self, kind: EventKind, after: f64) {
        let before = self.capital;
        let paid = if kind == EventKind::Transfer { after - before + self.fixed_cost } else { 0.0 };
        self.ready.push_back(Event { time: self.time, kind, before, after, paid });
        self.capital = after;
        if self.strategy.transfer(after) > 0.0 {
            self.record(EventKind::Transfer, self.strategy.target(after));
        }
    }

    /// What `jump` leaves, moved onto an edge if only rounding has taken it below.
    fn landing(&self, jump: f64) -> f64 {
        let left = self.sampler.remainder(self.capital, jump);
        let above = self.edges.iter().copied().find(|&edge| edge >= left);
        above.filter(|edge| (edge / left).ln() < EDGE_SLACK * jump).unwrap_or(left)
    }

    /// Moves to the next loss, observation or end of a stretch.
    fn advance(&mut self) {
        let x = self.capital;
        // Capital that has fallen to the foot of a stretch goes on in the one below.
        let is_entered =
            |stretch: &&Stretch| stretch.from < x || stretch.from == x && stretch.gain >= 0.0;
        let stretch = self.stretches.iter().rfind(is_entered).expect("the first starts at 0");
        let height = x - stretch.from;
        let (exit, needed) = match stretch.motion {
            Motion::Resting => (x, f64::INFINITY),
            Motion::Rising => (stretch.end, stretch.years_to_rise(height)),
            Motion::Falling => (stretch.from, stretch.years_to_fall(height)),
        };
        let arrival = self.time + needed;
        let observation = self.years * ((self.observations + 1.0) / GROWTH_POINTS);

        let time = arrival.min(observation).min(self.next_loss);
        let moved = stretch.capital_after(height, time - self.time);
        self.capital = if time == arrival { exit } else { moved.max(x.min(exit)).min(x.max(exit)) };
        self.time = time;
        if time == self.next_loss {
            let mut jumps = [0.0; LANES];
            self.sampler.draw(&mut self.streams, &mut jumps);
            self.record(EventKind::Loss, self.landing(jumps[0]));
            self.wind_clock();
        } else {
            self.observations += f64::from(time == observation);
            self.record(EventKind::Growth, self.capital);
        }
    }
}

impl Iterator for SamplePath {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        if self.ready.is_empty()
            && self.time < self.years
            && self.capital < RICHEST * self.strategy.trigger()
        {
            self.advance();
        }
        self.ready.pop_front()
    }
}
