use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::MaterialError;

/// How the bytes of a [`Texture`] are encoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// PNG.
    Png,
    /// JPEG.
    Jpeg,
}

impl ImageFormat {
    /// The media type, such as `image/png`.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Png => "image/png",
            Self::Jpeg => "image/jpeg",
        }
    }

    /// The usual file extension, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Jpeg => "jpg",
        }
    }
}

/// An image that repeats over each unit square of a face's (u, v) plane, with v up.
///
/// It holds the image file itself, so a model carries no paths. Clones share the bytes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<u8>", into = "Vec<u8>")]
pub struct Texture {
    format: ImageFormat,
    bytes: Arc<[u8]>,
}

impl Texture {
    /// Takes the contents of a PNG or JPEG file. Only its signature is checked.
    pub fn new(bytes: impl Into<Arc<[u8]>>) -> Result<Self, MaterialError> {
        let bytes = bytes.into();
        let format = match *bytes {
            [0x89, b'P', b'N', b'G', b'\r', b'\n', 0x1a, b'\n', ..] => ImageFormat::Png,
            [0xff, 0xd8, 0xff, ..] => ImageFormat::Jpeg,
            _ => return Err(MaterialError::Image),
        };
        Ok(Self { format, bytes })
    }

    /// How the bytes are encoded.
    pub fn format(&self) -> ImageFormat {
        self.format
    }

    /// The image file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Texture({:?}, {} bytes)", self.format, self.bytes.len())
    }
}

impl TryFrom<Vec<u8>> for Texture {
    type Error = MaterialError;

    fn try_from(bytes: Vec<u8>) -> Result<Self, MaterialError> {
        Self::new(bytes)
    }
}

impl From<Texture> for Vec<u8> {
    fn from(texture: Texture) -> Self {
        texture.bytes.to_vec()
    }
}
