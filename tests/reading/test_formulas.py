"""Formulas as papers spell them: their values, the warnings, and the advice in refusals."""

import json
import re
import warnings
from math import comb

import pytest
from support import random_class, random_symbol

from hilbring import Fock, Hilb, InputWarning, LimitError, NotationError
from hilbring.notation import syntax

X = Hilb(3)


def pairs(table):
    return [tuple(map(str.strip, line.split(" == "))) for line in table.strip().splitlines()]


PRODUCTS = r"""
(2a1-delta)(a1+delta) == (2*a1-delta)*(a1+delta)
a1^2 a2^2 == a1*a1*a2*a2
a1^3 a2 == a1*a1*a1*a2
\alpha_1\alpha_2^2\delta == a1*a2*a2*delta
\delta^2(\alpha_1+\alpha_2)^2 == delta*delta*(a1+a2)*(a1+a2)
\delta(\alpha_1+\alpha_2) == delta*(a1+a2)
\delta^2\alpha_1^{(2)} == delta*delta*a1^(2)
3/2 a1^2 (a2+delta) == 3*a1*a1*(a2+delta)/2
c_2.\delta^2 == c2*delta*delta
a1^2.a2^2.c2 == a1*a1*a2*a2*c2
a1^(1).1^(2) == a1*delta
(a1+a2)^(2n) == (a1+a2)^6
(a1+a2)^(2(n-1)) == (a1+a2)^4
delta^(2n-2) == delta^4
(a1+delta)^(2) == (a1+delta)^2
c2^(2) + 2^(n) + (n-1)^(2) == c2*c2 + 12
\delta^nc_2 == delta^3*c2
c2*(a1) + c2(n-1) == c2*a1 + 2*c2
"""
TEX = r"""
\frac1{24}c_2 + \frac{\delta}2 + \frac\delta2 + \tfrac n2x == c2/24 + delta + 3/2*x
\frac{\frac12}3 + {1 \over 4} + 2^{-1} == 11/12
c^3_2 + \alpha^2_{1} + \alpha^{(1^{2})}_2 == c2^3 + a1^2 + a2^(1,1)
\frac{(2n)!}{n!2^n} + (2n-1)!! + 2!3! == 42
\binom{n}{2} + \binom n2 + \dbinom52 + {n+1 \choose 2} + binomial(4, 2) == 28
\binom{-2}{3} + \binom{1/2}{2} + \binom{2}{5} + \binom{2}{-1} == -33/8
\sum_{i=1}^{3}\alpha_{2i-1}\cdot\alpha_{2i} + x == a1*a2 + a3*a4 + a5*a6 + x
\sum\limits^n_{k=0} (-1)^{k-1} \frac{\delta^k}{k!} == -1 + delta - delta^2/2 + delta^3/6
\sum_{i=1}^ni\alpha_i^{(i)} == a1 + 2*a2^(2) + 3*a3^(3)
\frac12\sum_{i,j=1}^{2} B(\alpha_i,\alpha_j)\alpha_i\cdot\alpha_j == a1*a2
\sum_{1\le i<j\leq3} \alpha^{(1)}_i\alpha_j^{(1)} == a1^(1) a2^(1) + a1^(1) a3^(1) + a2^(1) a3^(1)
\sum_{i=1}^2\sum_{j=i}^2 c_{2j} + \sum_{i=1}^0 x == c2 + 2*c4
\sum_{i,j=1}^2 ijx + \sum_{\ell=1}^2 \ell\alpha_\ell + \sum_{k=1}^2 ka_k^2 + nc_2 == 9*x + a1+2*a2 + a1^2+2*a2^2 + 3*c2
∑_{i=1}^{2} αᵢ == a1 + a2
\prod_{i=1}^{2}(1+\alpha_i) == 1 + a1 + a2 + a1*a2
x^{(1^n)} + 1^{(n)} == pt + 1^(3)
c_2(X) + c_2(T_X) + c_2(TX) + c_2(\mathcal{T}_{S^{[n]}}) + c_2\left(K3^{[3]}\right) == 5*c2
c_2^2(X) + c_2(X)^2 + {\rm ch}_2(\mathrm{Hilb}^n(S)) == 2*c2^2 + ch2
\operatorname{td}(X) + c(T_X) == 2 + td2 + td4 + td6 + c2 + c4 + c6
s_2(\mathcal{O}_S(3\alpha_1)^{[n]}) + c_1(\mathcal O^{[3]}) == s(2, O(3*a1)) - delta
(a1+7*a2)^(1,1) == a1^(1,1) + 7*a1^(1) a2^(1) + 21*a2^(2) + 49*a2^(1,1)
(a1+7*a2)^(1^2) == (\alpha_1+7\alpha_2)^{(1,1)}
(a1+a2)^(2,) x^(1) == a1^(2) x^(1) + a2^(2) x^(1)
1^(2) (a1-a2)^{(1)} + (a1+a2)^(2,2) == 1^(2) a1^(1) - 1^(2) a2^(1)
"""
OPERATORS = r"""
\mathfrak{q}_2(1_S)\mathfrak q_1(\mathbb{1}_{S})|0\rangle == 2*delta
{\mathfrak q}_3([S])\cdot|0\rangle == 3*1^(3)
\mathfrak{q}_1^2(1)\mathfrak{q}_1(x)\ket{0} + \mathfrak{q}^{n}_1(1)\vac == 2*x + 6
\frac12 q_1(1)\left(q_1(\alpha_7)^2-q_2(\alpha_7)\right)|0\rangle == a7^(1,1)
\frac{q_1(\alpha_7)^3 - q_3(\alpha_7)}{3}|0\rangle == 2*a7^(1,1,1) + a7^(2,1)
(q1(a1) + q1(a2))^2 q1(1)|0> == q1(a1+a2)^2 q1(1)
q2(a1) * q1(x) * |0> == a1^(2) x^(1)
c2^2*(q3(1) - q2(1) q1(1))|0> == c2^2*(3*1^(3) - 2*delta)
(q3(1))^2 + q3(1)*q3(1) == 18*1^(3)*1^(3)
\mathfrak{p}_{-2}(x)\mathfrak{a}_{-1}(\alpha_1)|0\rangle + 𝔞₋₃(1)|0⟩ + 𝔭_{-1}^3(x) == a1^(1) x^(2) + 3*1^(3) + pt
\sum_{m=1}^{2} q_m(x) q_{n-m}(1)|0\rangle == 2*1^(2) x^(1) + x^(2)
\prod_{m=1}^{2} q_m(\alpha_m)|0\rangle == a1^(1) a2^(2)
\kq_{1^{n-1}}(1)\kq_1(x)\vac == 2*x
-3//2*q₃(1)|0⟩ == -9/2*1^(3)
\mathfrak{q}_3(x)\mathbf{1} == x^(3)
q2(c_2(S)) q1(1) == 24*x^(2)
"""


