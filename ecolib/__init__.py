"""The models behind the book *Daphnia under stress*.

Import the subject that you need, as in ``from ecolib import logistic``. A name that starts with
an underscore is private, and so is everything in a module whose name starts with one.
"""

#: Rises whenever the notebooks come to need something new, so that they can tell an older package.
_EDITION = 4
