//! A scene's instances as one camera sees them.

use spokeshave_math::{Point3, Vector3};
use spokeshave_mesh::{Instance, Mesh, Scene};

use crate::{Viewport, map_in_order};

pub(crate) struct Placed<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) mesh: &'a Mesh,
    /// Each point in the camera's axes.
    pub(crate) local: Vec<Point3>,
    /// Each point's pixel and nearness.
    pub(crate) screen: Vec<Point3>,
    /// Each vertex's normal in the camera's axes.
    pub(crate) normals: Vec<Vector3>,
}

impl<'a> Placed<'a> {
    pub(crate) fn all(scene: &'a Scene, viewport: &Viewport) -> Vec<Self> {
        map_in_order(&scene.iter().collect::<Vec<_>>(), |&(instance, mesh)| {
            let placement = instance.placement();
            let local: Vec<_> =
                mesh.points().iter().map(|&point| viewport.local(placement.point(point))).collect();
            let screen = local.iter().map(|&point| viewport.screen(point)).collect();
            let normals = mesh.vertices().iter().map(|vertex| placement.normal(vertex.normal));
            let normals = normals.map(|normal| viewport.axes().vector_to_local(normal)).collect();
            Self { instance, mesh, local, screen, normals }
        })
    }

    /// The index of a vertex's point.
    pub(crate) fn point(&self, vertex: u32) -> usize {
        self.mesh.vertices()[vertex as usize].point as usize
    }

    pub(crate) fn on_screen(&self, triangle: usize) -> [Point3; 3] {
        self.mesh.triangles()[triangle].map(|vertex| self.screen[self.point(vertex)])
    }
}

pub(crate) fn points(scene: &Scene) -> impl Iterator<Item = Point3> + Clone {
    scene.iter().flat_map(|(instance, mesh)| {
        mesh.points().iter().map(|&point| instance.placement().point(point))
    })
}