@pytest.mark.parametrize(("text", "plain"), pairs(PRODUCTS) + pairs(TEX) + pairs(OPERATORS))
def test_one_reading(text, plain):
    assert X(text) == X(plain) != 0


def test_other_rings():
    assert Hilb()(r"\binom{n}{2}x + \sum_{i=1}^2 n^i") == Hilb()("n*(n-1)/2*x + n + n^2")
    assert Hilb(2, "P2")(r"c_1(\Omega_X)") == -Hilb(2, "P2")("c1") != 0
    assert Hilb(2, "abelian")("(q1(u2) + q1(u3)) q1(u1)|0>") == Hilb(2, "abelian")("-u1^(1) u2^(1) - u1^(1) u3^(1)")


def test_a_long_series_and_a_large_binomial():
    assert X(r"\sum_{i=1}^{1000} \frac{x}{i(i+1)}") == X("1000/1001*x")
    assert X(r"\binom{3000}{1200}") == comb(3000, 1200)


def test_a_sum_of_operators_acts_as_the_operators_do(rng):
    for surface in ("K3", "abelian"):
        fock, labels = Fock(surface), ["1", "a1", "a2", "x"] + ["u1", "u2", "v1"] * (surface == "abelian")
        for _ in range(10):
            text, vector = "|0>", Hilb(0, surface)(1)
            for m in rng.choices([1, 2], k=3):
                a, b = rng.choices(labels, k=2)
                text = f"(q{m}({a}) - 2 q1({b})^{m}) {text}"
                twice = fock.q(1, b)(vector) if m == 1 else fock.q(1, b)(fock.q(1, b)(vector))
                vector = fock.q(m, a)(vector) - 2 * twice
            assert Hilb(vector.n, surface)(text) == vector


