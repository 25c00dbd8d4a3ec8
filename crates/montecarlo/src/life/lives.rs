//! Many lives, under several policies on common random numbers.
//!
//! Lives are discounted for the first years. After those they keep their weight, and end at the
//! discount rate instead, so that there is no horizon to bias the sums.

use cashfloor_model::Process;
use cashfloor_model::internal::TransferProgramme;

use super::account::{Account, Books, Valuation};
use super::fortune::{Dealer, Sources};
use super::programme::Programme;
use super::step::{Life, Policy};
use crate::Error;
use crate::random::{child, uniform};

/// Lives are discounted until their weight is e to the minus this, which is about the best trade of
/// variance against time.
const DISCOUNTED: f64 = 2.0;

/// For how long lives are discounted, if accounts are kept for so many `years`.
fn discounted(process: &Process, years: usize) -> f64 {
    (DISCOUNTED / process.discount_rate()).max(years as f64)
}

/// Simulates households under several policies.
pub struct Lives<'a, P = Programme<'a>> {
    process: &'a Process,
    sources: Sources,
    policies: Vec<P>,
    /// One for each policy.
    valuations: Vec<Valuation<'a>>,
    years: usize,
}

impl<'a> Lives<'a> {
    /// Under `programmes`; see [`Self::under`].
    pub fn new(
        process: &'a Process,
        programmes: &'a [TransferProgramme],
        years: usize,
    ) -> Result<Self, Error> {
        Self::under(
            process,
            programmes.iter().map(|terms| Programme::new(process, terms)).collect(),
            years,
        )
    }
}

impl<'a, P: Policy> Lives<'a, P> {
    /// Accounts will have the bill and the poverty of each of the first `years`.
    pub fn under(process: &'a Process, policies: Vec<P>, years: usize) -> Result<Self, Error> {
        let valuation =
            |policy: &P| Valuation::new(process, policy.pays_support(), discounted(process, years));
        let valuations = policies.iter().map(valuation).collect();
        let lives = Self { process, sources: Sources::new(process), policies, valuations, years };
        Error::check_length(lives.steps()).map(|()| lives)
    }

    /// About how many losses and payments a life has, under all the policies together.
    pub fn steps(&self) -> f64 {
        let rates = self.policies.iter().map(|it| it.dates_per_year() + self.process.loss_rate());
        rates.sum::<f64>()
            * (discounted(self.process, self.years) + 1.0 / self.process.discount_rate())
    }

    /// For each policy, the weighted sums over whole lives of `households`, as `(capital, weight)`.
    /// Each meets shared events of its own, which changes no mean.
    pub fn whole(&self, households: impl Iterator<Item = (f64, f64)>, seed: u64) -> Vec<Account> {
        self.run(households, seed, |stream| {
            let end = discounted(self.process, self.years)
                - uniform(stream).ln() / self.process.discount_rate();
            (end, self.sources.calendar(end, stream))
        })
    }

    /// The same over the first years alone, with the shared events that the seed `future` brings.
    pub fn together(
        &self,
        households: impl Iterator<Item = (f64, f64)>,
        future: u64,
        seed: u64,
    ) -> Vec<Account> {
        let end = self.years as f64;
        let calendar = self.sources.calendar(end, &mut child(future, 0));
        self.run(households, seed, |_| (end, calendar.clone()))
    }

    /// For each of those years, how many shared events of each kind the seed `future` brings.
    pub fn event_counts(&self, future: u64) -> Vec<Vec<u32>> {
        let mut counts = vec![vec![0; self.process.scenario().shared_events().len()]; self.years];
        for (time, source) in self.sources.calendar(self.years as f64, &mut child(future, 0)) {
            counts[time as usize][source - 1] += 1;
        }
        counts
    }

    /// `fate` gives the end of a life and its shared events.
    fn run(
        &self,
        households: impl Iterator<Item = (f64, f64)>,
        seed: u64,
        fate: impl Fn(&mut u64) -> (f64, Vec<(f64, usize)>),
    ) -> Vec<Account> {
        let mut accounts = vec![Account::new(self.years); self.policies.len()];
        let mut policies = self.policies.clone();
        let mut dealer = Dealer::new(&self.sources, child(seed, 0));
        for (number, household) in (1..).zip(households) {
            let mut stream = child(seed, number);
            let (end, calendar) = fate(&mut stream);

            let losses = dealer.deal(end, &calendar, &mut stream);
            let phase = uniform(&mut child(stream, 0));
            for ((policy, account), valuation) in
                policies.iter_mut().zip(&mut accounts).zip(&self.valuations)
            {
                let mut life = Life::new(household.0, end, losses.iter().copied());
                let mut books = Books::open(valuation, account, household, phase);
                policy.begin(stream);
                while life.step(policy, &mut books) {}
                books.close(end);
            }
        }
        accounts
    }
}
