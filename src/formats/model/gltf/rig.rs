//! Gathers every skin and every animated node into one skeleton.

use std::collections::HashMap;
use std::ops::Range;

use glam::{Affine3A, Mat3A, Mat4, Vec3A};

use super::accessor::Accessor;
use super::fault::{Fault, Within, broken, item};
use super::hierarchy::{Hierarchy, property};
use super::schema::{self, Animation};
use super::source::Source;
use crate::formats::model::warnings::warn;
use crate::formats::model::{Bone, Channel, Clip, Interpolation, Joint, MeshData, Property, Skeleton};

#[derive(PartialEq, Eq, Hash)]
enum Owner {
    Skin(usize),
    /// A node, and the bits of an instance's transform.
    Node(usize, [u32; 12]),
}

/// An owner's joints, and the matrix that its meshes are multiplied by.
///
/// That is the linear part of its first joint's rest pose. With it in the vertices, skinning matrices stay near to
/// rotations whatever units, stretch or mirroring the file uses, so they neither skew normals nor reverse the winding.
#[derive(Clone)]
struct Binding {
    joints: Range<usize>,
    baked: Mat3A,
}

pub(super) struct Rig<'a> {
    source: &'a Source<'a>,
    hierarchy: &'a Hierarchy,
    /// Each `bone` is a node until [`finish`](Self::finish).
    joints: Vec<Joint>,
    bindings: HashMap<Owner, Binding>,
}

impl<'a> Rig<'a> {
    pub fn new(source: &'a Source<'a>, hierarchy: &'a Hierarchy) -> Self {
        Self { source, hierarchy, joints: Vec::new(), bindings: HashMap::new() }
    }

    pub fn bind_to_skin(&mut self, mesh: MeshData, skin: usize) -> Result<MeshData, Fault> {
        let source = self.source;
        self.bind(mesh, Owner::Skin(skin), || skin_joints(source, item(&source.document.skins, "skins", skin)?))
    }

    pub fn bind_to_node(&mut self, mut mesh: MeshData, node: usize, instance: Affine3A) -> Result<MeshData, Fault> {
        mesh.joints = vec![[0; 4]; mesh.positions.len()];
        mesh.weights = vec![[1.0, 0.0, 0.0, 0.0]; mesh.positions.len()];
        let owner = Owner::Node(node, instance.to_cols_array().map(f32::to_bits));
        self.bind(mesh, owner, || Ok(vec![Joint { bone: node, inverse_bind: instance }]))
    }

    fn bind(
        &mut self,
        mut mesh: MeshData,
        owner: Owner,
        joints: impl FnOnce() -> Result<Vec<Joint>, Fault>,
    ) -> Result<MeshData, Fault> {
        let binding = match self.bindings.get(&owner) {
            Some(known) => known.clone(),
            None => self.add_joints(joints()?)?,
        };
        for joint in mesh.joints.as_flattened_mut() {
            if usize::from(*joint) >= binding.joints.len() {
                return Err(broken(format!("a vertex uses joint {joint}, and there are {}", binding.joints.len())));
            }
            *joint += binding.joints.start as u16;
        }
        bake(&mut mesh, binding.baked);
        self.bindings.insert(owner, binding);
        Ok(mesh)
    }

    fn add_joints(&mut self, joints: Vec<Joint>) -> Result<Binding, Fault> {
        let range = self.joints.len()..self.joints.len() + joints.len();
        if range.end > Skeleton::MAX_JOINTS {
            let limit = Skeleton::MAX_JOINTS;
            return Err(Fault::too_large(format!("the model has over {limit} joints and moving nodes; split it")));
        }
        let rest = joints.first().map(|joint| (self.hierarchy.in_model[joint.bone] * joint.inverse_bind).matrix3);
        let is_invertible = |rest: &Mat3A| {
            rest.determinant().is_normal() && (rest.inverse() * *rest).abs_diff_eq(Mat3A::IDENTITY, 1e-5)
        };
        let baked = rest.filter(is_invertible).unwrap_or(Mat3A::IDENTITY);
        let undo = Affine3A { matrix3: baked.inverse(), translation: Vec3A::ZERO };
        self.joints.extend(joints.into_iter().map(|joint| Joint { inverse_bind: joint.inverse_bind * undo, ..joint }));
        Ok(Binding { joints: range, baked })
    }

