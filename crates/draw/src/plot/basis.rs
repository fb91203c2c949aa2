use spokeshave_curves::Knots;
use spokeshave_math::{Interval, Point2, Vector2};

use super::{GREY, PAPER, SERIES};
use crate::compose::DARK_INK;
use crate::drawing::{Label, Pen};
use crate::error::check_size;
use crate::lines::simplified;
use crate::{DrawError, Drawing, LineKind, Stroke};

/// Plots each B-spline basis function over the domain, with the knots marked along the axis.
/// Clamped knots with none inside give the Bernstein polynomials.
pub fn plot_basis(knots: &Knots, size: [u32; 2]) -> Result<Drawing, DrawError> {
    check_size(size)?;
    let ([width, height], domain) = (size.map(f64::from), knots.domain());
    let (across, up) =
        (Interval::new(0.07 * width, 0.96 * width), Interval::new(0.86 * height, 0.06 * height));
    let place = |t: f64, value: f64| Point2::new(across.at(domain.fraction_of(t)), up.at(value));
    let mut drawing = Drawing::blank(size, Some(PAPER));
    let mut mark = |ends: [Point2; 2], value: f64, shift: [f64; 2]| {
        let pen = Pen::solid(GREY, 0.6);
        drawing.strokes.push(Stroke {
            kind: LineKind::Guide,
            hidden: false,
            pen,
            points: ends.into(),
        });
        let text = format!("{}", format!("{value:.2e}").parse().unwrap_or(value));
        drawing.labels.push(Label { at: ends[0] + Vector2::from(shift), text, color: DARK_INK });
    };
    let breakpoints = knots.breakpoints();
    for &t in &breakpoints {
        mark([place(t, 0.0), place(t, 1.0)], t, [0.0, 18.0]);
    }
    for value in [0.0, 1.0] {
        mark([place(domain.start, value), place(domain.end, value)], value, [-12.0, 4.0]);
    }
    let mut graphs = vec![Vec::new(); knots.point_count()];
    for span in breakpoints.windows(2) {
        // Short of the span's end, where a function may jump.
        let span = Interval::new(span[0], span[1].next_down());
        for t in span.steps(2 + (width * span.length() / domain.length()) as usize) {
            knots
                .basis(span.clamp(t))
                .iter()
                .for_each(|(i, value)| graphs[i].push(place(t, value)));
        }
    }
    for (graph, &color) in graphs.into_iter().zip(SERIES.iter().cycle()) {
        if !graph.is_empty() {
            let (pen, points) = (Pen::solid(color, 2.0), simplified(graph.into_iter()));
            drawing.strokes.push(Stroke { kind: LineKind::Curve, hidden: false, pen, points });
        }
    }
    Ok(drawing)
}
