//! Built-in subdivision surfaces, whose cages and maps are made in code.

mod clay;
mod octopus;
mod skin;
mod stag;
mod stone;

use crate::scene::surfaces::Shape;

/// Makes a figure, and then what it stands on.
pub(in crate::scene) type Source = fn() -> Vec<Shape>;

/// What the `source` of a `[[surface]]` may be besides a file. Each stands on the origin, and faces +Z.
pub(in crate::scene) const SOURCES: [(&str, Source); 2] = [
    ("demo:octopus", || vec![octopus::build(), stone::dais()]),
    ("demo:statue", || vec![stag::build(), stone::plinth()]),
];
