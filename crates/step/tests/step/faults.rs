//! What exporters get wrong, and the repair that each fault is recorded as.

use std::f64::consts::PI;

use spokeshave_step::StepRepairKind::*;

use crate::sketch::{DRUM_VOLUME, Sketch, flag};
use crate::{read_solid, refusal};

/// A drum whose wall has the given sense, and whose rims run the given ways in it.
fn drum_with_wall(sense: bool, [low_way, high_way]: [bool; 2], radius: f64) -> String {
    let sketch = Sketch::default();
    let (low, high) = (sketch.rim(1.0, 0.0), sketch.rim(1.0, 2.0));
    let surface = sketch.upright("CYLINDRICAL_SURFACE", 0.0, &format!(",{radius:?}"));
    let wall = sketch.face(&surface, sense, &[&[(&low, low_way)], &[(&high, high_way)]]);
    sketch.with_faces(&[wall, sketch.lid(&low, 0.0, false), sketch.lid(&high, 2.0, true)])
}

#[test]
fn a_wrong_sense_face_or_loop_is_turned() {
    for (sense, ways) in [(false, [true, false]), (false, [false, true]), (true, [false, true])] {
        assert_eq!(
            read_solid(&drum_with_wall(sense, ways, 1.0), DRUM_VOLUME),
            [SeamAdded, FaceTurned]
        );
    }
}

#[test]
fn one_rim_that_runs_the_wrong_way_is_turned_alone() {
    for ways in [[true, true], [false, false]] {
        assert_eq!(
            read_solid(&drum_with_wall(true, ways, 1.0), DRUM_VOLUME),
            [SeamAdded, LoopTurned]
        );
    }
}

#[test]
fn a_narrow_gap_is_bridged_and_a_wide_one_refused() {
    let model = crate::read(&drum_with_wall(true, [true, false], 1.001));
    assert!(model.bodies[0].solid.validate().is_valid());
    assert!(model.repairs.iter().any(|repair| repair.kind == ToleranceWidened));
    let error = refusal(&drum_with_wall(true, [true, false], 1.5)).to_string();
    assert!(error.contains("EDGE_CURVE of face #") && error.contains("5.000e-1 mm off"), "{error}");
}

#[test]
fn a_void_faces_inwards_whatever_the_file_says() {
    for (outward, void_turned) in [(true, true), (true, false), (false, true), (false, false)] {
        let sketch = Sketch::default();
        let ball = |rest, sense| {
            sketch.shell(&[sketch.face(
                &sketch.upright("SPHERICAL_SURFACE", 0.0, rest),
                sense,
                &[],
            )])
        };
        let void = sketch.add(format!(
            "ORIENTED_CLOSED_SHELL('',*,{},{})",
            ball(",1.", true),
            flag(!void_turned)
        ));
        let solid = sketch.add(format!("BREP_WITH_VOIDS('',{},({void}))", ball(",2.", outward)));
        let repairs = read_solid(&sketch.with_item(&solid), 28.0 / 3.0 * PI);
        assert_eq!(repairs.contains(&ShellTurned), !(outward && void_turned));
    }
}

#[test]
fn facets_are_sewn_even_where_a_corner_lies_on_a_side() {
    let sketch = Sketch::default();
    let (o, x, y, z, m) =
        ([0.0; 3], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 4.0], [1.0, 0.0, 0.0]);
    let faces = [[o, y, x], [o, m, z], [m, x, z], [o, z, y], [x, y, z]].map(|f| sketch.polygon(&f));
    read_solid(
        &sketch.with_item(&sketch.add(format!("FACETED_BREP('',{})", sketch.shell(&faces)))),
        4.0,
    );
}

#[test]
fn copies_of_an_edge_are_sewn() {
    let sketch = Sketch::default();
    let [wall, floor, _] = sketch.drum();
    let text = sketch.with_faces(&[wall, floor, sketch.lid(&sketch.rim(1.0, 2.0), 2.0, true)]);
    assert_eq!(read_solid(&text, DRUM_VOLUME), [SeamAdded, EdgeSewn, VertexMerged]);
}

