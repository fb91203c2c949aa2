//! The measures of blobs, which have no closed form.

use spokeshave_math::{Point3, Vector3};
use spokeshave_mesh::Mesh;
use spokeshave_surfaces::Blobs;
use spokeshave_tessellate::{MeshOptions, Tessellate};

use crate::{PartInfo, ShapeKind};

/// The tolerance of the mesh that is measured, as a share of the mean size of a blob.
const FINENESS: f64 = 0.002;
/// With more blobs than this it grows in step, until the limit on the angle takes over.
const MANY: f64 = 500.0;

impl PartInfo {
    pub(crate) fn of_blobs(blobs: &Blobs) -> Self {
        let bounds = Some(blobs.bounds()).filter(|bounds| !bounds.is_empty());
        let mut info = Self { bounds, ..Self::blank(ShapeKind::Blobs) };
        let sizes = blobs.blobs().iter().map(|blob| blob.placement().determinant().abs().cbrt());
        let size = sizes.sum::<f64>() / MANY.min(blobs.blobs().len() as f64);
        let mesh = bounds.map(|bounds| {
            blobs.tessellate(&MeshOptions::new(FINENESS * size.min(bounds.diagonal() / 2.0)))
        });
        match mesh.unwrap_or_else(|| Ok(Mesh::default())) {
            Ok(mesh) => {
                let (topology, (area, volume, centroid)) = (mesh.topology(), measures(&mesh));
                (info.shells, info.genus) = (Some(topology.components()), topology.genus());
                (info.area, info.volume, info.centroid) = (Some(area), Some(volume), centroid);
            }
            Err(error) => (info.valid, info.problems) = (false, vec![error.to_string()]),
        }
        info
    }
}

/// Area, volume and centroid, with most of the mesh's own error removed. Quartering each triangle
/// along the arches that its normals imply leaves a quarter of that error, so the two extrapolate.
fn measures(mesh: &Mesh) -> (f64, f64, Option<Point3>) {
    let Some(&origin) = mesh.points().first() else { return (0.0, 0.0, None) };
    let (mut area, mut volume, mut moment) = (0.0, 0.0, Vector3::zeros());
    let mut add = |[a, b, c]: [Vector3; 3], weight: f64| {
        let doubled = (b - a).cross(&(c - a)) * weight;
        area += doubled.norm().copysign(weight) / 2.0;
        volume += a.dot(&doubled) / 6.0;
        moment += (a + b + c) * (a.dot(&doubled) / 24.0);
    };
    for (triangle, positions) in mesh.triangles().iter().zip(mesh.triangle_positions()) {
        let (corners, normals) =
            (positions.map(|p| p - origin), triangle.map(|v| mesh.vertices()[v as usize].normal));
        let [ab, bc, ca] = [[0, 1], [1, 2], [2, 0]].map(|[i, j]| {
            let chord = corners[j] - corners[i];
            let rise = normals[j] * normals[j].dot(&chord) - normals[i] * normals[i].dot(&chord);
            corners[i] + chord / 2.0 + rise / 8.0
        });
        let [a, b, c] = corners;
        add(corners, -1.0 / 3.0);
        [[ab, bc, ca], [a, ab, ca], [b, bc, ab], [c, ca, bc]]
            .into_iter()
            .for_each(|quarter| add(quarter, 4.0 / 3.0));
    }
    (area, volume, (volume > 0.0).then(|| origin + moment / volume))
}
