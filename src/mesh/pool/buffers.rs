//! The pool's tables on the device, and their upload.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::surfaces::SurfaceTable;
use crate::error::Result;
use crate::gpu::{Bindings, Frame, PatchedBuffer, TexelView, Use};
use crate::mesh::instances::clusters::{Class, InstanceSet};
use crate::mesh::layout::constants::STILL_CLUSTER;
use crate::mesh::layout::record::RECORD_BYTES;
use crate::mesh::layout::uniforms::{ClusterRecord, PooledSurface};
use crate::mesh::resources::shared::{BatchSet, Shared};

const CLUSTER_BYTES: u64 = size_of::<ClusterRecord>() as u64;
const SURFACE_BYTES: u64 = size_of::<PooledSurface>() as u64;
/// The words that each multi-draw has at the start of the `order` buffer.
const MULTI_DRAW_WORDS: usize = 3;
/// Even a small pool has room for this many more of everything.
const SPARE: usize = 64;

/// The objects of one group and handedness.
pub(crate) struct MultiDraw {
    pub class: Class,
    /// Its place among a view's commands: one for each object, in case no two of them join.
    pub commands: Range<u32>,
}

pub(crate) struct PoolBuffers {
    /// No other buffers have the same, so it says whether a descriptor still names these.
    pub identity: u64,
    pub objects: PatchedBuffer,
    pub clusters: PatchedBuffer,
    pub surfaces: PatchedBuffer,
    /// `order` in `glsl/mesh/pool.glsl`.
    pub order: PatchedBuffer,
    pub slot_capacity: usize,
    pub cluster_capacity: usize,
    /// In the order of their pipelines.
    pub multi_draws: Vec<MultiDraw>,
    /// Room to sort the clusters in.
    sorted_clusters: Vec<u32>,
    /// Set 2 of its draws.
    pub bindings: Bindings,
    _surface_texels: TexelView,
    /// Whether the last frame had no room for all that had changed.
    pub is_behind: bool,
    /// Whether what the device remembers of each cluster's visibility is still about that cluster.
    pub has_history: bool,
}

fn with_room(count: usize) -> usize {
    count + count / 4 + SPARE
}

impl PoolBuffers {
    pub fn new(shared: &Shared, objects: &InstanceSet, table: &SurfaceTable) -> Result<Self> {
        static IDENTITIES: AtomicU64 = AtomicU64::new(0);
        let (device, slots, clusters) =
            (&shared.device, with_room(objects.records.len()), with_room(objects.clusters.len()));
        let surfaces =
            PatchedBuffer::new(device, "pooled surfaces", with_room(table.rows.len()) as u64 * SURFACE_BYTES)?;
        let surface_texels = TexelView::quads(device, "pooled surfaces", &surfaces.buffer)?;
        Ok(Self {
            identity: IDENTITIES.fetch_add(1, Relaxed),
            objects: PatchedBuffer::new(device, "pooled objects", slots as u64 * RECORD_BYTES)?,
            clusters: PatchedBuffer::new(device, "pooled clusters", clusters as u64 * CLUSTER_BYTES)?,
            surfaces,
            order: PatchedBuffer::new(device, "pooled order", 4 * ((MULTI_DRAW_WORDS + 1) * clusters) as u64)?,
            slot_capacity: slots,
            cluster_capacity: clusters,
            multi_draws: Vec::new(),
            sorted_clusters: Vec::with_capacity(clusters),
            bindings: shared.batch_bindings(&BatchSet { surfaces: Some(&surface_texels), ..BatchSet::default() })?,
            _surface_texels: surface_texels,
            is_behind: false,
            has_history: false,
        })
    }

    /// They are kept until they are outgrown or three quarters empty.
    pub fn suits(&self, objects: &InstanceSet, table: &SurfaceTable) -> bool {
        objects.len() > 0
            && (objects.records.len()..=4 * with_room(objects.len())).contains(&self.slot_capacity)
            && objects.clusters.len() <= self.cluster_capacity
            && table.rows.len() as u64 * SURFACE_BYTES <= self.surfaces.buffer.size
    }

    pub fn send(
        &mut self,
        frame: &mut Frame<'_>,
        objects: &mut InstanceSet,
        table: &mut SurfaceTable,
        sent: &mut u64,
    ) -> Result<()> {
        if std::mem::replace(&mut self.is_behind, true) {
            if !self.flush(frame)? {
                return Ok(());
            }
            // What was left over may be written again below.
            frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::CopyDestination]);
        }
        table.unsent.sort_unstable();
        table.unsent.dedup();
        for row in table.unsent.drain(..) {
            self.surfaces.write(u64::from(row) * SURFACE_BYTES, &[table.rows[row as usize]]);
        }
        while let Some((cluster, slots, is_last)) = objects.take_unsent(u32::MAX) {
            *sent += slots.len() as u64;
            let records = &objects.records[slots.start as usize..slots.end as usize];
            self.objects.write(u64::from(slots.start) * RECORD_BYTES, records);
            if is_last {
                let kind = if objects.clusters[cluster].class.is_still() { STILL_CLUSTER } else { 0 };
                self.clusters.write(
                    cluster as u64 * CLUSTER_BYTES,
                    &[ClusterRecord { kind, ..objects.cluster_record(cluster) }],
                );
            }
            if self.objects.queued_bytes() >= frame.upload_piece_bytes() && !self.objects.send(frame)? {
                return Ok(());
            }
        }
        if !objects.is_on_device() {
            self.sort_into_multi_draws(objects, table);
        }
        if self.flush(frame)? {
            self.is_behind = false;
            objects.confirm_sent();
        }
        Ok(())
    }

    /// Returns false if the frame ran out of room.
    fn flush(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        Ok(self.surfaces.send(frame)?
            && self.objects.send(frame)?
            && self.clusters.send(frame)?
            && self.order.send(frame)?)
    }

    fn sort_into_multi_draws(&mut self, objects: &InstanceSet, table: &SurfaceTable) {
        let (cluster, sorted) = (|index: &u32| &objects.clusters[*index as usize], &mut self.sorted_clusters);
        sorted.clear();
        sorted.extend((0..objects.clusters.len() as u32).filter(|index| !cluster(index).slots().is_empty()));
        sorted.sort_unstable_by_key(|index| (table.drawing_order(cluster(index).class), *index));

        let by_class = || sorted.chunk_by(|one, next| cluster(one).class == cluster(next).class);
        let first_place = MULTI_DRAW_WORDS * by_class().count();
        let (mut place, mut command) = (first_place as u32, 0);
        self.multi_draws.clear();
        for clusters in by_class() {
            let count: usize = clusters.iter().map(|index| cluster(index).slots().len()).sum();
            let words: [u32; MULTI_DRAW_WORDS] = [place, place + clusters.len() as u32, command];
            self.order.write(size_of_val(&words) as u64 * self.multi_draws.len() as u64, &words);
            let commands = command..command + count as u32;
            (place, command) = (words[1], commands.end);
            self.multi_draws.push(MultiDraw { class: cluster(&clusters[0]).class, commands });
        }
        self.order.write(4 * first_place as u64, sorted);
    }
}

impl SurfaceTable {
    /// By pipeline first, which puts what is masked after what is opaque.
    pub fn drawing_order(&self, class: Class) -> impl Ord + use<> {
        let options = self.group(class.group_index()).map(|group| group.key.options);
        (options.map(|options| (options.is_masked(), options)), class)
    }
}
