//! `orogen info`: a file, a scene or the machine's devices, for people or as JSON.

use std::collections::HashSet;
use std::sync::Arc;

use orogen::ash::vk::PhysicalDeviceType;
use orogen::formats::model::{Material, Skeleton};
use orogen::formats::{RasterInfo, RasterSummary};
use orogen::renderer::Renderer;
use orogen::scene::{Description, MeshGroup, Scene};
use orogen::standalone::{Adapter, adapters};
use serde_json::{Value, json};

use crate::arguments::Info;
use crate::failure::{Outcome, print, printable};

pub fn run(arguments: &Info) -> Outcome {
    let facts = if arguments.input.inputs.is_empty() {
        let devices: Vec<_> = (0..).zip(adapters()?).map(|(index, adapter)| device(index, &adapter)).collect();
        json!({ "devices": devices })
    } else {
        input(&Description::read(&arguments.input.inputs, &arguments.input.overrides)?)?
    };
    if arguments.json {
        return print(&format!("{facts:#}"));
    }
    let mut lines = Vec::new();
    describe("", &facts, &mut lines);
    print(lines.join("\n").trim())
}

fn input(description: &Description) -> Outcome<Value> {
    let mut facts = json!({ "format": "scene" });
    if description.has_elevation() {
        let (raster, summary) = description.summarised_raster()?;
        facts = elevation(raster.info(), summary);
        if !description.has_meshes() {
            return Ok(facts);
        }
    }
    let scene = Scene::load(description)?;
    if !description.has_elevation() {
        facts["terrain"] = json!(if scene.terrain().is_some() { "endless fractal" } else { "none" });
    }
    [facts["eye"], facts["target"]] = scene.start().map(|point| json!(point.to_array()));
    if description.has_meshes() {
        let drawn = |group: &MeshGroup| group.model.triangle_count().saturating_mul(group.instances.len() as u64);
        facts["triangles"] = scene.meshes().iter().map(drawn).fold(0, u64::saturating_add).into();
        facts["warnings"] = scene.warnings().collect();
        facts["meshes"] = scene.meshes().iter().map(mesh).collect();
    }
    Ok(facts)
}

fn mesh(group: &MeshGroup) -> Value {
    let (model, bounds) = (&group.model, group.model.bounds());
    let maps = model.materials.iter().flat_map(Material::maps);
    let clips = model.skeleton.iter().flat_map(Skeleton::clips);
    json!({
        "source": group.name,
        "instances": group.instances.len(),
        "triangles": model.triangle_count(),
        "vertices": model.parts.iter().map(|part| part.mesh.positions.len()).sum::<usize>(),
        "parts": model.parts.len(),
        "materials": model.materials.len(),
        "images": maps.map(|map| Arc::as_ptr(&map.picture)).collect::<HashSet<_>>().len(),
        "min": bounds.map(|[low, _]| low.to_array()),
        "max": bounds.map(|[_, high]| high.to_array()),
        "joints": model.skeleton.as_ref().map_or(0, Skeleton::joint_count),
        "clips": clips.map(|clip| json!({ "name": clip.name, "seconds": clip.duration })).collect::<Value>(),
    })
}

fn elevation(info: &RasterInfo, summary: RasterSummary) -> Value {
    let georeference = info.georeference.as_ref().map(
        |place| json!({ "crs": place.crs, "unit": place.unit, "first_sample": place.first_sample, "step": place.step }),
    );
    json!({
        "format": info.format,
        "width": info.size[0],
        "height": info.size[1],
        "spacing": info.spacing,
        "min": summary.min,
        "max": summary.max,
        "missing": summary.missing,
        "georeference": georeference,
        "notes": info.notes,
        "warnings": info.warnings,
    })
}

fn device(index: usize, adapter: &Adapter) -> Value {
    let kind = match adapter.kind {
        PhysicalDeviceType::DISCRETE_GPU => "discrete",
        PhysicalDeviceType::INTEGRATED_GPU => "integrated",
        PhysicalDeviceType::VIRTUAL_GPU => "virtual",
        PhysicalDeviceType::CPU => "software",
        _ => "other",
    };
    let wanted = Renderer::REQUIREMENTS.required | Renderer::REQUIREMENTS.optional;
    json!({
        "index": index,
        "name": adapter.name,
        "kind": kind,
        "vulkan": adapter.api_version.map(|part| part.to_string()).join("."),
        "driver": adapter.driver,
        "supports": (wanted & adapter.features).names().collect::<Vec<_>>(),
        "lacks": (wanted - adapter.features).names().collect::<Vec<_>>(),
        "unusable": adapter.unusable,
    })
}

/// The same facts as a line each, so that the two forms cannot drift apart.
fn describe(key: &str, value: &Value, lines: &mut Vec<String>) {
    let in_metres = matches!(key, "spacing" | "min" | "max" | "eye" | "target");
    let text = |value: &Value| match value {
        Value::String(text) => printable(text),
        Value::Number(number) if in_metres => (number.as_f64().unwrap_or_default() as f32).to_string(),
        other => other.to_string(),
    };
    let mut line =
        |text: String| lines.push(format!("{:14}{text}{}", key.replace('_', " "), if in_metres { " m" } else { "" }));
    match value {
        Value::Null => {}
        Value::Object(clip) if key == "clip" => {
            line(format!("{}, {:.2} s", clip["name"], clip["seconds"].as_f64().unwrap_or_default()));
        }
        Value::Object(fields) => {
            lines.extend(matches!(key, "device" | "meshes").then(String::new));
            fields.iter().for_each(|(key, value)| describe(key, value, lines));
        }
        Value::Array(items) if key == "meshes" => items.iter().for_each(|item| describe(key, item, lines)),
        Value::Array(items) if matches!(key, "clips" | "devices" | "notes" | "warnings") => {
            items.iter().for_each(|item| describe(key.trim_end_matches('s'), item, lines));
        }
        Value::Array(items) if items.is_empty() => {}
        Value::Array(items) => line(items.iter().map(text).collect::<Vec<_>>().join(", ")),
        single => line(text(single)),
    }
}
