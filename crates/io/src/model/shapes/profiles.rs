use spokeshave_modeling::Profile;

use super::ShapeType;
use crate::limits::PROFILE_CHARACTERS;
use crate::model::fault::Fault;
use crate::model::json::Node;
use crate::model::value::FromNode;

impl<'a> FromNode<'a> for Profile {
    fn from_node(node: &'a Node<'a>) -> Result<Self, Fault> {
        let path_data: &str = node.read()?;
        if path_data.len() > PROFILE_CHARACTERS {
            return Err(Fault::limit(node.offset, "characters of path data", PROFILE_CHARACTERS));
        }
        node.blame(Self::from_svg(path_data))
    }
}

pub(super) const EXTRUDE: ShapeType = ShapeType {
    name: "extrude",
    fields: &["profile", "height"],
    build: |fields| {
        let height = fields.positive("height")?;
        Ok(fields.blame(fields.required::<Profile>("profile")?.extrude(height))?.into())
    },
};

pub(super) const REVOLVE: ShapeType = ShapeType {
    name: "revolve",
    fields: &["profile", "degrees"],
    build: |fields| {
        let radians = fields.optional("degrees")?.unwrap_or(360_f64).to_radians();
        Ok(fields.blame(fields.required::<Profile>("profile")?.revolve(radians))?.into())
    },
};
