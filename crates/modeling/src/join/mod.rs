//! Bézier patches joined along the sides that they share.

mod orientation;
mod sides;

use spokeshave_brep::{DirectedEdge, Solid, SolidBuilder, VertexId};
use spokeshave_math::{Bounds2, Bounds3, tolerance};
use spokeshave_surfaces::BezierPatch;

use self::orientation::{Orientation, orient};
use self::sides::{Sides, end_of};
use crate::ModelingError;
use crate::faces::{add_face, around};

/// The result of [`join_patches`]. Patches are named by their indices.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct JoinedPatches {
    /// A face for each patch, in order: a solid if every side found its partner, or else a sheet.
    pub solid: Solid,
    /// The patches whose faces point against their own normal ∂u × ∂v.
    pub flipped: Vec<usize>,
    /// The patches around each curve that more than two of them share. None is joined there.
    pub junctions: Vec<Vec<usize>>,
    /// Pairs that share a side but were left apart, since joining would make a one-sided surface.
    pub twists: Vec<Vec<usize>>,
}

/// Joins patches wherever two have a whole side in common, so that their mesh has no crack there.
///
/// Sides are in common if they have the same point at every parameter, in either direction, to the
/// modelling tolerance. A side may be a single point. Patches are turned over as needed to agree
/// with most of those that they are joined to, and what goes round a volume faces outward.
pub fn join_patches(patches: &[BezierPatch]) -> Result<JoinedPatches, ModelingError> {
    if patches.is_empty() {
        return Err(ModelingError::NoPatches);
    }
    let bounds: Bounds3 = patches.iter().map(|patch| patch.as_nurbs().control_bounds()).collect();
    let mut sides = Sides::of(patches, tolerance::modeling(&bounds))?;
    let Orientation { flipped, twists } = orient(patches, &mut sides);

    let mut builder = SolidBuilder::new();
    let vertices = add_vertices(&mut builder, &sides)?;
    let mut edges: Vec<Option<DirectedEdge>> = vec![None; sides.curves.len()];
    for (side, curve) in sides.curves.into_iter().enumerate() {
        if let (Some(curve), None, Some(start), Some(end)) =
            (curve, edges[side], vertices[side], vertices[end_of(side)])
        {
            let edge = builder.add_edge(curve, start, end)?;
            edges[side] = Some(DirectedEdge::forward(edge));
            if let Some(mate) = sides.mates[side] {
                edges[mate.side] = Some(if mate.parallel {
                    DirectedEdge::forward(edge)
                } else {
                    DirectedEdge::backward(edge)
                });
            }
        }
    }
    for ((patch, &edges), &flipped) in patches.iter().zip(edges.as_chunks().0).zip(&flipped) {
        let mut ring = around(Bounds2::new([0.0, 0.0], [1.0, 1.0]), edges);
        if flipped {
            ring = ring.into_iter().rev().map(DirectedEdge::reversed).collect();
        }
        add_face(&mut builder, patch.clone(), flipped, [ring])?;
    }
    let flipped = (0..patches.len()).filter(|&patch| flipped[patch]).collect();
    Ok(JoinedPatches { solid: builder.finish()?, flipped, junctions: sides.junctions, twists })
}

/// The vertex of each corner. Corners are one vertex only through joined sides and poles, so
/// patches that merely touch at a point get a vertex each, and the result is a manifold.
fn add_vertices(
    builder: &mut SolidBuilder,
    sides: &Sides,
) -> Result<Vec<Option<VertexId>>, ModelingError> {
    let mut vertices = vec![None; sides.curves.len()];
    for (seed, curve) in sides.curves.iter().enumerate() {
        let (Some(curve), None) = (curve, vertices[seed]) else { continue };
        let vertex = builder.add_vertex(curve.start())?;
        let mut pending = vec![seed];
        while let Some(corner) = pending.pop() {
            if vertices[corner].replace(vertex).is_some() {
                continue;
            }
            let arriving = corner - corner % 4 + (corner + 3) % 4;
            for (side, starts_here) in [(corner, true), (arriving, false)] {
                let across = match sides.mates[side] {
                    Some(mate) => Some((mate.side, starts_here == mate.parallel)),
                    None => sides.curves[side].is_none().then_some((side, !starts_here)),
                };
                pending.extend(across.map(|(side, start)| if start { side } else { end_of(side) }));
            }
        }
    }
    Ok(vertices)
}
