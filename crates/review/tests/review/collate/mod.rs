//! Proposals for reels that exist only as the words that OCR might have read.

mod cases;
mod compositor;
mod corpus;
mod seeded;
