"""Sphinx's settings. Build the manual, with the package installed, by: sphinx-build -W docs build/manual"""

import inspect
import re
from importlib import import_module

import exactrand

project = "exactrand"
release = exactrand.__version__
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
templates_path = ["_templates"]
html_theme = "furo"
html_show_copyright = False
default_role = "literal"
myst_heading_anchors = 3
autodoc_typehints = "none"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"


def own_members(module, name):
    """The public members that this library defines. The parallel generators only repeat the plain one's laws."""
    kind = getattr(import_module(module), name)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("exactrand")]
    names = {member for base in ours for member in vars(base) if not member.startswith("_")}
    if name == "Generator" and module != "exactrand":
        names &= {"permutation", "spawn"}
    return sorted(names)


autosummary_context = {"own_members": own_members}
suppress_warnings = ["config.cache"]  # a function in the settings only means that they are not cached


def link_to_files(app, page, text):
    """The README and the changelog lie outside this folder, so the site offers them as files."""
    text[0] = re.sub(r"\[([^]]+)\]\((\.\./\w+\.md)\)", r"{download}`\1 <\2>`", text[0])


def signature_of_compiled(app, what, name, thing, options, signature, result):
    """Sphinx finds none for the Generator's compiled methods."""
    if signature is None and hasattr(thing, "__wrapped__"):
        parameters = list(inspect.signature(thing).parameters.values())[1:]
        return str(inspect.Signature([x.replace(annotation=x.empty) for x in parameters])), None
    return None


def setup(app):
    app.connect("source-read", link_to_files)
    app.connect("autodoc-process-signature", signature_of_compiled)
