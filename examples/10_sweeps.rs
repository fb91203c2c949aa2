//! Extrude, revolve, sweep and loft.
//!
//! docs/tutorials/10_sweeps.md explains it.

use std::error::Error;
use std::f64::consts::{PI, TAU};

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // A link: a slot with round ends, and two loops inside it that become holes.
    let slot = Profile::from_svg("M 0 -10 H 40 A 10 10 0 0 1 40 10 H 0 A 10 10 0 0 1 0 -10 Z")?;
    let holes = [Profile::circle([0.0, 0.0], 5.0)?, Profile::circle([40.0, 0.0], 5.0)?];
    let link = slot.with_loops_of(holes)?.extrude(6.0)?;
    assert_eq!((link.faces().len(), link.genus()), (8, 2));
    show(link, (800.0 + 50.0 * PI) * 6.0, "10_extrude.png")?;

    // Three quarters of a pulley. By Pappus, each part of the section adds its area times the
    // distance that its centroid travels; the centroid of the groove is 4r/3π from its flat side.
    let section = Profile::from_svg("M 5 0 H 25 V 2 A 4 4 0 0 0 25 10 V 12 H 5 Z")?;
    let pulley = section.revolve(0.75 * TAU)?;
    let moment = 240.0 * 15.0 - 8.0 * PI * (25.0 - 16.0 / (3.0 * PI));
    show(pulley, 0.75 * TAU * moment, "10_revolve.png")?;

    // A spring. With the profile centred on the path, the volume is area times length.
    let helix = Helix::new(&Frame::WORLD, 12.0, 8.0, 3.0)?;
    let spring = Profile::circle([0.0, 0.0], 2.0)?.sweep(&helix.into())?;
    show(spring, 4.0 * PI * 3.0 * (TAU * 12.0).hypot(8.0), "10_sweep.png")?;

    // A post through three squares. Its side is 30 - 64 s (1 - s) at a share s of its height.
    let mut sections = Vec::new();
    for (side, z) in [(30.0, 0.0), (14.0, 20.0), (30.0, 40.0)] {
        let centred = Transform3::translation([-side / 2.0, -side / 2.0, z]);
        sections.push(LoftSection::new(Profile::rectangle([side, side])?, centred));
    }
    let post = loft(&sections, LoftStyle::Smooth)?;
    show(post, 40.0 * (900.0 - 3840.0 / 6.0 + 4096.0 / 30.0), "10_loft.png")?;

    // What would not be a solid is refused, with the reason and the place.
    let error = Profile::circle([1.0, 0.0], 2.0)?.revolve(TAU).unwrap_err();
    assert!(error.to_string().starts_with("the profile crosses the axis: its x runs from -1 to 3"));
    Ok(())
}

/// Checks a solid against the volume that it should have, and draws it.
fn show(solid: Solid, volume: f64, name: &str) -> Result<(), Box<dyn Error>> {
    assert!(solid.is_closed() && solid.validate().is_valid());
    assert!((solid.volume() / volume - 1.0).abs() < 1e-7, "{name}: {}", solid.volume());

    let solid = solid.with_material(Color::new(120, 170, 220));
    let picture = draw(&solid, &DrawOptions::default().with_size([340, 270]))?;
    Ok(picture.save(format!("target/tutorials/{name}"))?)
}
