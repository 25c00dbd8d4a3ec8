//! The panels that elimination has passed. All that is affine here is so in the value that it has
//! reached, unless another is named.

use cashfloor_numerics::{chebyshev, legendre::Series};

use crate::linear::Affine;

/// Panels are brought up to date in chunks of this many, so that a step does not touch them all.
const CHUNK: usize = 64;

/// A panel whose slope is `particular + homogeneous·v`, where v is the value at the next panel's
/// left end.
pub(crate) struct Eliminated {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
    pub(crate) particular: Series,
    pub(crate) homogeneous: Series,
}

/// What has become of an earlier point of the elimination.
#[derive(Clone, Copy)]
pub(super) struct Since {
    /// The value that had been reached then.
    pub(super) value: Affine,
    /// ∫ q over the panels that have come since.
    pub(super) rise: Affine,
}

impl Since {
    pub(super) const NOW: Self = Self { value: Affine::VALUE, rise: Affine::constant(0.0) };

    /// This, which is in terms of the point that `later` starts from, in terms of where that ends.
    #[inline(always)]
    pub(super) fn then(self, later: Self) -> Self {
        Self {
            value: self.value.through(later.value),
            rise: self.rise.through(later.value) + later.rise,
        }
    }
}

pub(super) struct Past {
    /// That of v on each panel.
    pub(super) degree: usize,
    pub(super) panels: Vec<Eliminated>,
    /// The two parts of each panel's slope, as Chebyshev series.
    pub(super) slopes: Vec<[Series; 2]>,
    /// v at each panel's left end, in terms of its own v.
    pub(super) links: Vec<Affine>,
    /// From each panel's right end to the end of its chunk, and from there on.
    within: Vec<Since>,
    chunks: Vec<Since>,
}

impl Past {
    pub(super) fn new(degree: usize, capacity: usize) -> Self {
        Self {
            degree,
            panels: Vec::with_capacity(capacity),
            slopes: Vec::with_capacity(capacity),
            links: Vec::with_capacity(capacity),
            within: Vec::with_capacity(capacity),
            chunks: Vec::new(),
        }
    }

    /// Moves on past `panel`, and returns that step.
    #[inline(always)]
    pub(super) fn push(&mut self, panel: Eliminated, link: Affine) -> Since {
        let step = Since { value: link, rise: panel.rise() };
        let (closed, open) = (self.panels.len() / CHUNK, self.panels.len() % CHUNK);
        self.chunks.resize(closed + 1, Since::NOW);
        let recent = self.within.iter_mut().rev().take(open);
        recent.chain(&mut self.chunks[..closed]).for_each(|since| *since = since.then(step));
        self.within.push(Since::NOW);
        self.slopes.push([
            chebyshev::from_legendre(&panel.particular),
            chebyshev::from_legendre(&panel.homogeneous),
        ]);
        self.panels.push(panel);
        self.links.push(link);
        step
    }

    /// From the right end of panel `m`.
    #[inline(always)]
    pub(super) fn since(&self, m: usize) -> Since {
        self.within[m].then(self.chunks[m / CHUNK])
    }

    /// ∫ q over panel `m` and all later ones.
    pub(super) fn rise_from(&self, m: usize) -> Affine {
        self.panels.get(m).map_or(Affine::default(), |panel| {
            Since { rise: panel.rise(), ..Since::NOW }.then(self.since(m)).rise
        })
    }
}

impl Eliminated {
    fn rise(&self) -> Affine {
        let width = self.hi - self.lo;
        Affine { particular: width * self.particular[0], homogeneous: width * self.homogeneous[0] }
    }
}
