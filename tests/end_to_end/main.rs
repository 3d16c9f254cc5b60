//! The real binary, on loopback. One test program, so that it is linked once.

mod files;
mod manual;
mod support;
