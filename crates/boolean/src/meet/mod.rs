//! Where curves and surfaces meet. Nothing here knows of topology.

mod closed_form;
mod crossing;
mod fit;
mod march;
mod probe;
mod survey;

pub(crate) use closed_form::{ClosedForm, closed_form};
pub(crate) use crossing::{Crossings, crossings};
pub(crate) use march::{Lost, Marcher};
pub(crate) use probe::{Foot, Probe};
pub(crate) use survey::survey;
