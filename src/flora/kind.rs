//! The kinds of layer.

/// How a layer is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LayerKind {
    /// A card for each clump, which faces the camera and is lit as the ground is.
    Grass,
    /// Stones, ferns and the like: meshes nearby, and small impostors (cards with a baked picture) further off.
    Clutter,
    /// Trees and shrubs: meshes nearby, and impostors further off. Their [`Proxy`](super::Proxy) shapes cast shadows on
    /// other layers through [`Feelers`](super::Feelers).
    Trees,
}
