use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

/// How far a long operation has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as `"meshing faces"`.
    pub stage: &'static str,
    /// The steps of this stage that are finished.
    pub done: usize,
    /// The steps of this stage in all.
    pub total: usize,
}

/// The operation stopped because its [`Monitor`] asked it to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the operation was cancelled")]
pub struct Cancelled;

/// Watches a long operation and may cancel it. The default watches nothing.
///
/// ```
/// use spokeshave_math::{Cancelled, Monitor};
/// use std::ops::ControlFlow;
///
/// let impatient = Monitor::new(|progress| match progress.done {
///     0..10 => ControlFlow::Continue(()),
///     _ => ControlFlow::Break(()),
/// });
/// assert_eq!(impatient.report("counting", 10, 100), Err(Cancelled));
/// ```
#[derive(Clone, Default)]
pub struct Monitor(Option<Arc<Callback>>);

type Callback = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

impl Monitor {
    /// Calls `callback` as the work goes on, from any thread. `Break` cancels the work.
    pub fn new(callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    /// Tells the callback how far the work has come, and fails if it asks to stop.
    pub fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<(), Cancelled> {
        match &self.0 {
            Some(callback) if callback(Progress { stage, done, total }).is_break() => {
                Err(Cancelled)
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Monitor(callback)" } else { "Monitor(none)" })
    }
}
