use std::f64::consts::TAU;

use spokeshave_brep::{DirectedEdge, EdgeId, Solid, SolidBuilder, VertexId};
use spokeshave_curves::{Circle, Curve2};
use spokeshave_math::tolerance::{self, ANGULAR};
use spokeshave_math::{
    Bounds2, Bounds3, Frame, Interval, Point2, Point3, Transform2, Transform3, Vector3,
};
use spokeshave_surfaces::{Cone, Cylinder, Plane, Revolved, Sphere, Surface, Torus};

use crate::error::check_thickness;
use crate::faces::{add_face, around};
use crate::profile::{Side, cut_at_minima};
use crate::{ModelingError, Profile, Swept};

impl Profile {
    /// The solid that the profile sweeps in turning counter-clockwise about +z, by up to a full
    /// turn. The profile's point (x, y) starts at (x, 0, y).
    ///
    /// The profile may touch the axis, along edges or at points, but not cross it. Lines give
    /// planes, cylinders and cones, and circular arcs give spheres and tori. In a full turn, holes
    /// become voids.
    ///
    /// ```
    /// use spokeshave_modeling::Profile;
    /// use std::f64::consts::{PI, TAU};
    ///
    /// let cone = Profile::polygon([[0.0, 0.0], [1.0, 0.0], [0.0, 3.0]])?.revolve(TAU)?;
    /// assert!((cone.volume() - PI).abs() < 1e-9);
    /// # Ok::<(), spokeshave_modeling::ModelingError>(())
    /// ```
    pub fn revolve(&self, radians: f64) -> Result<Solid, ModelingError> {
        self.revolve_with_origins(radians).map(Swept::into_solid)
    }

    /// As [`revolve`](Self::revolve), and tells which part of the profile each face came from.
    pub fn revolve_with_origins(&self, radians: f64) -> Result<Swept, ModelingError> {
        if !(radians > 0.0 && radians <= TAU + ANGULAR) {
            return Err(ModelingError::Angle { radians });
        }
        let flat = self.bounds();
        let reach = flat.max.x.max(-flat.min.x);
        let bounds = Bounds3::new([-reach, -reach, flat.min.y], [reach, reach, flat.max.y]);
        let tolerance = tolerance::modeling(&bounds);
        check_thickness("the width of the profile", flat.size().min(), tolerance)?;
        check_thickness("the length of the turn", reach * radians, tolerance)?;
        if flat.min.x >= -tolerance {
            Lathe::new(Vector3::x(), radians, tolerance)?.turn(self)
        } else if flat.max.x <= tolerance {
            let mirrored = self.transformed(&Transform2::mirror([1.0, 0.0]))?;
            Lathe::new(-Vector3::x(), radians, tolerance)?.turn(&mirrored)
        } else {
            Err(ModelingError::AcrossAxis { least_x: flat.min.x, most_x: flat.max.x })
        }
    }
}

/// Builds the solid of a profile that lies at x ≥ 0.
struct Lathe {
    builder: SolidBuilder,
    swept: Swept,
    /// Where the profile's plane stands at the start and at the end.
    planes: [Frame; 2],
    /// The angle of a turn that is not full.
    partial: Option<f64>,
    tolerance: f64,
}

/// What a joint of the profile sweeps.
#[derive(Clone, Copy)]
struct Joint {
    point: Point2,
    /// Its vertices at the start and at the end. A joint on the axis in a full turn has none, since
    /// the faces on its two sides meet there in a point only, and each needs a vertex of its own.
    vertices: Option<[VertexId; 2]>,
    /// Its circle or arc, unless it is on the axis.
    parallel: Option<EdgeId>,
}

impl Lathe {
    fn new(outward: Vector3, radians: f64, tolerance: f64) -> Result<Self, ModelingError> {
        let partial = (radians < TAU - ANGULAR).then_some(radians);
        let plane = |x: Vector3| Frame::new(Point3::origin(), x.cross(&Vector3::z()), x);
        let turned = Transform3::rotation(Vector3::z(), partial.unwrap_or(0.0)).vector(outward);
        Ok(Self {
            builder: SolidBuilder::new(),
            swept: Swept::default(),
            planes: [plane(outward)?, plane(turned)?],
            partial,
            tolerance,
        })
    }

