//! The mesh system: its creation, its edits and its draws.

use std::sync::Arc;

use ash::vk;
use glam::DAffine3;

use super::batches::batch::Batch;
use super::layout::record::{InstanceRecord, place};
use super::model::shape::Packing;
use super::passes::culler::Culler;
use super::passes::draw::DrawPass;
use super::passes::recorder::Programs;
use super::passes::selection::Selection;
use super::pool::culler::{PoolCuller, Views};
use super::pool::objects::ObjectPool;
use super::resources::library::Library;
use super::resources::shared::{POOL_FEATURES, Shared};
use super::world::World;
use super::{
    BatchId, BatchStats, Batching, Instance, InstanceId, MapKind, MeshDiagnostics, MeshSettings, MeshStats, ModelId,
    ModelLoad, ModelStatus,
};
use crate::error::{Error, Result};
use crate::formats::Picture;
use crate::formats::model::{Material, Model};
use crate::gpu::{Features, Gpu, Pass, Requirements, Target};
use crate::handle::Pool;
use crate::view::View;
use crate::visibility::Hierarchy;

/// Draws instances of models.
///
/// Edit at any time but between a `prepare` and its draws. A call that returns an error has changed nothing, and
/// whatever is removed stays on the device until the frames in flight have finished.
pub struct Meshes {
    pub(super) settings: MeshSettings,
    pub(super) target: Target,
    pub(super) world: World,
    /// Empty unless occlusion culling walks it.
    pub(super) hierarchy: Hierarchy,
    pub(super) culler: Culler,
    pub(super) draw_pass: DrawPass,
    /// Whether a batch has come, gone or changed its method since the list of draws was made.
    pub(super) is_list_stale: bool,
    /// Those declared for the next `prepare`, after a place for its own.
    pub(super) views: Views,
}

