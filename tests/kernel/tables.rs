//! Polygon tables, and the solids that they become.

use approx::assert_relative_eq;
use spokeshave::brep::{FacetOptions, PolygonPlane, TableError, TableProblem};
use spokeshave::prelude::*;

use crate::assert_solid;

fn polygons_of(tables: &PolygonTables) -> Vec<Vec<Point3>> {
    (0..tables.polygons().len() as u32).map(|row| tables.polygon_points(row).collect()).collect()
}

fn cube_at(corner: [f64; 3]) -> Vec<Vec<Point3>> {
    let cube = Solid::cuboid([1.0; 3]).unwrap().translated(corner).unwrap();
    polygons_of(&PolygonTables::from_solid(&cube).unwrap())
}

#[test]
fn the_plane_through_three_points_has_the_origin_inside() {
    let plane = PolygonPlane::through([[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]]).unwrap();
    assert_eq!(plane.coefficients(), [0.0, 0.0, 1.0, -1.0]);
    assert!(plane.is_inside([0.0; 3]) && !plane.is_inside([0.0, 0.0, 2.0]));
    // The first three corners turn right, and the polygon is far from the origin.
    let dart = [[4.0, 0.0], [1.0, 1.0], [0.0, 4.0], [0.0, 0.0]].map(|[x, y]| [x + 1e9, y, 5.0]);
    assert_eq!(PolygonPlane::through(dart).unwrap().coefficients(), [0.0, 0.0, 1.0, -5.0]);
}

#[test]
fn strips_and_grids_have_their_counts_and_face_one_way() {
    let strip =
        PolygonTables::from_strip((0..9).map(|i| [f64::from(i % 2), f64::from(i / 2), 0.0]))
            .unwrap();
    let row = |i| Vec::from_iter((0..8).map(|j| Point3::new(f64::from(i), f64::from(j), 0.0)));
    let grid = PolygonTables::from_grid(&Vec::from_iter((0..6).map(row))).unwrap();
    for (tables, count) in [(strip, 7), (grid, 35)] {
        assert_eq!(tables.polygons().len(), count as usize);
        assert!((0..count).all(|row| tables.plane(row).unwrap().normal() == Vector3::z()));
    }
}

#[test]
fn the_three_forms_convert_into_one_another() {
    let tables = PolygonTables::from_explicit(cube_at([0.0; 3])).unwrap();
    assert_eq!((tables.vertices().len(), tables.edges().len(), tables.check()), (8, 12, vec![]));
    assert!((0..8).all(|v| tables.vertex_edges(v).len() == 3));
    assert!((0..12).all(|e| tables.edge_polygons(e).all(|p| tables.polygon_edges(p).contains(&e))));
    let (points, edges) = (tables.vertices().to_vec(), tables.edges().to_vec());
    assert_eq!(PolygonTables::from_indexed(points.clone(), tables.polygons()).unwrap(), tables);
    let by_edges = (0..6).map(|polygon| tables.polygon_edges(polygon));
    assert_eq!(PolygonTables::from_edges(points, edges, by_edges).unwrap(), tables);
}

#[test]
fn each_inconsistency_is_named() {
    let points = [
        [0.0; 3],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.4],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
        [0.0, -1.0, 0.0],
    ];
    let edges = [[0, 1], [1, 2], [2, 3], [3, 0], [3, 4]];
    let open = PolygonTables::from_edges(points, edges, [[0, 1, 2]]);
    assert!(matches!(open, Err(TableError::OpenPolygon { polygon: 0, vertex: 3, .. })));
    let problems = PolygonTables::from_edges(points, edges, [[0, 1, 2, 3]]).unwrap().check();
    assert_eq!(problems[0], TableProblem::LooseVertex { vertex: 4 });
    assert_eq!(problems[6], TableProblem::LooseEdge { edge: 4 });
    assert!(matches!(problems[7], TableProblem::NotPlanar { polygon: 0, .. }));
    let check =
        |polygons: &[[u32; 3]]| PolygonTables::from_indexed(points, polygons).unwrap().check();
    assert!(
        check(&[[0, 1, 3], [0, 1, 4]]).contains(&TableProblem::Clash { edge: 0, polygons: [0, 1] })
    );
    assert!(
        check(&[[0, 1, 3], [0, 1, 4], [1, 0, 5]])
            .contains(&TableProblem::Junction { edge: 0, count: 3 })
    );
}

