//! Adds points inside a face until every triangle is proved good.
//!
//! A front advances from the boundary and lays triangles of the right size and stretch, judged by
//! quick estimates. Then each triangle is put to the proof, and those that fail start a new front.

use std::collections::VecDeque;

use spokeshave_math::Point2;
use spokeshave_mesh::MeshVertex;

use super::certify::Certifier;
use super::gauge::{Gauge, Reading};
use super::site::{Site, corner_uvs};
use super::{Chart, FaceMesh, placement, rows};
use crate::TessellateError;
use crate::plane::{Place, Triangulation, next, orientation};
use crate::work::Budget;

/// A point nearer to a side than this share of the way across its triangle goes onto the side.
const NEAR_SIDE: f64 = 0.15;
/// How near to a corner a point of the front may come, and one of a row, in half edges.
const FRONT_CLEARANCE: f64 = 0.2;
const ROW_CLEARANCE: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    /// Too large, by estimate.
    Bad,
    /// Good by estimate.
    Likely,
    /// Good by estimate, but the proof failed at this place.
    Refuted(Point2),
    /// Within this distance of the surface.
    Proved(f64),
    /// Not good, and nothing can be done from inside the face.
    Stuck,
}

impl State {
    fn needs_work(self) -> bool {
        matches!(self, Self::Bad | Self::Refuted(_))
    }
}

pub(super) struct Refiner<'a> {
    gauge: Gauge<'a>,
    chart: Chart,
    mesh: Triangulation,
    sites: Vec<Site>,
    boundary_count: usize,
    states: Vec<State>,
    front: VecDeque<u32>,
    facing: Vec<u32>,
    touched: Vec<u32>,
}

impl<'a> Refiner<'a> {
    pub(super) fn new(
        gauge: Gauge<'a>,
        chart: Chart,
        mut mesh: Triangulation,
        sites: Vec<Site>,
    ) -> Self {
        mesh.improve(|_, quad| placement::should_flip(quad.map(|vertex| &sites[vertex as usize])));
        let boundary_count = sites.len();
        let (states, front, facing, touched) = Default::default();
        Self { gauge, chart, mesh, sites, boundary_count, states, front, facing, touched }
    }

    pub(super) fn run(mut self, budget: &Budget<'_>) -> Result<FaceMesh, TessellateError> {
        const BATCH: u32 = 4096;
        let mut certifier = None;
        if self.gauge.is_in_rows() {
            self.lay_rows(budget)?;
        }
        let mut counted = self.mesh.triangle_count();
        self.touched = (0..counted).collect();
        self.judge_touched();
        loop {
            while let Some(triangle) = self.front.pop_front() {
                self.mend(triangle);
                if self.mesh.triangle_count() >= counted + BATCH {
                    budget.spend(BATCH as usize)?;
                    counted += BATCH;
                }
            }
            if !self.gauge.is_exact() {
                self.prove(certifier.get_or_insert_with(|| {
                    Certifier::new(
                        self.gauge.surface(),
                        self.gauge.region(),
                        self.mesh.triangle_count(),
                        self.chart.aspect(),
                    )
                }));
            }
            if self.front.is_empty() {
                budget.spend((self.mesh.triangle_count() - counted) as usize)?;
                return Ok(self.finish(certifier));
            }
        }
    }

    fn lay_rows(&mut self, budget: &Budget<'_>) -> Result<(), TessellateError> {
        let fixed = (0..3 * self.mesh.triangle_count()).filter(|&half| self.is_fixed(half));
        let rows = rows::rows(
            &self.gauge,
            fixed.map(|half| [self.site(self.mesh.start(half)), self.site(self.mesh.end(half))]),
        );
        let count = rows::point_count(&rows);
        budget.spend(2 * count)?;
        self.sites.reserve_exact(count + count / 16);
        self.mesh.reserve(count + count / 16);
        let mut last = 0;
        for (uv, metric) in rows::points(&rows) {
            let site = self.gauge.site_with(uv, metric);
            let at = self.chart.place(&site);
            // A hole may be in the way of the walk.
            let place = Some(self.mesh.locate(at, last))
                .filter(|&place| place != Place::Outside)
                .unwrap_or_else(|| self.mesh.search(at));
            if self.has_room(place, &site, ROW_CLEARANCE) && self.insert(place, site) {
                last = self.touched[0];
                self.touched.clear();
            }
        }
        Ok(())
    }

