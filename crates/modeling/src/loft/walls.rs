//! The surfaces through matched curves. A curve that borders a spline is replaced by its side.

use std::iter::repeat_n;

use spokeshave_curves::{Curve3, Knots, Nurbs};
use spokeshave_math::tolerance::ANGULAR;
use spokeshave_math::{Frame, Point3, Vector};
use spokeshave_surfaces::{Cone, Cylinder, NurbsSurface, Plane, Surface};

use crate::ModelingError;
use crate::skin::{Wall, interpolator};

/// A band of walls between each row and the next.
pub(super) fn ruled(
    rows: &mut [Vec<Curve3>],
    tolerance: f64,
) -> Result<Vec<Vec<Wall>>, ModelingError> {
    let mut bands = Vec::from_iter(rows[1..].iter().map(|_| Vec::new()));
    let across = Knots::clamped_uniform(1, 2)?;
    for column in 0..rows[0].len() {
        let exact = rows.windows(2).map(|r| analytic(&r[0][column], &r[1][column], tolerance));
        let exact = Vec::from_iter(exact);
        let splines =
            if exact.iter().any(Option::is_none) { compatible(rows, column)? } else { vec![] };
        for (band, wall) in exact.into_iter().enumerate() {
            bands[band].push(match wall {
                Some(wall) => wall,
                None => skinned(&splines[band..band + 2], &across, &|_| ())?,
            });
        }
    }
    Ok(bands)
}

/// One band of walls through all rows.
pub(super) fn smooth(rows: &mut [Vec<Curve3>]) -> Result<Vec<Wall>, ModelingError> {
    // Each step is as long as the middles of the curves move on average.
    let middle = |curve: &Curve3| curve.point(curve.domain().middle());
    let mut sites = vec![0.0];
    for pair in rows.windows(2) {
        let gaps = pair[0]
            .iter()
            .zip(&pair[1])
            .map(|(a, b)| (middle(a) - middle(b)).norm() + (a.start() - b.start()).norm());
        sites.push(sites[sites.len() - 1] + gaps.sum::<f64>());
    }
    let (total, degree) = (sites[rows.len() - 1], (rows.len() - 1).min(3));
    sites.iter_mut().for_each(|site| *site /= total);
    // Knots that are averages of the sites keep the interpolation well posed (de Boor).
    let inner =
        sites[1..rows.len() - 1].windows(degree).map(|run| run.iter().sum::<f64>() / degree as f64);
    let knots = repeat_n(0.0, degree + 1).chain(inner).chain(repeat_n(1.0, degree + 1));
    let across = Knots::new(degree, knots.collect())?;
    let solve = interpolator(&across, &sites)?;
    (0..rows[0].len()).map(|column| skinned(&compatible(rows, column)?, &across, &solve)).collect()
}

/// The plane between two lines or the cone between two arcs, if there is one.
fn analytic(below: &Curve3, above: &Curve3, tolerance: f64) -> Option<Wall> {
    let (surface, reversed): (Surface, bool) = match (below, above) {
        (Curve3::Line(_), Curve3::Line(_)) => {
            let normal = (above.end() - below.start()).cross(&(above.start() - below.end()));
            let plane =
                Plane::new(Frame::new(below.start(), normal, below.end() - below.start()).ok()?);
            (plane.signed_distance(below.end()).abs() <= tolerance)
                .then_some((plane.into(), false))?
        }
        (Curve3::Circle(a), Curve3::Circle(b)) => {
            let rise = b.center() - a.center();
            let is_parallel = |share: f64| {
                let [p, q] = [below, above].map(|curve| curve.point(curve.domain().at(share)));
                (b.center() + (p - a.center()) * (b.radius() / a.radius()) - q).norm() <= tolerance
            };
            if rise.cross(&a.normal()).norm() > tolerance
                || ![0.0, 0.3, 1.0].into_iter().all(is_parallel)
            {
                return None;
            }
            let frame = Frame::new(a.center(), rise, below.start() - a.center()).ok()?;
            let surface = match b.radius() - a.radius() {
                growth if growth.abs() <= tolerance => {
                    Cylinder::new(frame, a.radius()).ok()?.into()
                }
                growth => Cone::new(frame, a.radius(), growth / rise.norm()).ok()?.into(),
            };
            (surface, a.normal().dot(&rise) < 0.0)
        }
        _ => return None,
    };
    Some(Wall { surface, reversed, region: None })
}

/// The curves of one column as splines on the same knots.
fn compatible(rows: &mut [Vec<Curve3>], column: usize) -> Result<Vec<Nurbs<3>>, ModelingError> {
    let splines = Vec::from_iter(rows.iter().map(|row| row[column].to_nurbs()));
    let degree = splines.iter().map(Nurbs::degree).max().unwrap_or(1);
    // Each knot of any of them, on 0..1, and the most times that one has it.
    let (mut all, mut scaled) = (Vec::<(f64, usize)>::new(), Vec::new());
    for spline in splines {
        let spline = spline.elevated(degree - spline.degree())?;
        let mut values = Vec::new();
        for run in spline.knots().values().chunk_by(|a, b| a == b) {
            let share = spline.knots().domain().fraction_of(run[0]);
            let known = all.iter().position(|knot| (knot.0 - share).abs() <= ANGULAR);
            let index = known.unwrap_or(all.len());
            all.extend(known.is_none().then_some((share, 0)));
            all[index].1 = all[index].1.max(run.len());
            values.extend(repeat_n(all[index].0, run.len()));
        }
        let (knots, points) = (Knots::new(degree, values)?, spline.points().to_vec());
        scaled.push(match spline.weights() {
            Some(weights) => {
                Nurbs::rational(knots, points, weights.iter().map(|w| w / weights[0]).collect())?
            }
            None => Nurbs::new(knots, points)?,
        });
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (spline, row) in scaled.iter_mut().zip(rows) {
        let missing = all.iter().flat_map(|&(knot, times)| {
            repeat_n(knot, times.saturating_sub(spline.knots().multiplicity(knot)))
        });
        *spline = spline.with_knots(&Vec::from_iter(missing))?;
        if !matches!(row[column], Curve3::Line(_)) {
            row[column] = spline.clone().into();
        }
    }
    Ok(scaled)
}

/// The patch through splines on the same knots, interpolated in homogeneous coordinates.
fn skinned(
    splines: &[Nurbs<3>],
    across: &Knots,
    solve: &dyn Fn(&mut [Vector<4>]),
) -> Result<Wall, ModelingError> {
    let origin: Point3 = splines[0].points()[0];
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for i in 0..splines[0].points().len() {
        let lifted = |spline: &Nurbs<3>| {
            (spline.points()[i] - origin).push(1.0)
                * spline.weights().map_or(1.0, |weights| weights[i])
        };
        let mut rail = Vec::from_iter(splines.iter().map(lifted));
        solve(&mut rail);
        points.push(rail.iter().map(|control| origin + control.xyz() / control.w).collect());
        weights.push(rail.iter().map(|control| control.w).collect());
    }
    let (along, across) = (splines[0].knots().clone(), across.clone());
    Ok(Wall::from(match splines.iter().any(|spline| spline.weights().is_some()) {
        true => NurbsSurface::rational(along, across, points, weights)?,
        false => NurbsSurface::new(along, across, points)?,
    }))
}
