use serde::Serialize;
use spokeshave_curves::Knots;
use spokeshave_math::{Bounds2, Interval, Point2, Point3, Transform3};

use crate::nurbs::into_points;
use crate::{
    Bend, NurbsSurface, Parameter, ParametricSurface, Pole, SecondDerivatives, SurfaceDerivatives,
    SurfaceError,
};

/// A tensor-product Bézier patch of any degrees, rational or not, on the unit square.
#[derive(Debug, Clone, PartialEq)]
pub struct BezierPatch(NurbsSurface);

deserialize_with!(BezierPatch::from_grids(points: Vec<Vec<Point3>>, weights: Option<Vec<Vec<f64>>>));

impl BezierPatch {
    /// The patch with the control points `points[u][v]`.
    ///
    /// ```
    /// use spokeshave_surfaces::{BezierPatch, ParametricSurface};
    ///
    /// let saddle = BezierPatch::new(vec![
    ///     vec![[0.0, 0.0, 0.0], [0.0, 1.0, 1.0]],
    ///     vec![[1.0, 0.0, 1.0], [1.0, 1.0, 0.0]],
    /// ])?;
    /// assert_eq!(saddle.point([0.5, 0.5].into()), [0.5; 3].into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(points: Vec<Vec<impl Into<Point3>>>) -> Result<Self, SurfaceError> {
        Self::from_grids(into_points(points), None)
    }

    /// The rational patch with the control points `points[u][v]` and their positive weights.
    pub fn rational(
        points: Vec<Vec<impl Into<Point3>>>,
        weights: Vec<Vec<f64>>,
    ) -> Result<Self, SurfaceError> {
        Self::from_grids(into_points(points), Some(weights))
    }

    pub(crate) fn from_grids(
        points: Vec<Vec<Point3>>,
        weights: Option<Vec<Vec<f64>>>,
    ) -> Result<Self, SurfaceError> {
        let knots = |along: Parameter, found: usize| match found {
            0 | 1 => Err(SurfaceError::TooFewPoints { along, found }),
            _ => Ok(Knots::clamped_uniform(found - 1, found)?),
        };
        let u_knots = knots(Parameter::U, points.len())?;
        let v_knots = knots(Parameter::V, points[0].len())?;
        NurbsSurface::from_grids(u_knots, v_knots, points, weights).map(Self)
    }

    /// The same patch as a NURBS surface with one span each way, which has its control net.
    pub fn as_nurbs(&self) -> &NurbsSurface {
        &self.0
    }

    /// The image under an affine map.
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, SurfaceError> {
        self.0.transformed(transform).map(Self)
    }
}

impl Serialize for BezierPatch {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Stored {
            points: Vec<Vec<Point3>>,
            weights: Option<Vec<Vec<f64>>>,
        }
        Stored { points: self.0.point_grid(), weights: self.0.weight_grid() }.serialize(to)
    }
}

impl ParametricSurface for BezierPatch {
    fn domain(&self) -> Bounds2 {
        self.0.domain()
    }

    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        self.0.second_derivatives(uv)
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        self.0.bend(region)
    }

    fn point(&self, uv: Point2) -> Point3 {
        self.0.point(uv)
    }

    fn derivatives(&self, uv: Point2) -> SurfaceDerivatives {
        self.0.derivatives(uv)
    }

    fn period(&self, parameter: Parameter) -> Option<f64> {
        self.0.period(parameter)
    }

    fn poles(&self, tolerance: f64) -> Vec<Pole> {
        self.0.poles(tolerance)
    }

    fn breakpoints(&self, parameter: Parameter, range: Interval) -> Vec<f64> {
        self.0.breakpoints(parameter, range)
    }

    fn jump(&self, parameter: Parameter, at: f64, along: Interval) -> f64 {
        self.0.jump(parameter, at, along)
    }
}
