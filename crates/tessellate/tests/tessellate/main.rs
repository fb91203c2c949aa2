//! The tessellator through its public interface.

mod curves;
mod faces;
mod joints;
mod measure;
