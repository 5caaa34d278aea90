//! Checks the committed SPIR-V against its sources, and against the Rust structs that feed it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{Decoration, Op};

/// Asserts that every shader struct or block of this name has exactly these fields, at the Rust struct's offsets,
/// and that arrays of it have the Rust struct's size as their stride.
macro_rules! assert_layout {
    ($name:ident: $($field:ident),+) => {
        $crate::gpu::shader_tests::check_layout(
            stringify!($name),
            size_of::<$name>(),
            &[$((stringify!($field), std::mem::offset_of!($name, $field))),+],
        )
    };
}
pub(crate) use assert_layout;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl")
}

/// The files in the folders of `parent`.
fn files(parent: &Path) -> Vec<PathBuf> {
    let list = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    list(parent)
        .iter()
        .filter(|path| path.is_dir())
        .flat_map(|folder| list(folder))
        .filter(|path| path.is_file())
        .collect()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| path.extension().is_some_and(|found| found == *extension))
}

pub fn check_layout(name: &str, size: usize, fields: &[(&str, usize)]) {
    let mut declarations = 0;
    for path in files(&root().join("spv")).into_iter().filter(|path| has_extension(path, &["spv"])) {
        let module = rspirv::dr::load_bytes(fs::read(&path).unwrap()).unwrap();
        let about = |list: &'_ [Instruction], opcode: Op, id: &Operand| -> Vec<Vec<Operand>> {
            let matching = list.iter().filter(|line| line.class.opcode == opcode && line.operands[0] == *id);
            matching.map(|line| line.operands[1..].to_vec()).collect()
        };
        let number = |operand: &Operand| operand.unwrap_literal_bit32() as usize;
        for named in
            module.debug_names.iter().filter(|line| line.class.opcode == Op::Name && line.operands[1] == name.into())
        {
            let id = &named.operands[0];
            let decorations = about(&module.annotations, Op::MemberDecorate, id).into_iter();
            let offsets: BTreeMap<_, _> = decorations
                .filter(|rest| rest[1] == Decoration::Offset.into())
                .map(|rest| (number(&rest[0]), number(&rest[2])))
                .collect();
            // The copy of a struct that lives in variables has no layout.
            if offsets.is_empty() {
                continue;
            }
            let names = about(&module.debug_names, Op::MemberName, id);
            let found: Vec<_> =
                names.iter().map(|rest| (rest[1].unwrap_literal_string(), offsets[&number(&rest[0])])).collect();
            assert_eq!(found, fields, "{name} in {}", path.display());
            let is_array = |line: &&Instruction| matches!(line.class.opcode, Op::TypeArray | Op::TypeRuntimeArray);
            for array in module.types_global_values.iter().filter(is_array).filter(|line| line.operands[0] == *id) {
                let decorations = about(&module.annotations, Op::Decorate, &Operand::IdRef(array.result_id.unwrap()));
                let stride = decorations
                    .iter()
                    .find(|rest| rest[0] == Decoration::ArrayStride.into())
                    .map(|rest| number(&rest[1]));
                assert_eq!(stride, Some(size), "the stride of {name} in {}", path.display());
            }
            declarations += 1;
        }
    }
    assert!(declarations > 0, "no shader declares {name}");
}

#[test]
fn the_committed_spirv_was_built_from_todays_sources() {
    let (sources, built) = (files(&root()), files(&root().join("spv")));
    let records =
        built.iter().filter(|path| path.ends_with("checksums.txt")).map(|path| fs::read_to_string(path).unwrap());
    let recorded: BTreeSet<String> = records.collect::<String>().lines().map(str::to_owned).collect();
    let line = |path: &PathBuf| {
        let is_text = !has_extension(path, &["spv"]);
        let bytes = if is_text {
            fs::read_to_string(path).unwrap().replace("\r\n", "\n").into_bytes()
        } else {
            fs::read(path).unwrap()
        };
        let name = path.strip_prefix(root()).unwrap().to_str().unwrap().replace('\\', "/");
        format!("{:08x} {name}", crc32fast::hash(&bytes))
    };
    let kinds = ["glsl", "vert", "geom", "frag", "comp", "spv"];
    let actual: BTreeSet<String> =
        sources.iter().chain(&built).filter(|path| has_extension(path, &kinds)).map(line).collect();
    let differences: Vec<_> = actual.symmetric_difference(&recorded).collect();
    assert!(actual.len() > 1 && differences.is_empty(), "run tools/shaders; these differ: {differences:?}");
}

#[test]
#[should_panic(expected = "ViewBlock in")]
fn a_field_at_the_wrong_offset_is_caught() {
    check_layout("ViewBlock", 128, &[("clip_from_relative", 4)]);
}
