//! Shows from a second camera where the last traversal stopped, and why.

use super::proxy::Proxy;
use super::traversal::Class;
use super::{Hierarchy, Occlusion, Selected};
use crate::error::Result;
use crate::gpu::{Buffer, MemoryUse, Pass};
use crate::view::View;

/// Linear, with the opacity of its faces. Nodes outside the frustum would only be in the way.
fn color(class: Class) -> Option<[u8; 4]> {
    match class {
        Class::Visible => Some([255, 96, 4, 0]),
        Class::Hidden => Some([6, 50, 200, 26]),
        Class::Outside => None,
    }
}

impl Occlusion {
    /// Draws the nodes at which the last traversal stopped, as seen from `observer`: visible leaves in orange, and
    /// hidden nodes in blue. It is for looking at, and makes a buffer each time.
    pub fn draw_classification(&mut self, pass: &mut Pass<'_, '_>, observer: &View, objects: &Hierarchy) -> Result<()> {
        let outline = |&(node, class): &(u32, Class)| {
            let bounds = objects.holds(node).then(|| objects.node(node).bounds)?;
            // Clear of the walls that its faces would coincide with.
            let margin = 5e-4 * bounds.distance(observer.eye());
            let [low, high] = [bounds.min - margin, bounds.max + margin].map(|end| (end - observer.eye()).as_vec3());
            Some(Proxy { low, color: color(class)?, high, _padding: 0 })
        };
        let outlines: Vec<_> = self.traversal.classes.iter().filter_map(outline).collect();
        if outlines.is_empty() || !pass.target.has_color() {
            return Ok(());
        }
        let (bytes, flags) = (size_of_val(&*outlines) as u64, ash::vk::BufferUsageFlags::VERTEX_BUFFER);
        // Dropping it retires it behind this frame.
        let mut buffer = Buffer::new(&self.programs.device, "outlines", bytes, flags, MemoryUse::Upload)?;
        // SAFETY: the buffer is new.
        unsafe { buffer.mapped(0..bytes) }?.copy_from_slice(bytemuck::cast_slice(&outlines));
        pass.scope(c"classification", |pass| {
            self.programs.outlines.bind(pass, observer, &buffer)?;
            self.programs.outlines.draw(pass, 0..outlines.len() as u32);
            Ok(())
        })
    }

    /// The objects that the prepared view drew outright.
    pub(crate) fn shown(&self) -> &[Selected] {
        &self.shown
    }
}
