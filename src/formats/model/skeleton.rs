//! A hierarchy of bones, and the skinning matrices of its poses.

use glam::{Affine3A, Quat, Vec3};

use super::animation::rotation;
use super::{Clip, InvalidModel, Property};

/// A node of the hierarchy, at rest. Its transform is its parent's, times `offset`, translation, rotation and scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bone {
    /// An earlier bone, or `None` for the model itself.
    pub parent: Option<usize>,
    /// What no channel can change. Unlike the rest, it may shear.
    pub offset: Affine3A,
    /// Metres.
    pub translation: Vec3,
    /// Of unit length.
    pub rotation: Quat,
    /// May be negative.
    pub scale: Vec3,
}

impl Bone {
    /// A bone at `translation` from its parent.
    pub fn new(parent: Option<usize>, translation: Vec3) -> Self {
        Self { parent, offset: Affine3A::IDENTITY, translation, rotation: Quat::IDENTITY, scale: Vec3::ONE }
    }

    /// From its space to its parent's.
    pub(super) fn local(&self) -> Affine3A {
        self.offset * Affine3A::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

/// What a vertex can be bound to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    /// The bone that it follows.
    pub bone: usize,
    /// From the mesh's space to the bone's.
    pub inverse_bind: Affine3A,
}

/// Room for [`Skeleton::pose`] to work in. It grows to fit the largest skeleton, and then allocates no more.
#[derive(Clone, Debug, Default)]
pub struct PoseScratch {
    bones: Vec<Bone>,
    in_model: Vec<Affine3A>,
}

/// Bones, the joints that follow them, and the clips that move them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Skeleton {
    bones: Vec<Bone>,
    joints: Vec<Joint>,
    clips: Vec<Clip>,
}

impl Skeleton {
    /// Vertices name joints in 16 bits.
    pub const MAX_JOINTS: usize = 1 << 16;

    /// Checks that parents come before their children, that indices are in range and that numbers are finite.
    pub fn new(bones: Vec<Bone>, joints: Vec<Joint>, clips: Vec<Clip>) -> Result<Self, InvalidModel> {
        let fault = |cause: String| Err(InvalidModel(cause));
        if joints.len() > Self::MAX_JOINTS {
            return fault(format!("it has {} joints, and the limit is {}", joints.len(), Self::MAX_JOINTS));
        }
        for (index, bone) in bones.iter().enumerate() {
            if bone.parent.is_some_and(|parent| parent >= index) || !bone.local().is_finite() {
                return fault(format!("bone {index} is not finite, or does not come after its parent"));
            }
        }
        if let Some(index) =
            joints.iter().position(|joint| joint.bone >= bones.len() || !joint.inverse_bind.is_finite())
        {
            return fault(format!("joint {index} is not finite, or follows a bone that does not exist"));
        }
        for (index, clip) in clips.iter().enumerate() {
            if !(0.0..f32::INFINITY).contains(&clip.duration) {
                return fault(format!("clip {index} lasts {} seconds", clip.duration));
            }
            for (number, channel) in clip.channels.iter().enumerate() {
                channel
                    .check(bones.len())
                    .map_err(|why| InvalidModel(format!("clip {index}, channel {number}: {why}")))?;
            }
        }
        Ok(Self { bones, joints, clips })
    }

    /// How many matrices a pose has.
    pub fn joint_count(&self) -> usize {
        self.joints.len()
    }

    /// Its animations.
    pub fn clips(&self) -> &[Clip] {
        &self.clips
    }

    /// Writes a matrix for each joint that `out` has room for, from the mesh's space to the model's.
    ///
    /// `seconds` wraps round the clip's duration. With no clip, or one that does not exist, it is the rest pose.
    pub fn pose(&self, clip: Option<usize>, seconds: f32, scratch: &mut PoseScratch, out: &mut [Affine3A]) {
        let PoseScratch { bones, in_model } = scratch;
        bones.clone_from(&self.bones);
        if let Some(clip) = clip.and_then(|clip| self.clips.get(clip)) {
            let seconds = Some(seconds.rem_euclid(clip.duration)).filter(|wrapped| wrapped.is_finite()).unwrap_or(0.0);
            for channel in &clip.channels {
                let (bone, value) = (&mut bones[channel.bone], channel.sample(seconds));
                match channel.property {
                    Property::Translation => bone.translation = value.truncate(),
                    Property::Rotation => bone.rotation = rotation(value),
                    Property::Scale => bone.scale = value.truncate(),
                }
            }
        }
        in_model.clear();
        for bone in bones {
            in_model.push(bone.parent.map_or_else(|| bone.local(), |parent| in_model[parent] * bone.local()));
        }
        for (matrix, joint) in out.iter_mut().zip(&self.joints) {
            *matrix = in_model[joint.bone] * joint.inverse_bind;
        }
    }
}
