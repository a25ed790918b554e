"""`pop render` and `--format`: what they write, what they leave alone, and that LaTeX compiles."""
import html
import re
import shutil
import subprocess

import pytest

MODEL = "param r = 0.5, K = 100\nN' = r N (1 - N/K)\ninit N = 5"
AWKWARD = r"</script> & 50% a_b \input{x} $y$ #1 ~^ <b>"


def block(code, options=""):
    return f"```pop {options}\n{code}\n```\n\n"


def environment(code, options=""):
    return f"\\begin{{pop}}[{options}]\n{code}\n\\end{{pop}}\n"


def article(body, preamble=""):
    return f"\\documentclass{{article}}\n{preamble}\\begin{{document}}\n{body}\\end{{document}}\n"


@pytest.fixture
def render(pop):
    def rendered(notes, output, *arguments, source="notes.md"):
        (pop.folder / source).write_text(notes, encoding="utf-8")
        run = pop.run("render", source, "-o", output, *arguments)
        assert run.returncode == 0, run.stderr
        return (pop.folder / output).read_text(encoding="utf-8")
    return rendered


def compiled(folder, name):
    """The text of the PDF, after checking that nothing runs into the margin."""
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name], cwd=folder,
                         capture_output=True, encoding="utf-8", errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert all(float(excess) < 10 for excess in re.findall(r"Overfull \\hbox \(([\d.]+)pt", run.stdout))
    return subprocess.run(["pdftotext", name.replace(".tex", ".pdf"), "-"], cwd=folder, capture_output=True,
                          encoding="utf-8").stdout


def main_of(page):
    return page[page.index("<main>"):page.index("</main>")]


def test_blocks_and_inline_expressions_share_one_session(render):
    text = render(block(MODEL) + "Top `pop r K/4`, $K = `pop K`$, `{pop} symbolic print r K/4`.\n\n"
                  + block("K = 8") + "Then `pop K`; not `pop help`, ``pop K``, $5 or $6.\n", "out.md")
    assert r"Top 12.5, $K = {100}$, $\frac{" in text
    assert "Then 8; not `pop help`, ``pop K``, $5 or $6." in text and "$$\nN' = " in text


@pytest.mark.parametrize("options, code, result", [
    ("", True, True), ("code=false", False, True), ("result=false", True, False), ("hide", False, False),
    ("{echo=FALSE}", False, True), ("run=false", True, False)])
def test_options_show_and_hide(render, options, code, result):
    text = render(block("print 111 + 222", options), "out.md")
    assert ("111" in text, "333" in text) == (code, result)


def test_other_code_and_comments_are_left_alone(render):
    notes = "````text\n```pop\nnot pop\n```\n````\n\n    `pop oops`\n\n<!-- `pop oops` -->\n\n```r\nx = '$a$'\n```\n"
    assert render(notes, "out.md") == notes


def test_a_block_stays_in_its_list(render):
    page = render("1. First\n\n   ```pop\n   print 6*7\n   ```\n\n   More.\n2. Second\n", "out.html")
    assert page.count("<ol>") == 1 and page.index("First") < page.index(">42<") < page.index("Second")


def test_mathematics_is_not_read_as_markdown(render):
    page = render("$a_1 * b_2 < c*d$ and\n\n$$\n\\{x\\} \\\\\n- y\n$$\n", "out.html")
    assert "a_1 * b_2 &lt; c*d" in page and "\\{x\\} \\\\\n- y" in page and "<em>" not in main_of(page)


@pytest.mark.parametrize("output", ["out.html", "out.md", "out.tex"])
def test_students_get_no_trace_of_a_solution(pop, render, output):
    notes = (block(MODEL) + block("print 271828 + 1\nplot rate", 'solution caption="Hidden"')
             + "::: solution\nSecret `pop 314159 + 1`.\n:::\n\nAfter.\n")
    traces = ["271828", "271829", "Hidden", "Secret", "314160"]
    assert all(trace in render(notes, output) for trace in traces)
    student = render(notes, output, "--student")
    assert "After." in student and not any(trace in student for trace in traces)
    assert not list(pop.folder.glob("out-figures/*"))


def test_markdown_refers_to_its_figure_files(pop, render):
    (pop.folder / "my site").mkdir()
    text = render(block(MODEL + "\nplot rate", 'caption="The [rate]"'), "my site/a b.md")
    (target,) = re.findall(r"!\[The \\\[rate\\\]\]\((\S+)\)", text)
    assert (pop.folder / "my site" / target.replace("%20", " ")).read_text(encoding="utf-8").startswith("<svg")


def test_images_go_inside_the_page_or_become_links(pop, render):
    (pop.folder / "dot.svg").write_text("<svg/>")
    page = render("![$x$](dot.svg) ![far](https://example.invalid/a.png)\n", "out.html")
    assert '<img src="data:image/svg+xml;base64,PHN2Zy8+" alt="$x$"' in page and page.count("<img") == 1


@pytest.mark.parametrize("source, notes, place", [
    ("notes.md", "Text\n\n" + block("x' = x\nprint oops"), "notes.md:5:7"),
    ("notes.md", "---\ntitle: T\n---\nOne\nand `pop oops`.\n", "notes.md:5:10"),
    ("notes.md", "\n" + block("print 1", "captoin=x"), "notes.md:2:1"),
    ("notes.md", "\n" + block("print 1", "interactive"), "notes.md:2:1"),
    ("notes.md", "\n" + block(MODEL + "\nplot time", "interactive=q"), "notes.md:2:1"),
    ("notes.md", "Text\n\n```pop\nprint 1\n", "notes.md:3:1"),
    ("notes.md", "Text\n\n::: solution\nNever closed.\n", "notes.md:3:1"),
    ("notes.md", block(MODEL) + "`pop equilibria`\n", "notes.md:7:6"),
    ("notes.tex", article("Text\n" + environment("print oops")), "notes.tex:5:7"),
    ("notes.tex", article("A \\pop{oops}\n"), "notes.tex:3:8"),
    ("notes.tex", article("\\begin{pop}\nprint 1\n"), "notes.tex:3:1")])
