//! Offset surfaces: exact for planes, quadrics and tori, and otherwise a spline within a tolerance.

use spokeshave_curves::{Nurbs, Spacing};
use spokeshave_math::{Bounds2, Bounds3, Frame, Interval, Point2, Point3, Vector3};
use spokeshave_surfaces::{
    Cylinder, NurbsSurface, Parameter, ParametricSurface, Plane, Sphere, Surface, SurfaceError,
    Torus,
};

use super::surface::{Side, cone};
use crate::error::Result;
use crate::part21::Entity;

/// The share of its size by which a spline may miss an offset surface, if the file states no more.
const ACCURACY: f64 = 1e-6;
/// The most steps of the grid that is interpolated, along each parameter.
const FINEST: usize = 256;

pub(super) fn offset(
    entity: Entity<'_>,
    basis: Side,
    distance: f64,
    border: &[Point3],
    uncertainty: f64,
) -> Result<Side> {
    let by = if basis.flipped { -distance } else { distance };
    let side = match &basis.surface {
        Surface::Plane(s) => {
            let (frame, z) = (s.frame(), s.frame().z());
            Ok(Side::new(Plane::new(entity.blame(Frame::new(
                frame.origin() + z * by,
                z,
                frame.x(),
            ))?)))
        }
        Surface::Cylinder(s) => Cylinder::new(*s.frame(), (s.radius() + by).abs())
            .map(|cylinder| Side::new(cylinder).flipped_if(s.radius() + by < 0.0)),
        Surface::Sphere(s) => Sphere::new(*s.frame(), (s.radius() + by).abs()).map(Side::new),
        Surface::Cone(s) => {
            cone(*s.frame(), s.radius() + by * s.slope().hypot(1.0), s.slope(), border)
        }
        Surface::Torus(s) => {
            Torus::new(*s.frame(), s.major_radius(), s.minor_radius() + by).map(Side::new)
        }
        surface => {
            let spline = entity.blame(fitted(surface, by, border, uncertainty))?;
            let spline =
                spline.ok_or_else(|| entity.invalid("the offset has a crease or a tear"))?;
            Ok(Side { is_fitted: true, ..Side::new(spline) })
        }
    };
    Ok(entity.blame(side)?.flipped_if(basis.flipped))
}

/// Interpolates on ever finer grids, until the middles between their lines are met too.
fn fitted(
    surface: &Surface,
    by: f64,
    border: &[Point3],
    uncertainty: f64,
) -> Result<Option<NurbsSurface>, SurfaceError> {
    /// What the finest grid may miss by, in multiples of the accuracy aimed at.
    const TOLERATED: f64 = 100.0;
    let exact =
        |uv: Point2| surface.point(uv) + surface.normal(uv).unwrap_or(Vector3::zeros()) * by;
    let ranges =
        Parameter::BOTH.map(|parameter| match surface.domain().interval(parameter.index()) {
            range if range.is_finite() => range,
            _ => {
                let values =
                    border.iter().map(|&p| surface.parameters_of(p, by.abs())[parameter.index()]);
                let range = values.fold(Interval::EMPTY, Interval::including);
                range.grown(range.length() / 4.0)
            }
        });
    let region = Bounds2::from_intervals(ranges);
    if !ranges.iter().all(|range| range.is_finite() && range.length() > 0.0) {
        return Err(SurfaceError::Region(region));
    }
    let mut steps = [8, 8];
    loop {
        let row = |u: f64| ranges[1].steps(steps[1]).map(|v| exact(Point2::new(u, v))).collect();
        let spline = interpolate(ranges[0].steps(steps[0]).map(row).collect())?;
        let size = spline.points().iter().copied().collect::<Bounds3>().diagonal();
        let misses = [0, 1].map(|axis| {
            let between = Interval::UNIT.steps(2 * steps[axis]).skip(1).step_by(2);
            let grid = between.flat_map(|a| {
                Interval::UNIT.steps(steps[1 - axis]).map(move |b| Parameter::BOTH[axis].pair(a, b))
            });
            let miss = |at: Point2| {
                (spline.point(at) - exact(Point2::new(ranges[0].at(at.x), ranges[1].at(at.y))))
                    .norm()
            };
            grid.map(miss).fold(0.0, f64::max) / uncertainty.max(ACCURACY * size)
        });
        let finer =
            [0, 1].map(|i| if misses[i] > 1.0 { FINEST.min(2 * steps[i]) } else { steps[i] });
        if finer == steps {
            return Ok(misses.iter().all(|&miss| miss <= TOLERATED).then_some(spline));
        }
        steps = finer;
    }
}

/// The bicubic spline on the unit square through a grid of points.
fn interpolate(grid: Vec<Vec<Point3>>) -> Result<NurbsSurface, SurfaceError> {
    let through = |points: Vec<Point3>| {
        let spacing = Spacing::Given(Interval::UNIT.steps(points.len() - 1).collect());
        Nurbs::interpolate(points, 3, &spacing)
    };
    let across = |curves: &[Nurbs<3>]| -> Vec<Vec<Point3>> {
        let line = |i: usize| curves.iter().map(|curve| curve.points()[i]).collect();
        (0..curves[0].points().len()).map(line).collect()
    };
    let rows = grid.into_iter().map(through).collect::<Result<Vec<_>, _>>()?;
    let columns = across(&rows).into_iter().map(through).collect::<Result<Vec<_>, _>>()?;
    NurbsSurface::new(columns[0].knots().clone(), rows[0].knots().clone(), across(&columns))
}
