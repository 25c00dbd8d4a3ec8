//! The law of Z, the share of capital that a loss leaves.

use crate::Error;
use crate::limits::{self, MBBEFD_B, MBBEFD_G, SHAPE, SHARE, SMALLER_SHAPE, WEIGHT, at_most};
use crate::losses::density::{Density, Side};

/// The law of Z, the share of capital that a loss leaves before any insurance pays.
///
/// It displays as the inline TOML table that a scenario file takes, and serde uses the same keys.
#[derive(Debug, Clone, PartialEq)]
pub struct Law {
    form: Form,
    /// `(z, probability)`, rising in z, without repeats.
    atoms: Vec<(f64, f64)>,
    densities: Vec<(Density, f64)>,
}

/// A law as the user stated it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Form {
    /// The family's name and its two parameters.
    Family(&'static str, [(&'static str, f64); 2]),
    Discrete {
        values: Vec<f64>,
        weights: Option<Vec<f64>>,
    },
    Mixture(Vec<(f64, Form)>),
}

impl Form {
    /// How deep mixtures nest, and how many components they have in all.
    fn extent(&self) -> (usize, usize) {
        match self {
            Self::Family(..) | Self::Discrete { .. } => (0, 1),
            Self::Mixture(components) => {
                let extents = components.iter().map(|(_, form)| form.extent());
                extents.fold((1, 0), |(depth, count), (d, c)| (depth.max(d + 1), count + c))
            }
        }
    }
}

impl Law {
    /// Beta(α, β). The density is unbounded at 1 if β < 1.
    pub fn beta(alpha: f64, beta: f64) -> Result<Self, Error> {
        SHAPE.check("alpha", alpha)?;
        SHAPE.check("beta", beta)?;
        SMALLER_SHAPE.check(if alpha < beta { "alpha" } else { "beta" }, alpha.min(beta))?;
        let form = Form::Family("beta", [("alpha", alpha), ("beta", beta)]);
        Ok(Self::new(form, Vec::new(), vec![(Density::Beta { alpha, beta }, 1.0)]))
    }

    /// Kumaraswamy's law, P(Z ≤ z) = 1 − (1 − z^p)^q.
    pub fn kumaraswamy(p: f64, q: f64) -> Result<Self, Error> {
        SHAPE.check("p", p)?;
        SHAPE.check("q", q)?;
        let form = Form::Family("kumaraswamy", [("p", p), ("q", q)]);
        Ok(Self::new(form, Vec::new(), vec![(Density::Kumaraswamy { p, q }, 1.0)]))
    }

    /// The law under which the *loss* 1 − Z is MBBEFD, with probability 1/g of being total.
    pub fn mbbefd(b: f64, g: f64) -> Result<Self, Error> {
        MBBEFD_B.check("b", b)?;
        MBBEFD_G.check("g", g)?;
        let form = Form::Family("mbbefd", [("b", b), ("g", g)]);
        let partial = (Density::Mbbefd { ln_b: b.ln(), g }, (g - 1.0) / g);
        Ok(Self::new(form, vec![(0.0, 1.0 / g)], vec![partial]))
    }

    /// A law on `values`, in any order. The weights are normalised, and are equal if not given.
    pub fn discrete(values: Vec<f64>, weights: Option<Vec<f64>>) -> Result<Self, Error> {
        at_most("values", "values", values.len(), limits::ATOMS)?;
        if values.is_empty() {
            return Err(Error::invalid("values", "[]", "a list of at least one share"));
        }
        let mut atoms = Vec::with_capacity(values.len());
        for (i, &value) in values.iter().enumerate() {
            let value = SHARE.check("", value).map_err(|e| e.within(&format!("values[{i}]")))?;
            atoms.push((value, 1.0 / values.len() as f64));
        }
        if let Some(weights) = &weights {
            if weights.len() != values.len() {
                let allowed = format!("as long as values, which has {}", values.len());
                return Err(Error::invalid(
                    "weights",
                    format!("a list of {}", weights.len()),
                    allowed,
                ));
            }
            let total = total_weight(weights, "weights", "")?;
            atoms.iter_mut().zip(weights).for_each(|(atom, weight)| atom.1 = weight / total);
        }
        Ok(Self::new(Form::Discrete { values, weights }, atoms, Vec::new()))
    }

    /// A mixture of `(weight, law)` components. The weights are normalised.
    pub fn mixture(components: Vec<(f64, Law)>) -> Result<Self, Error> {
        let weights: Vec<f64> = components.iter().map(|(weight, _)| *weight).collect();
        let total = total_weight(&weights, "components", "weight")?;
        let (mut forms, mut atoms, mut densities) = (Vec::new(), Vec::new(), Vec::new());
        for (weight, law) in components {
            atoms.extend(law.atoms.iter().map(|&(z, p)| (z, p * (weight / total))));
            densities.extend(law.densities.iter().map(|&(d, p)| (d, p * (weight / total))));
            forms.push((weight, law.form));
        }
        let form = Form::Mixture(forms);
        let (depth, count) = form.extent();
        at_most("components", "levels of nested mixtures", depth, limits::MIXTURE_DEPTH)?;
        at_most("components", "components", count, limits::COMPONENTS)?;
        at_most("components", "discrete values", atoms.len(), limits::ATOMS)?;
        Ok(Self::new(form, atoms, densities))
    }

    fn new(form: Form, mut atoms: Vec<(f64, f64)>, mut densities: Vec<(Density, f64)>) -> Self {
        merge_atoms(&mut atoms);
        densities.retain(|&(_, probability)| probability > 0.0);
        Self { form, atoms, densities }
    }

    /// P(Z ≤ `z`).
    pub fn cdf(&self, z: f64) -> f64 {
        if z < 0.0 {
            return 0.0;
        }
        let atoms = self.atoms.iter().take_while(|atom| atom.0 <= z).map(|atom| atom.1);
        let densities =
            self.densities.iter().map(|(density, p)| p * density.chance(Side::Below, z.ln()));
        atoms.chain(densities).fold(0.0, |sum, p| sum + p).min(1.0)
    }

    pub(crate) fn form(&self) -> &Form {
        &self.form
    }

    /// The point masses `(z, probability)`, rising in z.
    #[doc(hidden)]
    pub fn atoms(&self) -> &[(f64, f64)] {
        &self.atoms
    }

    /// The continuous parts, each with its probability.
    #[doc(hidden)]
    pub fn densities(&self) -> &[(Density, f64)] {
        &self.densities
    }
}

/// Sorts `(position, mass)` pairs, joins equal positions and drops empty ones.
pub(crate) fn merge_atoms(atoms: &mut Vec<(f64, f64)>) {
    atoms.retain(|&(_, mass)| mass > 0.0);
    atoms.sort_by(|a, b| a.0.total_cmp(&b.0));
    atoms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += next.1;
        }
        same
    });
}

fn total_weight(weights: &[f64], list: &str, key: &str) -> Result<f64, Error> {
    let mut total = 0.0;
    for (i, &weight) in weights.iter().enumerate() {
        total += WEIGHT.check(key, weight).map_err(|e| e.within(&format!("{list}[{i}]")))?;
    }
    if total == 0.0 {
        return Err(Error::invalid(list, "a total weight of 0", "a list with some weight above 0"));
    }
    Ok(total)
}
