"""The little markup that labels may carry, in each form of output."""

import html
import re

_SUBSCRIPT = re.compile(r"_\{([^{}]*)\}")
_COUNTED = (
    "second|minute|hour|day|week|month|year|step|generation|degree|animal|individual|adult|"
    "juvenile|female|neonate|egg|cell|brood|birth|death|beaker|replicate|repeat|run|pulse"
)
_ONE = re.compile(rf"(?<![\w.,/^−-])(1 (?:{_COUNTED}))s\b")


def singular(text: str) -> str:
    """Turn "1 animals" into "1 animal", and so for whatever else a figure is likely to count."""
    return _ONE.sub(r"\1", text)


def to_html(text: str) -> str:
    """Escape `text`. Its only markup is ``_{...}``, for a subscript."""
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", html.escape(text))


def to_markdown(text: str) -> str:
    """The same, as MyST."""
    pieces = _SUBSCRIPT.split(text)
    pieces[::2] = [re.sub(r"([\\`*_\[\]<>${}])", r"\\\1", piece) for piece in pieces[::2]]
    pieces[1::2] = [f"{{sub}}`{piece}`" for piece in pieces[1::2]]
    return "".join(pieces)


def to_plain(text: str) -> str:
    """The same, for a place that cannot show a subscript."""
    return _SUBSCRIPT.sub(r"_\1", text)


def json_script(serialised: str) -> str:
    """Embed JSON in a page, so that nothing in it can end the element."""
    safe = serialised.replace("</", r"<\/").replace("<!--", r"\u003c!--")
    return f'<script type="application/json">{safe}</script>'
