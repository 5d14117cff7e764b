//! Terms, setup, certify, verify and the file formats of VeriDL.
