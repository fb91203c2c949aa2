//! Loops that cross, and faces that pass through each other.

use std::collections::BTreeSet;

use spokeshave_curves::Curve3;
use spokeshave_math::{Interval, Matrix3, Point2, Point3};
use spokeshave_surfaces::{Parameter, ParametricSurface, Ray, Surface};

use super::{ProblemKind, Report};
use crate::query::{GRAZING, has_area};
use crate::uv_curve::probes;
use crate::view::View;
use crate::{Edge, Face, FaceId, Solid, SolidIndex};

/// How many curves in each parameter stand for the inside of a curved face.
const GRID: usize = 8;
/// The fewest chords that stand for a curve in the search for a first guess.
const CHORDS: usize = 32;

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

    let mut reported = BTreeSet::new();
    let mut take = |face: FaceId, other: FaceId, near: Point3| {
        let is_new = reported.insert([face.min(other), face.max(other)]);
        report.require(!is_new, face, ProblemKind::PassesThrough { other, near });
    };
    for edge in solid.edges() {
        for (other, _, near) in piercings(&index, solid, edge.curve()) {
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
                for (other, t, near) in piercings(&index, solid, &curve) {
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

/// The faces whose insides a curve passes through, with its parameter and its point there.
fn piercings(index: &SolidIndex<'_>, solid: &Solid, curve: &Curve3) -> Vec<(FaceId, f64, Point3)> {
    let mut found = Vec::new();
    let stops = probes(curve, if matches!(curve, Curve3::Line(_)) { 1 } else { CHORDS });
    for range in stops.windows(2).map(|ends| Interval::new(ends[0], ends[1])) {
        let (from, to) = (curve.point(range.start), curve.point(range.end));
        let (Ok(ray), length) = (Ray::new(from, to - from), (to - from).norm()) else { continue };
        for hit in index.hits_within(&ray, length).unwrap_or_default() {
            let face = hit.face.of(solid);
            if let Some((t, uv)) = settle(curve, face, range.at(hit.distance / length), hit.uv)
                && index.region(face.id).contains(uv)
                && !index.is_at_edge(face, curve.point(t))
            {
                found.push((face.id, t, curve.point(t)));
            }
        }
    }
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
        (t, uv) = (curve.domain().clamp(t + step.z), uv + step.xy());
    }
    None
}
