//! The `.oro` pyramid.
