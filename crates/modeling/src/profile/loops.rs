//! What is done to one closed chain of curves.

use std::f64::consts::TAU;

use spokeshave_curves::{Curve2, CurveError, Line, Nurbs};
use spokeshave_math::internal::{quadrature, roots};
use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{Bounds2, Interval, Vector};

use super::ProfileError;

/// The loop checked for gaps, without curves that are points, and with splines made plain.
pub(super) fn tidied(
    curves: Vec<Curve2>,
    index: usize,
    tolerance: f64,
) -> Result<Vec<Curve2>, ProfileError> {
    let near = curves.first().ok_or(ProfileError::Empty)?.start();
    let mut kept = Vec::with_capacity(curves.len());
    for curve in curves {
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
                kept.push(Line::through(piece.start(), piece.end())?.into());
            } else {
                kept.push(piece);
            }
        }
    }
    for (curve, next) in kept.iter().zip(kept.iter().cycle().skip(1)) {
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

/// The loop with each run of arcs of one circle or ellipse as a single arc. Path data can only draw
/// a circle in pieces, and a round hole should still be one face.
pub(crate) fn with_arcs_joined(curves: &[Curve2], tolerance: f64) -> Vec<Curve2> {
    let mut joined: Vec<Curve2> = Vec::with_capacity(curves.len());
    for curve in curves {
        match joined.last().and_then(|last| continued(last, curve, tolerance)) {
            Some(longer) => *joined.last_mut().expect("an arc was continued") = longer,
            None => joined.push(curve.clone()),
        }
    }
    if let [first, .., last] = &mut joined[..]
        && let Some(longer) = continued(last, first, tolerance)
    {
        *first = longer;
        joined.pop();
    }
    joined
}

/// `arc` extended over `next`, if they lie on one conic.
fn continued(arc: &Curve2, next: &Curve2, tolerance: f64) -> Option<Curve2> {
    if !matches!(
        (arc, next),
        (Curve2::Circle(_), Curve2::Circle(_)) | (Curve2::Ellipse(_), Curve2::Ellipse(_))
    ) {
        return None;
    }
    let (own, other) = (arc.domain(), next.domain());
    let beyond = Interval::new(own.end, own.end + other.length());
    // Five points decide a conic.
    let mut pairs = beyond.steps(4).zip(other.steps(4));
    if !pairs.all(|(s, t)| (arc.point(s) - next.point(t)).norm() <= tolerance / 2.0) {
        return None;
    }
    let closes = (next.end() - arc.start()).norm() <= tolerance;
    arc.trimmed(Interval::new(own.start, if closes { own.start + TAU } else { beyond.end })).ok()
}
