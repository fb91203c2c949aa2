use std::f64::consts::PI;

use spokeshave::draw::{DrawError, Shading};
use spokeshave::mesh::Texture;
use spokeshave::prelude::*;

use super::{block, picture, scene, window};

fn bare(view: View) -> DrawOptions {
    window(view, [0.0; 3]).with_edges(false).with_background(None)
}

fn at(drawing: &Drawing, [x, y]: [usize; 2]) -> [u8; 4] {
    drawing.to_image().pixels()[200 * y + x]
}

fn tile(y: f64, material: Material) -> Part {
    Part::new("tile", block([-5.0, y, -5.0], [10.0, 1.0, 10.0])).with_material(material)
}

#[test]
fn a_ball_covers_the_area_of_its_disc_with_a_soft_rim_in_every_shading() {
    let images = [Shading::Flat, Shading::Gouraud, Shading::Phong].map(|shading| {
        picture(Solid::sphere(8.0).unwrap(), &bare(View::Isometric).with_shading(shading))
            .to_image()
    });
    for image in &images {
        let area: f64 = image.pixels().iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum();
        assert!((area - PI * 6400.0).abs() < 0.1 * PI * 160.0, "{area}");
        let rim = image.pixels().iter().filter(|pixel| (1..255).contains(&pixel[3])).count();
        assert!((300..700).contains(&rim), "{rim}");
    }
    assert!(images[0] != images[1] && images[1] != images[2]);
}

#[test]
fn the_nearer_part_wins_and_glass_lets_its_share_through() {
    let options = bare(View::Front);
    let middle =
        |parts: &[Part]| at(&draw(&scene(parts.to_vec(), &options), &options).unwrap(), [100, 100]);
    let (red, blue) =
        (Material::from(Color::new(200, 0, 0)), Material::from(Color::new(0, 0, 200)));
    let (near, far) = (tile(0.0, red.clone()), tile(3.0, blue));
    let alone = middle(std::slice::from_ref(&near));
    assert_eq!(middle(&[near.clone(), far.clone()]), alone);
    assert_eq!(middle(&[far.clone(), near]), alone);
    // A ray crosses two faces, and each lets half through.
    let glass = tile(0.0, red.with_transparency(0.5).unwrap());
    assert_eq!(middle(std::slice::from_ref(&glass))[3], 191);
    let (behind, both) = (middle(std::slice::from_ref(&far)), middle(&[glass, far]));
    let expected = 0.75 * f64::from(alone[2]) + 0.25 * f64::from(behind[2]);
    assert!((f64::from(both[2]) - expected).abs() <= 1.0);
}

#[test]
fn a_bump_lights_a_wall_as_if_it_were_turned() {
    let (options, cube) = (bare(View::Isometric), block([-4.0; 3], [8.0; 3]));
    let plain = picture(cube.clone(), &options);
    let bumped = picture(cube, &options.with_bump(|_| 3.0 * Vector3::z()));
    let (top, wall) = ([100, 70], [125, 115]);
    assert_ne!(at(&plain, wall), at(&plain, top));
    assert_eq!(at(&bumped, wall), at(&plain, top));
}

#[test]
fn a_texture_stands_upright_on_the_unit_square() {
    let options = bare(View::Front).with_background(Color::new(0, 0, 255));
    let quarter = Part::new("quarter", block([-10.0, 0.0, 0.0], [10.0, 1.0, 10.0]));
    let quarter = quarter.with_material(Material::from(Color::new(255, 0, 0)));
    let png = draw(&scene([quarter], &options), &options).unwrap().to_png();

    let model = br#"{"version": 1, "parts": [{"shape": {"type": "bezier_patch",
        "points": [[[-10, -10, 0], [-10, 10, 0]], [[10, -10, 0], [10, 10, 0]]]}}]}"#;
    let square = Document::from_bytes(model).unwrap().into_parts().remove(0);
    let textured = |bytes: &[u8]| {
        let material = Material::default().with_texture(Texture::new(bytes).unwrap());
        draw(&scene([square.clone().with_material(material)], &options), &bare(View::Top))
    };
    let drawing = textured(&png).unwrap();
    let reds = [[50, 50], [150, 50], [50, 150]].map(|p| at(&drawing, p)).map(|p| p[0] > p[2]);
    assert_eq!(reds, [true, false, false]);
    assert!(matches!(textured(&png[..60]), Err(DrawError::Texture { .. })));
}
