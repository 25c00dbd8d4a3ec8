//! Households that live through the same stretch of calendar time, one in each lane.

use cashfloor_model::{Process, Strategy};

use crate::Error;
use crate::flow::Flow;
use crate::math::{ln, max};
use crate::payoff::landing;
use crate::random::{LANES, Lanes, child, uniform};
use crate::sampler::Sampler;

/// The position that stands for no capital: finite, so that arithmetic on it gives no NaN.
const DESTITUTE: f64 = -600.0;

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
    rule: Option<Strategy>,
    flow: Flow,
    /// The flow's unit of money.
    unit: f64,
    fixed_cost: f64,
    /// The position of the floor.
    floor: f64,
    own: Losses,
    pub(crate) shared: Vec<Losses>,
}

impl World {
    pub(crate) fn new(process: &Process, rule: Option<&Strategy>) -> Result<Self, Error> {
        let rule = rule.map(|rule| process.admit(rule)).transpose()?;
        // The floor rule lifts no one between losses, so its flow is the unaided one.
        let floor_rule = Strategy::new(process.floor(), Vec::new())?;
        let lifts = rule.as_ref().unwrap_or(&floor_rule);
        let (flow, unit) = (Flow::new(process, lifts), lifts.trigger());
        let scenario = process.scenario();
        let mut sources = scenario
            .sources()
            .into_iter()
            .map(|source| Losses { rate: source.rate, sampler: Sampler::of(scenario, &[source]) });
        let own = sources.next().expect("the household's own losses come first");
        let shared = sources.collect();
        let (fixed_cost, floor) = (scenario.fixed_cost(), (process.floor() / unit).ln());
        Ok(Self { rule, flow, unit, fixed_cost, floor, own, shared })
    }

    fn position(&self, capital: f64) -> f64 {
        (capital / self.unit).ln().max(DESTITUTE)
    }

    /// The capital just after a loss. Rounding takes it across neither the trigger nor the cutoff.
    fn capital(&self, position: f64) -> f64 {
        let capital = self.unit * position.exp();
        match &self.rule {
            Some(rule) if position < 0.0 => landing(rule, capital.min(self.unit.next_down())),
            _ => capital,
        }
    }

    fn target(&self, capital: f64) -> f64 {
        self.rule.as_ref().map_or(capital, |rule| rule.target(capital))
    }
}

/// Up to [`LANES`] households. Spare lanes have no weight.
pub(crate) struct Cohort<'a> {
    world: &'a World,
    position: Lanes,
    weight: Lanes,
    streams: Lanes<u64>,
}

impl<'a> Cohort<'a> {
    /// `members`, as (capital, weight), just after the transfers of time 0.
    pub(crate) fn new(world: &'a World, members: &[(f64, f64)], seed: u64) -> Self {
        let (mut position, mut weight) = ([0.0; LANES], [0.0; LANES]);
        for (i, member) in members.iter().enumerate() {
            (position[i], weight[i]) = (world.position(world.target(member.0)), member.1);
        }
        Self { world, position, weight, streams: std::array::from_fn(|i| child(seed, i as u64)) }
    }

    /// Lives through `years` that hold no shared event. Waits have no memory, so each stretch may
    /// draw its own.
    #[inline(always)]
    pub(crate) fn live(&mut self, years: f64, outcome: &mut SimulatedYear) {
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
            self.grow(time, outcome);
            if !struck.contains(&true) {
                return;
            }
            self.strike(own, &struck, outcome);
        }
    }

    #[inline(always)]
    fn grow(&mut self, mut time: Lanes, outcome: &mut SimulatedYear) {
        let World { flow, unit, .. } = self.world;
        let (before, mut paid) = (self.position, [0.0; LANES]);
        // Whoever is left below the trigger is poor, and does not grow.
        for i in 0..LANES {
            time[i] = if before[i] < 0.0 { 0.0 } else { time[i] };
        }
        flow.grow(&mut self.position, time, &self.weight, &mut paid);
        for i in (0..LANES).filter(|&i| paid[i] > 0.0) {
            outcome.transfers += unit * paid[i];
            outcome.payments += self.weight[i] * flow.lifts(before[i], self.position[i]) as f64;
        }
    }

    /// Deals one of `losses` to the lanes that are `struck`, and applies the rule to them.
    #[inline(always)]
    pub(crate) fn strike(
        &mut self,
        losses: &Losses,
        struck: &Lanes<bool>,
        outcome: &mut SimulatedYear,
    ) {
        let mut jumps = [0.0; LANES];
        losses.sampler.draw(&mut self.streams, &mut jumps);
        // A loss that is made good in full changes nothing. To apply the rule again could find a
        // household a rounding error short of the level that it was lifted to.
        for i in (0..LANES).filter(|&i| struck[i] && jumps[i] > 0.0) {
            self.position[i] = max(self.position[i] - jumps[i], DESTITUTE);
            let capital = self.world.capital(self.position[i]);
            let target = self.world.target(capital);
            if target > capital {
                outcome.transfers += self.weight[i] * (target - capital + self.world.fixed_cost);
                outcome.payments += self.weight[i];
                self.position[i] = self.world.position(target);
            }
        }
    }

    /// Adds these households' part of the poverty of a population that weighs `total`.
    pub(crate) fn count_poor(&self, total: f64, outcome: &mut SimulatedYear) {
        for (position, weight) in self.position.iter().zip(self.weight) {
            if *position < self.world.floor {
                outcome.share_poor += weight / total;
                outcome.poverty_gap -= weight / total * (position - self.world.floor).exp_m1();
            }
        }
    }
}
