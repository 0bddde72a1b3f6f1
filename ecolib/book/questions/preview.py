"""Tell a student whether her homework's answers can be read. Nothing here knows a right one."""

from collections.abc import Mapping
from typing import Any

from ecolib.book.questions import Choice, Expression, Function, Number, Question
from ecolib.book.questions._portable import checker


def form_of(question: Question) -> dict[str, Any]:
    """What she may know of an answer: its kind, and its unit, letters, symbols or parameters."""
    if isinstance(question, Number):
        words = question._settings["words"]
        return {"unit": question.unit} | ({"words": words} if words else {})
    if isinstance(question, Choice):
        return {"letters": "".join(question._statements)}
    if isinstance(question, Expression):
        return {"symbols": question._names}
    assert isinstance(question, Function)
    return {"parameters": question._task["parameters"]}


def preview_answers(names: Mapping[str, Any], /, **forms: Mapping[str, Any]) -> None:
    """Say of each answer among `names` whether it can be read, and not whether it is right.

    A homework's last cell calls this, with the form of each answer.

    Examples
    --------
    >>> preview_answers({"wait": "2 weeks"}, wait={"unit": "days"}, cause={"letters": "abc"})
    wait: '2 weeks' can be read.
    cause: no answer yet.
    """
    for name, form in forms.items():
        answer = names.get(name)
        if is_blank(answer):
            print(f"{name}: no answer yet.")
        elif fault := unreadable(answer, form):
            print(f"{name}: this cannot be read. {fault}")
        else:
            shown = repr(answer) if isinstance(answer, str) else answer
            print(f"{name}: {'your function' if 'parameters' in form else shown} can be read.")


def is_blank(answer: Any) -> bool:
    """Whether it is missing, or is still three dots."""
    return answer is None or answer is ... or checker.unwritten(answer)


def unreadable(answer: Any, form: Mapping[str, Any]) -> str:
    """Why `answer` is not of this form, or nothing. A stand-in with no key does the reading."""
    if "parameters" in form:
        task = {"parameters": form["parameters"], "cases": [{"arguments": form["parameters"]}]}
        return checker.uncallable(answer, task) if callable(answer) else "Write a function."
    if "letters" in form:
        known = str(answer).strip("(). ").lower() in list(form["letters"])
        return "" if known else f"Give one letter in quotes: {', '.join(form['letters'])}."
    if "unit" in form:
        anything = Number(1, form["unit"], absolute=1e300, words=form.get("words", ""))
        correct, message = anything.feedback(answer)
        return "" if correct else message.removeprefix("The number would be right. ")
    import sympy

    ranges = {sympy.Symbol(name): (1, 2) for name in form["symbols"]}
    stand_in = Expression(sympy.Integer(1), ranges)
    message, told = stand_in.feedback(answer).message, stand_in._messages
    return message if told["unreadable"] in message and told["infinite"] not in message else ""
