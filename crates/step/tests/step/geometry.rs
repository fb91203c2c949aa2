//! Each kind of surface and curve, against closed forms.

use std::f64::consts::PI;

use crate::sketch::{DRUM_VOLUME, Sketch, drum};
use crate::{read, read_solid};

const UP: [f64; 3] = [0.0, 0.0, 1.0];

fn whole(kind: &str, rest: &str, sense: bool) -> String {
    let sketch = Sketch::default();
    sketch.with_faces(&[sketch.face(&sketch.upright(kind, 0.0, rest), sense, &[])])
}

#[test]
fn closed_surfaces_need_no_loops() {
    read_solid(&whole("SPHERICAL_SURFACE", ",3.", true), 36.0 * PI);
    read_solid(&whole("TOROIDAL_SURFACE", ",3.,1.", true), 6.0 * PI * PI);
    read_solid(&whole("TOROIDAL_SURFACE", ",-3.,1.", false), 6.0 * PI * PI);
}

#[test]
fn a_degenerate_torus_is_an_apple_or_a_lemon() {
    // Pappus, on the parts of a circle of radius 2 on each side of an axis 1 from its centre.
    let lemon = 2.0 * PI * (2.0 * 3_f64.sqrt() - (4.0 * PI / 3.0 - 3_f64.sqrt()));
    read_solid(&whole("DEGENERATE_TOROIDAL_SURFACE", ",1.,2.,.F.", false), lemon);
    read_solid(&whole("DEGENERATE_TOROIDAL_SURFACE", ",1.,2.,.T.", true), 8.0 * PI * PI + lemon);
}

#[test]
fn a_cone_may_lie_on_either_nappe_and_have_its_angle_in_degrees() {
    let sketch = Sketch::default();
    let degree = sketch.add("PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745329),#3)");
    let unit = sketch
        .add(format!("(CONVERSION_BASED_UNIT('DEGREE',{degree})NAMED_UNIT(*)PLANE_ANGLE_UNIT())"));
    let rim = sketch.rim(3.0, 0.0);
    let wall =
        sketch.face(&sketch.upright("CONICAL_SURFACE", 4.0, ",1.,45."), true, &[&[(&rim, true)]]);
    let text = sketch.with_faces(&[wall, sketch.lid(&rim, 0.0, false)]);
    read_solid(&text.replace("(#2,#3)", &format!("(#2,{unit})")), 9.0 * PI);
}

#[test]
fn lengths_become_millimetres() {
    read_solid(&drum().replace(".MILLI.", "$"), DRUM_VOLUME * 1e9);
    let inch = "#4=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#2);\
        #5=(CONVERSION_BASED_UNIT('INCH',#4)LENGTH_UNIT()NAMED_UNIT(*));#10=";
    read_solid(
        &drum().replace("(#2,#3)", "(#5,#3)").replace("#10=", inch),
        DRUM_VOLUME * 25.4_f64.powi(3),
    );
}

#[test]
fn a_wall_may_be_extruded_revolved_offset_or_trimmed() {
    let walls: [fn(&Sketch) -> String; 6] = [
        |s| {
            format!("SURFACE_OF_LINEAR_EXTRUSION('',{},{})", s.upright("CIRCLE", 5.0, ",1."), up(s))
        },
        |s| {
            format!(
                "SURFACE_OF_LINEAR_EXTRUSION('',{},{})",
                s.upright("ELLIPSE", 5.0, ",1.,1."),
                up(s)
            )
        },
        |s| format!("SURFACE_OF_REVOLUTION('',{},{})", s.line([0.0, 1.0, 9.0], UP), axis(s)),
        |s| {
            let [a, b] = [0.0, 2.0].map(|z| s.point([1.0, 0.0, z]));
            let profile = s.add(format!("BEZIER_CURVE('',1,({a},{b}),.UNSPECIFIED.,.F.,.F.)"));
            format!("SURFACE_OF_REVOLUTION('',{profile},{})", axis(s))
        },
        |s| format!("OFFSET_SURFACE('',{},-2.,.F.)", s.upright("CYLINDRICAL_SURFACE", 0.0, ",3.")),
        |s| {
            let basis = s.upright("CYLINDRICAL_SURFACE", 0.0, ",1.");
            format!("RECTANGULAR_TRIMMED_SURFACE('',{basis},0.,6.3,0.,2.,.T.,.T.)")
        },
    ];
    for wall in walls {
        let sketch = Sketch::default();
        let repairs = read_solid(
            &sketch.with_faces(&sketch.drum_on(&sketch.add(wall(&sketch)))),
            DRUM_VOLUME,
        );
        assert_eq!(repairs, [spokeshave_step::StepRepairKind::SeamAdded]);
    }
}

