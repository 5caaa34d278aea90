//! Programs that were written against a release, and must keep working. Nothing under `v1/` is ever edited: when one of
//! them fails, the library is at fault. The C host among them is run by `tests/capi`.

#![cfg(all(feature = "scene", feature = "window"))]

// Neither the formatter nor a newer lint may ask for an edit.
#[rustfmt::skip]
#[allow(warnings, clippy::all, clippy::restriction, unsafe_op_in_unsafe_fn)]
mod v1 {
    mod program;
    mod signatures;
}

#[test]
fn the_released_programs_have_not_been_edited() {
    let files = [
        (include_str!("v1/program.rs"), 0x9dcc8684),
        (include_str!("v1/signatures.rs"), 0x1fa2d55d),
        (include_str!("v1/c/host.c"), 0x1fd79297),
        (include_str!("v1/c/engine.h"), 0x11766dd4),
        (include_str!("v1/c/include/orogen.h"), 0xc72db7d9),
    ];
    for (text, checksum) in files {
        assert_eq!(crc32fast::hash(text.replace("\r\n", "\n").as_bytes()), checksum, "{}", &text[..60]);
    }
}
