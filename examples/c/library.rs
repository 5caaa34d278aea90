//! The C interface as a shared library, for `host.c`. `docs/c.md` has the command that builds one to ship.

extern crate orogen;
