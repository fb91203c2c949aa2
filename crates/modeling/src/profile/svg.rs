//! SVG path data as loops of exact curves.

use std::f64::consts::{PI, TAU};

use spokeshave_curves::{Bezier, Circle, Curve2, CurveError, Ellipse, Line};
use spokeshave_math::internal::check;
use spokeshave_math::tolerance::{self, ROUNDING};
use spokeshave_math::{Bounds2, Interval, Point2, Transform2, Vector2};
use svgtypes::{PathParser, PathSegment};

use super::{Numbered, ProfileError};
use crate::limits::PATH_COMMANDS;

/// How a subpath gets to its next point, in absolute coordinates.
#[derive(Clone, Copy)]
enum Stroke {
    Line,
    Quadratic(Point2),
    Cubic(Point2, Point2),
    Arc(Arc),
}

#[derive(Clone, Copy)]
struct Arc {
    radii: Vector2,
    degrees: f64,
    large: bool,
    counter_clockwise: bool,
}

struct Subpath {
    start: Point2,
    strokes: Vec<(Stroke, Point2)>,
}

pub(super) fn loops(path_data: &str) -> Result<Vec<Numbered>, ProfileError> {
    let mut subpaths = subpaths(path_data.trim_start_matches('\u{feff}'))?;
    subpaths.retain(|subpath| !subpath.strokes.is_empty());
    let bounds: Bounds2 = subpaths.iter().flat_map(|s| &s.strokes).map(|stroke| stroke.1).collect();
    let tolerance = tolerance::modeling(&bounds);
    let loops = subpaths.iter().map(|subpath| subpath.curves(tolerance));
    let mut loops = loops.collect::<Result<Vec<_>, _>>()?;
    // Drawing programs leave stray points behind, which draw nothing.
    loops.retain(|curves| !curves.is_empty());
    Ok(loops)
}

fn subpaths(path_data: &str) -> Result<Vec<Subpath>, ProfileError> {
    use PathSegment as S;

    let mut done = Vec::new();
    let mut open = Subpath { start: Point2::origin(), strokes: Vec::new() };
    for (segments, segment) in PathParser::from(path_data).enumerate() {
        if segments == PATH_COMMANDS {
            return Err(ProfileError::TooLong { limit: PATH_COMMANDS });
        }
        let segment = segment.map_err(|error| {
            let suspect = has_inner_comma(path_data) && !path_data.contains('.');
            let hint = if suspect { DECIMAL_COMMA } else { "" };
            ProfileError::Syntax { segments, reason: explained(&error) + hint }
        })?;
        let (last, here) = open.strokes.last().copied().unwrap_or((Stroke::Line, open.start));
        let base = if segment.is_abs() { Point2::origin() } else { here };
        let at = |x, y| check::point("a coordinate", base + Vector2::new(x, y));
        let (stroke, to) = match segment {
            S::MoveTo { x, y, .. } => {
                done.push(std::mem::replace(
                    &mut open,
                    Subpath { start: at(x, y)?, strokes: Vec::new() },
                ));
                continue;
            }
            S::ClosePath { .. } => {
                open.strokes.push((Stroke::Line, open.start));
                done.push(Subpath {
                    start: open.start,
                    strokes: std::mem::take(&mut open.strokes),
                });
                continue;
            }
            S::LineTo { x, y, .. } => (Stroke::Line, at(x, y)?),
            S::HorizontalLineTo { x, .. } => (Stroke::Line, Point2::new(at(x, 0.0)?.x, here.y)),
            S::VerticalLineTo { y, .. } => (Stroke::Line, Point2::new(here.x, at(0.0, y)?.y)),
            S::Quadratic { x1, y1, x, y, .. } => (Stroke::Quadratic(at(x1, y1)?), at(x, y)?),
            S::SmoothQuadratic { x, y, .. } => {
                let before = if let Stroke::Quadratic(control) = last { control } else { here };
                (Stroke::Quadratic(here + (here - before)), at(x, y)?)
            }
            S::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                (Stroke::Cubic(at(x1, y1)?, at(x2, y2)?), at(x, y)?)
            }
            S::SmoothCurveTo { x2, y2, x, y, .. } => {
                let before = if let Stroke::Cubic(_, control) = last { control } else { here };
                (Stroke::Cubic(here + (here - before), at(x2, y2)?), at(x, y)?)
            }
            S::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let radii = check::vector("an arc's radius", Vector2::new(rx, ry))?.abs();
                let degrees = check::finite("an arc's rotation", x_axis_rotation)?;
                (
                    Stroke::Arc(Arc { radii, degrees, large: large_arc, counter_clockwise: sweep }),
                    at(x, y)?,
                )
            }
        };
        open.strokes.push((stroke, to));
    }
    done.push(open);
    // SVG reads `H 1,5` as two moves along one line, which nobody means.
    let is_command = |c: char| c.is_ascii_alphabetic() && !matches!(c, 'e' | 'E');
    for (segments, (at, command)) in path_data.match_indices(is_command).enumerate() {
        let numbers = path_data[at + 1..].split(is_command).next().unwrap_or_default();
        if "HhVv".contains(command) && has_inner_comma(numbers) && !numbers.contains('.') {
            let reason = format!("{command} has a comma between digits{DECIMAL_COMMA}");
            return Err(ProfileError::Syntax { segments, reason });
        }
    }
    Ok(done)
}

