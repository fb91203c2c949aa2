//! Regions of the plane, bounded by exact curves.

mod contact;
mod error;
mod loops;
mod nesting;
mod piece;
mod sides;
mod svg;

use spokeshave_curves::{Circle, Curve2, Line};
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Point2, Transform2, Vector2, tolerance};

pub use self::error::ProfileError;
use self::loops::Numbered;
pub(crate) use self::loops::cut_at_minima;
pub(crate) use self::sides::Side;

/// A part of the xy plane: one or more [`ProfileRegion`]s, each an outline with holes.
///
/// Its loops are closed, and neither cross nor touch. They nest even-odd, whichever way they wind.
///
/// ```
/// use spokeshave_modeling::Profile;
///
/// let slot = Profile::from_svg("M 0 0 H 40 A 5 5 0 0 1 40 10 H 0 Z")?;
/// let drilled = slot.with_loops_of([Profile::circle([40.0, 5.0], 2.0)?])?;
/// assert_eq!(drilled.regions()[0].holes().len(), 1);
/// assert!((drilled.area() - (400.0 + 8.5 * std::f64::consts::PI)).abs() < 1e-9);
/// # Ok::<(), spokeshave_modeling::ProfileError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    regions: Vec<ProfileRegion>,
    bounds: Bounds2,
}

/// A connected part of a [`Profile`]. It lies to the left of each of its curves.
#[derive(Debug, Clone, PartialEq)]
pub struct ProfileRegion {
    /// The outline, then the holes.
    loops: Vec<Vec<Curve2>>,
    /// For each loop, its index as it was given, and those of its curves.
    numbers: Vec<(usize, Vec<usize>)>,
}

impl ProfileRegion {
    /// The outer loop, counter-clockwise.
    pub fn outline(&self) -> &[Curve2] {
        &self.loops[0]
    }

    /// The inner loops, clockwise.
    pub fn holes(&self) -> &[Vec<Curve2>] {
        &self.loops[1..]
    }

    /// The outline, then the holes.
    pub fn loops(&self) -> &[Vec<Curve2>] {
        &self.loops
    }
}

impl Profile {
    /// The profile bounded by loops of curves, each curve starting where the one before it ends.
    ///
    /// A spline is split at its corners, and a straight one becomes a line, so that flat faces come
    /// out as planes.
    pub fn from_loops(loops: impl IntoIterator<Item = Vec<Curve2>>) -> Result<Self, ProfileError> {
        let numbered = loops.into_iter().map(|curves| curves.into_iter().enumerate().collect());
        Self::from_numbered(numbered.enumerate().collect())
    }

    fn from_numbered(loops: Vec<(usize, Numbered)>) -> Result<Self, ProfileError> {
        let curves = loops.iter().flat_map(|(_, curves)| curves);
        let bounds: Bounds2 = curves.map(|(_, curve)| curve.bounds()).collect();
        if bounds.is_empty() {
            return Err(ProfileError::Empty);
        }
        let tolerance = tolerance::modeling(&bounds);
        let (mut tidied, mut numbers) = (Vec::new(), Vec::new());
        for (place, (loop_index, curves)) in loops.into_iter().enumerate() {
            let (indices, curves): (_, Vec<_>) =
                loops::tidied(curves, place, tolerance)?.into_iter().unzip();
            tidied.push(curves);
            numbers.push((loop_index, indices));
        }
        let rings: Vec<_> = tidied.iter().map(|curves| piece::ring(curves, tolerance)).collect();
        contact::check(&rings, tolerance)?;
        Ok(Self { regions: nesting::regions(tidied, numbers, &rings), bounds })
    }

