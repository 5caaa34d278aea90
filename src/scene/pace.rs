//! The choice between complete frames and punctual ones.

/// Whether frames may lack detail in order to be on time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pace {
    /// Every frame is complete, however long it takes, and the same on every run.
    Offline,
    /// No frame waits for data. If the scene has a [`stream`](super::Scene::stream), give it threads.
    Interactive,
}
