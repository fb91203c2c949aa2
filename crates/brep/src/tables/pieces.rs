//! Polygons as the flat pieces with an area that faces can be made of.

use std::collections::HashMap;

use spokeshave_math::{Point2, Point3};

use super::forms::push_distinct;
use super::{FLATNESS, Groups, PolygonPlane, PolygonTables, pairs};

/// The pieces, and the polygon that each is of.
pub(super) fn pieces(tables: &PolygonTables) -> (PolygonTables, Vec<u32>) {
    let (same, flatness) = tables.precisions();
    let at = |vertex: u32| tables.points[vertex as usize];
    let merged = short_edges_collapsed(tables, same);
    let (mut distinct, mut flat, mut sources) = (Groups::new(), Groups::new(), Vec::new());
    // A triangle without height is left out, and the side that faced it goes by its middle corner.
    let mut detours = HashMap::new();
    for polygon in tables.rows() {
        let ring = tables.polygons.get(polygon).iter().map(|&vertex| merged[vertex as usize]);
        push_distinct(&mut distinct, ring);
        let ring = distinct.get(polygon);
        let points = ring.iter().map(|&vertex| at(vertex));
        let plane = PolygonPlane::through(points.clone());
        let mut take = |ring: &[u32]| {
            if let [a, b, c] = *ring {
                let length = |ring: &[u32; 3]| (at(ring[0]) - at(ring[1])).norm();
                let longest = |x: [u32; 3], y| if length(&y) > length(&x) { y } else { x };
                let [a, b, c] = longest(longest([a, b, c], [b, c, a]), [c, a, b]);
                if (at(b) - at(a)).cross(&(at(c) - at(a))).norm() <= same * length(&[a, b, c]) {
                    detours.extend((a != c && b != c).then_some(([b, a], c)));
                    return;
                }
            }
            flat.push(ring.iter().copied());
            sources.push(polygon);
        };
        match plane {
            _ if ring.len() < 3 => {}
            _ if ring.len() == 3 => take(ring),
            Some(plane)
                if plane.warp(points) <= flatness && !is_tangled(ring, &tables.points, plane) =>
            {
                take(ring)
            }
            _ => triangles(ring, &tables.points, plane).iter().for_each(|triangle| take(triangle)),
        }
    }
    if !detours.is_empty() {
        let mut detoured = Groups::new();
        for ring in flat.iter() {
            let (mut pending, mut longer) = (Vec::from_iter(pairs(ring)), Vec::new());
            pending.reverse();
            while let Some([from, to]) = pending.pop() {
                match detours.remove(&[from, to]) {
                    Some(by) => pending.extend([[by, to], [from, by]]),
                    None => longer.push(from),
                }
            }
            detoured.push(longer);
        }
        flat = detoured;
    }
    (PolygonTables::linked(tables.points.clone(), flat), sources)
}

/// For each vertex, the one that stands for it once edges without length are single points.
fn short_edges_collapsed(tables: &PolygonTables, same: f64) -> Vec<u32> {
    let mut merged = vec![u32::MAX; tables.points.len()];
    let mut pending = Vec::new();
    for seed in 0..merged.len() as u32 {
        pending.push(seed);
        while let Some(vertex) = pending.pop() {
            let gap = tables.points[vertex as usize] - tables.points[seed as usize];
            if merged[vertex as usize] == u32::MAX && gap.norm() <= same {
                merged[vertex as usize] = seed;
                let edges = tables.vertex_edges(vertex).iter();
                pending.extend(edges.flat_map(|&edge| tables.edges[edge as usize]));
            }
        }
    }
    merged
}

/// Whether a flat polygon crosses itself, so that its triangles cover more than its area.
pub(super) fn is_tangled(ring: &[u32], points: &[Point3], plane: PolygonPlane) -> bool {
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        (b - a).cross(&(c - a)).dot(&plane.normal()).abs() / 2.0
    };
    let covered = || triangles(ring, points, Some(plane)).iter().map(area).sum::<f64>();
    ring.len() > 3 && covered() > plane.area() * (1.0 + FLATNESS)
}

/// Clips ears from a polygon's shadow on its plane. A shadow that crosses itself runs out of ears,
/// and then loses any corner, so that the triangles always fill the ring.
fn triangles(ring: &[u32], points: &[Point3], plane: Option<PolygonPlane>) -> Vec<[u32; 3]> {
    let frame = plane.and_then(|plane| plane.frame().ok());
    let shadow = |&vertex: &u32| {
        frame.map_or(Point2::origin(), |frame| frame.to_local(points[vertex as usize]).xy())
    };
    let (flat, count) = (Vec::from_iter(ring.iter().map(shadow)), ring.len());
    let turn = |[a, b, c]: [usize; 3]| (flat[b] - flat[a]).perp(&(flat[c] - flat[a]));
    let mut links = Vec::from_iter((0..count).map(|i| [(i + count - 1) % count, (i + 1) % count]));
    // Only a corner that is not convex can lie in an ear.
    let mut reflex = Vec::from_iter(0..count);
    reflex.retain(|&i| turn([links[i][0], i, links[i][1]]) <= 0.0);
    let (mut found, mut tip, mut misses, mut is_tangled) = (Vec::new(), 1, 0, false);
    while found.len() < count - 2 {
        let [before, after] = links[tip];
        let ear = [before, tip, after];
        let holds = |&i: &usize| {
            ear.iter().all(|&corner| flat[corner] != flat[i])
                && pairs(&ear).all(|[a, b]| turn([a, b, i]) >= 0.0)
        };
        is_tangled |= misses > count - found.len();
        if is_tangled || turn(ear) > 0.0 && !reflex.iter().any(holds) {
            found.push(ear.map(|corner| ring[corner]));
            (links[before][1], links[after][0]) = (after, before);
            reflex.retain(|&i| i != tip && turn([links[i][0], i, links[i][1]]) <= 0.0);
            // Skipping a corner keeps the triangles from forming one long fan.
            (tip, misses) = (links[after][1], 0);
        } else {
            (tip, misses) = (after, misses + 1);
        }
    }
    found
}
