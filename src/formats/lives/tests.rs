use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use solderlife_core::stats::Lifetime::{self, *};

use super::*;
use crate::life::Criterion;
use crate::life::fit::Fit;
use crate::life::score::Score;
use crate::life::weibull::WeibullResult;

fn read_with(text: &str, options: &LivesOptions) -> Result<Lives> {
    components(&Table::parse(text, columns::is_known)?, options)
}

/// Each group's name and lives, with counts spelt out.
fn groups(text: &str, options: &LivesOptions) -> Vec<(String, Vec<Lifetime>)> {
    let lives = parts::read(&Table::parse(text, columns::is_known).unwrap(), options).unwrap();
    let spelt_out = |group: &MeasuredLives| {
        group
            .evidence
            .parts()
            .unwrap()
            .iter()
            .flat_map(|part| vec![part.life; part.count as usize])
            .collect()
    };
    lives
        .groups
        .iter()
        .map(|group| (group.name.clone(), spelt_out(group)))
        .collect()
}

fn only_group(text: &str) -> Vec<Lifetime> {
    let [(_, lives)] = groups(text, &LivesOptions::default()).try_into().unwrap();
    lives
}

#[test]
fn survivors_are_recognised_in_every_notation() {
    for text in [
        "drops,status\n57,Failed\n200,survived\n200,S\n",
        "drops,event\n57,1\n200,0\n200,0\n",
        "drops,censored\n57,F\n200,T\n200,T\n",
        "Drops to failure;Censored;Frequency\n57;no;1\n99;no;0\n200;yes;2\n",
        "drops\n57\n>200\n200+\n",
        "57\n> 200\n200 +\n",
        "Nr,Stürze,Befund\n1,57,fail\n2,200,ok\n3,200,ok\n",
        "last passed,first failed\n57,57\n200,\n200,inf\n",
    ] {
        assert_eq!(
            only_group(text),
            [Failed(57.0), Survived(200.0), Survived(200.0)],
            "{text}"
        );
    }
}

#[test]
fn failures_may_lie_between_inspections() {
    for text in [
        "drops\n<10\n40-50\n",
        "drops\n0..10\n40 – 50\n",
        "from,to\n,10\n40,50\n",
    ] {
        assert_eq!(
            only_group(text),
            [Between(0.0, 10.0), Between(40.0, 50.0)],
            "{text}"
        );
    }
}

#[test]
fn wide_and_long_columns_give_the_same_groups() {
    let options = LivesOptions::default();
    let wide = groups("board no,U8,U9\n4.1,30,55\n4.10,41,>90\n7,38,\n", &options);
    let long = groups(
        "component,drops\nU8,30\nU9,55\nu8,41\nU9,>90\nU8,38\n",
        &options,
    );
    assert_eq!((&wide, wide.len()), (&long, 2));
}

#[test]
fn groups_follow_the_columns_that_the_user_names() {
    let text = "fixture,component,drops\n4-screw,U8,120\n6-screw,U8,40\n6-screw,U9,60\n";
    let names = |grouping| -> Vec<_> {
        groups(
            text,
            &LivesOptions {
                grouping,
                ..Default::default()
            },
        )
        .into_iter()
        .map(|group| group.0)
        .collect()
    };
    assert_eq!(
        names(Grouping::Automatic),
        ["4-screw / U8", "6-screw / U8", "6-screw / U9"]
    );
    assert_eq!(
        names(Grouping::Columns(vec!["Fixture".into()])),
        ["4-screw", "6-screw"]
    );
    assert_eq!(names(Grouping::Pooled), ["all"]);
}

#[test]
fn a_numeric_status_means_what_the_user_says() {
    let options = LivesOptions {
        failed: Some("0".into()),
        ..Default::default()
    };
    assert_eq!(
        groups("drops,status\n57,0\n200,1\n", &options)[0].1,
        [Failed(57.0), Survived(200.0)]
    );
}

#[test]
fn a_flag_that_is_not_understood_is_reported() {
    let lives = read_with("drops,zensiert\n57,0\n200,1\n", &LivesOptions::default()).unwrap();
    assert!(lives.warnings[0].contains("zensiert"));
}

#[test]
fn what_is_ambiguous_or_impossible_is_refused() {
    for (text, message) in [
        ("drops,status\n57,1\n200,0\n", "option `failed` 1"),
        ("drops,status\n>57,failed\n", "contradicts"),
        ("drops\n0\n", "must lie between"),
        ("drops\n-5\n", "must lie between"),
        ("drops\n50-40\n", "not an interval"),
        ("drops,count\n50,1.5\n", "whole number"),
        ("drops,count\n50,1e9\n", "past the limit"),
        ("57,1\n60,0\n", "option `life`"),
        ("component,n63\nU8,43\nu8,50\n", "second N63"),
        (
            "fixture,component,drops\n4-screw,U8,120\n6-screw,U8,40\n",
            "under both",
        ),
    ] {
        let error = read_with(text, &LivesOptions::default())
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

const SAMPLES: [&str; 4] = [
    include_str!("../../../fixtures/kraemer-2009/table-3.csv"),
    "Title\nboard;U8;U9\n1;30,5;55\n2;41;>90\n3;20-30;<10\n4;1.200;77\n",
    "component,drops,censored,count\nU8,30,0,2\nU8,45,0,1\n\"U9\",50,0,1\nU9,70,0,1\nU9,99,1,7\n",
    "from\tto\n\t10\n10\t20\n20\t30\n30\t\n",
];

/// Everything that the commands do with a table. Only input errors are allowed.
fn use_in_every_way(text: &str) -> Result<()> {
    let table = Table::parse(text, columns::is_known)?;
    let weibull = components(&table, &LivesOptions::default()).map(|lives| {
        let groups = lives
            .groups
            .iter()
            .filter_map(|group| Some((group.name.as_str(), group.evidence.parts()?)));
        WeibullResult::new(&groups.collect::<Vec<_>>(), 0.9, true);
        Score::new(&lives.groups, &[]);
    });
    let score = loads::scored(&table).map(|(lives, criteria)| drop(Score::new(&lives, &criteria)));
    let fit = loads::specimens(&table, Criterion::Send, "")
        .and_then(|all| Fit::new(&all, Criterion::Send.measure(), 0.9));
    weibull.and(score).and(fit.map(drop))
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn cut_and_altered_tables_are_read_or_refused(
        sample in prop::sample::select(&SAMPLES[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[-0-9,;.\t\n\"<>+#eµ ]{0,3}|e300|e-300"), 0..5),
        end in prop::option::of(any::<prop::sample::Index>()),
    ) {
        let mut pieces: Vec<String> = sample.chars().map(String::from).collect();
        for (place, replacement) in edits {
            *place.get_mut(&mut pieces) = replacement;
        }
        pieces.truncate(end.map_or(usize::MAX, |end| end.index(pieces.len())));
        if let Err(error) = use_in_every_way(&pieces.concat()) {
            prop_assert_eq!(error.exit_status(), 2);
        }
    }
}
