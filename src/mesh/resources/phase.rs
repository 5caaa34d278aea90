//! The phases of culling on the GPU, which batches and the pool go through alike.

use crate::gpu::{Bindings, ComputeProgram, Frame};
use crate::visibility::Pyramid;

/// Which of the instances in view the passes list.
#[derive(Clone, Copy)]
pub(crate) enum Phase<'a> {
    Whole,
    /// Those that the last late phase found visible.
    Early,
    /// Those that the early phase left out and the pyramid does not hide.
    Late(&'a Pyramid),
}

impl Phase<'_> {
    /// Binds one of the two `programs` that test, the plain one or the late one, with its set.
    pub fn bind(
        self,
        frame: &mut Frame<'_>,
        programs: &[ComputeProgram; 2],
        plain: &Bindings,
        late: Option<&Bindings>,
    ) {
        match (self, late) {
            (Self::Late(pyramid), Some(late)) => {
                frame.bind_compute(&programs[1], late);
                frame.push_compute(&programs[1], &pyramid.push);
            }
            _ => frame.bind_compute(&programs[0], plain),
        }
    }
}
