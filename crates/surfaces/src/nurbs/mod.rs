//! NURBS patches: the control net here, and its uses beside it.

mod batch;
mod bend;
mod cell;
mod edit;
mod evaluate;

mod sides;
mod spans;
mod through;

use serde::Serialize;
use spokeshave_curves::Knots;
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Bounds3, Interval, Point2, Point3, Transform3, ValueError, Vector};

pub use self::through::HermiteCorner;
use crate::{
    Bend, Parameter, ParametricSurface, Pole, SecondDerivatives, SurfaceDerivatives, SurfaceError,
};

/// A control point times its weight, followed by the weight.
type Homogeneous = Vector<4>;

/// A tensor-product B-spline patch, rational or not, clamped or not.
///
/// A patch whose opposite sides are one curve is periodic in that parameter.
#[derive(Debug, Clone, PartialEq)]
pub struct NurbsSurface(Box<Net>);

#[derive(Debug, Clone, PartialEq)]
struct Net {
    knots: [Knots; 2],
    /// Row by row; a row has one u index.
    points: Vec<Point3>,
    weights: Option<Vec<f64>>,
    /// The net as evaluation wants it: relative to its first point, so that derivatives keep their
    /// digits far from the origin.
    homogeneous: Vec<Homogeneous>,
    spans: [Option<spans::Spans>; 2],
    closed: [bool; 2],
}

deserialize_with!(NurbsSurface::from_grids(
    u_knots: Knots,
    v_knots: Knots,
    points: Vec<Vec<Point3>>,
    weights: Option<Vec<Vec<f64>>>,
));

impl NurbsSurface {
    /// The B-spline patch with the control points `points[u][v]`.
    pub fn new(
        u_knots: Knots,
        v_knots: Knots,
        points: Vec<Vec<impl Into<Point3>>>,
    ) -> Result<Self, SurfaceError> {
        Self::from_grids(u_knots, v_knots, into_points(points), None)
    }

    /// The rational patch with the control points `points[u][v]` and their positive weights.
    pub fn rational(
        u_knots: Knots,
        v_knots: Knots,
        points: Vec<Vec<impl Into<Point3>>>,
        weights: Vec<Vec<f64>>,
    ) -> Result<Self, SurfaceError> {
        Self::from_grids(u_knots, v_knots, into_points(points), Some(weights))
    }

    pub(crate) fn from_grids(
        u_knots: Knots,
        v_knots: Knots,
        points: Vec<Vec<Point3>>,
        weights: Option<Vec<Vec<f64>>>,
    ) -> Result<Self, SurfaceError> {
        let counts = [u_knots.point_count(), v_knots.point_count()];
        let points = flatten("control points", points, counts)?;
        let weights = weights.map(|weights| flatten("weights", weights, counts)).transpose()?;
        Self::from_rows([u_knots, v_knots], points, weights)
    }

