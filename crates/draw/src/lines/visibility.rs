//! Splits lines where they go out of sight.

use spokeshave_math::Point3;

use super::Line;
use super::occlusion::{CRACK, Occluders, Overlaps, Shares};
use crate::placed::Placed;
use crate::{DrawOptions, LineKind, Style, map_in_order};

/// How far behind a triangle a line has to be, in mesh errors. The ray from a silhouette leaves a
/// convex mesh through a facet whose plane is up to about this far from it.
const SLACK: f64 = 4.0;
/// On a saddle, the ray from a silhouette skims the surface for long enough to meet a steep facet.
/// So a silhouette also shows if it would this many mesh errors to one side: one for its own
/// distance from the surface, one for the facet's, and one for the blending of normals.
const ASIDE: f64 = 3.0;
/// A stretch shorter than this many slacks is the slack's doing, and joins its neighbours.
const FLICKER: f64 = 4.0;
/// In a shaded picture, lines show through a face that is more transparent than this.
const SEE_THROUGH: f64 = 0.25;
/// Stretches shorter than this many pixels cannot be seen.
const SPECK: f64 = 0.05;

/// The visible stretches of `lines`, and the hidden ones if they are to be dashed. The meshes lie
/// within `error` pixels of their shapes.
pub(crate) fn resolve(
    lines: &[Line],
    parts: &[Placed<'_>],
    error: f64,
    options: &DrawOptions,
) -> Vec<Line> {
    if lines.is_empty() {
        return Vec::new();
    }
    let slack = SLACK * error + CRACK;
    let shortest = (FLICKER * slack).max(SPECK);
    let most_transparency = if options.style == Style::Shaded { SEE_THROUGH } else { 1.0 };
    let occluders = Occluders::new(parts, slack, most_transparency);
    let pieces = map_in_order(lines, |line| {
        let runs = split(&line.points, shortest, &|_, ends| match line.kind {
            LineKind::Silhouette if error > 0.0 => occluders.hidden_widely(ends, ASIDE * error),
            _ => occluders.hidden(ends),
        });
        let piece = |run: Run| Line { hidden: run.marked, points: run.points, ..*line };
        runs.into_iter().map(piece).collect::<Vec<_>>()
    });
    let (mut hidden, mut shown): (Vec<_>, Vec<_>) =
        pieces.into_iter().flatten().partition(|line| line.hidden);
    hidden.retain(|line| !matches!(line.kind, LineKind::SmoothEdge | LineKind::Isoparametric));
    if options.dashed {
        let dashed = uncovered(&shown, &hidden, shortest);
        shown.extend(dashed);
    }
    shown
}

/// The hidden lines, less what is drawn already: dashes on top of dashes would fill their gaps.
fn uncovered(shown: &[Line], hidden: &[Line], shortest: f64) -> Vec<Line> {
    let (mut segments, mut jobs) = (Vec::new(), Vec::new());
    for line in shown.iter().chain(hidden) {
        if line.hidden {
            jobs.push((line, segments.len()));
        }
        if line.kind != LineKind::Isoparametric {
            segments.extend(line.points.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }
    let overlaps = Overlaps::new(segments);
    let pieces = map_in_order(&jobs, |&(line, first)| {
        let runs = split(&line.points, shortest, &|index, _| overlaps.covered(first + index));
        let open = runs.into_iter().filter(|run| !run.marked);
        open.map(|run| Line { points: run.points, ..*line }).collect::<Vec<_>>()
    });
    pieces.into_iter().flatten().collect()
}

struct Run {
    marked: bool,
    length: f64,
    points: Vec<Point3>,
}

/// Cuts a polyline into runs that are marked or not in turn, none shorter than `shortest` pixels
/// unless it is the only one.
fn split(
    points: &[Point3],
    shortest: f64,
    marks: &dyn Fn(usize, [Point3; 2]) -> Shares,
) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (index, pair) in points.windows(2).enumerate() {
        let (length, mut reached) = ((pair[1] - pair[0]).xy().norm(), 0.0);
        let mut advance = |to: f64, marked: bool| {
            if to > reached {
                let [from, point] = [reached, to].map(|share| pair[0].lerp(&pair[1], share));
                let length = length * (to - reached);
                match runs.last_mut() {
                    Some(run) if run.marked == marked => {
                        run.points.push(point);
                        run.length += length;
                    }
                    _ => runs.push(Run { marked, length, points: vec![from, point] }),
                }
                reached = to;
            }
        };
        for share in marks(index, [pair[0], pair[1]]).0 {
            advance(share.start, false);
            advance(share.end, true);
        }
        advance(1.0, false);
    }
    // A short run goes the way of the last long one. Those at the start follow the first long one,
    // or the longest if none is long.
    let longest = runs.iter().max_by(|a, b| a.length.total_cmp(&b.length));
    let leader = runs.iter().find(|run| run.length >= shortest).or(longest);
    let mut marked = leader.is_some_and(|run| run.marked);
    let mut joined: Vec<Run> = Vec::new();
    for run in runs {
        if run.length >= shortest {
            marked = run.marked;
        }
        match joined.last_mut() {
            Some(last) if last.marked == marked => {
                last.points.extend(&run.points[1..]);
                last.length += run.length;
            }
            _ => joined.push(Run { marked, ..run }),
        }
    }
    joined.retain(|run| run.length >= SPECK);
    joined
}
