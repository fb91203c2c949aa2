//! Meshes the surface of a [`Field`].
//!
//! An octree that is only as fine as the shape's features gives a closed mesh with the right
//! pieces and handles. That mesh is then split, flipped, relaxed and thinned on the surface itself,
//! until each triangle is proved to lie within the tolerance.

mod cells;
mod contour;
mod grade;
mod net;
mod probe;
mod prove;
mod remesh;

use spokeshave_math::internal::check;
use spokeshave_math::{Point2, Point3, tolerance};
use spokeshave_mesh::{Mesh, MeshBuilder, MeshVertex};
use spokeshave_surfaces::{Blobs, Field};

use self::net::{NONE, Net};
use self::remesh::Remesher;
use crate::{MeshOptions, Tessellate, TessellateError};

impl Tessellate for Blobs {
    fn tessellate(&self, options: &MeshOptions) -> Result<Mesh, TessellateError> {
        tessellate_field(self, options)
    }
}

/// A closed, manifold mesh of the surface on which a field is zero, facing away from where it is
/// positive. Its points lie on the surface, and its normals come from the gradient.
///
/// Every droplet, cavity and gap that is thicker than the tolerance is kept. One that is thinner
/// may be left out.
pub fn tessellate_field(field: &dyn Field, options: &MeshOptions) -> Result<Mesh, TessellateError> {
    /// A mesh tolerance must be this many modelling tolerances.
    const FINEST: f64 = 4.0;
    /// How much the gradient may change over a cell, as a share of itself, in each attempt.
    const BOLDNESS: [f64; 3] = [0.9, 0.45, 0.2];
    options.check()?;
    let extent = field.extent();
    if extent.is_empty() {
        return Ok(Mesh::default());
    }
    [extent.min, extent.max]
        .into_iter()
        .try_for_each(|corner| check::point("the field's extent", corner).map(drop))?;
    let (tolerance, finest) = (options.tolerance(), FINEST * tolerance::modeling(&extent));
    if tolerance < finest {
        return Err(TessellateError::TooFine { tolerance, finest });
    }
    let mut near = Point3::origin();
    for boldness in BOLDNESS {
        let root = cells::subdivide(field, boldness, options)?;
        match Remesher::new(field, root, options)?.run()? {
            Ok(net) => return assemble(&net, tolerance),
            Err(place) => near = place,
        }
    }
    Err(TessellateError::Field { near, reason: "no mesh can be proved to follow it" })
}

fn assemble(net: &Net, tolerance: f64) -> Result<Mesh, TessellateError> {
    let mut builder =
        MeshBuilder::with_capacity(net.sites.len(), net.sites.len(), net.triangle_count());
    let mut vertices = vec![NONE; net.sites.len()];
    for triangle in net.in_order() {
        let corners = net.corners(triangle).map(|index| {
            let (vertex, site) = (&mut vertices[index as usize], net.site(index));
            if *vertex == NONE {
                let point = builder.add_point(site.point);
                *vertex = builder.add_vertex(MeshVertex {
                    point,
                    normal: site.normal,
                    uv: Point2::origin(),
                });
            }
            *vertex
        });
        builder.add_triangle(corners);
    }
    Ok(builder.finish(tolerance)?)
}
