//! What most programs need: `use spokeshave::prelude::*;`.

pub use crate::boolean::{Boolean, BooleanOptions, Operation, combine};
pub use crate::brep::{PolygonTables, Solid};

pub use crate::curves::{
    Bezier, Circle, Curve, Curve2, Curve3, Ellipse, Knots, Line, Nurbs, ParametricCurve,
};

pub use crate::draw::{Camera, DrawOptions, Drawing, Style, View, draw, draw_sheet};

pub use crate::io::{
    Document, DocumentFormat, LengthUnit, MeshFormat, Part, ReadOptions, Shape, WriteMesh,
    WriteOptions,
};

pub use crate::math::{
    Bounds2, Bounds3, Frame, Interval, Point2, Point3, Transform2, Transform3, Vector2, Vector3,
};

pub use crate::mesh::{Color, Instance, Material, Mesh, Scene};

pub use crate::modeling::{
    LoftSection, LoftStyle, Platonic, Primitives, Profile, join_patches, loft, sew,
};

pub use crate::surfaces::{
    BezierPatch, Blob, Blobs, NurbsSurface, ParametricSurface, Quadric, Surface,
};

pub use crate::tessellate::{MeshOptions, Tessellate};
