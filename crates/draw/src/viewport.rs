use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Bounds3, Frame, Point2, Point3, ValueError, Vector2, Vector3};
use spokeshave_surfaces::Ray;

use crate::error::check_size;
use crate::{Camera, DrawError, Projection};

/// The share of each side of the picture that a framed model spans at most.
pub(crate) const FILL: f64 = 0.9;

/// A [`Camera`] set up for one picture: the map from space to pixels, with y down.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Viewport {
    axes: Frame,
    target: Point3,
    /// One over the distance from the target to the eye.
    convergence: f64,
    /// How far a unit of depth moves a point across the picture.
    recession: Vector2,
    /// Pixels to a unit of length at the target.
    scale: f64,
    /// The pixel on which the target falls.
    origin: Point2,
    /// A depth, from the target, that is well in front of all that is shown.
    front: f64,
}

impl Camera {
    /// Sets the camera up for a picture of `size` pixels that shows `points`.
    pub fn viewport(
        &self,
        points: impl Iterator<Item = Point3> + Clone,
        size: [u32; 2],
    ) -> Result<Viewport, DrawError> {
        check_size(size)?;
        let size = Vector2::from(size.map(f64::from));
        let bounds: Bounds3 = points.clone().collect();
        let middle = if bounds.is_empty() { Point3::origin() } else { bounds.center() };
        let mut viewport = Viewport {
            axes: self.axes,
            target: self.window.map_or(middle, |(center, _)| center),
            convergence: 0.0,
            recession: Vector2::zeros(),
            scale: 1.0,
            origin: Point2::origin(),
            front: 0.0,
        };
        if !bounds.is_empty() {
            viewport.front = viewport.local(middle).z + bounds.diagonal();
        }
        match (self.projection, self.window) {
            (Projection::Orthographic, _) => {}
            (Projection::Oblique { angle, ratio }, _) => {
                viewport.recession = ratio * Vector2::new(angle.cos(), angle.sin());
            }
            (Projection::Perspective { field_of_view }, Some((_, height))) => {
                viewport.convergence = 2.0 * (field_of_view / 2.0).tan() / height;
            }
            // From there, the ball round the model just fills the field of view.
            (Projection::Perspective { field_of_view }, None) if bounds.diagonal() > 0.0 => {
                viewport.convergence = 2.0 * (field_of_view / 2.0).sin() / bounds.diagonal();
            }
            (Projection::Perspective { .. }, None) => {}
        }
        let seen: Option<Bounds2> = points.map(|point| viewport.project(point)).collect();
        let seen = seen.ok_or(DrawError::BehindEye)?;
        let fit = FILL * (size.x / seen.size().x).min(size.y / seen.size().y);
        let (scale, center) = match self.window {
            Some((_, height)) => (size.y / height, Point2::origin()),
            None if fit.is_finite() && !seen.is_empty() => (fit, seen.center()),
            None => (1.0, Point2::origin()),
        };
        Ok(Viewport { scale, origin: (size / 2.0 - scale * center.coords).into(), ..viewport })
    }
}

impl Viewport {
    /// The pixel on which a point falls, if it is in front of the eye.
    pub fn project(&self, point: impl Into<Point3>) -> Option<Point2> {
        let local = self.local(point.into());
        (local.z * self.convergence < 1.0).then(|| self.screen(local).xy())
    }

    /// The ray of all points that fall on a pixel, heading away from the viewer. It starts at the
    /// eye or, in a parallel projection, in front of the points that the camera was set up for.
    ///
    /// ```
    /// use spokeshave_draw::{Camera, View};
    /// use spokeshave_math::{Bounds3, Vector3};
    ///
    /// let model = Bounds3::new([0.0; 3], [2.0; 3]);
    /// let ray = Camera::from(View::Top).viewport(model.corners(), [100, 100])?.ray([50.0, 50.0])?;
    /// assert_eq!((ray.origin().xy(), ray.direction()), ([1.0, 1.0].into(), -Vector3::z()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ray(&self, pixel: impl Into<Point2>) -> Result<Ray, ValueError> {
        let across = (check::point("the pixel", pixel.into())? - self.origin) / self.scale;
        let level = Point3::new(across.x, -across.y, 0.0);
        let back = self.towards_eye(level);
        let depth = if self.convergence > 0.0 { self.convergence.recip() } else { self.front };
        Ray::new(self.world(level + back * (depth / back.z)), -self.axes.vector_to_world(back))
    }

    /// The length that one pixel spans, at the depth of the point that the camera looks at.
    pub fn pixel_size(&self) -> f64 {
        1.0 / self.scale
    }

    /// A point in the camera's axes, from its target.
    pub(crate) fn local(&self, point: Point3) -> Point3 {
        self.axes.vector_to_local(point - self.target).into()
    }

    pub(crate) fn world(&self, local: Point3) -> Point3 {
        self.target + self.axes.vector_to_world(local.coords)
    }

    pub(crate) fn axes(&self) -> &Frame {
        &self.axes
    }

    /// How much larger than at the target things look at a local point.
    pub(crate) fn magnification(&self, local: Point3) -> f64 {
        1.0 / (1.0 - local.z * self.convergence)
    }

    /// Pixel and nearness of a local point. The map is projective, so lines and planes stay what
    /// they are, and every ray becomes parallel to z.
    pub(crate) fn screen(&self, local: Point3) -> Point3 {
        let scale = self.scale * self.magnification(local);
        let (x, y, z) = (local.x, local.y, local.z);
        Point3::new(
            self.origin.x + scale * (x - z * self.recession.x),
            self.origin.y - scale * (y - z * self.recession.y),
            scale * z,
        )
    }

    /// The unit vector from a local point back along its ray.
    pub(crate) fn towards_eye(&self, local: Point3) -> Vector3 {
        (self.recession.push(1.0) - local.coords * self.convergence).normalize()
    }
}
