use spokeshave_math::Point3;
use spokeshave_modeling::join_patches;
use spokeshave_surfaces::BezierPatch;

use crate::assert_solid;

/// The bilinear patch whose corners are, counter-clockwise, the given ones.
fn quad(corners: [[f64; 3]; 4]) -> BezierPatch {
    let [a, b, c, d] = corners.map(Point3::from);
    BezierPatch::new(vec![vec![a, d], vec![b, c]]).unwrap()
}

/// The sides of a cube, facing outward unless `inward` says otherwise for their index.
fn cube(low: f64, high: f64, inward: impl Fn(usize) -> bool) -> Vec<BezierPatch> {
    let side = |index: usize| {
        let mut corners = [[low, low], [high, low], [high, high], [low, high]].map(|[u, v]| {
            let mut corner = [if index < 3 { high } else { low }, u, v];
            corner.rotate_right(index % 3);
            corner
        });
        if (index >= 3) != inward(index) {
            corners.reverse();
        }
        quad(corners)
    };
    (0..6).map(side).collect()
}

#[test]
fn a_closed_shell_faces_outward_however_its_patches_face() {
    for inward in [vec![], vec![0], vec![1, 2, 4, 5], vec![0, 1, 2, 3, 4, 5]] {
        let joined = join_patches(&cube(0.0, 2.0, |index| inward.contains(&index))).unwrap();
        assert_solid(&joined.solid, 8.0, 0, 6);
        assert_eq!(joined.flipped, inward);
    }
}

#[test]
fn an_open_box_faces_outward_and_a_mere_corner_stays_as_it_is() {
    let inward = cube(0.0, 1.0, |_| true);
    assert_eq!(join_patches(&inward[..5]).unwrap().flipped, [0, 1, 2, 3, 4]);
    assert_eq!(join_patches(&inward[..3]).unwrap().flipped, [0; 0]);
}

#[test]
fn an_opposed_shell_inside_is_a_void() {
    for inside_out in [false, true] {
        let patches = [cube(1.0, 2.0, |_| !inside_out), cube(0.0, 3.0, |_| inside_out)].concat();
        assert_solid(&join_patches(&patches).unwrap().solid, 26.0, 0, 12);
    }
}

#[test]
fn shells_that_touch_at_a_corner_have_a_vertex_each() {
    let joined =
        join_patches(&[cube(0.0, 1.0, |_| false), cube(1.0, 2.0, |_| true)].concat()).unwrap();
    assert_solid(&joined.solid, 2.0, 0, 12);
    assert_eq!(joined.solid.counts().vertices, 16);
}

#[test]
fn sides_that_are_one_point_meet_in_one_vertex() {
    let (base, tip) =
        ([[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]], [1.0, 1.0, 3.0]);
    let mut patches: Vec<_> =
        (0..4).map(|i| quad([base[i], base[(i + 1) % 4], tip, tip])).collect();
    patches.push(quad(base));
    let pyramid = join_patches(&patches).unwrap().solid;
    assert_solid(&pyramid, 4.0, 0, 5);
    assert_eq!((pyramid.counts().vertices, pyramid.counts().edges), (5, 8));
}

#[test]
fn three_patches_on_one_side_are_left_apart_and_named() {
    let page =
        |[x, y]: [f64; 2]| quad([[0.0, 0.0, 0.0], [x, y, 0.0], [x, y, 1.0], [0.0, 0.0, 1.0]]);
    let book = join_patches(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]].map(page)).unwrap();
    assert_eq!((book.junctions, book.solid.counts().shells), (vec![vec![0, 1, 2]], 3));
    assert!(book.solid.validate().is_valid());
}

#[test]
fn a_moebius_band_is_cut_once() {
    let rungs = [
        [[3.0, 0.0, -1.0], [3.0, 0.0, 1.0]],
        [[-1.0, 2.0, -0.5], [-2.0, 3.0, 0.5]],
        [[-1.0, -2.0, 0.5], [-2.0, -3.0, -0.5]],
        [[3.0, 0.0, 1.0], [3.0, 0.0, -1.0]],
    ];
    let patches: Vec<_> =
        rungs.windows(2).map(|r| quad([r[0][0], r[1][0], r[1][1], r[0][1]])).collect();
    let band = join_patches(&patches).unwrap();
    assert_eq!((band.twists.len(), band.solid.counts().edges), (1, 10));
    assert!(band.solid.validate().is_valid());
}
