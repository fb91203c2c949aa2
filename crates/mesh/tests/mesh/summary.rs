use spokeshave_math::Transform3;
use spokeshave_mesh::{Color, Instance, Material, Mesh, Scene};

use crate::{CORNERS, SIDES, mesh};

const TETRAHEDRON: &str = "\
triangles: 4
points: 4
vertices: 4
faces: 4
edges: 0
closed: yes
components: 1
genus: 0
bounds: (0, 0, 0) to (1, 2, 3)
area: 9
volume: 1
centroid: (0.25, 0.5, 0.75)
positions:
  (0, 0, 0)
  (0, 0, 3)
  (0, 2, 0)
  (1, 0, 0)
";

fn text(mesh: &Mesh) -> String {
    mesh.summary().to_string()
}

#[test]
fn rounding_negative_zero_and_order_do_not_show() {
    let clean = mesh(&CORNERS, &SIDES);
    assert_eq!(text(&clean), TETRAHEDRON);
    assert_eq!(format!("{:?}", clean.summary()), TETRAHEDRON);
    assert_eq!(
        text(&clean.transformed(&Transform3::translation([-1e-13; 3])).unwrap()),
        TETRAHEDRON
    );
    let (mut corners, mut sides) = (CORNERS, SIDES.map(|side| side.map(|corner| 3 - corner)));
    corners.reverse();
    sides.rotate_left(1);
    assert_eq!(text(&mesh(&corners, &sides)), TETRAHEDRON);
}

#[test]
fn a_figure_on_a_tie_or_a_power_of_ten_rounds_one_way() {
    // The first has a tie in a coordinate, the second a diagonal of 10, the third a volume of 10.
    for (far, shown) in [
        ([1.00005, 2.0, -2.00015], "(0, 0, -2.0002) to (1.0001, 2, 0)"),
        ([4.8, 6.4, 6.0], "centroid: (1.2, 1.6, 1.5)"),
        ([3.0, 4.0, 5.0], "volume: 10\n"),
    ] {
        let [low, exact, high] = [-4.0, 0.0, 4.0].map(|ulps| {
            let [x, y, z] = far.map(|value| value * (1.0 + ulps * f64::EPSILON));
            text(&mesh(&[[0.0; 3], [x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]], &SIDES))
        });
        assert!(exact.contains(shown), "{exact}");
        assert_eq!([&low, &high], [&exact; 2]);
    }
}

#[test]
fn a_volume_that_is_only_rounding_is_zero() {
    let flat = mesh(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.3, 0.3, 0.0]], &SIDES);
    let turned = flat.transformed(&Transform3::rotation([1.0, 2.0, 3.0], 1.0)).unwrap();
    assert!(turned.volume() != 0.0);
    assert!(text(&turned).contains("area: 2\nvolume: 0\npositions"), "{}", text(&turned));
}

#[test]
fn a_precision_sets_the_digits() {
    let third = mesh(&CORNERS, &SIDES).transformed(&Transform3::scaling(1.0 / 3.0)).unwrap();
    assert!(
        format!("{:.2}", third.summary()).contains("to (0.3, 0.7, 1)\narea: 1\nvolume: 0.037\n")
    );
}

#[test]
fn a_scene_lists_its_instances_above_each_mesh() {
    let mut scene = Scene::from(mesh(&CORNERS, &SIDES));
    let turn = Transform3::rotation([0.0, 0.0, 1.0], 90_f64.to_radians() + 1e-14);
    let copy = Instance::new("two\nlines", scene.instances()[0].mesh())
        .with_placement(turn.then(&Transform3::translation([5.0, -1e-14, 0.0])))
        .with_material(Material::from(Color::new(255, 0, 0)));
    scene.add_instance(copy).unwrap();
    scene.add_mesh(Mesh::default());
    let copy = r"== two\nlines, #ff0000, at (5, 0, 0), x to (0, 1, 0), y to (-1, 0, 0)";
    assert_eq!(
        scene.summary().to_string(),
        format!("== part\n{copy}\n{TETRAHEDRON}== (not placed)\npoints: 0\nedges: 0\n")
    );
}
