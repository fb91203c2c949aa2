use std::borrow::Cow;
use std::fmt::Write;

use serde_json::{Value, json};
use spokeshave::brep::PolygonTables;
use spokeshave::io::Part;
use spokeshave::mesh::Material;
use spokeshave::tessellate::{MeshOptions, Tessellate};

use super::{Outcome, Result, figure};
use crate::console::{Console, printable};
use crate::input::Input;

/// Significant digits of a figure for people.
const DIGITS: usize = 7;

const EXAMPLES: &str = "\
Examples:
  spokeshave tables bracket.stl
  spokeshave tables bracket.json --tolerance 0.5 --json";

/// Print each part's vertex, edge, surface and attribute tables, and check them
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// How far the triangles that stand for a part with curves or holes may be from it
    /// [default: 1/1000 of its bounding diagonal]
    #[arg(long, value_name = "LENGTH", value_parser = crate::meshing::length, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Outcome> {
        let document = self.input.open(console)?;
        let (mut printed, mut missing) = (Vec::new(), document.failures().len());
        for part in document.parts() {
            match self.tables_of(part, console) {
                Ok(tables) if self.json => printed.push(as_json(part.name(), &tables).to_string()),
                Ok(tables) => printed.push(as_text(part.name(), &tables)?),
                Err(error) => {
                    let message =
                        format!("{}: {:?}: {error}", self.input.path.display(), part.name());
                    if !self.input.keep_going {
                        return Err(message.into());
                    }
                    console.missing(message);
                    missing += 1;
                }
            }
        }
        console.result(&match self.json {
            true => format!("{{\"parts\": [\n  {}\n]}}\n", printed.join(",\n  ")),
            false => printed.join("\n"),
        })?;
        Ok(Outcome::with_missing(missing))
    }

    fn tables_of<'a>(&self, part: &'a Part, console: &Console) -> Result<Cow<'a, PolygonTables>> {
        if let Some(tables) = part.polygons().filter(|_| !self.input.mends()) {
            return Ok(Cow::Borrowed(tables));
        } else if part.shape().as_curve().is_some() {
            return Err("a curve has no polygons".into());
        }
        let shape = part.shape().transformed(part.placement())?;
        let tables = match shape.as_solid().and_then(|solid| PolygonTables::from_solid(solid).ok())
        {
            Some(tables) => tables,
            None => {
                console.note(format_args!(
                    "{:?} has curves or holes, so these are its triangles",
                    part.name()
                ));
                let tolerance = self.tolerance.unwrap_or(shape.bounds().diagonal() / 1000.0);
                PolygonTables::from_mesh(&shape.tessellate(&MeshOptions::new(tolerance))?)?
            }
        };
        let Some(material) = part.material() else { return Ok(Cow::Owned(tables)) };
        let materials = [tables.materials(), std::slice::from_ref(material)].concat();
        let own = Some(materials.len() as u32 - 1);
        let rows =
            (0..tables.polygons().len() as u32).map(|row| tables.polygon_material(row).or(own));
        let rows = Vec::from_iter(rows);
        Ok(Cow::Owned(tables.with_materials(materials, rows)?))
    }
}

fn texture_type(material: &Material) -> Option<&'static str> {
    material.texture().map(|texture| texture.format().media_type())
}

fn as_json(name: &str, tables: &PolygonTables) -> Value {
    let vertices = (tables.vertices().iter().zip(0..))
        .map(|(point, row)| json!({"point": point, "edges": tables.vertex_edges(row)}));
    let edges = tables.edges().iter().zip(0..).map(|(ends, row)| {
        json!({"vertices": ends, "polygons": Vec::from_iter(tables.edge_polygons(row))})
    });
    let polygons = tables.polygons().zip(0..).map(|(ring, row)| {
        json!({
            "vertices": ring,
            "edges": tables.polygon_edges(row),
            "plane": tables.plane(row).map(|plane| plane.coefficients()),
            "attribute": tables.polygon_material(row),
        })
    });
    let attributes = tables.materials().iter().map(|material| {
        json!({
            "color": material.color(),
            "transparency": material.transparency(),
            "reflectivity": material.reflectivity(),
            "texture": texture_type(material),
        })
    });
    json!({
        "name": name,
        "vertices": Value::from_iter(vertices),
        "edges": Value::from_iter(edges),
        "polygons": Value::from_iter(polygons),
        "attributes": Value::from_iter(attributes),
        "problems": Value::from_iter(tables.check().iter().map(ToString::to_string)),
    })
}

fn as_text(name: &str, tables: &PolygonTables) -> Result<String> {
    fn names(letter: char, rows: impl IntoIterator<Item = u32>) -> String {
        Vec::from_iter(rows.into_iter().map(|row| format!("{letter}{row}"))).join(" ")
    }
    let figures =
        |values: &[f64]| Vec::from_iter(values.iter().map(|&v| figure(v, DIGITS))).join(", ");
    let mut text = format!("{}\n", printable(name));
    let vertices = tables.vertices().iter().zip(0..).map(|(point, row)| {
        let edges = tables.vertex_edges(row).iter().copied();
        vec![names('V', [row]), figures(point.coords.as_slice()), names('E', edges)]
    });
    write_table(&mut text, &["vertex", "x, y, z", "edges"], vertices.collect())?;
    let edges = tables.edges().iter().zip(0..).map(|(&ends, row)| {
        vec![names('E', [row]), names('V', ends), names('S', tables.edge_polygons(row))]
    });
    write_table(&mut text, &["edge", "vertices", "surfaces"], edges.collect())?;
    let polygons = tables.polygons().zip(0..).map(|(ring, row)| {
        vec![
            names('S', [row]),
            names('V', ring.iter().copied()),
            names('E', tables.polygon_edges(row).iter().copied()),
            tables.plane(row).map_or("none".into(), |plane| figures(&plane.coefficients())),
            names('A', tables.polygon_material(row)),
        ]
    });
    write_table(
        &mut text,
        &["surface", "vertices", "edges", "A, B, C, D", "attribute"],
        polygons.collect(),
    )?;
    let attributes = tables.materials().iter().zip(0..).map(|(material, row)| {
        vec![
            names('A', [row]),
            material.color().to_string(),
            figures(&[material.transparency()]),
            figures(&[material.reflectivity()]),
            texture_type(material).unwrap_or_default().into(),
        ]
    });
    let heads = ["attribute", "colour", "transparency", "reflectivity", "texture"];
    write_table(&mut text, &heads, attributes.collect())?;
    let problems = tables.check();
    text += if problems.is_empty() { "\n  consistent\n" } else { "\n" };
    problems.iter().try_for_each(|problem| writeln!(text, "  problem: {problem}"))?;
    Ok(text)
}

fn write_table(text: &mut String, heads: &[&str], mut rows: Vec<Vec<String>>) -> std::fmt::Result {
    /// One long cell does not widen a whole column beyond this.
    const WIDEST: usize = 48;
    if rows.is_empty() {
        return Ok(());
    }
    rows.insert(0, heads.iter().map(ToString::to_string).collect());
    let width = |column| {
        rows.iter()
            .map(|row: &Vec<String>| String::len(&row[column]))
            .max()
            .unwrap_or(0)
            .min(WIDEST)
    };
    let widths = Vec::from_iter((0..heads.len()).map(width));
    text.push('\n');
    rows.iter().try_for_each(|row| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:width$}"));
        writeln!(text, "{}", String::from_iter(cells).trim_end())
    })
}
