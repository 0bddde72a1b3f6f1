"""What a notebook keeps of a live figure: a picture, its values and its read-outs.

A notebook is saved without its widgets, and JupyterLab then shows an error in place of each, even
if the same output has a picture. So two plain outputs follow the widget, and are kept up to date.
The live widget's style hides them, and their style hides the error.

The picture is an output to itself, and the words keep to ``div``, ``span`` and ``b``, because
JupyterLab's export to HTML writes out any other tag as text.
"""

import base64
import io
from collections.abc import Mapping
from typing import Any

from IPython.display import display
from PIL.Image import Image
from PIL.PngImagePlugin import PngInfo

from ecolib.book._markup import to_html, to_plain
from ecolib.book.live._drawing import Drawing
from ecolib.book.live._site_figure import caption_html

_HIDE_ERROR = (
    '<div class="lm-Widget lm-mod-hidden"><style>.jp-OutputArea-child:has(+ * + * .ecolib-still) '
    ".jp-OutputArea-output:not(:has(*)){display:none}</style></div>"
)
# Where styles are stripped, as in an export, this leaves "L_m".
_SUBSCRIPT = '<span style="display:none">_</span><span style="vertical-align:sub;font-size:75%">'


class Still:
    """The two outputs of one figure. `name` tells them from any others in the notebook."""

    def __init__(self, live: Drawing, name: str) -> None:
        self._live, self._name, self._shown = live, name, False

    def paint(self, picture: Image, values: Mapping[str, Any], readouts: Mapping[str, str]) -> None:
        """Make the outputs ready for `show`."""
        live, file, mark = self._live, io.BytesIO(), PngInfo()
        mark.add_text("id", self._name)
        picture.save(file, "png", pnginfo=mark, compress_level=3)
        self._png = base64.b64encode(file.getvalue()).decode()
        settings = {c.label: c.text(values[name]) for name, c in live.controls.items()}
        lines = [
            "; ".join(f"{label}: {text}" for label, text in pairs.items())
            for pairs in (settings, readouts)
            if pairs
        ]
        markup = "".join(
            f"<div>{line}</div>" for line in [*map(to_html, lines), caption_html(live)]
        )
        markup = markup.replace("<sub>", _SUBSCRIPT).replace("</sub>", "</span>")
        self._words = {
            "text/html": f'<div class="ecolib-still {self._name}" style="max-width:760px">'
            f"{markup}{_HIDE_ERROR}</div>",
            "text/plain": to_plain("\n".join([*lines, f"{live._heading} {live._whole_caption}"])),
        }

    def show(self) -> None:
        """Add the outputs to the cell, or from then on replace them."""
        picture = {"image/png": self._png, "text/plain": repr(self._live)}
        for part, output in (("picture", picture), ("words", self._words)):
            display(output, raw=True, display_id=f"{self._name}-{part}", update=self._shown)
        self._shown = True

    def hiding(self) -> str:
        """The style that hides them.

        A picture can have no class, so it is known by its first bytes, which hold our name.
        VS Code does not put those in the page, but gives the plain text as the alternative.
        """
        return (
            f'.{self._name},img[src^="data:image/png;base64,{self._png[:72]}"],'
            f'img[src^="blob:"][alt^="<LiveFigure {self._live.id}:"]{{display:none}}'
        )
