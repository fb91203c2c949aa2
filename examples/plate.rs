//! Draws a drilled plate, measures it and saves its mesh: `cargo run --example plate [OUT]`.

use spokeshave::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let holes = [Profile::circle([10.0, 15.0], 4.0)?, Profile::circle([30.0, 15.0], 4.0)?];
    let plate = Profile::rectangle([40.0, 30.0])?.with_loops_of(holes)?.extrude(5.0)?;
    println!("genus {}, volume {:.3} mm³", plate.genus(), plate.volume());

    let mesh = plate.tessellate(&MeshOptions::new(0.01))?;
    print!("{}", mesh.summary());
    mesh.save(std::env::args_os().nth(1).unwrap_or("plate.glb".into()))?;
    Ok(())
}
