"""What every question does, and the simplest kind: a choice among statements."""

import inspect
import string
import sys
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import FrameType
from typing import Any, NamedTuple, cast

from ecolib._input import checks
from ecolib._input.environment import NotAtHand, destination
from ecolib.book._markup import to_html, to_markdown, to_plain
from ecolib.book.questions import _boxes, _seal


class Feedback(NamedTuple):
    """Whether an answer is right, and what the student is told."""

    correct: bool
    message: str


class Question(ABC):
    """What `Number`, `Expression`, `Choice` and `Function` share.

    Attributes
    ----------
    answer
        The right answer.
    slips
        The wrong answers that it recognises, by the message that each one gets.
    """

    answer: Any
    slips: dict[str, Any]
    _sealed = ""

    def feedback(self, answer: Any) -> Feedback:
        """Judge `answer`, and show nothing."""
        return Feedback(False, self._prompt()) if self._blank(answer) else self._judge(answer)

    def check(self, answer: Any) -> None:
        """Say whether `answer` is right, and if it is not, what may have gone wrong.

        While the book is being built, a blank (``...``, or a function with no more for a body)
        becomes a box, and a wrong answer stops the build.
        """
        from IPython.display import display

        correct, message = self.feedback(answer)
        if destination() == "notebook" or correct:
            _say(to_plain(message))
        elif not self._blank(answer):
            raise AssertionError(f"The solution gives {answer}, and is told: {message}")
        elif destination() == "site":
            caller = cast(FrameType, cast(FrameType, inspect.currentframe()).f_back)
            display({"text/html": self._boxes(answer, caller)}, raw=True)
        elif printed := self._printed():
            display({"text/markdown": printed}, raw=True)

    def seal(self) -> str:
        """The question as a line of text, with none of its code or working.

        It cannot be read at a glance, but it is no cipher: it holds the values that it judges by.
        """
        kind = next(c for c in type(self).__mro__ if Question in c.__bases__)
        return self._sealed or _seal.pack(kind.__name__, self._facts())

    @staticmethod
    def unseal(seal: str) -> "Question":
        """A question that judges as the sealed one did, and has no `answer` or `slips`."""
        name, facts = _seal.unpack(seal)
        kind = next(c for c in Question.__subclasses__() if c.__name__ == name)
        question = object.__new__(kind)
        question._restore(facts)
        for telling in ("answer", "slips"):
            vars(question).pop(telling, None)
        question._sealed = seal
        return question

    def _facts(self) -> dict[str, Any]:
        """What `_restore` needs, in Python's own types."""
        raise TypeError(f"a {type(self).__name__} cannot be sealed")

    def _restore(self, facts: dict[str, Any]) -> None:
        type(self).__init__(self, **facts)

    def _blank(self, answer: Any) -> bool:
        return answer is None or answer is ... or (isinstance(answer, str) and not answer.strip())

    def _prompt(self) -> str:
        return "No answer yet. Put yours in place of the three dots, and run the cell again."

    def _printed(self) -> str:
        return ""

    @abstractmethod
    def _judge(self, answer: Any) -> Feedback: ...

    @abstractmethod
    def _boxes(self, answer: Any, caller: FrameType) -> str: ...


class Choice(Question):
    """A question answered by a letter.

    Parameters
    ----------
    answer
        The letter of the right option, from "a".
    options
        Each statement, with the reason why it is right or wrong.
    """

    def __init__(self, answer: str, options: Mapping[str, str]) -> None:
        self._statements = dict(zip(string.ascii_lowercase, options, strict=False))
        checks.one_of("answer", answer, self._statements)
        self.answer = self._letter = answer
        self._options = dict(options)
        self._replies = {
            letter: f"{'Right.' if letter == answer else 'Not yet.'} {options[text]}"
            for letter, text in self._statements.items()
        }
        self.slips = {options[text]: a for a, text in self._statements.items() if a != answer}

    def _facts(self) -> dict[str, Any]:
        return {"answer": self._letter, "options": self._options}

    def _prompt(self) -> str:
        options = (f"({letter}) {text}" for letter, text in self._statements.items())
        return "\n".join(['Answer with a letter in quotes, such as "a".', *options])

    def _printed(self) -> str:
        return "\n\n".join(f"({a}) {to_markdown(text)}" for a, text in self._statements.items())

    def _judge(self, answer: Any) -> Feedback:
        letter = str(answer).strip("(). ").lower()
        return Feedback(letter == self._letter, self._replies.get(letter, self._prompt()))

    def _boxes(self, answer: Any, caller: FrameType) -> str:
        options = "".join(
            f'<label><input type="radio" name="choice" value="{letter}">'
            f"<span>({letter}) {to_html(text)}</span></label>"
            for letter, text in self._statements.items()
        )
        fields = f"<fieldset><legend>Your answer</legend>{options}</fieldset>"
        return _boxes.answer_box(fields, {"answer": self._letter, "replies": self._replies}, caller)


class Unavailable(Question):
    """In a sealed key, a question that could not be worked out for want of its data."""

    def _facts(self) -> dict[str, Any]:
        return {}

    def _prompt(self) -> str:
        return (
            "No verdict. This ecolib was packed without the lab's data, so it lacks this answer. "
            "Ask your lecturer to run 'ecolib data' and build the site again. Then install its "
            "wheel with pip's --force-reinstall --no-deps."
        )

    def _judge(self, answer: Any) -> Feedback:
        return Feedback(False, self._prompt())

    def _boxes(self, answer: Any, caller: FrameType) -> str:
        raise NotAtHand("the answers")


def _say(text: str) -> None:
    """Print, spelling out whatever an old console cannot show."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def shown(letter: str) -> str:
        name = unicodedata.name(letter, "")
        greek = name.split()[-1].lower().replace("lamda", "lambda") if "GREEK" in name else "?"
        plain = {"−": "-", "“": '"', "”": '"'}.get(letter, unicodedata.normalize("NFKC", letter))
        forms = (letter, plain, greek)
        return next(form for form in forms if form.encode(encoding, "ignore"))

    print("".join(map(shown, text)).encode(encoding, "replace").decode(encoding))