/// An eighth of a ball of radius 3. Its round face has the arcs in the given `order`, and after
/// them an edge of no length if that is 0, 1, 2.
fn octant(arc: impl Fn(&Sketch, usize, [&str; 2], &str) -> String, order: [usize; 3]) -> String {
    let sketch = Sketch::default();
    let axes = [[3.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 3.0]];
    let (center, tips) = (sketch.vertex([0.0; 3]), axes.map(|tip| sketch.vertex(tip)));
    let spokes = [0, 1, 2].map(|i| sketch.edge(&center, &tips[i], &sketch.line([0.0; 3], axes[i])));
    let frames = [0, 1, 2].map(|i| sketch.frame([0.0; 3], axes[(i + 2) % 3]));
    let arcs = [0, 1, 2].map(|i| {
        arc(
            &sketch,
            i,
            [&tips[i], &tips[(i + 1) % 3]],
            &sketch.add(format!("CIRCLE('',{},3.)", frames[i])),
        )
    });
    let mut faces = Vec::from([0, 1, 2].map(|i| {
        let ring = [(&*spokes[(i + 1) % 3], true), (&arcs[i], false), (&spokes[i], false)];
        sketch.face(&sketch.add(format!("PLANE('',{})", frames[i])), false, &[&ring])
    }));
    let nothing = sketch.edge(&tips[0], &tips[0], &sketch.line(axes[0], axes[1]));
    let mut ring = Vec::from(order.map(|i| (&*arcs[i], true)));
    ring.extend((order == [0, 1, 2]).then_some((&*nothing, true)));
    faces.push(sketch.face(&sketch.upright("SPHERICAL_SURFACE", 0.0, ",3."), true, &[&ring]));
    sketch.with_faces(&faces)
}

#[test]
fn edges_may_have_no_length_be_out_of_order_or_name_their_ends_backwards() {
    let plain =
        |sketch: &Sketch, _, [start, end]: [&str; 2], circle: &str| sketch.edge(start, end, circle);
    assert_eq!(read_solid(&octant(plain, [0, 1, 2]), 4.5 * PI), [EdgeDropped]);
    assert_eq!(read_solid(&octant(plain, [0, 2, 1]), 4.5 * PI), [LoopReordered]);
    let swapped = |sketch: &Sketch, i, [start, end]: [&str; 2], circle: &str| match i {
        1 => sketch.edge(end, start, circle),
        _ => sketch.edge(start, end, circle),
    };
    assert_eq!(read_solid(&octant(swapped, [1, 2, 0]), 4.5 * PI), [EdgeTurned]);
}

#[test]
fn an_edge_of_four_faces_is_separated() {
    let sketch = Sketch::default();
    let rim = sketch.rim(1.0, 0.0);
    let dome =
        |up| sketch.face(&sketch.upright("SPHERICAL_SURFACE", 0.0, ",1."), true, &[&[(&rim, up)]]);
    let faces =
        [dome(true), sketch.lid(&rim, 0.0, false), dome(false), sketch.lid(&rim, 0.0, true)];
    assert!(read_solid(&sketch.with_faces(&faces), 4.0 / 3.0 * PI).contains(&EdgeSeparated));
}

#[test]
fn a_face_of_separate_regions_becomes_several() {
    let sketch = Sketch::default();
    let [low, high] =
        [0.0, 1.0].map(|height| [3.0, 2.0, 1.0].map(|radius| sketch.rim(radius, height)));
    let mut faces = Vec::from([(0, ",3.", true), (1, ",2.", false), (2, ",1.", true)].map(
        |(i, radius, out)| {
            let surface = sketch.upright("CYLINDRICAL_SURFACE", 0.0, radius);
            sketch.face(&surface, out, &[&[(&low[i], out)], &[(&high[i], !out)]])
        },
    ));
    for (rims, height, up) in [(&low, 0.0, false), (&high, 1.0, true)] {
        let loops: [&[(&str, bool)]; 3] =
            [&[(&rims[2], up)], &[(&rims[0], up)], &[(&rims[1], !up)]];
        faces.push(sketch.face(&sketch.upright("PLANE", height, ""), up, &loops));
    }
    assert_eq!(read_solid(&sketch.with_faces(&faces), 6.0 * PI), [SeamAdded, FaceSplit]);
}

#[test]
fn a_face_that_has_shrunk_to_a_point_is_not_a_whole_sphere() {
    let sketch = Sketch::default();
    let corner = sketch.vertex([1.0, 0.0, 0.0]);
    let nothing = sketch.edge(&corner, &corner, &sketch.line([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]));
    let speck =
        sketch.face(&sketch.upright("SPHERICAL_SURFACE", 0.0, ",1."), true, &[&[(&nothing, true)]]);
    let text = sketch.with_faces(&[&sketch.drum()[..], &[speck]].concat());
    assert!(read_solid(&text, DRUM_VOLUME).contains(&FaceDropped));
}

#[test]
fn a_control_point_far_beyond_the_body_is_refused() {
    let sketch = Sketch::default();
    let rows = [-1.0, 0.0, 1.0].map(|x| {
        let row = [-1.0, 0.0, 1.0]
            .map(|y| sketch.point([x, y, if [x, y] == [0.0; 2] { 1e29 } else { 0.0 }]));
        format!("({})", row.join(","))
    });
    let spike = sketch
        .add(format!("BEZIER_SURFACE('',2,2,({}),.UNSPECIFIED.,.F.,.F.,.F.)", rows.join(",")));
    let error = refusal(&sketch.with_faces(&sketch.drum_on(&spike))).to_string();
    assert!(error.contains("control points are 1.000e29 mm apart"), "{error}");
}
