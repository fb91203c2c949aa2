//! The B-rep through its public interface.

mod measures;
mod seams;
