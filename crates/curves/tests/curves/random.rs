//! Seeded curves of every kind.

use std::f64::consts::TAU;

use spokeshave_curves::*;
use spokeshave_math::*;

/// A linear congruential generator with Knuth's constants.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn count(&mut self, low: usize, high: usize) -> usize {
        self.between(low as f64, high as f64 + 1.0) as usize
    }

    pub(crate) fn inside(&mut self, range: Interval) -> f64 {
        self.between(range.start, range.end)
    }

    pub(crate) fn part_of(&mut self, range: Interval) -> Interval {
        Interval::between(self.inside(range), self.inside(range))
    }

    pub(crate) fn vector<const D: usize>(&mut self) -> Vector<D> {
        Vector::from_fn(|_, _| self.between(-3.0, 3.0))
    }

    pub(crate) fn point<const D: usize>(&mut self) -> Point<D> {
        self.vector::<D>().into()
    }

    pub(crate) fn points<const D: usize>(&mut self, count: usize) -> Vec<Point<D>> {
        (0..count).map(|_| self.point()).collect()
    }

    pub(crate) fn frame(&mut self) -> Frame {
        Frame::new(self.point(), self.vector(), self.vector()).unwrap()
    }

    pub(crate) fn transform<const D: usize>(&mut self) -> Transform<D> {
        Transform::from_parts(Matrix::from_fn(|_, _| self.between(-1.0, 1.0)), self.vector())
    }

    fn weights(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.between(-1.5, 1.5).exp()).collect()
    }

    /// Uneven knots with repeats, clamped or not.
    pub(crate) fn knots(&mut self) -> Knots {
        let degree = self.count(1, 9).min(self.count(1, 12));
        let (clamped, mut knot) = (self.count(0, 1) == 1, self.between(-2.0, 2.0));
        let mut values = Vec::new();
        for end in 0..2 {
            for _ in 0..=degree {
                knot += if clamped { 0.0 } else { self.between(0.2, 1.0) };
                values.push(knot);
            }
            for _ in 0..if end == 0 { self.count(0, 4) } else { 0 } {
                knot += self.between(0.2, 1.0);
                values.extend(vec![knot; self.count(1, degree)]);
            }
            knot += self.between(0.2, 1.0);
        }
        Knots::new(degree, values).unwrap()
    }

    pub(crate) fn spline<const D: usize>(&mut self, rational: bool) -> Nurbs<D> {
        let knots = self.knots();
        let (points, weights) =
            (self.points(knots.point_count()), self.weights(knots.point_count()));
        if rational { Nurbs::rational(knots, points, weights) } else { Nurbs::new(knots, points) }
            .unwrap()
    }

    /// One curve of each kind that the plane has too.
    pub(crate) fn curves<const D: usize>(&mut self) -> Vec<Curve<D>> {
        let (start, count) = (self.between(-9.0, 9.0), self.count(3, 7));
        let arc = Interval::new(start, start + self.between(0.1, TAU));
        let open = Interval::new(self.between(-2.0, 0.0), self.between(0.1, 1.5));
        let circle =
            Circle::new(self.point(), self.vector(), self.vector(), self.between(0.5, 3.0))
                .unwrap();
        let ellipse = Ellipse::new(self.point(), self.vector(), self.vector()).unwrap();
        let mut with_zero = self.weights(count);
        with_zero[1] = 0.0;
        vec![
            Line::new(self.point(), self.vector(), open).unwrap().into(),
            circle.into(),
            circle.trimmed(arc).unwrap().into(),
            ellipse.into(),
            ellipse.trimmed(arc).unwrap().into(),
            Parabola::new(self.point(), self.vector(), self.vector(), open).unwrap().into(),
            Hyperbola::new(self.point(), self.vector(), self.vector(), open).unwrap().into(),
            Polyline::new(self.points(count)).unwrap().into(),
            Polyline::closed(self.points(count)).unwrap().into(),
            Hermite::new([self.point(), self.point()], [self.vector(), self.vector()])
                .unwrap()
                .into(),
            HermiteSpline::catmull_rom(self.points(count), &Spacing::Centripetal, count % 2 == 0)
                .unwrap()
                .into(),
            Bezier::new(self.points(count)).unwrap().into(),
            Bezier::rational(self.points(count), self.weights(count)).unwrap().into(),
            Bezier::rational(self.points(count + 1), [with_zero, vec![1.0]].concat())
                .unwrap()
                .into(),
            self.spline(false).into(),
            self.spline(true).into(),
            Nurbs::periodic(3, self.points(count)).unwrap().with_weight(1, 2.0).unwrap().into(),
        ]
    }

    pub(crate) fn space_curves(&mut self) -> Vec<Curve3> {
        let helix = Curve::from(
            Helix::new(&self.frame(), 1.5, self.between(-2.0, 2.0), self.between(0.2, 3.0))
                .unwrap(),
        );
        [self.curves(), vec![helix.transformed(&self.transform()).unwrap(), helix]].concat()
    }
}

/// Runs a law on curves of every kind, in space and in planes.
pub(crate) fn on_every_kind(mut law: impl FnMut(&Curve3, &mut Random)) {
    for seed in 0..12 {
        let random = &mut Random(seed);
        let flat: Vec<_> =
            random.curves::<2>().iter().map(|curve| curve.placed(&Frame::WORLD)).collect();
        for curve in random.space_curves().iter().chain(&flat) {
            let run = std::panic::AssertUnwindSafe(|| law(curve, random));
            assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed}: {curve:?}");
        }
    }
}
