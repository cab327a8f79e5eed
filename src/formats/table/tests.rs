use super::*;

fn lives(text: &str) -> Result<Vec<f64>> {
    let table = Table::parse(text, &FileOptions::default())?;
    let column = table.named("n63")?;
    table
        .rows
        .iter()
        .map(|row| table.cell(row, column).number())
        .collect()
}

#[test]
fn a_table_reads_the_same_however_it_is_laid_out() {
    for text in [
        "part,n63\nU8,43.1\nU9,1058\n",
        "Drop test, June, lab 2\nby hand, unchecked, final\n\nPart;N63 (drops)\n;\nU8;43,1\nU9;1.058\n;\n",
        "sep=;\nlab;date;remark\npart;N_63\n[-];[drops]\nU8;43.1\npart;N_63\nU9;1 058",
        "# a remark, with commas\n\tpart\tn63\t\n\tU8\t 43,1 \t\n\tU9\t1058\t\n",
        "part , n63\n\"U8, left\", \"43.1\"\nU9,\"1,058\"\n",
        "```\npart,n63\n,drops\nU8,43.1\nU9,1058\n```\n",
        "part   n63\nU8    43.1\nU9  1.058e3\n",
        "part n63\nU8 43,1\nU9 1058\n",
        "| part | n63 |\n|---|---|\n| U8 | 43.1 |\n| U9 | 1058 |\n",
        "Lives\nn63\n43,1\n1058\n",
        "Peak,1500\nHeight,112\nBoards,12\npart,n63\nU8,43.1\nU9,1058\nMean,550\n",
        "part,n63\nU8,43.1\nU9,1058\n\nEta,121.3\nBeta,2.6\nB10,50\n",
        "part,n63\nU8,43.1\nU9,1058\nNote: stopped, as planned\nEND\n",
        "part,n63,,Beta,2.6\nU8,43.1,,R2,0.9\nU9,1058\n",
        "part,\"N63\n(min)\"\nU8,43.1 min\nU9,1058 min\n",
        "part,die,n63\n,mm,-\nU8,6,43.1\nU9,7,1058\n",
        "part,n63,unit\nU8,43.1,min\nU9,63480,s\n",
    ] {
        let found = lives(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(
            found.len() == 2 && found[0] == 43.1 && (found[1] - 1058.0).abs() < 1e-9,
            "{text}: {found:?}"
        );
    }
}

#[test]
fn what_could_be_misread_is_refused_with_its_place() {
    for (text, message) in [
        (
            "part;n63\nU8;1.058\nU9;90\n",
            "line 2, column n63: the mark",
        ),
        ("part,n63\n\nU8,\"1,058\"\n", "line 3, column n63: the mark"),
        (
            "part,n63\nU8,43,1\nU9,58\n",
            "line 2: the row has more cells",
        ),
        (
            "part,n63\nU7,1\nU8,43\nU9,5\n\nGoal,40\n",
            "line 6: the row \"Goal\"",
        ),
        (
            "part,n63\nU8,43\nU9,inf\n",
            "line 3, column n63: \"inf\" is not",
        ),
        (
            "part,n63\nU7,lost\nU8,43\nU9,5\n",
            "line 2, column n63: \"lost\" is not",
        ),
        (
            "part,n63\nU7,NaN\nU8,43\nU9,5\n",
            "line 2, column n63: \"NaN\" is not",
        ),
        ("part,n63 (h)\nU8,43 min\n", "in another unit"),
        ("N63,n_63,x\n1,2,3\n", "header: columns 1 and 2"),
        (
            "part,n63\nU7,1\n\"U8,43\nU9,58\n",
            "line 3: a quotation mark",
        ),
        (
            "part,n63\nU8,43\nSecond lot\nU9,5\n",
            "line 3, column n63: the cell is empty",
        ),
        ("part,n63\n", "no rows"),
    ] {
        let error = lives(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