    fn from_rows(
        knots: [Knots; 2],
        points: Vec<Point3>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, SurfaceError> {
        let columns = knots[1].point_count();
        let lift = |i: usize| -> Result<Homogeneous, ValueError> {
            let offset = check::point("a coordinate", points[i])? - points[0];
            let weight = check::positive("the weight", weights.as_ref().map_or(1.0, |w| w[i]))?;
            Ok(offset.push(1.0) * weight)
        };
        let locate = |i: usize, cause| SurfaceError::ControlPoint {
            row: i / columns,
            column: i % columns,
            cause,
        };
        let mut homogeneous = (0..points.len())
            .map(|i| lift(i).map_err(|cause| locate(i, cause)))
            .collect::<Result<Vec<_>, _>>()?;
        // Equal weights cancel, and a polynomial patch is quicker in everything.
        let weights = weights.filter(|weights| weights.iter().any(|&weight| weight != weights[0]));
        if weights.is_none() {
            homogeneous = points.iter().map(|point| (point - points[0]).push(1.0)).collect();
        }
        let spans = knots.each_ref().map(spans::Spans::new);
        let mut patch =
            Self(Box::new(Net { knots, points, weights, homogeneous, spans, closed: [false; 2] }));
        if patch.control_bounds().diagonal() == 0.0 {
            return Err(SurfaceError::NoArea { reason: "all its control points are the same" });
        }
        patch.0.closed = Parameter::BOTH.map(|parameter| patch.sides_meet(parameter));
        Ok(patch)
    }

    /// The knots, with the degree, along one parameter.
    pub fn knots(&self, parameter: Parameter) -> &Knots {
        &self.0.knots[parameter.index()]
    }

    /// The control points, row by row: the v index runs fastest.
    pub fn points(&self) -> &[Point3] {
        &self.0.points
    }

    /// The weights in the order of [`points`](Self::points), unless they are all equal.
    pub fn weights(&self) -> Option<&[f64]> {
        self.0.weights.as_deref()
    }

    /// The bounds of the control points, which hold the patch.
    pub fn control_bounds(&self) -> Bounds3 {
        self.0.points.iter().copied().collect()
    }

    /// The image under an affine map, with the same parameters.
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, SurfaceError> {
        transform.check()?;
        let points = self.0.points.iter().map(|&point| transform.point(point)).collect();
        Self::from_rows(self.0.knots.clone(), points, self.0.weights.clone())
    }

    fn columns(&self) -> usize {
        self.0.knots[1].point_count()
    }

    pub(crate) fn point_grid(&self) -> Vec<Vec<Point3>> {
        self.0.points.chunks(self.columns()).map(<[_]>::to_vec).collect()
    }

    pub(crate) fn weight_grid(&self) -> Option<Vec<Vec<f64>>> {
        Some(self.weights()?.chunks(self.columns()).map(<[_]>::to_vec).collect())
    }

    /// A value of a parameter, brought into the domain if the patch closes that way.
    #[inline]
    fn wrapped(&self, axis: usize, value: f64) -> f64 {
        if self.0.closed[axis] { self.0.knots[axis].domain().wrap(value) } else { value }
    }

    fn project(&self, point: Homogeneous) -> Point3 {
        self.0.points[0] + point.xyz() / point.w
    }
}

pub(crate) fn into_points(grid: Vec<Vec<impl Into<Point3>>>) -> Vec<Vec<Point3>> {
    grid.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect()
}

fn flatten<T>(
    what: &'static str,
    grid: Vec<Vec<T>>,
    [rows, columns]: [usize; 2],
) -> Result<Vec<T>, SurfaceError> {
    if grid.len() != rows {
        return Err(SurfaceError::RowCount { what, expected: rows, found: grid.len() });
    }
    if let Some(row) = grid.iter().position(|row| row.len() != columns) {
        return Err(SurfaceError::RowLength {
            what,
            row,
            expected: columns,
            found: grid[row].len(),
        });
    }
    Ok(grid.into_iter().flatten().collect())
}

impl Serialize for NurbsSurface {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Stored<'a> {
            u_knots: &'a Knots,
            v_knots: &'a Knots,
            points: Vec<Vec<Point3>>,
            weights: Option<Vec<Vec<f64>>>,
        }
        let [u_knots, v_knots] = &self.0.knots;
        Stored { u_knots, v_knots, points: self.point_grid(), weights: self.weight_grid() }
            .serialize(to)
    }
}

impl ParametricSurface for NurbsSurface {
    fn domain(&self) -> Bounds2 {
        Bounds2::from_intervals([self.0.knots[0].domain(), self.0.knots[1].domain()])
    }

    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        self.evaluate::<3>(uv)
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        self.cells(region).map(|cell| self.cell(&cell).bend()).fold(Bend::default(), Bend::max)
    }

    fn point(&self, uv: Point2) -> Point3 {
        self.evaluate::<1>(uv).point
    }

    fn derivatives(&self, uv: Point2) -> SurfaceDerivatives {
        self.evaluate::<2>(uv).first()
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        self.0.closed[parameter.index()].then(|| self.knots(parameter).domain().length())
    }

    fn poles(&self, tolerance: f64) -> Vec<Pole> {
        self.collapsed_sides(tolerance)
    }

    fn breakpoints(&self, parameter: Parameter, range: Interval) -> Vec<f64> {
        self.knots_within(parameter, range)
    }

    fn jump(&self, parameter: Parameter, at: f64, along: Interval) -> f64 {
        self.jump_across(parameter, at, along)
    }
}
