"""Sage, Jupyter, numerical libraries, and installing the package."""

import json
import shutil
import subprocess
import sys
import venv
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import flint
import gmpy2
import numpy
import pytest
import scipy.sparse
import sympy
from support import ROOT
from sympy.polys.domains.modularinteger import ModularIntegerFactory
from sympy.polys.matrices import DomainMatrix

from hilbring import Hilb, InputError, Matrix, Surface


@pytest.mark.parametrize(
    ("value", "plain"),
    [
        *((kind(7), 7) for kind in (numpy.int8, numpy.uint64, sympy.Integer, gmpy2.mpz, flint.fmpz)),
        *((kind(2, 3), Fraction(2, 3)) for kind in (sympy.Rational, gmpy2.mpq, flint.fmpq)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_foreign_scalars(value, plain):
    X = Hilb(2)
    c = X("a1") * 10**30
    assert (value * c, c * value, c / value, value + c, value - c) == (
        plain * c,
        plain * c,
        c / plain,
        plain + c,
        plain - c,
    )
    assert [type(v) for v in X(value).terms().values()] == [type(plain)]
    assert plain != 7 or (Hilb(value) == Hilb(7) and (1 + c) ** value == (1 + c) ** 7)


@pytest.mark.parametrize("value", [numpy.float32(2), numpy.float64(2), sympy.Float(2), gmpy2.mpfr(2), 2j])
def test_foreign_floats(value):
    with pytest.raises(InputError, match="floating-point"):
        Hilb(2)("a1") * value


@pytest.mark.parametrize(
    "value", [flint.nmod(4, 5), flint.fmpz_mod_ctx(6)(5), ModularIntegerFactory(5, sympy.ZZ, True, None)(4)], ids=str
)
def test_residues_are_no_integers(value):
    for action in (lambda: Hilb(2)("a1") * value, lambda: Hilb(value), lambda: Matrix([[value]])):
        with pytest.raises(InputError, match="only modulo"):
            action()


def test_matrices_of_residues_are_refused_even_if_zero():
    for matrix in (flint.nmod_mat(1, 1, 5), DomainMatrix.zeros((1, 1), sympy.GF(5))):
        for reader in (Matrix, Surface):
            with pytest.raises(InputError, match="only modulo"):
                reader(matrix)


@pytest.mark.parametrize("shape", [(0, 3), (3, 0)])
def test_an_empty_matrix_keeps_its_shape(shape):
    theirs = numpy.zeros(shape, int), sympy.zeros(*shape), flint.fmpz_mat(*shape), scipy.sparse.csr_array(shape)
    for matrix in map(Matrix, [*theirs, DomainMatrix.zeros(shape, sympy.ZZ)]):
        assert (matrix.shape, len(matrix.kernel()), matrix.cokernel().free_rank) == (shape, shape[1], shape[0])


def test_sparse_matrices_stay_sparse():
    rows = [[2, 0, 0], [0, -6, 1]]
    for name in ("coo", "csr", "csc", "lil", "dok", "dia", "bsr"):
        for kind in ("matrix", "array"):
            assert Matrix(getattr(scipy.sparse, f"{name}_{kind}")(numpy.array(rows))).tolist() == rows
    twice = scipy.sparse.coo_matrix(([100, 100, 1, -1], ([7, 7, 0, 0], [9, 9, 0, 0])), (10**5, 10**5), "int8")
    for matrix in (twice, sympy.SparseMatrix(10**5, 10**5, {(7, 9): 200})):
        assert Matrix(matrix).entries() == {(7, 9): 200}
    with pytest.raises(InputError, match="float"):
        Matrix(scipy.sparse.coo_matrix([[0.5]]))


def test_matrices_convert_both_ways():
    matrix = Hilb(2, "P1xP1").product_map(2, 2).matrix()
    for converted in (matrix.to_scipy().toarray(), matrix.to_sympy(), matrix.to_flint()):
        assert Matrix(converted) == matrix
    assert Surface(numpy.array([[1]]), numpy.array([-3])) == Surface(sympy.Matrix([[1]]), sympy.Matrix([-3]))
    assert Hilb().sym_map(2).matrix().to_sympy().subs("n", 5) == Hilb(5).sym_map(2).matrix().to_sympy()
    with pytest.raises(InputError, match="64 bits"):
        Matrix([[2**63]]).to_scipy()


@pytest.mark.slow
def test_the_picture_marks_the_entries():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    [image] = Matrix([[0, 5], [0, 0], [-1, 0]]).plot(figure.add_subplot()).images
    assert image.get_array().tolist() == [[0, 1], [0, 0], [1, 0]]


@pytest.mark.slow
@pytest.mark.skipif(find_spec("sage") is None, reason="Sage (passagemath-modules, passagemath-repl) is not installed")
def test_inside_sage(tmp_path):
    start = (
        "import sys, sage.repl.load\nfrom sage.all__sagemath_modules import *\n"
        "load = lambda name: sage.repl.load.load(name, globals())\nload(sys.argv[1])"
    )
    script = Path(__file__).with_name("inside_sage.sage")
    result = subprocess.run([sys.executable, "-c", start, script], cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout == "all is well\n", result.stderr


@pytest.mark.slow
def test_the_tutorial_runs_and_shows_what_it_stores():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    stored, notebook = (nbformat.read(ROOT / "docs" / "tutorial.ipynb", 4) for _ in range(2))
    notebook.cells.insert(0, nbformat.v4.new_code_cell("import hilbring; hilbring.execution.progress._DELAY = 0"))
    updates = []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, *rest):
            updates.extend([json.dumps(message["content"])] * (message["msg_type"] == "update_display_data"))
            return super().process_message(message, *rest)

    def results(book):
        return [o.data for cell in book.cells for o in cell.get("outputs", ()) if o.output_type == "execute_result"]

    assert results(Client(notebook).execute()) == results(stored)
    assert sum("text/latex" in data for data in results(notebook)) >= 10
    assert any("eliminating" in update and " left" in update for update in updates)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_the_first_command_works_after_installing(source, tmp_path):
    if source == "git":
        if not (shutil.which("git") and (ROOT / ".git").exists()):
            pytest.skip("this is no git checkout")
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.importorskip("build")
        subprocess.run([sys.executable, "-m", "build", f"--{source}", "--outdir", tmp_path / "dist", ROOT], check=True)
        [package] = (tmp_path / "dist").iterdir()
    venv.create(tmp_path / "env")
    scripts = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    subprocess.run([sys.executable, "-m", "pip", "--python", scripts / "python", "install", "-q", package], check=True)
    for arguments, expected in [
        (["cup", "-n", "6", "1^(2,2)", "a1^(2)"], "1^(2,2) a1^(2) + 2*1^(2) a1^(3) - 2*1^(2) a1^(1) x^(1) + a1^(4)\n"),
        (["cokernel", "-n", "3", "--sym", "3", "--jobs", "2", "--json"], '"free_rank": 254'),
    ]:
        result = subprocess.run([scripts / "hilbring", *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert (expected in result.stdout, result.stderr) == (True, "")
    assert list(tmp_path.glob("env/**/hilbring/py.typed"))
