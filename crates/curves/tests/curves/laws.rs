//! What holds for every kind of curve. Dense samples are the independent witness.

use spokeshave_curves::*;
use spokeshave_math::*;

use crate::random::on_every_kind;
use crate::{assert_near, assert_same};

fn samples(curve: &Curve3, range: Interval, each: usize) -> Vec<Point3> {
    let pieces = curve.breakpoints(range);
    pieces
        .windows(2)
        .flat_map(|p| Interval::new(p[0], p[1]).steps(each))
        .map(|t| curve.point(t))
        .collect()
}

/// A part of the domain or, on a periodic curve, any range shorter than the period.
fn any_range(curve: &Curve3, random: &mut crate::random::Random) -> Interval {
    let start = random.between(-20.0, 20.0);
    random.part_of(
        curve.period().map_or(curve.domain(), |period| Interval::new(start, start + period)),
    )
}

#[test]
fn derivatives_agree_with_differences() {
    on_every_kind(|curve, random| {
        for piece in curve.breakpoints(curve.domain()).windows(2) {
            let piece = Interval::new(piece[0], piece[1]);
            let (t, h) = (piece.at(random.between(0.1, 0.9)), 1e-5 * piece.length());
            let [before, at, after] = [t - h, t, t + h].map(|t| curve.derivatives(t));
            assert_near(at.point, curve.point(t), 1e-13);
            assert!(
                ((after.point - before.point) / (2.0 * h) - at.first).norm()
                    < 1e-6 * (1.0 + at.first.norm())
            );
            assert!(
                ((after.first - before.first) / (2.0 * h) - at.second).norm()
                    < 1e-6 * (1.0 + at.second.norm())
            );
            assert_near(curve.tangent(t).unwrap().into(), at.first.normalize(), 1e-12);
        }
    });
}

#[test]
fn affine_maps_keep_the_parameter() {
    on_every_kind(|curve, random| {
        for map in [random.transform(), random.frame().placement()] {
            let image = curve.transformed(&map).unwrap();
            assert_eq!(image.domain(), curve.domain());
            curve
                .domain()
                .steps(9)
                .for_each(|t| assert_near(image.point(t), map.point(curve.point(t)), 1e-12));
            assert!(map.uniform_scale().is_none() || image.kind_name() == curve.kind_name());
        }
    });
}

#[test]
fn reversal_mirrors_the_parameter() {
    on_every_kind(|curve, _| {
        let (back, domain) = (curve.reversed(), curve.domain());
        assert_eq!((back.domain(), back.period()), (domain, curve.period()));
        domain.steps(17).for_each(|t| {
            assert_near(back.point(domain.start + domain.end - t), curve.point(t), 1e-11);
        });
    });
}

#[test]
fn trimming_keeps_the_parameter_even_across_the_closing_point() {
    on_every_kind(|curve, random| {
        let knots = curve.breakpoints(curve.domain());
        let lap = curve
            .period()
            .map(|period| Interval::new(knots[1] - 3.0 * period, knots[1] - 2.0 * period));
        for range in [any_range(curve, random), any_range(curve, random)].into_iter().chain(lap) {
            let piece = curve.trimmed(range).unwrap();
            assert_eq!(piece.domain(), range);
            assert_same(&piece, curve, range);
            assert_eq!(piece.is_closed(), Some(range) == lap);
        }
    });
}

#[test]
fn the_nurbs_form_is_the_same_shape_on_the_same_domain() {
    on_every_kind(|curve, _| {
        let nurbs = curve.to_nurbs();
        assert!(nurbs.knots().is_clamped() && nurbs.domain() == curve.domain());
        nurbs
            .knots()
            .breakpoints()
            .into_iter()
            .for_each(|t| assert_near(nurbs.point(t), curve.point(t), 1e-11));
        curve
            .domain()
            .steps(13)
            .for_each(|t| assert!(curve.closest_point(nurbs.point(t)).distance < 1e-9));
    });
}

#[test]
fn bounds_are_tight_and_the_control_hull_holds_the_curve() {
    on_every_kind(|curve, random| {
        let points = samples(curve, curve.domain(), 3000);
        let (bounds, sampled) = (curve.bounds(), points.iter().copied().collect::<Bounds3>());
        assert!(sampled.corners().all(|corner| bounds.grown(1e-12).contains(corner)));
        assert!(bounds.corners().all(|corner| sampled.grown(1e-3).contains(corner)));
        for _ in 0..8 {
            let direction = random.vector::<3>();
            let reach = |points: &[Point3]| {
                points.iter().map(|p| p.coords.dot(&direction)).fold(f64::MIN, f64::max)
            };
            assert!(reach(&points) <= reach(&curve.control_hull()) + 1e-11);
        }
    });
}

#[test]
fn no_sample_is_closer_than_the_closest_point() {
    on_every_kind(|curve, random| {
        let points = samples(curve, curve.domain(), 500);
        for _ in 0..6 {
            let target = random.point();
            let found = curve.closest_point(target);
            assert!(
                curve.domain().contains(found.parameter)
                    && found.point == curve.point(found.parameter)
            );
            assert!(points.iter().all(|p| (p - target).norm() >= found.distance - 1e-12));
            assert!(
                curve.closest_point(curve.point(random.inside(curve.domain()))).distance < 1e-9
            );
        }
    });
}

