//! A studio that moves with the camera: three lamps and a bright ceiling.

use spokeshave_math::Vector3;

/// The unit direction of each lamp in the camera's axes, and its strength.
const LAMPS: [([f64; 3], f64); 3] =
    [([-0.48, 0.6, 0.64], 0.7), ([0.8, 0.0, 0.6], 0.18), ([0.0, 0.0, 1.0], 0.22)];

/// Light that leaves a point, in linear units.
#[derive(Clone, Copy, Default)]
pub(super) struct Light {
    /// What takes on the colour of the surface.
    pub(super) tinted: f64,
    /// Highlights, which stay white.
    pub(super) white: f64,
}

impl Light {
    /// Lambert's law with Blinn's highlights, for unit vectors on the same side of the surface.
    pub(super) fn leaving(normal: Vector3, eye: Vector3, reflectivity: f64) -> Self {
        let (mut diffuse, mut white) = (0.15 + 0.04 * normal.y, 0.0);
        let tightness = 40 + (120.0 * reflectivity) as i32;
        for (direction, strength) in LAMPS {
            let direction = Vector3::from(direction);
            let incidence = normal.dot(&direction).max(0.0);
            diffuse += strength * incidence;
            let halfway = normal.dot(&(direction + eye)) / (direction + eye).norm();
            white += strength * incidence * halfway.max(0.0).powi(tightness);
        }
        // A mirror shows the studio: a dark floor, a bright ceiling, and a softbox on the left.
        let mirrored = 2.0 * normal.dot(&eye) * normal - eye;
        let height = (0.5 + 1.2 * mirrored.y).clamp(0.0, 1.0);
        let softbox = (1.0 - (3.0 * (mirrored.x + 0.55)).powi(2)).max(0.0);
        let studio = 0.1 + 0.85 * height * height * (3.0 - 2.0 * height) + 0.6 * softbox * softbox;
        Self {
            tinted: diffuse + reflectivity * (studio - diffuse),
            white: (0.2 + 0.8 * reflectivity) * white,
        }
    }
}

/// The sRGB transfer function of IEC 61966-2-1.
pub(super) fn encoded(linear: f64) -> f64 {
    if linear <= 0.003_130_8 {
        12.92 * linear
    } else {
        1.055 * linear.min(1.0).powf(1.0 / 2.4) - 0.055
    }
}
