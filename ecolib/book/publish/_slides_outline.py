"""Choose a deck's slides from a page's own words."""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import dropwhile, takewhile
from typing import NamedTuple

_END = re.compile(r"(?<!e\.g)(?<!i\.e)(?<!\bal)(?<!\bDr)[.?!][)”]?(?:</\w+>)*\s+(?=[A-Z(<“‘])")
#: A sentence about the code or the source, neither of which a room can see.
_ASIDE = re.compile(
    r"^\(|<code|\b([Ss]ympy|ecolib|[Oo]ur copy|[Ee]xercise \d|our figures|(the|their) code|Its cell"
    r"|(Its|The|One|This|short|same|it a) function(?! <span| of)|The lines (above|between))\b"
    r"|^(We|Let us) (check|build)|^.{,20} paper’s eqs?\b.{,13}$"
)
#: A sentence that leads away from a result, to a figure or to the next step.
_ONWARD = re.compile(r"Figure \d|[^.)]$|^(We|Let us|Now|Suppose|To (?!read)|Last|Here (is|are|it))")
#: A sentence that reads badly without the one before it, or (the group) not at all.
_LEANS = re.compile(
    r"(?:So|But|And|Yet|Then|Or"
    r"|(It|Its|They|This|That|These|Such|Each|Both|For that|To these|In other words|[a-z]+))\b"
)
_LETTER = re.compile(r"(\\mathbf\{\w\}|\\mathrm\{\w+\}|\\[a-zA-Z]+|[a-zA-Z])(?:_(\{[^}]*\}+|\w))?")
_NO_SYMBOL = re.compile(r"\\(text|operatorname|begin|end)\{.*?\}|\be\^|\{d(?= ?\w?\})|[EL]C_")


class Block(NamedTuple):
    """A "paragraph", "list", "result", "figure" or "other" part of a page, as HTML."""

    kind: str
    html: str
    heading: str  # of its section; empty before the first


class Slide(NamedTuple):
    """slides.js carries what does not fit over to another."""

    kind: str
    heading: str
    body: str
    notes: str = ""


def plain(markup: str) -> str:
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def letters(formula: str) -> list[str]:
    """The symbols in some TeX, each spelt in one way."""
    found = _LETTER.findall(_NO_SYMBOL.sub(" ", formula))
    return [re.sub(r"\\mathrm|[{}\\]", "", f"{a}_{b}" if b else a) for a, b in found]


def outline(blocks: Sequence[Block], symbols: Mapping[str, str]) -> Iterator[Slide]:
    """The slides that follow the title. `symbols` has the line that explains each letter."""
    yield from _opening(_run(blocks, Block("other", "", "")))
    said: list[str] = []  # of the last result
    for i, block in enumerate(blocks):
        before, after = _run(blocks[:i][::-1], block), _run(blocks[i + 1 :], block)
        if block.kind == "result":
            lead = _lead(before, said)
            said = _reading(after)
            body = _lines(lead) + block.html + _lines(said) + _key(block.html, symbols)
            yield Slide("result", block.heading, body, _prose(before)[0] + _prose(after)[0])
        elif block.kind == "figure":
            yield from _figure(block, before, after, said)
    if summary := [b for b in blocks if plain(b.heading) == "Summary"]:
        yield Slide("summary", "Summary", "".join(map(_whole, summary)))


def _opening(blocks: Sequence[Block]) -> Iterator[Slide]:
    """The question and the aims. The words just before a figure or a result are left to that."""
    if [block.kind for block in blocks[-2:]] in (["paragraph", "figure"], ["paragraph", "result"]):
        blocks = blocks[:-2]
    aims = next((i for i, block in enumerate(blocks) if block.kind == "list"), len(blocks))
    paragraphs = [block.html for block in blocks[:aims] if block.kind == "paragraph"]
    lines = [_sentences(paragraph) for paragraph in paragraphs]
    promise = lines[-1].pop() if lines and aims < len(blocks) else ""
    if lines and (first := next(filter(_asks, lines), lines[0])):
        kind = "question" if _asks(first) else "opening"
        yield Slide(kind, f"The {kind}", _lines(first), "".join(paragraphs[1:]))
    if promise:
        yield Slide("aims", promise, blocks[aims].html, paragraphs[-1])


def _run(blocks: Sequence[Block], start: Block) -> list[Block]:
    """From `start` as far as the next figure or result, or the end of its section."""
    run = []
    for block in takewhile(lambda block: block.heading == start.heading, blocks):
        run.append(block)
        if block.kind in ("figure", "result"):
            break
    return run


def _prose(blocks: Sequence[Block]) -> list[str]:
    """The nearest two paragraphs, either of which may be empty."""
    return [*(block.html for block in blocks if block.kind == "paragraph"), "", ""][:2]


