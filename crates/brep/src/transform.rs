//! Moving, mirroring, scaling and turning a solid inside out.

use slotmap::SecondaryMap;
use spokeshave_math::internal::check;
use spokeshave_math::{Transform3, Vector3, tolerance};

use crate::{BrepError, Solid};

impl Solid {
    /// The exact image under an affine map, with the same keys. A mirror image still faces outwards.
    ///
    /// ```
    /// # use spokeshave_brep::Solid;
    /// # use spokeshave_math::Frame;
    /// # use spokeshave_surfaces::*;
    /// let ball = Solid::sheet(Sphere::new(Frame::WORLD, 2.0)?)?;
    /// let egg = ball.transformed(&spokeshave_math::Transform3::stretching([1.0, 1.0, -1.5]))?;
    /// assert!((egg.volume() - 1.5 * ball.volume()).abs() < 1e-7);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, BrepError> {
        transform.check()?;
        let mut image = self.clone();
        for vertex in image.vertices.values_mut() {
            vertex.point = check::point("a transformed vertex", transform.point(vertex.point))?;
        }
        for curve in image.curves.values_mut() {
            *curve = curve.transformed(transform)?;
        }
        let mut maps = SecondaryMap::new();
        for (id, surface) in &mut image.surfaces {
            let moved = surface.transformed(transform)?;
            maps.insert(id, (moved.parameters, moved.flipped));
            *surface = moved.surface;
        }
        for face in self.faces() {
            let (parameters, flipped) = &maps[face.surface_id()];
            image.faces[face.id].reversed ^= flipped;
            for half in face.half_edges() {
                image
                    .guides
                    .get_mut(half.id)
                    .into_iter()
                    .for_each(|guide| guide.transform(parameters));
            }
        }
        if transform.is_mirror() {
            image.reverse_loops();
        }

        let scale = transform.max_scale();
        let floor = tolerance::modeling(&image.rough_bounds()).max(scale * self.tolerance);
        let widen = |tolerance: &mut f64| *tolerance = floor.max(scale * *tolerance);
        image.vertices.values_mut().for_each(|vertex| widen(&mut vertex.tolerance));
        image.edges.values_mut().for_each(|edge| widen(&mut edge.tolerance));
        image.tolerance = floor;
        Ok(image)
    }

    /// Moved by `offset`.
    pub fn translated(&self, offset: impl Into<Vector3>) -> Result<Self, BrepError> {
        self.transformed(&Transform3::translation(offset))
    }

    /// Turned by the right-hand rule about an axis through the origin.
    pub fn rotated(&self, axis: impl Into<Vector3>, radians: f64) -> Result<Self, BrepError> {
        let axis = check::direction("the axis", axis.into())?;
        self.transformed(&Transform3::rotation(axis, check::finite("the angle", radians)?))
    }

    /// Scaled about the origin.
    pub fn scaled(&self, factor: f64) -> Result<Self, BrepError> {
        self.transformed(&Transform3::scaling(factor))
    }

    /// Reflected in the plane through the origin that has the given normal.
    pub fn mirrored(&self, normal: impl Into<Vector3>) -> Result<Self, BrepError> {
        self.transformed(&Transform3::mirror(check::direction("the normal", normal.into())?))
    }

    /// With every face looking the other way: a solid becomes a void.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let mut image = self.clone();
        image.faces.values_mut().for_each(|face| face.reversed ^= true);
        image.reverse_loops();
        image
    }
}
