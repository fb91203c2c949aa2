use spokeshave_math::{Point2, Vector2};
use spokeshave_mesh::Color;

use crate::{Image, Viewport};

/// What a [`Stroke`] stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineKind {
    /// A sharp edge, or the border of a sheet.
    Edge,
    /// Where a surface turns away from the eye.
    Silhouette,
    /// A curve on its own.
    Curve,
    /// An edge between tangent faces.
    SmoothEdge,
    /// A curve of constant u or v.
    Isoparametric,
    /// Part of a plot that is not the curve itself.
    Guide,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub(crate) color: Color,
    pub(crate) width: f64,
    pub(crate) dashed: bool,
}

impl Pen {
    pub(crate) const fn solid(color: Color, width: f64) -> Self {
        Self { color, width, dashed: false }
    }

    /// The lengths of a dash and of a gap.
    pub(crate) fn dashes(&self) -> Option<[f64; 2]> {
        self.dashed.then(|| [5.0, 4.0].map(|widths| widths * self.width.max(1.0)))
    }
}

/// A polyline in a [`Drawing`].
#[derive(Debug, Clone, PartialEq)]
pub struct Stroke {
    pub(crate) kind: LineKind,
    pub(crate) hidden: bool,
    pub(crate) pen: Pen,
    pub(crate) points: Vec<Point2>,
}

impl Stroke {
    /// What it stands for.
    pub fn kind(&self) -> LineKind {
        self.kind
    }

    /// Whether a surface is in front of it. Wireframes do not ask, and say no.
    pub fn is_hidden(&self) -> bool {
        self.hidden
    }

    /// Its colour.
    pub fn color(&self) -> Color {
        self.pen.color
    }

    /// Two or more pixel positions, with y down. A dot has the same one twice.
    pub fn points(&self) -> &[Point2] {
        &self.points
    }
}

/// Text, centred on a point of its baseline.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Label {
    pub(crate) at: Point2,
    pub(crate) text: String,
    pub(crate) color: Color,
}

/// A finished picture: strokes, over shaded images if it has any.
#[derive(Debug, Clone, PartialEq)]
pub struct Drawing {
    pub(crate) size: [u32; 2],
    pub(crate) background: Option<Color>,
    /// Each with its top left corner.
    pub(crate) images: Vec<([u32; 2], Image)>,
    pub(crate) strokes: Vec<Stroke>,
    pub(crate) labels: Vec<Label>,
    pub(crate) viewport: Option<Viewport>,
}

impl Drawing {
    pub(crate) fn blank(size: [u32; 2], background: Option<Color>) -> Self {
        Self {
            size,
            background,
            images: Vec::new(),
            strokes: Vec::new(),
            labels: Vec::new(),
            viewport: None,
        }
    }

    /// Its width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The map between space and its pixels, for picking and for marking points. A sheet of several
    /// views and a plot of basis functions have none.
    pub fn viewport(&self) -> Option<&Viewport> {
        self.viewport.as_ref()
    }

    /// Its lines, in the order in which they are painted.
    pub fn strokes(&self) -> &[Stroke] {
        &self.strokes
    }

    /// Its pixels. Captions are left out; SVG has them.
    pub fn to_image(&self) -> Image {
        let mut image = Image::filled(self.size, self.background);
        self.images.iter().for_each(|(corner, layer)| image.overlay(*corner, layer));
        image.paint(&self.strokes);
        image
    }

    /// The contents of a PNG file of [`to_image`](Self::to_image).
    pub fn to_png(&self) -> Vec<u8> {
        self.to_image().to_png()
    }

    /// Adds the images and strokes of a smaller drawing.
    pub(crate) fn paste(&mut self, corner: [u32; 2], inset: Self) {
        let moved = |([x, y], image): ([u32; 2], Image)| ([x + corner[0], y + corner[1]], image);
        self.images.extend(inset.images.into_iter().map(moved));
        let shift = Vector2::from(corner.map(f64::from));
        for mut stroke in inset.strokes {
            stroke.points.iter_mut().for_each(|point| *point += shift);
            self.strokes.push(stroke);
        }
    }
}

/// The colour `share` of the way from one to another.
pub(crate) fn mix(from: Color, to: Color, share: f64) -> Color {
    let (from, to) = (from.fractions(), to.fractions());
    Color::from_fractions([0, 1, 2].map(|i| from[i] + share * (to[i] - from[i])))
}
