//! Measures a mesh against its solid, without the tessellator's own bounds.

use spokeshave_brep::{FaceId, Solid};
use spokeshave_math::Point2;
use spokeshave_mesh::Mesh;
use spokeshave_surfaces::ParametricSurface;
use spokeshave_tessellate::{MeshOptions, Tessellate};

/// Meshes a solid and checks every promise: closed, oriented, within the bound that it reports,
/// that bound within the tolerance, true normals, the angle kept, and no triangle without area.
#[track_caller]
pub(crate) fn checked_mesh(solid: &Solid, options: &MeshOptions) -> Mesh {
    let mesh = solid.tessellate(options).unwrap();
    let topology = mesh.topology();
    assert!(topology.is_manifold() && topology.is_oriented(), "{topology:?}");
    assert_eq!((topology.is_closed(), topology.genus()), (solid.is_closed(), Some(solid.genus())));
    assert!(mesh.error_bound() <= options.tolerance(), "{} is claimed", mesh.error_bound());

    for part in mesh.faces() {
        let face = solid.face(FaceId::from_bits(part.id())).unwrap();
        for triangle in &mesh.triangles()[part.triangles()] {
            let corners = triangle.map(|vertex| mesh.vertices()[vertex as usize]);
            let points = corners.map(|vertex| mesh.points()[vertex.point as usize]);
            assert!((points[1] - points[0]).cross(&(points[2] - points[0])).norm() > 0.0);
            for i in 0..3 {
                let (a, b) = (corners[i], corners[(i + 1) % 3]);
                assert!((a.normal.norm() - 1.0).abs() < 1e-12);
                let is_short =
                    (points[i] - points[(i + 1) % 3]).norm() <= options.tolerance() * 1.000_001;
                assert!(
                    is_short || a.normal.angle(&b.normal) <= options.angle() + 1e-6,
                    "{a:?} {b:?}"
                );
            }
            for weights in (0..=6).flat_map(|i| {
                (0..=6 - i).map(move |j| [i, j, 6 - i - j].map(|k| f64::from(k) / 6.0))
            }) {
                let point = (0..3)
                    .map(|i| points[i].coords * weights[i])
                    .sum::<spokeshave_math::Vector3>()
                    .into();
                let guess = Point2::from(
                    (0..3)
                        .map(|i| corners[i].uv.coords * weights[i])
                        .sum::<spokeshave_math::Vector2>(),
                );
                let foot = face.surface().point(face.surface().parameters_near(point, guess));
                let distance = (foot - point).norm();
                assert!(
                    distance <= mesh.error_bound() + solid.tolerance(),
                    "{distance} at {point}"
                );
            }
        }
    }
    mesh
}
