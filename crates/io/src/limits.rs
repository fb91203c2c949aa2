//! The most that the readers accept. Anything larger is refused at once, with the limit's name.
//!
//! A later release may raise any of these, so use the constant and not its value.

/// Bytes in an input file.
pub const FILE_BYTES: usize = 1 << 31;

/// Lists and objects inside one another in a model file. A shape inside a shape takes two levels.
pub const MODEL_NESTING: usize = 256;

/// Numbers, texts, lists and objects in a model file.
pub const MODEL_VALUES: usize = 20_000_000;

/// Characters in the path data of one profile.
pub const PROFILE_CHARACTERS: usize = 1 << 24;

/// Patches in a Bézier patch file.
pub const PATCHES: usize = 1_000_000;

/// Model files that each import the next.
pub const IMPORT_DEPTH: usize = 16;

/// Imports in a model file and in all that it imports.
pub const IMPORTS: usize = 10_000;

/// Polygons in an OBJ, STL, PLY or OFF file.
pub const POLYGONS: usize = 10_000_000;

/// Corners of one polygon in such a file.
pub const POLYGON_CORNERS: usize = 20_000;
