//! Households that live through the same stretch of calendar time, one in each lane.

use cashfloor_model::{Process, Strategy};

use crate::Error;
use crate::flow::{Flow, Ledger};
use crate::math::ln;
use crate::random::{LANES, Lanes, child, uniform};
use crate::sampler::Sampler;

/// One year of one future.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct SimulatedYear {
    /// The year's bill with its fixed costs, not discounted.
    pub transfers: f64,
    /// The number of transfers.
    pub payments: f64,
    /// The share of households below the floor at the year's end.
    pub share_poor: f64,
    /// The mean of (1 − X/floor)+ then.
    pub poverty_gap: f64,
}

/// Losses of one law that arrive at one rate.
pub(crate) struct Losses {
    pub(crate) rate: f64,
    sampler: Sampler,
}

/// What all households of all futures have in common.
pub(crate) struct World {
    rule: Strategy,
    flow: Flow,
    own: Losses,
    pub(crate) shared: Vec<Losses>,
}

impl World {
    pub(crate) fn new(process: &Process, rule: Option<&Strategy>) -> Result<Self, Error> {
        let floor = process.floor();
        let rule = match rule {
            Some(rule) => process.admit(rule)?,
            None => Strategy::from_zones([], floor)?,
        };
        let scenario = process.scenario();
        let mut sources = scenario
            .sources()
            .into_iter()
            .map(|source| Losses { rate: source.rate, sampler: Sampler::of(scenario, &[source]) });
        let own = sources.next().expect("the household's own losses come first");
        let shared = sources.collect();
        Ok(Self { flow: Flow::new(process, &rule), rule, own, shared })
    }
}

/// Up to [`LANES`] households. Spare lanes have no weight.
pub(crate) struct Cohort<'a> {
    world: &'a World,
    position: Lanes,
    weight: Lanes,
    streams: Lanes<u64>,
    /// Of the year so far.
    ledger: Ledger,
}

impl<'a> Cohort<'a> {
    /// `members`, as (capital, weight), just after the transfers of time 0.
    pub(crate) fn new(world: &'a World, members: &[(f64, f64)], seed: u64) -> Self {
        let (mut position, mut weight) = ([0.0; LANES], [0.0; LANES]);
        for (i, member) in members.iter().enumerate() {
            (position[i], weight[i]) = (world.flow.position(world.rule.target(member.0)), member.1);
        }
        let streams = std::array::from_fn(|i| child(seed, i as u64));
        Self { world, position, weight, streams, ledger: Ledger::EMPTY }
    }

    /// Lives through `years` that hold no shared event. Waits have no memory, so each stretch may
    /// draw its own.
    #[inline(always)]
    pub(crate) fn live(&mut self, years: f64) {
        let own = &self.world.own;
        let mut left = [years; LANES];
        loop {
            let (mut time, mut struck) = ([0.0; LANES], [false; LANES]);
            for i in 0..LANES {
                let wait = -ln(uniform(&mut self.streams[i])) / own.rate;
                struck[i] = wait < left[i];
                time[i] = if struck[i] { wait } else { left[i] };
                left[i] -= time[i];
            }
            self.world.flow.grow(&mut self.position, time, &self.weight, &mut self.ledger);
            if !struck.contains(&true) {
                return;
            }
            self.strike(own, &struck);
        }
    }

    /// Deals one of `losses` to the lanes that are `struck`, and applies the rule to them.
    #[inline(always)]
    pub(crate) fn strike(&mut self, losses: &Losses, struck: &Lanes<bool>) {
        let mut jumps = [0.0; LANES];
        losses.sampler.draw(&mut self.streams, &mut jumps);
        for i in 0..LANES {
            jumps[i] = if struck[i] { jumps[i] } else { 0.0 };
        }
        self.world.flow.lose(&mut self.position, &jumps);
        self.world.flow.lift(&mut self.position, &self.weight, &mut self.ledger);
    }

    /// Adds these households' bill for the year, and their part of the poverty of a population that
    /// weighs `total`.
    pub(crate) fn close_year(&mut self, total: f64, outcome: &mut SimulatedYear) {
        let (flow, ledger) = (&self.world.flow, std::mem::replace(&mut self.ledger, Ledger::EMPTY));
        outcome.transfers += flow.unit * ledger.paid.iter().sum::<f64>();
        outcome.payments += ledger.payments.iter().sum::<f64>();
        for (position, weight) in self.position.iter().zip(self.weight) {
            if *position < flow.floor {
                outcome.share_poor += weight / total;
                outcome.poverty_gap -= weight / total * (position - flow.floor).exp_m1();
            }
        }
    }
}