    fn corners(&self, triangle: u32) -> [&Site; 3] {
        self.mesh.triangle(triangle).map(|vertex| &self.sites[vertex as usize])
    }

    fn site(&self, vertex: u32) -> &Site {
        &self.sites[vertex as usize]
    }

    fn is_fixed(&self, half: u32) -> bool {
        self.mesh.twin(half).is_none()
    }

    fn read(&self, triangle: u32) -> Reading {
        self.gauge.read(self.corners(triangle), sides(triangle).map(|half| self.is_fixed(half)))
    }

    /// Whether a half-edge has the boundary or a finished triangle behind it.
    fn is_on_front(&self, half: u32) -> bool {
        self.mesh.twin(half).is_none_or(|twin| !self.states[twin as usize / 3].needs_work())
    }

    /// Reads the triangles that have changed, and moves the front.
    fn judge_touched(&mut self) {
        self.states.resize(self.mesh.triangle_count() as usize, State::Bad);
        let mut touched = std::mem::take(&mut self.touched);
        for &triangle in &touched {
            self.states[triangle as usize] = match self.read(triangle) {
                Reading { excess, .. } if excess > 1.0 => State::Bad,
                Reading { deviation, .. } if self.gauge.is_exact() => State::Proved(deviation),
                _ => State::Likely,
            };
        }
        touched.drain(..).for_each(|triangle| self.move_front(triangle));
        self.touched = touched;
    }

    fn move_front(&mut self, triangle: u32) {
        if !self.states[triangle as usize].needs_work() {
            let neighbours =
                sides(triangle).into_iter().filter_map(|half| Some(self.mesh.twin(half)? / 3));
            self.front.extend(neighbours.filter(|&other| self.states[other as usize].needs_work()));
        } else if sides(triangle).into_iter().any(|half| self.is_on_front(half)) {
            self.front.push_back(triangle);
        }
    }

    fn prove(&mut self, certifier: &mut Certifier<'_>) {
        for triangle in 0..self.mesh.triangle_count() {
            if self.states[triangle as usize] == State::Likely {
                let proof = certifier.certify(self.corners(triangle), self.gauge.tolerance());
                self.front.extend(proof.is_err().then_some(triangle));
                self.states[triangle as usize] =
                    proof.map_or_else(|at| State::Refuted(at.uv), State::Proved);
            }
        }
    }

    fn mend(&mut self, triangle: u32) {
        let changed = match self.states[triangle as usize] {
            State::Bad if !sides(triangle).into_iter().any(|half| self.is_on_front(half)) => return,
            State::Bad => {
                self.flip_to_good(triangle) || self.advance(triangle) || self.split_worst(triangle)
            }
            State::Refuted(uv) => self.split_near(triangle, uv),
            _ => return,
        };
        if changed {
            self.judge_touched();
        } else {
            self.states[triangle as usize] = State::Stuck;
            self.move_front(triangle);
        }
    }

    /// Flips a side, if that alone makes both triangles good.
    fn flip_to_good(&mut self, triangle: u32) -> bool {
        let helps = |&half: &u32| {
            let Some((twin, quad @ [a, b, c, d])) = self.mesh.twin(half).zip(self.mesh.quad(half))
            else {
                return false;
            };
            let is_good = |corners: [u32; 3], outer: [u32; 2]| {
                let fixed = [self.is_fixed(outer[0]), self.is_fixed(outer[1]), false];
                self.gauge.read(corners.map(|vertex| self.site(vertex)), fixed).excess <= 1.0
            };
            self.gauge.edge_excess(self.site(c), self.site(d)) <= 1.5
                && self.mesh.is_convex(quad)
                && is_good([c, a, d], [next(next(half)), next(twin)])
                && is_good([d, b, c], [next(next(twin)), next(half)])
        };
        let Some(half) = sides(triangle).into_iter().find(helps) else { return false };
        let halves = self.mesh.flip(half);
        self.touched.extend(halves.map(|half| half / 3));
        true
    }

