//! The built-in scenes. They are ordinary scene files that name no other file.

pub(super) mod balls;
pub(super) mod city;
pub(super) mod crowd;
pub(super) mod relief;
mod sculpt;
pub(super) mod subdivision;
pub(super) mod village;

use super::SceneError;
use super::spelling::nearest;
use crate::dice;

pub(super) const DEFAULT: &str = "demo:valley";
/// Both a scene, and the source of its `[[mesh]]`.
pub(super) const CROWD: &str = "demo:crowd";
/// The same, and its camera's path too.
pub(super) const CITY: &str = "demo:city";
/// The source of a `[[mesh]]` only.
pub(super) const VILLAGE: &str = "demo:village";

const DEMOS: [(&str, &str); 9] = [
    ("demo:blocks", include_str!("blocks.toml")),
    ("demo:caves", include_str!("caves.toml")),
    (CITY, include_str!("city.toml")),
    (CROWD, include_str!("crowd.toml")),
    ("demo:meadow", include_str!("meadow.toml")),
    ("demo:mountains", include_str!("mountains.toml")),
    ("demo:relief", include_str!("relief.toml")),
    ("demo:subdivision", include_str!("subdivision.toml")),
    (DEFAULT, include_str!("valley.toml")),
];

pub(super) fn text(name: &str) -> Result<&'static str, SceneError> {
    let found = DEMOS.into_iter().find(|(known, _)| *known == name).map(|(_, text)| text);
    let suggestion = nearest(name, DEMOS.map(|(known, _)| known));
    found.ok_or_else(|| SceneError::Argument(format!("there is no {name}; the nearest is {suggestion}")))
}
