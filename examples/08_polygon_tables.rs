//! Polygon tables and Euler's formula.
//!
//! docs/tutorials/08_polygon_tables.md explains it.

use std::error::Error;
use std::f64::consts::TAU;

use spokeshave::prelude::*;

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all("target/tutorials")?;

    // A pyramid. Polygons list their vertices counter-clockwise as seen from outside.
    let vertices =
        [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0], [1.0, 1.0, 3.0]];
    let mut polygons =
        vec![vec![0, 3, 2, 1], vec![0, 1, 4], vec![1, 2, 4], vec![2, 3, 4], vec![3, 0, 4]];
    let pyramid = PolygonTables::from_indexed(vertices, &polygons)?;
    assert!(pyramid.check().is_empty());
    assert!((pyramid.to_solid()?.volume() - 4.0).abs() < 1e-12);

    // The edge table is worked out, and links each way.
    for (edge, ends) in (0..).zip(pyramid.edges()) {
        let sides = Vec::from_iter(pyramid.edge_polygons(edge));
        println!("edge {edge}: vertices {ends:?}, polygons {sides:?}");
        assert_eq!(sides.len(), 2);
    }
    let base = pyramid.plane(0).ok_or("the base has no area")?;
    assert_eq!(base.coefficients(), [0.0, 0.0, -1.0, 0.0]);
    assert!(base.is_inside([1.0, 1.0, 1.0]));

    // Tables may be wrong, and can say how. A polygon that is turned over clashes along each side.
    polygons[1].reverse();
    let problems = PolygonTables::from_indexed(vertices, &polygons)?.check();
    assert_eq!(problems.len(), 3);
    assert!(problems[0].to_string().contains("face opposite ways"));

    // V - E + F is 2 for every polyhedron without a handle.
    let options = DrawOptions::default().with_size([150, 150]).with_camera(View::Trimetric);
    let lines = options.with_style(Style::HiddenLine).with_dashed(true);
    for (kind, expected, name) in [
        (Platonic::Tetrahedron, [4, 6, 4], "08_tetrahedron.svg"),
        (Platonic::Cube, [8, 12, 6], "08_cube.svg"),
        (Platonic::Octahedron, [6, 12, 8], "08_octahedron.svg"),
        (Platonic::Dodecahedron, [20, 30, 12], "08_dodecahedron.svg"),
        (Platonic::Icosahedron, [12, 30, 20], "08_icosahedron.svg"),
    ] {
        let solid = Solid::platonic(kind, 1.0)?;
        let counts = solid.counts();
        assert_eq!([counts.vertices, counts.edges, counts.faces], expected);
        assert_eq!(counts.euler_characteristic(), 2);
        draw(&solid, &lines)?.save(format!("target/tutorials/{name}"))?;
    }

    // Each handle takes 2 away. This ring has 12 stations of 6 vertices.
    let place = |k: u32| {
        let (u, v) = (TAU * f64::from(k / 6) / 12.0, TAU * f64::from(k % 6) / 6.0);
        [(3.0 + v.cos()) * u.cos(), (3.0 + v.cos()) * u.sin(), v.sin()]
    };
    let quad =
        |k: u32| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| (k / 6 + i) % 12 * 6 + (k + j) % 6);
    let ring = PolygonTables::from_indexed((0..72).map(place), (0..72).map(quad))?;
    assert_eq!((ring.vertices().len(), ring.edges().len(), ring.polygons().len()), (72, 144, 72));

    let ring = ring.to_solid()?.with_material(Color::new(230, 180, 90));
    assert_eq!(ring.genus(), 1);
    draw(&ring, &DrawOptions::default().with_size([380, 260]))?
        .save("target/tutorials/08_ring.png")?;
    Ok(())
}
