use serde::{Deserialize, Serialize};
use spokeshave_curves::{Curve3, Line};
use spokeshave_math::{Bounds2, Frame, Interval, Point2, Point3, Transform3, Vector3};

use crate::{
    Bend, BezierPatch, Cone, Cylinder, Extruded, NurbsSurface, Parameter, ParametricSurface, Plane,
    Pole, Revolved, SecondDerivatives, Sphere, Stretched, SurfaceDerivatives, SurfaceError, Torus,
    meridian,
};

/// Any surface that a face can lie on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Surface {
    /// A plane.
    Plane(Plane),
    /// A circular cylinder.
    Cylinder(Cylinder),
    /// A circular cone.
    Cone(Cone),
    /// A sphere.
    Sphere(Sphere),
    /// A torus.
    Torus(Torus),
    /// A curve moved along a line.
    Extruded(Extruded),
    /// A curve turned about an axis.
    Revolved(Revolved),
    /// A Bézier patch.
    Bezier(BezierPatch),
    /// A B-spline or NURBS patch.
    Nurbs(NurbsSurface),
    /// A surface with an axis, scaled unevenly.
    Stretched(Stretched),
}

macro_rules! from_kinds {
    ($($variant:ident($kind:ty)),+) => {$(
        impl From<$kind> for Surface {
            fn from(surface: $kind) -> Self {
                Self::$variant(surface)
            }
        }
    )+};
}

from_kinds!(
    Plane(Plane),
    Cylinder(Cylinder),
    Cone(Cone),
    Sphere(Sphere),
    Torus(Torus),
    Extruded(Extruded),
    Revolved(Revolved),
    Bezier(BezierPatch),
    Nurbs(NurbsSurface),
    Stretched(Stretched)
);

/// Implements each listed method by calling it on whichever kind the surface is.
macro_rules! on_each_kind {
    ($(fn $name:ident(&self $(, $argument:ident: $type:ty)*) -> $result:ty;)+) => {$(
        #[inline]
        fn $name(&self $(, $argument: $type)*) -> $result {
            match self {
                Self::Plane(s) => s.$name($($argument),*),
                Self::Cylinder(s) => s.$name($($argument),*),
                Self::Cone(s) => s.$name($($argument),*),
                Self::Sphere(s) => s.$name($($argument),*),
                Self::Torus(s) => s.$name($($argument),*),
                Self::Extruded(s) => s.$name($($argument),*),
                Self::Revolved(s) => s.$name($($argument),*),
                Self::Bezier(s) => s.as_nurbs().$name($($argument),*),
                Self::Nurbs(s) => s.$name($($argument),*),
                Self::Stretched(s) => s.$name($($argument),*),
            }
        }
    )+};
}

impl ParametricSurface for Surface {
    on_each_kind! {
        fn domain(&self) -> Bounds2;
        fn second_derivatives(&self, uv: Point2) -> SecondDerivatives;
        fn bend(&self, region: &Bounds2) -> Bend;
        fn point(&self, uv: Point2) -> Point3;
        fn derivatives(&self, uv: Point2) -> SurfaceDerivatives;
        fn normal(&self, uv: Point2) -> Option<Vector3>;
        fn period(&self, parameter: Parameter) -> Option<f64>;
        fn poles(&self, tolerance: f64) -> Vec<Pole>;
        fn breakpoints(&self, parameter: Parameter, range: Interval) -> Vec<f64>;
        fn jump(&self, parameter: Parameter, at: f64, along: Interval) -> f64;
        fn parameters_near(&self, point: Point3, guess: Point2) -> Point2;
        fn parameters_of(&self, point: Point3, tolerance: f64) -> Point2;
    }
}

impl Surface {
    /// The kind in plain words, for messages.
    pub fn kind_name(&self) -> &'static str {
        match self {
            Self::Plane(_) => "plane",
            Self::Cylinder(_) => "cylinder",
            Self::Cone(_) => "cone",
            Self::Sphere(_) => "sphere",
            Self::Torus(_) => "torus",
            Self::Extruded(_) => "extruded surface",
            Self::Revolved(_) => "revolved surface",
            Self::Bezier(_) => "Bézier patch",
            Self::Nurbs(_) => "NURBS surface",
            Self::Stretched(_) => "stretched surface",
        }
    }

    /// The frame about whose z axis u turns, on the kinds that have one.
    pub fn axis(&self) -> Option<&Frame> {
        match self {
            Self::Cylinder(s) => Some(s.frame()),
            Self::Cone(s) => Some(s.frame()),
            Self::Sphere(s) => Some(s.frame()),
            Self::Torus(s) => Some(s.frame()),
            Self::Revolved(s) => Some(s.frame()),
            _ => None,
        }
    }

    /// The control net and knots of a Bézier or NURBS patch.
    pub fn as_nurbs(&self) -> Option<&NurbsSurface> {
        match self {
            Self::Bezier(patch) => Some(patch.as_nurbs()),
            Self::Nurbs(patch) => Some(patch),
            _ => None,
        }
    }

    /// The curve on which the parameter `fixed` has the given value. Its own parameter is the
    /// surface's other one, over `range`.
    pub fn iso_curve(
        &self,
        fixed: Parameter,
        value: f64,
        range: Interval,
    ) -> Result<Curve3, SurfaceError> {
        use Parameter::{U, V};
        let at = || self.derivatives(fixed.pair(value, 0.0));
        let line = |origin, direction| Ok(Line::new(origin, direction, range)?.into());
        let tube = |frame: &Frame, major: f64, minor: f64| {
            let out = meridian::radial(frame, value);
            meridian::arc(frame.origin() + out * major, out, frame.z(), minor, range)
        };
        match (self, fixed) {
            (Self::Plane(_), V) => line(at().point, at().du),
            (Self::Plane(_) | Self::Cylinder(_) | Self::Cone(_) | Self::Extruded(_), U) => {
                line(at().point, at().dv)
            }
            (Self::Extruded(s), V) => {
                let shift = Transform3::translation(s.direction() * value);
                Ok(s.profile().trimmed(range)?.transformed(&shift)?)
            }
            (Self::Sphere(s), U) => tube(s.frame(), 0.0, s.radius()),
            (Self::Torus(s), U) => tube(s.frame(), s.major_radius(), s.minor_radius()),
            (Self::Revolved(s), U) => {
                let turn = Transform3::rotation(s.frame().z(), value).about(s.frame().origin());
                Ok(s.profile().trimmed(range)?.transformed(&turn)?)
            }
            (Self::Cylinder(s), V) => meridian::parallel(s.frame(), at().point, range),
            (Self::Cone(s), V) => meridian::parallel(s.frame(), at().point, range),
            (Self::Sphere(s), V) => meridian::parallel(s.frame(), at().point, range),
            (Self::Torus(s), V) => meridian::parallel(s.frame(), at().point, range),
            (Self::Revolved(s), V) => meridian::parallel(s.frame(), at().point, range),
            (Self::Bezier(s), _) => s.as_nurbs().iso_curve(fixed, value, range),
            (Self::Nurbs(s), _) => s.iso_curve(fixed, value, range),
            (Self::Stretched(s), _) => {
                Ok(s.base().iso_curve(fixed, value, range)?.transformed(s.transform())?)
            }
        }
    }
}
