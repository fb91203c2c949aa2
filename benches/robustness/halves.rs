//! Cuts every solid of some files through its centroid, and checks that the halves add up.
//!
//! `cargo run --release --example halves -- part.step ...`

use std::error::Error;

use spokeshave::prelude::*;

/// Three that run through the edges and seams of a symmetric part, and one that does not.
const NORMALS: [[f64; 3]; 4] =
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.3, -0.5, 0.8]];

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let mut passed = [0; NORMALS.len()];
    for path in &paths {
        let document = Document::open(path)?;
        let mut solids: Vec<&Solid> =
            document.parts().iter().filter_map(|part| part.shape().as_solid()).collect();
        solids.sort_by_key(|&solid| std::ptr::from_ref(solid));
        solids.dedup_by_key(|solid| std::ptr::from_ref(*solid));
        solids.retain(|solid| solid.is_closed());
        for (normal, passed) in NORMALS.into_iter().zip(&mut passed) {
            match solids.iter().try_for_each(|solid| halve(solid, normal)) {
                Ok(()) => *passed += 1,
                Err(error) => println!("{path}, across {normal:?}: {error}"),
            }
        }
    }
    for (normal, passed) in NORMALS.into_iter().zip(passed) {
        println!("across {normal:?}: {passed} of {} files add up", paths.len());
    }
    Ok(())
}

fn halve(solid: &Solid, normal: [f64; 3]) -> Result<(), Box<dyn Error>> {
    let whole = solid.mass_properties();
    let halves = solid.split(&Plane::through(whole.centroid, normal)?)?;
    let [below, above] = [&halves.below, &halves.above].map(|half| half.solid().volume());
    // The gaps of an imported solid leave its volume that uncertain.
    let gap = solid.edges().map(|edge| edge.tolerance()).fold(0.0, f64::max);
    if below.min(above) <= 0.0 || (below + above - whole.volume).abs() > gap * whole.area {
        return Err(format!("{below} and {above} do not make {}", whole.volume).into());
    }
    Ok(())
}
