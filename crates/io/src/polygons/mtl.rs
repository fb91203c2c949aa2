//! The materials that an OBJ file names.

use std::collections::{HashMap, HashSet};

use spokeshave_mesh::{Color, Material};

use super::words::lines;
use crate::read::{Input, quoted};
use crate::{Document, NoteKind};

#[derive(Default)]
pub(super) struct Library {
    materials: HashMap<String, Material>,
    loaded: HashSet<String>,
}

impl Library {
    pub(super) fn get(&self, name: &str) -> Option<&Material> {
        self.materials.get(name)
    }

    /// Reads what follows `mtllib`: one name that may hold spaces, or else several.
    pub(super) fn load(&mut self, names: &str, input: &Input<'_>, document: &mut Document) {
        if !self.loaded.insert(names.into()) {
            return;
        }
        let each = || names.split_whitespace().map(|name| input.text_beside(name)).collect();
        let Some::<Vec<String>>(texts) =
            input.text_beside(names).map(|text| vec![text]).or_else(each)
        else {
            let message = format!("the materials in {} could not be read", quoted(names));
            return document.note(NoteKind::Skipped, message);
        };
        let textures = texts.iter().map(|text| self.read(text)).sum();
        document.note_skipped(textures, "textures");
    }

    /// Takes colour, transparency and reflectivity, and returns the number of textures.
    fn read(&mut self, text: &str) -> usize {
        let (mut name, mut textures) = ("", 0);
        for mut words in lines(text) {
            let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
            let shares = words.clone().map_while(|word| word.parse::<f64>().ok());
            let shares = Vec::from_iter(shares.map(|share| share.clamp(0.0, 1.0)));
            if keyword == "newmtl" {
                name = words.rest();
            }
            let material = self.materials.entry(name.into()).or_default();
            let changed = match (&*keyword, &shares[..]) {
                ("kd", &[r, g, b]) => {
                    Some(material.clone().with_color(Color::from_fractions([r, g, b])))
                }
                ("kd", &[grey]) => {
                    Some(material.clone().with_color(Color::from_fractions([grey; 3])))
                }
                ("d", &[opacity]) => material.clone().with_transparency(1.0 - opacity).ok(),
                ("tr", &[clear]) => material.clone().with_transparency(clear).ok(),
                ("ks", &[r, g, b]) => material.clone().with_reflectivity(r.max(g).max(b)).ok(),
                _ => None,
            };
            textures += usize::from(keyword == "map_kd");
            if let Some(changed) = changed {
                *material = changed;
            }
        }
        textures
    }
}
