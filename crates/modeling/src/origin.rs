//! Which part of a profile each face of its solid came from.

use std::collections::BTreeMap;

use spokeshave_brep::{BrepError, FaceId, Solid, SolidBuilder};

/// The part of a [`Profile`](crate::Profile) that a face came from.
///
/// Loops and curves are counted from 0 as they were *given*, whichever way they wind and nest, and
/// curves of no length count too. So an origin stays the same when sizes change, and can name a face
/// from one rebuild to the next.
///
/// | profile | loops | curves |
/// |---|---|---|
/// | `from_loops` | in order | in order |
/// | `from_svg` | subpaths that draw something | commands after the `M` |
/// | `polygon`, `rectangle` | one | side i leaves corner i |
/// | `with_loops_of` | its own, then those of each other profile | as they were |
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ProfileOrigin {
    /// A region, where the profile starts.
    Start {
        /// The loop that is the region's outline.
        outline: usize,
    },
    /// A region, where the profile ends.
    End {
        /// The loop that is the region's outline.
        outline: usize,
    },
    /// What one curve sweeps.
    Side {
        /// The curve's loop.
        loop_index: usize,
        /// Its place in that loop.
        curve_index: usize,
    },
}

/// The solid that a profile sweeps, and where its faces came from.
#[derive(Debug, Clone, Default)]
pub struct Swept {
    pub(crate) solid: Solid,
    origins: BTreeMap<FaceId, Vec<ProfileOrigin>>,
}

impl Swept {
    /// The solid.
    pub fn solid(&self) -> &Solid {
        &self.solid
    }

    /// The solid alone.
    pub fn into_solid(self) -> Solid {
        self.solid
    }

    /// What a face came from, in ascending order: several where arcs of one circle gave one face.
    pub fn origins(&self, face: FaceId) -> &[ProfileOrigin] {
        self.origins.get(&face).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn record(&mut self, face: FaceId, origins: &[ProfileOrigin]) {
        self.origins.insert(face, origins.to_vec());
    }

    pub(crate) fn record_caps(&mut self, [start, end]: [FaceId; 2], outline: usize) {
        self.record(start, &[ProfileOrigin::Start { outline }]);
        self.record(end, &[ProfileOrigin::End { outline }]);
    }

    pub(crate) fn finish(self, builder: SolidBuilder) -> Result<Self, BrepError> {
        Ok(Self { solid: builder.finish()?, ..self })
    }
}
