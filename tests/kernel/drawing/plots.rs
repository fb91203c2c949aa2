use spokeshave::draw::{CurvePlot, LineKind, plot_basis};
use spokeshave::prelude::*;

#[test]
fn the_comb_of_a_circle_is_even_and_outside() {
    let circle = Curve::from(Circle::new([0.0, 0.0], Vector2::x(), Vector2::y(), 3.0).unwrap());
    let drawing = CurvePlot::new(&circle).with_comb(9).draw([200, 200]).unwrap();
    let radius = |point: &Point2| (point - Point2::new(100.0, 100.0)).norm();
    for tooth in &drawing.strokes()[..9] {
        assert!((radius(&tooth.points()[1]) - 90.0).abs() < 1e-6);
        assert!(radius(&tooth.points()[0]) < 80.0);
    }
}

#[test]
fn the_hull_skips_a_control_point_inside_it() {
    let points = vec![[0.0, 0.0], [0.0, 4.0], [2.0, 2.0], [4.0, 4.0], [4.0, 0.0]];
    let curve = Curve::from(Bezier::new(points).unwrap());
    let plot = CurvePlot::new(&curve).with_hull().with_control_polygon().with_knots();
    let drawing = plot.draw([200, 200]).unwrap();
    let corners = [[10.0, 190.0], [190.0, 190.0], [190.0, 10.0], [10.0, 10.0], [10.0, 190.0]];
    assert_eq!(drawing.strokes()[0].points(), corners.map(Point2::from));
}

#[test]
fn linear_basis_functions_are_hats() {
    let drawing = plot_basis(&Knots::clamped_uniform(1, 3).unwrap(), [300, 100]).unwrap();
    let graphs = drawing.strokes().iter().filter(|stroke| stroke.kind() == LineKind::Curve);
    assert_eq!(graphs.map(|graph| graph.points().len()).collect::<Vec<_>>(), [2, 3, 2]);
    insta::assert_snapshot!("hats", drawing.to_svg());
}
