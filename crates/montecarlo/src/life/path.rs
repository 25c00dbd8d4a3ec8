//! The recorder that keeps every event of a life, to look at.

use std::collections::VecDeque;

use cashfloor_model::{Process, Strategy};

use super::fortune::Loss;
use super::rule::Rule;
use super::step::{Life, Moment, Payment, Recorder};
use crate::Error;
use crate::random::{LANES, child, uniform};
use crate::sampler::Sampler;

/// Points at which undisturbed growth is reported, so that a chart can show its curve.
const GROWTH_POINTS: f64 = 200.0;
/// A path stops at this many times the trigger, well before its capital would overflow.
const HIGHEST: f64 = 1e200;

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
    life: Life<Losses>,
    rule: Rule,
    diary: Diary,
    highest: f64,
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
    let (mut rule, highest) = (Rule::new(process, Some(strategy))?, HIGHEST * strategy.trigger());
    rule.edges.push(highest);
    let sampler = Sampler::new(process.scenario());
    let losses =
        Losses { sampler, rate: process.loss_rate(), stream: child(seed, index), time: 0.0 };
    let mut diary = Diary { years, looks: 0.0, events: VecDeque::new() };
    let start = Moment { time: 0.0, capital };
    diary.note(EventKind::Growth, start, capital, 0.0);
    Ok(SamplePath { life: Life::new(capital, years, losses), rule, diary, highest })
}

impl Iterator for SamplePath {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        if self.diary.events.is_empty() && self.life.now.capital < self.highest {
            self.life.step(&mut self.rule, &mut self.diary);
        }
        self.diary.events.pop_front()
    }
}

/// Losses from all sources, drawn as they are needed.
struct Losses {
    sampler: Sampler,
    rate: f64,
    stream: u64,
    time: f64,
}

impl Iterator for Losses {
    type Item = Loss;

    fn next(&mut self) -> Option<Loss> {
        self.time -= uniform(&mut self.stream).ln() / self.rate;
        let (mut streams, mut jumps) = ([self.stream; LANES], [0.0; LANES]);
        self.sampler.draw(&mut streams, &mut jumps);
        self.stream = streams[0];
        Some(Loss::new(self.time, jumps[0], 0))
    }
}

/// The events that have yet to be handed out.
struct Diary {
    years: f64,
    looks: f64,
    events: VecDeque<Event>,
}

impl Diary {
    fn note(&mut self, kind: EventKind, Moment { time, capital }: Moment, after: f64, paid: f64) {
        self.events.push_back(Event { time, kind, before: capital, after, paid });
    }
}

impl Recorder for Diary {
    fn next_look(&self) -> f64 {
        self.years * ((self.looks + 1.0) / GROWTH_POINTS)
    }

    fn paid(&mut self, before: Moment, payment: Payment) {
        self.note(EventKind::Transfer, before, payment.capital, payment.bill);
    }

    fn grew(&mut self, _: Moment, to: Moment) {
        self.looks += f64::from(to.time >= self.next_look());
        self.note(EventKind::Growth, to, to.capital, 0.0);
    }

    /// The loss takes the place of the look at the capital just before it.
    fn lost(&mut self, before: Moment, left: f64) {
        self.events.pop_back();
        self.note(EventKind::Loss, before, left, 0.0);
    }
}
