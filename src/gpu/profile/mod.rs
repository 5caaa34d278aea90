//! Tracy's zones, plots and memory events. Without the `tracy` feature the same names do nothing.

#[cfg(not(feature = "tracy"))]
mod off;
#[cfg(feature = "tracy")]
mod tracy;

#[cfg(not(feature = "tracy"))]
pub(crate) use off::*;
#[cfg(feature = "tracy")]
pub(crate) use tracy::*;

/// Where in the source a zone was opened.
pub(crate) type Site = &'static std::panic::Location<'static>;
