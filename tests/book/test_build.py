import os

import pytest
from book.building import everything
from book.published import build_here

from ecolib.book.publish._cli import main
from ecolib.book.publish._source import BuildError

DERIVATION = """```{{code-cell}} ipython3
import sympy as sp
from ecolib import logistic
from ecolib.book import check_derivation

Z = sp.Symbol("Z")
msy = sp.Rational(1, 4) - Z / 2 {sign} Z**2 / 4
check_derivation(msy, logistic.Population(1, 1, 1).maximum_yield, {{Z: (0, 1)}})
```"""
SOLVED = """## Exercise

A [link](other.md#part).

### Solution

The zebra knows.

```{code-cell} ipython3
import matplotlib.pyplot as plt
plt.plot([1, 2])
print("okapi")
```

#### A remark within it

So does the quagga.

## Afterwards

```{code-cell} ipython3
print("giraffe")
```"""


@pytest.mark.slow
def test_what_is_taken_out_of_the_book_leaves_the_site(small_book, tmp_path, capsys):
    root = small_book(SOLVED, other="## Part", wombat="Burrows.")
    build_here(root)
    assert "Ran page" in capsys.readouterr().out
    words = [b"zebra", b"okapi", b"quagga", b"wombat", b".png"]
    assert all(word in everything(tmp_path / "site") for word in words)

    small_book(SOLVED, other="## Part\n\n### Solution\n\nThe tapir's.")
    build_here(root, solutions={"other"})
    left = everything(tmp_path / "site")
    assert [word for word in (*words[:-1], b"tapir") if word in left] == [b"tapir"]
    assert "Ran " not in capsys.readouterr().out
    assert not (tmp_path / "site/_images").exists()
    assert "giraffe\n" in (tmp_path / "site/page.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_no_page_is_stale_and_a_warning_stops_the_build_every_time(small_book, tmp_path, capsys):
    root = small_book("A [link](other.md#part). Before.", other="## Part")
    build_here(root)
    small_book("A [link](other.md#part). After.", other="## Part")
    os.utime(root / "page.md", (0, 0))  # as when an old copy is put back
    build_here(root)
    assert "After." in (tmp_path / "site" / "page.html").read_text(encoding="utf-8")
    (root / "other.md").write_text("# Retitled\n\n## Piece\n")
    for _ in range(2):
        with pytest.raises(BuildError):
            build_here(root)
        assert "part" in capsys.readouterr().err


@pytest.mark.slow
def test_a_wrong_formula_stops_the_build_every_time_until_it_is_mended(
    small_book, tmp_path, capsys
):
    root = small_book(DERIVATION.format(sign="-"))
    for _ in range(2):
        with pytest.raises(BuildError):
            build_here(root)
        assert "DerivationError" in capsys.readouterr().err
    assert not (tmp_path / "site").exists()
    build_here(small_book(DERIVATION.format(sign="+")))
    assert "agree at 100" in (tmp_path / "site" / "page.html").read_text(encoding="utf-8")


def test_the_site_is_not_poured_over_other_files(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(SystemExit, match="holds other files"):
        main(["site", str(tmp_path)])
    assert (tmp_path / "index.html").read_text() == "mine"


def test_an_unknown_page_is_named(tmp_path):
    with pytest.raises(SystemExit, match=r"no page chapters/99\.md"):
        main(["site", str(tmp_path), "--only", "chapters/99.md"])


def test_without_tex_the_pdf_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="texlive-xetex"):
        main(["pdf", str(tmp_path / "book.pdf")])


@pytest.mark.parametrize("address", ["example.org/book", "ftp://example.org", "https://a.org/?b=1"])
def test_an_address_that_pip_could_not_use_is_refused(address, tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["site", str(tmp_path), "--url", address])
    assert "not the address of a site" in capsys.readouterr().err
