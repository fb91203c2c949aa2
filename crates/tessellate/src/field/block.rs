//! Finished parts of the mesh, and their joining.

use rustc_hash::{FxHashMap, FxHashSet};
use spokeshave_math::{Point2, Point3, Vector3};
use spokeshave_mesh::{MeshBuilder, MeshVertex};

use super::net::{Name, Net, Site};

/// Triangles that are all proved, in less memory than they will take in the mesh.
pub(super) struct Block {
    /// Each point with its normal.
    sites: Box<[(Point3, Vector3)]>,
    /// The sites on its border, in order.
    names: Box<[(u32, Name)]>,
    corners: Vec<u32>,
    /// The least of its sites'.
    spacing: f32,
}

impl Block {
    /// Of triangles that a border parts from the others.
    pub(super) fn new(net: &Net, triangles: &[u32]) -> Self {
        let (sites, corners) = net.copy(triangles);
        let names = (0..).zip(sites.iter().map(|site| site.name));
        Self {
            names: names.filter(|&(_, name)| name != Name::NONE).collect(),
            spacing: sites.iter().map(|site| site.spacing).fold(f32::MAX, f32::min),
            sites: sites.iter().map(|site| (site.point, site.normal)).collect(),
            corners,
        }
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.corners.len() / 3
    }

    pub(super) fn has_any(&self, wanted: &FxHashSet<Name>) -> bool {
        self.names.iter().any(|(_, name)| wanted.contains(name))
    }

    pub(super) fn into_net(self) -> Net {
        Net::new(self.sites().collect(), self.corners)
    }

    fn sites(&self) -> impl Iterator<Item = Site> {
        let mut names = self.names.iter().peekable();
        (0..).zip(&self.sites).map(move |(index, &(point, normal))| {
            let name = names.next_if(|named| named.0 == index).map_or(Name::NONE, |named| named.1);
            Site { point, normal, spacing: self.spacing, name }
        })
    }
}

pub(super) fn assemble(blocks: Vec<Block>) -> MeshBuilder {
    let total = |count: fn(&Block) -> usize| blocks.iter().map(count).sum::<usize>();
    // Each named site is in at least two blocks.
    let names = total(|block| block.names.len());
    let sites = total(|block| block.sites.len()) - names / 2;
    let mut builder = MeshBuilder::with_capacity(sites, sites, total(Block::triangle_count));
    let mut named = FxHashMap::with_capacity_and_hasher(names / 2, Default::default());
    for block in blocks {
        let vertex = |site: Site| {
            let mut add = || {
                let point = builder.add_point(site.point);
                builder.add_vertex(MeshVertex { point, normal: site.normal, uv: Point2::origin() })
            };
            match site.name {
                Name::NONE => add(),
                name => *named.entry(name).or_insert_with(add),
            }
        };
        let vertices: Vec<u32> = block.sites().map(vertex).collect();
        for triangle in block.corners.as_chunks::<3>().0 {
            builder.add_triangle(triangle.map(|corner| vertices[corner as usize]));
        }
    }
    builder
}
