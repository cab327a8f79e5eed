"""The reports, in headless Chromium. All boards and lives here are synthetic."""

import csv
import json

import pytest

BOARD = "fixtures/small-board.json"
ODD = ["</script><script>alert(1)</script>", "\"'><img src=x onerror=alert(2)>", "芯片 & <b>"]

# Each figure's own box, and its texts as [text, left, top, right, bottom, the size on the screen].
LABELS = """() => [...document.querySelectorAll('svg')].map(svg => {
    const edges = box => [box.left, box.top, box.right, box.bottom];
    const scale = svg.getBoundingClientRect().width / svg.viewBox.baseVal.width;
    return [edges(svg.getBoundingClientRect()), [...svg.querySelectorAll('text')].map(text =>
        [text.textContent, ...edges(text.getBoundingClientRect()),
            scale * text.getAttribute('font-size'), !!text.closest('g')])];
})"""


def three_digits(value):
    return pytest.approx(value, rel=5.1e-3)


def rows(table):
    return [row.locator("td").all_text_contents() for row in table.locator("tbody tr").all()]


def assert_readable(page, width):
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for frame, labels in page.evaluate(LABELS):
        for index, (text, left, top, right, bottom, size, is_within_a_shape) in enumerate(labels):
            assert is_within_a_shape or size >= 9.5, text
            assert frame[0] - 1 <= left and right <= frame[2] + 1 and bottom <= frame[3] + 1, text
            # A text's box is a fifth taller than its letters.
            slack = 0.2 * size
            for other, *box, _, _ in labels[:index]:
                assert (
                    min(right, box[2]) - max(left, box[0]) < slack
                    or min(bottom, box[3]) - max(top, box[1]) < slack
                ), (text, other)


