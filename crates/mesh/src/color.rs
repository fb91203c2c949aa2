use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::MaterialError;

/// A colour in sRGB, written and parsed as `#8899aa`.
///
/// ```
/// use spokeshave_mesh::Color;
///
/// assert_eq!("#8899AA".parse(), Ok(Color::new(0x88, 0x99, 0xaa)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Color([u8; 3]);

impl Color {
    /// The colour with the given red, green and blue.
    pub const fn new(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue])
    }

    /// The nearest colour to sRGB components between 0 and 1.
    pub fn from_fractions(rgb: [f64; 3]) -> Self {
        Self(rgb.map(|share| (share * 255.0).round() as u8))
    }

    /// Red, green and blue.
    pub const fn rgb(self) -> [u8; 3] {
        self.0
    }

    /// The sRGB components between 0 and 1.
    pub fn fractions(self) -> [f64; 3] {
        self.0.map(|byte| f64::from(byte) / 255.0)
    }

    /// The components in linear light, which shading and glTF use (IEC 61966-2-1).
    pub fn linear(self) -> [f64; 3] {
        let decode =
            |c: f64| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) };
        self.fractions().map(decode)
    }
}

/// A light steel grey.
impl Default for Color {
    fn default() -> Self {
        Self::new(0xb8, 0xbe, 0xc6)
    }
}

impl FromStr for Color {
    type Err = MaterialError;

    fn from_str(text: &str) -> Result<Self, MaterialError> {
        let digits = text.trim().strip_prefix('#').and_then(|hex| {
            hex.chars().map(|c| c.to_digit(16).map(|d| d as u8)).collect::<Option<Vec<_>>>()
        });
        match digits.as_deref() {
            Some(&[r, g, b]) => Ok(Self([r, g, b].map(|digit| digit * 17))),
            Some(d @ [_, _, _, _, _, _]) => Ok(Self([0, 2, 4].map(|i| d[i] * 16 + d[i + 1]))),
            _ => Err(MaterialError::Color(text.chars().take(40).collect())),
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl TryFrom<String> for Color {
    type Error = MaterialError;

    fn try_from(text: String) -> Result<Self, MaterialError> {
        text.parse()
    }
}

impl From<Color> for String {
    fn from(color: Color) -> Self {
        color.to_string()
    }
}
