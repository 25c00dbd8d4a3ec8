//! The losses of one life. They are shares of capital, so they do not depend on any policy, and all
//! policies can be tried on the same ones.

use cashfloor_model::Process;

use crate::random::{LANES, Lanes, child, uniform};
use crate::sampler::Sampler;

#[derive(Debug, Clone, Copy)]
pub struct Loss {
    pub(super) time: f64,
    /// The share of capital that it leaves.
    pub(super) left: f64,
    /// 0 for one of the household's own, and otherwise 1 more than the number of the shared event.
    pub(super) source: usize,
}

impl Loss {
    pub(super) const NEVER: Self = Self { time: f64::INFINITY, left: 1.0, source: 0 };

    /// One that lowers log capital by `jump`. The least loss takes a household off the floor.
    pub(super) fn new(time: f64, jump: f64, source: usize) -> Self {
        Self {
            time,
            left: if jump > 0.0 { (-jump).exp().min(1.0 - f64::EPSILON) } else { 1.0 },
            source,
        }
    }
}

/// The rate and the law of the household's own losses, and then of each shared event.
pub(super) struct Sources(Vec<(f64, Sampler)>);

impl Sources {
    pub(super) fn new(process: &Process) -> Self {
        let scenario = process.scenario();
        Self(
            scenario
                .sources()
                .into_iter()
                .map(|it| (it.rate, Sampler::of(scenario, &[it])))
                .collect(),
        )
    }

    /// The times of the shared events within so many `years`, each with its source.
    pub(super) fn calendar(&self, years: f64, stream: &mut u64) -> Vec<(f64, usize)> {
        let mut events = Vec::new();
        for (source, &(rate, _)) in self.0.iter().enumerate().skip(1) {
            arrivals(rate, years, stream, |time| events.push((time, source)));
        }
        events
    }
}

fn arrivals(rate: f64, years: f64, stream: &mut u64, mut each: impl FnMut(f64)) {
    let mut time = 0.0;
    loop {
        time -= uniform(stream).ln() / rate;
        if time >= years {
            return;
        }
        each(time);
    }
}

/// Deals losses to one life after another.
pub(super) struct Dealer<'a> {
    sources: &'a Sources,
    streams: Lanes<u64>,
    /// For each source, jumps that have been drawn but not yet dealt.
    drawn: Vec<Vec<f64>>,
    losses: Vec<Loss>,
}

impl<'a> Dealer<'a> {
    pub(super) fn new(sources: &'a Sources, seed: u64) -> Self {
        let streams = std::array::from_fn(|lane| child(seed, lane as u64));
        Self { sources, streams, drawn: vec![Vec::new(); sources.0.len()], losses: Vec::new() }
    }

    /// The losses of so many `years`, in order, with shared events at the times of the `calendar`.
    pub(super) fn deal(
        &mut self,
        years: f64,
        calendar: &[(f64, usize)],
        stream: &mut u64,
    ) -> &[Loss] {
        self.losses.clear();
        arrivals(self.sources.0[0].0, years, stream, |time| self.add(time, 0));
        calendar.iter().for_each(|&(time, source)| self.add(time, source));
        self.losses.sort_by(|a, b| a.time.total_cmp(&b.time));
        &self.losses
    }

    fn add(&mut self, time: f64, source: usize) {
        let drawn = &mut self.drawn[source];
        if drawn.is_empty() {
            let mut jumps = [0.0; LANES];
            self.sources.0[source].1.draw(&mut self.streams, &mut jumps);
            drawn.extend(jumps);
        }
        let jump = drawn.pop().expect("some have just been drawn");
        self.losses.push(Loss::new(time, jump, source));
    }
}
