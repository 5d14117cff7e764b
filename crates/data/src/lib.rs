//! Tables, schemas and encoded rows for VeriDL.
