//! The four files of a verifier, and what each is called.

/// The place of a file in a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the file of that name")]
pub enum Role {
    PublicKey,
    Signature,
    Model,
    Proof,
}

struct Words {
    name: &'static str,
    file: &'static str,
    way_out: &'static str,
}

macro_rules! words {
    ($name:literal, $file:literal, $from:literal, $flag:literal) => {
        Words {
            name: $name,
            file: $file,
            way_out: concat!("Get ", $file, " from ", $from, ", or name it with ", $flag, "."),
        }
    };
}

impl Role {
    /// The owner's files, and then the server's.
    pub const ALL: [Self; 4] = [Self::PublicKey, Self::Signature, Self::Model, Self::Proof];

    const fn words(self) -> Words {
        match self {
            Self::PublicKey => words!("public key", "owner.pub", "the owner", "--public-key"),
            Self::Signature => words!("signature", "signature.bin", "the owner", "--signature"),
            Self::Model => {
                words!("model", "model.safetensors", "the server's `veridl-server train`", "--model")
            }
            Self::Proof => words!("proof", "proof.bin", "the server's `veridl-server certify`", "--proof"),
        }
    }

    /// The role in words, such as `public key`.
    pub const fn name(self) -> &'static str {
        self.words().name
    }

    /// The file's default name.
    pub const fn file(self) -> &'static str {
        self.words().file
    }

    /// Where the file comes from and which flag names it, as a command says it.
    pub const fn way_out(self) -> &'static str {
        self.words().way_out
    }
}
