//! A smooth piece of a surface, as a parallelogram and a bound on how far it strays from that.

use spokeshave_math::{Bounds2, Bounds3, Point2, Vector2, Vector3, tolerance};

use crate::{Bend, Parameter, ParametricSurface, Surface, SurfaceDerivatives};

pub(super) struct Cell {
    pub(super) region: Bounds2,
    pub(super) half: Vector2,
    /// At the centre.
    pub(super) at: SurfaceDerivatives,
    pub(super) bend: Bend,
}

impl Cell {
    fn new(surface: &Surface, region: Bounds2) -> Self {
        let (at, bend) = (surface.derivatives(region.center()), surface.bend(&region));
        Self { region, half: region.size() / 2.0, at, bend }
    }

    /// A region cut at its breakpoints, and its modelling tolerance.
    pub(super) fn cover(surface: &Surface, region: &Bounds2) -> (Vec<Self>, f64) {
        const PROBES: usize = 3;
        let [us, vs] = Parameter::BOTH.map(|p| surface.breakpoints(p, region.interval(p.index())));
        let cell =
            |u: &[f64], v: &[f64]| Self::new(surface, Bounds2::new([u[0], v[0]], [u[1], v[1]]));
        let cells = us.windows(2).flat_map(|u| vs.windows(2).map(move |v| cell(u, v))).collect();
        let [us, vs] = [0, 1].map(|axis| region.interval(axis).steps(PROBES));
        let probes = us.flat_map(|u| vs.clone().map(move |v| surface.point(Point2::new(u, v))));
        (cells, tolerance::modeling(&probes.collect::<Bounds3>()))
    }

    /// How far the surface may be from the parallelogram.
    pub(super) fn margin(&self) -> f64 {
        self.bend.along(self.half) / 2.0
    }

    /// How much each derivative may differ from that at the centre.
    pub(super) fn drift(&self) -> Vector2 {
        let (Bend { uu, uv, vv }, half) = (self.bend, self.half);
        Vector2::new(uu * half.x + uv * half.y, uv * half.x + vv * half.y)
    }

    /// The halves across the parameter that has the larger share in the margin, unless the cell is
    /// far longer in space the other way, as beside a pole.
    pub(super) fn halves(&self, surface: &Surface) -> [Self; 2] {
        const SLENDER: f64 = 4.0;
        let shares = self.drift().component_mul(&self.half);
        let speeds = Vector2::new(self.at.du.norm(), self.at.dv.norm());
        let lengths = speeds.component_mul(&self.half) + shares;
        let (bent, long) = (shares.imax(), lengths.imax());
        let is_slender = lengths[long] > SLENDER * lengths[bent] || shares[bent] == 0.0;
        let axis = if is_slender && SLENDER * SLENDER * shares[long] >= shares[bent] {
            long
        } else {
            bent
        };
        let (mut lower, mut upper) = (self.region, self.region);
        lower.max[axis] = self.region.center()[axis];
        upper.min[axis] = lower.max[axis];
        [lower, upper].map(|region| Self::new(surface, region))
    }
}

/// The step of at most `half` each way whose displacement comes nearest to `offset`, and how near.
pub(super) fn nearest_step(
    at: &SurfaceDerivatives,
    half: Vector2,
    offset: Vector3,
) -> (Vector2, f64) {
    let measured = |step: Vector2| (step, (at.along(step) - offset).norm());
    let free = at.step_for(offset);
    let mut best = measured(free.inf(&half).sup(&-half));
    for (fixed, across, along) in [(0, at.du, at.dv), (1, at.dv, at.du)] {
        for side in [-half[fixed], half[fixed]] {
            let slide =
                (offset - across * side).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
            let mut step = Vector2::repeat(side);
            step[1 - fixed] = slide.max(-half[1 - fixed]).min(half[1 - fixed]);
            let found = measured(step);
            best = if found.1 < best.1 { found } else { best };
        }
    }
    best
}