#[test]
fn orientation_is_mended_and_a_void_stays_one() {
    let inner = cube_at([1.0; 3]);
    let mut polygons = cube_at([0.0; 3]);
    polygons.iter_mut().flatten().for_each(|point| *point *= 3.0);
    polygons.iter_mut().skip(2).for_each(|ring| ring.reverse());
    let tables = PolygonTables::from_explicit([polygons, inner].concat()).unwrap();
    assert!(!tables.to_solid().unwrap().is_closed());
    let mended =
        tables.to_solid_with(&FacetOptions::default().with_mend_orientation(true)).unwrap();
    assert_solid(&mended.solid, 26.0, 0);
    assert_eq!(mended.turned, Vec::from_iter(2..12));
}

#[test]
fn cubes_that_share_an_edge_become_two_shells() {
    let tables =
        PolygonTables::from_explicit([cube_at([0.0; 3]), cube_at([1.0, 1.0, 0.0])].concat());
    let solid = tables.unwrap().to_solid().unwrap();
    assert_solid(&solid, 2.0, 0);
    assert_eq!((solid.shells().len(), solid.vertices().len()), (2, 16));
}

#[test]
fn slivers_are_closed_up_and_warped_polygons_are_cut() {
    let points = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0], [1.0, 0.0, 0.0]];
    let faces = [[0, 2, 1], [0, 1, 4], [0, 4, 3], [4, 1, 3], [1, 2, 3], [2, 0, 3]];
    assert_solid(
        &PolygonTables::from_indexed(points, faces).unwrap().to_solid().unwrap(),
        4.0 / 3.0,
        0,
    );

    let comb =
        [[1.0, 0.0, 0.0], [2.0, 8.0, 0.0], [2.0, 9.0, 1e-4], [1.0, 1.0, 0.0], [0.0, 9.0, 0.0]];
    let sheet = PolygonTables::from_explicit([comb]).unwrap().to_solid().unwrap();
    assert_eq!(sheet.faces().len(), 3);
    let bow_tie = [[0.0; 3], [3.0, 3.0, 0.0], [3.0, 0.0, 0.0], [0.0, 1.5, 0.0]];
    let bow_tie = PolygonTables::from_explicit([bow_tie]).unwrap();
    assert_eq!(bow_tie.check().last(), Some(&TableProblem::Tangled { polygon: 0 }));
    assert_eq!(bow_tie.to_solid().unwrap().faces().len(), 2);
    assert_relative_eq!(sheet.area(), 1.5, max_relative = 1e-5);
}

#[test]
fn merging_coplanar_triangles_gives_back_faces_with_holes() {
    let frame =
        Profile::from_svg("M 0 0 H 3 V 3 H 0 Z M 1 1 H 2 V 2 H 1 Z").unwrap().extrude(1.0).unwrap();
    assert!(matches!(PolygonTables::from_solid(&frame), Err(TableError::NotAPolygon(_))));
    let tables =
        PolygonTables::from_mesh(&frame.tessellate(&MeshOptions::new(0.1)).unwrap()).unwrap();
    let merged = tables.to_solid_with(&FacetOptions::default().with_merge_coplanar(true)).unwrap();
    assert_solid(&merged.solid, 8.0, 1);
    assert_eq!(merged.solid.counts(), frame.counts());
}

#[test]
fn a_closed_display_mesh_becomes_a_faceted_solid() {
    let mesh = Solid::torus(3.0, 1.0).unwrap().tessellate(&MeshOptions::new(0.05)).unwrap();
    assert_solid(&PolygonTables::from_mesh(&mesh).unwrap().to_solid().unwrap(), mesh.volume(), 1);
}
