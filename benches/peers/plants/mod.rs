//! Plants: planned from a file beside CP-SAT, and live beside a plain book.

mod families;
pub mod files;
pub mod live;
