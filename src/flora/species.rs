//! A kind of plant or stone: its art, and how its instances vary.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::art::{self, Shape};
use super::range_check::within;
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::formats::model::Model;

/// A kind of plant or stone. Clones share the art. [`BuiltIn`](super::BuiltIn) makes those that need no files.
#[derive(Clone)]
#[non_exhaustive]
pub struct Species {
    pub(super) shape: Arc<Shape>,
    pub(super) palette_tint: PaletteTint,
    /// How common it is compared with the others of its layer.
    pub weight: f32,
    /// From 0, evenly mixed with the others, to 1, in patches of its own.
    pub clustering: f32,
    /// From -1, mostly in the valleys, to 1, mostly near the tree line.
    pub highland: f32,
    /// The least and greatest size of an instance, from 1/8 to 8.
    pub scale: [f32; 2],
    /// The most that an instance leans, in degrees. With 180 it may lie any way up, as a rock may.
    pub tilt: f32,
    /// From 0, upright, to 1, perpendicular to the ground.
    pub follows_slope: f32,
    /// Metres that a breeze moves its tip.
    pub sway: f32,
    /// Multiplies its colours.
    pub color: Vec3,
    /// From 0 to 1: how far noise tints it from lush to dry.
    pub color_variation: f32,
    /// The metres at which an instance of scale 1 gives way to its second mesh, to its third, and to its impostor.
    /// Each change is a dissolve over the next sixth of that distance.
    pub transitions: [f32; 3],
    /// The simple shape that [`Feelers`](super::Feelers) are tested against, if it is in a layer of trees.
    pub proxy: Option<Proxy>,
}

/// Which of the terrain's colours a species follows. Built-in art is painted for the default palette.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PaletteTint {
    Nothing,
    /// That of the ground under it, by this share.
    Ground(f32),
    Forest,
    Rock,
}

/// A tree as shadow rays see it: an upright ellipsoid on a cylinder, in metres at scale 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Proxy {
    /// The height of the crown's centre, where the trunk ends.
    pub centre: f32,
    /// The crown's horizontal and vertical radius.
    pub radii: Vec2,
    /// The share of a ray's light that the crown stops.
    pub opacity: f32,
    /// The trunk's radius.
    pub trunk: f32,
}

impl Species {
    pub(super) const SCALES: RangeInclusive<f64> = 0.125..=8.0;

    /// A card of `size` metres that faces the camera, and is cut out where alpha is under a half. `picture` is an atlas
    /// of `variants` side by side, from 1 to 16; each clump of grass shows one of them, mirrored or not.
    pub fn from_picture(picture: &Picture, variants: u32, size: Vec2) -> Result<Self> {
        within("the number of variants", [variants], 1.0..=picture.size().x.min(16).into())
            .and_then(|()| within("a card's size", size.to_array(), 1e-3..=16.0))
            .map_err(Error::InvalidSetting)?;
        Ok(Self { sway: 0.2 * size.y, ..Self::new(art::from_atlas(picture, variants, size)) })
    }

    /// A model with its root at the origin, in its rest pose and base colours. `name` is for messages.
    ///
    /// Parts that are cut out by alpha are foliage: it flutters, and far away fewer and larger pieces stand for it.
    /// The other parts are simplified. A model with no foliage starts with no [`sway`](Self::sway).
    pub fn from_model(name: &str, model: &Model) -> Result<Self> {
        let shape = art::from_model(model).map_err(|cause| Error::InvalidModel { name: name.into(), cause })?;
        Ok(Self::new(shape))
    }

    pub(super) fn new(shape: Shape) -> Self {
        let size = 2.0 * shape.sphere.radius;
        let has_foliage = shape.levels[0].iter().any(|quad| quad[0].is_foliage);
        let radii = Vec2::new(0.75 * shape.radius, 0.42 * shape.height);
        Self {
            palette_tint: PaletteTint::Nothing,
            weight: 1.0,
            clustering: 0.0,
            highland: 0.0,
            scale: [0.8, 1.2],
            tilt: 3.0,
            follows_slope: 0.0,
            sway: if has_foliage { 0.06 * shape.height.sqrt() } else { 0.0 },
            color: Vec3::ONE,
            color_variation: 0.5,
            // Impostors of small things have half the texels, and small things are looked at from nearer.
            transitions: [1.0, 2.0, 3.6].map(|sizes| sizes * (size + 4.0 * size.sqrt()).min(1e4) * 0.75),
            proxy: Some(Proxy { centre: 0.55 * shape.height, radii, opacity: 0.85, trunk: 0.014 * shape.height }),
            shape: Arc::new(shape),
        }
    }

    /// Metres from its root to its top, at scale 1.
    pub fn height(&self) -> f32 {
        self.shape.height
    }

    pub(super) fn check(&self, is_grass: bool) -> Result<(), String> {
        if is_grass && !self.shape.is_card {
            return Err("it is a mesh, and grass is made of cards; put it in a layer of clutter".into());
        }
        within("weight", [self.weight], 0.0..=1e6)?;
        within("clustering", [self.clustering], 0.0..=1.0)?;
        within("highland", [self.highland], -1.0..=1.0)?;
        within("scale", self.scale, Self::SCALES)?;
        within("tilt", [self.tilt], 0.0..=180.0)?;
        within("follows_slope", [self.follows_slope], 0.0..=1.0)?;
        within("sway", [self.sway], 0.0..=100.0)?;
        within("color", self.color.to_array(), 0.0..=4.0)?;
        within("color_variation", [self.color_variation], 0.0..=1.0)?;
        if let Some(Proxy { centre, radii, opacity, trunk }) = self.proxy {
            within("a measure of the proxy", [centre, radii.x, radii.y, trunk], 0.0..=1e4)?;
            within("the proxy's opacity", [opacity], 0.0..=1.0)?;
        }
        Self::check_transitions(self.transitions)
    }

    pub(super) fn check_transitions(transitions: [f32; 3]) -> Result<(), String> {
        within("a transition", transitions, 0.0..=1e5)?;
        if transitions.is_sorted() { Ok(()) } else { Err(format!("the transitions {transitions:?} do not rise")) }
    }
}
