//! Proving on several MPI ranks of this host, and going on from a checkpoint.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant, SystemTime};

use veridl::files::CheckpointFolder;
use veridl_prove::{Resources, certify_with};

use crate::desk::{Desk, Ran};
use crate::synthetic;

const FOLDER: &str = "proof.bin.checkpoint";

/// A trained job of six shards of rows.
fn sharded() -> Desk {
    let desk = Desk::new();
    desk.write("data.csv", synthetic::numbers(5 * 4096 + 100, 4, 2, 1));
    desk.ok("owner setup data.csv --hidden 8 --seed 1 --prove convergence --max-epochs 1 --threshold 1");
    desk.ok("server train");
    desk
}

/// A trained job of the claim `training`, with five shards of steps, test rows and a private model.
fn sharded_steps() -> Desk {
    let desk = Desk::new();
    desk.write("data.csv", synthetic::numbers(1000, 4, 2, 1));
    desk.write("test.csv", synthetic::numbers(50, 4, 2, 2));
    desk.ok("owner setup data.csv --hidden 8 --seed 1 --prove training --batch-size 64 --epochs 19 \
         --test test.csv --private-model");
    let terms = desk.job().terms().clone();
    assert_eq!(terms.steps().unwrap().div_ceil(terms.sizes.unwrap().shard_steps), 5);
    desk.ok("server train");
    desk
}

