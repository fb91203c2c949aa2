//! The traits that applications rely on. These tests fail by not compiling.

use std::error::Error;
use std::fmt::Debug;

use spokeshave::prelude::*;
use spokeshave::{boolean, brep, curves, draw, mesh, modeling, surfaces, tessellate};

macro_rules! implement {
    ($bound:ident: $($type:ty),+) => { $($bound::<$type>();)+ };
}

#[test]
fn shapes_options_and_results_are_values_that_cross_threads() {
    fn value<T: Debug + Clone + Send + Sync>() {}
    fn comparable<T: Debug + Clone + Send + Sync + PartialEq>() {}
    implement!(value: Solid, brep::SolidIndex<'_>, boolean::Combined, modeling::Swept, Document);
    implement!(value: MeshOptions, BooleanOptions, DrawOptions);
    implement!(comparable: Curve2, Curve3, Surface, Quadric, Blobs, Profile, PolygonTables);
    implement!(comparable: Mesh, Scene, Octree, Drawing, Camera, brep::Face<'_>, brep::Selection);
}

#[test]
fn errors_can_be_compared_and_boxed_across_threads() {
    fn error<T: Error + Clone + PartialEq + Send + Sync + 'static>() {}
    implement!(error: spokeshave::math::ValueError, curves::CurveError, surfaces::SurfaceError);
    implement!(error: mesh::MeshError, mesh::MaterialError, mesh::OctreeError, draw::DrawError);
    implement!(error: brep::BrepError, brep::TableError, boolean::BooleanError);
    implement!(error: modeling::ModelingError, modeling::ProfileError, tessellate::TessellateError);
}
