//! Choosing faces and edges by what they are and where.

use spokeshave_curves::Curve3;
use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{Bounds3, Vector3};
use spokeshave_surfaces::Surface;

use crate::{Edge, Face, Solid};

/// What a face or an edge lies on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum GeometryKind {
    Line,
    Circle,
    Ellipse,
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    /// Any other curve or surface.
    FreeForm,
}

/// How the faces on the two sides of an edge meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Convexity {
    /// In a ridge, like the edges of a cube.
    Convex,
    /// In a valley.
    Concave,
    /// With one tangent plane.
    Smooth,
    /// In a ridge at some places and a valley at others.
    Mixed,
}

/// Conditions on faces or edges, all of which must hold. The default selects everything.
///
/// The *direction* of a plane is its outward normal, that of a line is along it, and that of a
/// conic or a surface of revolution is its axis.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Selection {
    kind: Option<GeometryKind>,
    /// A direction, and whether its sign counts.
    direction: Option<(Vector3, bool)>,
    within: Option<Bounds3>,
    farthest: Option<Vector3>,
}

/// What a selection looks at.
struct Traits {
    kind: GeometryKind,
    direction: Option<Vector3>,
}

impl Selection {
    /// Only those of one kind.
    #[must_use]
    pub fn of_kind(self, kind: GeometryKind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Only those whose direction is this one or its opposite.
    #[must_use]
    pub fn parallel_to(self, direction: impl Into<Vector3>) -> Self {
        Self { direction: Some((direction.into().normalize(), false)), ..self }
    }

    /// Only flat faces that look this way.
    #[must_use]
    pub fn facing(self, direction: impl Into<Vector3>) -> Self {
        let direction = Some((direction.into().normalize(), true));
        Self { direction, ..self.of_kind(GeometryKind::Plane) }
    }

    /// Only those that lie wholly in a box.
    #[must_use]
    pub fn within(self, bounds: Bounds3) -> Self {
        Self { within: Some(bounds), ..self }
    }

    /// Of the rest, only those the centres of whose boxes lie farthest in a direction.
    #[must_use]
    pub fn farthest_along(self, direction: impl Into<Vector3>) -> Self {
        Self { farthest: Some(direction.into().normalize()), ..self }
    }

    fn apply<T: Copy>(
        &self,
        all: impl Iterator<Item = T>,
        traits: fn(T) -> Traits,
        bounds: fn(T) -> Bounds3,
        tolerance: f64,
    ) -> Vec<T> {
        let fits = |&item: &T| {
            let Traits { kind, direction } = traits(item);
            let is_along = |(wanted, signed): (Vector3, bool)| {
                direction.is_some_and(|own| {
                    own.cross(&wanted).norm() <= ANGULAR && !(signed && own.dot(&wanted) < 0.0)
                })
            };
            self.kind.is_none_or(|wanted| wanted == kind)
                && self.direction.is_none_or(is_along)
                && self
                    .within
                    .map(|b| b.grown(tolerance))
                    .is_none_or(|b| b.union(&bounds(item)) == b)
        };
        let mut chosen = Vec::from_iter(all.filter(fits));
        if let Some(direction) = self.farthest {
            let height = |&item: &T| bounds(item).center().coords.dot(&direction);
            let top = chosen.iter().map(height).fold(f64::NEG_INFINITY, f64::max);
            chosen.retain(|item| height(item) >= top - tolerance);
        }
        chosen
    }
}

impl Solid {
    /// The faces that meet the conditions.
    pub fn select_faces(&self, selection: &Selection) -> Vec<Face<'_>> {
        selection.apply(self.faces(), Face::traits, Face::bounds, self.tolerance)
    }

    /// The edges that meet the conditions.
    pub fn select_edges(&self, selection: &Selection) -> Vec<Edge<'_>> {
        selection.apply(self.edges(), Edge::traits, |edge| edge.curve().bounds(), self.tolerance)
    }
}

impl Face<'_> {
    fn traits(self) -> Traits {
        let axis = self.surface().axis().map(|frame| frame.z());
        let (kind, direction) = match self.surface() {
            Surface::Plane(plane) => (GeometryKind::Plane, Some(plane.frame().z() * self.sense())),
            Surface::Cylinder(_) => (GeometryKind::Cylinder, axis),
            Surface::Cone(_) => (GeometryKind::Cone, axis),
            Surface::Sphere(_) => (GeometryKind::Sphere, None),
            Surface::Torus(_) => (GeometryKind::Torus, axis),
            _ => (GeometryKind::FreeForm, axis),
        };
        Traits { kind, direction }
    }
}

impl Edge<'_> {
    fn traits(self) -> Traits {
        let (kind, direction) = match self.curve() {
            Curve3::Line(line) => (GeometryKind::Line, Some(line.direction())),
            Curve3::Circle(circle) => (GeometryKind::Circle, Some(circle.normal())),
            Curve3::Ellipse(ellipse) => {
                let [a, b] = ellipse.semi_diameters();
                (GeometryKind::Ellipse, Some(a.cross(&b)))
            }
            _ => (GeometryKind::FreeForm, None),
        };
        Traits { kind, direction: direction.map(|along| along.normalize()) }
    }

    /// How its faces meet, judged at points along it; `None` on the border of a sheet.
    pub fn convexity(self) -> Option<Convexity> {
        const STEPS: usize = 16;
        let left = self.half_edges().next()?;
        let (right, curve) = (left.twin()?, self.curve());
        // An edge that is off its faces by its tolerance sees their normals off by about this.
        let noise = ROUNDING.sqrt().max(self.tolerance() / curve.bounds().diagonal());
        let (mut ridge, mut valley) = (false, false);
        for t in curve.domain().steps(2 * STEPS).skip(1).step_by(2) {
            let sine = || Some(left.normal(t)?.cross(&right.normal(t)?).dot(&curve.tangent(t)?));
            let sine = sine().unwrap_or_default();
            (ridge, valley) = (ridge || sine > noise, valley || sine < -noise);
        }
        Some(match (ridge, valley) {
            (true, false) => Convexity::Convex,
            (false, true) => Convexity::Concave,
            (false, false) => Convexity::Smooth,
            (true, true) => Convexity::Mixed,
        })
    }
}
