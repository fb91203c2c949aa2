use spokeshave_math::internal::Sets;

use crate::Mesh;

/// How the triangles of a [`Mesh`] hang together, judged by point indices alone.
///
/// Offending edges are pairs of indices into [`Mesh::points`], the lower first, in ascending order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct MeshTopology {
    open_edges: Vec<[u32; 2]>,
    non_manifold_edges: Vec<[u32; 2]>,
    misoriented_edges: Vec<[u32; 2]>,
    non_manifold_points: Vec<u32>,
    collapsed_triangles: Vec<usize>,
    components: usize,
    boundary_loops: usize,
    euler_characteristic: i64,
}

impl MeshTopology {
    /// Edges with a triangle on one side only.
    pub fn open_edges(&self) -> &[[u32; 2]] {
        &self.open_edges
    }

    /// Edges with more than two triangles.
    pub fn non_manifold_edges(&self) -> &[[u32; 2]] {
        &self.non_manifold_edges
    }

    /// Edges whose two triangles run along them in the same direction.
    pub fn misoriented_edges(&self) -> &[[u32; 2]] {
        &self.misoriented_edges
    }

    /// Points where several fans of triangles meet.
    pub fn non_manifold_points(&self) -> &[u32] {
        &self.non_manifold_points
    }

    /// Triangles that use a point twice. They take no part in the other findings.
    pub fn collapsed_triangles(&self) -> &[usize] {
        &self.collapsed_triangles
    }

    /// Whether it is a 2-manifold, with or without a boundary.
    pub fn is_manifold(&self) -> bool {
        self.non_manifold_edges.is_empty()
            && self.non_manifold_points.is_empty()
            && self.collapsed_triangles.is_empty()
    }

    /// Whether neighbouring triangles agree on which side is outside.
    pub fn is_oriented(&self) -> bool {
        self.misoriented_edges.is_empty()
    }

    /// Whether it encloses a volume: it has triangles, is manifold and oriented, and has no open edge.
    pub fn is_closed(&self) -> bool {
        self.components > 0
            && self.open_edges.is_empty()
            && self.is_manifold()
            && self.is_oriented()
    }

    /// The number of sets of triangles that are connected through edges.
    pub fn components(&self) -> usize {
        self.components
    }

    /// The number of connected sets of open edges.
    pub fn boundary_loops(&self) -> usize {
        self.boundary_loops
    }

    /// V - E + F, counting the points that triangles use.
    pub fn euler_characteristic(&self) -> i64 {
        self.euler_characteristic
    }

    /// The number of handles over all components, for an oriented manifold.
    pub fn genus(&self) -> Option<usize> {
        // χ = 2(C - G) - B
        let doubled =
            2 * self.components as i64 - self.boundary_loops as i64 - self.euler_characteristic;
        (self.is_manifold() && self.is_oriented()).then_some(doubled as usize / 2)
    }
}

impl Mesh {
    /// Whether it encloses a volume. [`topology`](Self::topology) says why not.
    pub fn is_closed(&self) -> bool {
        self.topology().is_closed()
    }

    /// Checks how the triangles hang together.
    pub fn topology(&self) -> MeshTopology {
        let mut found = MeshTopology::default();
        let mut corners = Vec::with_capacity(3 * self.triangles.len());
        for (index, [a, b, c]) in self.point_triangles().enumerate() {
            if a == b || b == c || c == a {
                found.collapsed_triangles.push(index);
            } else {
                corners.extend([a, b, c]);
            }
        }

        // A side of a triangle goes by the index of the corner that it starts at.
        let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
        let mut sides: Vec<([u32; 2], usize)> = (0..corners.len())
            .map(|side| {
                let (a, b) = (corners[side], corners[next(side)]);
                ([a.min(b), a.max(b)], side)
            })
            .collect();
        sides.sort_unstable();

        let mut pieces = Sets::new(corners.len() / 3);
        let mut fans = Sets::new(corners.len());
        let mut edges = 0;
        for group in sides.chunk_by(|a, b| a.0 == b.0) {
            let (edge, first) = group[0];
            edges += 1;
            match group {
                [_] => found.open_edges.push(edge),
                [_, (_, other)] if corners[first] == corners[*other] => {
                    found.misoriented_edges.push(edge);
                }
                [_, _] => {}
                _ => found.non_manifold_edges.push(edge),
            }
            for &(_, other) in &group[1..] {
                pieces.join(first / 3, other / 3);
                let same_way = corners[first] == corners[other];
                let (start, end) =
                    if same_way { (other, next(other)) } else { (next(other), other) };
                fans.join(first, start);
                fans.join(next(first), end);
            }
        }

        let mut fans_at = vec![0_usize; self.points.len()];
        fans.roots().for_each(|corner| fans_at[corners[corner] as usize] += 1);
        found.non_manifold_points = (0..).zip(&fans_at).filter(|p| *p.1 > 1).map(|p| p.0).collect();
        let used = fans_at.iter().filter(|&&count| count > 0).count();
        found.euler_characteristic = used as i64 - edges + (corners.len() / 3) as i64;
        found.components = pieces.roots().count();
        found.boundary_loops = connected_sets(&found.open_edges, self.points.len());
        found
    }
}

fn connected_sets(edges: &[[u32; 2]], points: usize) -> usize {
    let (mut sets, mut touched) = (Sets::new(points), vec![false; points]);
    for [a, b] in edges.iter().map(|edge| edge.map(|point| point as usize)) {
        sets.join(a, b);
        (touched[a], touched[b]) = (true, true);
    }
    sets.roots().filter(|&point| touched[point]).count()
}
