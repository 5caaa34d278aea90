//! Models shared by name and counted, which the host may load on threads of its own (*GPU Gems 2*, chapter 5).

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};

use super::resident::Resident;
use super::shared::Shared;
use crate::error::{Error, Result};
use crate::formats::model::Model;
use crate::gpu::Frame;
use crate::handle::Pool;
use crate::mesh::ModelId;
use crate::mesh::model::material::Pictures;
use crate::mesh::model::shape::{Packing, Shape};

type Delivery = Result<(Shape, Pictures), String>;

/// The duty to load one model. Send it to any thread, and [`finish`](Self::finish) or [`fail`](Self::fail) it there.
#[derive(Debug)]
#[must_use = "the model fails to load if this is dropped"]
pub struct ModelLoad {
    name: String,
    packing: Packing,
    sender: Sender<Delivery>,
}

impl ModelLoad {
    /// The name that the model was requested under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Checks, packs and simplifies `model`, makes its mipmaps and decodes the maps that the device cannot, on this
    /// thread. The next commit takes the result.
    pub fn finish(self, model: &Model) {
        // If nothing listens, the model was released meanwhile.
        let _ = self.sender.send(Shape::new(model, self.packing));
    }

    /// Gives up, with the reason that [`ModelStatus::Failed`] will hold.
    pub fn fail(self, cause: impl Display) {
        let _ = self.sender.send(Err(cause.to_string()));
    }
}

/// How far a model has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ModelStatus<'a> {
    /// It waits for its [`ModelLoad`], or for `prepare` to upload it. Its batches draw nothing yet.
    Loading,
    /// It can be drawn.
    Ready,
    /// Its batches draw nothing. Adding or requesting its name again gives it another try.
    Failed(&'a Error),
}

enum State {
    Awaited(Receiver<Delivery>),
    Resident(Box<Resident>),
    Failed(Error),
}

struct Entry {
    name: String,
    /// The times that the host has added or requested it and not released it.
    holds: usize,
    batches: usize,
    state: State,
}

pub(crate) struct Library {
    entries: Pool<Entry>,
    by_name: HashMap<String, ModelId>,
    packing: Packing,
}

impl Library {
    pub fn new(packing: Packing) -> Self {
        Self { entries: Pool::new("ModelId"), by_name: HashMap::new(), packing }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn find(&self, name: &str) -> Option<ModelId> {
        self.by_name.get(name).copied()
    }

    fn state_of(&self, name: &str) -> Option<&State> {
        Some(&self.entries.get(self.find(name)?.0).ok()?.state)
    }

    pub fn add(&mut self, shared: &mut Shared, name: &str, model: &Model) -> Result<ModelId> {
        let state = match self.state_of(name) {
            Some(State::Resident(_)) => None,
            _ => Some(State::Resident(admit(shared, name, Shape::new(model, self.packing))?)),
        };
        self.hold(name, state)
    }

    /// Gives a model other contents, whatever its state. A load that is under way is ignored.
    pub fn replace(&mut self, shared: &mut Shared, id: ModelId, model: &Model) -> Result<()> {
        let entry = self.entries.get_mut(id.0)?;
        entry.state = State::Resident(admit(shared, &entry.name, Shape::new(model, self.packing))?);
        Ok(())
    }

    pub fn request(&mut self, name: &str) -> Result<(ModelId, Option<ModelLoad>)> {
        if let Some(State::Resident(_) | State::Awaited(_)) = self.state_of(name) {
            return Ok((self.hold(name, None)?, None));
        }
        let (sender, receiver) = mpsc::channel();
        let load = ModelLoad { name: name.to_owned(), packing: self.packing, sender };
        Ok((self.hold(name, Some(State::Awaited(receiver)))?, Some(load)))
    }

    /// Counts one more hold on `name`, which takes on `state` if there is one.
    fn hold(&mut self, name: &str, mut state: Option<State>) -> Result<ModelId> {
        if let Some(state) = state.take_if(|_| !self.by_name.contains_key(name)) {
            let key = self.entries.insert(Entry { name: name.to_owned(), holds: 0, batches: 0, state });
            self.by_name.insert(name.to_owned(), ModelId(key));
        }
        let id = self.find(name).ok_or(Error::StaleHandle("ModelId"))?;
        let entry = self.entries.get_mut(id.0)?;
        entry.holds += 1;
        if let Some(state) = state {
            entry.state = state;
        }
        Ok(id)
    }

    pub fn release(&mut self, id: ModelId) -> Result<()> {
        let holds = &mut self.entries.get_mut(id.0)?.holds;
        *holds = holds.checked_sub(1).ok_or(Error::Misuse("a model was released more often than it was added"))?;
        self.remove_if_unused(id)
    }

    pub fn attach_batch(&mut self, id: ModelId) -> Result<()> {
        self.entries.get_mut(id.0)?.batches += 1;
        Ok(())
    }

    pub fn detach_batch(&mut self, id: ModelId) -> Result<()> {
        self.entries.get_mut(id.0)?.batches -= 1;
        self.remove_if_unused(id)
    }

    fn remove_if_unused(&mut self, id: ModelId) -> Result<()> {
        if let Entry { holds: 0, batches: 0, .. } = self.entries.get(id.0)? {
            self.by_name.remove(&self.entries.remove(id.0)?.name);
        }
        Ok(())
    }

    pub fn status(&self, id: ModelId) -> Result<ModelStatus<'_>> {
        Ok(match &self.entries.get(id.0)?.state {
            State::Resident(model) if model.is_complete() => ModelStatus::Ready,
            State::Resident(_) | State::Awaited(_) => ModelStatus::Loading,
            State::Failed(error) => ModelStatus::Failed(error),
        })
    }

