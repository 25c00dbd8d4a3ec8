//! The formulas.
//!
//! Let −ρ < 0 < θ be the roots of r t² + (δ + λ − αr) t − αδ, and z = x*/x. Above a threshold the cost
//! is proportional to z^θ F₀(z), and its slope is −θ z^θ F₁(z)/x, where
//! Fₖ(z) = ₂F₁(θ + k, θ − α + 1; θ + ρ + 1; z). A fixed cost changes only the multiple.

use cashfloor_model::internal::{CoverKind, Density};
use cashfloor_model::{Process, Strategy};
use cashfloor_numerics::root;

use crate::Error;
use crate::euler::{Argument, Parameters};
use crate::hypergeometric::{Source, ln_hypergeometric};

/// A threshold closer to the poverty line than this share of it rounds to the line.
const SMALLEST_GAP: f64 = 1e-17;
/// The least relative distance between edges that are held as capitals, and so must differ in f64.
const SMALLEST_STEP: f64 = 1e-15;
/// The error allowed in the logarithm of a gap.
const ROOT_ERROR: f64 = 1e-14;

/// A number, with the source of the hypergeometric values behind it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Value {
    value: f64,
    source: Option<Source>,
}

impl Value {
    fn elementary(value: f64) -> Self {
        Self { value, source: None }
    }

    fn times(self, other: Self) -> Self {
        let source = self.source.into_iter().chain(other.source).reduce(Source::and);
        Self { value: self.value * other.value, source }
    }

    /// The number.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What computed ₂F₁ for it; `None` if the formula is elementary there.
    pub fn source(&self) -> Option<Source> {
        self.source
    }
}

/// The exact solution of one scenario.
#[derive(Debug, Clone)]
pub struct ClosedForm {
    process: Process,
    alpha: f64,
    theta: f64,
    f0: Parameters,
    f1: Parameters,
}

impl ClosedForm {
    /// The solution, if `process` has Beta(α, 1) losses, no shared events, no insurance, no tiers,
    /// no growth table, and nothing but the cost in its objective.
    pub fn new(process: &Process) -> Result<Self, Error> {
        let scenario = process.scenario();
        if scenario.household().growth_table().is_some() {
            return Err(Error::GrowthTable);
        }
        if let Some(key) = scenario.objective_key().or(scenario.running_cost_key()) {
            return Err(Error::Objective { key });
        }
        if scenario.shared_events().iter().any(|event| event.rate() > 0.0) {
            return Err(Error::Shared);
        }
        let law = scenario.remaining();
        let ([], &[(Density::Beta { alpha, beta: 1.0 }, _)]) = (law.atoms(), law.densities())
        else {
            return Err(Error::OtherLaw);
        };
        match scenario.insurance().effective_cover().kind() {
            CoverKind::None => {}
            CoverKind::Proportional
            | CoverKind::ExcessOfLoss
            | CoverKind::TotalLoss
            | CoverKind::Index => {
                return Err(Error::Insured);
            }
        }
        if !scenario.household().tiers().is_empty() {
            return Err(Error::Tiered);
        }
        let (r, discount) = (process.growth_rate(), process.discount_rate());
        let excess = (process.loss_rate() + discount) / r;
        // The root of larger size has no cancellation; the other follows from their product.
        let (half_sum, product) = (0.5 * (alpha - excess), alpha * discount / r);
        let larger = half_sum.abs() + (half_sum * half_sum + product).sqrt();
        let (theta, rho) =
            if half_sum > 0.0 { (larger, product / larger) } else { (product / larger, larger) };
        let b = theta - alpha + 1.0;
        Ok(Self {
            process: process.clone(),
            alpha,
            theta,
            f0: Parameters { a: theta, b, c_minus_a: rho + 1.0, excess },
            f1: Parameters { a: theta + 1.0, b, c_minus_a: rho, excess: excess - 1.0 },
        })
    }

    /// V_y(x): the cost from `capital` of lifting all capital below `threshold` to it.
    pub fn cost(&self, threshold: f64, capital: f64) -> Result<Value, Error> {
        self.strategy_cost(&Strategy::new(threshold, Vec::new())?, capital)
    }

