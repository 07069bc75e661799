import warnings

from sage_dyons import CHLModel
from sage_dyons.support.running import progress


def test_a_notebook_without_widgets_gets_a_plain_bar_that_counts_in_integers(monkeypatch, capfd):
    monkeypatch.setattr(progress, "_in_notebook", lambda: True)
    monkeypatch.setattr(progress, "find_spec", lambda name: None)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        size = len(CHLModel(1).polar_table(20, progress=True))
    assert f" {size}/{size} " in capfd.readouterr().err
