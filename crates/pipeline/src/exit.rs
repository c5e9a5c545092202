//! How a command ends.

use std::fmt::Display;

use reel::{ReelState, RunProblem, Summary};
use store::StoreError;

/// Over several reels, the greatest is the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Done,
    Waiting,
    Refused,
    Failed,
    Interrupted,
}

impl Exit {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Failed => 1,
            Self::Refused => 2,
            Self::Waiting => 3,
            Self::Interrupted => 130,
        }
    }

    pub(crate) fn failed_if(failed: bool) -> Self {
        if failed { Self::Failed } else { Self::Done }
    }

    pub(crate) fn of(summary: &Summary) -> Self {
        match summary.state {
            ReelState::Done | ReelState::Withdrawn => Self::Done,
            ReelState::New | ReelState::Waiting => Self::Waiting,
            ReelState::Refused | ReelState::Running => Self::Refused,
            ReelState::Failed => Self::Failed,
            ReelState::Interrupted => Self::Interrupted,
        }
    }
}

/// A command that ends without a result.
#[derive(Debug)]
pub(crate) struct Stop {
    pub(crate) exit: Exit,
    pub(crate) messages: Vec<String>,
}

impl Stop {
    pub(crate) fn failed(message: impl Display) -> Self {
        Self { exit: Exit::Failed, messages: vec![message.to_string()] }
    }

    pub(crate) fn refused(message: impl Display) -> Self {
        Self::refused_for([message])
    }

    pub(crate) fn refused_for(messages: impl IntoIterator<Item = impl Display>) -> Self {
        Self {
            exit: Exit::Refused,
            messages: messages.into_iter().map(|it| it.to_string()).collect(),
        }
    }
}

impl From<RunProblem> for Stop {
    fn from(problem: RunProblem) -> Self {
        Self::refused(crate::wording::of(&problem))
    }
}

impl From<StoreError> for Stop {
    fn from(error: StoreError) -> Self {
        let exit =
            if matches!(error, StoreError::Interrupted) { Exit::Interrupted } else { Exit::Failed };
        Self { exit, messages: vec![error.to_string()] }
    }
}
