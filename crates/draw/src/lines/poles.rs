//! Points at which a whole side of a face's (u, v) region meets, such as the apex of a cone.

use std::collections::BTreeMap;

use spokeshave_math::tolerance::ANGULAR;

use crate::placed::Placed;

/// The vertices that each face has at each of its poles.
pub(super) struct Poles {
    groups: Vec<Vec<u32>>,
    group_of_vertex: Vec<Option<u32>>,
}

impl Poles {
    /// At a pole, two triangles share a side but only the vertex at its other end. Across a seam
    /// they share neither.
    pub(super) fn of(part: &Placed<'_>) -> Self {
        let mut poles =
            Self { groups: Vec::new(), group_of_vertex: vec![None; part.normals.len()] };
        // For each point, the last face and vertex met there, and the last face with two there.
        let (mut met, mut split) = (vec![None; part.local.len()], vec![None; part.local.len()]);
        for (index, face) in part.mesh.faces().iter().enumerate() {
            let triangles = &part.mesh.triangles()[face.triangles()];
            for &vertex in triangles.as_flattened() {
                let before = met[part.point(vertex)].replace((index, vertex));
                if before.is_some_and(|(face, other)| face == index && other != vertex) {
                    split[part.point(vertex)] = Some(index);
                }
            }
            let mut spokes = BTreeMap::<usize, Vec<[u32; 2]>>::new();
            for &[a, b, c] in triangles {
                for [hub, p, q] in [[a, b, c], [b, c, a], [c, a, b]] {
                    if split[part.point(hub)] == Some(index) {
                        spokes.entry(part.point(hub)).or_default().extend([[p, hub], [q, hub]]);
                    }
                }
            }
            for mut spokes in spokes.into_values() {
                spokes.sort_unstable();
                if spokes.windows(2).any(|pair| pair[0][0] == pair[1][0] && pair[0] != pair[1]) {
                    let (group, hubs) = (poles.groups.len() as u32, spokes.iter().map(|s| s[1]));
                    let is_new =
                        |&hub: &u32| poles.group_of_vertex[hub as usize].replace(group).is_none();
                    let hubs = hubs.filter(is_new).collect();
                    poles.groups.push(hubs);
                }
            }
        }
        poles
    }

    /// Whether a vertex is at a pole where `value` depends on the direction of approach.
    pub(super) fn is_many_valued(&self, vertex: u32, value: &dyn Fn(u32) -> f64) -> bool {
        self.group_of_vertex[vertex as usize].is_some_and(|group| {
            let differs = |&other: &u32| (value(other) - value(vertex)).abs() > ANGULAR;
            self.groups[group as usize].iter().any(differs)
        })
    }
}
