//! What the analysis finds.
