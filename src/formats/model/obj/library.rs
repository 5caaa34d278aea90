//! MTL files, turned into metallic-roughness materials. Whatever is wrong with them only warns.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use glam::{DVec3, Vec3};

use super::statements::{number, split_word, statements, without_comment};
use super::textures::Textures;
use crate::formats::model::references::locate;
use crate::formats::model::warnings::warn;
use crate::formats::model::{AlphaMode, Material};
use crate::formats::text::read_legacy_text;

const MAX_BYTES: u64 = 64 << 20;
const GREY: Vec3 = Vec3::splat(0.5);

/// The statements after one `newmtl`, by their keyword in lower case.
struct Definition {
    folder: Rc<Path>,
    statements: HashMap<String, String>,
}

/// A material for each of `names`. `libraries` are as the OBJ at `path` gives them.
pub(super) fn load<'a>(
    path: &Path,
    libraries: &[String],
    names: impl Iterator<Item = &'a str>,
    warnings: &mut Vec<String>,
) -> Vec<Material> {
    let (mut definitions, mut is_complete, mut seen) = (HashMap::new(), true, HashSet::new());
    for file in libraries.iter().flat_map(|line| library_files(path, line)).filter(|file| seen.insert(file.clone())) {
        match read_legacy_text(&file, MAX_BYTES) {
            Ok(text) => parse(&text, file.parent().unwrap_or(Path::new("")).into(), &mut definitions),
            Err(error) => {
                is_complete = false;
                warn(warnings, format!("its materials are plain grey: {error}"));
            }
        }
    }
    let mut textures = Textures::default();
    let convert = |name: &str| {
        let definition = definitions.get(name).or_else(|| definitions.get(without_comment(name)));
        if definition.is_none() && is_complete && !name.is_empty() {
            warn(warnings, format!("the material {name:.60?} is in no library, and is plain grey"));
        }
        // The format has no rule for winding that exporters keep to.
        let plain = Material { name: name.into(), roughness: 0.6, double_sided: true, ..Material::default() };
        match definition {
            Some(definition) => definition.material(plain, &mut textures, warnings),
            None => Material { base_color: GREY.extend(1.0), ..plain },
        }
    };
    names.map(convert).collect()
}

/// A `mtllib` line is one name with spaces or several without. Failing both, the model may have been renamed along
/// with its library.
fn library_files(model: &Path, line: &str) -> Vec<PathBuf> {
    let find = |name: &str| locate(model.parent().unwrap_or(Path::new("")), name.trim_matches('"'));
    let guesses = [
        vec![find(line)],
        vec![find(without_comment(line))],
        without_comment(line).split_whitespace().map(find).collect(),
        vec![model.with_extension("mtl")],
    ];
    guesses.iter().find(|files| files.iter().any(|file| file.is_file())).unwrap_or(&guesses[0]).clone()
}

fn parse(text: &str, folder: Rc<Path>, definitions: &mut HashMap<String, Definition>) {
    let mut name = String::new();
    for (_, statement) in statements(text) {
        let (keyword, rest) = split_word(&statement);
        if keyword.eq_ignore_ascii_case("newmtl") {
            name = rest.to_owned();
            definitions.insert(name.clone(), Definition { folder: folder.clone(), statements: HashMap::new() });
        } else if let Some(definition) = definitions.get_mut(&name) {
            definition.statements.insert(keyword.to_lowercase(), rest.to_owned());
        }
    }
}

impl Definition {
    /// One number stands for all three.
    fn color(&self, keyword: &str) -> Option<Vec3> {
        let mut numbers = without_comment(self.statements.get(keyword)?).split_whitespace().filter_map(number);
        let red = numbers.next()?;
        Some(DVec3::new(red, numbers.next().unwrap_or(red), numbers.next().unwrap_or(red)).as_vec3().max(Vec3::ZERO))
    }

    fn scalar(&self, keyword: &str) -> Option<f32> {
        self.color(keyword).map(|color| color.x)
    }

    fn material(&self, plain: Material, textures: &mut Textures, warnings: &mut Vec<String>) -> Material {
        let mut map = |keywords: &[&str]| {
            let arguments = keywords.iter().find_map(|keyword| self.statements.get(*keyword))?;
            textures.map(&self.folder, arguments).map_err(|cause| warn(warnings, cause)).ok()
        };
        let [diffuse, opacity, emissive, rough, metal] =
            ["map_kd", "map_d", "map_ke", "map_pr", "map_pm"].map(|keyword| map(&[keyword]).map(|(map, _)| map));
        let normal = map(&["norm", "map_bump", "bump"]);

        // Exporters leave a factor black when a map replaces it.
        let factor = |keyword: &str, is_mapped: bool, default: Vec3| match self.color(keyword) {
            None | Some(Vec3::ZERO) if is_mapped => Vec3::ONE,
            color => color.unwrap_or(default),
        };
        // Exporters disagree on which end of `Tr` is clear, and none means a material to be invisible.
        let from_transparency = self.scalar("tr").map(|tr| 1.0 - tr).filter(|alpha| *alpha > 0.0);
        let alpha = self.scalar("d").or(from_transparency).unwrap_or(1.0).min(1.0);
        // A Blinn-Phong exponent n matches a microfacet width of sqrt(2 / (n + 2)) (Walter et al. 2007).
        let from_exponent = self.scalar("ns").map(|exponent| (2.0 / (exponent + 2.0)).powf(0.25));
        let roughness = self.scalar("pr").or(from_exponent).unwrap_or(plain.roughness);
        let metallic = if metal.is_some() { 1.0 } else { self.scalar("pm").unwrap_or(0.0).min(1.0) };
        let (normal_map, normal_scale) = normal.map(|(map, scale)| (textures.as_normal_map(map), scale)).unzip();
        Material {
            base_color: factor("kd", diffuse.is_some(), GREY).extend(alpha),
            emissive: factor("ke", emissive.is_some(), Vec3::ZERO),
            roughness: if rough.is_some() { 1.0 } else { roughness.min(1.0) },
            metallic,
            alpha: match opacity {
                _ if alpha < 1.0 => AlphaMode::Blend,
                Some(_) => AlphaMode::Mask(0.5),
                None => AlphaMode::Opaque,
            },
            base_color_map: textures.with_opacity(diffuse, opacity),
            metallic_roughness_map: textures.metallic_roughness(metal, rough, metallic),
            emissive_map: emissive,
            normal_map,
            normal_scale: normal_scale.unwrap_or(1.0),
            ..plain
        }
    }
}
