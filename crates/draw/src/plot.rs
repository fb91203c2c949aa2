//! Figures that show how a curve is made.

use spokeshave_curves::{Curve2, Knots};
use spokeshave_math::{Interval, Point2, Vector2};
use spokeshave_mesh::Color;
use spokeshave_tessellate::{Flattening, flatten};

use crate::compose::DARK_INK;
use crate::drawing::{Label, Pen};
use crate::error::check_size;
use crate::lines::simplified;
use crate::{Camera, DrawError, Drawing, LineKind, Stroke, View};

const PAPER: Color = Color::new(255, 255, 255);
const GREY: Color = Color::new(0x9a, 0xa3, 0xae);
const COMB: Color = Color::new(0x8f, 0xcb, 0xb4);
/// Okabe and Ito's colours, which stay apart for the colour-blind.
const SERIES: [Color; 6] = [
    Color::new(0x00, 0x72, 0xb2),
    Color::new(0xd5, 0x5e, 0x00),
    Color::new(0x00, 0x9e, 0x73),
    Color::new(0xcc, 0x79, 0xa7),
    Color::new(0xe6, 0x9f, 0x00),
    Color::new(0x56, 0xb4, 0xe9),
];
/// The longest tooth of a comb, as a share of the curve's size.
const TOOTH: f64 = 0.15;
const MOST_TEETH: usize = 100_000;
/// How far a plotted curve may stray, in pixels.
const ACCURACY: f64 = 0.05;

/// A plot of a plane curve, with the guides that are asked for.
///
/// ```
/// use spokeshave_curves::{Bezier, Curve};
/// use spokeshave_draw::CurvePlot;
///
/// let arch = Curve::from(Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?);
/// let svg = CurvePlot::new(&arch).with_control_polygon().with_comb(40).draw([400, 300])?.to_svg();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct CurvePlot<'a> {
    curve: &'a Curve2,
    control_polygon: bool,
    hull: bool,
    knots: bool,
    teeth: usize,
}

impl<'a> CurvePlot<'a> {
    /// The curve alone.
    pub fn new(curve: &'a Curve2) -> Self {
        Self { curve, control_polygon: false, hull: false, knots: false, teeth: 0 }
    }

    /// Adds the control points of its NURBS form, and the polygon through them.
    #[must_use]
    pub fn with_control_polygon(self) -> Self {
        Self { control_polygon: true, ..self }
    }

    /// Adds the convex hull of the control points, dashed.
    #[must_use]
    pub fn with_hull(self) -> Self {
        Self { hull: true, ..self }
    }

    /// Marks the point at each distinct knot.
    #[must_use]
    pub fn with_knots(self) -> Self {
        Self { knots: true, ..self }
    }

    /// Adds teeth as long as the curvature, on the outside of each bend: this many, up to 100,000.
    #[must_use]
    pub fn with_comb(self, teeth: usize) -> Self {
        Self { teeth: teeth.min(MOST_TEETH), ..self }
    }

    /// The plot, framed in `size` pixels.
    pub fn draw(&self, size: [u32; 2]) -> Result<Drawing, DrawError> {
        let (nurbs, mut guides) = (self.curve.to_nurbs(), Vec::new());
        let teeth = self.teeth();
        guides.extend(teeth.iter().map(|tooth| (Pen::solid(COMB, 0.8), tooth.to_vec())));
        if teeth.len() > 1 {
            guides.push((Pen::solid(SERIES[2], 1.0), teeth.iter().map(|tooth| tooth[1]).collect()));
        }
        if self.hull {
            let pen = Pen { dashed: true, ..Pen::solid(SERIES[4], 1.2) };
            guides.push((pen, convex_hull(self.curve.control_hull())));
        }
        let mut dots = Vec::new();
        if self.control_polygon {
            guides.push((Pen::solid(GREY, 1.2), nurbs.points().to_vec()));
            for pen in [Pen::solid(DARK_INK, 8.0), Pen::solid(PAPER, 5.0)] {
                dots.extend(nurbs.points().iter().map(|&point| (pen, vec![point; 2])));
            }
        }
        if self.knots {
            let points = nurbs.knots().breakpoints();
            let spline = Curve2::from(nurbs);
            dots.extend(
                points.iter().map(|&t| (Pen::solid(SERIES[1], 7.0), vec![spline.point(t); 2])),
            );
        }

        let lift = |point: Point2| point.coords.push(0.0).into();
        let shown = guides.iter().flat_map(|(_, points)| points.iter().copied());
        let shown: Vec<_> = shown.chain(self.curve.bounds().corners()).map(lift).collect();
        let viewport = Camera::from(View::Top).viewport(shown.iter().copied(), size)?;
        let curve = flatten(self.curve, Flattening::Within(ACCURACY * viewport.pixel_size()))?;
        let stroke = |kind, (pen, points): (Pen, Vec<Point2>)| {
            let points = points.into_iter().filter_map(|point| viewport.project(lift(point)));
            Stroke { kind, hidden: false, pen, points: points.collect() }
        };
        let mut drawing = Drawing::blank(size, Some(PAPER));
        drawing.strokes.extend(guides.into_iter().map(|guide| stroke(LineKind::Guide, guide)));
        drawing
            .strokes
            .push(stroke(LineKind::Curve, (Pen::solid(SERIES[0], 2.5), curve.points().to_vec())));
        drawing.strokes.extend(dots.into_iter().map(|dot| stroke(LineKind::Guide, dot)));
        Ok(drawing)
    }

