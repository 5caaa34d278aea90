//! Instance transforms from `.npy` files.

use orogen::formats::read_transforms;
use orogen::glam::{DAffine3, DMat4, DVec3};

use crate::support::{Folder, assert_refused, npy};

fn read(bytes: &[u8]) -> Result<Vec<DAffine3>, String> {
    read_transforms(Folder::new().write("places.npy", bytes)).map_err(|error| error.to_string())
}

pub fn file_of(matrices: &[DMat4]) -> Vec<u8> {
    let cells = matrices.iter().flat_map(|matrix| matrix.transpose().to_cols_array());
    npy(1, "<f8", false, &format!("{}, 4, 4", matrices.len()), &cells.flat_map(f64::to_le_bytes).collect::<Vec<_>>())
}

#[test]
fn every_type_order_and_version_gives_the_same_matrices() {
    let cell = |index: usize, row: usize, column: usize| match row {
        3 => f64::from(column == 3),
        _ => (100 * index + 10 * row + column) as f64,
    };
    let encode = |descr: &str, value: f64| match descr {
        "<f4" => (value as f32).to_le_bytes().to_vec(),
        ">f4" => (value as f32).to_be_bytes().to_vec(),
        "<f8" => value.to_le_bytes().to_vec(),
        _ => value.to_be_bytes().to_vec(),
    };
    for (descr, version) in [("<f4", 1), (">f4", 2), ("<f8", 3), (">f8", 1)] {
        for is_fortran in [false, true] {
            let value = |at: usize| {
                if is_fortran { cell(at % 3, at / 3 % 4, at / 12) } else { cell(at / 16, at / 4 % 4, at % 4) }
            };
            let data: Vec<_> = (0..48).flat_map(|at| encode(descr, value(at))).collect();
            let found = read(&npy(version, descr, is_fortran, "3, 4, 4", &data)).unwrap();
            assert_eq!((found.len(), found[2].translation), (3, DVec3::new(203.0, 213.0, 223.0)));
            assert_eq!(found[1].matrix3.y_axis, DVec3::new(101.0, 111.0, 121.0));
        }
    }
    let far = DMat4::from_translation(DVec3::new(500_000.01, 0.0, 5_000_000.01));
    assert_eq!(read(&file_of(&[far])).unwrap(), [DAffine3::from_mat4(far)]);
    assert_eq!(read(&file_of(&[])).unwrap(), []);
}

#[test]
fn faults_name_the_matrix_or_the_field() {
    let moved = DMat4::from_translation(DVec3::X);
    for (matrix, phrase) in [(moved.transpose(), "transposed"), (moved * 2.0, "projective"), (DMat4::NAN, "not finite")]
    {
        assert_refused(read(&file_of(&[moved, matrix])), &["places.npy: matrix 1 ", phrase]);
    }
    for (descr, shape, phrase) in [
        ("<i8", "1, 4, 4", "astype"),
        ("<f8", "1, 16", "(1,16)"),
        ("<f8", "2, 4, 4", "128 bytes of data where 2 matrices take 256"),
        ("<f8", "18446744073709551615, 4, 4", "128 bytes"),
    ] {
        assert_refused(read(&npy(1, descr, false, shape, &[0; 128])), &[phrase]);
    }
    let whole = file_of(&[moved]);
    (0..whole.len()).for_each(|length| assert_refused(read(&whole[..length]), &["places.npy: "]));
}
