//! Loops that cross, and faces that pass through each other.

use std::collections::BTreeSet;

use spokeshave_curves::Curve3;
use spokeshave_math::{Bounds2, Bounds3, Interval, Matrix3, Point2, Point3};
use spokeshave_surfaces::{Parameter, ParametricSurface, Surface};

use super::{ProblemKind, Report};
use crate::query::{BoxTree, GRAZING, has_area};
use crate::uv_curve::probes;
use crate::view::View;
use crate::{Edge, Face, FaceId, Solid, SolidIndex};

/// How many curves in each parameter stand for the inside of a curved face.
const GRID: usize = 8;
/// The fewest pieces of a curve from which a search starts.
const PIECES: usize = 32;

pub(super) fn check(solid: &Solid, report: &mut Report) {
    let index = solid.index();
    for edge in solid.edges() {
        let bounds = edge.curve().bounds();
        let mut near = Vec::from_iter(index.edges.meeting(&bounds).filter(|&e| e > edge.id));
        near.sort_unstable();
        for other in near {
            if let Some(near) = crossing(edge, other.of(solid)) {
                report.require(false, edge.id, ProblemKind::Crosses { other, near });
            }
        }
    }

    let (cells, mut reported) = (cells(&index, solid), BTreeSet::new());
    let mut take = |face: FaceId, other: FaceId, near: Point3| {
        let is_new = reported.insert([face.min(other), face.max(other)]);
        report.require(!is_new, face, ProblemKind::PassesThrough { other, near });
    };
    for edge in solid.edges() {
        for (other, _, near) in piercings(&index, &cells, edge.curve()) {
            if !edge.start().is_at(near) && !edge.end().is_at(near) {
                edge.faces().for_each(|face| take(face.id, other, near));
            }
        }
    }
    // Curved faces can meet in a closed curve that reaches no edge.
    for face in solid.faces().filter(|face| !matches!(face.surface(), Surface::Plane(_))) {
        let region = index.region(face.id);
        for fixed in Parameter::BOTH.into_iter().filter(|_| has_area(&region.bounds())) {
            let [across, along] =
                [fixed, fixed.other()].map(|p| region.bounds().interval(p.index()));
            for value in across.steps(2 * GRID).skip(1).step_by(2) {
                let Ok(curve) = face.surface().iso_curve(fixed, value, along) else { continue };
                for (other, t, near) in piercings(&index, &cells, &curve) {
                    if region.contains(fixed.pair(value, t)) && !index.is_at_edge(face, near) {
                        take(face.id, other, near);
                    }
                }
            }
        }
    }
}

/// Where two edges of one face cross, away from the ends of both.
fn crossing(a: Edge<'_>, b: Edge<'_>) -> Option<Point3> {
    a.faces().find(|&face| b.faces().any(|other| other == face))?;
    let met = a.curve().intersect(b.curve(), a.solid.tolerance).ok()?;
    let ends = [a.start(), a.end(), b.start(), b.end()];
    let points = met.points.iter().filter(|at| !at.tangential).map(|at| at.point);
    points.into_iter().find(|&point| !ends.iter().any(|end| end.is_at(point)))
}

/// Small parts of faces, each with the parameters of its middle.
type Cells = BoxTree<(FaceId, Point2)>;

/// A box that holds a short piece of a curve or surface, given points spread over it.
fn box_around(points: impl Iterator<Item = Point3>) -> Bounds3 {
    let bounds: Bounds3 = points.collect();
    bounds.grown(bounds.diagonal() / 8.0)
}

fn cells(index: &SolidIndex<'_>, solid: &Solid) -> Cells {
    let mut cells = Vec::new();
    for face in solid.faces() {
        let (surface, region) = (face.surface(), index.region(face.id).bounds());
        if !has_area(&region) {
            continue;
        } else if let Surface::Plane(_) = surface {
            cells.push((face.bounds().grown(solid.tolerance), (face.id, region.center())));
            continue;
        }
        let [us, vs] = Parameter::BOTH.map(|parameter| {
            let spans = surface.breakpoints(parameter, region.interval(parameter.index()));
            let each = (2 * GRID).div_ceil(spans.len() - 1).max(2);
            let steps = |ends: &[f64]| Interval::new(ends[0], ends[1]).steps(each).skip(1);
            Vec::from_iter([spans[0]].into_iter().chain(spans.windows(2).flat_map(steps)))
        });
        for (u, v) in us.windows(2).flat_map(|u| vs.windows(2).map(move |v| (u, v))) {
            let cell = Bounds2::new([u[0], v[0]], [u[1], v[1]]);
            let points = cell.corners().chain([cell.center()]).map(|uv| surface.point(uv));
            cells.push((box_around(points), (face.id, cell.center())));
        }
    }
    BoxTree::new(cells.into_iter())
}

/// The faces whose insides a curve passes through, with its parameter and its point there.
fn piercings(index: &SolidIndex<'_>, cells: &Cells, curve: &Curve3) -> Vec<(FaceId, f64, Point3)> {
    let mut found = Vec::new();
    let stops = probes(curve, if matches!(curve, Curve3::Line(_)) { 1 } else { PIECES });
    for range in stops.windows(2).map(|ends| Interval::new(ends[0], ends[1])) {
        for (face, guess) in cells.meeting(&box_around(range.steps(2).map(|t| curve.point(t)))) {
            let face = face.of(index.solid);
            if let Some((t, uv)) = settle(curve, face, range.middle(), guess)
                && index.region(face.id).contains(uv)
                && !index.is_at_edge(face, curve.point(t))
            {
                found.push((face.id, t, curve.point(t)));
            }
        }
    }
    found.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
    found
}

/// Newton's method for the point where a curve goes through a surface, and does not just graze it.
fn settle(curve: &Curve3, face: Face<'_>, mut t: f64, mut uv: Point2) -> Option<(f64, Point2)> {
    const MAX_STEPS: usize = 12;
    for _ in 0..MAX_STEPS {
        let (on, at) = (curve.derivatives(t), face.surface().derivatives(uv));
        if at.normal()?.dot(&on.first).abs() <= GRAZING * on.first.norm() {
            return None;
        } else if (on.point - at.point).norm() <= face.solid.tolerance * GRAZING {
            return Some((t, uv));
        }
        let step = Matrix3::from_columns(&[at.du, at.dv, -on.first]).try_inverse()?
            * (on.point - at.point);
        (t, uv) = (curve.domain().clamp(t + step.z), face.surface().reach().clamp(uv + step.xy()));
    }
    None
}
