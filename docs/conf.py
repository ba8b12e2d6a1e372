"""Sphinx's settings. `tox -e docs` builds the manual."""

import re
import sys
from pathlib import Path

from luma_noritake import __version__

sys.path.insert(0, str(Path(__file__).parent))

project = "luma_noritake"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "option_list"]
html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["static"]
html_css_files = ["tables.css"]
html_show_copyright = False
myst_heading_anchors = 3
autodoc_default_options = {
    "members": True,
    "member-order": "bysource",
    # luma's base class has these for its own use.
    "exclude-members": "capabilities, preprocess",
}
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"


def setup(app):
    app.connect("source-read", _reveal_directives)


def _reveal_directives(app, name, source):
    """The pages keep Sphinx's directives in comments, so that they also read as plain Markdown."""
    source[0] = re.sub(r"^<!--(\{.*?)\n-->", r"```\1\n```", source[0], flags=re.S | re.M)