    fn turn(mut self, profile: &Profile) -> Result<Swept, ModelingError> {
        for region in profile.regions() {
            let (mut first_cap, mut last_cap) = (Vec::new(), Vec::new());
            for ring in 0..region.loops().len() {
                let meridians = self.add_ring(profile.sides(region, ring))?;
                let last = meridians.iter().rev().map(|edges| DirectedEdge::backward(edges[1]));
                last_cap.push(last.collect());
                first_cap
                    .push(meridians.iter().map(|edges| DirectedEdge::forward(edges[0])).collect());
            }
            if self.partial.is_some() {
                let first =
                    add_face(&mut self.builder, Plane::new(self.planes[0]), false, first_cap)?;
                let last = add_face(&mut self.builder, Plane::new(self.planes[1]), true, last_cap)?;
                self.swept.record_caps([first, last], region.outline_index());
            }
        }
        Ok(self.swept.finish(self.builder)?)
    }

    /// Adds the faces that one loop sweeps, and returns its edges in the two caps of a partial turn.
    fn add_ring(&mut self, sides: Vec<Side>) -> Result<Vec<[EdgeId; 2]>, ModelingError> {
        let mut pieces = Vec::new();
        for Side { curve, origins } in sides {
            let curves = self.split_at_axis(curve)?.into_iter();
            pieces.extend(curves.map(|curve| Side { curve, origins: origins.clone() }));
        }
        let joints = pieces.iter().map(|piece| self.add_joint(piece.curve.start()));
        let joints = joints.collect::<Result<Vec<_>, _>>()?;
        let mut meridians = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            meridians.extend(self.add_band(
                piece,
                joints[index],
                joints[(index + 1) % joints.len()],
            )?);
        }
        Ok(meridians)
    }

    /// Cuts a curve wherever it touches the axis, so that a face has poles only at its ends. A piece
    /// that returns to its own pole is halved, so that no face has both its poles at one vertex.
    fn split_at_axis(&self, curve: Curve2) -> Result<Vec<Curve2>, ModelingError> {
        if matches!(curve, Curve2::Line(_)) || curve.bounds().min.x > self.tolerance {
            return Ok(vec![curve]);
        }
        let mut pieces = Vec::new();
        let on_axis = |t: f64| curve.point(t).x <= self.tolerance;
        for piece in cut_at_minima(&curve, |t| curve.derivative(t).x, on_axis)? {
            let domain = piece.domain();
            if on_axis(domain.start) && (piece.end() - piece.start()).norm() <= self.tolerance {
                pieces.push(piece.trimmed(Interval::new(domain.start, domain.middle()))?);
                pieces.push(piece.trimmed(Interval::new(domain.middle(), domain.end))?);
            } else {
                pieces.push(piece);
            }
        }
        Ok(pieces)
    }

    fn add_joint(&mut self, point: Point2) -> Result<Joint, ModelingError> {
        if point.x <= self.tolerance {
            let vertices = self.partial.map(|_| self.add_pole(point)).transpose()?;
            return Ok(Joint { point: Point2::new(0.0, point.y), vertices, parallel: None });
        }
        let [first, last] =
            self.planes.map(|plane| plane.to_world(Point3::new(point.x, point.y, 0.0)));
        let start = self.builder.add_vertex(first)?;
        let end = self.partial.map_or(Ok(start), |_| self.builder.add_vertex(last))?;
        let circle = Circle::in_frame(&self.axis_at(point.y)?, point.x)?;
        let arc = circle.trimmed(Interval::new(0.0, self.partial.unwrap_or(TAU)))?;
        Ok(Joint {
            point,
            vertices: Some([start, end]),
            parallel: Some(self.builder.add_edge(arc, start, end)?),
        })
    }

    /// A vertex on the axis, which is the same at the start and at the end.
    fn add_pole(&mut self, point: Point2) -> Result<[VertexId; 2], ModelingError> {
        Ok([self.builder.add_vertex([0.0, 0.0, point.y])?; 2])
    }

    /// Adds the face that a curve sweeps, and returns its edges in the two caps of a partial turn.
    fn add_band(
        &mut self,
        Side { curve, origins }: &Side,
        from: Joint,
        to: Joint,
    ) -> Result<Option<[EdgeId; 2]>, ModelingError> {
        let is_axis = matches!(curve, Curve2::Line(_)) && from.parallel.or(to.parallel).is_none();
        let face = if is_axis { None } else { Some(self.surface(curve, from.point, to.point)?) };
        let parallels =
            [from.parallel.map(DirectedEdge::forward), to.parallel.map(DirectedEdge::backward)];
        if self.partial.is_none() && matches!(face, None | Some((Surface::Plane(_), _))) {
            // A disc or a ring needs no seam.
            let loops = parallels.into_iter().flatten().map(|edge| vec![edge]);
            if let Some((plane, reversed)) = face {
                self.swept.record(add_face(&mut self.builder, plane, reversed, loops)?, origins);
            }
            return Ok(None);
        }

        let mut vertices =
            |joint: Joint| joint.vertices.map_or_else(|| self.add_pole(joint.point), Ok);
        let (starts, ends) = (vertices(from)?, vertices(to)?);
        let mut meridian =
            |i: usize| self.builder.add_edge(curve.placed(&self.planes[i]), starts[i], ends[i]);
        let first = meridian(0)?;
        let last = if self.partial.is_none() || is_axis { first } else { meridian(1)? };
        if let Some((surface, reversed)) = face {
            let sides = [
                parallels[0],
                Some(DirectedEdge::forward(last)),
                parallels[1],
                Some(DirectedEdge::backward(first)),
            ];
            let sides = if let Surface::Revolved(_) = surface {
                let angles = Interval::new(0.0, self.partial.unwrap_or(TAU));
                around(Bounds2::from_intervals([angles, curve.domain()]), sides)
            } else {
                sides.into_iter().flatten().collect()
            };
            self.swept.record(add_face(&mut self.builder, surface, reversed, [sides])?, origins);
        }
        Ok(Some([first, last]))
    }

    /// The surface that a curve sweeps, and whether it faces to the curve's left, where the solid is.
    fn surface(
        &self,
        curve: &Curve2,
        from: Point2,
        to: Point2,
    ) -> Result<(Surface, bool), ModelingError> {
        let step = to - from;
        Ok(match curve {
            Curve2::Line(_) if step.y.abs() <= self.tolerance / 2.0 => {
                (Plane::new(self.axis_at(from.y)?).into(), step.x > 0.0)
            }
            Curve2::Line(_) if step.x.abs() <= self.tolerance / 2.0 => {
                (Cylinder::new(self.axis_at(from.y)?, from.x)?.into(), step.y < 0.0)
            }
            Curve2::Line(_) => {
                (Cone::new(self.axis_at(from.y)?, from.x, step.x / step.y)?.into(), step.y < 0.0)
            }
            Curve2::Circle(circle) => {
                let (center, radius) = (circle.center(), circle.radius());
                let frame = self.axis_at(center.y)?;
                let surface = if center.x.abs() <= self.tolerance / 2.0 {
                    Sphere::new(frame, radius)?.into()
                } else {
                    // A tube that all but touches the axis must have the poles that its face has.
                    let touches = (center.x - radius).abs() <= self.tolerance;
                    Torus::new(frame, if touches { radius } else { center.x }, radius)?.into()
                };
                (surface, circle.x_axis().perp(&circle.y_axis()) < 0.0)
            }
            _ => (Revolved::new(self.axis_at(0.0)?, curve.placed(&self.planes[0]))?.into(), false),
        })
    }

    /// The frame on the axis at a height, with its x axis in the profile's first plane.
    fn axis_at(&self, height: f64) -> Result<Frame, ModelingError> {
        Ok(Frame::new([0.0, 0.0, height], Vector3::z(), self.planes[0].x())?)
    }
}
