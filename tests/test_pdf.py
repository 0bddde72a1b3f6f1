"""The whole book in print."""

import json
import re

import pytest
from catalogue import figures, labs_with_open_data
from pypdf import PdfReader

from ecolib.book.publish._source import ROOT, pages, text_of

pytestmark = pytest.mark.slow


#: What Python writes for want of anything better: a dictionary, a Series, an object's address,
#: and a table in columns of spaces.
RAW = re.compile(
    r"\{'\w+':|dtype|np\.float|\bat 0x|^ {3,}\S.*\n(\S.*? +-?[\d.]+ +-?[\d.]+\n){2}", re.M
)


def pages_of(file):
    return [re.sub(r"\s+", "", page.extract_text()) for page in PdfReader(file).pages]


def check_typesetting(work):
    log = (ROOT / work / "latex/output/book.log").read_text(errors="replace")
    assert not set(re.findall(r"Missing character: .*|.*undefined.*|Float too large.*", log))
    assert not [w for w in re.findall(r"Overfull \\[hv]box \((\d+)", log) if int(w) > 10]


def check_outputs(work, shown):
    """The site shows the same text, so this holds for both."""
    for page in shown:
        record = ROOT / work / f"latex/runs/{page}.json"
        cells = json.loads(record.read_bytes()).get("outputs", []) if record.exists() else []
        for output in (output for cell in cells for output in cell):
            data = output.get("data", {"text/plain": output.get("text")})
            if set(data) == {"text/plain"}:
                assert not RAW.search(data["text/plain"]), page


def test_the_pdf_is_a_book(program, build, tmp_path):
    program("xelatex")
    build("pdf", tmp_path / "book.pdf")
    leaves = pages_of(tmp_path / "book.pdf")
    text = "".join(leaves)
    assert len(leaves) < 350

    for figure in figures().values():
        assert re.sub(r"\s+", "", figure._heading) in text
    source = "".join(text_of(page) for page in pages() if page.startswith("chapters/"))
    for number in re.findall(r'\.numbered\("(\d+\.\d+)"\)', source):
        assert f"Figure{number}." in text
    for number in re.findall(r"\\tag\{(\d+\.\d+)\}", source):
        assert f"({number})" in text
    # The text compares these two states of Figure 15.3, and the figure starts at only one.
    assert re.search(r"7days30%survive71%survive.{,80}0days11%survive14%survive", text)
    assert not re.search("Right\\.|functionagreeat|Theecolibreference", text)

    # Page numbers lead where they say, and each page names its chapter.
    numbered = dict(zip(PdfReader(tmp_path / "book.pdf").page_labels, leaves, strict=True))
    front, back = text.split("Eachsolutioncarrieson")
    exercises = re.findall(
        r"(Exercise\d+\.\d+:)(?:(?!Exercise\d+\.\d+:).)*?Solutiononp\.(\d+)\.", front
    )
    assert {name for name, _ in exercises} == set(re.findall(r"Exercise\d+\.\d+:", back))
    assert len(exercises) > 100
    assert not [name for name, page in exercises if name not in numbered[page]]
    cited = re.findall(r"(?:Figure(\d+\.\d+)|equation(\d+\.\d+)|lab([A-E]))\(p\.(\d+)\)", text)
    assert len(cited) > 100
    for figure, equation, lab, page in cited:
        sign = f"Figure{figure}." if figure else f"({equation})" if equation else f"Lab{lab}:"
        assert numbered[page].startswith(sign) if lab else sign in numbered[page]
    page = re.search(r"hydraeffect,(\d+)", "".join(leaves[-4:]))[1]
    assert "hydraeffect" in numbered[page]
    assert "17.Whentheanimals" in numbered[page][:25]

    check_typesetting("_build/work")
    check_outputs("_build/work", pages())


def test_with_their_data_the_labs_are_printed_with_their_results(program, build, tmp_path):
    program("xelatex")
    labs = labs_with_open_data()
    build("pdf", tmp_path / "labs.pdf", labs=labs)
    text = "".join(pages_of(tmp_path / "labs.pdf"))
    numbers = re.findall(r'\.numbered\("(\w+\.\d+)"\)', "".join(map(text_of, labs)))
    assert numbers
    assert not [number for number in numbers if f"Figure{number}." not in text]
    assert "Right." not in text
    assert "werenotathand" not in text
    check_typesetting("_build/work/labs")
    check_outputs("_build/work/labs", [lab.removesuffix(".md") for lab in labs])
