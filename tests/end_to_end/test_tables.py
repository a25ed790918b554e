"""CSV files as spreadsheets save them, through `read`."""
import pytest

SCRIPT = 'param A[1..2, 1..2] = read("A.csv")\nprint A[1, 1]\nprint A[1, 2]\nprint A[2, 1]\nprint A[2, 2]'


def read(pop, content):
    (pop.folder / "A.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return pop.json(SCRIPT)


@pytest.mark.parametrize("content", [
    "1.5,-2\n1234,0.25\n",
    "1,5;-2\r\n1234;0,25",
    "1,5\t−2\n1\u202f234\t2,5E-01\n",
    '"1,5","-2"\n"1234","0,25"\n',
    '1.5,-2\n"1,234",.25\n',
    "1,5;-2\n1.234,0;0,25\n",
    "  1.5   -2\n 1234   0.25\n",
    "sep=;\n1.5;-2;;\n;;;\n1234;0.25;;\n",
    "Interactions, 2020\n\n# per year\nprey,predator\n1.5,-2\n\n1234,0.25\nSource: a survey\n",
    ",prey,predator\nprey,1.5,-2\npredator,1234,0.25\n",
    '"","V1","V2"\n"1",1.5,-2\n"2",1234,0.25\n',
    ",,\n,a,b\n,1.5,-2\n,1234,0.25\n",
    "proie\tprédateur\n1,5\t-2\n1234\t0,25\n".encode("utf-16"),
    "proie;prédateur\n1,5;-2\n1234;0,25\n".encode("cp1252"),
], ids=range(14))
def test_same_matrix(pop, content):
    assert [result["value"] for result in read(pop, content)["results"]] == [1.5, -2, 1234, 0.25]


@pytest.mark.parametrize("content, words", [
    ("1\t2\n1,234\t4\n", ["row 2", "1.234", "1234"]),
    ("1,5;2\n1.234;4\n", ["row 2", "1.234", "1234"]),
    ("a,b\n1,2\n3,4,5\n", ["row 3", "3 cells"]),
    ("a,b\n1,2x\n3,4\n", ["row 2", "2x"]),
    ("1,2\nNA,4\n", ["row 2", "no value"]),
    ("1,2,3\n4,5,6\n", ["2 × 3", "2 × 2"]),
    ("", ["empty"]),
    ("just words\n", ["no table"]),
    (b"PK\x03\x04\x14\x00\x06\x00\x08", ["CSV"]),
])
def test_refusal_names_the_place_and_the_cause(pop, content, words):
    [error] = read(pop, content)["diagnostics"]
    assert error["line"] == 1
    assert [word for word in words if word not in f"{error['message']} {error['help']}"] == []
