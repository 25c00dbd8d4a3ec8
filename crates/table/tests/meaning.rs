//! Rows and cells that are not what they seem, and clean tables that must pass without a word.

use std::fmt::Write;

use cashfloor_table::internal::{Frame, Source};
use cashfloor_table::{Error, Options, Table};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

const BOTH: &[&str] = &["capital", "weight"];
const CAPITAL: &[&str] = &["capital"];

/// The first column's numbers, and the doubts.
fn read_with(text: &str, columns: &[&str], options: &Options) -> Result<(Vec<f64>, String), Error> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, text)?;
    let mut values = Vec::new();
    let summary = Table::open(file.path(), columns, options)?.read(|row| {
        values.extend(row.values().map(|values| values[0]));
        Ok::<(), Error>(())
    })?;
    Ok((values, summary.doubts().iter().map(ToString::to_string).collect()))
}

/// A table with `/` for line ends, read for those of the two columns that it has.
fn read(text: &str) -> Result<(Vec<f64>, String), Error> {
    let columns = if text.contains("weight") { BOTH } else { CAPITAL };
    read_with(&text.replace('/', "\n"), columns, &Options::default())
}

#[track_caller]
fn assert_told(cases: &[(&str, &str)]) {
    let told = |text| read(text).map_or_else(|error| error.to_string(), |(_, doubts)| doubts);
    let wrong: Vec<_> = cases
        .iter()
        .filter(|(text, part)| !told(text).contains(part))
        .map(|(text, _)| (text, told(text)))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn assert_clean(cases: &[(&str, &[f64])]) {
    let is_right = |text, expected| {
        read(text).is_ok_and(|(values, doubts)| values == expected && doubts.is_empty())
    };
    let wrong: Vec<_> = cases
        .iter()
        .filter(|(text, expected)| !is_right(text, *expected))
        .map(|(text, _)| (text, read(text)))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn totals_are_named_wherever_they_stand_and_whatever_they_are_called() {
    assert_told(&[
        ("name,capital,weight/a,10,100/b,15,100/c,40,100/Iyonke,65,300", "(row 5)"),
        ("name,capital,weight/Kenya,65,300/a,10,100/b,15,100/c,40,100", "(row 2)"),
        ("capital/10/15/40/65", "(row 5)"),
        ("id,capital/1,10/2,20/3,30/ИТОГО:,60/Source: survey,", "(row 5)"),
        ("id,capital,weight/1,10,100/2,15,100/3,40,100/x,21.67,100", "(row 5)"),
        ("name,capital,weight/a,10,100/b,15,100/c,40,100/Keskiarvo,21.67,100", "(row 5)"),
        ("name,capital,weight/a,10,100/b,15,200/c,40,400/All,28.57,700", "(row 5)"),
        ("name,capital,weight/a,10,100/b,15,200/c,40,400/All,20000,700", "(row 5)"),
        ("id,capital/1,10.4/2,15.3/3,40.45/,66", "(row 5)"),
        ("id,capital,weight/1,10,100/2,15,/3,40,100/Total,65,200", "(row 5)"),
        ("id,capital/Total,65/Mean,21.7/1,10/2,15/3,40", "(rows 2, 3)"),
        ("id,capital/1,10/2,15/3,40/4,7/Median,12.5/Total,72/Mean,18", "(rows 6, 7, 8)"),
        ("name,capital/a,10/b,15/c,40/d,12/Total,95", "(row 6)"),
        ("id,capital,weight/1,10,100/2,15,100/3,40,100/Total,65,3", "(row 5)"),
        (
            "area,capital,weight/N,10,100/N,15,100/N yhteen,25,200/S,40,100/S yhteen,40,100",
            "(rows 4, 6)",
        ),
        (
            "name,capital,weight/a,11,90/b,16,70/North,27,160/c,41,80/d,8,50/South,49,130/All,76,290",
            "(rows 4, 7, 8)",
        ),
        (
            "name,capital,weight/North,27,160/a,11,90/b,16,70/South,49,130/c,41,80/d,8,50",
            "(rows 2, 5)",
        ),
        ("id,capital/Total,76/N,27/1,11/2,16/S,49/3,41/4,5/5,3", "(rows 2, 3, 6)"),
        ("id,capital/1,11/2,16/Mean N,13.5/3,41/4,8/Mean S,24.5", "(rows 4, 7)"),
        ("area,id,capital/N,1,11/N,2,16/N,,27/S,3,41/S,4,8/S,,49", "(rows 4, 7)"),
    ]);
}

#[test]
fn records_that_resemble_totals_are_read() {
    assert_clean(&[
        ("firm,capital,weight/Shell,10,100/Eni,30,100/Total,20,100", &[10.0, 30.0, 20.0]),
        (
            "kind,capital,weight/Partial,2,20/Partial,5,20/Partial,1,30/Total,8,8",
            &[2.0, 5.0, 1.0, 8.0],
        ),
        (
            "kind,capital/Total,1/Part,0.5/Part,0.5/Total,1/Part,0.3/Total,1",
            &[1.0, 0.5, 0.5, 1.0, 0.3, 1.0],
        ),
        ("id,capital,weight/1,10,100/2,20,100/3,30,100", &[10.0, 20.0, 30.0]),
        ("capital/10/20/30/60/120", &[10.0, 20.0, 30.0, 60.0, 120.0]),
        ("capital/0/0/5/0/5", &[0.0, 0.0, 5.0, 0.0, 5.0]),
        ("wealth,capital/Poor,5/Average,20/Rich,90/Average,25", &[5.0, 20.0, 90.0, 25.0]),
    ]);
}

#[test]
fn the_user_settles_a_row() {
    let text = "id,capital\n1,10\n2,15\nTotal,25\n";
    let with = |options: Options| read_with(text, CAPITAL, &options);
    let options = Options::default;
    assert!(matches!(with(options()), Err(Error::TotalsRow { row: 4, .. })));
    assert_eq!(with(options().with_skipped_rows([4])).unwrap(), (vec![10.0, 15.0], String::new()));
    assert_eq!(
        with(options().with_kept_rows([4])).unwrap(),
        (vec![10.0, 15.0, 25.0], String::new())
    );
    assert!(matches!(with(options().with_skipped_rows([4, 5])), Err(Error::BadRow { row: 5, .. })));
}

#[test]
fn shifted_rows_are_named_but_ragged_ones_are_read() {
    assert_told(&[
        ("id,capital,weight,note/1,10,100/2,1,500,100/3,40,100", "(row 3)"),
        ("id,capital,note/1,10,/2,12,5,/3,40,", "(row 3)"),
        ("id,capital,weight,note/1,10,100,/2,1,500,100/3,40,100,", "(row 3)"),
        ("id,size,capital,weight,age/1,4,10,100,33/2,15,100,41,/3,5,40,100,52", "(row 3)"),
        ("id;capital;weight;age/1;10;100;33/15;100;41/3;40;100;52", "(row 3)"),
        ("id size capital/1 4 10/2   15/3 5 40", "row 3 has 2 cells"),
    ]);
    assert_clean(&[
        ("id,capital,weight,note/1,10,100,a/2,15,100/3,40,100,b", &[10.0, 15.0, 40.0]),
        ("id,capital,weight,age/1,10,100,33/2,15,100/3,40,100,52", &[10.0, 15.0, 40.0]),
        ("id,capital,weight/1,10,100/2,15,100,,/3,40,100", &[10.0, 15.0, 40.0]),
        ("id,capital,weight,age/1,10,100,33/2,900,20,/3,40,100,52", &[10.0, 900.0, 40.0]),
        ("id,capital,note/1,10/2,15,late/3,40", &[10.0, 15.0, 40.0]),
    ]);
}

#[test]
fn row_names_spaces_and_two_header_rows_are_understood() {
    let expected = &[10.0, 15.0][..];
    assert_clean(&[
        ("\"capital\" \"weight\"/\"7\" 10 100/\"3\" 15 100", expected),
        ("capital\tweight/Ann\t10\t100/Bo\t15\t100", expected),
        ("\"capital\",\"weight\"/\"1\",10,100/\"2\",15,100", expected),
        ("capital,weight,note/Ann,10,100,/Bo,15,100,", expected),
        ("capital,weight/10,100,/15,100,", expected),
        ("\"id\",\"capital\",\"x\"/\"1\",\"10\",\"7\",/\"2\",\"15\",\"8\",", expected),
        ("  name   note  capital/ \"A B\"  \"\"  10/ C \t x  15", expected),
        ("capital weight/10 100/15 100", expected),
        ("id,assets,,weight/,land,capital,/1,3,10,100/2,4,15,100", expected),
    ]);
    assert_told(&[
        ("capital (USD)/1 234/2 500", "no column"),
        ("id,capital/1,1,500/2,2,300/3,4,100", "row 2 has 3 cells"),
        ("id,capital/,(USD)/1,10", "passed over 1 row (row 2)"),
        (
            "id,capital,weight/,2021,2021/1,10,100/2,15,100",
            "(row 2) that may be part of the header",
        ),
        ("id,capital,/,2019,2021/1,3,10", "\"capital 2019\", \"capital 2021\""),
        ("id,capital/1,many/2,10", "not a number"),
    ]);
    let years = "id,capital,\n,2019,2021\n1,3,10\n2,4,15\n";
    assert_eq!(read_with(years, &["capital 2021"], &Options::default()).unwrap().0, expected);
}

#[test]
fn quotes_are_judged_by_the_rules() {
    assert_clean(&[("note,capital/\"a/b,1/\"\"c\"\",2\" ,10/5\" pipe,15", &[10.0, 15.0])]);
    assert_told(&[
        ("\u{feff}note,capital//x,1/\"big,10/\"ok\",15", "row 4 opens"),
        ("capital,note/1,\"a/b\"/2,\"c/3,d", "row 4 opens"),
    ]);
}

#[test]
fn dashes_and_codes() {
    assert_clean(&[
        ("id;capital/1; -   /2; $-   /3; - € /4;-/5;.a/6;7", &[0.0, 0.0, 0.0, 7.0]),
        ("capital/10/99/40/999/700", &[10.0, 99.0, 40.0, 999.0, 700.0]),
        ("capital/12/98/41/88/7", &[12.0, 98.0, 41.0, 88.0, 7.0]),
    ]);
    assert_told(&[
        ("capital/10/9998/40", "(row 3) with 9998"),
        ("capital/10/-99/40/-99", "(rows 3, 5) with -99"),
        ("capital/10/99999.99/40", "with 99999.99"),
        ("capital/10/999999/4000000", "with 999999"),
        ("capital/3/97/1/8/2", "(row 3) with 97"),
        ("capital/3/7/1/88/2", "(row 5) with 88"),
        ("capital/150000/0/98/557000/964000", "(row 4) with 98"),
    ]);
    let text = "id,capital\n1,-\n2,-99.0\n3,Refused\n4,50\n";
    let options = Options::default().with_missing(["-99", "refused"]).with_scale("Capital", 0.5);
    assert_eq!(read_with(text, CAPITAL, &options).unwrap().0, [25.0]);
    assert_eq!(read_with(text, CAPITAL, &options.with_dash_as_zero(true)).unwrap().0, [0.0, 25.0]);
    let unread = read_with(text, CAPITAL, &Options::default().with_scale("id", 2.0));
    assert!(unread.unwrap_err().to_string().contains("\"id\" cannot be scaled"));
}

#[test]
fn a_wide_table_suggests_the_nearest_names() {
    let names: String = (0..2000).map(|i| format!("question_{i},")).collect();
    let message = read(&format!("{names}captial/1")).unwrap_err().to_string();
    assert!(message.len() < 200 && message.contains("nearest are \"captial\""), "{message}");
}

/// Skewed capital in multiples of `step`, with labels of one of four kinds.
fn clean_table(random: &mut SplitMix64, rows: usize, step: f64, kind: usize) -> String {
    let mut text = "label,capital,weight\n".to_owned();
    for row in 1..=rows {
        let capital = (random.random_range(0.0..4.0_f64).exp() * 3.0 / step).round() * step;
        let label = match kind % 4 {
            0 => row.to_string(),
            1 => ["North", "South"][2 * row / (rows + 1)].to_owned(),
            2 if rows > 20 => ["Total", "Partial", "Average"][random.random_range(0..3)].to_owned(),
            3 if rows > 20 && random.random_bool(0.05) => String::new(),
            _ => format!("H{row}"),
        };
        writeln!(text, "{label},{capital:.2},{}", 50 * random.random_range(1..5)).unwrap();
    }
    text
}

#[test]
fn clean_tables_pass_in_silence() {
    let mut random = SplitMix64::seed_from_u64(1);
    let mut alarms = |rows, tables| {
        let is_questioned = |&table: &usize| {
            let text = clean_table(&mut random, rows, [10.0, 5.0, 1.0, 0.01][table / 4 % 4], table);
            let columns = if table / 16 % 2 == 0 { CAPITAL } else { BOTH };
            !read_with(&text, columns, &Options::default())
                .is_ok_and(|(_, doubts)| doubts.is_empty())
        };
        (0..tables).filter(is_questioned).count()
    };
    // In a handful of rows, a record can be the sum of the others, and nothing tells it from one.
    let small = [3, 4, 6, 10].map(|rows| alarms(rows, 640));
    let large = [alarms(30, 640), alarms(300, 320), alarms(50_000, 16)];
    assert!(small.iter().sum::<usize>() <= 4 * 640 / 200 && large == [0; 3], "{small:?} {large:?}");
}

#[test]
fn blank_labels_among_very_unequal_amounts_make_no_subtotals() {
    let mut random = SplitMix64::seed_from_u64(3);
    let mut text = "area,capital\n".to_owned();
    for row in 0..400_000 {
        let area = if row % 7 == 0 { "" } else { "North" };
        writeln!(text, "{area},{:.0}", random.random_range(2.0..17.0_f64).exp()).unwrap();
    }
    assert_eq!(read_with(&text, CAPITAL, &Options::default()).unwrap().1, "");
}

#[test]
fn a_total_of_a_long_table_is_found_without_a_label() {
    let text = clean_table(&mut SplitMix64::seed_from_u64(2), 20_000, 0.01, 1);
    let sum: f64 = read_with(&text, CAPITAL, &Options::default()).unwrap().0.iter().sum();
    let (_, doubts) =
        read_with(&format!("{text}East,{sum:.0},1\n"), CAPITAL, &Options::default()).unwrap();
    assert!(doubts.contains("(row 20002)"), "{doubts}");
}

/// The doubts about a table of households whose ids are not named, with `/` for line ends.
fn repeats(text: &str) -> String {
    let options = Options::default().with_ids([""; 0]);
    read_with(&text.replace('/', "\n"), CAPITAL, &options).unwrap().1
}

#[test]
fn households_in_several_rows_are_questioned() {
    for (text, part) in [
        ("capital,HH_ID/10,7/10,7/15,8", "(row 3) with the same \"HH_ID\""),
        ("wave,hhid,capital/1,7,10/1,8,15/2,7,12/2,8,19", "(rows 4, 5)"),
        ("y4_hhid,y3_hhid,capital/7,1,10/8,1,15/7,1,12", "(row 4) with the same \"y4_hhid\""),
        ("kaya,capital/a,10/a,10/b,15/c,41/c,41/d,7", "(rows 3, 6) with the same \"kaya\""),
        (
            "round,kaya,capital/1,a,10/1,b,15/1,c,41/1,d,7/2,a,12/2,b,9/2,c,44/2,d,3",
            "(rows 6, 7, 8, 9) with the same \"kaya\"",
        ),
        ("v,n,capital/1,1,10/1,1,10/1,2,15/2,1,41/2,2,7/2,2,7", "with the same \"v\", \"n\""),
    ] {
        assert!(repeats(text).contains(part), "{text}: {}", repeats(text));
    }
    for text in [
        "village,hhid,capital/A,1,10/A,2,15/B,1,41/B,2,7",
        "y4_hhid,y3_hhid,capital/7,1,10/8,1,15/9,2,12",
        "village,capital/A,0/A,0/B,15/C,41/D,7",
        "ward,year,capital/a,1,10/b,1,15/c,1,41/d,1,7/d,1,5/a,2,12/b,2,9/c,2,44/d,2,3",
        "ward,capital/a,1/a,1/b,1/b,1/c,2/d,1/d,1/e,1",
        "cattle,capital/1,7/1,7/2,14/5,35/3,21/2,14",
        "hhid,capital/,10/,15/NA,41/NA,7",
    ] {
        assert_eq!(repeats(text), "", "{text}");
    }
}

#[test]
fn repeats_are_found_beyond_the_rows_that_are_remembered() {
    let mut random = SplitMix64::seed_from_u64(4);
    let mut wave = |ids: std::ops::Range<u32>| -> String {
        ids.map(|id| format!("{id},{:.2}\n", random.random_range(1.0..80.0))).collect()
    };
    let first = format!("hhid,capital\n{}", wave(0..80_000));
    assert_eq!(repeats(&(first.clone() + &wave(80_000..160_000))), "");
    assert!(repeats(&(first + &wave(0..80_000))).starts_with("counted at least"));
}

#[test]
fn households_that_share_a_village_are_not_repeats() {
    let mut random = SplitMix64::seed_from_u64(5);
    let is_questioned = |&table: &usize| {
        let (rows, step) = ([30, 300, 1000][table % 3], [5.0, 1.0, 0.01][table / 3 % 3]);
        let mut text = "ward,sex,age,capital\n".to_owned();
        for row in 0..rows {
            let (sex, age) = (random.random_range(1..3), random.random_range(18..80));
            let capital = (random.random_range(0.0..4.0_f64).exp() * 3.0 / step).round() * step;
            writeln!(text, "{},{sex},{age},{capital:.2}", row / 10).unwrap();
        }
        !repeats(&text).is_empty()
    };
    let questioned = Vec::from_iter((0..900).filter(is_questioned));
    assert!(questioned.is_empty(), "{questioned:?}");
}

#[test]
fn labelled_amounts_are_questioned_in_any_language() {
    let doubts = |numbers: &[f64], labels: &[(f64, &str)]| -> String {
        let mut frame = Frame::default();
        frame.add_numbers("capital", numbers.to_vec(), labels);
        let table = Table::in_source(Source::of(frame), CAPITAL, &Options::default()).unwrap();
        let summary = table.read(|_| Ok::<(), Error>(())).unwrap();
        summary.doubts().iter().map(ToString::to_string).collect()
    };
    let herds = [0.0, 60.0, 98.0, 7.0, 120.0, 33.0];
    for label in ["不知道", "لا أعرف", "98. Hajui"] {
        assert!(doubts(&herds, &[(98.0, label)]).contains("(row 3) with 98"), "{label}");
    }
    assert_eq!(doubts(&herds, &[(0.0, "None"), (120.0, "120 or more")]), "");
    let brackets = [(1.0, "Under 500"), (2.0, "500 to 999"), (3.0, "1,000 and over")];
    assert!(doubts(&[2.0, 1.0, 2.0, 3.0, 1.0], &brackets).contains("codes for brackets"));
}