    /// Keeps only the nodes that move a joint, since each costs time in every pose.
    pub fn finish(mut self, warnings: &mut Vec<String>) -> Result<Option<Skeleton>, Fault> {
        let (nodes, animations) = (&self.hierarchy.bones, &self.source.document.animations);
        if animations.iter().flat_map(|animation| &animation.channels).any(|channel| channel.target.path == "weights") {
            warn(warnings, "its morph targets keep their default weights, and are not animated");
        }
        if self.joints.is_empty() {
            return Ok(None);
        }
        let mut is_needed = vec![false; nodes.len()];
        self.joints.iter().for_each(|joint| is_needed[joint.bone] = true);
        for &node in self.hierarchy.order.iter().rev() {
            if let Some(parent) = nodes[node].parent {
                is_needed[parent] |= is_needed[node];
            }
        }
        let (mut bones, mut bone_of) = (Vec::new(), HashMap::new());
        for &node in self.hierarchy.order.iter().filter(|node| is_needed[**node]) {
            bone_of.insert(node, bones.len());
            bones.push(Bone { parent: nodes[node].parent.map(|parent| bone_of[&parent]), ..nodes[node] });
        }
        self.joints.iter_mut().for_each(|joint| joint.bone = bone_of[&joint.bone]);
        let clips = (0..).zip(animations).map(|(at, json)| clip(self.source, json, &bone_of).within("animations", at));
        Skeleton::new(bones, self.joints, clips.collect::<Result<_, _>>()?).map(Some).map_err(broken)
    }
}

fn skin_joints<'a>(source: &'a Source<'a>, skin: &schema::Skin) -> Result<Vec<Joint>, Fault> {
    let matrices: Vec<[f32; 16]> = match skin.inverse_bind_matrices {
        Some(accessor) => Accessor::open(source, accessor, 16..=16)?.all()?,
        None => vec![Mat4::IDENTITY.to_cols_array(); skin.joints.len()],
    };
    if matrices.len() < skin.joints.len() {
        return Err(broken(format!(
            "it has {} joints and {} inverse bind matrices",
            skin.joints.len(),
            matrices.len()
        )));
    }
    let joint = |(&bone, matrix): (&usize, &[f32; 16])| {
        item(&source.document.nodes, "nodes", bone)?;
        let inverse_bind = Some(Affine3A::from_mat4(Mat4::from_cols_array(matrix))).filter(Affine3A::is_finite);
        let not_finite = || broken(format!("the inverse bind matrix of nodes[{bone}] is not finite"));
        Ok(Joint { bone, inverse_bind: inverse_bind.ok_or_else(not_finite)? })
    };
    skin.joints.iter().zip(&matrices).map(joint).collect()
}

fn bake(mesh: &mut MeshData, matrix: Mat3A) {
    let (for_normals, handedness) = (matrix.inverse().transpose(), matrix.determinant().signum());
    mesh.positions.iter_mut().for_each(|position| *position = matrix * *position);
    mesh.normals.iter_mut().for_each(|normal| *normal = (for_normals * *normal).normalize_or(*normal));
    for tangent in &mut mesh.tangents {
        *tangent = (matrix * tangent.truncate()).normalize_or(tangent.truncate()).extend(tangent.w * handedness);
    }
    if handedness < 0.0 {
        mesh.indices.chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
    }
}

fn clip<'a>(source: &'a Source<'a>, animation: &Animation, bone_of: &HashMap<usize, usize>) -> Result<Clip, Fault> {
    let mut channels = Vec::new();
    for (index, json) in animation.channels.iter().enumerate() {
        let bone = json.target.node.and_then(|node| bone_of.get(&node));
        let Some((&bone, property)) = bone.zip(property(&json.target.path)) else { continue };
        let read = || {
            let keys = item(&animation.samplers, "samplers", json.sampler)?;
            let interpolation = match keys.interpolation.as_deref() {
                None | Some("LINEAR") => Interpolation::Linear,
                Some("STEP") => Interpolation::Step,
                Some("CUBICSPLINE") => Interpolation::Cubic,
                Some(other) => return Err(broken(format!("{other:.20?} is not an interpolation"))),
            };
            let width = if property == Property::Rotation { 4 } else { 3 };
            let times = Accessor::open(source, keys.input, 1..=1)?.all::<[f32; 1], 1>()?.into_flattened();
            let values = Accessor::open(source, keys.output, width..=width)?.normalized().all::<_, 4>()?;
            let channel = Channel { bone, property, interpolation, times, values };
            channel.check(bone_of.len()).map(|()| channel).map_err(broken)
        };
        channels.push(read().within("channels", index)?);
    }
    Ok(Clip::new(&animation.name, channels))
}
