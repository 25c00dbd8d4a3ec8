//! `design --by-wealth`.

use crate::{Folder, assert_mentions, assert_near};

#[test]
fn it_beats_the_best_constant_contract() {
    let folder = Folder::new();
    let result = folder.json("design --by-wealth --loading 4.5 --at 10,20:80:3 --plot cover.svg");
    assert_near(&result["threshold"], 30.4, 0.3);
    assert_near(&result["best_constant"]["cost"], 43.7918, 1e-4);
    // Full cover takes 5.5·(4/9)·x of the income 3·(x − 20).
    assert_near(&result["safe_from"], 108.0, 1e-9);
    let points = result["points"].as_array().unwrap();
    for (point, cost) in points.iter().zip([43.200, 33.200, 9.019, 0.813]) {
        assert_near(&point["cost"], cost, 0.004);
    }
    // For Beta(α, 1), E(d − xZ)⁺/x = (d/x)^(α + 1)/(α + 1).
    let share = points[3]["protected"].as_f64().unwrap() / 80.0;
    assert_near(&points[3]["retention"], 1.0 - share, 1e-12);
    assert_near(&points[3]["premium_rate"], 5.5 * share.powf(2.25) / 2.25, 1e-9);
    assert!(result["accuracy"]["optimal"] == true && result["simulation"]["agrees"] == true);
    assert_mentions(&folder.read("cover.svg"), &["Protected level", "Best constant contract"]);
}

#[test]
fn the_other_terms_are_refused_by_key() {
    for key in ["transfers.fixed_cost", "poverty.price", "consumption.weight"] {
        let (_, error) = Folder::new().run(2, &format!("design --by-wealth --set {key}=1"));
        assert_mentions(&error, &[key, "cover by wealth"]);
    }
}
