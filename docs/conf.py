"""The manual's site. Neither building nor reading it needs the internet."""

from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

import bms_mesa

project, release = "bms-mesa", bms_mesa.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["*.ipynb"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role, smartquotes = "code", False
autodoc_member_order, autodoc_typehints = "bysource", "none"
napoleon_use_ivar, napoleon_use_rtype = True, False
html_theme, html_title = "furo", "bms-mesa"
html_show_copyright = html_copy_source = False
html_math_renderer = "mathml"


def _as_mathml(writer: Any, node: Any) -> None:
    """Browsers draw this themselves, whereas MathJax would be fetched from elsewhere."""
    is_block = isinstance(node, nodes.math_block)
    writer.body.append(convert(node.astext(), display="block" if is_block else "inline"))
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_as_mathml, None), (_as_mathml, None))