@pytest.fixture(scope="module")
def run(solderlife, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    return folder, solderlife("drop", BOARD, "--set", "components.U1.x_mm=14", "--out", folder)


def test_it_opens_with_the_answer_and_the_warnings(show, run):
    folder, result = run
    page, first = (
        show(folder / "report.html"),
        min(result["components"], key=lambda one: one["rank"]),
    )
    words = page.locator(".answer").text_content().replace(",", "").split()
    assert (words[0], words[words.index("ball") + 1]) == (first["name"], first["critical_ball"])
    assert float(words[words.index("drops") - 1]) == three_digits(first["n63"])
    assert float(words[words.index("interval:") + 1]) == three_digits(first["n63_interval"][0])
    assert result["warnings"]
    assert page.locator(".warning").all_text_contents() == [
        f"Warning: {text}." for text in result["warnings"]
    ]


def test_the_table_has_the_results_figures_and_sorts(show, run):
    folder, result = run
    table = show(folder / "report.html").locator("table").first
    components = sorted(result["components"], key=lambda one: one["rank"])
    assert [
        [int(rank), name, ball, float(send), float(n63)]
        for rank, name, ball, send, n63, *_ in rows(table)
    ] == [
        [
            one["rank"],
            one["name"],
            one["critical_ball"],
            three_digits(one["send_mj_mm3"]),
            three_digits(one["n63"]),
        ]
        for one in components
    ]

    def order():
        return [row[1] for row in rows(table)]

    assert order() != ["U1", "U2", "U3"]
    for heading, expected in [
        ("Component", ["U1", "U2", "U3"]),
        ("Component", ["U3", "U2", "U1"]),
        ("SEND", order()[::-1]),
    ]:
        table.get_by_role("button", name=heading).click()
        assert order() == expected


def test_choosing_a_component_shows_its_balls_and_choosing_a_ball_its_criteria(show, run):
    folder, result = run
    page, balls = show(folder / "report.html"), list(csv.reader((folder / "balls.csv").open()))

    def assert_shows(component, ball):
        assert page.locator("#ball-name").text_content() == f"{component}, ball {ball}"
        expected = next(row[4:-2] for row in balls if row[:2] == [component, ball])
        shown = page.locator("#ball-figures output").all_text_contents()
        assert [text != "-" and float(text) for text in shown] == [
            text != "" and three_digits(float(text)) for text in expected
        ]

    page.locator('#board [data-part="2"]').click()
    assert page.locator("#balls [data-ball]").count() == 16
    assert_shows("U3", result["components"][2]["critical_ball"])
    page.locator('#balls [data-ball="D2"]').click()
    assert_shows("U3", "D2")
    page.locator('tr[data-part="0"]').click()
    assert_shows("U1", result["components"][0]["critical_ball"])
    page.select_option("#part", label="U2")
    page.select_option("#ball", "A3")
    assert_shows("U2", "A3")


def test_the_slider_and_the_button_move_the_board(show, run):
    folder, _ = run
    page, history = (
        show(folder / "report.html"),
        list(csv.DictReader((folder / "history.csv").open())),
    )

    def picture():
        return page.evaluate("document.querySelector('canvas').toDataURL()")

    seen = {picture()}
    for frame in ["5", "15"]:
        page.locator("#time").fill(frame)
        time, _, _, _, deflection, *_ = page.locator("#moment").text_content().split()
        centre = next(
            float(row["centre_deflection_mm"])
            for row in history
            if float(row["time_ms"]) == float(time)
        )
        assert abs(centre) * 0.94 <= float(deflection) <= abs(centre) * 1.4
        seen.add(picture())
    assert len(seen) == 3
    page.get_by_role("button", name="Play").click()
    page.locator("#moment").filter(has_not_text=f"{time} ms").wait_for()


@pytest.mark.parametrize("width", [1280, 400])
def test_every_report_is_readable(show, solderlife, run, tmp_path, width):
    folder, _ = run
    solderlife("drop", BOARD, "--set", "drop.pulse.condition=G", "--out", tmp_path / "soft")
    solderlife("compare", folder, tmp_path / "soft", "--report", tmp_path / "compare.html")
    fit = solderlife(
        "calibrate", "fixtures/kraemer-2009/table-3.csv", "--report", tmp_path / "calibrate.html"
    )
    solderlife("weibull", "fixtures/lives/small-board.csv", "--report", tmp_path / "weibull.html")
    for report in [folder / "report.html", *tmp_path.glob("*.html")]:
        assert_readable(show(report, width), width)
    assert (
        f"N63 = {fit['c1']:.0f} /"
        in show(tmp_path / "calibrate.html").locator(".answer").text_content()
    )


@pytest.mark.parametrize(
    ("command", "field"),
    [
        (["vibration", BOARD, "--set", "vibration.profile=mil-std-810"], "life_hours"),
        (["thermal", "fixtures/thermal-package.json", "--method", "slice"], "life_cycles"),
    ],
)
def test_the_other_analyses_use_the_same_frame(show, solderlife, tmp_path, command, field):
    first = min(solderlife(*command, "--out", tmp_path)["components"], key=lambda one: one["rank"])
    for width in [1280, 400]:
        page = show(tmp_path / "report.html", width)
        assert_readable(page, width)
    words = page.locator(".answer").text_content().replace(",", "").split()
    assert words[0] == first["name"] and three_digits(first[field]) in [
        float(word) for word in words if word[0].isdigit()
    ]


def test_the_pages_of_a_study_and_a_regression(show, solderlife, tmp_path):
    study = solderlife("study", "fixtures/study.json", "--out", tmp_path)
    solderlife(
        "regress",
        "fixtures/regression/packages.csv",
        "--response",
        "n63",
        "--report",
        tmp_path / "fit.html",
    )
    for width in [1280, 400]:
        assert_readable(show(tmp_path / "fit.html", width), width)
        page = show(tmp_path / "report.html", width)
        assert_readable(page, width)
    assert [float(row[3]) for row in rows(page.locator("table").last)] == [
        three_digits(case["life"]) for case in study["cases"]
    ]


def test_two_hundred_components_stay_readable(show, solderlife, tmp_path):
    parts = [
        {
            "name": f"U{at + 1}",
            "package": "csp-16",
            "x_mm": 12 + 5 * (at % 20),
            "y_mm": 10 + 5 * (at // 20),
        }
        for at in range(200)
    ]
    changes = [
        "board.length_mm=119",
        "board.width_mm=65",
        "fixture.screws_mm=[[3,3],[116,3],[3,62],[116,62]]",
        "drop.joints=fast",
    ]
    flags = [
        word
        for change in [*changes, f"components={json.dumps(parts)}"]
        for word in ["--set", change]
    ]
    solderlife("drop", BOARD, *flags, "--out", tmp_path)
    assert_readable(show(tmp_path / "report.html", 400), 400)


def test_odd_names_stay_text(show, solderlife, tmp_path):
    changes = [f"components.{at}.name={json.dumps(name)}" for at, name in enumerate(ODD)]
    flags = [
        word
        for change in [
            *changes,
            f"name={json.dumps(ODD[0])}",
            f"probes.0.name={json.dumps(ODD[1])}",
        ]
        for word in ["--set", change]
    ]
    solderlife("drop", BOARD, *flags, "--gif", "--out", tmp_path / "芯片 <b>")
    solderlife("check", BOARD, *flags, "--out", tmp_path / "check")
    page = show(tmp_path / "芯片 <b>" / "report.html")
    assert page.title() == ODD[0]
    lives, strains = page.locator("table").all()
    assert sorted(row[1] for row in rows(lives)) == sorted(ODD)
    assert sorted(row[0] for row in rows(strains)) == sorted(ODD)
    for index, name in enumerate(ODD):
        page.select_option("#part", str(index))
        assert page.locator("#ball-name").text_content().startswith(name + ", ball")
    solderlife(
        "compare",
        tmp_path / "芯片 <b>",
        tmp_path / "芯片 <b>",
        "--report",
        tmp_path / "compare.html",
    )
    for shown in [page, show(tmp_path / "compare.html")]:
        assert shown.locator("img, b").count() == 0


def test_it_prints(show, run):
    page = show(run[0] / "report.html")
    page.emulate_media(media="print")
    assert page.locator("#balls svg").is_visible() and not page.locator("#time").is_visible()
    assert page.pdf().startswith(b"%PDF")


def test_each_kind_of_joint_has_its_own_map_and_its_mark(show, solderlife, tmp_path):
    result = solderlife("vibration", "fixtures/four-kinds.json", "--out", tmp_path)
    page = show(tmp_path / "report.html")
    assert page.locator('#board [data-part="1"]').is_visible()
    assert page.locator('#board [data-part="2"]').is_hidden()
    page.select_option("#group", label="Uncalibrated: leadless parts")
    assert page.locator('#board [data-part="2"]').is_visible()
    land = result["components"][2]["critical_ball"]
    assert page.locator("#ball-name").text_content() == f"U2, land {land} (uncalibrated)"
    assert page.locator("#balls [data-ball]").count() == 8