    /// The cost from `capital` of a trigger and a threshold, fixed costs included.
    pub fn strategy_cost(&self, strategy: &Strategy, capital: f64) -> Result<Value, Error> {
        let strategy = self.process.admit(strategy)?;
        if !strategy.bands().is_empty() {
            return Err(Error::Banded);
        }
        Ok(self.admissible_cost(
            strategy.trigger(),
            strategy.threshold(),
            self.fixed_cost(),
            capital,
        ))
    }

    /// C(x): the cost of topping up to the poverty line.
    pub fn floor_cost(&self, capital: f64) -> Value {
        let line = self.process.floor();
        self.admissible_cost(line, line, self.fixed_cost(), capital)
    }

    /// D(x): the cost of perpetual income support once the household is trapped. It is a stream,
    /// not a number of transfers, so it bears no fixed cost.
    pub fn perpetual_cost(&self, capital: f64) -> Value {
        let line = self.process.floor();
        let ratio = self.process.scenario().household().income_rate() / self.hurdle_rate();
        self.admissible_cost(line, line, 0.0, capital).times(Value::elementary(ratio))
    }

    /// E e^(−δτ), where τ is the first time below the poverty line, with no transfers.
    pub fn trapping_transform(&self, capital: f64) -> Value {
        let (line, loss_rate) = (self.process.floor(), self.process.loss_rate());
        if capital < line {
            return Value::elementary(1.0);
        }
        let first_loss = Value::elementary(loss_rate / (loss_rate + self.process.discount_rate()));
        first_loss.times(self.decay(self.f0, line, capital))
    }

    /// P(τ < ∞), which is the incomplete beta function I_z(α − λ/r, λ/r) if α > λ/r.
    pub fn trapping_probability(&self, capital: f64) -> Value {
        let (line, excess) =
            (self.process.floor(), self.process.loss_rate() / self.process.growth_rate());
        if self.alpha <= excess {
            return Value::elementary(1.0);
        }
        let undiscounted =
            Parameters { a: self.alpha - excess, b: 1.0 - excess, c_minus_a: 1.0, excess };
        let probability = self.decay(undiscounted, line, capital);
        Value { value: probability.value.min(1.0), ..probability }
    }

    /// The threshold of least cost: the one at which V' = −1, or else the poverty line. With a
    /// fixed cost it goes with the trigger of [`Self::optimal_strategy`].
    pub fn optimal_threshold(&self) -> f64 {
        self.optimal_edges().1
    }

    /// The trigger and the threshold of least cost.
    pub fn optimal_strategy(&self) -> Result<Strategy, Error> {
        let (trigger, threshold) = self.optimal_edges();
        Ok(Strategy::with_trigger(0.0, trigger, threshold, Vec::new())?)
    }

    fn optimal_edges(&self) -> (f64, f64) {
        let (line, fixed_cost) = (self.process.floor(), self.fixed_cost());
        if fixed_cost == 0.0 {
            let threshold = self.smooth_fit();
            return (threshold, threshold);
        }
        // What a transfer at the trigger costs beyond waiting there: V(s−) − V(s). It is 0 at the
        // best trigger, unless waiting is cheaper all the way down to the line.
        let jump = |ln_gap: f64| {
            let trigger = line + line * ln_gap.exp();
            let threshold = self.best_threshold(trigger);
            let cost = self.at_trigger(trigger, threshold, fixed_cost).value;
            let left = self.decay(self.f0, trigger, threshold).value;
            fixed_cost + (threshold - trigger) - cost * (1.0 - left)
        };
        let widest = self.process.holding_cost() / line;
        let trigger = root(jump, SMALLEST_STEP.ln(), widest.ln(), ROOT_ERROR)
            .map_or(line, |ln_gap| line + line * ln_gap.exp());
        (trigger, self.best_threshold(trigger))
    }

    /// The threshold of least cost under `trigger`: where V' = −1, or else the trigger itself.
    fn best_threshold(&self, trigger: f64) -> f64 {
        let cost = |threshold| self.at_trigger(trigger, threshold, self.fixed_cost()).value;
        // ln(−V'(S)), as a function of ln((S − s)/s).
        let steepness = |ln_gap: f64| {
            let threshold = trigger + trigger * ln_gap.exp();
            let left = self.decay(self.f0, trigger, threshold).value.max(f64::MIN_POSITIVE);
            let (_, decay) = self.at_threshold(self.argument(threshold));
            (cost(threshold) * decay / threshold).ln() + left.ln()
        };
        // Lifting further than the whole cost of not doing so cannot pay.
        root(steepness, SMALLEST_STEP.ln(), (cost(trigger) / trigger).ln(), ROOT_ERROR)
            .map_or(trigger, |ln_gap| trigger + trigger * ln_gap.exp())
    }

