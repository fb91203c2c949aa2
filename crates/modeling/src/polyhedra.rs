use std::f64::consts::TAU;

use spokeshave_brep::{PolygonTables, Solid};
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::ANGULAR;
use spokeshave_math::{Frame, Point3, ValueError, Vector3};

use crate::primitives::check_sizes;
use crate::{ModelingError, Profile};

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

pub(crate) fn polyhedron(
    vertices: impl IntoIterator<Item = impl Into<Point3>>,
    faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
) -> Result<Solid, ModelingError> {
    closed_solid(&PolygonTables::from_indexed(vertices, faces)?)
}

pub(crate) fn wedge(size: Vector3, top_length: f64) -> Result<Solid, ModelingError> {
    let sizes = [
        ("the size in x", size.x),
        ("the size in y", size.y),
        ("the size in z", size.z),
        ("the length of the top", top_length),
    ];
    check_sizes(&sizes[..if top_length == 0.0 { 3 } else { 4 }])?;
    let side = Profile::polygon([[0.0, 0.0], [size.x, 0.0], [top_length, size.z], [0.0, size.z]])?;
    let upright = Frame::new([0.0, size.y, 0.0], -Vector3::y(), Vector3::x())?;
    Ok(side.extrude(size.y)?.transformed(&upright.placement())?)
}

pub(crate) fn prism(sides: usize, radius: f64, height: f64) -> Result<Solid, ModelingError> {
    check_sizes(&[("the radius", radius), ("the height", height)])?;
    if !(3..=crate::limits::PRISM_SIDES).contains(&sides) {
        let (name, expected) = ("the number of sides", "from 3 to 10000");
        return Err(ValueError::OutOfRange { name, value: sides as f64, expected }.into());
    }
    let angles = (0..sides).map(|side| TAU * side as f64 / sides as f64);
    Profile::polygon(angles.map(|a| [radius * a.cos(), radius * a.sin()]))?.extrude(height)
}

pub(crate) fn platonic(kind: Platonic, radius: f64) -> Result<Solid, ModelingError> {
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
        face.sort_by(|a, b| local(a).y.atan2(local(a).x).total_cmp(&local(b).y.atan2(local(b).x)));
        faces.push(face);
    }
    polyhedron(corners.iter().map(|corner| corner * radius), faces)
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
