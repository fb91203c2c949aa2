//! Tight bounds: those of the edges, and the highest points inside faces that bulge.

use spokeshave_math::{Bounds2, Bounds3, Interval, Matrix, Point2, Vector2};
use spokeshave_surfaces::{Parameter, ParametricSurface, Surface};

use crate::{Face, Solid};

impl Solid {
    /// The smallest box with sides along the axes that holds it.
    pub fn bounds(&self) -> Bounds3 {
        let vertices: Bounds3 = self.vertices.values().map(|vertex| vertex.point).collect();
        let edges = self.curves.values().map(|curve| curve.bounds()).collect();
        self.faces().fold(vertices.union(&edges), with_bulges)
    }
}

impl Face<'_> {
    /// The smallest box with sides along the axes that holds it.
    pub fn bounds(self) -> Bounds3 {
        with_bulges(self.half_edges().map(|half| half.edge().curve().bounds()).collect(), self)
    }
}

/// `bounds`, which hold a face's edges, grown to hold its inside.
fn with_bulges(mut bounds: Bounds3, face: Face<'_>) -> Bounds3 {
    let surface = face.surface();
    // Through each point of these runs a straight line, which ends on an edge.
    if matches!(
        surface,
        Surface::Plane(_) | Surface::Cylinder(_) | Surface::Cone(_) | Surface::Extruded(_)
    ) {
        return bounds;
    }
    let region = face.region();
    let area = region.bounds();
    if area.is_empty() {
        return bounds;
    }
    let [us, vs] = Parameter::BOTH
        .map(|parameter| samples(surface, parameter, area.interval(parameter.index())));
    let grid: Vec<Vec<_>> = us
        .iter()
        .map(|&u| vs.iter().map(|&v| surface.point(Point2::new(u, v))).collect())
        .collect();
    let around = |i: usize, count: usize| i.saturating_sub(1)..(i + 2).min(count);
    for (i, j) in (0..us.len()).flat_map(|i| (0..vs.len()).map(move |j| (i, j))) {
        let neighbours = around(i, us.len()).flat_map(|i| &grid[i][around(j, vs.len())]);
        let local: Bounds3 = neighbours.copied().collect();
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let (peak, known) =
                if sign > 0.0 { (local.max, bounds.max) } else { (local.min, bounds.min) };
            let may_grow = sign * (peak[axis] - known[axis]) + local.size()[axis] > 0.0;
            if grid[i][j][axis] == peak[axis] && may_grow {
                let top = climb(surface, Point2::new(us[i], vs[j]), &area, axis, sign);
                if !bounds.contains(surface.point(top)) && region.contains(top) {
                    bounds = bounds.including(surface.point(top));
                }
            }
        }
    }
    bounds
}

/// The middles of small steps that cover a range, at least three to a span.
fn samples(surface: &Surface, parameter: Parameter, range: Interval) -> Vec<f64> {
    const FEWEST: usize = 8;
    let spans = surface.breakpoints(parameter, range);
    let degree = surface.as_nurbs().map_or(3, |patch| patch.knots(parameter).degree());
    let each = FEWEST.div_ceil(spans.len() - 1).max(degree);
    let middles = |ends: &[f64]| Interval::new(ends[0], ends[1]).steps(2 * each).skip(1).step_by(2);
    spans.windows(2).flat_map(middles).collect()
}

/// The top of the hill that `uv` is on, where height is one coordinate times `sign`.
fn climb(surface: &Surface, mut uv: Point2, area: &Bounds2, axis: usize, sign: f64) -> Point2 {
    const MAX_STEPS: usize = 40;
    let (scale, mut damping) = (area.size(), 0.0_f64);
    let mut at = surface.second_derivatives(uv);
    for _ in 0..MAX_STEPS {
        // Newton's method in units of the area, damped until it goes uphill.
        let slope = Vector2::new(at.du[axis], at.dv[axis]).component_mul(&scale) * sign;
        let bend = Matrix::<2>::new(at.duu[axis], at.duv[axis], at.duv[axis], at.dvv[axis])
            .component_mul(&(scale * scale.transpose()))
            * -sign;
        let lowest = bend.trace() / 2.0 - ((bend.m11 - bend.m22) / 2.0).hypot(bend.m12);
        let shift = (-lowest).max(0.0) + slope.norm() * (1.0 + damping);
        let Some(inverse) = (bend + Matrix::<2>::identity() * shift).try_inverse() else { break };
        let step = inverse * slope;
        if step.dot(&slope) <= f64::EPSILON * (at.point[axis].abs() + bend.amax()) {
            break;
        }
        let next = area.clamp(uv + step.component_mul(&scale));
        let there = surface.second_derivatives(next);
        if sign * there.point[axis] > sign * at.point[axis] {
            (uv, at, damping) = (next, there, damping / 2.0);
        } else if next == uv {
            break;
        } else {
            damping = 4.0 * damping + 4.0;
        }
    }
    uv
}
