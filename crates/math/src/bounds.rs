use serde::{Deserialize, Serialize};

use crate::{Interval, Point, Transform, Vector};

/// A box whose sides are parallel to the axes.
///
/// Collect points to get their bounds:
///
/// ```
/// use spokeshave_math::{Bounds2, Point2};
///
/// let bounds: Bounds2 = [Point2::new(3.0, 0.0), Point2::new(0.0, 4.0)].into_iter().collect();
/// assert_eq!(bounds.diagonal(), 5.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Bounds<const D: usize> {
    /// The corner with the lowest coordinates.
    pub min: Point<D>,
    /// The corner with the highest coordinates.
    pub max: Point<D>,
}

/// A rectangle in the plane, or of surface parameters.
pub type Bounds2 = Bounds<2>;
/// A box in space.
pub type Bounds3 = Bounds<3>;

impl<const D: usize> Bounds<D> {
    /// The box from one corner to the other.
    pub fn new(min: impl Into<Point<D>>, max: impl Into<Point<D>>) -> Self {
        Self { min: min.into(), max: max.into() }
    }

    /// The box that holds no point.
    pub fn empty() -> Self {
        Self::from_intervals([Interval::EMPTY; D])
    }

    /// The box with the given extent along each axis.
    pub fn from_intervals(intervals: [Interval; D]) -> Self {
        Self::new(intervals.map(|i| i.start), intervals.map(|i| i.end))
    }

    /// The extent along one axis.
    #[inline]
    pub fn interval(&self, axis: usize) -> Interval {
        Interval::new(self.min[axis], self.max[axis])
    }

    /// Whether it holds no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        (0..D).any(|axis| self.interval(axis).is_empty())
    }

    /// The point in the middle.
    #[inline]
    pub fn center(&self) -> Point<D> {
        nalgebra::center(&self.min, &self.max)
    }

    /// The length of each side; zero for an empty box.
    #[inline]
    pub fn size(&self) -> Vector<D> {
        if self.is_empty() { Vector::zeros() } else { self.max - self.min }
    }

    /// The distance between opposite corners; zero for an empty box.
    #[inline]
    pub fn diagonal(&self) -> f64 {
        self.size().norm()
    }

    /// Whether `point` lies inside or on it.
    #[inline]
    pub fn contains(&self, point: Point<D>) -> bool {
        (0..D).all(|axis| self.interval(axis).contains(point[axis]))
    }

    /// Whether the two share a point.
    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        (0..D).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The nearest point inside.
    #[inline]
    pub fn clamp(&self, point: Point<D>) -> Point<D> {
        Point::from(std::array::from_fn(|axis| self.interval(axis).clamp(point[axis])))
    }

    /// The distance to `point`; zero inside.
    #[inline]
    pub fn distance_to(&self, point: Point<D>) -> f64 {
        (self.clamp(point) - point).norm()
    }

    /// The smallest box that also holds `point`.
    #[inline]
    #[must_use]
    pub fn including(&self, point: Point<D>) -> Self {
        self.union(&Self { min: point, max: point })
    }

    /// The smallest box that holds both.
    #[inline]
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// The points that both hold.
    #[inline]
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self { min: self.min.sup(&other.min), max: self.max.inf(&other.max) }
    }

    /// Larger by `margin` on every side.
    #[inline]
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min - Vector::repeat(margin), max: self.max + Vector::repeat(margin) }
    }

    /// All 2^D corners. Bit `k` of a corner's position in the sequence picks the end of axis `k`.
    pub fn corners(&self) -> impl Iterator<Item = Point<D>> + Clone + use<D> {
        let ends = [self.min, self.max];
        (0..1_usize << D).map(move |i| Point::from(std::array::from_fn(|k| ends[i >> k & 1][k])))
    }

    /// The bounds of this box after a transform.
    #[must_use]
    pub fn transformed(&self, transform: &Transform<D>) -> Self {
        if self.is_empty() { *self } else { self.corners().map(|p| transform.point(p)).collect() }
    }
}

impl<const D: usize> FromIterator<Point<D>> for Bounds<D> {
    fn from_iter<I: IntoIterator<Item = Point<D>>>(points: I) -> Self {
        points.into_iter().fold(Self::empty(), |bounds, point| bounds.including(point))
    }
}

impl<const D: usize> FromIterator<Bounds<D>> for Bounds<D> {
    fn from_iter<I: IntoIterator<Item = Self>>(boxes: I) -> Self {
        boxes.into_iter().fold(Self::empty(), |all, one| all.union(&one))
    }
}
