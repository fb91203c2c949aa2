//! The exact NURBS form of every kind.

use spokeshave_curves::{Circle, Curve2, Knots, Nurbs};
use spokeshave_math::{Bounds2, Point2, Point3, Vector2};

use crate::{NurbsSurface, Parameter, ParametricSurface, Surface, SurfaceError};

impl Surface {
    /// A finite region of the surface as a NURBS patch of exactly the same shape, facing the same
    /// way and on the same domain. Between its knots, an angle is parametrised differently.
    pub fn to_nurbs(&self, region: &Bounds2) -> Result<NurbsSurface, SurfaceError> {
        let [us, vs] = [0, 1].map(|i| region.interval(i));
        let has_area = [us, vs].iter().all(|range| range.is_finite() && range.length() > 0.0);
        if !has_area || !region.corners().all(|corner| self.reach().contains(corner)) {
            return Err(SurfaceError::Region(*region));
        }
        if let Some(patch) = self.as_nurbs() {
            return patch.trimmed(region);
        }
        if let Self::Stretched(s) = self {
            return s.base().to_nurbs(region)?.transformed(s.transform());
        }
        if let Some(frame) = self.axis() {
            let circle =
                Curve2::from(Circle::new(Point2::origin(), Vector2::x(), Vector2::y(), 1.0)?);
            let meridian = self.iso_curve(Parameter::U, 0.0, vs)?.to_nurbs();
            return tensor(&circle.trimmed(us)?.to_nurbs(), &meridian, |turn, point| {
                let p = frame.to_local(point);
                let turned = turn.coords * p.x + Vector2::new(-turn.y, turn.x) * p.y;
                frame.to_world(Point3::new(turned.x, turned.y, p.z))
            });
        }
        // What is left is straight along v.
        let profile = self.iso_curve(Parameter::V, vs.start, us)?.to_nurbs();
        let travel = self.derivatives(region.min).dv * vs.length();
        let knots = Knots::new(1, vec![vs.start, vs.start, vs.end, vs.end])?;
        let path = Nurbs::new(knots, vec![Point3::origin(), travel.into()])?;
        tensor(&profile, &path, |point, shift| point + shift.coords)
    }
}

/// The patch whose control points combine those of two curves, and whose weights are products.
fn tensor<const D: usize>(
    along_u: &Nurbs<D>,
    along_v: &Nurbs<3>,
    combine: impl Fn(spokeshave_math::Point<D>, Point3) -> Point3,
) -> Result<NurbsSurface, SurfaceError> {
    let weight = |weights: Option<&[f64]>, i: usize| weights.map_or(1.0, |weights| weights[i]);
    let (rows, columns) = (along_u.points().iter(), along_v.points().iter());
    let points = rows.clone().map(|&a| columns.clone().map(|&b| combine(a, b)).collect()).collect();
    let row_of_weights = |i: usize| {
        (0..columns.len())
            .map(|j| weight(along_u.weights(), i) * weight(along_v.weights(), j))
            .collect()
    };
    let weights = (0..rows.len()).map(row_of_weights).collect();
    NurbsSurface::rational(along_u.knots().clone(), along_v.knots().clone(), points, weights)
}
