//! The tree of nodes, flattened without recursion so that any depth is safe.

use glam::{Affine3A, Mat4, Vec3, Vec4};

use super::accessor::Accessor;
use super::fault::{Fault, Within, broken, item};
use super::schema::{Document, Node};
use super::source::Source;
use crate::formats::model::animation::rotation;
use crate::formats::model::{Bone, Property};

/// Every list but `order` is indexed by node.
pub(super) struct Hierarchy {
    /// All nodes, parents before their children.
    pub order: Vec<usize>,
    /// Each `parent` is a node.
    pub bones: Vec<Bone>,
    /// At rest.
    pub in_model: Vec<Affine3A>,
    /// Whether it is in the default scene.
    pub is_shown: Vec<bool>,
    /// Whether an animation drives it or one of its ancestors.
    pub is_moving: Vec<bool>,
}

impl Hierarchy {
    pub fn new(document: &Document) -> Result<Self, Fault> {
        let nodes = &document.nodes;
        let parents = parents(nodes)?;
        let mut order: Vec<_> = (0..nodes.len()).filter(|node| parents[*node].is_none()).collect();
        let mut is_reached = vec![false; nodes.len()];
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            is_reached[node] = true;
            order.extend(&nodes[node].children);
            next += 1;
        }
        if let Some(node) = is_reached.iter().position(|is_reached| !is_reached) {
            return Err(broken("its ancestors form a cycle")).within("nodes", node);
        }

        let mut is_shown = vec![document.scenes.is_empty(); nodes.len()];
        if !document.scenes.is_empty() {
            let scene = document.scene.unwrap_or(0);
            for &root in &item(&document.scenes, "scenes", scene)?.nodes {
                item(nodes, "nodes", root).within("scenes", scene)?;
                is_shown[root] = true;
            }
        }
        let mut is_moving = vec![false; nodes.len()];
        for (index, animation) in document.animations.iter().enumerate() {
            let targets = animation.channels.iter().map(|channel| &channel.target);
            for node in targets.filter_map(|target| property(&target.path).and(target.node)) {
                item(nodes, "nodes", node).within("animations", index)?;
                is_moving[node] = true;
            }
        }

        let bones: Vec<_> = (0..nodes.len()).map(|node| bone(&nodes[node], parents[node], is_moving[node])).collect();
        let mut in_model: Vec<_> = bones.iter().map(Bone::local).collect();
        for &node in &order {
            if let Some(parent) = parents[node] {
                in_model[node] = in_model[parent] * in_model[node];
                is_shown[node] |= is_shown[parent];
                is_moving[node] |= is_moving[parent];
            }
            if !in_model[node].is_finite() {
                return Err(broken("its transform is not finite")).within("nodes", node);
            }
        }
        Ok(Self { order, bones, in_model, is_shown, is_moving })
    }
}

/// What an animation channel with this target `path` drives, if it is part of a transform.
pub(super) fn property(path: &str) -> Option<Property> {
    match path {
        "translation" => Some(Property::Translation),
        "rotation" => Some(Property::Rotation),
        "scale" => Some(Property::Scale),
        _ => None,
    }
}

fn parents(nodes: &[Node]) -> Result<Vec<Option<usize>>, Fault> {
    let mut parents = vec![None; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        for &child in &node.children {
            item(nodes, "nodes", child).within("nodes", index)?;
            if let Some(other) = parents[child].replace(index) {
                let cause = format!("it is a child of both nodes[{other}] and nodes[{index}]");
                return Err(broken(cause)).within("nodes", child);
            }
        }
    }
    Ok(parents)
}

fn bone(node: &Node, parent: Option<usize>, is_animated: bool) -> Bone {
    let unmoved = Bone::new(parent, Vec3::ZERO);
    match node.matrix.map(|matrix| Mat4::from_cols_array(&matrix)).filter(|matrix| *matrix != Mat4::IDENTITY) {
        // glTF forbids this, but exporters do it, and mean the keys to replace the matrix's own parts.
        Some(matrix) if is_animated && matrix.determinant().is_normal() => {
            let (scale, turn, translation) = matrix.to_scale_rotation_translation();
            Bone { translation, rotation: rotation(turn.into()), scale, ..unmoved }
        }
        Some(matrix) => Bone { offset: Affine3A::from_mat4(matrix), ..unmoved },
        None => Bone {
            translation: node.translation.into(),
            rotation: rotation(node.rotation.map_or(Vec4::W, Vec4::from)),
            scale: node.scale.map_or(Vec3::ONE, Vec3::from),
            ..unmoved
        },
    }
}

/// Where the node's mesh stands in the node's space: once, or as EXT_mesh_gpu_instancing lists.
pub(super) fn instances<'a>(source: &'a Source<'a>, node: &Node) -> Result<Vec<Affine3A>, Fault> {
    let open = |name: &str, width: usize| {
        let index = node.extensions.instancing.as_ref().and_then(|instancing| instancing.attributes.get(name));
        index.map(|index| Accessor::open(source, *index, width..=width)).transpose()
    };
    let translations: Option<Vec<Vec3>> = open("TRANSLATION", 3)?.map(|found| found.all::<_, 3>()).transpose()?;
    let rotations: Option<Vec<Vec4>> = open("ROTATION", 4)?.map(|found| found.all::<_, 4>()).transpose()?;
    let scales: Option<Vec<Vec3>> = open("SCALE", 3)?.map(|found| found.all::<_, 3>()).transpose()?;
    let counts = [translations.as_ref().map(Vec::len), rotations.as_ref().map(Vec::len), scales.as_ref().map(Vec::len)];
    let count = counts.into_iter().flatten().next().unwrap_or(1);
    if counts.into_iter().flatten().any(|other| other != count) {
        return Err(broken("its instances' attributes differ in length"));
    }
    let instance = |index: usize| {
        let transform = Affine3A::from_scale_rotation_translation(
            scales.as_ref().map_or(Vec3::ONE, |scales| scales[index]),
            rotation(rotations.as_ref().map_or(Vec4::W, |rotations| rotations[index])),
            translations.as_ref().map_or(Vec3::ZERO, |translations| translations[index]),
        );
        if transform.is_finite() { Ok(transform) } else { Err(broken(format!("instance {index} is not finite"))) }
    };
    (0..count).map(instance).collect()
}
