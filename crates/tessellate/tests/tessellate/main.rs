//! The tessellator through its public interface.

mod faces;
mod measure;
