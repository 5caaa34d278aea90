//! The two conventions for the depth buffer.

/// Which way depth runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Depth {
    /// 1 at the near plane and 0 far away. With a float buffer it is precise at every distance.
    #[default]
    Reversed,
    /// 0 at the near plane and 1 far away.
    Forward,
}

impl Depth {
    /// The value to clear a depth buffer to.
    pub fn far(self) -> f32 {
        match self {
            Self::Reversed => 0.0,
            Self::Forward => 1.0,
        }
    }
}
