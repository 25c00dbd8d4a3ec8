//! What elimination knows of a quantity before the far end has fixed it.

/// Smaller dependences are dropped before they become subnormal numbers, which are slow.
pub(crate) const FORGOTTEN: f64 = 1e-200;

/// `fixed + free·v`, where v is the value at the point that elimination has reached.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Affine {
    pub(crate) fixed: f64,
    pub(crate) free: f64,
}

impl std::ops::Add for Affine {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { fixed: self.fixed + other.fixed, free: self.free + other.free }
    }
}

impl std::ops::Mul<f64> for Affine {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { fixed: self.fixed * factor, free: self.free * factor }
    }
}

impl Affine {
    /// v itself.
    pub(crate) const VALUE: Self = Self { fixed: 0.0, free: 1.0 };

    pub(crate) const fn constant(fixed: f64) -> Self {
        Self { fixed, free: 0.0 }
    }

    pub(crate) fn plus(self, amount: f64) -> Self {
        Self { fixed: self.fixed + amount, ..self }
    }

    /// v less this.
    pub(crate) fn up_to_value(self) -> Self {
        Self { fixed: -self.fixed, free: 1.0 - self.free }
    }

    pub(crate) fn at(self, value: f64) -> f64 {
        self.fixed + self.free * value
    }

    /// The same quantity, once v itself is known as `link` of the value at the next point.
    #[inline(always)]
    pub(crate) fn through(self, link: Self) -> Self {
        let free = if self.free.abs() > FORGOTTEN { link.free * self.free } else { 0.0 };
        Self { fixed: self.at(link.fixed), free }
    }
}
