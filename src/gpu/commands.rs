//! A command buffer that is being recorded, and the copies that go into one.

use ash::vk;
use bytemuck::Pod;
use glam::{IVec2, UVec2};

use super::{Buffer, Device, Image, Staged, Use};

/// A command buffer in the recording state. Resources passed to it are `Owned`, so they outlive its execution.
#[derive(Clone, Copy)]
pub(crate) struct Commands<'a> {
    pub device: &'a Device,
    pub raw: vk::CommandBuffer,
}

impl Commands<'_> {
    /// Fills `image`, which is in [`Use::Clear`], with one colour.
    pub fn clear_image(&self, image: &Image, color: [f32; 4]) {
        let (color, layout) = (vk::ClearColorValue { float32: color }, Use::Clear.layout());
        // SAFETY: recording outside rendering, on a colour image that was created as a copy destination.
        unsafe { self.device.raw.cmd_clear_color_image(self.raw, image.raw(), layout, &color, &[image.shape.whole()]) };
    }

    /// Copies all of `source` into `buffer`, which is in [`Use::CopyDestination`], at `offset`.
    pub fn copy_to_buffer(&self, source: Staged, buffer: &Buffer, offset: u64) {
        assert!(offset + source.size <= buffer.size, "a copy passes the end of its buffer");
        let copy = vk::BufferCopy { src_offset: source.offset, dst_offset: offset, size: source.size };
        // SAFETY: recording outside rendering, and both ranges are inside their buffers.
        unsafe { self.device.raw.cmd_copy_buffer(self.raw, source.buffer, buffer.raw(), &[copy]) };
    }

    /// Copies a part of `source`, which is in [`Use::CopySource`], to the same place in `buffer`.
    pub fn copy_in_place(&self, source: &Buffer, buffer: &Buffer, offset: u64, size: u64) {
        assert!(offset + size <= source.size, "a copy passes the end of its source");
        self.copy_to_buffer(Staged { buffer: source.raw(), offset, size, row_length: 0 }, buffer, offset);
    }

    /// Writes a little `data`, which travels in the command buffer, into `buffer` in [`Use::Update`].
    pub fn update_buffer<T: Pod>(&self, buffer: &Buffer, offset: u64, data: &[T]) {
        const MOST_IN_A_COMMAND: usize = 65_536;
        const { assert!(size_of::<T>().is_multiple_of(4)) };
        assert!(offset + size_of_val(data) as u64 <= buffer.size, "an update passes the end of its buffer");
        let pieces = bytemuck::cast_slice(data).chunks(MOST_IN_A_COMMAND);
        for (offset, piece) in (offset..).step_by(MOST_IN_A_COMMAND).zip(pieces) {
            // SAFETY: recording outside rendering, and the piece is whole words inside the buffer.
            unsafe { self.device.raw.cmd_update_buffer(self.raw, buffer.raw(), offset, piece) };
        }
    }

    /// Fills `buffer`, which is in [`Use::Update`], with zeros.
    pub fn zero_buffer(&self, buffer: &Buffer) {
        // SAFETY: recording outside rendering, and every buffer in device memory is a copy destination.
        unsafe { self.device.raw.cmd_fill_buffer(self.raw, buffer.raw(), 0, vk::WHOLE_SIZE, 0) };
    }

    /// Copies the rows of `source` into a rectangle of `image`, which is in [`Use::CopyDestination`]. In a volume,
    /// `layer` is the slice.
    pub fn copy_to_image(&self, source: Staged, image: &Image, mip: u32, layer: u32, start: UVec2, size: UVec2) {
        let copy = image_copy(image, mip, layer, start, size)
            .buffer_offset(source.offset)
            .buffer_row_length(source.row_length);
        let layout = Use::CopyDestination.layout();
        // SAFETY: recording outside rendering; `image_copy` checked the rectangle, and callers stage its texels.
        unsafe { self.device.raw.cmd_copy_buffer_to_image(self.raw, source.buffer, image.raw(), layout, &[copy]) };
    }

    /// Copies a rectangle of one layer from `source`, in [`Use::CopySource`], to `target`, in [`Use::CopyDestination`].
    /// They have the same format.
    pub fn copy_texels(&self, source: &Image, from: IVec2, target: &Image, to: IVec2, size: IVec2, layer: u32) {
        let [read, written] = [(source, from), (target, to)]
            .map(|(image, start)| image_copy(image, 0, layer, start.as_uvec2(), size.as_uvec2()));
        let copy = vk::ImageCopy::default().src_subresource(read.image_subresource).src_offset(read.image_offset);
        let copy =
            copy.dst_subresource(written.image_subresource).dst_offset(written.image_offset).extent(read.image_extent);
        let [source_layout, target_layout] = [Use::CopySource, Use::CopyDestination].map(Use::layout);
        // SAFETY: recording outside rendering, and `image_copy` checked both rectangles.
        unsafe {
            self.device.raw.cmd_copy_image(self.raw, source.raw(), source_layout, target.raw(), target_layout, &[copy])
        };
    }

    /// Copies a layer of `image`, which is in [`Use::CopySource`] and has 4-byte texels, to the start of `buffer`.
    pub fn copy_from_image(&self, image: &Image, layer: u32, buffer: &Buffer) {
        let size = image.shape.size;
        assert!(size.as_u64vec2().element_product() * 4 <= buffer.size, "a copy passes the end of its buffer");
        let (copy, layout) = (image_copy(image, 0, layer, UVec2::ZERO, size), Use::CopySource.layout());
        // SAFETY: recording outside rendering, and both ranges were checked.
        unsafe { self.device.raw.cmd_copy_image_to_buffer(self.raw, image.raw(), layout, buffer.raw(), &[copy]) };
    }
}

fn image_copy(image: &Image, mip: u32, layer: u32, start: UVec2, size: UVec2) -> vk::BufferImageCopy {
    let inside = (start + size).cmple((image.shape.size >> mip).max(UVec2::ONE)).all();
    assert!(
        inside && layer < image.shape.slices.or(image.shape.layers).unwrap_or(1),
        "a copy passes the edge of its image"
    );
    let aspect_mask = image.shape.aspect();
    let (slice, layer) = if image.shape.slices.is_some() { (layer, 0) } else { (0, layer) };
    vk::BufferImageCopy::default()
        .image_subresource(vk::ImageSubresourceLayers {
            aspect_mask,
            mip_level: mip,
            base_array_layer: layer,
            layer_count: 1,
        })
        .image_offset(vk::Offset3D { x: start.x as i32, y: start.y as i32, z: slice as i32 })
        .image_extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 })
}
