//! Booleans through their public interface.

mod exact;
mod operands;
mod random;
mod special;