const DECIMAL_COMMA: &str = "; write decimals with a point, since a comma separates numbers";

fn has_inner_comma(text: &str) -> bool {
    text.as_bytes().windows(3).any(|bytes| matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9']))
}

fn explained(error: &svgtypes::Error) -> String {
    use svgtypes::Error as E;
    match error {
        E::UnexpectedEndOfStream => "the last command lacks a number".into(),
        E::InvalidNumber(at) => {
            format!("expected a number, or 0 or 1 for an arc's flag, at character {at}")
        }
        E::UnexpectedData(at) => {
            format!("expected a command (first M, then L H V C S Q T A Z) at character {at}")
        }
        other => other.to_string(),
    }
}

impl Subpath {
    fn curves(&self, tolerance: f64) -> Result<Numbered, CurveError> {
        let same = |a: Point2, b: Point2| (a - b).norm() <= tolerance;
        let (mut curves, mut from) = (Vec::with_capacity(self.strokes.len()), self.start);
        for (number, &(stroke, to)) in self.strokes.iter().enumerate() {
            // Relative commands come home only to within rounding.
            let to = if same(to, self.start) { self.start } else { to };
            let curve = match stroke {
                Stroke::Quadratic(a) if !same(from, a) => Bezier::new(vec![from, a, to])?.into(),
                Stroke::Cubic(a, b) if !(same(from, a) && same(from, b)) => {
                    Bezier::new(vec![from, a, b, to])?.into()
                }
                _ if same(from, to) => continue,
                Stroke::Arc(arc) if arc.radii.min() > tolerance => arc.between(from, to)?,
                _ => Line::through(from, to)?.into(),
            };
            curves.push((number, curve));
            from = to;
        }
        Ok(curves)
    }
}

impl Arc {
    /// From ends to centre, as in SVG 1.1 appendix F.6, in the plane where the arc is a unit circle.
    fn between(self, from: Point2, to: Point2) -> Result<Curve2, CurveError> {
        let round = self.radii.x == self.radii.y;
        let turn =
            Transform2::rotation(if round { 0.0 } else { self.degrees.to_radians() }).linear();
        let half = turn.tr_mul(&((to - from) / 2.0)).component_div(&self.radii);
        let length = half.norm();
        // The centre moves by the square root of an error in the radius, so a radius that is half
        // the chord to rounding must count as exactly that. One that is too small grows to it.
        let reach = from.coords.amax().max(to.coords.amax());
        let is_half = length
            >= 1.0 - ROUNDING * (1.0 + reach / self.radii.min()).min(1.0 / tolerance::ANGULAR);
        let growth = if is_half && (length - 1.0).abs() > ROUNDING { length } else { 1.0 };
        let (rise, short) =
            if is_half { (0.0, PI) } else { ((1.0 - length * length).sqrt(), 2.0 * length.asin()) };

        let sense = if self.counter_clockwise { 1.0 } else { -1.0 };
        let left = Vector2::new(-half.y, half.x) / length;
        let to_center = left * (rise * if self.large { -sense } else { sense });
        let radii = self.radii * growth;
        let center = from + (to - from) / 2.0 + turn * to_center.component_mul(&radii);
        let first = -half / growth - to_center;
        let start = (first.y * sense + 0.0).atan2(first.x);
        let range = Interval::new(start, start + if self.large { TAU - short } else { short });
        let (x, y) = (turn * Vector2::x(), turn * Vector2::y() * sense);
        Ok(if round {
            Circle::new(center, x, y, radii.x)?.trimmed(range)?.into()
        } else {
            Ellipse::new(center, x * radii.x, y * radii.y)?.trimmed(range)?.into()
        })
    }
}