    /// The optimal threshold without a fixed cost.
    fn smooth_fit(&self) -> f64 {
        let line = self.process.floor();
        if self.process.growth_rate() <= self.hurdle_rate() {
            return line;
        }
        // ln(−V'(y)), as a function of ln((y − x*)/x*).
        let steepness = |ln_gap: f64| {
            let gap = ln_gap.exp();
            let (cost, decay) =
                self.at_threshold(Argument { z: 1.0 / (1.0 + gap), complement: gap / (1.0 + gap) });
            (cost.value * decay).ln()
        };
        // Lifting further than the whole cost of the floor rule cannot pay.
        let widest = self.mean_loss_rate() / self.process.discount_rate();
        root(steepness, SMALLEST_GAP.ln(), widest.ln(), ROOT_ERROR)
            .map_or(line, |ln_gap| line + line * ln_gap.exp())
    }

    /// λ(1 − μ).
    fn mean_loss_rate(&self) -> f64 {
        self.process.loss_rate() / (self.alpha + 1.0)
    }

    fn hurdle_rate(&self) -> f64 {
        self.process.discount_rate() + self.mean_loss_rate()
    }

    fn fixed_cost(&self) -> f64 {
        self.process.scenario().fixed_cost()
    }

    fn admissible_cost(
        &self,
        trigger: f64,
        threshold: f64,
        fixed_cost: f64,
        capital: f64,
    ) -> Value {
        let (start, outlay) = if capital < trigger {
            (threshold, fixed_cost + (threshold - capital))
        } else {
            (capital, 0.0)
        };
        let at_trigger = self.at_trigger(trigger, threshold, fixed_cost);
        let cost = at_trigger.times(self.decay(self.f0, trigger, start));
        Value { value: cost.value + outlay, ..cost }
    }

    /// V(s) = λ(K + S − μs)/(δ + rθ(1 − x*/s)F₁/F₀ + λ(1 − V(S)/V(s))): the equation at the trigger
    /// s, from which every loss brings a transfer.
    fn at_trigger(&self, trigger: f64, threshold: f64, fixed_cost: f64) -> Value {
        let (per_unit, _) = self.at_threshold(self.argument(trigger));
        let left = self.decay(self.f0, trigger, threshold);
        // Both parts of the fraction are divided by those of the case K = 0 and S = s.
        let paid = trigger + (self.alpha + 1.0) * (fixed_cost + (threshold - trigger));
        let spared = (self.alpha + 1.0) * per_unit.value * (1.0 - left.value);
        per_unit.times(Value { value: paid / (1.0 + spared), ..left })
    }

    /// V_y(y)/y, and −y V_y'(y)/V_y(y) = θF₁/F₀.
    fn at_threshold(&self, y: Argument) -> (Value, f64) {
        let discount = self.process.discount_rate();
        if y.complement == 0.0 {
            // F₁(1) may diverge, but its product with y − x* tends to 0.
            return (Value::elementary(self.mean_loss_rate() / discount), f64::INFINITY);
        }
        let ((ln_f0, first), (ln_f1, second)) =
            (ln_hypergeometric(self.f0, y), ln_hypergeometric(self.f1, y));
        let decay = self.theta * (ln_f1 - ln_f0).exp();
        let value =
            self.mean_loss_rate() / (discount + self.process.growth_rate() * y.complement * decay);
        (Value { value, source: Some(first.and(second)) }, decay)
    }

    /// z^a ₂F₁(z) at `capital`, over its value at `level`; 1 at and below that.
    fn decay(&self, parameters: Parameters, level: f64, capital: f64) -> Value {
        if capital <= level {
            return Value::elementary(1.0);
        }
        let (ln_top, first) = ln_hypergeometric(parameters, self.argument(capital));
        let (ln_bottom, second) = ln_hypergeometric(parameters, self.argument(level));
        let value = (ln_top - ln_bottom + parameters.a * (level / capital).ln()).exp();
        Value { value, source: Some(first.and(second)) }
    }

    fn argument(&self, capital: f64) -> Argument {
        let line = self.process.floor();
        if capital <= line {
            Argument::ONE
        } else {
            Argument { z: line / capital, complement: (capital - line) / capital }
        }
    }
}
