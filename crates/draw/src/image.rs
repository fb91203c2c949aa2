use std::fmt;
use std::ops::Range;

use spokeshave_math::Point2;
use spokeshave_mesh::Color;

use crate::Stroke;
use crate::drawing::Pen;

/// Pixels in sRGB, with an opacity that is not multiplied in.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    pub(crate) size: [u32; 2],
    pub(crate) pixels: Vec<[u8; 4]>,
}

impl Image {
    pub(crate) fn filled(size: [u32; 2], color: Option<Color>) -> Self {
        let pixel = color.map_or([0; 4], |color| with_alpha(color, 255));
        Self { size, pixels: vec![pixel; size[0] as usize * size[1] as usize] }
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Red, green, blue and opacity, row by row from the top left.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The contents of a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgba);
        encoder
            .write_header()
            .and_then(|mut writer| {
                writer.write_image_data(self.pixels.as_flattened())?;
                writer.finish()
            })
            .expect("an image has pixels, as many as its size says");
        bytes
    }

    pub(crate) fn overlay(&mut self, [left, top]: [u32; 2], layer: &Self) {
        let rows = self.pixels.chunks_mut(self.size[0] as usize).skip(top as usize);
        for (row, above) in rows.zip(layer.pixels.chunks(layer.size[0] as usize)) {
            row[left as usize..].iter_mut().zip(above).for_each(|(pixel, &top)| cover(pixel, top));
        }
    }

    /// Strokes of one pen share a mask, so that joints and overlaps are no darker than the rest.
    pub(crate) fn paint(&mut self, strokes: &[Stroke]) {
        let mut mask = Mask { size: self.size, ink: vec![0; self.pixels.len()], inked: Vec::new() };
        for group in strokes.chunk_by(|a, b| a.pen == b.pen) {
            let pen = group[0].pen;
            for stroke in group {
                let mut run = 0.0;
                for pair in stroke.points.windows(2) {
                    mask.add(pair[0], pair[1], run, &pen);
                    run += (pair[1] - pair[0]).norm();
                }
            }
            for index in mask.inked.drain(..) {
                let ink = std::mem::take(&mut mask.ink[index]);
                cover(&mut self.pixels[index], with_alpha(pen.color, ink));
            }
        }
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({} by {})", self.size[0], self.size[1])
    }
}

struct Mask {
    size: [u32; 2],
    ink: Vec<u8>,
    inked: Vec<usize>,
}

impl Mask {
    /// Inks a segment with round ends that starts `run` pixels along its stroke.
    fn add(&mut self, a: Point2, b: Point2, run: f64, pen: &Pen) {
        let (dx, dy, reach) = (b.x - a.x, b.y - a.y, pen.width / 2.0 + 0.5);
        let length = dx.hypot(dy).max(f64::MIN_POSITIVE);
        let (ux, uy, dashes) = (dx / length, dy / length, pen.dashes());
        for row in cells(a.y.min(b.y) - reach, a.y.max(b.y) + reach, self.size[1] as usize) {
            let y = row as f64 + 0.5 - a.y;
            let shares = if dy == 0.0 { [0.0, 1.0] } else { [(y - reach) / dy, (y + reach) / dy] };
            let [p, q] = shares.map(|share| a.x + share.clamp(0.0, 1.0) * dx);
            for column in cells(p.min(q) - reach, p.max(q) + reach, self.size[0] as usize) {
                let x = column as f64 + 0.5 - a.x;
                let along = (x * ux + y * uy).clamp(0.0, length);
                let from_dash = dashes.map_or(0.0, |[dash, gap]| {
                    let phase = (run + along) % (dash + gap);
                    (phase - dash).min(dash + gap - phase).max(0.0)
                });
                let square =
                    (x - along * ux).powi(2) + (y - along * uy).powi(2) + from_dash.powi(2);
                let ink = (255.0 * (reach - square.sqrt()).min(pen.width)) as u8;
                let index = row * self.size[0] as usize + column;
                if ink > 0 && self.ink[index] == 0 {
                    self.inked.push(index);
                }
                self.ink[index] = self.ink[index].max(ink);
            }
        }
    }
}

/// Those of `count` unit cells whose middles lie from `low` up to, but not at, `high`.
pub(crate) fn cells(low: f64, high: f64, count: usize) -> Range<usize> {
    let first_from = |at: f64| ((at - 0.5).ceil() as usize).min(count);
    first_from(low)..first_from(high)
}

fn with_alpha(color: Color, alpha: u8) -> [u8; 4] {
    let [red, green, blue] = color.rgb();
    [red, green, blue, alpha]
}

/// Porter and Duff's "over", on stored values as an SVG renderer does it.
fn cover(pixel: &mut [u8; 4], top: [u8; 4]) {
    if top[3] == 0 {
        return;
    }
    let above = u32::from(top[3]) * 255;
    let below = u32::from(pixel[3]) * u32::from(255 - top[3]);
    let total = above + below;
    for i in 0..3 {
        let sum = u32::from(top[i]) * above + u32::from(pixel[i]) * below;
        pixel[i] = ((sum + total / 2) / total) as u8;
    }
    pixel[3] = ((total + 127) / 255) as u8;
}
