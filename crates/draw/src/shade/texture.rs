//! Decoded textures, with coarser copies for where many texels fall in one pixel.

use std::error::Error;
use std::io::Cursor;

use spokeshave_math::{Point2, Vector2};
use spokeshave_mesh::{Color, ImageFormat, Texture};

use crate::limits;

struct Level {
    size: [usize; 2],
    colors: Vec<[u8; 3]>,
}

pub(super) struct Texels {
    /// Each half the size of the one before, down to one texel.
    levels: Vec<Level>,
    /// The linear value of each byte.
    linear: [f64; 256],
}

impl Texels {
    pub(super) fn decode(texture: &Texture) -> Result<Self, String> {
        let read = if texture.format() == ImageFormat::Png { read_png } else { read_jpeg };
        let mut texels = Self {
            levels: vec![read(texture.bytes()).map_err(|error| error.to_string())?],
            linear: std::array::from_fn(|byte| Color::new(byte as u8, 0, 0).linear()[0]),
        };
        while let Some(last) = texels.levels.last().filter(|level| level.size != [1, 1]) {
            let size = last.size.map(|side| side.div_ceil(2));
            let colors = (0..size[0] * size[1]).map(|i| {
                let (x, y) = ((i % size[0]) as f64 + 0.5, (i / size[0]) as f64 + 0.5);
                let uv = Point2::new(x / size[0] as f64, -y / size[1] as f64);
                Color::from_fractions(texels.bilinear(last, uv).map(super::light::encoded)).rgb()
            });
            let colors = colors.collect();
            texels.levels.push(Level { size, colors });
        }
        Ok(texels)
    }

    /// The linear colour of a pixel whose sides are `steps` in (u, v).
    pub(super) fn sample(&self, uv: Point2, steps: [Vector2; 2]) -> [f64; 3] {
        let size = Vector2::from(self.levels[0].size.map(|side| side as f64));
        let [a, b] = steps.map(|step| step.component_mul(&size).norm());
        let level = a.max(b).log2().max(0.0).min((self.levels.len() - 1) as f64);
        let [fine, coarse] =
            [level.floor(), level.ceil()].map(|at| self.bilinear(&self.levels[at as usize], uv));
        [0, 1, 2].map(|i| fine[i] + level.fract() * (coarse[i] - fine[i]))
    }

    fn bilinear(&self, Level { size, colors }: &Level, uv: Point2) -> [f64; 3] {
        let [columns, rows] = [(uv.x, size[0]), (-uv.y, size[1])].map(|(at, side)| {
            let at = (at.rem_euclid(1.0) + 1.0) * side as f64 - 0.5;
            [(at as usize % side, 1.0 - at.fract()), ((at as usize + 1) % side, at.fract())]
        });
        let mut sum = [0.0; 3];
        for (row, down) in rows {
            for (column, across) in columns {
                let color = colors[row * size[0] + column];
                (0..3).for_each(|i| sum[i] += down * across * self.linear[usize::from(color[i])]);
            }
        }
        sum
    }
}

type Decoded<T> = Result<T, Box<dyn Error>>;

/// No texel takes less of its file than this share of a byte: deflate packs 1032 bytes into one at
/// best, and a byte holds 8 texels at most. A header that claims more is lying.
const TEXELS_PER_BYTE: usize = 8 * 1032;

fn checked(size: [u32; 2], bytes: &[u8]) -> Decoded<[usize; 2]> {
    let [width, height] = size.map(|side| side as usize);
    if !size.iter().all(|side| (1..=limits::SIDE).contains(side)) {
        Err(format!("it is {width} by {height}, and a side may be 1 to {}", limits::SIDE).into())
    } else if width * height / TEXELS_PER_BYTE > bytes.len() {
        Err(format!("it is too short for {width} by {height} pixels").into())
    } else {
        Ok([width, height])
    }
}

/// From grey or RGB, each with or without an opacity, which is dropped.
fn level(size: [usize; 2], samples: &[u8], channels: usize) -> Decoded<Level> {
    let color =
        |texel: &[u8]| if channels < 3 { [texel[0]; 3] } else { [texel[0], texel[1], texel[2]] };
    let colors: Vec<_> = samples.chunks_exact(channels).map(color).collect();
    if colors.len() == size[0] * size[1] {
        Ok(Level { size, colors })
    } else {
        Err("it is cut short".into())
    }
}

fn read_png(bytes: &[u8]) -> Decoded<Level> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let size = checked(reader.info().size().into(), bytes)?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or("it is too large")?];
    let frame = reader.next_frame(&mut samples)?;
    level(size, &samples[..frame.buffer_size()], frame.color_type.samples())
}

fn read_jpeg(bytes: &[u8]) -> Decoded<Level> {
    let mut decoder = jpeg_decoder::Decoder::new(bytes);
    decoder.read_info()?;
    let info = decoder.info().ok_or("it has no header")?;
    let size = checked([info.width.into(), info.height.into()], bytes)?;
    match info.pixel_format {
        jpeg_decoder::PixelFormat::L8 => level(size, &decoder.decode()?, 1),
        jpeg_decoder::PixelFormat::RGB24 => level(size, &decoder.decode()?, 3),
        _ => Err("only grey and RGB JPEG files of 8 bits are read".into()),
    }
}
