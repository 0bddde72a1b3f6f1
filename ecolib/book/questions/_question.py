"""What every question does, and the simplest kind: a choice among statements."""

import functools
import inspect
import string
import sys
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import FrameType
from typing import Any, NamedTuple, cast

from ecolib._input import checks
from ecolib._input.environment import destination
from ecolib.book._markup import to_html, to_markdown, to_plain
from ecolib.book.questions import _boxes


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
    _given: tuple[tuple[Any, ...], dict[str, Any]]

    def __init_subclass__(cls, **settings: Any) -> None:
        """Have each kind remember its arguments. A ``__new__`` would hide its signature."""
        super().__init_subclass__(**settings)
        begin = cls.__init__

        @functools.wraps(begin)
        def remember(self: Question, *arguments: Any, **options: Any) -> None:
            begin(self, *arguments, **options)
            self._given = arguments, options

        cls.__init__ = remember  # type: ignore[method-assign, assignment]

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
        self.answer = answer
        self._replies = {
            letter: f"{'Right.' if letter == answer else 'Not yet.'} {options[text]}"
            for letter, text in self._statements.items()
        }
        self.slips = {options[text]: a for a, text in self._statements.items() if a != answer}

    def _prompt(self) -> str:
        options = (f"({letter}) {text}" for letter, text in self._statements.items())
        return "\n".join(['Answer with a letter in quotes, such as "a".', *options])

    def _printed(self) -> str:
        return "\n\n".join(f"({a}) {to_markdown(text)}" for a, text in self._statements.items())

    def _judge(self, answer: Any) -> Feedback:
        letter = str(answer).strip("(). ").lower()
        return Feedback(letter == self.answer, self._replies.get(letter, self._prompt()))

    def _boxes(self, answer: Any, caller: FrameType) -> str:
        options = "".join(
            f'<label><input type="radio" name="choice" value="{letter}">'
            f"<span>({letter}) {to_html(text)}</span></label>"
            for letter, text in self._statements.items()
        )
        fields = f"<fieldset><legend>Your answer</legend>{options}</fieldset>"
        return _boxes.answer_box(fields, {"answer": self.answer, "replies": self._replies}, caller)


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