def _lead(before: list[Block], said: list[str]) -> list[str]:
    """The last words before a result, from where they define a term if that is near."""
    lead = _sentences(_prose(before)[0])
    terms = [i for i, s in enumerate(lead) if "<em>" in s and _length(lead[i:]) < 400]
    return _last(before, (terms or [len(lead) - 1])[0], 270, said)


def _reading(after: list[Block]) -> list[str]:
    """The first words after a result."""
    following = _sentences(_prose(after[:1])[0])
    if len(after) == 2 and after[1].kind in ("figure", "result"):
        following = following[: min(len(following) - 1, max(1, len(following) - 2))]
    kept: list[str] = []
    for sentence in dropwhile(_aside, (s for s in following if not s.startswith("("))):
        too_long = kept and _length([*kept, sentence]) > (340 if _LEANS.match(sentence) else 240)
        if too_long or _aside(sentence) or _ONWARD.search(plain(sentence)):
            break
        kept.append(sentence)
    return kept


def _key(result: str, symbols: Mapping[str, str]) -> str:
    """What its symbols mean. A table's F_i stands for F_1, F_2 and so on."""
    used = letters(plain(result))
    names = (re.sub(r"_[1-9]$", index, name) for name in used for index in (r"\g<0>", "_i", "_j"))
    rows = "".join(dict.fromkeys(symbols[name] for name in names if name in symbols))
    return f'<dl class="symbols">{rows}</dl>' if rows else ""


def _figure(
    figure: Block, before: list[Block], after: list[Block], said: list[str]
) -> Iterator[Slide]:
    """The prediction, and the figure. What they show is left for the lecturer to say."""
    caption = "".join(re.findall(r"<figcaption.*?>(.*?)</figcaption>", figure.html, re.S))
    name = "".join(re.findall(r"^Figure \S+(?=\.)", plain(caption)))
    lead = _sentences(paragraph := _prose(before)[0])
    if lead and (_asks(lead) or "<label" in figure.html):
        cues = [i for i, s in enumerate(lead) if _asks([s]) or (name and name in plain(s))]
        lines = _lines(_last(before, (cues or [len(lead) - 1])[0], 450, said), task=True)
        yield Slide("prediction", f"Predict: {name}" if name else "Predict", lines, paragraph)
    yield Slide("figure", "", figure.html, f"{_prose(after)[0]}<p>{caption}</p>")


def _sentences(paragraph: str) -> list[str]:
    """Split nowhere within brackets, a formula, a link or any other element."""
    text, found, start = re.sub(r"^<p\b[^>]*>|</p>$", "", paragraph.strip()), [], 0
    for end in _END.finditer(text):
        piece = text[start : end.end()]
        closed = len(re.findall(r"<\w", piece)) == piece.count("</") + piece.count("/>")
        if closed and plain(piece).count("(") <= plain(piece).count(")"):
            found.append(piece.strip())
            start = end.end()
    return [*found, text[start:]] if text else []


def _asks(sentences: Sequence[str]) -> bool:
    return any(plain(sentence).endswith("?") for sentence in sentences)


def _length(sentences: Sequence[str]) -> int:
    return len(plain(" ".join(sentences)))


def _aside(sentence: str) -> bool:
    text = re.sub(r"</?a\b[^>]*>", "", " ".join(sentence.split()))
    return bool(_ASIDE.search(text)) and not re.search(r"\?$|(?<!build )Figure \d", plain(text))


def _last(before: list[Block], start: int, room: int, said: list[str]) -> list[str]:
    """The nearest paragraph from its sentence `start`, and what they lean on or have `room` for.

    A paragraph that says little borrows from the one before it, unless that is about a figure.
    """
    near, far = map(_sentences, _prose(before))
    kept, earlier = near[start:], near[:start]
    kinds = [block.kind for block in before[:3]]
    adjoins = kinds[:2] == ["paragraph"] * 2 and "figure" not in kinds
    if adjoins and _length([s for s in near if not _aside(s)]) < room / 3:
        earlier = far + earlier
    kept, earlier = ([s for s in part if not _aside(s)] for part in (kept, earlier))
    earlier = [s for s in earlier if s not in said]
    needed = max(1, len(kept))
    while earlier and (
        not kept or _length([earlier[-1], *kept]) <= room or _LEANS.match(plain(kept[0]))
    ):
        kept.insert(0, earlier.pop())
    while len(kept) > needed and (leans := _LEANS.match(plain(kept[0]))) and leans[1]:
        del kept[0]
    return kept


def _lines(sentences: Sequence[str], task: bool = False) -> str:
    """A sentence to a line. The questions stand out, or where a `task` has none, its end."""
    marked = [s for s in sentences if _asks([s])] or (sentences[-1:] if task else [])
    return "".join(f'<p class="ask">{s}</p>' if s in marked else f"<p>{s}</p>" for s in sentences)


def _whole(block: Block) -> str:
    if block.kind == "paragraph":
        return _lines(_sentences(block.html))
    return block.html if block.kind == "list" else ""
