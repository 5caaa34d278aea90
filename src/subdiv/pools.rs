//! One surface's buffers, in the order of `glsl/subdiv/pools.glsl`, which says what each holds.

use std::sync::Arc;

use bytemuck::Pod;
use glam::{Vec3, Vec4};

use super::constants::{SPLIT_TEXELS, VERTEX_LINKS};
use super::topology::{Plan, Topology};
use super::uniforms::{RefineState, VertexAttributes};
use crate::error::{Error, Result};
use crate::gpu::{Binding, Bindings, Buffer, ConstantBuffer, Device, Frame, PatchedBuffer, TexelView};

pub(super) const BUFFERS: usize = 14;
pub(super) const VIEWS: usize = 8;
pub(super) const ROOT_COORD_BYTES: u64 = 8;
const SPLIT_BYTES: u64 = 16 * SPLIT_TEXELS;

pub(super) struct Pools {
    pub state: Buffer,
    /// The roots, words, patches and stencils.
    tables: [ConstantBuffer; 4],
    pub points: PatchedBuffer,
    pub root_coords: Buffer,
    pub seams: Buffer,
    pub positions: Buffer,
    pub attributes: Buffer,
    pub indices: Buffer,
    pub bindings: Bindings,
    /// The errors, splits and links, which only shaders touch.
    _scratch: [Buffer; 3],
    _views: [TexelView; VIEWS],
}

impl Pools {
    /// `name` is the surface's, for errors.
    pub fn new(device: &Arc<Device>, name: &str, topology: &Topology) -> Result<Self> {
        let Plan { triangles, vertices, splits, seams, .. } = topology.plan;
        let fitting = |what: &str, bytes: u64| match u64::from(device.limits.max_storage_buffer_range) {
            most if bytes > most => {
                let cause = format!("its {what} take {bytes} bytes, and the device binds at most {most}");
                Err(Error::InvalidModel { name: name.into(), cause })
            }
            _ => Ok(bytes),
        };
        // Even an empty pool must be bound.
        let pool = |what, bytes: u64| Buffer::on_device(device, what, fitting(what, bytes)?.max(SPLIT_BYTES));
        let table = |what, bytes: Vec<u8>| {
            fitting(what, bytes.len() as u64)?;
            ConstantBuffer::new(device, what, bytes)
        };
        let tables = [
            table("subdivision roots", bytes_of(&topology.roots))?,
            table("subdivision tables", bytes_of(&topology.words))?,
            table("subdivision patches", bytes_of(&topology.patches))?,
            table("subdivision stencils", bytes_of(&topology.stencils))?,
        ];
        let points = topology.tiers.last().map_or(0, |tier| u64::from(tier.end)) * size_of::<Vec4>() as u64;
        let points = PatchedBuffer::new(device, "subdivision points", fitting("points", points)?)?;
        let state = pool("subdivision state", size_of::<RefineState>() as u64)?;
        let errors = pool("subdivision errors", 4 * (2 * topology.roots.len() as u64 + 4 * splits))?;
        let (splits, links) = (
            pool("subdivision splits", SPLIT_BYTES * splits)?,
            pool("subdivision links", 4 * VERTEX_LINKS * vertices)?,
        );
        let (root_coords, seams) =
            (pool("subdivision root coordinates", ROOT_COORD_BYTES * vertices)?, pool("subdivision seams", 4 * seams)?);
        let positions = pool("subdivision positions", size_of::<Vec3>() as u64 * vertices)?;
        let attributes = pool("subdivision attributes", size_of::<VertexAttributes>() as u64 * vertices)?;
        let indices = pool("subdivision indices", 12 * triangles)?;

        let [roots, words, patches, stencils] = tables.each_ref().map(|table| &table.buffer);
        // Where the shaders do not read the views, any small buffer will do for them.
        let viewed = |buffer| if device.has_long_texel_views() { buffer } else { &state };
        let quads = |buffer| TexelView::quads(device, "subdivision pool", viewed(buffer));
        let views = [
            TexelView::words(device, "subdivision table", viewed(words))?,
            TexelView::words(device, "subdivision links", viewed(&links))?,
            TexelView::pairs(device, "subdivision stencils", viewed(stencils))?,
            TexelView::pairs(device, "subdivision root coordinates", viewed(&root_coords))?,
            quads(patches)?,
            quads(roots)?,
            quads(&points.buffer)?,
            quads(&splits)?,
        ];
        let all = [
            &state,
            roots,
            &points.buffer,
            &errors,
            &splits,
            &root_coords,
            &links,
            &seams,
            &positions,
            &attributes,
            &indices,
            words,
            stencils,
            patches,
        ];
        let bindings = bindings(device, all, views.each_ref())?;
        Ok(Self {
            state,
            tables,
            points,
            root_coords,
            seams,
            positions,
            attributes,
            indices,
            bindings,
            _scratch: [errors, splits, links],
            _views: views,
        })
    }

    /// Sends as much of the tables as this frame has room for. Returns whether they are whole.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.tables.iter_mut().try_for_each(|table| table.upload(frame))?;
        Ok(self.tables.iter().all(ConstantBuffer::is_complete))
    }
}

pub(super) fn bindings(
    device: &Arc<Device>,
    buffers: [&Buffer; BUFFERS],
    views: [&TexelView; VIEWS],
) -> Result<Bindings> {
    Bindings::new(
        device,
        "subdivision",
        &[&buffers.map(Binding::ComputeStorage)[..], &views.map(Binding::Texels)].concat(),
    )
}

fn bytes_of<T: Pod>(values: &[T]) -> Vec<u8> {
    bytemuck::cast_slice(values).to_vec()
}
