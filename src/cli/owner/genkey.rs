//! `genkey`.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_core::keys::SecretKey;
use veridl_data::{Message, say};
use veridl_verify::KeyFile;

use crate::cli::console::Console;
use crate::cli::words::{flag, name};
use crate::failure::{Exit, Failure, Result};
use crate::files::{Folder, Outputs, Role, default, in_the_way, load};

/// Make the key pair that signs your jobs
#[derive(Args)]
#[command(after_help = "Example:\n  veridl-owner genkey")]
pub struct Genkey {
    /// Where to write the secret key
    #[arg(long, value_name = "FILE", default_value = default::KEY)]
    key: PathBuf,
    /// Where to write the public key
    #[arg(long, value_name = "FILE", default_value = default::PUBLIC_KEY)]
    public_key: PathBuf,
    /// Replace a key pair that exists; the old secret key is lost for good
    #[arg(long)]
    force: bool,
}

impl Genkey {
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let parted = self.parted_pair();
        if let Some((taken, _, option)) =
            parted.as_ref().filter(|_| !self.force && !self.is_public_key_again())
        {
            return Err(Failure::of(taken, "already exists, as half of the pair under the default names")
                .way_out(say!("A second pair needs two new names: give {} too.", option)));
        }
        let outputs = Outputs::of_keys(folder, &[&self.key, &self.public_key], self.force)?;
        if outputs.keeps(&self.public_key) {
            let cause = format_args!("already exists, and there is no {} to go with it", name(&self.key));
            return Err(Failure::of(&self.public_key, cause).way_out(
                "Name the new public key with --public-key, or pass --force if the old pair is of no more use.",
            ));
        }
        let key = if outputs.keeps(&self.key) {
            load::secret_key(folder, &self.key)
                .map_err(|_| in_the_way(&self.key, "is not an intact secret key"))?
        } else {
            SecretKey::generate().map_err(Failure::new)?
        };
        let public_key = key.public_key();
        outputs.write(&[
            (&self.key, Role::SecretKey, &key.to_file()),
            (&self.public_key, Role::PublicKey, &public_key.to_file()),
        ])?;
        if let Some((replaced, left, option)) = parted.filter(|_| self.force) {
            let [replaced, left] = [replaced, left].map(name);
            console.warn(say!(
                "{} was replaced, so it is no longer a pair with {}. {} gives it a name of its own.",
                replaced,
                left,
                option
            ));
        }
        console.guide(say!(
            "{}: keep it secret.\n{}: give it to whoever verifies. Its key id is {}.\n\
             Next, sign a table: veridl-owner setup DATA --label COLUMN{}",
            outputs.done(&self.key),
            outputs.done(&self.public_key),
            public_key.id(),
            flag("--key", &self.key, default::KEY)
        ));
        Ok(Exit::Yes)
    }

    /// If just one half of the pair under the default names is an output: that file, the other, and its option.
    fn parted_pair(&self) -> Option<(&'static Path, &'static Path, Message)> {
        let [key, public_key] = [default::KEY, default::PUBLIC_KEY].map(Path::new);
        let is_output = |default: &Path, path: &Path| {
            Some(path.canonicalize().ok() == Some(default.canonicalize().ok()?))
        };
        match (is_output(key, &self.key)?, is_output(public_key, &self.public_key)?) {
            (false, true) => Some((public_key, key, Message::option("public-key"))),
            (true, false) => Some((key, public_key, Message::option("key"))),
            _ => None,
        }
    }

    /// Whether the secret key exists and only its public key is to be written, which replaces nothing.
    fn is_public_key_again(&self) -> bool {
        self.key.exists() && !self.public_key.exists()
    }
}
