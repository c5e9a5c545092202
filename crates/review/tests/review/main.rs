//! What the operator is shown, tried on invented reels.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod collate;
