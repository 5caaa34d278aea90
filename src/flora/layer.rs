//! A layer: some species, how thickly and how far they grow, and where.

use std::sync::Arc;

use glam::DVec3;

use super::constants::MAX_SPECIES;
use super::range_check::within;
use super::{BuiltIn, LayerKind, Materials, Rules, Species, TriangleSource};

/// Plants that share a grid, a set of rules and their draws.
#[derive(Clone)]
#[non_exhaustive]
pub struct Layer {
    /// How it is drawn.
    pub kind: LayerKind,
    /// From 1 to 16 for grass, and to 10 otherwise.
    pub species: Vec<Species>,
    /// Plants on a square metre of the map, wherever the rules allow. With zero, there are only the placed ones.
    pub density: f64,
    /// Metres from the eye at which the last plant has dissolved.
    pub range: f64,
    /// Picks one of the possible plantings.
    pub seed: u32,
    /// Past this many metres, plants dissolve one by one so that their density falls with the square of the distance,
    /// and the rest grow to close the gaps. Those that cannot show take no memory and no time.
    pub thinning: Option<f64>,
    /// Where it grows.
    pub rules: Rules,
    /// Whether it grows on the terrain.
    pub on_terrain: bool,
    /// The triangles that it also grows on.
    pub on_triangles: Vec<Arc<dyn TriangleSource>>,
    /// How much memory it gets, as a multiple of what covers the ground in range once. Raise it where surfaces lie
    /// above one another, as with bridges. The default is 1, or 2 with triangles.
    pub storeys: Option<f32>,
    /// Plants placed by hand.
    pub placed: Vec<PlacedPlant>,
    /// Scales the species' transition distances. It is lowered for a layer so dense that more than about 400,000
    /// quads would stand around the eye.
    pub detail: f32,
    /// Whether it is drawn to depth-only targets from orthographic views. By default, all but grass is.
    pub casts_shadows: bool,
    /// Whether its [`Feelers`](super::Feelers) are tested against trees as well as the terrain. It is on by default
    /// except for trees, where it would mean finding the neighbours of every tree in a forest.
    pub shaded_by_trees: bool,
}

impl Layer {
    /// A layer with the built-in species, and a density and range that suit them.
    pub fn new(kind: LayerKind) -> Self {
        Self::with_species(kind, BuiltIn::of_kind(kind).iter().map(|species| species.generate()).collect())
    }

    /// The same with other species.
    pub fn with_species(kind: LayerKind, species: Vec<Species>) -> Self {
        let rules = Rules::default();
        let (density, range, materials) = match kind {
            LayerKind::Grass => (4.0, 60.0, rules.materials),
            LayerKind::Clutter => (0.05, 80.0, rules.materials | Materials::ROCK),
            LayerKind::Trees => (0.01, 1000.0, Materials::MEADOW | Materials::FOREST),
        };
        Self {
            kind,
            species,
            density,
            range,
            seed: 0,
            thinning: None,
            rules: Rules { materials, ..rules },
            on_terrain: true,
            on_triangles: Vec::new(),
            storeys: None,
            placed: Vec::new(),
            detail: 1.0,
            casts_shadows: kind != LayerKind::Grass,
            shaded_by_trees: kind != LayerKind::Trees,
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let is_grass = self.kind == LayerKind::Grass;
        // Every device has 256 array layers, and an impostor takes 24.
        within(
            "the number of species",
            [self.species.len() as f64],
            1.0..=if is_grass { MAX_SPECIES as f64 } else { 10.0 },
        )?;
        within("density", [self.density].into_iter().filter(|density| *density != 0.0), 1e-6..=1e4)?;
        within("range", [self.range], 0.1..=1e5)?;
        within("thinning", self.thinning, 0.1..=1e5)?;
        within("storeys", self.storeys, 0.01..=16.0)?;
        within("detail", [self.detail], 0.0..=1e3)?;
        self.rules.check()?;
        for (index, species) in self.species.iter().enumerate() {
            species.check(is_grass).map_err(|cause| format!("species {index}: {cause}"))?;
        }
        if self.density > 0.0 && self.species.iter().all(|species| species.weight == 0.0) {
            return Err("every species has a weight of 0; raise one, or make the density 0".into());
        }
        let check = |plant: &PlacedPlant| {
            within("species", [plant.species as f64], 0.0..=self.species.len() as f64 - 1.0)?;
            within("position", plant.position.to_array(), -1e12..=1e12)?;
            within("scale", [plant.scale], Species::SCALES)?;
            within("turn", [plant.turn], -1e6..=1e6)?;
            plant.transitions.map_or(Ok(()), Species::check_transitions)
        };
        let mut placed = self.placed.iter().enumerate();
        placed.try_for_each(|(index, plant)| check(plant).map_err(|cause| format!("placed plant {index}: {cause}")))
    }
}

/// A plant that stands where it is put, whatever the rules.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlacedPlant {
    /// An index into [`Layer::species`].
    pub species: usize,
    /// Where its root is.
    pub position: DVec3,
    /// Whether it stands on the terrain, whatever the height of `position`. Where there is none, that height holds.
    pub on_terrain: bool,
    /// From 1/8 to 8, kept to within 1%.
    pub scale: f32,
    /// Radians, anticlockwise from above, kept to within a degree.
    pub turn: f32,
    /// Its own [`Species::transitions`], in metres, which neither its scale nor [`Layer::detail`] changes.
    pub transitions: Option<[f32; 3]>,
}

impl PlacedPlant {
    /// A plant of its species' own size, on the terrain if there is any at `position`.
    pub fn new(species: usize, position: DVec3) -> Self {
        Self { species, position, on_terrain: true, scale: 1.0, turn: 0.0, transitions: None }
    }
}
