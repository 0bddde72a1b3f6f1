"""The keys in a published wheel. Where solutions are withheld, a key holds only seals."""

import importlib
import inspect
import re
from typing import Any

from ecolib._input.environment import NotAtHand
from ecolib.book.publish import _runs, _source

IMPORT = "from ecolib.book import Question"
_HEAD = f'"""Sealed questions, which can judge an answer and hold no working."""\n\n{IMPORT}\n\n'
_ANSWERS = _source.PACKAGE / "answers"


def withhold(files: dict[str, bytes], released: list[str]) -> None:
    """Among a wheel's `files`, seal every key but those of the book's `released` pages."""
    code = f"from {__name__} import _sealed_modules\n_sealed_modules()"
    sealed: dict[str, str] = _runs.value_of("the keys", [(code, [])])
    ours = (_source.text_of(page) for page in _source.pages() if page in released)
    uses = re.findall(r"ecolib\.answers import (\w+) as|= labs\.(\w+)\(", "".join(ours))
    modules, classes = {module for module, _ in uses}, {lab for _, lab in uses}
    kept = {
        name
        for name, text in sealed.items()
        if name.removeprefix("ecolib/answers/").removesuffix(".py") in modules
        or classes & set(re.findall(r"^(\w+) = type\(", text, re.M))
    }
    needed = b"".join(files[name] for name in kept).decode()
    for name in [n for n in files if n.startswith("ecolib/answers/") and n not in kept]:
        if name in sealed:
            files[name] = sealed[name].encode()
        elif not name.endswith("__init__.py") and name[:-3].replace("/", ".") not in needed:
            del files[name]


def sealed_form(value: Any) -> str:
    """Code for a question, or for what holds questions, with each one sealed. Else nothing."""
    from ecolib.book import Question

    if isinstance(value, Question):
        return f'Question.unseal("{value.seal()}")'
    if isinstance(value, dict):
        forms = [sealed_form(item) for item in value.values()]
        items = ", ".join(f"{key!r}: {form}" for key, form in zip(value, forms, strict=True))
        return f"{{{items}}}" if forms and all(forms) else ""
    if isinstance(value, list | tuple):
        forms = [sealed_form(item) for item in value]
        return f"[{', '.join(forms)}]" if forms and all(forms) else ""
    if inspect.isclass(value) and value.__module__.startswith(("ecolib.answers", "__main__")):
        key = value()
        held = {name: _asked(key, name) for name in dir(key) if not name.startswith("_")}
        return (form := sealed_form(held)) and f'type("{value.__name__}", (), {form})'
    return ""


def _asked(key: Any, name: str) -> Any:
    """A lab's question, which is only now worked out."""
    from ecolib.book.questions import Unavailable

    try:
        return getattr(key, name)
    except NotAtHand:
        return Unavailable()


def _sealed_modules() -> dict[str, str]:
    """The text of each module that has questions, by its place in a wheel."""
    texts = {}
    for path in sorted(_ANSWERS.rglob("*.py")):
        name = path.relative_to(_source.PACKAGE.parent).as_posix()
        if path.stem != "__init__":
            public = [*vars(importlib.import_module(name[:-3].replace("/", "."))).items()]
            forms = {n: form for n, value in public if n[0] != "_" and (form := sealed_form(value))}
            if forms:
                texts[name] = _HEAD + "".join(f"{n} = {form}\n" for n, form in forms.items())
    return texts
