"""What figures show, read back from their SVG and compared with closed forms and SciPy."""
import base64
import io
import os
import re
import subprocess

import numpy as np
import pexpect
import pytest
from drawings import Drawing
from PIL import Image
from scipy.integrate import solve_ivp

COMPETITION = "x' = x (3 - x - 2 y); y' = y (2 - x - y)\n"
LOGISTIC = "param r = 0.5, K = 100; N' = r N (1 - N/K); init N = 5\n"
ENRICHED = "param k = 4; x' = x (1 - x/k) - x y/(1 + x); y' = 2 x y/(1 + x) - y; init x = 2, y = 1\n"


@pytest.fixture
def draw(pop):
    def drawing(script, *arguments):
        assert pop.result(script + ' into "figure.svg"', *arguments)["file"].endswith("figure.svg")
        return Drawing((pop.folder / "figure.svg").read_text(encoding="utf-8"))
    return drawing


def test_markers_sit_at_the_equilibria_and_show_their_stability(draw):
    panel = draw(COMPETITION + "plot phase").panel
    assert np.allclose(panel.markers("equilibrium stable"), [[0, 2], [3, 0]], atol=1e-3)
    assert np.allclose(panel.markers("equilibrium saddle"), [[1, 1]], atol=1e-3)
    assert np.allclose(panel.markers("equilibrium unstable"), [[0, 0]], atol=1e-3)


def test_nullcline_points_satisfy_their_equations(draw):
    drawing = draw(ENRICHED + "plot phase")
    x, y = drawing.panel.points("nullcline horizontal").T
    assert np.all(np.minimum(abs(x), abs((1 - x / 4) * (1 + x) - y)) < 1e-3)
    assert y[x > 0.01].max() == pytest.approx(25 / 16, abs=2e-3) and (abs(x) < 1e-3).any()
    x, y = drawing.panel.points("nullcline vertical").T
    assert np.all(np.minimum(abs(x - 1), abs(y)) < 1e-3) and y.max() > 3
    assert sorted(drawing.texts("tags")) == ["x' = 0", "y' = 0"]


def test_a_pole_is_no_nullcline_and_a_double_root_is_one(draw):
    panel = draw("x' = (y - 1)/(x - 2); y' = (x + y - 3)^2\nplot phase on 0 < x < 4, 0 < y < 4").panel
    assert np.allclose(panel.points("nullcline horizontal")[:, 1], 1, atol=1e-3)
    assert np.allclose(panel.points("nullcline vertical").sum(axis=1), 3, atol=1e-3)


def test_separatrices_follow_the_level_of_the_saddle(draw):
    panel = draw("state x, y : real; x' = y; y' = x - x^3\nplot phase").panel
    x, y = panel.points("separatrix").T
    assert abs(y**2 / 2 - x**2 / 2 + x**4 / 4).max() < 1e-3
    assert (x.min(), x.max()) == pytest.approx((-2**0.5, 2**0.5), abs=2e-3)


def test_stable_manifolds_run_into_the_saddle_and_unstable_ones_out_of_it(draw):
    panel = draw(COMPETITION + "plot phase").panel
    assert np.allclose([line[-1] for line in panel.lines("separatrix stable")], [[1, 1]] * 2, atol=1e-2)
    assert np.allclose([line[0] for line in panel.lines("separatrix unstable")], [[1, 1]] * 2, atol=1e-2)


@pytest.mark.parametrize("role", ["field", "orbit"])
def test_arrows_point_along_the_flow(draw, role):
    panel = draw(COMPETITION + "plot phase").panel
    heads = panel.lines(role, filled=True)
    assert len(heads) > 5
    for tip, _, notch, _ in heads:
        (x, y), heading = (tip + notch) / 2, tip - notch
        rates = np.array([x * (3 - x - 2 * y), y * (2 - x - y)])
        assert heading @ rates > 0.8 * np.linalg.norm(heading) * np.linalg.norm(rates) or np.linalg.norm(rates) < 0.3


def test_the_limit_cycle_is_drawn_whole(draw):
    panel = draw("state x, y : real; x' = y; y' = (1 - x^2) y - x\nplot phase").panel
    (cycle,) = panel.lines("cycle stable")
    assert np.allclose(cycle[0], cycle[-1]) and cycle[:, 0].max() == pytest.approx(2.00862, abs=3e-3)


def test_level_curves_keep_their_level(draw):
    panel = draw("x' = x (1 - y); y' = y (x - 1)\nplot phase using integral = x - ln(x) + y - ln(y)").panel
    lines = [line for line in panel.lines("levels") if line.min() > 0.1]
    assert len(lines) >= 4
    assert all(np.ptp((line - np.log(line)).sum(axis=1)) < 3e-3 for line in lines)


