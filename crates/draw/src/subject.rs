use std::collections::BTreeMap;

use spokeshave_brep::{Face, FaceId, Solid};
use spokeshave_mesh::{MeshFace, MeshId, Scene};

/// What is drawn: a [`Scene`], and perhaps the solids that its meshes were made from.
#[derive(Debug, Clone)]
pub struct Subject<'a> {
    pub(crate) scene: &'a Scene,
    solids: BTreeMap<usize, &'a Solid>,
}

impl<'a> Subject<'a> {
    /// Says which solid a mesh was made from. Its isoparametric curves then follow the exact
    /// surfaces, and a [`Viewer`](crate::Viewer) knows the kind and exact area of its faces.
    #[must_use]
    pub fn with_solid(mut self, mesh: MeshId, solid: &'a Solid) -> Self {
        self.solids.insert(mesh.index(), solid);
        self
    }

    /// What a face of the mesh with this index stands for.
    pub(crate) fn exact(&self, mesh: usize, face: &MeshFace) -> Option<Face<'a>> {
        self.solids.get(&mesh)?.face(FaceId::from_bits(face.id()))
    }
}

impl<'a> From<&'a Scene> for Subject<'a> {
    fn from(scene: &'a Scene) -> Self {
        Self { scene, solids: BTreeMap::new() }
    }
}
