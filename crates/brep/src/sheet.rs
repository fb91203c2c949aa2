//! A rectangle of a surface as a sheet.

use spokeshave_math::tolerance::{self, ANGULAR};
use spokeshave_math::{Bounds2, Bounds3, Interval, Point2};
use spokeshave_surfaces::{Parameter, ParametricSurface, Surface, SurfaceError};

use crate::{BrepError, DirectedEdge, EdgeId, Solid, SolidBuilder, VertexId};

impl Solid {
    /// The whole of a bounded surface, facing along its normal.
    ///
    /// Sides that meet are joined, a side that is a point becomes one vertex, and each crease
    /// becomes an edge between faces. A surface that closes all round gives a closed solid, which
    /// faces outwards.
    pub fn sheet(surface: impl Into<Surface>) -> Result<Self, BrepError> {
        let surface = surface.into();
        let domain = surface.domain();
        Self::sheet_over(surface, &domain)
    }

    /// As [`sheet`](Self::sheet), over a rectangle of the surface's parameters.
    pub fn sheet_over(surface: impl Into<Surface>, region: &Bounds2) -> Result<Self, BrepError> {
        let surface = surface.into();
        let fits = Parameter::BOTH.into_iter().all(|parameter| {
            let length = region.interval(parameter.index()).length();
            let longest =
                surface.period(parameter).map_or(f64::MAX, |period| period * (1.0 + ANGULAR));
            length > 0.0 && length <= longest
        });
        if !fits || !region.corners().all(|corner| surface.reach().contains(corner)) {
            return Err(SurfaceError::Region(*region).into());
        }
        let sheet = Grid::new(&surface, region)?.build()?;
        Ok(if sheet.shells().any(|shell| shell.is_void()) { sheet.reversed() } else { sheet })
    }
}

/// The lines of constant u and v that bound the faces.
struct Grid<'a> {
    surface: &'a Surface,
    lines: [Vec<f64>; 2],
    closed: [bool; 2],
    /// For each parameter, whether its first and its last line is a point.
    collapsed: [[bool; 2]; 2],
    size: f64,
}

impl<'a> Grid<'a> {
    fn new(surface: &'a Surface, region: &Bounds2) -> Result<Self, BrepError> {
        const PROBES: usize = 7;
        let [us, vs] = [0, 1].map(|axis| region.interval(axis).steps(PROBES));
        let probes = us.flat_map(|u| vs.clone().map(move |v| Point2::new(u, v)));
        if probes.clone().all(|uv| surface.normal(uv).is_none()) {
            return Err(SurfaceError::NoArea { reason: "it is a curve" }.into());
        }
        let bounds: Bounds3 = probes.map(|uv| surface.point(uv)).collect();
        let poles = surface.poles(tolerance::modeling(&bounds));
        let range = |parameter: Parameter| region.interval(parameter.index());
        let collapsed = Parameter::BOTH.map(|fixed| {
            [range(fixed).start, range(fixed).end]
                .map(|side| poles.iter().any(|pole| pole.fixed == fixed && pole.value == side))
        });
        let closed = Parameter::BOTH.map(|parameter| {
            surface
                .period(parameter)
                .is_some_and(|period| range(parameter).length() >= period * (1.0 - ANGULAR))
                && collapsed[parameter.index()] == [false; 2]
        });
        let lines = Parameter::BOTH.map(|fixed| {
            let mut lines = surface.breakpoints(fixed, range(fixed));
            let at_side = |value: f64| value == range(fixed).start || value == range(fixed).end;
            lines.retain(|&value| at_side(value) || is_crease(surface, fixed, value, region));
            lines
        });
        Ok(Self { surface, lines, closed, collapsed, size: bounds.diagonal() })
    }

    fn is_point(&self, axis: usize, line: usize) -> bool {
        let [first, last] = self.collapsed[axis];
        first && line == 0 || last && line == self.lines[axis].len() - 1
    }

    /// The one place in the grid that stands for all those that are the same vertex as `place`.
    fn canonical(&self, mut place: [usize; 2]) -> [usize; 2] {
        // Two collapsed sides that share a corner are one point, so go round twice.
        for axis in [0, 1, 0, 1] {
            if self.is_point(axis, place[axis]) {
                place[1 - axis] = 0;
            } else if self.closed[axis] && place[axis] == self.lines[axis].len() - 1 {
                place[axis] = 0;
            }
        }
        place
    }

    fn uv(&self, [i, j]: [usize; 2]) -> Point2 {
        Point2::new(self.lines[0][i], self.lines[1][j])
    }

    fn build(&self) -> Result<Solid, BrepError> {
        // Sides count as meeting to a coarser precision than the modelling tolerance.
        let mut builder =
            SolidBuilder::new().with_gap_limit(tolerance::RELATIVE.sqrt() * self.size);
        let surface = builder.add_surface(self.surface.clone());
        let [rows, columns] = [self.lines[0].len(), self.lines[1].len()];
        let slot = |[i, j]: [usize; 2]| i * columns + j;
        let places = || (0..rows).flat_map(|i| (0..columns).map(move |j| [i, j]));
        let vertices: Vec<VertexId> = places()
            .map(|place| builder.add_vertex(self.surface.point(self.uv(place))))
            .collect::<Result<_, _>>()?;

        let mut edges: Vec<[Option<EdgeId>; 2]> = vec![[None; 2]; rows * columns];
        for [i, j] in places().filter(|&[i, j]| i + 1 < rows && j + 1 < columns) {
            let mut ring = Vec::new();
            for (from, fixed, reversed) in [
                ([i, j], 1, false),
                ([i + 1, j], 0, false),
                ([i, j + 1], 1, true),
                ([i, j], 0, true),
            ] {
                if self.is_point(fixed, from[fixed]) {
                    continue;
                }
                let (mut to, mut shared) = (from, from);
                to[1 - fixed] += 1;
                if self.closed[fixed] {
                    shared[fixed] %= self.lines[fixed].len() - 1;
                }
                let edge = match edges[slot(shared)][fixed] {
                    Some(edge) => edge,
                    None => {
                        let range = Interval::new(self.uv(from)[1 - fixed], self.uv(to)[1 - fixed]);
                        let curve = self.surface.iso_curve(
                            Parameter::BOTH[fixed],
                            self.uv(from)[fixed],
                            range,
                        )?;
                        let [start, end] =
                            [from, to].map(|place| vertices[slot(self.canonical(place))]);
                        *edges[slot(shared)][fixed].insert(builder.add_edge(curve, start, end)?)
                    }
                };
                ring.push(DirectedEdge::new(edge, reversed).with_uv(self.uv(from), self.uv(to)));
            }
            builder.add_face(surface, false, [ring])?;
        }
        builder.finish()
    }
}

/// Whether the normal jumps across a line of constant parameter.
fn is_crease(surface: &Surface, fixed: Parameter, value: f64, region: &Bounds2) -> bool {
    let (across, along) = (region.interval(fixed.index()), region.interval(fixed.other().index()));
    if surface.jump(fixed, value, along) == 0.0 {
        return false;
    }
    let step = tolerance::ROUNDING * (value.abs() + across.length());
    let spans = surface.breakpoints(fixed.other(), along);
    spans.windows(2).flat_map(|ends| Interval::new(ends[0], ends[1]).steps(4)).any(|other| {
        let [before, after] =
            [-step, step].map(|step| surface.normal(fixed.pair(value + step, other)));
        before.zip(after).is_some_and(|(a, b)| (a - b).norm() > ANGULAR.sqrt())
    })
}