    /// Lays a triangle of the right size on the shortest side that is on the front.
    fn advance(&mut self, triangle: u32) -> bool {
        let ends = |half: u32| {
            [self.mesh.start(half), self.mesh.end(half)].map(|vertex| self.site(vertex))
        };
        let length = |half: u32| {
            let [a, b] = ends(half);
            (a.metric + b.metric).length(b.uv - a.uv)
        };
        let usable = |&half: &u32| {
            self.is_on_front(half) && ends(half).iter().all(|site| site.pole.is_none())
        };
        let Some(half) = sides(triangle)
            .into_iter()
            .filter(usable)
            .min_by(|&a, &b| length(a).total_cmp(&length(b)))
        else {
            return false;
        };
        let ([a, b], apex) = (ends(half), self.site(self.mesh.apex(half)));
        let inside = |uv: &Point2| self.gauge.region().contains(*uv);
        let base = (a.metric + b.metric) * 0.5;
        let Some(uv) = placement::ahead_of(a, b, apex, base).filter(inside) else { return false };
        let mut site = self.gauge.site(uv, None);
        // The curvature ahead may be greater than on the front.
        for _ in 0..3 {
            let excess = self.gauge.read([a, b, &site], [true, false, false]).excess;
            if excess <= 1.0 {
                break;
            }
            let share = (0.95 / excess.sqrt()).max(0.4);
            site = self.gauge.site(a.uv.lerp(&b.uv, 0.5).lerp(&site.uv, share), None);
        }
        if self.gauge.read([a, b, &site], [true, false, false]).excess > 1.0 {
            return false;
        }

        let corners = self.mesh.triangle(triangle);
        let place = self.mesh.locate(self.chart.place(&site), triangle);
        if !self.has_room(place, &site, FRONT_CLEARANCE) || !self.insert(place, site) {
            return false;
        }
        // If the point missed the triangle, trying again would only add the same one.
        if self.mesh.triangle(triangle) == corners {
            self.judge_touched();
            return self.split_worst(triangle);
        }
        true
    }

    /// Whether a site keeps its distance from the corners and fixed sides around its place.
    fn has_room(&self, place: Place, site: &Site, clearance: f64) -> bool {
        let triangle = match place {
            Place::Triangle(triangle) => triangle,
            Place::Edge(half) => half / 3,
            _ => return false,
        };
        sides(triangle).into_iter().all(|half| {
            let [a, b] = [self.mesh.start(half), self.mesh.end(half)]
                .map(|v| self.site(v).uv_from(site.uv) - site.uv);
            let (near, far) = (site.metric.length(a), site.metric.length(b));
            near > clearance * far.min(0.5)
                && !(self.is_fixed(half) && site.metric.dot(a, b) < -0.9 * near * far)
        })
    }

