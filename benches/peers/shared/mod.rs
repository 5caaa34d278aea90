//! What every contestant compiles, Bevy's harness included. It knows neither renderer.

#![allow(dead_code, unused_imports, reason = "each contestant takes a part of it")]

mod map;
mod stage;
mod threads;
mod trial;

pub use map::Map;
pub use stage::{Geometry, Group, Mesh, Placement, Reader, Shot, Stage, Writer};
pub use threads::thread_ids;
pub use trial::{Contestant, Trial};

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;
