//! The passes that cull and draw.

pub(super) mod blended;
pub(super) mod culler;
pub(super) mod draw;
pub(super) mod methods;
pub(super) mod opaque;
pub(super) mod pooled;
pub(super) mod recorder;
pub(super) mod selection;
