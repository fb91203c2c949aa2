//! Whether each fragment is inside the other side, outside it, or on it.

use spokeshave_curves::{Curve3, Line};
use spokeshave_math::{Bounds3, Point3, Vector3};
use spokeshave_surfaces::ParametricSurface;

use crate::BooleanError;
use crate::imprint::{Fragment, Imprint};
use crate::meet::crossings;
use crate::scene::{Scene, Spot};
use crate::sets::Sets;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Inside,
    Outside,
    /// On a face of the other side, which looks the same way or the opposite way.
    On {
        face: usize,
        same_way: bool,
    },
}

/// The place of every fragment. Those that hang together away from the other side share theirs, so
/// only one of them is asked.
pub(crate) fn classify(imprint: &Imprint<'_>) -> Result<Vec<Place>, BooleanError> {
    let (fragments, pieces) = (&imprint.fragments, &imprint.graph.pieces);
    let mut patches = Sets::new(fragments.len());
    let mut first_user = vec![None; pieces.len()];
    for (index, fragment) in fragments.iter().enumerate() {
        for dart in fragment
            .loops
            .iter()
            .flatten()
            .filter(|dart| pieces[dart.used.piece].on_sides != [true; 2])
        {
            patches.join(index, *first_user[dart.used.piece].get_or_insert(index));
        }
    }
    let mut places: Vec<Option<Place>> = vec![None; fragments.len()];
    for (index, fragment) in fragments.iter().enumerate() {
        let patch = patches.find(index);
        if places[patch].is_none() {
            places[patch] = place_of(imprint, fragment);
        }
    }
    let place = |(index, fragment): (usize, &Fragment)| {
        places[patches.find(index)].ok_or_else(|| {
            let near = imprint.graph.point_on(&pieces[fragment.loops[0][0].used.piece], 0.5);
            imprint.scene.unresolved_on(fragment.face, near, "a sliver is on no clear side")
        })
    };
    let places: Vec<Place> = fragments.iter().enumerate().map(place).collect::<Result<_, _>>()?;
    check_touches(imprint, &places)?;
    Ok(places)
}

/// A piece inside a face with the same place on both sides is where the other side only touches.
/// If that crosses instead, its curve has a gap, through which one place has spread too far.
fn check_touches(imprint: &Imprint<'_>, places: &[Place]) -> Result<(), BooleanError> {
    let (scene, graph) = (imprint.scene, &imprint.graph);
    let mut sides = Vec::new();
    for (fragment, &place) in imprint.fragments.iter().zip(places) {
        let inner = fragment.loops.iter().flatten().filter(|dart| dart.own.is_none());
        sides.extend(inner.map(|dart| (fragment.face, dart.used.piece, place)));
    }
    sides.sort_by_key(|&(face, piece, _)| (face, piece));
    for pair in sides
        .chunks(2)
        .filter(|pair| pair[0].2 == pair[1].2 && !matches!(pair[0].2, Place::On { .. }))
    {
        let (index, piece, place) = (pair[0].0, &graph.pieces[pair[0].1], pair[0].2);
        let (face, point) = (&scene.faces[index], graph.point_on(piece, 0.47));
        let foot = face.probe().foot(point);
        let distance = (64.0 * piece.tolerance.max(face.tolerance)).min(graph.length(piece) / 16.0);
        let across = foot
            .normal
            .cross(&graph.curves[piece.curve].derivative(piece.range.at(0.47)))
            .normalize()
            * distance;
        for beside in
            [point + across, point - across].map(|beside| face.probe().foot_near(beside, foot.uv))
        {
            let is_on_face =
                scene.spot(index, beside.point, beside.uv, face.tolerance) == Spot::Inside;
            if is_on_face
                && place_of_point(scene, 1 - face.side, beside.point, None, face.tolerance)
                    .is_some_and(|found| found != place)
            {
                return Err(scene.unresolved_on(index, point, "their curve does not close"));
            }
        }
    }
    Ok(())
}