#[test]
fn chord_deviation_is_a_tight_upper_bound() {
    on_every_kind(|curve, random| {
        for range in [curve.domain(), any_range(curve, random), any_range(curve, random)] {
            let (a, b) = (curve.point(range.start), curve.point(range.end));
            let distance = |p: Point3| {
                let along =
                    if a == b { 0.0 } else { (p - a).dot(&(b - a)) / (b - a).norm_squared() };
                (p - a.lerp(&b, along.clamp(0.0, 1.0))).norm()
            };
            let sampled = samples(curve, range, 1000).into_iter().map(distance).fold(0.0, f64::max);
            let bound = curve.chord_deviation(range);
            assert!(
                sampled <= bound + 1e-12 && bound <= 1.021 * sampled + 1e-11,
                "{bound} for {sampled}"
            );
        }
    });
}

#[test]
fn derivative_bounds_hold_and_close_in_on_a_short_range() {
    on_every_kind(|curve, random| {
        for range in [curve.domain(), any_range(curve, random)] {
            let bounds = curve.derivative_bounds(range);
            for at in range.steps(300).map(|t| curve.derivatives(t)) {
                assert!(
                    at.first.norm() <= bounds.first * (1.0 + 1e-12)
                        && at.second.norm() <= bounds.second + 1e-9
                );
            }
            assert!(bounds.first.is_finite() && bounds.second.is_finite());
            let knots = curve.breakpoints(range);
            let jump =
                |&t: &f64| (curve.derivative(t + 1e-11) - curve.derivative(t - 1e-11)).norm();
            let sampled: f64 = knots[1..knots.len() - 1].iter().map(jump).sum();
            assert!((bounds.jump - sampled).abs() < 1e-5 * (1.0 + sampled));
        }
        let t = random.inside(curve.domain());
        let (bounds, at) =
            (curve.derivative_bounds(Interval::new(t, t + 1e-9)), curve.derivatives(t));
        assert!(bounds.second <= at.second.norm() * 1.001 + 1e-5);
        assert!(bounds.first <= at.first.norm() * 1.001 || matches!(curve, Curve::Helix(_)));
    });
}

#[test]
fn length_is_the_limit_of_chords_and_has_an_inverse() {
    on_every_kind(|curve, random| {
        let chords = |each| {
            samples(curve, curve.domain(), each)
                .windows(2)
                .map(|p| (p[1] - p[0]).norm())
                .sum::<f64>()
        };
        let (length, limit) = (curve.length(), (4.0 * chords(4000) - chords(2000)) / 3.0);
        assert!((length - limit).abs() < 1e-6 * length, "{length} for {limit}");
        let part = random.between(0.0, length);
        let t = curve.parameter_at_length(part);
        assert!(
            (curve.length_over(Interval::new(curve.domain().start, t)) - part).abs()
                < 1e-10 * length
        );
        assert_eq!(
            curve.parameters_at_lengths(&[-1.0, 2.0 * length]),
            [curve.domain().start, curve.domain().end]
        );
    });
}

#[test]
fn a_plane_is_met_once_for_each_change_of_side() {
    on_every_kind(|curve, random| {
        let (origin, normal) =
            (curve.point(random.inside(curve.domain())), random.vector::<3>().normalize());
        let found = curve.intersect_plane(origin, normal, 1e-11).unwrap();
        let sides: Vec<bool> = samples(curve, curve.domain(), 5000)
            .iter()
            .map(|p| (p - origin).dot(&normal) > 0.0)
            .collect();
        assert_eq!(found.points.len(), sides.windows(2).filter(|pair| pair[0] != pair[1]).count());
        assert!(
            found.overlaps.is_empty()
                && found.points.iter().all(|hit| (hit.point - origin).dot(&normal).abs() < 1e-11)
        );
    });
}

#[test]
fn a_curve_overlaps_a_piece_of_itself_in_another_form() {
    on_every_kind(|curve, random| {
        let range = random.part_of(curve.domain());
        let piece =
            Curve::from(curve.trimmed(range).unwrap().to_nurbs().elevated(1).unwrap()).reversed();
        let found = curve.intersect(&piece, 1e-8).unwrap();
        let [overlap] = found.overlaps[..] else { panic!("{found:?}") };
        assert!(!overlap.same_direction);
        for found in overlap.ranges {
            assert_near([found.start, found.end].into(), [range.start, range.end], 1e-7);
        }
        // Only a plane curve is likely to cross itself.
        assert!(found.points.is_empty() || curve.bounds().size().z == 0.0, "{found:?}");
    });
}

#[test]
fn saving_and_loading_changes_no_bit() {
    on_every_kind(|curve, random| {
        let moved = curve.transformed(&random.frame().placement()).unwrap();
        for curve in [curve, &moved.reversed(), &curve.trimmed(any_range(curve, random)).unwrap()] {
            assert_eq!(
                &serde_json::from_str::<Curve3>(&serde_json::to_string(curve).unwrap()).unwrap(),
                curve
            );
        }
    });
}
