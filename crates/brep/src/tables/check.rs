use smallvec::SmallVec;
use spokeshave_math::Point3;

use super::PolygonTables;
use super::pieces::is_tangled;

/// One way in which tables fail to describe a closed surface, and the row at fault.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are rows of the tables that they are named for")]
pub enum TableProblem {
    /// A vertex is the end of fewer than two edges.
    #[error("vertex {vertex} is on fewer than two edges")]
    LooseVertex { vertex: u32 },
    /// An edge is a side of no polygon.
    #[error("edge {edge} is in no polygon")]
    LooseEdge { edge: u32 },
    /// An edge is a side of one polygon, so the surface is open.
    #[error("edge {edge} is in polygon {polygon} only, so the surface is open")]
    Border { edge: u32, polygon: u32 },
    /// An edge is a side of more than two polygons.
    #[error("edge {edge} is in {count} polygons")]
    Junction { edge: u32, count: usize },
    /// Two polygons run along an edge in the same direction, so one of them is turned over.
    #[error("polygons {} and {} face opposite ways across edge {edge}", polygons[0], polygons[1])]
    Clash { edge: u32, polygons: [u32; 2] },
    /// A polygon's corners lie in a line.
    #[error("polygon {polygon} has no area")]
    NoArea { polygon: u32 },
    /// A flat polygon's sides cross.
    #[error("polygon {polygon} crosses itself")]
    Tangled { polygon: u32 },
    /// A polygon's corners lie off its plane by more than a millionth of the size of the whole.
    #[error("polygon {polygon} is not planar: a corner is {distance:.3e} off its plane")]
    NotPlanar { polygon: u32, distance: f64 },
}

impl PolygonTables {
    /// Everything that is inconsistent: vertices first, then edges, then polygons.
    pub fn check(&self) -> Vec<TableProblem> {
        let loose = (0..self.points.len() as u32).filter(|&v| self.vertex_edges(v).len() < 2);
        let mut problems = Vec::from_iter(loose.map(|vertex| TableProblem::LooseVertex { vertex }));
        problems.extend((0..self.edges.len() as u32).filter_map(|edge| self.check_edge(edge)));
        let (_, flatness) = self.precisions();
        problems.extend(self.rows().filter_map(|polygon| match self.plane(polygon) {
            None => Some(TableProblem::NoArea { polygon }),
            Some(plane) => {
                let distance = plane.warp(self.polygon_points(polygon));
                if distance > flatness {
                    return Some(TableProblem::NotPlanar { polygon, distance });
                }
                is_tangled(self.polygons.get(polygon), &self.points, plane)
                    .then_some(TableProblem::Tangled { polygon })
            }
        }));
        problems
    }

    /// A vertex at which one of its problems can be seen.
    pub fn place_of(&self, problem: &TableProblem) -> Option<Point3> {
        use TableProblem::*;
        let vertex = match *problem {
            LooseVertex { vertex } => vertex,
            LooseEdge { edge } | Border { edge, .. } => self.edges.get(edge as usize)?[0],
            Junction { edge, .. } | Clash { edge, .. } => self.edges.get(edge as usize)?[0],
            NoArea { polygon } | Tangled { polygon } | NotPlanar { polygon, .. } => {
                *self.rows().contains(&polygon).then(|| self.polygons.get(polygon))?.first()?
            }
        };
        self.points.get(vertex as usize).copied()
    }

    fn check_edge(&self, edge: u32) -> Option<TableProblem> {
        match self.sides_of(edge).collect::<SmallVec<[u32; 4]>>()[..] {
            [] => Some(TableProblem::LooseEdge { edge }),
            [side] => Some(TableProblem::Border { edge, polygon: self.polygon_of(side) }),
            [a, b] => (self.start_of(a) == self.start_of(b)).then(|| TableProblem::Clash {
                edge,
                polygons: [a, b].map(|side| self.polygon_of(side)),
            }),
            ref sides => Some(TableProblem::Junction { edge, count: sides.len() }),
        }
    }
}
