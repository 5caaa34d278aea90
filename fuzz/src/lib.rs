//! The readers are those of `tests/hostile`, which replays what fuzzing has found.

#[path = "../../tests/pyramid/file_layout.rs"]
mod file_layout;
#[path = "../../tests/hostile/readers.rs"]
pub mod readers;

#[macro_export]
macro_rules! target {
    ($reader:ident) => {
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
            let folder = std::env::var_os("OROGEN_FUZZ_FOLDER").expect("tools/fuzz names a folder for the files");
            drop($crate::readers::$reader(folder.as_ref(), bytes));
        });
    };
}