def test_an_error_names_its_line_and_keeps_the_previous_output(pop, source, notes, place):
    output = pop.folder / ("out.tex" if source.endswith(".tex") else "out.html")
    output.write_text("previous")
    (pop.folder / source).write_text(notes, encoding="utf-8")
    run = pop.run("render", source, "-o", output)
    assert run.returncode == 1 and place in run.stderr
    assert output.read_text() == "previous" and len(list(pop.folder.iterdir())) == 2


@pytest.mark.parametrize("output", ["notes.md", "./notes.md", "link.md"])
def test_the_source_is_never_overwritten(pop, output):
    (pop.folder / "notes.md").write_text(block("print 1"))
    (pop.folder / "link.md").symlink_to("notes.md")
    assert pop.run("render", "notes.md", "-o", output).returncode != 0
    assert (pop.folder / "notes.md").read_text() == block("print 1")


def test_the_language_comes_from_the_call_then_from_the_document(render):
    notes = "---\nlang: fr\n---\n" + block(MODEL + "\nplot rate")
    assert "équilibre stable" in render(notes, "out.html")
    assert "stable equilibrium" in render(notes, "out.html", "--lang", "en")
    french = article(environment(MODEL), "\\usepackage[english,french]{babel}\n")
    assert "Paramètres" in render(french, "out.tex", source="notes.tex")


def test_text_stays_text_in_html_and_markdown(render):
    notes = block(f'{MODEL} # {AWKWARD}\nplot time using title = "{AWKWARD}"', f'interactive caption="{AWKWARD}"')
    page = main_of(render(notes, "out.html"))
    assert f"<figcaption>{html.escape(AWKWARD)}</figcaption>" in page
    assert "<b>" not in page and page.count("</script>") == page.count("<script>") == 1
    again = main_of(render(render(notes, "out.md"), "again.html", source="out.md"))
    assert f"<em>{html.escape(AWKWARD)}</em>" in again


def test_text_stays_text_in_latex(pop, render):
    code = f"param σ_max = 1, жук = 2 # {AWKWARD} ≤ 🐇\nproie_âgée' = σ_max - жук proie_âgée\nequilibria\nplot rate"
    body = ("% \\pop{oops}\n\\verb|\\pop{oops}|\n\\begin{verbatim}\n\\begin{pop}\n\\end{verbatim}\n"
            + environment(code, f'caption="{AWKWARD}"') + "Half is \\pop{1/жук}, or $x = \\pop{1/жук}$.\n")
    render(article(body, "\\usepackage[french]{babel}\n"), "out 1%.tex", source="notes.tex")
    shutil.copy(pop.folder / "out 1%.tex", pop.folder / "out.tex")
    text = compiled(pop.folder, "out.tex").replace("\n", " ")
    assert text.count(r"</script> & 50% a_b \input{x} $y$ #1") == 2 and "Half is 0.5" in text


@pytest.mark.parametrize("name, word", [("lesson.md", "Dulac"), ("lecon.md", "Corrigé"), ("worksheet.tex", "Ricker")])
def test_the_lesson_compiles(pop, name, word):
    run = pop.run("render", pop.root / "examples" / "lesson" / name, "-o", "out.tex", "--strict")
    assert (run.returncode, run.stderr) == (0, "")
    assert word in compiled(pop.folder, "out.tex")


def test_the_two_lessons_run_the_same_commands(pop):
    def commands(name):
        text = (pop.root / "examples" / "lesson" / name).read_text(encoding="utf-8")
        for french, english in {"croissance": "growth", "captures": "harvest", "enrichissement": "enrichment"}.items():
            text = text.replace(french, english)
        return re.findall(r"```pop.*?\n(.*?)```|`(pop [^`]+)`", text, re.DOTALL)
    assert commands("lecon.md") == commands("lesson.md")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_script_becomes_a_latex_report(pop, language):
    script = ("use fishery_reserve; analyze; symbolic stability; simulate to 20; plot phase\n"
              "use generalized_lotka_volterra; jacobian; equilibria\nuse ricker; symbolic equilibria; cycles")
    (pop.folder / "out.tex").write_text(pop.text(script, "--format", "latex", "--lang", language), encoding="utf-8")
    assert "fishery_reserve" in compiled(pop.folder, "out.tex")


@pytest.mark.parametrize("name", ["markdown", "html"])
def test_a_report_typesets_the_model_each_time_it_changes(pop, name):
    text = pop.text(MODEL + "\nequilibria\nprint K\nK = 7\nprint K", "--format", name)
    assert text.count(r"\frac{N}{K}") == 2 and "r = 0.5" in text and "K = 7" in text


def test_prose_straight_after_a_block_does_not_join_its_table(render):
    assert "|\n\nNext" in render("```pop\nprint n for n in [1, 2]\n```\nNext\n", "out.md")


def test_a_model_keeps_the_names_of_its_indices(pop):
    script = ("param r[i in 1..3] = i\nN[i in 1..3]' = r[i] - sum(N[j] for j in 1..3)\n"
              "init N[i in 1..3] = sum(r[j] for j in 1..3)\nprint 1")
    text = pop.text(script, "--format", "markdown")
    assert "{N}_{i}' = " in text and text.count(r"\sum_{j=1}") == 2 and "i_{" not in text
