//! The built-in scenes. They are ordinary scene files that name no other file.

use super::SceneError;
use super::spelling::nearest;

pub(super) const DEFAULT: &str = "demo:mountains";

const DEMOS: [(&str, &str); 1] = [("demo:mountains", include_str!("mountains.toml"))];

pub(super) fn text(name: &str) -> Result<&'static str, SceneError> {
    let found = DEMOS.into_iter().find(|(known, _)| *known == name).map(|(_, text)| text);
    let suggestion = nearest(name, DEMOS.map(|(known, _)| known));
    found.ok_or_else(|| SceneError::Argument(format!("there is no {name}; the nearest is {suggestion}")))
}
