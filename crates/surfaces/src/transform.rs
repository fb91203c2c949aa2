//! Surfaces under affine maps.

use spokeshave_math::{Matrix, Transform2, Transform3, Vector2};

use crate::{
    Cone, Cylinder, Extruded, Plane, Revolved, Sphere, Stretched, Surface, SurfaceError, Torus,
};

/// The image of a surface, and where its points have gone in the image's parameters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TransformedSurface {
    /// The image.
    pub surface: Surface,
    /// The map from the old parameters to the new. Except on a plane it only scales u and v.
    pub parameters: Transform2,
    /// Whether the image faces the other way than the image of the old normal does.
    pub flipped: bool,
}

impl Surface {
    /// The exact image under an affine map. A surface stays of its kind wherever the map allows,
    /// and is otherwise [`Stretched`].
    pub fn transformed(&self, transform: &Transform3) -> Result<TransformedSurface, SurfaceError> {
        transform.check()?;
        // Frames are right-handed, so under a mirror the angle about an axis runs the other way.
        let turn = transform.determinant().signum();
        let scaled = |u: f64, v: f64| Matrix::<2>::new(u, 0.0, 0.0, v);
        let same = Matrix::<2>::identity();
        let (surface, linear): (Self, Matrix<2>) = match (self, transform.uniform_scale()) {
            (Self::Plane(s), _) => {
                let [x, y] = [s.frame().x(), s.frame().y()].map(|axis| transform.vector(axis));
                let (origin, z) =
                    (transform.point(s.frame().origin()), transform.normal(s.frame().z()));
                let frame = spokeshave_math::Frame::new(origin, z, x)?;
                let columns = [x, y].map(|axis| frame.vector_to_local(axis).xy());
                (Plane::new(frame).into(), Matrix::<2>::from_columns(&columns))
            }
            (Self::Extruded(s), _) => {
                let profile = s.profile().transformed(transform)?;
                (Extruded::new(profile, transform.vector(s.direction()))?.into(), same)
            }
            (Self::Bezier(s), _) => (s.transformed(transform)?.into(), same),
            (Self::Nurbs(s), _) => (s.transformed(transform)?.into(), same),
            (Self::Stretched(s), _) => {
                return s.base().transformed_again(&s.transform().then(transform), turn);
            }
            (_, None) => (Stretched::new(self.clone(), *transform)?.into(), same),
            (Self::Cylinder(s), Some(k)) => {
                let frame = s.frame().transformed(transform)?;
                (Cylinder::new(frame, k * s.radius())?.into(), scaled(turn, k))
            }
            (Self::Cone(s), Some(k)) => {
                let frame = s.frame().transformed(transform)?;
                (Cone::new(frame, k * s.radius(), s.slope())?.into(), scaled(turn, k))
            }
            (Self::Sphere(s), Some(k)) => {
                let frame = s.frame().transformed(transform)?;
                (Sphere::new(frame, k * s.radius())?.into(), scaled(turn, 1.0))
            }
            (Self::Torus(s), Some(k)) => {
                let (major, minor) = (k * s.major_radius(), k * s.minor_radius());
                (
                    Torus::new(s.frame().transformed(transform)?, major, minor)?.into(),
                    scaled(turn, 1.0),
                )
            }
            (Self::Revolved(s), Some(_)) => {
                let profile = s.profile().transformed(transform)?;
                (
                    Revolved::new(s.frame().transformed(transform)?, profile)?.into(),
                    scaled(turn, 1.0),
                )
            }
        };
        Ok(TransformedSurface::new(surface, linear, turn))
    }

    /// The base of a stretched surface under both maps, which together may keep angles again.
    fn transformed_again(
        &self,
        both: &Transform3,
        turn: f64,
    ) -> Result<TransformedSurface, SurfaceError> {
        let image = self.transformed(both)?;
        Ok(TransformedSurface::new(image.surface, image.parameters.linear(), turn))
    }
}

impl TransformedSurface {
    fn new(surface: Surface, linear: Matrix<2>, turn: f64) -> Self {
        let parameters = Transform2::from_parts(linear, Vector2::zeros());
        Self { surface, parameters, flipped: linear.determinant() * turn < 0.0 }
    }
}