/// Starts a prover, and comes back once its first shard is committed and the next is on disk.
fn part_way(desk: &Desk, mut command: std::process::Command) -> Child {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let start = Instant::now();
    while !desk.path(FOLDER).join("commit-2").exists() {
        assert!(
            child.try_wait().unwrap().is_none() && start.elapsed().as_secs() < 120,
            "the prover saved nothing"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

/// Runs `line`, and checks that it finishes the proof without writing the first shard again.
fn finishes(desk: &Desk, mut command: std::process::Command) {
    assert!(!desk.path("proof.bin").exists());
    assert_eq!(fs::metadata(desk.path(FOLDER)).unwrap().permissions().mode() & 0o777, 0o700);
    fs::hard_link(desk.path(FOLDER).join("commit-1"), desk.path("witness")).unwrap();
    fs::File::open(desk.path("witness")).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    Ran::of(&mut command).exits(0).remarks(&["took up", "finished step"]);
    assert_eq!(fs::metadata(desk.path("witness")).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    assert!(!desk.path(FOLDER).exists());
    desk.verdict("", None);
}

#[test]
fn a_killed_certify_goes_on_from_its_private_folder() {
    let desk = sharded();
    let mut child = part_way(&desk, desk.command("server certify --threads 1"));
    child.kill().unwrap();
    child.wait().unwrap();
    fs::set_permissions(desk.path(FOLDER), fs::Permissions::from_mode(0o755)).unwrap();
    desk.refuses("server certify", 2, &[FOLDER, "other users"]);
    fs::set_permissions(desk.path(FOLDER), fs::Permissions::from_mode(0o700)).unwrap();
    finishes(&desk, desk.command("server certify"));
}

#[test]
fn a_killed_proof_of_a_training_goes_on() {
    let desk = sharded_steps();
    let mut child = part_way(&desk, desk.command("server certify --threads 1"));
    child.kill().unwrap();
    child.wait().unwrap();
    desk.edit_model("other.safetensors", |_, _| 0.0);
    desk.refuses("server certify --model other.safetensors", 1, &["other.safetensors"]);
    finishes(&desk, desk.command("server certify"));
}

#[test]
fn a_checkpoint_is_locked_by_a_file_that_other_hosts_can_see() {
    let desk = sharded();
    let mut child = part_way(&desk, desk.command("server certify --threads 1"));
    child.kill().unwrap();
    child.wait().unwrap();
    let lock = desk.path(FOLDER).join("lock");
    let holder = fs::File::options().write(true).open(&lock).unwrap();
    holder.lock().unwrap();
    desk.refuses("server certify --force", 2, &[FOLDER, "another run"]);
    holder.unlock().unwrap();
    finishes(&desk, desk.command("server certify"));
}

#[test]
fn a_checkpoint_that_is_taken_away_is_named() {
    let desk = sharded();
    let child = part_way(&desk, desk.command("server certify --threads 1"));
    fs::rename(desk.path(FOLDER), desk.path("elsewhere")).unwrap();
    let ended = child.wait_with_output().unwrap();
    let error = String::from_utf8_lossy(&ended.stderr);
    assert!(ended.status.code() == Some(2) && error.contains("checkpoint: was removed"), "{error}");
}

#[test]
fn the_memory_check_knows_how_large_a_checkpoint_grows() {
    let desk = sharded();
    let job = veridl::Job::from_file(&desk.read("job.bin")).unwrap();
    let folder = CheckpointFolder::open(&desk.path(FOLDER), false).unwrap();
    let aids = Resources { checkpoint: Some(&folder), transport: None };
    certify_with(&job, &desk.read("model.safetensors"), &Default::default(), aids, veridl::SILENT).unwrap();
    let entries = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().metadata().unwrap().len());
    let (stored, foreseen) = (entries.sum::<u64>(), veridl_prove::zk_checkpoint_bytes(job.terms()));
    assert!((foreseen..foreseen + foreseen / 100).contains(&stored), "{stored} against {foreseen}");
}

#[test]
fn a_folder_of_other_files_is_not_taken_for_a_checkpoint() {
    let desk = Desk::stored(1, veridl::Scheme::Zk);
    desk.refuses("server certify --force --checkpoint .", 2, &["not a checkpoint's", "--checkpoint"]);
    desk.refuses("server certify --force --checkpoint job.bin", 2, &["job.bin", "not a plain folder"]);
    fs::create_dir(desk.path(FOLDER)).unwrap();
    desk.write(&format!("{FOLDER}/secret"), "precious");
    desk.refuses("server certify --force", 2, &["not a checkpoint's"]);
    desk.refuses("server certify", 2, &["proof.bin already exists"]).remarks(&["warning", FOLDER, "secret"]);
    assert_eq!(desk.text(&format!("{FOLDER}/secret")), "precious");
    fs::rename(desk.path(FOLDER).join("secret"), desk.path(FOLDER).join("lock")).unwrap();
    desk.refuses("server certify --force", 2, &["not a checkpoint's"]);
    assert_eq!(desk.text(&format!("{FOLDER}/lock")), "precious");
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_says_so() {
    let desk = Desk::signed();
    let launched = |ranks| Ran::of(desk.command("server train --certify").env("OMPI_COMM_WORLD_SIZE", ranks));
    launched("3").exits(2).remarks(&["without MPI", "3 ranks", "--features mpi"]);
    assert!(!desk.path("model.safetensors").exists());
    launched("1").exits(0);
}

#[test]
fn tasks_that_srun_starts_without_mpi_are_warned_and_go_on() {
    let desk = Desk::signed();
    let run = |variables: &[(&str, &str)]| {
        let mut command = desk.command("server train --certify --force --quiet");
        Ran::of(command.env_clear().env("SLURM_NTASKS", "4").envs(variables.iter().copied())).exits(0)
    };
    let ran = run(&[("SLURM_STEP_NUM_TASKS", "3")]).remarks(&["warning", "3 tasks", "--mpi=pmix"]);
    assert_eq!(ran.err.contains("--features mpi"), !cfg!(feature = "mpi"));
    desk.verdict("", None);
    // A batch script, the shell of `salloc`, and one rank of an `mpirun` whose daemons `srun` started.
    for alone in [
        &[][..],
        &[("SLURM_STEP_NUM_TASKS", "1")],
        &[("SLURM_STEP_NUM_TASKS", "3"), ("OMPI_COMM_WORLD_SIZE", "1")],
    ] {
        run(alone).warns(&["proof.bin holds the rows"]);
    }
}

#[cfg(feature = "mpi")]
mod mpi {
    use std::process::Command;

    use super::*;

    /// On this host alone, over shared memory and loopback.
    fn mpirun(desk: &Desk, ranks: usize, line: &str) -> Command {
        let (inner, mut command) = (desk.command(&format!("{line} --threads 1")), Command::new("mpirun"));
        command.args([
            "--allow-run-as-root",
            "--oversubscribe",
            "--timeout",
            "120",
            "-n",
            &ranks.to_string(),
        ]);
        command.args([
            "--mca",
            "pml",
            "ob1",
            "--mca",
            "btl",
            "self,vader",
            "--mca",
            "oob_tcp_if_include",
            "lo",
        ]);
        command
            .arg(inner.get_program())
            .args(inner.get_args())
            .current_dir(desk.path(""))
            .stdin(Stdio::null());
        command
    }

    #[test]
    #[ignore = "needs Open MPI"]
    fn one_two_and_three_ranks_prove_a_job() {
        one_two_and_three_ranks_prove(sharded());
    }

    #[test]
    #[ignore = "needs Open MPI"]
    fn one_two_and_three_ranks_prove_a_training() {
        one_two_and_three_ranks_prove(sharded_steps());
    }

    fn one_two_and_three_ranks_prove(desk: Desk) {
        for (ranks, line) in [(1, "certify"), (2, "certify"), (3, "train --certify")] {
            let ran = Ran::of(&mut mpirun(&desk, ranks, &format!("server {line} --force"))).exits(0);
            assert_eq!(
                (ran.out.matches("Wrote proof.bin").count(), ran.err.contains(" sent ")),
                (1, ranks > 1)
            );
            desk.verdict("", None);
            desk.remove(&["proof.bin"]);
        }
        Ran::of(&mut mpirun(&desk, 2, "server certify absent.bin")).exits(2).remarks(&["absent.bin"]);
    }

    #[test]
    #[cfg(target_os = "linux")]
    #[ignore = "needs Open MPI"]
    fn a_library_that_grants_no_threads_is_warned_of() {
        let desk = Desk::stored(1, veridl::Scheme::Zk);
        desk.write("single.c", include_str!("single_thread.c"));
        let flags = ["-shared", "-fPIC", "single.c", "-o", "single.so"];
        Ran::of(Command::new("mpicc").args(flags).current_dir(desk.path(""))).exits(0);
        let mut command = mpirun(&desk, 2, "server certify --force --quiet");
        assert!(!Ran::of(&mut command).exits(0).err.contains("MPI_THREAD"));
        command.env("OMPI_MCA_mca_base_env_list", "LD_PRELOAD=./single.so");
        Ran::of(&mut command).exits(0).remarks(&["warning", "rank 0", "rank 1", "MPI_THREAD_FUNNELED"]);
        desk.verdict("", None);
    }

    #[test]
    #[ignore = "needs Open MPI"]
    fn a_dead_rank_ends_the_job_and_other_ranks_finish_it() {
        let desk = sharded();
        let launcher = part_way(&desk, mpirun(&desk, 2, "server certify"));
        let children = Ran::of(Command::new("pgrep").args(["-P", &launcher.id().to_string()])).exits(0).out;
        let is_second = |id: &&str| {
            let environment = fs::read(format!("/proc/{id}/environ")).unwrap();
            environment.split(|&byte| byte == 0).any(|entry| entry == b"OMPI_COMM_WORLD_RANK=1")
        };
        Ran::of(Command::new("kill").args(["-9", children.lines().find(is_second).unwrap()])).exits(0);
        let ended = launcher.wait_with_output().unwrap();
        assert!(!ended.status.success() && String::from_utf8_lossy(&ended.stderr).contains("Run it again"));
        finishes(&desk, mpirun(&desk, 3, "server certify"));
    }
}
