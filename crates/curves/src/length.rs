//! Arc length and its inverse.

use spokeshave_math::internal::{quadrature, roots};
use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Interval, Vector};

use crate::Curve;

impl<const D: usize> Curve<D> {
    /// The arc length, to about twelve digits.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ring = Curve::from(Circle::in_frame(&Frame::WORLD, 2.0)?);
    /// assert_eq!(ring.length(), 4.0 * std::f64::consts::PI);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn length(&self) -> f64 {
        self.length_over(self.domain())
    }

    /// The arc length of the piece over `range`.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ring = Curve::from(Circle::in_frame(&Frame::WORLD, 2.0)?);
    /// assert_eq!(ring.length_over(Interval::new(1.0, 2.5)), 3.0);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn length_over(&self, range: Interval) -> f64 {
        let range = Interval::between(range.start, range.end);
        match self.constant_speed() {
            Some(speed) => speed * range.length(),
            None => {
                self.gentle_pieces(range).into_iter().map(|piece| self.gentle_length(piece)).sum()
            }
        }
    }

    /// The parameter at an arc length from the start. Lengths beyond the curve give its ends.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// # use spokeshave_math::*;
    /// let ring = Curve::from(Circle::in_frame(&Frame::WORLD, 2.0)?);
    /// assert_eq!(ring.parameter_at_length(3.0), 1.5);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn parameter_at_length(&self, length: f64) -> f64 {
        self.parameters_at_lengths(&[length])[0]
    }

    /// [`parameter_at_length`](Self::parameter_at_length) for many lengths, in any order. The
    /// curve is measured once.
    ///
    /// ```
    /// # use spokeshave_curves::*;
    /// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
    /// let [middle] = arch.parameters_at_lengths(&[0.5 * arch.length()])[..] else { panic!() };
    /// assert!((middle - 0.5).abs() < 1e-12);
    /// # Ok::<(), CurveError>(())
    /// ```
    pub fn parameters_at_lengths(&self, lengths: &[f64]) -> Vec<f64> {
        let domain = self.domain();
        if let Some(speed) = self.constant_speed() {
            return lengths
                .iter()
                .map(|length| domain.clamp(domain.start + length / speed))
                .collect();
        }
        let pieces = self.gentle_pieces(domain);
        let mut reached = vec![0.0];
        for (i, &piece) in pieces.iter().enumerate() {
            reached.push(reached[i] + self.gentle_length(piece));
        }
        let parameter = |&length: &f64| {
            let i = reached[1..pieces.len()].partition_point(|&before| before < length);
            let (piece, rest) = (pieces[i], length - reached[i]);
            let excess = |t: f64| self.gentle_length(Interval::new(piece.start, t)) - rest;
            roots::bracketed(excess, piece.start, piece.end).unwrap_or(if rest > 0.0 {
                piece.end
            } else {
                piece.start
            })
        };
        lengths.iter().map(parameter).collect()
    }

    fn constant_speed(&self) -> Option<f64> {
        match self {
            Self::Line(line) => Some(line.direction().norm()),
            Self::Circle(circle) => Some(circle.radius()),
            _ => None,
        }
    }

    /// Cuts `range` into analytic pieces that turn little and whose weights differ little, so
    /// that samples of one cannot miss a cusp or a burst of speed.
    pub(crate) fn gentle_pieces(&self, range: Interval) -> Vec<Interval> {
        let mut ends = vec![range.start];
        self.kind().segments(range, &mut |segment| {
            segment.gentle_ends(&mut |u| {
                let t = segment.parameter(u);
                if ends[ends.len() - 1] < t && t < range.end {
                    ends.push(t);
                }
            });
        });
        ends.push(range.end);
        ends.windows(2).map(|pair| Interval::new(pair[0], pair[1])).collect()
    }

    fn gentle_length(&self, piece: Interval) -> f64 {
        if let Self::Polyline(_) = self {
            return self.derivative(piece.middle()).norm() * piece.length();
        }
        let speed = |t: f64| Vector::<1>::new(self.derivative(t).norm());
        // The parameters of the samples are rounded too, which a short piece feels.
        let extent = piece.length().max(piece.start.abs()).max(piece.end.abs());
        quadrature::adaptive(
            speed,
            piece,
            ROUNDING * speed(piece.at(0.4)).x.max(speed(piece.at(0.9)).x) * extent,
        )
        .x
    }
}