    /// Splits the side that is most at fault, or else the triangle at its middle.
    fn split_worst(&mut self, triangle: u32) -> bool {
        let corners = self.corners(triangle);
        let excess = [0, 1, 2].map(|i| self.gauge.edge_excess(corners[i], corners[(i + 1) % 3]));
        let length = |i: usize| (corners[i].point - corners[(i + 1) % 3].point).norm_squared();
        let free = (0..3).filter(|&i| !self.is_fixed(3 * triangle + i as u32));
        let worst = free
            .clone()
            .max_by(|&i, &j| excess[i].total_cmp(&excess[j]))
            .filter(|&i| excess[i] > 1.0);
        // One that is near enough to the surface is askew, and its longest side is to blame.
        let askew = self.read(triangle).deviation <= self.gauge.allowance();
        let longest = (0..3).max_by(|&i, &j| length(i).total_cmp(&length(j))).filter(|_| askew);
        if worst.is_none() && askew && self.is_sliver(triangle) {
            return false;
        }
        match worst.or(longest) {
            Some(i) => self.split_side(3 * triangle + i as u32, 0.5),
            None => {
                let [a, b, c] = corner_uvs(corners);
                self.split_near(triangle, a + ((b - a) + (c - a)) / 3.0)
            }
        }
    }

    /// Splits a triangle at a place in it, or the side that the place is close to.
    fn split_near(&mut self, triangle: u32, uv: Point2) -> bool {
        let uvs = corner_uvs(self.corners(triangle));
        let areas =
            [0, 1, 2].map(|i| (uvs[(i + 1) % 3] - uv).perp(&(uvs[(i + 2) % 3] - uv)).max(0.0));
        let total: f64 = areas.iter().sum();
        let weights = areas.map(|area| if total > 0.0 { area / total } else { 1.0 / 3.0 });
        let far = (1..3).fold(0, |least, i| if weights[i] < weights[least] { i } else { least });
        let (start, end) = ((far + 1) % 3, (far + 2) % 3);
        let side = 3 * triangle + start as u32;
        if weights[far] < NEAR_SIDE {
            let share = weights[end] / (weights[start] + weights[end]);
            if self.is_fixed(side) && weights[far] < NEAR_SIDE * NEAR_SIDE {
                return false;
            }
            if self.split_side(side, share.clamp(0.25, 0.75)) {
                return true;
            }
        }
        // A triangle that is flat against the boundary is the boundary's fault.
        let corners = self.corners(triangle);
        let is_flat_against = |i: usize| {
            let ([a, b], c) = (corners[i].edge_to(corners[(i + 1) % 3]), uvs[(i + 2) % 3]);
            let metric = corners[(i + 2) % 3].metric;
            self.is_fixed(3 * triangle + i as u32)
                && metric.length(c - a) + metric.length(c - b) < 1.05 * metric.length(b - a)
        };
        let weights = weights.map(|weight| weight.max(NEAR_SIDE));
        let uv = (0..3).map(|i| uvs[i].coords * weights[i]).sum::<spokeshave_math::Vector2>()
            / weights.iter().sum::<f64>();
        !(0..3).any(is_flat_against)
            && !self.is_tiny(triangle)
            && self.insert(Place::Triangle(triangle), self.gauge.site(uv.into(), None))
    }

    fn split_side(&mut self, half: u32, share: f64) -> bool {
        let [from, to] = self.site(self.mesh.start(half)).edge_to(self.site(self.mesh.end(half)));
        !self.is_tiny(half / 3)
            && self.insert(Place::Edge(half), self.gauge.site(from.lerp(&to, share), None))
    }

    /// Whether a triangle is so thin in (u, v) that, if it is still askew, the surface folds there.
    fn is_sliver(&self, triangle: u32) -> bool {
        const THIN: f64 = 1e-3;
        let [a, b, c] =
            corner_uvs(self.corners(triangle)).map(|uv| uv.coords.component_mul(&self.chart.scale));
        (b - a).perp(&(c - a))
            < THIN
                * [b - a, c - b, a - c]
                    .map(|side| side.norm_squared())
                    .into_iter()
                    .fold(0.0, f64::max)
    }

    /// Whether a triangle is so small in (u, v) that a surface still bad on it must be torn.
    fn is_tiny(&self, triangle: u32) -> bool {
        let extent: spokeshave_math::Bounds2 =
            corner_uvs(self.corners(triangle)).into_iter().collect();
        extent.size().component_div(&self.gauge.region().size()).amax()
            < spokeshave_math::tolerance::RELATIVE
    }

