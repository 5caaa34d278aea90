//! A skeleton's clips, sampled once into matrices that every instance shares.
//!
//! An instance blends the two poses on either side of its own time, so a crowd costs the CPU nothing. A blend of
//! matrices stays within their hull, so the box round all the samples holds whatever is drawn.

use glam::{Affine3A, Vec3, Vec4};

use crate::formats::model::{Clip, PoseScratch, Skeleton};
use crate::mesh::layout::record::{InstanceRecord, MAX_CLIPS, from_rows, to_rows};
use crate::mesh::layout::uniforms::ClipRecord;
use crate::mesh::layout::vertex::Vertices;
use crate::mesh::spatial::extent::Extent;

/// Sampling starts at no fewer poses a second than the first, and doubles until it is close enough or at the second.
const RATES: [f32; 2] = [15.0, 480.0];
/// How far a blend may stray from the true pose, as a share of the skin's radius.
const TOLERANCE: f32 = 1e-3;
/// The matrices of one model: 48 MiB. Its clips share them equally.
const MAX_MATRICES: usize = 1 << 20;

/// A time in seconds, as 32.32 bits that wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Clock {
    pub seconds: u32,
    pub fraction: u32,
}

impl Clock {
    pub fn new(time: f64) -> Self {
        let ticks = (time * 2_f64.powi(32)).ceil() as i128;
        Self { seconds: (ticks >> 32) as u32, fraction: ticks as u32 }
    }
}

#[derive(Default)]
pub(crate) struct Poses {
    /// The last is the rest pose.
    pub clips: Vec<ClipRecord>,
    /// The rows of each joint of each pose of each clip.
    pub matrices: Vec<[Vec4; 3]>,
}

impl Poses {
    /// `reach` has the box round the vertices that each joint moves.
    pub fn new(skeleton: &Skeleton, reach: &[Option<Extent>]) -> Result<Self, String> {
        let (clips, joints) = (skeleton.clips().len(), skeleton.joint_count());
        let most_poses = MAX_MATRICES / (clips + 1) / joints.max(1);
        if clips > MAX_CLIPS || most_poses < 2 {
            return Err(format!("its {clips} clips of {joints} joints are too many; keep those that are played"));
        }
        let mut sampler = Sampler { skeleton, reach, scratch: PoseScratch::default() };
        let rest = sampler.pose(None, 0.0);
        let tolerance = TOLERANCE * extent(&rest, reach).unwrap_or_default().radius();
        let mut poses = Self::default();
        for (index, clip) in skeleton.clips().iter().enumerate() {
            poses.push(&sampler.sample(index, clip, most_poses - 1, tolerance), joints, clip.duration);
        }
        poses.push(&rest.repeat(2), joints, 0.0);
        if !poses.matrices.as_flattened().iter().all(|row| row.is_finite()) {
            return Err("its animation takes a joint beyond any finite place".into());
        }
        Ok(poses)
    }

    fn push(&mut self, matrices: &[[Vec4; 3]], joints: usize, duration: f32) {
        // In 32 bits, the share of 256 loops that passes in a second; speeds are in 256ths.
        let rate = if duration > 0.0 { (2_f64.powi(24) / f64::from(duration)).ceil() as u32 } else { 0 };
        let (first_row, steps) = (3 * self.matrices.len() as u32, (matrices.len() / joints - 1) as u32);
        self.clips.push(ClipRecord { first_row, rows_per_pose: 3 * joints as u32, steps, rate });
        self.matrices.extend(matrices);
    }

    /// The pose of `instance` at `clock`, as `glsl/mesh/skin.glsl` finds it.
    pub fn blend(&self, instance: &InstanceRecord, clock: Clock, pose: &mut Vec<[Vec4; 3]>) {
        let clip = self.clips[instance.clip().min(self.clips.len() - 1)];
        let within_second = (u64::from(clock.fraction) * u64::from(clip.rate)).div_ceil(1 << 32) as u32;
        let played = clock.seconds.wrapping_mul(clip.rate).wrapping_add(within_second);
        let cycle =
            played.wrapping_mul(instance.traits.speed as u32).wrapping_add(u32::from(instance.traits.phase) << 16);
        let steps = u64::from(cycle) * u64::from(clip.steps);
        let (joints, blend) = (clip.rows_per_pose as usize / 3, (steps as u32 >> 8) as f32 / 16_777_216.0);
        let before = &self.matrices[clip.first_row as usize / 3 + (steps >> 32) as usize * joints..];
        pose.clear();
        pose.extend(before[..joints].iter().zip(&before[joints..]).map(|(from, to)| mix(from, to, blend)));
    }
}

fn mix(from: &[Vec4; 3], to: &[Vec4; 3], blend: f32) -> [Vec4; 3] {
    std::array::from_fn(|row| from[row].lerp(to[row], blend))
}

/// For each of `joints`, the box round the vertices of `skins` that it moves.
pub(crate) fn reach<'a>(skins: impl IntoIterator<Item = &'a Vertices>, joints: usize) -> Vec<Option<Extent>> {
    let mut ends = vec![None; joints];
    for (position, skin) in skins.into_iter().flat_map(|vertices| vertices.positions.iter().zip(&vertices.skin)) {
        for (joint, _) in skin.influences() {
            let [low, high]: [Vec3; 2] = ends[joint].unwrap_or([*position; 2]);
            ends[joint] = Some([low.min(*position), high.max(*position)]);
        }
    }
    ends.into_iter().map(|ends| Extent::around(ends?)).collect()
}