    /// The root and tip of each tooth. A cusp has none.
    fn teeth(&self) -> Vec<[Point2; 2]> {
        let bend = |tooth: usize| {
            let share = tooth as f64 / (self.teeth - 1).max(1) as f64;
            let at = self.curve.derivatives(self.curve.domain().at(share));
            let left = Vector2::new(-at.first.y, at.first.x);
            let bend = left * at.first.perp(&at.second) / at.first.norm_squared().powi(2);
            bend.norm().is_finite().then_some((at.point, bend))
        };
        let bends: Vec<_> = (0..self.teeth).filter_map(bend).collect();
        let size = self.curve.bounds().diagonal();
        // The floor keeps the rounding errors of a straight curve from growing a comb.
        let sharpest = bends.iter().map(|(_, bend)| bend.norm()).fold(TOOTH / size, f64::max);
        bends
            .into_iter()
            .map(|(root, bend)| [root, root - bend * (TOOTH * size / sharpest)])
            .collect()
    }
}

/// Andrew's monotone chain, closed.
fn convex_hull(mut points: Vec<Point2>) -> Vec<Point2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull: Vec<Point2> = Vec::new();
    for _ in 0..2 {
        hull.pop();
        let floor = hull.len();
        for &point in &points {
            while matches!(hull[floor..], [.., a, b] if (b - a).perp(&(point - a)) <= 0.0) {
                hull.pop();
            }
            hull.push(point);
        }
        points.reverse();
    }
    hull
}

/// Plots each B-spline basis function over the domain, with the knots marked along the axis.
/// Clamped knots with none inside give the Bernstein polynomials.
pub fn plot_basis(knots: &Knots, size: [u32; 2]) -> Result<Drawing, DrawError> {
    check_size(size)?;
    let ([width, height], domain) = (size.map(f64::from), knots.domain());
    let (across, up) =
        (Interval::new(0.07 * width, 0.96 * width), Interval::new(0.86 * height, 0.06 * height));
    let place = |t: f64, value: f64| Point2::new(across.at(domain.fraction_of(t)), up.at(value));
    let mut drawing = Drawing::blank(size, Some(PAPER));
    let mut mark = |ends: [Point2; 2], value: f64, shift: [f64; 2]| {
        let pen = Pen::solid(GREY, 0.6);
        drawing.strokes.push(Stroke {
            kind: LineKind::Guide,
            hidden: false,
            pen,
            points: ends.into(),
        });
        let text = format!("{}", format!("{value:.2e}").parse().unwrap_or(value));
        drawing.labels.push(Label { at: ends[0] + Vector2::from(shift), text, color: DARK_INK });
    };
    let breakpoints = knots.breakpoints();
    for &t in &breakpoints {
        mark([place(t, 0.0), place(t, 1.0)], t, [0.0, 18.0]);
    }
    for value in [0.0, 1.0] {
        mark([place(domain.start, value), place(domain.end, value)], value, [-12.0, 4.0]);
    }
    let mut graphs = vec![Vec::new(); knots.point_count()];
    for span in breakpoints.windows(2) {
        // Short of the span's end, where a function may jump.
        let span = Interval::new(span[0], span[1].next_down());
        for t in span.steps(2 + (width * span.length() / domain.length()) as usize) {
            knots
                .basis(span.clamp(t))
                .iter()
                .for_each(|(i, value)| graphs[i].push(place(t, value)));
        }
    }
    for (graph, &color) in graphs.into_iter().zip(SERIES.iter().cycle()) {
        if !graph.is_empty() {
            let (pen, points) = (Pen::solid(color, 2.0), simplified(graph.into_iter()));
            drawing.strokes.push(Stroke { kind: LineKind::Curve, hidden: false, pen, points });
        }
    }
    Ok(drawing)
}
