//! Pictures of solids, blobs, meshes and scenes, with no GPU: shaded, as a wireframe, or with
//! hidden lines removed. A [`Drawing`] is written as SVG or PNG, a [`Viewer`] as one HTML file, and
//! [`plot_curves`] and [`plot_basis`] show how curves are made.
//!
//! The same input gives the same bytes on any number of threads.
//!
//! ```
//! use spokeshave_brep::Solid;
//! use spokeshave_draw::{DrawOptions, Style, draw};
//! use spokeshave_math::Frame;
//!
//! let ring = Solid::sheet(spokeshave_surfaces::Torus::new(Frame::WORLD, 10.0, 3.0)?)?;
//! let options = DrawOptions::default().with_style(Style::HiddenLine).with_size([400, 300]);
//! assert!(draw(&ring, &options)?.to_svg().starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod camera;
mod compose;
mod drawing;
mod error;
mod image;
pub mod limits;
mod lines;
mod options;
mod placed;
mod plot;
mod shade;
mod subject;
mod svg;
mod viewer;
mod viewport;

pub use camera::{Camera, Projection, View};
pub use compose::{draw, draw_sheet};
pub use drawing::{Drawing, LineKind, Stroke};
pub use error::DrawError;
pub use image::Image;
pub use options::{DrawOptions, Isoparametrics, ShadedPoint, Shading, Style};
pub use plot::{CurvePlot, plot_basis, plot_curves};
pub use subject::Subject;
pub use viewer::Viewer;
pub use viewport::Viewport;

/// Maps on all threads if there is work for more than one.
fn map_in_order<T: Sync, U: Send>(items: &[T], f: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    #[cfg(feature = "parallel")]
    if items.len() > 1 {
        use rayon::prelude::*;
        return items.par_iter().map(f).collect();
    }
    items.iter().map(f).collect()
}
