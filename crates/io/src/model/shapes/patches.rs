use spokeshave_brep::Solid;
use spokeshave_curves::Knots;
use spokeshave_math::Point3;
use spokeshave_surfaces::{BezierPatch, NurbsSurface};

use super::ShapeType;
use crate::model::fault::Fault;
use crate::model::json::Node;
use crate::model::value::Fields;

pub(super) const BEZIER_PATCH: ShapeType = ShapeType {
    name: "bezier_patch",
    fields: &["points", "weights"],
    build: |fields| {
        let points: Vec<Vec<Point3>> = fields.required("points")?;
        let patch = match fields.optional("weights")? {
            Some(weights) => BezierPatch::rational(points, weights),
            None => BezierPatch::new(points),
        };
        Ok(fields.blame(Solid::sheet(fields.blame(patch)?))?.into())
    },
};

pub(super) const BSPLINE_SURFACE: ShapeType = ShapeType {
    name: "bspline_surface",
    fields: &["degrees", "points", "weights", "u_knots", "v_knots"],
    build: |fields| {
        let [u_degree, v_degree] = fields.required("degrees")?;
        let points: Vec<Vec<Point3>> = fields.required("points")?;
        let u_knots = knots(fields, "u_knots", u_degree, points.len())?;
        let v_knots = knots(fields, "v_knots", v_degree, points.first().map_or(0, Vec::len))?;
        let surface = match fields.optional("weights")? {
            Some(weights) => NurbsSurface::rational(u_knots, v_knots, points, weights),
            None => NurbsSurface::new(u_knots, v_knots, points),
        };
        Ok(fields.blame(Solid::sheet(fields.blame(surface)?))?.into())
    },
};

/// The knots in the field `name`, or else clamped uniform ones for `count` points.
pub(super) fn knots(
    fields: Fields<'_>,
    name: &str,
    degree: usize,
    count: usize,
) -> Result<Knots, Fault> {
    let Some(node) = fields.optional::<&Node<'_>>(name)? else {
        return fields.blame(Knots::clamped_uniform(degree, count));
    };
    let (values, needed) = (node.read::<Vec<f64>>()?, (count + 1).saturating_add(degree));
    if values.len() != needed {
        return Err(node.expected(&format!("{needed} knots for {count} points of degree {degree}")));
    }
    node.blame(Knots::new(degree, values))
}
