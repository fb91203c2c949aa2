use spokeshave_brep::{DirectedEdge, Solid, SolidBuilder};
use spokeshave_curves::Curve3;
use spokeshave_math::internal::check;
use spokeshave_math::{
    Bounds2, Bounds3, Frame, Interval, Matrix3, Point2, Point3, Transform3, Vector3, tolerance,
};
use spokeshave_surfaces::{Cylinder, Extruded, Plane, Surface};

use crate::error::check_thickness;
use crate::faces::{add_face, around};
use crate::profile::Side;
use crate::{ModelingError, Profile, Swept};

impl Profile {
    /// The solid that the profile sweeps from the xy plane up to z = `height`.
    ///
    /// Lines give planes and circular arcs give cylinders. Arcs of one circle that follow one
    /// another give one face.
    ///
    /// ```
    /// use spokeshave_modeling::Profile;
    ///
    /// let washer = Profile::circle([0.0, 0.0], 3.0)?
    ///     .with_loops_of([Profile::circle([0.0, 0.0], 1.0)?])?
    ///     .extrude(0.5)?;
    /// assert!((washer.volume() - 4.0 * std::f64::consts::PI).abs() < 1e-9);
    /// # Ok::<(), spokeshave_modeling::ModelingError>(())
    /// ```
    pub fn extrude(&self, height: f64) -> Result<Solid, ModelingError> {
        self.extrude_with_origins(height).map(Swept::into_solid)
    }

    /// As [`extrude`](Self::extrude), and tells which part of the profile each face came from.
    ///
    /// ```
    /// use spokeshave_modeling::{Profile, ProfileOrigin};
    ///
    /// let wedge = Profile::polygon([[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]])?.extrude_with_origins(2.0)?;
    /// let slope = ProfileOrigin::Side { loop_index: 0, curve_index: 1 };
    /// let face = wedge.solid().faces().find(|face| wedge.origins(face.id()) == [slope]).unwrap();
    /// assert!((face.area() - 10.0).abs() < 1e-12);
    /// # Ok::<(), spokeshave_modeling::ModelingError>(())
    /// ```
    pub fn extrude_with_origins(&self, height: f64) -> Result<Swept, ModelingError> {
        check::positive("the height", height)?;
        let flat = self.bounds();
        let bounds = Bounds3::new(lifted(flat.min, 0.0), lifted(flat.max, height));
        let tolerance = tolerance::modeling(&bounds);
        check_thickness("the height", height, tolerance)?;
        check_thickness("the width of the profile", flat.size().min(), tolerance)?;

        let levels = [Frame::WORLD, Frame::new([0.0, 0.0, height], Vector3::z(), Vector3::x())?];
        let (mut builder, mut swept) = (SolidBuilder::new(), Swept::default());
        for region in self.regions() {
            let (mut floor, mut roof) = (Vec::new(), Vec::new());
            for ring in 0..region.loops().len() {
                let [below, above] =
                    add_wall(&mut builder, &mut swept, &self.sides(region, ring), &levels)?;
                floor.push(below);
                roof.push(above);
            }
            let floor = add_face(&mut builder, Plane::new(levels[0]), true, floor)?;
            let roof = add_face(&mut builder, Plane::new(levels[1]), false, roof)?;
            swept.record_caps([floor, roof], region.outline_index());
        }
        Ok(swept.finish(builder)?)
    }

    /// The solid that the profile sweeps in moving by `offset`, which may slant or point down.
    pub fn extrude_along(&self, offset: impl Into<Vector3>) -> Result<Solid, ModelingError> {
        let offset = check::vector("the offset", offset.into())?;
        let upright = self.extrude(offset.z.abs())?;
        let shear = Matrix3::from_columns(&[Vector3::x(), Vector3::y(), offset / offset.z.abs()]);
        Ok(upright.transformed(&Transform3::from_parts(shear, Vector3::zeros()))?)
    }
}

fn lifted(point: Point2, z: f64) -> Point3 {
    Point3::new(point.x, point.y, z)
}

/// Adds the faces that one loop sweeps, and returns its loops in the floor and in the roof.
fn add_wall(
    builder: &mut SolidBuilder,
    swept: &mut Swept,
    curves: &[Side],
    levels: &[Frame; 2],
) -> Result<[Vec<DirectedEdge>; 2], ModelingError> {
    let mut posts = Vec::with_capacity(curves.len());
    for Side { curve, .. } in curves {
        let [foot, head] = levels.map(|level| lifted(curve.start(), level.origin().z));
        let ends = [builder.add_vertex(foot)?, builder.add_vertex(head)?];
        posts.push((ends, builder.add_line(ends[0], ends[1])?));
    }
    let (mut floor, mut roof) = (Vec::new(), Vec::new());
    for (index, Side { curve, origins }) in curves.iter().enumerate() {
        let ((starts, left), (ends, right)) = (posts[index], posts[(index + 1) % posts.len()]);
        let mut rim = |i: usize| builder.add_edge(curve.placed(&levels[i]), starts[i], ends[i]);
        let (below, above) = (rim(0)?, rim(1)?);
        let (surface, reversed) = wall_surface(curve.placed(&levels[0]), Vector3::z())?;
        let sides = [
            DirectedEdge::forward(below),
            DirectedEdge::forward(right),
            DirectedEdge::backward(above),
            DirectedEdge::backward(left),
        ];
        let sides = if let Surface::Extruded(_) = surface {
            let heights = Interval::new(0.0, levels[1].origin().z);
            around(Bounds2::from_intervals([curve.domain(), heights]), sides.map(Some))
        } else {
            sides.to_vec()
        };
        swept.record(add_face(builder, surface, reversed, [sides])?, origins);
        floor.push(DirectedEdge::backward(below));
        roof.push(DirectedEdge::forward(above));
    }
    floor.reverse();
    Ok([floor, roof])
}

/// The surface above a curve, and whether it faces to the curve's left, where the solid is.
pub(crate) fn wall_surface(curve: Curve3, up: Vector3) -> Result<(Surface, bool), ModelingError> {
    Ok(match &curve {
        Curve3::Line(line) => {
            let along = line.direction();
            (Plane::new(Frame::new(curve.start(), along.cross(&up), along)?).into(), false)
        }
        Curve3::Circle(circle) => {
            let frame = Frame::new(circle.center(), up, curve.start() - circle.center())?;
            (Cylinder::new(frame, circle.radius())?.into(), circle.normal().dot(&up) < 0.0)
        }
        _ => (Extruded::new(curve, up)?.into(), false),
    })
}
