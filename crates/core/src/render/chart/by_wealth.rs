//! The charts of cover by wealth.

use cashfloor_ide_solver::Solution;
use cashfloor_ide_solver::internal::by_wealth::Schedule;

use super::figure::{Chart, Style};
use super::results::{over_capital, top};

/// Cover that starts, or becomes full, beyond this many times the transfers would squeeze them out of view.
const FARTHEST: f64 = 10.0;

/// Against capital: the cost beside that of the best `constant` contract, and the protected level.
pub(crate) fn by_wealth_charts(schedule: &Schedule, constant: &Solution) -> [Chart; 2] {
    let (strategy, reach) = (schedule.strategy(), top(schedule.strategy()));
    let marks = schedule.cover_from().into_iter().chain(schedule.safe_from());
    let marks = Vec::from_iter(marks.filter(|&mark| mark < FARTHEST * reach));
    let end = marks.iter().fold(3.0 * reach, |end, mark| end.max(1.2 * mark));

    let units = schedule.process().scenario().units();
    let (mut cost, mut capitals) = over_capital(
        "Cost of protecting one household",
        "Expected discounted cost",
        units,
        strategy,
        end,
    );
    // Cover may start with a jump.
    capitals.extend(marks.iter().flat_map(|mark| [mark * (1.0 - 1e-9), mark * (1.0 + 1e-9)]));
    capitals.sort_by(f64::total_cmp);
    let curve =
        |value: &dyn Fn(f64) -> f64| Vec::from_iter(capitals.iter().map(|&x| (x, value(x))));
    cost.add("Cover by wealth", Style::Line, curve(&|x| schedule.cost(x)));
    cost.add("Best constant contract", Style::Dashed, curve(&|x| constant.cost(x)));

    let (mut cover, _) = over_capital("Cover by wealth", "Protected level", units, strategy, end);
    cover.add("Protected level", Style::Line, curve(&|x| schedule.protection(x).protected));
    cover.add_in(6, "Full cover", Style::Dashed, [(0.0, 0.0), (end, end)]);
    [cost, cover]
}
