//! The four files of a verifier, and what each is called.

/// The place of a file in a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs, reason = "each is the file of that name")]
pub enum Role {
    #[strum(to_string = "public key")]
    PublicKey,
    Signature,
    Model,
    Proof,
}

impl Role {
    /// The owner's files, and then the server's.
    pub const ALL: [Self; 4] = [Self::PublicKey, Self::Signature, Self::Model, Self::Proof];

    /// The role in words, such as `public key`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The file's default name.
    pub const fn file(self) -> &'static str {
        match self {
            Self::PublicKey => "owner.pub",
            Self::Signature => "signature.bin",
            Self::Model => "model.safetensors",
            Self::Proof => "proof.bin",
        }
    }
}
