use spokeshave_curves::*;
use spokeshave_math::*;

use crate::assert_near;

#[test]
fn on_a_helix_the_untwisted_frame_falls_behind_frenets_by_the_torsion() {
    let (radius, rise) = (2.0, 0.5_f64);
    let helix =
        Curve::from(Helix::new(&Frame::WORLD, radius, rise * std::f64::consts::TAU, 3.0).unwrap());
    let parameters = [0.0, 0.1, 5.0, 18.0];
    let frames = helix.rotation_minimizing_frames(&parameters, [-1.0, 0.0, 0.0]).unwrap();
    for (t, frame) in parameters.into_iter().zip(frames) {
        assert!(
            (helix.curvature(t).unwrap() - radius / (radius * radius + rise * rise)).abs() < 1e-15
        );
        let (frenet, lag) = (helix.frenet_frame(t).unwrap(), t * rise / rise.hypot(radius));
        assert_near(frenet.x().into(), [-t.cos(), -t.sin(), 0.0], 1e-14);
        assert_near(frame.x().into(), frenet.x() * lag.cos() - frenet.y() * lag.sin(), 1e-7);
    }
}

#[test]
fn a_frame_turns_the_short_way_at_corners() {
    let path =
        Polyline::new(vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [1.0, 1.0, 1.0]]);
    let path = Curve::from(path.unwrap());
    let frames = path.rotation_minimizing_frames(&[0.0, 1.5, 3.0], [0.0, 0.0, 1.0]).unwrap();
    assert_near(frames[1].x().into(), [0.0, 0.0, 1.0], 1e-14);
    assert_near(frames[2].x().into(), [0.0, -1.0, 0.0], 1e-14);
    assert_eq!(path.frenet_frame(0.5), None);
}

#[test]
fn a_frame_does_not_flip_at_an_inflection() {
    let bend = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, -2.0], [3.0, 0.0]]).unwrap();
    let bend = Curve::from(bend).placed(&Frame::WORLD);
    let frames = bend.rotation_minimizing_frames(&[0.0, 0.5, 1.0], [0.0, 0.0, 1.0]).unwrap();
    frames.iter().for_each(|frame| assert_near(frame.x().into(), [0.0, 0.0, 1.0], 1e-13));
    assert_eq!(bend.frenet_frame(0.5), None);
}
