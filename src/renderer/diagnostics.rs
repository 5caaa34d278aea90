//! The diagnostics that the techniques share, switched all at once.

use super::Renderer;

/// Ways to see how a whole frame is drawn. Each technique has these, and perhaps more of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// Draws edges only. It needs [`Features::FILL_MODE_NON_SOLID`](crate::gpu::Features::FILL_MODE_NON_SOLID).
    pub wireframe: bool,
    /// Gives each level of detail a colour, in the techniques that have them.
    pub color_by_level: bool,
    /// Leaves out each technique's own culling. [`Renderer::occlusion`] has a setting of its own.
    pub no_culling: bool,
}

/// The techniques' types share these fields by name, and nothing else.
macro_rules! copy_fields {
    ($from:ident to $renderer:ident, $($technique:ident)* : $fields:tt) => {
        $(if let Some(technique) = &mut $renderer.$technique {
            copy_fields!($from, technique.diagnostics_mut(), $fields);
        })*
    };
    ($from:ident, $to:expr, [$($field:ident)*]) => { $($to.$field = $from.$field;)* };
}

impl Renderer {
    /// Sets these diagnostics in every technique that it now has.
    pub fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        copy_fields!(diagnostics to self, clipmap blocks voxels subdivision flora: [wireframe color_by_level no_culling]);
        copy_fields!(diagnostics to self, meshes reliefs: [wireframe no_culling]);
    }
}