fn place_of(imprint: &Imprint<'_>, fragment: &Fragment) -> Option<Place> {
    let (scene, graph) = (imprint.scene, &imprint.graph);
    let face = &scene.faces[fragment.face];
    let free = fragment
        .loops
        .iter()
        .flatten()
        .map(|dart| &graph.pieces[dart.used.piece])
        .filter(|piece| piece.on_sides != [true; 2]);
    // The middle of an edge that is clear of the other side is the cheapest point to ask.
    for piece in free.take(2) {
        if let Some(place) =
            place_of_point(scene, 1 - face.side, graph.point_on(piece, 0.47), None, face.tolerance)
        {
            return Some(place);
        }
    }
    let mut touching = None;
    for uv in fragment.inner_points(graph) {
        let point = face.face.surface().point(uv);
        match place_of_point(scene, 1 - face.side, point, face.face.normal(uv), face.tolerance) {
            // One point on a face may be where the two only touch.
            Some(place @ Place::On { .. }) if touching.is_none() => touching = Some(place),
            Some(place) => return Some(place),
            None => {}
        }
    }
    touching
}

/// The place of a point against one side, if it is clear. Only a point with a normal can be on it.
fn place_of_point(
    scene: &Scene<'_>,
    side: usize,
    point: Point3,
    normal: Option<Vector3>,
    tolerance: f64,
) -> Option<Place> {
    /// The least cosine between the normals of faces that coincide.
    const PARALLEL: f64 = 0.9999;
    let Some(bounds) = scene.solid_around(side, point) else { return Some(Place::Outside) };
    let near = scene.faces_near(side, &Bounds3::new(point, point).grown(tolerance));
    let mut touched = near
        .into_iter()
        .filter(|&face| scene.spot_of(face, point, tolerance) != Spot::Outside)
        .peekable();
    if touched.peek().is_some() {
        return touched.find_map(|face| {
            let cosine =
                scene.faces[face].outward(&scene.faces[face].probe().foot(point)).dot(&normal?);
            (cosine.abs() > PARALLEL).then_some(Place::On { face, same_way: cosine > 0.0 })
        });
    }
    rays(point, &bounds).find_map(|ray| first_crossing(scene, side, &ray))
}

/// Rays from a point to just outside a box, in directions that no model favours.
fn rays(point: Point3, bounds: &Bounds3) -> impl Iterator<Item = Curve3> {
    const TRIES: usize = 12;
    // The first head for the nearest side, so as to pass few faces.
    let toward = (point - bounds.center()).zip_map(&bounds.size(), |offset, size| {
        1.0_f64.copysign(offset) / (size / 2.0 - offset.abs() + size / 64.0)
    });
    (1..=TRIES).filter_map(move |i| {
        let spread = Vector3::new(0.819_172_513, 0.671_043_606, 0.549_700_478)
            .map(|step| (step * i as f64).fract() - 0.47);
        let way = (spread + toward.normalize() / i as f64).normalize();
        let exits = (0..3)
            .map(|k| ((if way[k] > 0.0 { bounds.max } else { bounds.min })[k] - point[k]) / way[k]);
        let length = exits.fold(f64::INFINITY, f64::min) + bounds.diagonal() / 1024.0;
        Some(Line::through(point, point + way * length).ok()?.into())
    })
}

/// The place of a ray's start, told by the first face that it crosses; `None` if that is too near
/// an edge or too flat to tell.
fn first_crossing(scene: &Scene<'_>, side: usize, ray: &Curve3) -> Option<Place> {
    const LEAST_STEEPNESS: f64 = 0.01;
    let (way, mut first) = (ray.end() - ray.start(), (f64::INFINITY, Some(Place::Outside)));
    for index in scene.faces_near(side, &ray.bounds()) {
        let face = &scene.faces[index];
        for at in crossings(ray, face.probe(), &face.bounds, scene.tolerance).points {
            if at.t >= first.0 {
                continue;
            }
            let place =
                if face.outward(&at.foot).dot(&way) > 0.0 { Place::Inside } else { Place::Outside };
            first = match scene.spot(index, at.point, at.foot.uv, 4.0 * face.tolerance) {
                Spot::Outside => continue,
                Spot::Inside if at.steepness > LEAST_STEEPNESS => (at.t, Some(place)),
                _ => (at.t, None),
            };
        }
    }
    first.1
}