    pub fn resident(&self, id: ModelId) -> Option<&Resident> {
        match &self.entries.get(id.0).ok()?.state {
            State::Resident(model) => Some(model),
            _ => None,
        }
    }

    /// For an edit, which needs the model's contents.
    pub fn resident_mut(&mut self, id: ModelId) -> Result<&mut Resident> {
        match &mut self.entries.get_mut(id.0)?.state {
            State::Resident(model) => Ok(model),
            _ => Err(Error::Misuse("a model was edited that has not loaded")),
        }
    }

    pub fn ready(&self, id: ModelId) -> Option<&Resident> {
        self.resident(id).filter(|model| model.is_complete())
    }

    /// Takes in what the host's threads have finished, without waiting for the rest.
    pub fn receive(&mut self, shared: &mut Shared) {
        for entry in self.entries.values_mut() {
            let State::Awaited(receiver) = &entry.state else { continue };
            let delivery = match receiver.try_recv() {
                Ok(delivery) => delivery,
                Err(TryRecvError::Empty) => continue,
                Err(TryRecvError::Disconnected) => Err("its ModelLoad was dropped unfinished".into()),
            };
            entry.state = admit(shared, &entry.name, delivery).map_or_else(State::Failed, State::Resident);
        }
    }

    /// Sends as much as this frame has room for. Returns whether every model that has not failed is ready.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        let mut complete = true;
        for entry in self.entries.values_mut() {
            match &mut entry.state {
                State::Resident(model) => {
                    model.upload(frame)?;
                    complete &= model.is_complete();
                }
                State::Awaited(_) => complete = false,
                State::Failed(_) => {}
            }
        }
        Ok(complete)
    }

    pub fn with_unsent_factors(&mut self) -> impl Iterator<Item = &mut Resident> {
        self.entries.values_mut().filter_map(|entry| match &mut entry.state {
            State::Resident(model) if model.has_unsent_factors() => Some(&mut **model),
            _ => None,
        })
    }
}

fn admit(shared: &mut Shared, name: &str, delivery: Delivery) -> Result<Box<Resident>> {
    let invalid = |cause| Error::InvalidModel { name: name.to_owned(), cause };
    let (shape, pictures) = delivery.map_err(invalid)?;
    match Resident::new(shared, shape, pictures) {
        Err(Error::Unsupported(cause)) => Err(invalid(cause)),
        made => made.map(Box::new),
    }
}
