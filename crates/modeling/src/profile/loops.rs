//! What is done to one closed chain of curves.

use spokeshave_curves::{Curve2, CurveError, Line, Nurbs};
use spokeshave_math::internal::{quadrature, roots};
use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{Bounds2, Interval, Vector};

use super::ProfileError;

/// The curves of a loop, each with the index of the given curve that it is or is part of.
pub(super) type Numbered = Vec<(usize, Curve2)>;

/// The loop checked for gaps, without curves that are points, and with splines made plain.
pub(super) fn tidied(
    curves: Numbered,
    index: usize,
    tolerance: f64,
) -> Result<Numbered, ProfileError> {
    let near = curves.first().ok_or(ProfileError::Empty)?.1.start();
    let mut kept = Numbered::with_capacity(curves.len());
    for (number, curve) in curves {
        let pieces = match curve {
            Curve2::Nurbs(spline) => split_at_corners(spline)?,
            other => vec![other],
        };
        let pieces = pieces.into_iter().map(|piece| split_at_cusps(piece, tolerance));
        let pieces = pieces.collect::<Result<Vec<_>, _>>()?;
        for piece in
            pieces.into_iter().flatten().filter(|piece| piece.bounds().diagonal() > tolerance)
        {
            let is_spline = matches!(piece, Curve2::Bezier(_) | Curve2::Nurbs(_));
            if is_spline && piece.chord_deviation(piece.domain()) <= tolerance {
                kept.push((number, Line::through(piece.start(), piece.end())?.into()));
            } else {
                kept.push((number, piece));
            }
        }
    }
    for ((_, curve), (_, next)) in kept.iter().zip(kept.iter().cycle().skip(1)) {
        let (from, to) = (curve.end(), next.start());
        if (to - from).norm() > tolerance {
            return Err(ProfileError::Open { index, from, to });
        }
    }
    if kept.is_empty() { Err(ProfileError::TooSmall { index, near }) } else { Ok(kept) }
}

fn split_at_corners(spline: Nurbs<2>) -> Result<Vec<Curve2>, CurveError> {
    let spans: Vec<Curve2> = spline.to_beziers().into_iter().map(Curve2::from).collect();
    let breaks = spline.knots().breakpoints();
    let is_corner = |&i: &usize| {
        let (before, after) = (&spans[i - 1], &spans[i]);
        let tangents = before.tangent(before.domain().end).zip(after.tangent(after.domain().start));
        spline.knots().multiplicity(breaks[i]) >= spline.degree()
            && tangents.is_none_or(|(a, b)| (a - b).norm() > ANGULAR)
    };
    let mut cuts = vec![0];
    cuts.extend((1..spans.len()).filter(is_corner));
    cuts.push(spans.len());
    let whole = Curve2::from(spline);
    if cuts.len() == 2 {
        return Ok(vec![whole]);
    }
    let piece = |cut: &[usize]| match &spans[cut[0]..cut[1]] {
        [span] => Ok(span.clone()),
        _ => whole.trimmed(Interval::new(breaks[cut[0]], breaks[cut[1]])),
    };
    cuts.windows(2).map(piece).collect()
}

/// A spline cut where it comes to a halt and turns back, since that is a corner too.
fn split_at_cusps(curve: Curve2, tolerance: f64) -> Result<Vec<Curve2>, CurveError> {
    if !matches!(curve, Curve2::Bezier(_) | Curve2::Nurbs(_)) {
        return Ok(vec![curve]);
    }
    let speeding_up = |t| {
        let at = curve.derivatives(t);
        at.first.dot(&at.second)
    };
    let halts = |t| curve.derivative(t).norm() * curve.domain().length() <= tolerance;
    cut_at_minima(&curve, speeding_up, halts)
}

/// A curve cut at each point where a quantity along it, whose derivative is `slope`, has a minimum
/// and is `low`. Minima in one low stretch count once, and not at all if it reaches an end.
pub(crate) fn cut_at_minima(
    curve: &Curve2,
    slope: impl Fn(f64) -> f64,
    low: impl Fn(f64) -> bool,
) -> Result<Vec<Curve2>, CurveError> {
    /// Steps in one span at which the slope is looked at. A span has few turning points.
    const STEPS: usize = 32;

    let domain = curve.domain();
    let rises_between = |a: f64, b: f64| !Interval::new(a, b).steps(STEPS).all(&low);
    let mut cuts = vec![domain.start];
    for span in curve.breakpoints(domain).windows(2) {
        let steps = Interval::new(span[0], span[1]).steps(STEPS);
        for (a, b) in steps.clone().zip(steps.skip(1)) {
            if slope(a) < 0.0
                && let Some(t) = roots::bracketed(&slope, a, b)
                && low(t)
                && rises_between(cuts[cuts.len() - 1], t)
                && rises_between(t, domain.end)
            {
                cuts.push(t);
            }
        }
    }
    if cuts.len() == 1 {
        return Ok(vec![curve.clone()]);
    }
    cuts.push(domain.end);
    cuts.windows(2).map(|cut| curve.trimmed(Interval::new(cut[0], cut[1]))).collect()
}

/// The area inside a loop: positive if it runs counter-clockwise.
pub(super) fn signed_area(curves: &[Curve2]) -> f64 {
    let bounds: Bounds2 = curves.iter().map(Curve2::bounds).collect();
    let center = bounds.center();
    let accuracy = ROUNDING * bounds.diagonal() * (bounds.diagonal() + center.coords.amax());
    let mut doubled = 0.0;
    for curve in curves {
        let swept = |t| {
            let at = curve.derivatives(t);
            Vector::<1>::new((at.point - center).perp(&at.first))
        };
        for span in curve.breakpoints(curve.domain()).windows(2) {
            doubled += quadrature::adaptive(swept, Interval::new(span[0], span[1]), accuracy).x;
        }
    }
    doubled / 2.0
}
