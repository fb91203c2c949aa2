use std::fmt::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::{Drawing, LineKind, Stroke};

impl Drawing {
    /// The contents of an SVG file. Each stroke is a path, in a group whose class names its kind.
    pub fn to_svg(&self) -> String {
        let mut svg = String::new();
        self.write_svg(&mut svg).expect("a string takes any text");
        svg
    }

    fn write_svg(&self, svg: &mut String) -> fmt::Result {
        let [width, height] = self.size;
        let size = format!(r#"width="{width}" height="{height}""#);
        write!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}""#
        )?;
        writeln!(svg, r#" fill="none" stroke-linecap="round" stroke-linejoin="round">"#)?;
        if let Some(color) = self.background {
            writeln!(svg, r#"<rect {size} fill="{color}"/>"#)?;
        }
        for ([x, y], image) in &self.images {
            let ([width, height], data) = (image.size(), BASE64_STANDARD.encode(image.to_png()));
            write!(svg, r#"<image x="{x}" y="{y}" width="{width}" height="{height}""#)?;
            writeln!(svg, r#" href="data:image/png;base64,{data}"/>"#)?;
        }
        for group in self.strokes.chunk_by(|a, b| (a.kind, a.pen) == (b.kind, b.pen)) {
            write_group(svg, group)?;
        }

        for label in &self.labels {
            let (x, y) = (rounded(label.at.x), rounded(label.at.y));
            write!(svg, r#"<text x="{x}" y="{y}" fill="{}" text-anchor="middle""#, label.color)?;
            writeln!(
                svg,
                r#" font-family="sans-serif" font-size="13">{}</text>"#,
                escaped(&label.text)
            )?;
        }
        writeln!(svg, "</svg>")
    }
}

fn write_group(svg: &mut String, group: &[Stroke]) -> fmt::Result {
    let Stroke { kind, hidden, pen, .. } = group[0];
    let class = match kind {
        LineKind::Edge => "edge",
        LineKind::Silhouette => "silhouette",
        LineKind::Curve => "curve",
        LineKind::SmoothEdge => "smooth-edge",
        LineKind::Isoparametric => "isoparametric",
        LineKind::Guide => "guide",
    };
    let (hidden, width) = (if hidden { " hidden" } else { "" }, rounded(pen.width));
    write!(svg, r#"<g class="{class}{hidden}" stroke="{}" stroke-width="{width}""#, pen.color)?;
    if let Some([dash, gap]) = pen.dashes() {
        write!(svg, r#" stroke-dasharray="{} {}""#, rounded(dash), rounded(gap))?;
    }
    writeln!(svg, ">")?;
    for stroke in group {
        svg.push_str("<path d=\"");
        for (index, point) in stroke.points.iter().enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            write!(svg, "{command}{} {}", rounded(point.x), rounded(point.y))?;
        }
        svg.push_str("\"/>\n");
    }
    writeln!(svg, "</g>")
}

/// Text that stays text. Characters that XML 1.0 forbids become U+FFFD.
fn escaped(text: &str) -> String {
    let is_forbidden =
        |c: char| c < ' ' && !"\t\n\r".contains(c) || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(is_forbidden, "\u{fffd}")
}

/// To a hundredth of a pixel, and never minus zero.
fn rounded(pixels: f64) -> f64 {
    (pixels * 100.0).round() / 100.0 + 0.0
}
