//! A scene in no renderer's terms: `stage.json`, and beside it the arrays that it points to.
//!
//! Arrays are read as they are needed, so that the scene's own copy is not part of anyone's peak memory.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::marker::PhantomData;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::{Map, Outcome};

const FRAMES_PER_SECOND: f64 = 60.0;

#[derive(Serialize, Deserialize)]
pub struct Stage {
    /// Where the data came from, if it is not always the same.
    pub source: Option<String>,
    pub size: [u32; 2],
    pub fov_y: f32,
    pub near: f32,
    pub towards_sun: [f32; 3],
    /// One for each frame.
    pub path: Vec<Shot>,
    pub groups: Vec<Group>,
    pub map: Option<Map>,
}

impl Stage {
    pub fn shot(&self, frame: usize) -> Shot {
        self.path[frame.min(self.path.len() - 1)]
    }

    pub fn seconds(frame: usize) -> f64 {
        frame as f64 / FRAMES_PER_SECOND
    }
}

/// A camera with +Y up.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Shot {
    pub eye: [f32; 3],
    pub target: [f32; 3],
}

/// The instances of one opaque, matt, one-sided mesh.
#[derive(Serialize, Deserialize)]
pub struct Group {
    pub mesh: Mesh,
    pub placements: Array<Placement>,
    /// Whether each instance is at [`Placement::hopped`].
    pub hops: bool,
    /// Evenly spaced poses, the last the same as the first. Each has a rotation and a translation for every joint.
    pub poses: Vec<Vec<([f32; 4], [f32; 3])>>,
    pub loop_seconds: f32,
}

#[derive(Serialize, Deserialize)]
pub struct Mesh {
    positions: Array<[f32; 3]>,
    normals: Array<[f32; 3]>,
    colors: Array<[u8; 4]>,
    joints: Array<[u16; 4]>,
    weights: Array<[f32; 4]>,
    indices: Array<u32>,
}

#[derive(Default)]
pub struct Geometry {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    /// Linear.
    pub colors: Vec<[u8; 4]>,
    pub joints: Vec<[u16; 4]>,
    pub weights: Vec<[f32; 4]>,
    pub indices: Vec<u32>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Placement {
    pub translation: [f32; 3],
    pub rotation: [f32; 4],
    pub scale: [f32; 3],
    /// Linear.
    pub color: [u8; 4],
    /// The share of its hop or its loop that has passed at time zero.
    pub phase: f32,
}

impl Placement {
    /// Its height in a hop of one second. This is cheap, so that what is timed is the renderer.
    pub fn hopped(&self, seconds: f64) -> f32 {
        let elapsed = self.phase + seconds as f32;
        let along = elapsed - elapsed as u32 as f32;
        self.translation[1] + 8.0 * along * (1.0 - along)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Array<T> {
    offset: u64,
    pub count: usize,
    #[serde(skip)]
    element: PhantomData<T>,
}

pub struct Writer {
    folder: PathBuf,
    arrays: BufWriter<File>,
    offset: u64,
}

impl Writer {
    pub fn create(folder: &Path) -> Outcome<Self> {
        fs::create_dir_all(folder)?;
        Ok(Self { folder: folder.into(), arrays: BufWriter::new(File::create(folder.join("arrays"))?), offset: 0 })
    }

    pub fn array<T: Pod>(&mut self, elements: &[T]) -> Outcome<Array<T>> {
        let array = Array { offset: self.offset, count: elements.len(), element: PhantomData };
        self.arrays.write_all(bytemuck::cast_slice(elements))?;
        self.offset += size_of_val(elements) as u64;
        Ok(array)
    }

    pub fn mesh(&mut self, geometry: &Geometry) -> Outcome<Mesh> {
        Ok(Mesh {
            positions: self.array(&geometry.positions)?,
            normals: self.array(&geometry.normals)?,
            colors: self.array(&geometry.colors)?,
            joints: self.array(&geometry.joints)?,
            weights: self.array(&geometry.weights)?,
            indices: self.array(&geometry.indices)?,
        })
    }

    pub fn finish(mut self, stage: &Stage) -> Outcome {
        self.arrays.flush()?;
        Ok(fs::write(self.folder.join("stage.json"), serde_json::to_vec(stage)?)?)
    }
}

pub struct Reader(File);

impl Reader {
    pub fn open(folder: &Path) -> Outcome<(Stage, Self)> {
        let text = fs::read(folder.join("stage.json")).map_err(|error| format!("{}: {error}", folder.display()))?;
        Ok((serde_json::from_slice(&text)?, Self(File::open(folder.join("arrays"))?)))
    }

    fn part<T: Pod>(&self, array: &Array<T>, first: usize, most: usize) -> Outcome<Vec<T>> {
        let mut elements = vec![T::zeroed(); most.min(array.count - first)];
        let offset = array.offset + (first * size_of::<T>()) as u64;
        self.0.read_exact_at(bytemuck::cast_slice_mut(&mut elements), offset)?;
        Ok(elements)
    }

    pub fn array<T: Pod>(&self, array: &Array<T>) -> Outcome<Vec<T>> {
        self.part(array, 0, array.count)
    }

    pub fn pieces<T: Pod>(&self, array: &Array<T>) -> impl Iterator<Item = Outcome<Vec<T>>> {
        const PIECE: usize = 4096;
        (0..array.count).step_by(PIECE).map(move |first| self.part(array, first, PIECE))
    }

    pub fn mesh(&self, mesh: &Mesh) -> Outcome<Geometry> {
        Ok(Geometry {
            positions: self.array(&mesh.positions)?,
            normals: self.array(&mesh.normals)?,
            colors: self.array(&mesh.colors)?,
            joints: self.array(&mesh.joints)?,
            weights: self.array(&mesh.weights)?,
            indices: self.array(&mesh.indices)?,
        })
    }
}
