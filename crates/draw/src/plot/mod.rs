//! Figures that show how a curve is made.

mod basis;
mod curves;

use spokeshave_mesh::Color;

pub use self::basis::plot_basis;
pub use self::curves::{CurvePlot, plot_curves};

const PAPER: Color = Color::new(255, 255, 255);
const GREY: Color = Color::new(0x9a, 0xa3, 0xae);
/// Okabe and Ito's colours, which stay apart for the colour-blind.
const SERIES: [Color; 6] = [
    Color::new(0x00, 0x72, 0xb2),
    Color::new(0xd5, 0x5e, 0x00),
    Color::new(0x00, 0x9e, 0x73),
    Color::new(0xcc, 0x79, 0xa7),
    Color::new(0xe6, 0x9f, 0x00),
    Color::new(0x56, 0xb4, 0xe9),
];
