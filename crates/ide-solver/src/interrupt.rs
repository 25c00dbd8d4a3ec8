//! Stopping a solve from outside.
//!
//! One command starts solves in many places, each with options of its own. So the question whether to
//! stop belongs to the thread, and every solve on that thread asks it between its panels or nodes.

use std::cell::RefCell;

use crate::Error;

type Question = Box<dyn Fn() -> bool>;

thread_local! {
    static SHOULD_STOP: RefCell<Option<Question>> = const { RefCell::new(None) };
}

/// Runs `work`. Once `should_stop` says so, each solve that it makes on this thread ends with
/// [`Error::Interrupted`].
pub fn interruptible<T>(should_stop: impl Fn() -> bool + 'static, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Question>);
    impl Drop for Restore {
        fn drop(&mut self) {
            SHOULD_STOP.set(self.0.take());
        }
    }
    let _earlier = Restore(SHOULD_STOP.replace(Some(Box::new(should_stop))));
    work()
}

/// Fails if this thread's solves are to stop.
pub(crate) fn check() -> Result<(), Error> {
    let stops = SHOULD_STOP.with_borrow(|question| question.as_ref().is_some_and(|ask| ask()));
    if stops { Err(Error::Interrupted) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use cashfloor_model::{Law, Scenario};

    use super::*;
    use crate::{Method, Options, by_wealth, solve};

    #[test]
    fn every_method_stops_and_later_solves_do_not() {
        let halves = Law::discrete(vec![0.5], None).unwrap();
        let halving = Scenario::default().with_losses(1.0, halves).unwrap();
        let (process, options) = (halving.process().unwrap(), Options::default());
        let grid = options.clone().with_method(Method::FiniteDifference);
        let errors = || {
            let by_wealth = by_wealth::solve(&halving, 4.5, &options);
            [solve(&process, &options).err(), solve(&process, &grid).err(), by_wealth.err()]
        };
        assert_eq!(interruptible(|| true, errors), [const { Some(Error::Interrupted) }; 3]);
        assert!(solve(&process, &options).is_ok());
    }
}