fn up(sketch: &Sketch) -> String {
    sketch.add(format!("VECTOR('',{},1.)", sketch.direction(UP)))
}

fn axis(sketch: &Sketch) -> String {
    sketch.add(format!("AXIS1_PLACEMENT('',{},$)", sketch.point([0.0; 3])))
}

/// A circle keeps pace with its rational form at the knots and halfway between, and nowhere else.
#[test]
fn circles_lie_on_a_rational_tube_and_on_its_offset() {
    for (radius, offset) in [(1.0, 0.0), (0.75, 0.25)] {
        let sketch = Sketch::default();
        let square = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
        let rows = square.map(|corner| {
            let [x, y] = corner.map(|c| f64::from(c) * radius);
            format!("({},{})", sketch.point([x, y, 0.0]), sketch.point([x, y, 2.0]))
        });
        let weights =
            square.map(|[x, y]| format!("({0:?},{0:?})", f64::from(x * x + y * y).sqrt().recip()));
        let mut wall = sketch.add(format!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE(2,1,({}),.UNSPECIFIED.,.T.,.F.,.F.)\
             B_SPLINE_SURFACE_WITH_KNOTS((3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.)\
             RATIONAL_B_SPLINE_SURFACE(({}))REPRESENTATION_ITEM('')SURFACE())",
            rows.join(","),
            weights.join(",")
        ));
        if offset > 0.0 {
            wall = sketch.add(format!("OFFSET_SURFACE('',{wall},{offset},.F.)"));
        }
        let solid = &read(&sketch.with_faces(&sketch.drum_on(&wall))).bodies[0].solid;
        assert_eq!(solid.validate().to_string(), "valid");
        assert!(
            (solid.volume() / DRUM_VOLUME - 1.0).abs() <= 1e-9 + 1e-5 * offset,
            "{}",
            solid.volume()
        );
    }
}

#[test]
fn an_edge_may_be_composite_or_have_only_a_curve_in_parameters() {
    let curves: [fn(&Sketch) -> String; 2] = [
        |s| {
            let circle = s.upright("CIRCLE", 0.0, ",1.");
            let [a, b] = [(2.0, true), (2.0, false)].map(|(to, sense)| {
                let sense = crate::sketch::flag(sense);
                let arc = s.add(format!("TRIMMED_CURVE('',{circle},(PARAMETER_VALUE(0.)),(PARAMETER_VALUE({to:?})),{sense},.PARAMETER.)"));
                s.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,{sense},{arc})"))
            });
            format!("COMPOSITE_CURVE('',({a},{b}),.F.)")
        },
        |s| {
            let flat =
                s.add(format!("AXIS2_PLACEMENT_2D('',{},$)", s.add("CARTESIAN_POINT('',(0.,0.))")));
            let curve = s.add(format!(
                "DEFINITIONAL_REPRESENTATION('',({}),$)",
                s.add(format!("CIRCLE('',{flat},1.)"))
            ));
            format!("PCURVE('',{},{curve})", s.upright("PLANE", 0.0, ""))
        },
    ];
    for curve in curves {
        let sketch = Sketch::default();
        let vertex = sketch.vertex([1.0, 0.0, 0.0]);
        let rim = sketch.edge(&vertex, &vertex, &sketch.add(curve(&sketch)));
        let shell = sketch.add(format!("OPEN_SHELL('',({}))", sketch.lid(&rim, 0.0, true)));
        let model = read(
            &sketch.with_item(&sketch.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))),
        );
        approx::assert_relative_eq!(model.bodies[0].solid.area(), PI, max_relative = 1e-7);
    }
}

#[test]
fn a_geometric_set_holds_bounded_surfaces() {
    let sketch = Sketch::default();
    let plane = sketch.upright("PLANE", 0.0, "");
    let patch = sketch.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{plane},0.,2.,0.,3.,.T.,.T.)"));
    let segment = sketch.add(format!(
        "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{})",
        sketch.upright("CIRCLE", 0.0, ",2.")
    ));
    let boundary = sketch.add(format!("OUTER_BOUNDARY_CURVE('',({segment}),.F.)"));
    let disc = sketch.add(format!("CURVE_BOUNDED_SURFACE('',{plane},({boundary}),.F.)"));
    let model = read(&sketch.with_item(&sketch.add(format!("GEOMETRIC_SET('',({patch},{disc}))"))));
    approx::assert_relative_eq!(model.bodies[0].solid.area(), 6.0, max_relative = 1e-12);
    approx::assert_relative_eq!(model.bodies[1].solid.area(), 4.0 * PI, max_relative = 1e-12);
}
