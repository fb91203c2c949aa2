use serde::{Deserialize, Deserializer, Serialize, de};
use spokeshave_math::ValueError;

use crate::{Color, MaterialError, Texture};

/// How a face looks. The default is opaque, matt and light grey.
///
/// ```
/// use spokeshave_mesh::{Color, Material};
///
/// let glass = Material::from(Color::new(200, 230, 255)).with_transparency(0.8)?;
/// assert_eq!(glass.transparency(), 0.8);
/// assert!(glass.with_reflectivity(1.5).is_err());
/// # Ok::<(), spokeshave_mesh::MaterialError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Material {
    color: Color,
    #[serde(deserialize_with = "stored_share")]
    transparency: f64,
    #[serde(deserialize_with = "stored_share")]
    reflectivity: f64,
    texture: Option<Texture>,
}

impl Material {
    /// The same material in another colour.
    #[must_use]
    pub fn with_color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// Sets the share of light that passes through, from 0 (opaque) to 1.
    pub fn with_transparency(self, transparency: f64) -> Result<Self, MaterialError> {
        Ok(Self { transparency: share("transparency", transparency)?, ..self })
    }

    /// Sets how much it shines, from 0 (matt) to 1 (a mirror).
    pub fn with_reflectivity(self, reflectivity: f64) -> Result<Self, MaterialError> {
        Ok(Self { reflectivity: share("reflectivity", reflectivity)?, ..self })
    }

    /// Sets an image, whose colours are multiplied by the material's.
    #[must_use]
    pub fn with_texture(self, texture: Texture) -> Self {
        Self { texture: Some(texture), ..self }
    }

    /// The colour.
    pub fn color(&self) -> Color {
        self.color
    }

    /// The share of light that passes through, from 0 to 1.
    pub fn transparency(&self) -> f64 {
        self.transparency
    }

    /// How much it shines, from 0 to 1.
    pub fn reflectivity(&self) -> f64 {
        self.reflectivity
    }

    /// The image, if it has one.
    pub fn texture(&self) -> Option<&Texture> {
        self.texture.as_ref()
    }
}

impl From<Color> for Material {
    fn from(color: Color) -> Self {
        Self::default().with_color(color)
    }
}

fn share(name: &'static str, value: f64) -> Result<f64, ValueError> {
    if (0.0..=1.0).contains(&value) {
        Ok(value.abs())
    } else {
        Err(ValueError::OutOfRange { name, value, expected: "between 0 and 1" })
    }
}

fn stored_share<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    share("transparency or reflectivity", f64::deserialize(deserializer)?)
        .map_err(de::Error::custom)
}
