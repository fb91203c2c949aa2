use spokeshave_curves::{Curve2, ParametricCurve};
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds2, Point2, Point3, Vector2};
use spokeshave_mesh::Color;
use spokeshave_tessellate::{Flattening, flatten};

use super::{GREY, PAPER, SERIES};
use crate::drawing::{Label, Pen, mix};
use crate::error::check_size;
use crate::{Camera, DrawError, Drawing, LineKind, Stroke, View};

/// The longest tooth of a comb, as a share of the curves' size.
const TOOTH: f64 = 0.15;
const MOST_TEETH: usize = 100_000;
/// How far a plotted curve may stray, in pixels.
const ACCURACY: f64 = 0.05;
/// The room that one character of the legend takes, in pixels.
const CHARACTER: Vector2 = Vector2::new(7.0, 20.0);

/// A plane curve for [`plot_curves`], with the guides that are asked for.
#[derive(Debug, Clone, PartialEq)]
pub struct CurvePlot {
    curve: Curve2,
    label: Option<String>,
    color: Option<Color>,
    control_polygon: bool,
    hull: bool,
    knots: bool,
    teeth: usize,
    points: Vec<Point2>,
}

/// Polylines in the curves' own coordinates, each with its pen.
type Layer = Vec<(Pen, Vec<Point2>)>;

/// Plots curves together, at one scale in x and y, framed in `size` pixels.
///
/// ```
/// use spokeshave_curves::{Bezier, Circle};
/// use spokeshave_draw::{CurvePlot, plot_curves};
///
/// let arch = Bezier::new(vec![[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
/// let plots = [
///     CurvePlot::new(arch).with_control_polygon().with_comb(40),
///     CurvePlot::new(Circle::around([1.0, 0.5], 0.5)?).with_label("osculating circle"),
/// ];
/// assert!(plot_curves(&plots, [400, 300])?.to_svg().contains(">osculating circle<"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plot_curves(plots: &[CurvePlot], size: [u32; 2]) -> Result<Drawing, DrawError> {
    check_size(size)?;
    let colors = plots.iter().zip(SERIES.into_iter().cycle());
    let plots = Vec::from_iter(colors.map(|(plot, color)| (plot, plot.color.unwrap_or(color))));
    let combs = plots.iter().zip(combs(&plots));
    let guides =
        Layer::from_iter(combs.flat_map(|(&(plot, color), teeth)| plot.guides(color, &teeth)));
    let dots = Layer::from_iter(plots.iter().flat_map(|&(plot, color)| plot.dots(color)));

    let lift = |point: Point2| Point3::new(point.x, point.y, 0.0);
    let marks = guides.iter().chain(&dots).flat_map(|(_, points)| points.iter().copied());
    let shown = marks.chain(plots.iter().flat_map(|(plot, _)| plot.curve.bounds().corners()));
    let shown = shown.map(|point| check::point("a marked point", lift(point)));
    let shown = shown.collect::<Result<Vec<_>, _>>()?;
    let (labels, height) = legend(&plots, size);
    let viewport = Camera::from(View::Top).viewport(shown.into_iter(), [size[0], height])?;

    let mut curves = Layer::new();
    for (plot, color) in plots {
        let flat = flatten(&plot.curve, Flattening::Within(ACCURACY * viewport.pixel_size()))?;
        curves.push((Pen::solid(color, 2.5), flat.points().to_vec()));
    }
    let mut drawing =
        Drawing { labels, viewport: Some(viewport), ..Drawing::blank(size, Some(PAPER)) };
    for (kind, layer) in
        [(LineKind::Guide, guides), (LineKind::Curve, curves), (LineKind::Guide, dots)]
    {
        drawing.strokes.extend(layer.into_iter().map(|(pen, points)| {
            let points = points.into_iter().filter_map(|point| viewport.project(lift(point)));
            Stroke { kind, hidden: false, pen, points: points.collect() }
        }));
    }
    Ok(drawing)
}

/// The root and tip of each curve's teeth. They share a scale, so that a joint can be judged.
fn combs(plots: &[(&CurvePlot, Color)]) -> Vec<Vec<[Point2; 2]>> {
    let bends = Vec::from_iter(plots.iter().map(|(plot, _)| plot.bends()));
    let size = Bounds2::from_iter(plots.iter().map(|(plot, _)| plot.curve.bounds())).diagonal();
    // The floor keeps the rounding errors of a straight curve from growing a comb.
    let sharpest = bends.iter().flatten().map(|(_, bend)| bend.norm()).fold(TOOTH / size, f64::max);
    let tooth = |&(root, bend): &(Point2, Vector2)| [root, root - bend * (TOOTH * size / sharpest)];
    bends.iter().map(|bends| bends.iter().map(tooth).collect()).collect()
}