    /// The profile that SVG path data draws, with y up: a sweep flag of 1 turns counter-clockwise.
    /// Arcs stay exact circles and ellipses.
    ///
    /// ```
    /// use spokeshave_modeling::Profile;
    ///
    /// let half_disc = Profile::from_svg("M 2 0 A 2 2 0 0 1 -2 0 Z")?;
    /// assert!((half_disc.area() - 2.0 * std::f64::consts::PI).abs() < 1e-12);
    /// assert!((half_disc.bounds().max.y - 2.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_svg(path_data: &str) -> Result<Self, ProfileError> {
        Self::from_numbered(svg::loops(path_data)?.into_iter().enumerate().collect())
    }

    /// The polygon with the given corners. The first may be repeated at the end.
    pub fn polygon(
        corners: impl IntoIterator<Item = impl Into<Point2>>,
    ) -> Result<Self, ProfileError> {
        let corners = corners.into_iter().map(|corner| check::point("a corner", corner.into()));
        let corners = corners.collect::<Result<Vec<_>, _>>()?;
        let tolerance = tolerance::modeling(&corners.iter().copied().collect());
        let same = |a: Point2, b: Point2| (a - b).norm() <= tolerance;
        // Each distinct corner, with the index of the side that leaves it.
        let mut kept: Vec<(usize, Point2)> = Vec::with_capacity(corners.len());
        for (index, corner) in corners.into_iter().enumerate() {
            match kept.last_mut() {
                Some(last) if same(last.1, corner) => last.0 = index,
                _ => kept.push((index, corner)),
            }
        }
        while kept.last().is_some_and(|last| same(last.1, kept[0].1)) {
            kept.pop();
        }
        let sides = kept.iter().zip(kept.iter().cycle().skip(1));
        let sides = sides.map(|(a, b)| Line::through(a.1, b.1).map(|side| (a.0, side.into())));
        Self::from_numbered(vec![(0, sides.collect::<Result<_, _>>()?)])
    }

    /// The rectangle with one corner at the origin and the opposite one at `size`.
    pub fn rectangle(size: impl Into<Vector2>) -> Result<Self, ProfileError> {
        let size = size.into();
        let (x, y) =
            (check::positive("the width", size.x)?, check::positive("the height", size.y)?);
        Self::polygon([[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]])
    }

    /// A disc.
    pub fn circle(center: impl Into<Point2>, radius: f64) -> Result<Self, ProfileError> {
        Self::from_loops([vec![Circle::around(center, radius)?.into()]])
    }

    /// This profile's loops and those of `others`, nested anew: one inside becomes a hole, and one
    /// outside a region of its own. Give many at once, since every call checks all loops.
    pub fn with_loops_of(
        &self,
        others: impl IntoIterator<Item = Self>,
    ) -> Result<Self, ProfileError> {
        let mut loops = self.numbered_loops();
        for other in others {
            let first = loops.len();
            loops.extend(other.numbered_loops().into_iter().map(|(i, curves)| (first + i, curves)));
        }
        Self::from_numbered(loops)
    }

    /// The image under an affine map of the plane.
    pub fn transformed(&self, transform: &Transform2) -> Result<Self, ProfileError> {
        let mut loops = self.numbered_loops();
        for (_, curve) in loops.iter_mut().flat_map(|(_, curves)| curves) {
            *curve = curve.transformed(transform)?;
        }
        Self::from_numbered(loops)
    }

    /// Its connected parts, in the order in which their outlines were given.
    pub fn regions(&self) -> &[ProfileRegion] {
        &self.regions
    }

    /// The smallest box around it.
    pub fn bounds(&self) -> Bounds2 {
        self.bounds
    }

    /// The area that it covers.
    pub fn area(&self) -> f64 {
        self.loops().map(|curves| loops::signed_area(curves)).sum()
    }

    /// Points of its outlines, close enough together to tell how far it reaches in any direction.
    pub(crate) fn outline_points(&self) -> Vec<Point2> {
        const STEPS: usize = 128;
        let curves = self.regions.iter().flat_map(ProfileRegion::outline);
        let steps = |curve: &Curve2| if matches!(curve, Curve2::Line(_)) { 1 } else { STEPS };
        curves.flat_map(|c| c.domain().steps(steps(c)).skip(1).map(|t| c.point(t))).collect()
    }

    /// Its loops in the order in which they were given.
    fn numbered_loops(&self) -> Vec<(usize, Numbered)> {
        let numbers = self.regions.iter().flat_map(|region| &region.numbers);
        let mut loops =
            Vec::from_iter(numbers.zip(self.loops()).map(|((index, indices), curves)| {
                (*index, indices.iter().copied().zip(curves.iter().cloned()).collect())
            }));
        loops.sort_by_key(|&(index, _)| index);
        loops
    }

    fn loops(&self) -> impl Iterator<Item = &Vec<Curve2>> {
        self.regions.iter().flat_map(ProfileRegion::loops)
    }
}

impl std::str::FromStr for Profile {
    type Err = ProfileError;

    fn from_str(path_data: &str) -> Result<Self, ProfileError> {
        Self::from_svg(path_data)
    }
}
