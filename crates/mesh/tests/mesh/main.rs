//! Meshes whose answers are known in closed form.

mod compare;
mod summary;

use spokeshave_math::{Point2, Point3, Transform3, Vector3};
use spokeshave_mesh::{Color, EdgeKind, Material, Mesh, MeshBuilder, MeshVertex};

const CORNERS: [[f64; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
const SIDES: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]];

fn builder(points: &[[f64; 3]], triangles: &[[u32; 3]]) -> MeshBuilder {
    let mut builder = MeshBuilder::new();
    for &position in points {
        let point = builder.add_point(position.into());
        builder.add_vertex(MeshVertex { point, normal: Vector3::z(), uv: Point2::new(4.0, 5.0) });
    }
    for (id, &triangle) in (10..).zip(triangles) {
        builder.begin_face(id, None);
        builder.add_triangle(triangle);
    }
    builder
}

fn mesh(points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Mesh {
    builder(points, triangles).finish(0.5).unwrap()
}

#[test]
fn a_tetrahedron_keeps_its_volume_far_from_the_origin_and_in_a_mirror() {
    let far = Transform3::stretching([-2.0, 1.0, 1.0]).then(&Transform3::translation([1e9; 3]));
    let moved = mesh(&CORNERS, &SIDES).transformed(&far).unwrap();
    assert_eq!(moved.volume(), 2.0);
    assert_eq!(moved.centroid(), Some(Point3::new(1e9 - 0.5, 1e9 + 0.5, 1e9 + 0.75)));
    assert_eq!(moved.error_bound(), 1.0);
    assert!(moved.is_closed());
    let buffers = moved.gpu_buffers(Point3::new(1e9, 1e9, 1e9));
    assert_eq!(buffers.interleaved()[8..16], [-2.0, 0.0, 0.0, 0.0, 0.0, 1.0, 4.0, 5.0]);
}

#[test]
fn each_kind_of_topological_fault_names_its_offenders() {
    let rim = [[0, 2], [0, 3], [2, 3]];
    let open = mesh(&CORNERS, &SIDES[..3]).topology();
    assert_eq!((open.open_edges(), open.boundary_loops(), open.genus()), (&rim[..], 1, Some(0)));

    let flipped = mesh(&CORNERS, &[SIDES[0], SIDES[1], SIDES[2], [0, 2, 3]]).topology();
    assert_eq!((flipped.misoriented_edges(), flipped.genus()), (&rim[..], None));

    let points = [[0.0; 3]; 5];
    let book = mesh(&points, &[[0, 1, 2], [1, 0, 3], [0, 1, 4], [2, 2, 3]]).topology();
    assert_eq!((book.non_manifold_edges(), book.collapsed_triangles()), (&[[0, 1]][..], &[3][..]));

    let bow_tie = mesh(&points, &[[0, 1, 2], [2, 3, 4]]).topology();
    assert_eq!((bow_tie.non_manifold_points(), bow_tie.components()), (&[2][..], 2));
    assert!(![open, flipped, book, bow_tie].iter().any(|topology| topology.is_closed()));
}

#[test]
fn the_seven_point_torus_has_genus_one() {
    let triangles: Vec<_> = (0..7)
        .flat_map(|i| [[i, i + 1, i + 3], [i, i + 3, i + 2]])
        .map(|t| t.map(|i| i % 7))
        .collect();
    let topology = mesh(&[[0.0; 3]; 7], &triangles).topology();
    assert_eq!((topology.is_closed(), topology.genus()), (true, Some(1)));
}

#[test]
fn a_triangle_knows_its_face() {
    let mesh = mesh(&CORNERS, &SIDES);
    assert_eq!(mesh.face_of_triangle(2).map(|face| face.id()), Some(12));
    assert_eq!(mesh.face_of_triangle(4), None);
}

#[test]
fn bad_indices_and_numbers_are_refused() {
    let error = builder(&CORNERS, &[[0, 1, 4]]).finish(0.0).unwrap_err();
    assert_eq!(error.to_string(), "triangle 0 refers to vertex 4, but there are only 4");
    let error = builder(&[[0.0; 3], [f64::NAN; 3]], &[]).finish(0.0).unwrap_err();
    assert_eq!(error.to_string(), "point 1 is not finite");
    let mut stray = builder(&CORNERS, &SIDES);
    stray.add_edge(0, EdgeKind::Curve, [0, 9]);
    assert!(stray.finish(0.0).is_err());
    assert!(builder(&CORNERS, &SIDES).finish(f64::NAN).is_err());
}

#[test]
fn materials_are_checked_when_read() {
    let material: Material = serde_json::from_str(r##"{"color": "#89a"}"##).unwrap();
    assert_eq!(material, Color::new(0x88, 0x99, 0xaa).into());
    assert_eq!(material.color().to_string(), "#8899aa");
    for bad in [r#"{"transparency": 2}"#, r##"{"color": "#éé89"}"##, r#"{"texture": [1]}"#] {
        assert!(serde_json::from_str::<Material>(bad).is_err(), "{bad}");
    }
}
