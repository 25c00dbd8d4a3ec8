//! Each discretisation alone, on problems whose running term is made to suit a chosen solution
//! (Roache, *Journal of Fluids Engineering* 124, 2002).

use cashfloor_model::{Process, Scenario, Strategy};
use cashfloor_numerics::linspace;

use crate::collocation::Discretisation;
use crate::curve::Curve;
use crate::finite_difference::Scheme;
use crate::problem::{Below, Boundaries, Equation, Far};
use crate::quadrature::Kernel;

/// The default scenario has K(t) = e^(−αt), γ = r(1 − e^(−s)), λ = 1, δ = 0.1 and the floor 20.
const ALPHA: f64 = 1.25;
const GROWTH: f64 = 1.08;
const DISCOUNT: f64 = 0.1;
/// The chosen solution is `limit` + e^(−β(s − `threshold`)).
const BETA: f64 = 0.7;

#[derive(Clone, Copy)]
struct Problem {
    threshold: f64,
    below: Below,
    far: Far,
    limit: f64,
}

const PROBLEMS: [Problem; 3] = [
    Problem { threshold: 0.0, below: Below::Lifted, far: Far::Settles, limit: 0.0 },
    Problem { threshold: 0.4, below: Below::Lifted, far: Far::Settles, limit: 2.0 },
    Problem { threshold: 0.0, below: Below::Stays(5.0), far: Far::Value(-1.5), limit: -1.5 },
];

impl Problem {
    fn value(self, s: f64) -> f64 {
        self.limit + (-BETA * (s - self.threshold)).exp()
    }

    /// −(γq − δv + λJ), with J integrated by hand.
    fn running(self, s: f64) -> f64 {
        let t = s - self.threshold;
        let (own, tail) = ((-BETA * t).exp(), (-ALPHA * t).exp());
        let fall = match self.below {
            Below::Stays(value) => value - self.value(0.0),
            _ => self.threshold.exp() / (ALPHA + 1.0),
        };
        let jump = fall * tail + BETA * (own - tail) / (ALPHA - BETA);
        GROWTH * (1.0 - (-s).exp()) * BETA * own + DISCOUNT * self.value(s) - jump
    }

    fn equation(self, process: &Process) -> (Equation<'_>, Boundaries) {
        let mut equation = Equation { below: self.below, far: self.far, ..Equation::cost(process) };
        equation.running.trend = Some(Box::new(move |s| self.running(s)));
        let strategy = Strategy::new(20.0 * self.threshold.exp(), Vec::new()).unwrap();
        let boundaries = match self.below {
            Below::Stays(_) => Boundaries::unaided(&equation),
            _ => Boundaries::from_strategy(&strategy, &equation),
        };
        (equation, boundaries)
    }

    fn error(self, curve: &Curve) -> f64 {
        let errors = linspace(self.threshold, 12.0, 500).map(|s| curve.value(s) - self.value(s));
        errors.map(f64::abs).max_by(f64::total_cmp).unwrap()
    }
}

#[test]
fn finite_differences_are_first_order() {
    let process = Scenario::default().process().unwrap();
    for problem in PROBLEMS {
        let (equation, boundaries) = problem.equation(&process);
        let errors = [250, 1000, 4000].map(|nodes| {
            // The grid moves a threshold onto a node, so the solution is chosen for that one.
            let boundaries =
                Scheme::new(&equation, nodes).evaluate(&boundaries).unwrap().boundaries;
            let problem = Problem { threshold: boundaries.trigger(), ..problem };
            let curve = Scheme::new(&problem.equation(&process).0, nodes).evaluate(&boundaries);
            problem.error(&curve.unwrap())
        });
        for pair in errors.windows(2) {
            let order = (pair[0] / pair[1]).log(4.0);
            assert!((0.9..1.1).contains(&order), "{errors:?}");
        }
    }
}

#[test]
fn collocation_converges_geometrically() {
    let process = Scenario::default().process().unwrap();
    for problem in PROBLEMS {
        let (equation, boundaries) = problem.equation(&process);
        let ends = [0.0, 2.0, 5.0, 10.0, 17.0, 28.0, 45.0].map(|s| boundaries.trigger() + s);
        let spans: Vec<_> = ends.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let kernel = Kernel::new(equation.jumps);
        let errors = [3, 5, 7, 9, 11, 13].map(|degree| {
            let elimination = Discretisation {
                equation: &equation,
                kernel: &kernel,
                boundaries: &boundaries,
                degree,
                far_field: Default::default(),
            };
            problem.error(&elimination.solve(&spans).unwrap().curve)
        });
        // Under any fixed order, the gain from two more degrees would dwindle to nothing.
        assert!(errors.windows(2).all(|pair| pair[1] < pair[0] / 30.0), "{errors:?}");
        assert!(errors[5] < 1e-11, "{errors:?}");
    }
}
