"""A live figure on paper."""

from ecolib.book import _markup
from ecolib.book.live._drawing import Drawing, saved


def print_figure(live: Drawing) -> None:
    """Show the picture as a PDF, and under it the caption, the values and the read-outs."""
    from IPython.display import display

    figure, readouts = live._render({})
    shown = {control.label: control.text(control.default) for control in live.controls.values()}
    state = "; ".join(f"{name}: {text}" for name, text in (shown | readouts).items())
    words = _markup.to_markdown(live._whole_caption + (f" ({state})" if state else ""))
    display({"application/pdf": saved(figure, "pdf")}, raw=True)
    display({"text/markdown": f"**{live._heading}** {words}"}, raw=True)
