//! The software rasteriser. Each band of rows finds the nearest triangle at 3 by 3 samples a pixel,
//! then lights each triangle once for each pixel in which it shows.

mod light;
mod surface;
mod texture;

use std::ops::Range;

use spokeshave_math::Point3;

use self::surface::Surfaces;
use crate::image::cells;
use crate::placed::Placed;
use crate::{DrawError, DrawOptions, Image, Viewport, map_in_order};

/// Samples along each side of a pixel.
const SAMPLES: usize = 3;
/// Rows of pixels in one job.
const BAND: usize = 8;

/// Indices of a face, among those of all parts, and of a triangle in its mesh.
type Triangle = [u32; 2];
const NOTHING: Triangle = [u32::MAX; 2];

/// The lit surfaces, on a transparent ground.
pub(crate) fn render(
    parts: &[Placed<'_>],
    viewport: &Viewport,
    options: &DrawOptions,
) -> Result<Image, DrawError> {
    let surfaces = Surfaces::new(parts, viewport, options)?;
    let [width, height] = options.size.map(|side| side as usize);
    let rows = |top: usize| top..(top + BAND).min(height);
    let mut bands: Vec<_> = (0..height).step_by(BAND).map(|top| (rows(top), Vec::new())).collect();
    for triangle in surfaces.triangles() {
        let [a, b, c] = surfaces.on_screen(triangle).map(|corner| corner.y * SAMPLES as f64);
        let reached = cells(a.min(b).min(c), a.max(b).max(c), height * SAMPLES);
        if !reached.is_empty() {
            let reached = reached.start / (BAND * SAMPLES)..reached.end.div_ceil(BAND * SAMPLES);
            bands[reached].iter_mut().for_each(|(_, triangles)| triangles.push(triangle));
        }
    }
    let pixels = map_in_order(&bands, |(rows, triangles)| band(&surfaces, width, rows, triangles));
    Ok(Image { size: options.size, pixels: pixels.concat() })
}

fn band(
    surfaces: &Surfaces<'_>,
    width: usize,
    rows: &Range<usize>,
    triangles: &[Triangle],
) -> Vec<[u8; 4]> {
    const PER_PIXEL: usize = SAMPLES * SAMPLES;
    let mut pixels = vec![[0; 4]; width * rows.len()];
    if triangles.is_empty() {
        return pixels;
    }
    let mut nearest = vec![(f64::NEG_INFINITY, NOTHING); pixels.len() * PER_PIXEL];
    let (opaque, clear): (Vec<Triangle>, Vec<_>) =
        triangles.iter().partition(|&&triangle| surfaces.is_opaque(triangle));
    for triangle in opaque {
        scan(surfaces.on_screen(triangle), width, rows, |sample, nearness| {
            if nearness > nearest[sample].0 + TIE {
                nearest[sample] = (nearness, triangle);
            }
        });
    }
    let mut veils = Vec::new();
    for triangle in clear {
        scan(surfaces.on_screen(triangle), width, rows, |sample, nearness| {
            if nearness > nearest[sample].0 + TIE {
                veils.push((sample, nearness, triangle));
            }
        });
    }
    veils.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let (mut veils, mut lit) = (veils.into_iter().peekable(), Vec::new());
    for (index, pixel) in pixels.iter_mut().enumerate() {
        let middle = [index % width, rows.start + index / width].map(|at| at as f64 + 0.5);
        lit.clear();
        let mut color_of = |triangle: Triangle| match lit.iter().find(|(held, _)| *held == triangle)
        {
            Some(&(_, color)) => color,
            None => {
                let color = surfaces.color(triangle, middle);
                lit.push((triangle, color));
                color
            }
        };
        let mut sum = [0.0; 4];
        for (sample, &(_, triangle)) in
            nearest.iter().enumerate().skip(index * PER_PIXEL).take(PER_PIXEL)
        {
            let mut color = if triangle == NOTHING { [0.0; 4] } else { color_of(triangle) };
            while let Some((_, _, veil)) = veils.next_if(|veil| veil.0 == sample) {
                let above = color_of(veil);
                color = [0, 1, 2, 3].map(|i| above[i] + (1.0 - above[3]) * color[i]);
            }
            (0..4).for_each(|i| sum[i] += color[i]);
        }
        if sum[3] > 0.0 {
            let shares =
                [sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3], sum[3] / PER_PIXEL as f64];
            *pixel = shares.map(|share| (255.0 * share + 0.5) as u8);
        }
    }
    pixels
}

/// Of two triangles within this many pixels in depth, the first shows, so that flush faces do not
/// speckle each other.
const TIE: f64 = 1e-4;

/// Visits each sample of the band inside a triangle, with its nearness. A side is always worked out
/// from its upper end, so a sample on it goes to exactly one of the two triangles that share it.
fn scan(
    corners: [Point3; 3],
    width: usize,
    rows: &Range<usize>,
    mut visit: impl FnMut(usize, f64),
) {
    let mut corners = corners.map(|p| [p.x * SAMPLES as f64, p.y * SAMPLES as f64, p.z]);
    corners.sort_by(|a, b| a[1].total_cmp(&b[1]));
    let [top, middle, bottom] = corners;
    let (first, lines) = (rows.start * SAMPLES, cells(top[1], bottom[1], rows.end * SAMPLES));
    for line in lines.start.max(first)..lines.end {
        let y = line as f64 + 0.5;
        let cross = |a: [f64; 3], b: [f64; 3]| {
            let share = (y - a[1]) / (b[1] - a[1]);
            (a[0] + share * (b[0] - a[0]), a[2] + share * (b[2] - a[2]))
        };
        let long = cross(top, bottom);
        let short = if y < middle[1] { cross(top, middle) } else { cross(middle, bottom) };
        let (left, right) = if long.0 < short.0 { (long, short) } else { (short, long) };
        let slope = (right.1 - left.1) / (right.0 - left.0);
        let start = ((line - first) / SAMPLES * width * SAMPLES + line % SAMPLES) * SAMPLES;
        for column in cells(left.0, right.0, width * SAMPLES) {
            let sample = start + column / SAMPLES * SAMPLES * SAMPLES + column % SAMPLES;
            visit(sample, left.1 + slope * (column as f64 + 0.5 - left.0));
        }
    }
}
