//! `genkey`.

use std::path::PathBuf;

use clap::Args;
use veridl::{KeyFile, SecretKey};
use veridl_cli::files::{Access, Outputs, default};
use veridl_cli::words::flag;
use veridl_cli::{Console, Exit, Failure, Result, load};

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
    pub fn run(self, console: &Console) -> Result<Exit> {
        let outputs = Outputs::key_pair(&self.key, &self.public_key, self.force)?;
        if outputs.keeps(&self.public_key) {
            return Err(Outputs::in_the_way(&self.public_key, "its secret key is not here"));
        }
        let key = if outputs.keeps(&self.key) {
            load::secret_key(&self.key)
                .map_err(|_| Outputs::in_the_way(&self.key, "is not an intact secret key"))?
        } else {
            SecretKey::generate().map_err(Failure::new)?
        };
        let public_key = key.public_key();
        outputs.write(&[
            (&self.key, Access::Private, &key.to_file()),
            (&self.public_key, Access::Shared, &public_key.to_file()),
        ])?;
        console.report(format_args!(
            "{}: keep it secret.\n{}: give it to whoever verifies. Its key id is {}.\n\
             Next, sign a table: veridl-owner setup DATA --label COLUMN{}",
            outputs.done(&self.key),
            outputs.done(&self.public_key),
            public_key.id(),
            flag("--key", &self.key, default::KEY),
        ));
        Ok(Exit::Yes)
    }
}