@pytest.mark.parametrize(
    ("text", "cause"),
    pairs(r"""
\sum_{i=1}^32i == one digit
\sum_{n=1}^3 n == cannot be an index
\sum_{i=1}^3 \alpha_i + i == unknown label 'i'
\sum_{i=1}^{2} \alpha_i\alpha_{i+1} == side by side
\prod_{i=1}^2 \alpha_i \cdot x == inside the product or after it
1/\sum_{i=1}^2 i == needs brackets
{\alpha_1}{\alpha_2} == side by side
2^n! == factorial
(-1)! == factorial
(1/2)! == integer
\binom{-1}{-1} == conventions
n//2 == two integers
6/1//2 == two integers
a1.5 == floats
delta^2.5 == floats
$a1.$ $a2$ == full stop
c_2(S) == surface
c_2(S^{[2]}) == another Hilbert scheme
(a1+delta)^(1,1) == divisor
delta^(2,1) == divisor
(a1*a2)^(1) == partition
c_2^{(1)} == partition
(a1+a2)^{(2)} x^{(1)} == side by side
a1^(1)|0> == side by side
(q3(1)|0>)|0> == ends a Nakajima monomial
(q3(1))(q3(1))|0> == weight 6
(q2(1) + q1(1)) q1(1)|0> == weight
q3(1) c2 q3(1) == among the operators
c_21^{(2)} == unknown label
"""),
)
def test_no_single_reading(text, cause):
    with pytest.raises(NotationError, match=cause):
        X(text)


def advised(message):
    return re.findall(r"(?:write|, or) (.+?) for ", str(message).split("\n")[0])


@pytest.mark.parametrize(
    ("text", "advice"),
    pairs(r"""
a3 a4 == a3 * a4 ; a3^(1) a4^(1)
2\alpha_3\alpha_3 x == 2 * a3 * a3 * x ; 2 * a3^(1,1) x^(1)
delta delta == delta * delta ; 1^(2,2)
a3 a3^(2) == a3 * a3^(2) ; a3^(1,2)
1^(2) (a3 + x) == 1^(2) * (a3 + x)
a3^2 a4^(1) == a3^2 * a4^(1)
a3 q2(1) q1(x)|0> == a3 * q2(1) q1(x) |0>
a3^(1) x^(1) a3^(1) == a3^(1,1) x^(1) ; a3^(1) * x^(1) * a3^(1)
(a3+a4)^(1) (a4+a3)^(1) == (a3+a4)^(1,1) ; (a3+a4)^(1) * (a4+a3)^(1)
delta^(3) == delta^3 ; 1^(3)
31^(2) == 3*1^(2) ; 31^2
31^(2,1) == 3*1^(2,1)
a3^(2n) == a3^{2n} ; a3^(2n,)
a3^(2(n-1)) == a3^{2(n-1)}
(a3+a4)^(2) == (a3+a4)^2 ; (a3+a4)^(2,)
pt^(2) == pt^2
a3 2 == a3 * 2 ; a3^2
a3(2) == a3 * 2 ; a3^(2)
c2(3) == c2 * 3
a3^2n == a3^{2n} ; a3^2 * n
5/2n x == 5/2 * n x ; 5/(2 * n) x
O(5a3) == c(1, O(5a3))
c_2(O(a3)) == c2(O(a3)^[n])
\mathfrak{a}_3(x) == q3(x)
\mathfrak{p}_3(a3) == q3(a3)
q_{-3}(x) == q3(x)
"""),
)
def test_advice_has_the_users_factors_and_is_accepted(text, advice):
    with pytest.raises(NotationError) as caught:
        X(text)
    assert advised(caught.value) == advice.split(" ; ")
    for better in advised(caught.value):
        X(better)


