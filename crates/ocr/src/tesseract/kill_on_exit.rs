//! Ties a child's life to this process's, even through `kill -9`.

use std::io;
use std::process::{Child, Command};

use crate::OcrError;

/// Dropping it, or dying, kills the child and all that the child started.
///
/// On Unix it is a shell that leads the child's process group and waits on a pipe from us. The
/// system closes that pipe however we end, and the shell then kills the group. Being in a group of
/// its own also keeps Ctrl-C from the child, where it would look like a crash.
#[cfg(unix)]
pub(super) struct KillOnExit(Child);

#[cfg(unix)]
impl KillOnExit {
    pub(super) fn spawn(command: &mut Command) -> Result<(Self, Child), OcrError> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read line; kill -s KILL 0"]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let guard = Self(shell.spawn().map_err(unusable)?);
        let child = command.process_group(guard.0.id().cast_signed()).spawn();
        Ok((guard, child.map_err(not_started)?))
    }
}

#[cfg(unix)]
impl Drop for KillOnExit {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        let _ = self.0.wait();
    }
}

/// Dropping it, or dying, closes a job that kills the child and all that the child started.
#[cfg(windows)]
pub(super) struct KillOnExit {
    _job: win32job::Job,
}

#[cfg(windows)]
impl KillOnExit {
    pub(super) fn spawn(command: &mut Command) -> Result<(Self, Child), OcrError> {
        use std::os::windows::io::AsRawHandle;
        use std::os::windows::process::CommandExt;

        /// Keeps Ctrl-C from the child, where it would look like a crash.
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

        let mut limits = win32job::ExtendedLimitInfo::new();
        limits.limit_kill_on_job_close();
        let job = win32job::Job::create_with_limit_info(&limits).map_err(unusable)?;
        let child =
            command.creation_flags(CREATE_NEW_PROCESS_GROUP).spawn().map_err(not_started)?;
        job.assign_process(child.as_raw_handle() as isize).map_err(unusable)?;
        Ok((Self { _job: job }, child))
    }
}

fn not_started(error: io::Error) -> OcrError {
    if error.kind() == io::ErrorKind::NotFound { OcrError::NoProgram } else { unusable(error) }
}

fn unusable(error: impl ToString) -> OcrError {
    OcrError::UnusableProgram(error.to_string())
}
