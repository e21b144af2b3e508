"""Sphinx's settings. Build the site with `sphinx-build -W docs build/site`."""

import io
import os
import re
from contextlib import redirect_stdout, suppress
from typing import Any

from docutils import nodes
from numpydoc.xref import DEFAULT_LINKS
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode

import wavematch
from wavematch.cli.main import build_parser

project = "wavematch"
release = wavematch.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "numpydoc"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
nb_execution_mode = "off"  # The tests run the notebook.
smartquotes = False  # It would turn the two hyphens of a flag into a dash.

# In a docstring, `name` is a link if it is a public name, and code otherwise.
default_role = "py:obj"
add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
numpydoc_show_class_members = False
numpydoc_xref_param_type = True
numpydoc_xref_aliases = {name: name for name in DEFAULT_LINKS}  # no links to other sites
numpydoc_xref_ignore = {"of", "or", "optional", "default", "shape"}
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"wavematch {release}"
html_show_copyright = False
html_static_path = html_css_files = ["site.css"]


class CommandHelp(SphinxDirective):
    """Shows what `wavematch COMMAND --help` prints, or with no command `wavematch --help`."""

    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        os.environ["COLUMNS"] = "88"  # argparse wraps its text to this
        name = self.arguments[0] if self.arguments else None
        with redirect_stdout(io.StringIO()) as printed, suppress(SystemExit):
            build_parser(name).parse_args([*self.arguments, "--help"])
        if not (text := printed.getvalue()):
            raise self.error(f"wavematch has no command {name}.")
        return [nodes.literal_block(text, text, language="none")]


def add_contents(app: Sphinx, name: str, source: list[str]) -> None:
    """Make the site's contents from the lists in index.md, so that it stays a plain page."""
    if name == "index":
        for heading, text in re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", source[0], re.M):
            if pages := re.findall(r"^- \[([^]]*)\]\(([\w/-]+)\.\w+\)", text, re.M):
                entries = "".join(f"{title} <{page}>\n" for title, page in pages)
                source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{entries}```\n"


def raise_exponents(app: Sphinx, what: str, name: str, *others: Any) -> None:
    """Show a docstring's m/s^2 with a superscript. The source keeps to what any console prints."""
    lines = others[-1]
    lines[:] = [line.replace("^2", "²").replace("^3", "³") for line in lines]


def skip_fields(app: Sphinx, what: str, name: str, member: object, *others: Any) -> bool | None:
    """Leave out the fields of a named tuple, which its Attributes describe."""
    return True if (member.__doc__ or "").startswith("Alias for field") else None


def link_part(
    app: Sphinx, env: BuildEnvironment, node: pending_xref, text: nodes.Element
) -> nodes.reference | None:
    """Link to a class by its bare name, also where that is no name of the package itself."""
    for name, own in env.domains.python_domain.objects.items():
        if own.objtype == "class" and name.endswith(f".{node['reftarget']}"):
            return make_refnode(app.builder, node["refdoc"], own.docname, own.node_id, text)
    return None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", raise_exponents)
    app.connect("autodoc-skip-member", skip_fields)
    app.connect("missing-reference", link_part)
    app.add_directive("command-help", CommandHelp)
    app.connect("source-read", add_contents)
