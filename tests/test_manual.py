"""What the manual says of each theory is what its row says."""

import re

from helpers import ROOT, theory_of

from sage_dyons import CHLModel


def table(header):
    text = (ROOT / "doc" / "theories.rst").read_text().split(f"   {header}\n")[1].split("\n\n")[0]
    return [[cell.strip() for cell in line.split("|")] for line in text.splitlines()]


def named(words):
    names = re.findall(r"\d\w*", words)
    if words.startswith("twined"):
        return [CHLModel(twining=name) for name in names]
    return [CHLModel(N, manifold="T4" if words.startswith("type II") else "K3") for N in names]


def test_the_table_of_what_each_theory_supports():
    *rows, (last, *rest) = table(
        "theories | polar | lift | one-loop entropy | charge vectors | torsion"
    )
    listed = {M: cells for words, *cells in rows for M in named(words)}
    assert last == "all others"
    for M in CHLModel.all():
        row = theory_of(M)
        polar, lift, entropy = (
            row.has_polar_methods,
            row.has_additive_lift,
            row.has_one_loop_entropy,
        )
        has = polar, lift, entropy, bool(row.lattice), row.has_torsion
        assert listed.get(M, rest) == ["yes" * each for each in has], M


def test_the_table_of_the_models():
    rows = table("`N` | class | cycle shape | `k` | twinings")
    assert [int(row[0]) for row in rows] == CHLModel.orders()
    for N, name, shape, k, twinings in rows:
        M, cycles = CHLModel(N), re.findall(r"(\d+)(?:\^\{?(\d+))?", shape)
        assert M.cycle_shape() == {int(d): int(r or 1) for d, r in cycles}
        assert (theory_of(M).orbifold.name, M.weight()) == (name, int(k))
        assert twinings == (", ".join(M.twinings(N=N)[1:]) if M.N > 1 else "all")
