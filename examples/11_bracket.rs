//! A machined bracket: booleans, mass properties, STEP and a drawing.
//!
//! docs/tutorials/11_bracket.md explains it.

use std::error::Error;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // The blank: a base, an upright and a rib. They overlap and lie flush, which is fine.
    let base =
        Profile::from_svg("M -40 0 V -40 a 10 10 0 0 1 10 -10 H 30 a 10 10 0 0 1 10 10 V 0 Z")?
            .extrude(10.0)?;
    let upright = Profile::from_svg("M -20 0 H 20 V 40 A 20 20 0 0 1 -20 40 Z")?
        .extrude(12.0)?
        .rotated(Vector3::x(), FRAC_PI_2)?;
    let side_on = Frame::new([3.0, 0.0, 0.0], -Vector3::x(), -Vector3::y())?;
    let rib = Profile::polygon([[12.0, 10.0], [42.0, 10.0], [12.0, 26.0]])?
        .extrude(6.0)?
        .transformed(&side_on.placement())?;
    let blank = base.union(&upright)?.union(&rib)?.with_material(Color::new(176, 186, 200));

    // The tools: a bore, and two counterbored holes. Their colour stays on the faces that they cut.
    let bore = Solid::cylinder(11.0, 12.0)?
        .rotated(Vector3::x(), FRAC_PI_2)?
        .translated([0.0, 0.0, 40.0])?;
    let drill = Profile::from_svg("M 0 0 H 4 V 6 H 7 V 10 H 0 Z")?.revolve(TAU)?;
    let tools =
        [bore, drill.translated([-26.0, -34.0, 0.0])?, drill.translated([26.0, -34.0, 0.0])?]
            .map(|tool| tool.with_material(Color::new(235, 170, 80)));

    let operands = [&blank].into_iter().chain(&tools);
    let machined = combine(Operation::Difference, operands, &BooleanOptions::default())?;
    let bracket = machined.solid();
    assert_eq!(bracket.genus(), 3);

    // Each face knows which operand it came from. Operand 0 is the blank.
    let cut = bracket.faces().filter(|face| machined.origins(face.id())[0].operand > 0);
    let cut_area: f64 = cut.map(|face| face.area()).sum();
    assert!((cut_area - PI * (22.0 * 12.0 + 2.0 * (48.0 + 33.0 + 56.0))).abs() < 1e-6);

    // Measures come from the exact faces, not from a mesh.
    let mass = bracket.mass_properties();
    let added = (3800.0 + 50.0 * PI) * 10.0 + (1200.0 + 200.0 * PI) * 12.0 + 240.0 * 6.0;
    let removed = PI * (121.0 * 12.0 + 2.0 * (16.0 * 6.0 + 49.0 * 4.0));
    assert!((mass.volume - (added - removed)).abs() < 1e-6);
    assert!(mass.centroid.x.abs() < 1e-9);
    let density = 2.7e-3; // Aluminium, in g/mm³.
    println!("{:.1} g, centred {:.2} mm above the base", mass.volume * density, mass.centroid.z);
    println!("{:.0} g mm² about the upright axis", mass.inertia[(2, 2)] * density);

    // STEP keeps the exact surfaces, for other CAD systems. STL has triangles, for a printer.
    Document::from(Part::new("bracket", bracket.clone()))
        .save("target/tutorials/11_bracket.step")?;
    let copy = &Document::open("target/tutorials/11_bracket.step")?.solids()?[0];
    assert_eq!(copy.faces().len(), bracket.faces().len());
    assert!((copy.volume() - mass.volume).abs() < 1e-6);

    let mesh = bracket.tessellate(&MeshOptions::new(0.02))?;
    assert!(mesh.is_closed());
    mesh.save("target/tutorials/11_bracket.stl")?;

    let options = DrawOptions::default().with_size([520, 440]);
    draw(bracket, &options)?.save("target/tutorials/11_bracket.png")?;
    let lines = options.with_size([760, 620]).with_style(Style::HiddenLine).with_dashed(true);
    draw_sheet(bracket, &lines)?.save("target/tutorials/11_sheet.svg")?;
    Ok(())
}
