//! glTF 2.0 and GLB. Only what the default scene draws is decoded, and every index is checked where it is followed.

mod accessor;
mod fault;
mod hierarchy;
mod materials;
mod primitive;
mod rig;
mod schema;
mod source;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use glam::Affine3A;

use self::fault::{Fault, Within, item};
use self::hierarchy::Hierarchy;
use self::materials::Materials;
use self::primitive::Variant;
use self::rig::Rig;
use self::source::Source;
use super::warnings::warn;
use super::{Model, Part};
use crate::formats::FormatError;

const EXTENSIONS: [&str; 7] = [
    "EXT_mesh_gpu_instancing",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "MSFT_texture_dds",
];

/// With no `folder`, other files may not be named.
pub(super) fn read(path: &Path, folder: Option<&Path>, bytes: &[u8]) -> Result<Model, FormatError> {
    read_model(folder, bytes).map_err(|fault| fault.in_file(path))
}

fn read_model(folder: Option<&Path>, bytes: &[u8]) -> Result<Model, Fault> {
    let (document, binary) = source::parse(bytes)?;
    let is_unknown = |name: &&String| !EXTENSIONS.contains(&name.as_str());
    if let Some(name) = document.extensions_required.iter().find(is_unknown) {
        let name = name.escape_debug();
        return Err(Fault::unsupported(format!("requires the extension {name}; export it without that")));
    }
    let mut warnings = Vec::new();
    for name in document.extensions_used.iter().filter(is_unknown) {
        warn(&mut warnings, format!("the extension {} is ignored", name.escape_debug()));
    }

    let source = Source::new(&document, folder, binary, bytes.len());
    let hierarchy = Hierarchy::new(&document)?;
    let mut builder = Builder {
        materials: Materials::default(),
        rig: Rig::new(&source, &hierarchy),
        parts: Vec::new(),
        static_parts: HashMap::new(),
        warnings,
        source: &source,
        hierarchy: &hierarchy,
    };
    for &node in hierarchy.order.iter().filter(|node| hierarchy.is_shown[**node]) {
        builder.add_node(node).within("nodes", node)?;
    }
    let Builder { materials, rig, mut parts, mut warnings, .. } = builder;
    parts.retain(|part| !part.transforms.is_empty());
    let skeleton = rig.finish(&mut warnings)?;
    let materials = materials.load(&source, &mut warnings)?;
    Ok(Model { parts, materials, skeleton, warnings })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PrimitiveId {
    mesh: usize,
    /// An index into that mesh's primitives.
    number: usize,
}

/// Nodes that never move share a part if they draw the same primitive with the same morph weights.
#[derive(PartialEq, Eq, Hash)]
struct StaticKey {
    primitive: PrimitiveId,
    weight_bits: Vec<u32>,
}

struct Builder<'a> {
    source: &'a Source<'a>,
    hierarchy: &'a Hierarchy,
    materials: Materials,
    rig: Rig<'a>,
    parts: Vec<Part>,
    /// The part that nodes which never move add their places to; `None` where there are no triangles.
    static_parts: HashMap<StaticKey, Option<usize>>,
    warnings: Vec<String>,
}

impl Builder<'_> {
    fn add_node(&mut self, index: usize) -> Result<(), Fault> {
        let node = &self.source.document.nodes[index];
        let Some(mesh_index) = node.mesh else { return Ok(()) };
        let mesh = item(&self.source.document.meshes, "meshes", mesh_index)?;
        let weights = node.weights.as_deref().unwrap_or(&mesh.weights);
        let instances = hierarchy::instances(self.source, node)?;
        for number in 0..mesh.primitives.len() {
            self.source.spend(instances.len().max(1) * (1 + weights.len()))?;
            self.add_primitive(index, PrimitiveId { mesh: mesh_index, number }, weights, &instances)
                .within("primitives", number)
                .within("meshes", mesh_index)?;
        }
        Ok(())
    }

    fn add_primitive(
        &mut self,
        node: usize,
        id: PrimitiveId,
        morph_weights: &[f32],
        instances: &[Affine3A],
    ) -> Result<(), Fault> {
        let document = self.source.document;
        let primitive = &document.meshes[id.mesh].primitives[id.number];
        let skin = document.nodes[node].skin.filter(|_| primitive.attributes.contains_key("JOINTS_0"));
        let (material, needs) = self.materials.request(document, primitive.material)?;
        let variant = Variant { morph_weights, is_skinned: skin.is_some(), needs };
        let mut read = || primitive::read(self.source, primitive, variant, &mut self.warnings);

        if let Some(skin) = skin {
            if let Some(data) = read()? {
                self.parts.push(Part::new(self.rig.bind_to_skin(data, skin).within("skins", skin)?, material));
            }
        } else if self.hierarchy.is_moving[node] {
            for &instance in instances {
                let Some(data) = read()? else { break };
                self.parts.push(Part::new(self.rig.bind_to_node(data, node, instance)?, material));
            }
        } else {
            let key =
                StaticKey { primitive: id, weight_bits: morph_weights.iter().map(|weight| weight.to_bits()).collect() };
            let part = match self.static_parts.entry(key) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(read()?.map(|data| {
                    self.parts.push(Part { transforms: Vec::new(), ..Part::new(data, material) });
                    self.parts.len() - 1
                })),
            };
            if let Some(part) = part {
                let in_model = self.hierarchy.in_model[node];
                self.parts[part].transforms.extend(instances.iter().map(|instance| in_model * *instance));
            }
        }
        Ok(())
    }
}
