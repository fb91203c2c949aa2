use spokeshave_brep::Solid;

use super::ShapeType;
use crate::model::fault::Fault;
use crate::model::json::Node;
use crate::read::quoted;
use crate::{Part, Shape};

pub(super) const IMPORT: ShapeType = ShapeType {
    name: "import",
    fields: &["path", "part"],
    build: |fields| {
        let node: &Node<'_> = fields.required("path")?;
        let mut parts = node.blame(node.importer.open(node.read()?))?;
        if let Some(choice) = fields.optional::<&Node<'_>>("part")? {
            const SHOWN: usize = 8;
            let name: &str = choice.read()?;
            let names: Vec<_> = parts.iter().take(SHOWN).map(|part| quoted(part.name())).collect();
            parts.retain(|part| part.name() == name);
            if parts.is_empty() {
                return Err(
                    choice.expected(&format!("the name of a part, such as {}", names.join(", ")))
                );
            }
        }
        let mut shapes =
            parts.iter().map(|part| node.blame(placed(part))).collect::<Result<Vec<_>, _>>()?;
        if shapes.len() == 1 {
            return Ok(shapes.remove(0));
        }
        let solids: Option<Solid> = shapes.iter().map(|shape| shape.as_brep().cloned()).collect();
        let message = "only solids and sheets can be imported together; choose one with \"part\"";
        Ok(solids.ok_or_else(|| Fault::invalid(node.offset, message))?.into())
    },
};

/// A part's shape where it stands, with the part's material on the faces that have none.
fn placed(part: &Part) -> Result<Shape, crate::ShapeError> {
    let mut shape = part.shape().transformed(part.placement())?;
    if let (Shape::Brep(solid), Some(material)) = (&mut shape, part.material()) {
        let plain: Vec<_> =
            solid.faces().filter(|f| f.material().is_none()).map(|f| f.id()).collect();
        plain.into_iter().for_each(|face| _ = solid.set_material(face, Some(material.clone())));
    }
    Ok(shape)
}