impl Meshes {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: Requirements::BASE
            .optional
            .union(Features::FILL_MODE_NON_SOLID)
            .union(Features::SAMPLER_ANISOTROPY)
            .union(POOL_FEATURES)
            .union(Features::TEXTURE_INDEXING)
            .union(Features::TEXTURE_COMPRESSION_BC),
        ..Requirements::BASE
    };

    /// An empty system. Commits build the pipelines for `target`; other targets get theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, settings: &MeshSettings) -> Result<Self> {
        gpu.require("the mesh system", &Self::REQUIREMENTS)?;
        settings.check()?;
        let shared = Shared::new(&gpu.device)?;
        let keeps_blocks = gpu.features().contains(Features::TEXTURE_COMPRESSION_BC);
        let packing = Packing { most_levels: settings.lod_levels, keeps_nodes: shared.has_pool, keeps_blocks };
        Ok(Self {
            settings: *settings,
            target: *target,
            hierarchy: Hierarchy::default(),
            culler: Culler::new(&gpu.device, &shared.stand_ins.zeros.buffer)?,
            draw_pass: DrawPass::new(Programs::new(gpu, &shared)?),
            is_list_stale: false,
            views: Views::CAMERA_ONLY,
            world: World {
                shared,
                library: Library::new(packing),
                batches: Pool::new("BatchId"),
                pool: ObjectPool::new(),
                pool_culler: PoolCuller::default(),
            },
        })
    }

    /// Checks and packs `model`, and holds it under `name`. If that name already has a model, it is shared instead.
    pub fn add_model(&mut self, name: &str, model: &Model) -> Result<ModelId> {
        self.world.library.add(&mut self.world.shared, name, model)
    }

    /// Holds the model of that `name`, which can be given batches at once. If nobody has loaded it or is doing so,
    /// the caller gets that duty, to carry out on any thread.
    pub fn request_model(&mut self, name: &str) -> Result<(ModelId, Option<ModelLoad>)> {
        self.world.library.request(name)
    }

    /// The model of that `name`, without a hold on it.
    pub fn find_model(&self, name: &str) -> Option<ModelId> {
        self.world.library.find(name)
    }

    /// How far a model has come.
    pub fn model_status(&self, model: ModelId) -> Result<ModelStatus<'_>> {
        self.world.library.status(model)
    }

    /// Gives `model` other vertices, materials and clips. Its name, holds, batches and instances stay.
    ///
    /// It costs as much as adding the model and its batches again. The next frame shows the new contents if the upload
    /// budgets have room for them. If the model is still loading, what its [`ModelLoad`] delivers is ignored.
    pub fn replace_model(&mut self, model: ModelId, contents: &Model) -> Result<()> {
        let World { shared, library, batches, pool, .. } = &mut self.world;
        library.replace(shared, model, contents)?;
        (self.draw_pass.is_edited, self.is_list_stale) = (true, true);
        let mut batches = batches.values_mut().filter(|batch| batch.model == model);
        batches.try_for_each(|batch| batch.forget_model(&mut self.hierarchy, pool))
    }

    /// Gives the material at `index` in [`Model::materials`] the factors of `material`: its base colour, metallic,
    /// roughness, emission, normal scale and alpha cutoff. This is cheap enough for every frame.
    ///
    /// The model keeps its maps and their transforms, whatever maps `material` has. Another alpha mode, `double_sided`
    /// or `unlit` is an error. [`replace_model`](Self::replace_model) changes all of those.
    pub fn set_material_factors(&mut self, model: ModelId, index: usize, material: &Material) -> Result<()> {
        self.world.set_factors(model, index, material)?;
        self.draw_pass.is_edited = true;
        Ok(())
    }

    /// Lends an image of yours to the material at `index` in [`Model::materials`], in place of the picture of one of
    /// its maps. `None` brings the picture back. The map keeps its transform, wrapping and filter.
    ///
    /// The material must have that map, if only of one texel. The image's contents may change freely between draws,
    /// but another view costs as much as adding the model's pooled batches again.
    ///
    /// # Safety
    /// `view` is a `TYPE_2D_ARRAY` view of this device, whose first layer is sampled. Its image has `SAMPLED` usage,
    /// one sample a pixel and a colour format that can be filtered. During every draw of these meshes, whether or not
    /// it shows the model, the view is in `SHADER_READ_ONLY_OPTIMAL`, with its contents visible to fragment shaders.
    ///
    /// The loan ends when this map is set again, or the model is replaced or goes. The view outlives the loan, and
    /// the frames that were recorded during it.
    pub unsafe fn set_map_view(
        &mut self,
        model: ModelId,
        index: usize,
        map: MapKind,
        view: Option<vk::ImageView>,
    ) -> Result<()> {
        let World { shared, library, batches, pool, .. } = &mut self.world;
        let is_changed = library.resident_mut(model)?.set_view(shared, index, map, view)?;
        self.draw_pass.is_edited = true;
        self.is_list_stale |= is_changed;
        // The pool groups its objects by their maps, so they join it anew.
        let mut pooled =
            batches.values_mut().filter(|batch| is_changed && batch.model == model && batch.members.is_some());
        pooled.try_for_each(|batch| batch.forget_model(&mut self.hierarchy, pool))
    }

    /// Gives up one hold. A model goes when it has neither holds nor batches.
    pub fn release_model(&mut self, model: ModelId) -> Result<()> {
        self.world.library.release(model)
    }

    /// An empty batch of `model`.
    pub fn add_batch(&mut self, model: ModelId, batching: Batching) -> Result<BatchId> {
        self.world.library.attach_batch(model)?;
        Ok(BatchId(self.world.batches.insert(Batch::new(model, batching))))
    }

    /// Removes a batch with all its instances.
    pub fn remove_batch(&mut self, batch: BatchId) -> Result<()> {
        let mut batch = self.world.batches.remove(batch.0)?;
        (self.draw_pass.is_edited, self.is_list_stale) = (true, true);
        batch.forget_model(&mut self.hierarchy, &mut self.world.pool)?;
        self.world.library.detach_batch(batch.model)
    }

    /// Adds an instance to `batch`.
    pub fn add_instance(&mut self, batch: BatchId, instance: &Instance) -> Result<InstanceId> {
        let found = self.world.batches.get_mut(batch.0)?;
        let key = found.set.add(InstanceRecord::new(instance)?, 0)?;
        found.touch(key);
        self.draw_pass.is_edited = true;
        Ok(InstanceId { batch, key })
    }

    /// Changes an instance. If that changes nothing, nothing is uploaded.
    pub fn set_instance(&mut self, id: InstanceId, instance: &Instance) -> Result<()> {
        let record = InstanceRecord::new(instance)?;
        self.edit(id, |batch| batch.set.change(id.key, |old| *old = record))
    }

    /// Changes only its transform, which costs less.
    pub fn set_transform(&mut self, id: InstanceId, transform: DAffine3) -> Result<()> {
        let placed = place(&transform)?;
        self.edit(id, |batch| batch.set.change(id.key, |record| (record.traits.cell, record.rows) = placed))
    }

    /// Removes an instance.
    pub fn remove_instance(&mut self, id: InstanceId) -> Result<()> {
        self.edit(id, |batch| batch.remove(id.key))
    }

    /// Gives an instance a light map, or takes it away. The map lies on the mesh's UVs from 0 to 1, and multiplies the
    /// light that its opaque and masked surfaces reflect. The next commit packs the batch's maps into one atlas.
    ///
    /// Only methods that bake vertices have light maps: static, dynamic and segments, which `Auto` then picks.
    pub fn set_light_map(&mut self, id: InstanceId, map: Option<Arc<Picture>>) -> Result<()> {
        self.edit(id, |batch| batch.set_light_map(id.key, map))
    }

    #[inline]
    fn edit(&mut self, id: InstanceId, edit: impl FnOnce(&mut Batch) -> Result<()>) -> Result<()> {
        let batch = self.world.batches.get_mut(id.batch.0).map_err(|_| Error::StaleHandle("InstanceId"))?;
        edit(batch)?;
        batch.touch(id.key);
        self.draw_pass.is_edited = true;
        Ok(())
    }

    /// Draws what is opaque and then what is blended. To put a sky or anything else between, call the two yourself.
    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        self.draw_opaque(pass, view)?;
        self.draw_blended(pass, view)
    }

    /// Draws opaque and masked surfaces, culled to `view`. Before the first `prepare`, it draws nothing.
    pub fn draw_opaque(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        pass.scope(c"mesh draw", |pass| self.record(pass, view, Selection::InView))
    }

    /// Draws blended surfaces from back to front. They write no depth, so a depth-only pass gets none of them.
    pub fn draw_blended(&mut self, pass: &mut Pass<'_, '_>, view: &View) -> Result<()> {
        if !pass.target.has_color() || !self.draw_pass.solid.leaves_blended {
            return Ok(());
        }
        pass.scope(c"mesh blend", |pass| self.draw_pass.record(pass, view, &mut self.world, None))
    }

    pub(super) fn record(&mut self, pass: &mut Pass<'_, '_>, view: &View, selection: Selection<'_>) -> Result<()> {
        self.draw_pass.record(pass, view, &mut self.world, Some(selection))
    }

    /// What the last `prepare` found and did, and what has been drawn since.
    pub fn stats(&self) -> MeshStats {
        self.draw_pass.stats
    }

    /// The method and memory of one batch.
    pub fn batch_stats(&self, batch: BatchId) -> Result<BatchStats> {
        self.world.batches.get(batch.0).map(Batch::stats)
    }

    /// The ways to see how it is drawn, which may change at any time.
    pub fn diagnostics_mut(&mut self) -> &mut MeshDiagnostics {
        &mut self.draw_pass.diagnostics
    }
}
