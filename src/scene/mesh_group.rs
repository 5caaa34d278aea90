//! A model with its instances.

use std::sync::Arc;

use crate::formats::model::Model;
use crate::mesh::{Batching, Instance};
use crate::view::Bounds;

/// The instances of one model that are drawn as one batch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshGroup {
    /// The model's file, or its name if it is built in.
    pub name: String,
    /// Groups of one file share the pointer.
    pub model: Arc<Model>,
    /// As they are at time zero.
    pub instances: Vec<Instance>,
    /// The method asked for.
    pub batching: Batching,
}

impl MeshGroup {
    pub(crate) fn new(name: impl Into<String>, model: impl Into<Arc<Model>>, instances: Vec<Instance>) -> Self {
        Self { name: name.into(), model: model.into(), instances, batching: Batching::Auto }
    }

    pub(super) fn bounds(&self) -> Bounds {
        let Some([low, high]) = self.model.bounds().map(|ends| ends.map(|end| end.as_dvec3())) else {
            return Bounds::EMPTY;
        };
        let placed = |Instance { transform, .. }: &Instance| {
            let (centre, half) =
                (transform.transform_point3(low.midpoint(high)), transform.matrix3.abs() * (high - low) / 2.0);
            Bounds { min: centre - half, max: centre + half }
        };
        self.instances.iter().map(placed).fold(Bounds::EMPTY, Bounds::union)
    }
}
