//! Products, their units, and the assembly that places them.

use rustc_hash::FxHashMap;
use spokeshave_brep::{BrepError, Solid};
use spokeshave_math::tolerance::ANGULAR;
use spokeshave_math::{Frame, Transform3};

use super::topology::Items;
use super::{Id, LengthUnit, Output, Real, StepPart, StepWriteError, add, list};
use crate::part21::string::encode;

#[derive(Clone, Copy)]
struct Product {
    definition: Id,
    representation: Id,
    origin: Id,
}

/// Where a placement takes the world frame, if it only moves and turns.
fn rigid(placement: &Transform3) -> Option<Frame> {
    let keeps_size = placement.uniform_scale().is_some_and(|scale| (scale - 1.0).abs() <= ANGULAR);
    Frame::WORLD.transformed(placement).ok().filter(|_| keeps_size && !placement.is_mirror())
}

impl Output {
    pub(super) fn products(
        &mut self,
        parts: &[&StepPart<'_>],
        name: &str,
    ) -> Result<(), StepWriteError> {
        let mut written: FxHashMap<_, Vec<(&StepPart<'_>, Product)>> = FxHashMap::default();
        let mut placed = Vec::new();
        for &part in parts {
            let blame = |cause| StepWriteError::Geometry { part: part.name.into(), cause };
            // An assembly can neither scale nor mirror, so such a part gets geometry of its own.
            let Some(frame) = rigid(&part.placement) else {
                let solid = part.solid.transformed(&part.placement).map_err(blame)?;
                placed.push((part.name, self.part(part, &solid).map_err(blame)?, Frame::WORLD));
                continue;
            };
            let alike = written.entry((std::ptr::from_ref(part.solid), part.name)).or_default();
            let same = alike.iter().find(|(other, _)| {
                other.material == part.material && other.face_names == part.face_names
            });
            let product = match same {
                Some(&(_, product)) => product,
                None => {
                    alike.push((part, self.part(part, part.solid).map_err(blame)?));
                    alike[alike.len() - 1].1
                }
            };
            placed.push((part.name, product, frame));
        }
        if !matches!(placed[..], [(_, _, frame)] if frame == Frame::WORLD) {
            self.assembly(
                if name.is_empty() { "assembly" } else { name },
                &placed,
                parts[0].solid.tolerance(),
            );
        }
        Ok(())
    }

    fn part(&mut self, part: &StepPart<'_>, solid: &Solid) -> Result<Product, BrepError> {
        let Items { solids, sheets, styles } = self.bodies(part, solid)?;
        let widest =
            solid.vertices().map(|vertex| vertex.tolerance()).fold(solid.tolerance(), f64::max);
        let (context, origin) = (self.context(widest), self.frame(&Frame::WORLD));
        let kind = match (solids.is_empty(), sheets.is_empty()) {
            (_, true) => "ADVANCED_BREP_SHAPE_REPRESENTATION",
            (true, _) => "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
            _ => "SHAPE_REPRESENTATION",
        };
        let items = list([origin].iter().chain(&solids).chain(&sheets));
        let representation = add!(self, "{kind}('',{items},{context})");
        if !styles.is_empty() {
            add!(
                self,
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},{context})",
                list(styles)
            );
        }
        Ok(self.product(part.name, representation, origin))
    }

    fn product(&mut self, name: &str, representation: Id, origin: Id) -> Product {
        let name = encode(name);
        let application = add!(self, once "APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        add!(self, once "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})");
        let context = add!(self, once "PRODUCT_CONTEXT('',{application},'mechanical')");
        let design =
            add!(self, once "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')");
        let product = add!(self, "PRODUCT({name},{name},'',({context}))");
        add!(self, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))");
        let formation = add!(self, "PRODUCT_DEFINITION_FORMATION('','',{product})");
        let definition = add!(self, "PRODUCT_DEFINITION('design','',{formation},{design})");
        let shape = add!(self, "PRODUCT_DEFINITION_SHAPE('','',{definition})");
        add!(self, "SHAPE_DEFINITION_REPRESENTATION({shape},{representation})");
        Product { definition, representation, origin }
    }

    fn assembly(&mut self, name: &str, placed: &[(&str, Product, Frame)], uncertainty: f64) {
        let (context, origin) = (self.context(uncertainty), self.frame(&Frame::WORLD));
        let frames: Vec<Id> = placed.iter().map(|(_, _, frame)| self.frame(frame)).collect();
        let whole = add!(
            self,
            "SHAPE_REPRESENTATION('',{},{context})",
            list([origin].iter().chain(&frames))
        );
        let parent = self.product(name, whole, origin).definition;
        for (number, (&(name, product, _), frame)) in (1_usize..).zip(placed.iter().zip(frames)) {
            let (Product { definition, representation, origin }, name) = (product, encode(name));
            let motion = add!(self, "ITEM_DEFINED_TRANSFORMATION('','',{origin},{frame})");
            let relation = add!(
                self,
                "(REPRESENTATION_RELATIONSHIP('','',{representation},{whole})\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
                 SHAPE_REPRESENTATION_RELATIONSHIP())"
            );
            let usage = add!(
                self,
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{name},'',{parent},{definition},$)"
            );
            let shape = add!(self, "PRODUCT_DEFINITION_SHAPE('','',{usage})");
            add!(self, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})");
        }
    }

    /// A coordinate space of its own, which each product must have.
    fn context(&mut self, uncertainty: f64) -> Id {
        let prefix = match self.unit {
            LengthUnit::Metre => "$",
            LengthUnit::Centimetre => ".CENTI.",
            _ => ".MILLI.",
        };
        let mut length = add!(self, once "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))");
        if let LengthUnit::Inch | LengthUnit::Foot = self.unit {
            let name = if self.unit == LengthUnit::Inch { "INCH" } else { "FOOT" };
            let size = Real(self.unit.millimetres());
            let size = add!(self, once "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),{length})");
            let powers = add!(self, once "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
            length = add!(self, once "(CONVERSION_BASED_UNIT('{name}',{size})LENGTH_UNIT()NAMED_UNIT({powers}))");
        }
        let angle = add!(self, once "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let solid_angle =
            add!(self, once "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        let accuracy = self.length(uncertainty);
        let accuracy = add!(
            self,
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({accuracy}),{length},'distance_accuracy_value','')"
        );
        add!(
            self,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT('','3D'))"
        )
    }
}