def test_a_projection_follows_the_chosen_states(draw):
    drawing = draw("a' = -a; b' = a - 2 b; c' = 2 b; init a = 1, b = 0, c = 0\nplot phase using states = [c, a]")
    c, a = drawing.panel.points("orbit").T
    assert np.allclose(c, (1 - a)**2, atol=1e-3) and drawing.texts("axes") == ["c", "a"]


def test_a_map_is_drawn_as_points(draw):
    panel = draw("x(t+1) = x/2 + 1; y(t+1) = x; init x = 0, y = 0\nplot phase to 3").panel
    assert np.allclose([dot[0] for dot in panel.lines("orbit")], [[0, 0], [1, 0], [1.5, 1], [1.75, 1.5]], atol=1e-3)


def test_a_time_plot_follows_the_solution_until_it_settles(draw):
    panel = draw(LOGISTIC + "plot time").panel
    t, n = panel.points("series").T
    assert np.allclose(n, 100 / (1 + 19 * np.exp(-t / 2)), atol=0.02)
    assert 15 <= t[-1] <= 30 and np.allclose(panel.points("level")[:, 1], 100, atol=0.02)


def test_a_long_run_keeps_its_peaks(draw):
    panel = draw(ENRICHED + "plot time to 50000 using states = x").panel
    reference = solve_ivp(lambda _, u: [u[0] * (1 - u[0] / 4 - u[1] / (1 + u[0])), u[1] * (u[0] - 1) / (1 + u[0])],
                          (0, 200), [2, 1], rtol=1e-9, atol=1e-12, t_eval=np.linspace(170, 200, 3000))
    t, x = panel.points("series").T
    assert x[t > 49000].max() == pytest.approx(reference.y[0].max(), abs=5e-3)


def test_for_overlays_runs(draw):
    drawing = draw(LOGISTIC + "plot time to 40 for K in [50, 100]")
    assert [line[-1, 1] for line in drawing.panel.lines("series")] == pytest.approx([50, 100], abs=0.05)
    assert drawing.texts("legend")[:2] == ["K = 50", "K = 100"]


def test_a_blow_up_is_reported_and_does_not_flatten_the_curve(pop, draw):
    script = "x' = x^2; init x = 1\nplot time"
    assert draw(script).panel.y[1] < 100 and draw(script + " to 2").panel.y[1] < 100
    assert [found["severity"] for found in pop.json(script + " to 2")["diagnostics"]] == ["warning"]


def test_the_phase_line_points_to_the_stable_equilibria(draw):
    panel = draw("N' = N (N - 1)(4 - N)\nplot rate").panel
    n, rate = panel.points("rate").T
    assert np.allclose(rate, n * (n - 1) * (4 - n), atol=0.01)
    assert np.allclose(panel.markers("equilibrium stable"), [[0, 0], [4, 0]], atol=1e-3)
    heads = panel.lines("direction", filled=True)
    assert len(heads) >= 3 and all((tip[0] > notch[0]) == (1 < tip[0] < 4) for tip, _, notch, _ in heads)


def test_the_cobweb_visits_the_iterates(draw):
    panel = draw("x(t+1) = 3.2 x (1 - x); init x = 0.1\nplot cobweb to 2").panel
    corners = [[0.1, 0], [0.1, 0.288], [0.288, 0.288], [0.288, 0.65618], [0.65618, 0.65618]]
    assert np.allclose(panel.points("cobweb"), corners, atol=1e-4)
    assert np.allclose(panel.markers("equilibrium unstable"), [[0, 0], [0.6875, 0.6875]], atol=1e-4)


def test_trace_and_determinant(draw):
    panel = draw(COMPETITION + "plot tracedet").panel
    assert np.allclose(panel.markers("equilibrium"), [[-4, 3], [-3, 2], [-2, -1], [5, 6]], atol=2e-3)


def test_formulas_are_not_joined_across_a_pole(draw):
    panel = draw("plot 1/(x - 1) over x from -1 to 3.1").panel
    left, right = panel.lines("series")
    assert left[:, 0].max() < 1 < right[:, 0].min() and panel.y[1] < 20
    assert np.allclose((left[:, 0] - 1) * left[:, 1], 1, atol=5e-3)


def test_a_formula_may_follow_the_equilibrium(draw):
    panel = draw("param E = 0.1; N' = N (1 - N) - E N\nplot E eq(N) over E from 0 to 1").panel
    effort, catch = panel.points("series").T
    assert np.allclose(catch, effort * (1 - effort), atol=1e-3)


