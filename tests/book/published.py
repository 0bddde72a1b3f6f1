"""Build a small book in this process, which saves seconds of imports."""

from unittest import mock

from ecolib.book.publish._build import build_site


def build_here(root, folder="site", **options):
    """Without sealing the real book's keys, which takes seconds, and is tested on the real site."""
    with mock.patch("ecolib.book.publish._keys.withhold"):
        build_site(root.parent / folder, root.parent / "work", root=root, **options)