/// The box round a skin in all the poses that `matrices` has.
pub(crate) fn extent(matrices: &[[Vec4; 3]], reach: &[Option<Extent>]) -> Option<Extent> {
    let moved = |(rows, reach): (_, &Option<Extent>)| Some((*reach)?.transformed(&from_rows(rows)).ends());
    Extent::around(matrices.iter().zip(reach.iter().cycle()).filter_map(moved).flatten())
}

/// The rows of each joint's matrix.
pub(crate) fn exact(
    skeleton: &Skeleton,
    clip: Option<usize>,
    seconds: f32,
    scratch: &mut PoseScratch,
) -> Vec<[Vec4; 3]> {
    let mut pose = vec![Affine3A::IDENTITY; skeleton.joint_count()];
    skeleton.pose(clip, seconds, scratch, &mut pose);
    pose.iter().map(to_rows).collect()
}

struct Sampler<'a> {
    skeleton: &'a Skeleton,
    reach: &'a [Option<Extent>],
    scratch: PoseScratch,
}

impl Sampler<'_> {
    fn pose(&mut self, clip: Option<usize>, seconds: f32) -> Vec<[Vec4; 3]> {
        exact(self.skeleton, clip, seconds, &mut self.scratch)
    }

    /// Evenly spaced poses, from the clip's start to its end.
    fn sample(&mut self, index: usize, clip: &Clip, most_steps: usize, tolerance: f32) -> Vec<[Vec4; 3]> {
        // Exporters space keys evenly, so this puts a sample on every key.
        let keys = clip.channels.iter().map(|channel| channel.times.len()).max().unwrap_or(0);
        let mut steps = (keys.max(2) - 1).min(most_steps);
        let [fewest, most] = RATES.map(|rate| ((rate * clip.duration) as usize).min(most_steps / 2));
        while steps < fewest {
            steps *= 2;
        }
        let mut poses: Vec<_> = (0..=steps).map(|step| self.at(index, clip, step, steps)).collect();
        while steps <= most {
            let middles: Vec<_> = (0..steps).map(|step| self.at(index, clip, 2 * step + 1, 2 * steps)).collect();
            if poses.windows(2).zip(&middles).all(|(ends, middle)| self.error(ends, middle) <= tolerance) {
                break;
            }
            let last = poses.pop();
            poses = poses.into_iter().zip(middles).flat_map(<[_; 2]>::from).chain(last).collect();
            steps *= 2;
        }
        poses.concat()
    }

    fn at(&mut self, index: usize, clip: &Clip, step: usize, steps: usize) -> Vec<[Vec4; 3]> {
        // The very end would wrap round to the start.
        let seconds = (f64::from(clip.duration) * step as f64 / steps as f64) as f32;
        self.pose(Some(index), seconds.min(clip.duration.next_down()).max(0.0))
    }

    /// How far the blend of two poses takes any vertex from where the pose halfway between them has it.
    fn error(&self, ends: &[Vec<[Vec4; 3]>], middle: &[[Vec4; 3]]) -> f32 {
        let of_joint = |(joint, reach): (usize, &Option<Extent>)| {
            let blended = mix(&ends[0][joint], &ends[1][joint], 0.5);
            let difference = from_rows(&std::array::from_fn(|row| blended[row] - middle[joint][row]));
            Some(
                (*reach)?
                    .corners()
                    .iter()
                    .map(|corner| difference.transform_point3(*corner).length())
                    .fold(0.0, f32::max),
            )
        };
        self.reach.iter().enumerate().filter_map(of_joint).fold(0.0, f32::max)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Quat};

    use super::*;
    use crate::formats::model::{Bone, Channel, Interpolation, Joint, Property};
    use crate::mesh::Instance;

    /// One joint that whirls, and then rests for the remainder of a second.
    fn whirl(interpolation: Interpolation) -> Skeleton {
        let values = [0.0, 3.0, 3.0].map(|angle| Quat::from_rotation_y(angle).into()).to_vec();
        let turn =
            Channel { bone: 0, property: Property::Rotation, interpolation, times: vec![0.0, 0.23, 1.0], values };
        let joint = Joint { bone: 0, inverse_bind: Affine3A::IDENTITY };
        Skeleton::new(vec![Bone::new(None, Vec3::ZERO)], vec![joint], vec![Clip::new("", vec![turn])]).unwrap()
    }

    #[test]
    fn blended_poses_follow_fast_and_stepped_clips_and_stay_in_their_box() {
        let (reach, instance) =
            ([Extent::around([-Vec3::X, Vec3::X])], InstanceRecord::new(&Instance::at(DVec3::ZERO)).unwrap());
        for skeleton in [Interpolation::Linear, Interpolation::Step].map(whirl) {
            let (poses, mut pose) = (Poses::new(&skeleton, &reach).unwrap(), Vec::new());
            let [low, high] = extent(&poses.matrices, &reach).unwrap().ends();
            for time in (0..200).map(|frame| frame as f32 / 60.0) {
                poses.blend(&instance, Clock::new(time.into()), &mut pose);
                let truth = exact(&skeleton, Some(0), time, &mut PoseScratch::default());
                let [tip, true_tip] = [pose[0], truth[0]].map(|rows| from_rows(&rows).transform_point3(Vec3::X));
                assert!(tip.distance(true_tip) < 2.0 * TOLERANCE && tip.clamp(low, high) == tip, "at {time}");
            }
        }
    }
}
