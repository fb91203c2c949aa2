//! Blobby objects: sums of densities that fall off around points.

mod kernel;
mod search;
mod term;

use std::sync::OnceLock;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use serde::Serialize;
use spokeshave_math::internal::check;
use spokeshave_math::{Bounds3, Point3, Transform3, Vector3};

pub use self::kernel::BlobKernel;
use self::term::{Sum, Term};
use crate::{Field, FieldSample, FieldSurvey, SurfaceError};

/// One bump of density, or with a negative strength a dent.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Blob {
    kernel: BlobKernel,
    strength: f64,
    placement: Transform3,
}

deserialize_with!(Blob::new(kernel: BlobKernel, strength: f64, placement: Transform3));

impl Blob {
    /// The image under `placement` of the blob at the origin whose radius or falloff is 1.
    pub fn new(
        kernel: BlobKernel,
        strength: f64,
        placement: Transform3,
    ) -> Result<Self, SurfaceError> {
        placement.check()?;
        check::positive("the size of a blob", placement.max_scale())?;
        Ok(Self { kernel, strength: check::finite("the strength", strength)?, placement })
    }

    /// A [`BlobKernel::Gaussian`] bump.
    pub fn gaussian(
        center: impl Into<Point3>,
        strength: f64,
        falloff: f64,
    ) -> Result<Self, SurfaceError> {
        let radius = check::positive("the falloff", falloff)?.sqrt().recip();
        Self::round(BlobKernel::Gaussian, center.into(), strength, radius)
    }

    /// A [`BlobKernel::Metaball`].
    pub fn metaball(
        center: impl Into<Point3>,
        strength: f64,
        radius: f64,
    ) -> Result<Self, SurfaceError> {
        Self::round(BlobKernel::Metaball, center.into(), strength, radius)
    }

    /// A [`BlobKernel::Soft`] object.
    pub fn soft(
        center: impl Into<Point3>,
        strength: f64,
        radius: f64,
    ) -> Result<Self, SurfaceError> {
        Self::round(BlobKernel::Soft, center.into(), strength, radius)
    }

    fn round(
        kernel: BlobKernel,
        center: Point3,
        strength: f64,
        radius: f64,
    ) -> Result<Self, SurfaceError> {
        let shift = Transform3::translation(check::point("the centre", center)?.coords);
        Self::new(
            kernel,
            strength,
            Transform3::scaling(check::positive("the radius", radius)?).then(&shift),
        )
    }

    /// The image under an affine map. An uneven scale gives an ellipsoidal blob.
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, SurfaceError> {
        Self::new(self.kernel, self.strength, self.placement.then(transform))
    }

    /// How its density falls off.
    pub fn kernel(&self) -> BlobKernel {
        self.kernel
    }

    /// Its density at the centre.
    pub fn strength(&self) -> f64 {
        self.strength
    }

    /// Its centre.
    pub fn center(&self) -> Point3 {
        self.placement.offset().into()
    }

    /// The map from the blob at the origin whose radius or falloff is 1.
    pub fn placement(&self) -> &Transform3 {
        &self.placement
    }
}

/// The shape inside which the densities of some blobs add up to more than a threshold.
///
/// ```
/// use spokeshave_surfaces::{Blob, Blobs};
///
/// let drop = Blobs::new(1.0, vec![Blob::gaussian([0.0; 3], std::f64::consts::E, 0.25)?])?;
/// assert!(drop.contains([1.99, 0.0, 0.0]) && !drop.contains([2.01, 0.0, 0.0]));
/// # Ok::<(), spokeshave_surfaces::SurfaceError>(())
/// ```
#[derive(Debug, Clone, Serialize)]
pub struct Blobs {
    threshold: f64,
    blobs: Vec<Blob>,
    #[serde(skip)]
    terms: Vec<Term>,
    #[serde(skip)]
    tree: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
    #[serde(skip)]
    extent: Bounds3,
    #[serde(skip)]
    bounds: OnceLock<Bounds3>,
}

deserialize_with!(Blobs::new(threshold: f64, blobs: Vec<Blob>));

impl PartialEq for Blobs {
    fn eq(&self, other: &Self) -> bool {
        self.threshold == other.threshold && self.blobs == other.blobs
    }
}

impl Blobs {
    /// A Gaussian counts for nothing where its density is below this share of the threshold.
    pub const TAIL: f64 = 1e-12;

    /// The shape of `blobs` at a threshold above zero.
    pub fn new(threshold: f64, blobs: Vec<Blob>) -> Result<Self, SurfaceError> {
        check::positive("the threshold", threshold)?;
        let terms: Vec<Term> = blobs.iter().map(|blob| Term::new(blob, threshold)).collect();
        let entry = |(index, term): (usize, &Term)| {
            let Bounds3 { min, max } = term.support;
            GeomWithData::new(Rectangle::from_corners(min.into(), max.into()), index)
        };
        let tree = RTree::bulk_load(terms.iter().enumerate().map(entry).collect());
        let extent =
            terms.iter().filter(|term| term.strength > 0.0).map(|term| term.support).collect();
        Ok(Self { threshold, blobs, terms, tree, extent, bounds: OnceLock::new() })
    }

    /// The density on the surface.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// The blobs, as given.
    pub fn blobs(&self) -> &[Blob] {
        &self.blobs
    }

    /// The sum of the densities at a point.
    pub fn density(&self, point: impl Into<Point3>) -> f64 {
        self.sample(point.into()).value + self.threshold
    }

    /// The gradient of the density.
    pub fn gradient(&self, point: impl Into<Point3>) -> Vector3 {
        self.sample(point.into()).gradient
    }

    /// Whether the density at a point exceeds the threshold.
    pub fn contains(&self, point: impl Into<Point3>) -> bool {
        self.sample(point.into()).value > 0.0
    }

    /// The smallest box around the shape, to the modelling tolerance; empty if the density nowhere
    /// exceeds the threshold.
    pub fn bounds(&self) -> Bounds3 {
        *self.bounds.get_or_init(|| search::bounds(self))
    }

    /// The exact image under an affine map.
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, SurfaceError> {
        let blobs = self.blobs.iter().map(|blob| blob.transformed(transform));
        Self::new(self.threshold, blobs.collect::<Result<_, _>>()?)
    }

    fn within(&self, region: &Bounds3) -> Sum<'_> {
        let envelope = AABB::from_corners(region.min.into(), region.max.into());
        let nearby = self.tree.locate_in_envelope_intersecting(envelope);
        let terms = nearby.map(|entry| &self.terms[entry.data]).filter(|term| term.reaches(region));
        Sum { terms: terms.collect(), whole: self }
    }
}

impl Field for Blobs {
    fn extent(&self) -> Bounds3 {
        self.extent
    }

    fn sample(&self, point: Point3) -> FieldSample {
        self.within(&Bounds3::new(point, point)).sample(point)
    }

    fn bend(&self, region: &Bounds3) -> f64 {
        self.survey(region).bend
    }

    fn survey(&self, region: &Bounds3) -> FieldSurvey {
        self.within(region).survey(region)
    }

    fn peak(&self, corners: &[Point3; 3], sign: f64) -> f64 {
        self.within(&corners.iter().copied().collect()).peak(corners, sign)
    }

    fn narrowed(&self, region: &Bounds3) -> Option<Box<dyn Field + '_>> {
        Some(Box::new(self.within(region)))
    }
}