def test_advice_on_random_rows_leads_to_a_class(rng):
    factors = ["a3", "a4", "x", "delta", "a3^(1)", "1^(2)", "a4^2", "(a3+x)", "(a3+a4)^(1,1)", "n", "pt", "{a3}"]
    count = 0
    for _ in range(150):
        try:
            X(" ".join(rng.choices(factors, k=rng.randint(2, 3))))
        except NotationError as error:
            assert advised(error), error
            count += len(list(map(X, advised(error))))
    assert count > 50


@pytest.mark.parametrize(
    ("text", "value", "other"),
    [
        ("c1(a1)", "c1*a1", "c(1, O(a1))"),
        (r"c_2(5\alpha_1)^2", "c2*(5*a1)^2", "c(2, O(5*a1))^2"),
        (r"c_1^2\left(\alpha_1\right)", "c1^2*a1", "c(1, O(a1))^2"),
        ("ch2[a1]", "ch2*a1", "ch(2, O(a1))"),
        ("td2(a1)", "td2*a1", "td2(O(a1)^[n])"),
        ("c2(delta)", "c2*delta", None),
        ("(2a1)^{(2)}", "4*a1^2", "2*a1^(2)"),
    ],
)
def test_a_doubtful_reading_keeps_its_value_and_warns_with_both(text, value, other):
    ring = Hilb(2, "P2")
    with pytest.warns(InputWarning) as caught:
        assert ring(text) == ring(value)
    [warning] = caught
    assert warning.filename == __file__
    assert list(map(ring, advised(warning.message))) == [ring(reading) for reading in (value, other) if reading]


def test_each_line_of_a_program_gets_its_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        X("c2(a1)")
        X("c2(a1)")
        X(r"\alpha_{1}1^{(2)}")
    assert len({warning.lineno for warning in caught}) == 3


@pytest.mark.parametrize(
    "text",
    [
        "1000000000!",
        "(10^30)!!",
        "((9!)!)!",
        r"\binom{10^9}{10^8}",
        r"\binom{-10^9}{10^8}",
        r"\binom{1/2}{10^8}",
        r"\binom{n}{10^6}",
        r"\sum_{i=1}^{10^{12}} i",
        r"\sum_{i,j,k=1}^{10^{4}} i",
        r"\sum_{i=1}^{10^4}\sum_{j=1}^{10^6} j",
        r"\prod_{i=1}^{10^{9}} i",
    ],
)
def test_oversized_text_is_refused(text):
    with pytest.raises(LimitError, match="--limit"):
        Hilb()(text)


@pytest.mark.parametrize("ring", [Hilb(4), Hilb(), Hilb(4, "abelian")], ids=repr)
def test_a_run_of_printed_terms_reads_like_its_terms(ring, rng):
    for _ in range(10):
        labels = [random_symbol(rng, ring, 5) for _ in range(8)]
        terms = [
            f"{rng.choice(['', '2*', '3/4*', '5 ', 'frac{1}{3}*', '(n-2)(n-3)/2 * ', '2*n^2 * '])}{label}"
            for label in labels
            if label != "1"
        ]
        assert ring("(0) - " + " - ".join(terms)) == -sum(map(ring, terms))
        c = random_class(rng, ring, 4, terms=6) / 6
        assert ring(str(c)) == ring(c.latex()) == ring(c.to_json()) == c


def test_a_fault_in_a_run_of_printed_terms_is_pointed_at():
    for term, cause in [("a99^(1)", "unknown label"), ("a1^(0)", "positive"), ("1/0*x^(1)", "zero")]:
        with pytest.raises(NotationError, match=cause):
            X(f"a1^(1) + a2^(1) + {term}")
        with pytest.raises(NotationError, match=cause):
            X(json.dumps(json.loads(X("a1").to_json()) | {"terms": {term: "1"}}))


def test_cup_parses_its_text_once(command, monkeypatch, cold_caches):
    parsed, original = [], syntax.Source
    monkeypatch.setattr(syntax, "Source", lambda text: parsed.append(text) or original(text))
    command("cup", "-n", 12, "delta^12", "delta^12")
    assert parsed == ["delta^12"]
