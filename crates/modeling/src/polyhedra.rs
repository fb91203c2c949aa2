use std::f64::consts::TAU;

use spokeshave_brep::{PolygonTables, Solid};
use spokeshave_math::tolerance::ANGULAR;
use spokeshave_math::{Frame, Point3, ValueError, Vector3, check};

use crate::primitives::{check_sizes, sealed};
use crate::{ModelingError, Profile};

/// The most sides of a [prism](Polyhedra::prism).
pub const MAX_PRISM_SIDES: usize = 10_000;

/// The five regular polyhedra.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Platonic {
    /// Four triangles.
    Tetrahedron,
    /// Six squares.
    Cube,
    /// Eight triangles.
    Octahedron,
    /// Twelve pentagons.
    Dodecahedron,
    /// Twenty triangles.
    Icosahedron,
}

/// Solids with flat faces, as constructors of [`Solid`].
pub trait Polyhedra: Sized + sealed::Sealed {
    /// The solid whose faces are lists of indices into `vertices`, counter-clockwise as seen from
    /// outside. They must be flat and close up. [`PolygonTables`] takes those that do not.
    fn polyhedron(
        vertices: impl IntoIterator<Item = impl Into<Point3>>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, ModelingError>;

    /// A box from the origin to `size` whose top reaches only to x = `top_length`, which may be 0.
    fn wedge(size: impl Into<Vector3>, top_length: f64) -> Result<Self, ModelingError>;

    /// A regular prism along +z, with its base centred on the origin and a corner at x = `radius`.
    fn prism(sides: usize, radius: f64, height: f64) -> Result<Self, ModelingError>;

    /// A regular polyhedron with its vertices at `radius` from the origin.
    fn platonic(kind: Platonic, radius: f64) -> Result<Self, ModelingError>;
}

impl Polyhedra for Solid {
    fn polyhedron(
        vertices: impl IntoIterator<Item = impl Into<Point3>>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, ModelingError> {
        closed_solid(&PolygonTables::from_indexed(vertices, faces)?)
    }

    fn wedge(size: impl Into<Vector3>, top_length: f64) -> Result<Self, ModelingError> {
        let size = size.into();
        let sizes = [
            ("the size in x", size.x),
            ("the size in y", size.y),
            ("the size in z", size.z),
            ("the length of the top", top_length),
        ];
        check_sizes(&sizes[..if top_length == 0.0 { 3 } else { 4 }])?;
        let side =
            Profile::polygon([[0.0, 0.0], [size.x, 0.0], [top_length, size.z], [0.0, size.z]])?;
        let upright = Frame::new([0.0, size.y, 0.0], -Vector3::y(), Vector3::x())?;
        Ok(side.extrude(size.y)?.transformed(&upright.placement())?)
    }

    fn prism(sides: usize, radius: f64, height: f64) -> Result<Self, ModelingError> {
        check_sizes(&[("the radius", radius), ("the height", height)])?;
        if !(3..=MAX_PRISM_SIDES).contains(&sides) {
            let (name, expected) = ("the number of sides", "from 3 to 10000");
            return Err(ValueError::OutOfRange { name, value: sides as f64, expected }.into());
        }
        let angles = (0..sides).map(|side| TAU * side as f64 / sides as f64);
        Profile::polygon(angles.map(|a| [radius * a.cos(), radius * a.sin()]))?.extrude(height)
    }

    fn platonic(kind: Platonic, radius: f64) -> Result<Self, ModelingError> {
        check::positive("the radius", radius)?;
        let golden = (1.0 + 5_f64.sqrt()) / 2.0;
        let (cube, octahedron) = (orbit([1.0; 3]), orbit([1.0, 0.0, 0.0]));
        let icosahedron = orbit([0.0, 1.0, golden]);
        let dodecahedron = [orbit([0.0, golden, golden.recip()]), cube.clone()].concat();
        // The faces of each look towards the vertices of its dual.
        let (corners, normals) = match kind {
            Platonic::Tetrahedron => cube.into_iter().partition(|corner| corner.product() > 0.0),
            Platonic::Cube => (cube, octahedron),
            Platonic::Octahedron => (octahedron, cube),
            Platonic::Dodecahedron => (dodecahedron, icosahedron),
            Platonic::Icosahedron => (icosahedron, dodecahedron),
        };
        let mut faces = Vec::new();
        for normal in normals {
            let frame = Frame::from_z(Point3::origin(), normal)?;
            let local = |&index: &u32| frame.vector_to_local(corners[index as usize]);
            let mut face = Vec::from_iter(0..corners.len() as u32);
            let top = face.iter().map(|index| local(index).z).fold(0.0, f64::max);
            face.retain(|index| local(index).z > top - ANGULAR);
            face.sort_by(|a, b| {
                local(a).y.atan2(local(a).x).total_cmp(&local(b).y.atan2(local(b).x))
            });
            faces.push(face);
        }
        Self::polyhedron(corners.iter().map(|corner| corner * radius), faces)
    }
}

fn closed_solid(tables: &PolygonTables) -> Result<Solid, ModelingError> {
    use spokeshave_brep::TableProblem::LooseVertex;
    if let Some(problem) = tables.check().into_iter().find(|p| !matches!(p, LooseVertex { .. })) {
        let near = tables.place_of(&problem).unwrap_or_default();
        return Err(ModelingError::Polyhedron { problem, near });
    }
    let solid = tables.to_solid()?;
    if solid.volume() > 0.0 { Ok(solid) } else { Err(ModelingError::InsideOut) }
}

/// The distinct unit vectors that changes of sign and cyclic shifts make of one.
fn orbit(seed: [f64; 3]) -> Vec<Vector3> {
    let mut found = Vec::new();
    for (shift, signs) in (0..3).flat_map(|shift| (0..8).map(move |signs| (shift, signs))) {
        let sign = |axis: usize| if signs >> axis & 1 == 0 { 1.0 } else { -1.0 };
        let image = Vector3::from_fn(|axis, _| seed[(axis + shift) % 3] * sign(axis)).normalize();
        if !found.contains(&image) {
            found.push(image);
        }
    }
    found
}