def test_window_title_size_and_logarithmic_axis(pop, draw):
    script = LOGISTIC + 'plot time on 0 < t < 8, 1 < N < 1000 using title = "<a> & \\b", size = [700, 420], log = y'
    drawing = draw(script)
    t, n = drawing.panel.points("series").T
    assert (drawing.panel.x, drawing.panel.y) == ([0, 8], [1, 1000])
    assert np.allclose(n, 100 / (1 + 19 * np.exp(-t / 2)), rtol=1e-3)
    assert drawing.texts("title") == ["<a> & \\b"] and drawing.texts("ticks")[-4:] == ["1", "10", "100", "1000"]
    pop.result(script + ' into "figure.png"')
    assert Image.open(pop.folder / "figure.png").size == (700, 420)
    assert (drawing.root.get("width"), drawing.root.get("height")) == ("700", "420")


def test_the_legend_stands_outside_the_frame_in_either_language(draw):
    drawing = draw(ENRICHED + "plot phase", "--lang", "fr")
    assert {"point selle", "foyer instable", "cycle limite stable"} <= set(drawing.texts("legend"))
    for text in drawing.text_elements("legend"):
        assert drawing.panel.bottom + 40 < float(text.get("y")) < float(drawing.root.get("height"))


def test_pdf_keeps_its_text(pop):
    pop.result("param σ1 = 1; proie' = σ1 proie (1 - proie)\nplot rate for σ1 in [1, 2] into \"figure.pdf\"")
    text = subprocess.check_output(["pdftotext", "figure.pdf", "-"], cwd=pop.folder, encoding="utf-8")
    assert "proie" in text and "σ1 = 2" in text


@pytest.mark.parametrize("command, code", [
    ("plot rate", "wrong-dimension"), ("plot cobweb", "not-applicable"), ("plot time", "missing-start"),
    ("plot phase on 2 < x < 1", "empty-region"), ("plot phase using states = [x, q]", "bad-option"),
    ("plot phase using states = [x, x]", "bad-option"), ("plot phase using size = [1e9, 5]", "bad-option"),
    ("plot phase using log = z", "bad-option"), ("plot phase using hide = axes", "bad-option"),
    ("plot phase on x < -1 using log = x", "bad-range"), ("plot x y over x", "needs-value"),
    ("plot sqrt(-1 - x) over x from 0 to 1", "not-applicable"),
    ("plot phase with y(0) = 1 for x(0) in linspace(1, 2, 1001)", "too-large")])
def test_a_wrong_plot_writes_nothing(pop, command, code):
    assert [found["code"] for found in pop.json(f'{COMPETITION}{command} into "out.svg"')["diagnostics"]] == [code]
    assert not list(pop.folder.iterdir())


def test_a_pipe_gets_characters(pop):
    text = pop.text(COMPETITION + "plot phase")
    assert "\x1b" not in text and text.count("●") == 3 and "x-nullcline" in text and re.search("[⠁-⣿]", text)
    assert max(map(len, text.splitlines())) <= 80


def on_terminal(pop, term, answer=None):
    environment = {"TERM": term, "PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8"}
    child = pexpect.spawn(str(pop.binary), ["-e", LOGISTIC + "plot rate"], env=environment, encoding="utf-8")
    child.delaybeforesend = None
    if answer:
        child.expect_exact("\x1b[c")
        child.send(answer)
    return child.read()


def test_kitty_gets_a_png(pop):
    chunks = re.findall(r"\x1b_G[^;]*;([^\x1b]*)\x1b\\", on_terminal(pop, "xterm-kitty"))
    assert max(map(len, chunks)) <= 4096
    assert (0, 0x72, 0xB2) in set(Image.open(io.BytesIO(base64.b64decode("".join(chunks)))).getdata())


def test_a_terminal_that_says_so_gets_sixels(pop):
    assert "●" in on_terminal(pop, "xterm", "\x1b[?62;22c")
    shown = on_terminal(pop, "xterm", "\x1b[?62;4c")
    width, height, data = re.search(r'\x1bPq"1;1;(\d+);(\d+)(.*)\x1b\\', shown).groups()
    assert ";2;0;45;70" in data
    sixels = re.sub(r"!(\d+)(.)", lambda run: run[2] * int(run[1]), re.sub(r"#[\d;]+", "", data))
    assert sum((ord(sixel) - 63).bit_count() for sixel in sixels if sixel >= "?") == int(width) * int(height)