/// The labels in rows along the bottom, and the height that is left above them.
fn legend(plots: &[(&CurvePlot, Color)], [width, height]: [u32; 2]) -> (Vec<Label>, u32) {
    let named = plots.iter().filter_map(|&(plot, color)| Some((plot.label.as_ref()?, color)));
    let named = Vec::from_iter(named);
    let longest = named.iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0);
    let columns = ((f64::from(width) / (CHARACTER.x * (longest + 2) as f64)) as usize).max(1);
    let rows = named.len().div_ceil(columns);
    let top = (f64::from(height) - CHARACTER.y * rows as f64).max(f64::from(height.div_ceil(2)));
    let mut labels = Vec::new();
    for (row, entries) in named.chunks(named.len().div_ceil(rows.max(1)).max(1)).enumerate() {
        for (column, &(text, color)) in entries.iter().enumerate() {
            let x = f64::from(width) * (column as f64 + 0.5) / entries.len() as f64;
            let at = Point2::new(x, top + CHARACTER.y * (row as f64 + 0.6));
            labels.push(Label { at, text: text.clone(), color });
        }
    }
    (labels, top as u32)
}

impl CurvePlot {
    /// The curve alone.
    pub fn new(curve: impl Into<Curve2>) -> Self {
        Self {
            curve: curve.into(),
            label: None,
            color: None,
            control_polygon: false,
            hull: false,
            knots: false,
            teeth: 0,
            points: Vec::new(),
        }
    }

    /// Names it in a legend under the plot, which only SVG shows.
    #[must_use]
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Sets its colour. By default, curves take six colours in turn.
    #[must_use]
    pub fn with_color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// Adds the control points of its NURBS form as rings, and the polygon through them.
    #[must_use]
    pub fn with_control_polygon(self) -> Self {
        Self { control_polygon: true, ..self }
    }

    /// Adds the convex hull of the control points, dashed.
    #[must_use]
    pub fn with_hull(self) -> Self {
        Self { hull: true, ..self }
    }

    /// Puts a dot on it at each distinct knot: for a polyline, at each corner.
    #[must_use]
    pub fn with_knots(self) -> Self {
        Self { knots: true, ..self }
    }

    /// Adds teeth as long as the curvature, on the outside of each bend: this many, up to 100,000.
    /// The combs of one plot share a scale.
    #[must_use]
    pub fn with_comb(self, teeth: usize) -> Self {
        Self { teeth: teeth.min(MOST_TEETH), ..self }
    }

    /// Adds a dot at each of some points, which need not be on it.
    #[must_use]
    pub fn with_points(mut self, points: impl IntoIterator<Item = impl Into<Point2>>) -> Self {
        self.points.extend(points.into_iter().map(Into::into));
        self
    }

    /// What lies under the curves.
    fn guides(&self, color: Color, teeth: &[[Point2; 2]]) -> Layer {
        let pen = Pen::solid(mix(color, PAPER, 0.65), 0.8);
        let mut guides = Layer::from_iter(teeth.iter().map(|tooth| (pen, tooth.to_vec())));
        let pen = Pen::solid(mix(color, PAPER, 0.35), 1.0);
        if teeth.len() > 1 {
            guides.push((pen, teeth.iter().map(|tooth| tooth[1]).collect()));
        }
        if self.hull {
            guides.push((Pen { dashed: true, ..pen }, convex_hull(self.curve.control_hull())));
        }
        if self.control_polygon {
            guides.push((Pen::solid(GREY, 1.2), self.curve.to_nurbs().points().to_vec()));
        }
        guides
    }

    /// What lies on top of the curves.
    fn dots(&self, color: Color) -> Layer {
        let mut dots = Layer::new();
        let mut mark = |points: &[Point2], color: Color, width: f64| {
            dots.extend(points.iter().map(|&point| (Pen::solid(color, width), vec![point; 2])));
        };
        if self.control_polygon {
            let nurbs = self.curve.to_nurbs();
            mark(nurbs.points(), color, 8.0);
            mark(nurbs.points(), PAPER, 5.0);
        }
        if self.knots {
            let nurbs = self.curve.to_nurbs();
            let knots = nurbs.knots().breakpoints();
            mark(&Vec::from_iter(knots.into_iter().map(|t| nurbs.point(t))), color, 7.0);
        }
        mark(&self.points, color, 7.0);
        dots
    }

    /// The root of each tooth, and the curvature vector there. A cusp has none.
    fn bends(&self) -> Vec<(Point2, Vector2)> {
        let bend = |tooth: usize| {
            let share = tooth as f64 / (self.teeth - 1).max(1) as f64;
            let at = self.curve.derivatives(self.curve.domain().at(share));
            let left = Vector2::new(-at.first.y, at.first.x);
            let bend = left * at.first.perp(&at.second) / at.first.norm_squared().powi(2);
            bend.norm().is_finite().then_some((at.point, bend))
        };
        (0..self.teeth).filter_map(bend).collect()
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