    /// Adds a site, unless a triangle around it would be invalid.
    fn insert(&mut self, place: Place, site: Site) -> bool {
        let at = self.chart.place(&site);
        let sees =
            |from: u32, to: u32| orientation(self.mesh.point(from), self.mesh.point(to), at) > 0.0;
        let fits = match place {
            Place::Triangle(triangle) => {
                sides(triangle).into_iter().all(|h| sees(self.mesh.start(h), self.mesh.end(h)))
            }
            Place::Edge(half) => self
                .mesh
                .quad(half)
                .is_some_and(|[a, b, c, d]| sees(b, c) && sees(c, a) && sees(a, d) && sees(d, b)),
            _ => false,
        };
        if !fits {
            return false;
        }
        let vertex = self.mesh.add_point(at);
        self.sites.push(site);
        match place {
            Place::Triangle(triangle) => {
                self.facing.extend(self.mesh.split_triangle(triangle, vertex))
            }
            Place::Edge(half) => self.facing.extend(self.mesh.split_edge(half, vertex)),
            _ => {}
        }
        let Self { mesh, sites, facing, touched, .. } = self;
        let improves = |_: &Triangulation, quad: [u32; 4]| {
            placement::should_flip(quad.map(|v| &sites[v as usize]))
        };
        mesh.settle(facing, improves, |triangle| touched.push(triangle));
        true
    }

    fn finish(self, mut certifier: Option<Certifier<'_>>) -> FaceMesh {
        let vertex =
            |(point, site): (u32, &Site)| MeshVertex { point, normal: site.normal, uv: site.uv };
        let mut face = FaceMesh {
            vertices: (0..).zip(&self.sites).map(vertex).collect(),
            inner_points: self.sites[self.boundary_count..].iter().map(|site| site.point).collect(),
            triangles: (0..self.mesh.triangle_count())
                .map(|triangle| self.mesh.triangle(triangle))
                .collect(),
            ..FaceMesh::default()
        };
        let mut poles_used = smallvec::SmallVec::<[u32; 2]>::new();
        for triangle in 0..self.mesh.triangle_count() {
            let corners = self.corners(triangle);
            let bound = match self.states[triangle as usize] {
                State::Proved(bound) => Some(bound),
                _ => {
                    let fixed = sides(triangle).into_iter().filter(|&half| self.is_fixed(half));
                    let length = |half: &u32| {
                        (self.site(self.mesh.start(*half)).point
                            - self.site(self.mesh.end(*half)).point)
                            .norm()
                    };
                    face.too_long.extend(
                        fixed
                            .max_by(|a, b| length(a).total_cmp(&length(b)))
                            .map(|half| self.mesh.start(half)),
                    );
                    match &mut certifier {
                        Some(certifier) => certifier.certify(corners, self.gauge.tolerance()).ok(),
                        None => Some(self.read(triangle).deviation)
                            .filter(|&d| d <= self.gauge.tolerance()),
                    }
                }
            };
            match bound {
                Some(bound) => face.error_bound = face.error_bound.max(bound),
                None => face.missed = face.missed.or(Some(corners[0].point)),
            }

            // Each triangle meets a pole with the normal and the (u, v) of its own meridian.
            for i in (0..3).filter(|&i| corners[i].pole.is_some()) {
                let across = corners[(i + 1) % 3].uv.lerp(&corners[(i + 2) % 3].uv, 0.5);
                let point = &mut face.triangles[triangle as usize][i];
                let own = MeshVertex {
                    point: *point,
                    normal: self.gauge.normal_from(corners[i], across),
                    uv: corners[i].uv_from(across),
                };
                if poles_used.contains(point) {
                    *point = face.vertices.len() as u32;
                    face.vertices.push(own);
                } else {
                    poles_used.push(*point);
                    face.vertices[*point as usize] = own;
                }
            }
        }
        face
    }
}

fn sides(triangle: u32) -> [u32; 3] {
    [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]
}
