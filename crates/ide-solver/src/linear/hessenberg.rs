//! Elimination on a grid. Losses only go down and growth reads one node up, so the system is lower
//! Hessenberg. Going up, every earlier step of v is kept as an affine function of v at the present node.

use super::affine::Affine;
use crate::Error;

#[derive(Default)]
pub(crate) struct Hessenberg {
    /// The two parts of each step so far.
    pub(crate) particular: Vec<f64>,
    pub(crate) homogeneous: Vec<f64>,
    /// Each vᵢ in terms of vᵢ₊₁.
    links: Vec<Affine>,
}

impl Hessenberg {
    pub(crate) fn add_step(&mut self, step: Affine) {
        self.particular.push(step.particular);
        self.homogeneous.push(step.homogeneous);
    }

    /// Moves up a node. `link` is v at this one, in terms of v at the next.
    pub(crate) fn advance(&mut self, link: Affine) {
        for (particular, homogeneous) in self.particular.iter_mut().zip(&mut self.homogeneous) {
            let step = Affine { particular: *particular, homogeneous: *homogeneous }.through(link);
            (*particular, *homogeneous) = (step.particular, step.homogeneous);
        }
        self.add_step(link.up_to_value());
        self.links.push(link);
    }

    /// v at each node. The last link must be a constant.
    pub(crate) fn values(&self) -> Result<Vec<f64>, Error> {
        let (mut values, mut above) = (vec![0.0; self.links.len()], 0.0);
        for (value, link) in values.iter_mut().zip(&self.links).rev() {
            above = link.at(above);
            *value = above;
        }
        if above.is_finite() { Ok(values) } else { Err(Error::Singular { ratio: 1.0 }) }
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    ndarray::aview1(a).dot(&ndarray::aview1(b))
}
