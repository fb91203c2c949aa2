use spokeshave::draw::LineKind;
use spokeshave::prelude::*;

#[test]
fn the_comb_of_a_circle_is_even_and_outside() {
    let circle = Circle::around([0.0, 0.0], 3.0).unwrap();
    let drawing = plot_curves(&[CurvePlot::new(circle).with_comb(9)], [200, 200]).unwrap();
    let radius = |point: &Point2| (point - Point2::new(100.0, 100.0)).norm();
    for tooth in &drawing.strokes()[..9] {
        assert!((radius(&tooth.points()[1]) - 90.0).abs() < 1e-6);
        assert!(radius(&tooth.points()[0]) < 80.0);
    }
}

#[test]
fn a_circle_of_twice_the_radius_has_teeth_of_half_the_length() {
    let plot = |radius| CurvePlot::new(Circle::around([0.0, 0.0], radius).unwrap()).with_comb(1);
    let drawing = plot_curves(&[plot(1.0), plot(2.0)], [200, 200]).unwrap();
    let [small, large] =
        [0, 1].map(|i| drawing.strokes()[i].points()).map(|p| (p[1] - p[0]).norm());
    assert!((small / large - 2.0).abs() < 1e-12);
}

#[test]
fn the_hull_skips_a_control_point_inside_it() {
    let points = vec![[0.0, 0.0], [0.0, 4.0], [2.0, 2.0], [4.0, 4.0], [4.0, 0.0]];
    let curve = Curve::from(Bezier::new(points).unwrap());
    let plot = CurvePlot::new(curve).with_hull().with_control_polygon().with_knots();
    let drawing = plot_curves(&[plot], [200, 200]).unwrap();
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

#[test]
fn curves_share_one_scale_above_a_legend_that_stays_text() {
    let plot = |radius| CurvePlot::new(Circle::around([0.0, 0.0], radius).unwrap());
    let plots = [plot(1.0).with_label("<b> & \0"), plot(2.0).with_points([[0.0, 0.0]])];
    let drawing = plot_curves(&plots, [200, 220]).unwrap();
    for (stroke, radius) in drawing.strokes().iter().zip([45.0, 90.0, 0.0]) {
        let off = |point: &Point2| (point - Point2::new(100.0, 100.0)).norm() - radius;
        assert!(stroke.points().iter().all(|point| off(point).abs() < 0.05));
    }
    assert_ne!(drawing.strokes()[0].color(), drawing.strokes()[1].color());
    assert!(drawing.to_svg().contains(">&lt;b&gt; &amp; \u{fffd}</text>"));
    assert!(plot_curves(&[plot(1.0).with_points([[f64::NAN; 2]])], [9, 9]).is_err());
    assert!(plot_curves(&[], [1, 1]).unwrap().strokes().is_empty());
}
