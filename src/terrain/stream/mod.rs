//! Heights streamed from an `.oro` file.
