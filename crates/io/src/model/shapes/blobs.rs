use spokeshave_math::{Point3, Transform3};
use spokeshave_surfaces::{Blob, Blobs};

use super::ShapeType;
use crate::model::fault::Fault;
use crate::model::json::Node;
use crate::model::value::{Fields, FromNode};

pub(super) const BLOBS: ShapeType = ShapeType {
    name: "blobs",
    fields: &["threshold", "blobs"],
    build: |fields| {
        Ok(fields
            .blame(Blobs::new(fields.positive("threshold")?, fields.required("blobs")?))?
            .into())
    },
};

impl<'a> FromNode<'a> for Blob {
    fn from_node(node: &'a Node<'a>) -> Result<Self, Fault> {
        const SHARED: [&str; 4] = ["kernel", "center", "strength", "transform"];
        let fields =
            node.read::<Fields<'_>>()?.only(&[&SHARED[..], &["radius", "falloff"]].concat())?;
        let kernel: &Node<'_> = fields.required("kernel")?;
        let (size, make): (_, fn(Point3, f64, f64) -> _) = match kernel.read()? {
            "gaussian" => ("falloff", Self::gaussian),
            "metaball" => ("radius", Self::metaball),
            "soft" => ("radius", Self::soft),
            other => {
                return Err(Fault::unknown(
                    kernel.offset,
                    "kernel",
                    other,
                    &["gaussian", "metaball", "soft"],
                ));
            }
        };
        fields.only(&[&SHARED[..], &[size]].concat())?;
        let center: Point3 = fields.required("center")?;
        let blob =
            fields.blame(make(center, fields.required("strength")?, fields.positive(size)?))?;
        match fields.optional::<Transform3>("transform")? {
            Some(transform) => fields.blame(blob.transformed(&transform.about(center))),
            None => Ok(blob),
        }
    }
}
