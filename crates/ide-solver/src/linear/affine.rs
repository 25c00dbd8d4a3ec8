//! What elimination knows of a quantity before the far end has fixed it.

/// Smaller dependences are dropped before they become subnormal numbers, which are slow.
const FORGOTTEN: f64 = 1e-200;

/// A particular solution plus v times a homogeneous one, where v is the value at the point that
/// elimination has reached.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Affine {
    pub(crate) particular: f64,
    pub(crate) homogeneous: f64,
}

impl std::ops::Add for Affine {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            particular: self.particular + other.particular,
            homogeneous: self.homogeneous + other.homogeneous,
        }
    }
}

impl std::ops::Mul<f64> for Affine {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { particular: self.particular * factor, homogeneous: self.homogeneous * factor }
    }
}

impl Affine {
    /// v itself.
    pub(crate) const VALUE: Self = Self { particular: 0.0, homogeneous: 1.0 };

    pub(crate) const fn constant(particular: f64) -> Self {
        Self { particular, homogeneous: 0.0 }
    }

    pub(crate) fn plus(self, amount: f64) -> Self {
        Self { particular: self.particular + amount, ..self }
    }

    /// v less this.
    pub(crate) fn up_to_value(self) -> Self {
        Self { particular: -self.particular, homogeneous: 1.0 - self.homogeneous }
    }

    pub(crate) fn at(self, value: f64) -> f64 {
        self.particular + self.homogeneous * value
    }

    /// The same quantity, once v itself is known as `link` of the value at the next point.
    #[inline(always)]
    pub(crate) fn through(self, link: Self) -> Self {
        let homogeneous = if self.homogeneous.abs() > FORGOTTEN {
            link.homogeneous * self.homogeneous
        } else {
            0.0
        };
        Self { particular: self.at(link.particular), homogeneous }
    }
}
