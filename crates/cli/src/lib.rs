//! What the VeriDL binaries share: files, progress, messages and exit codes.
