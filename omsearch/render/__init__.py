"""Formulas as people read them.

An object is laid out (`layout`) by a table of `notations`, each a skeleton with a template. The
layout, a tree of `boxes`, is then written by `mathml`, `latex` or `text`.
"""

from collections.abc import Mapping

from omsearch.errors import WriteError
from omsearch.objects import OMObject, PartPath
from omsearch.render.latex import write_latex
from omsearch.render.layout import lay_out
from omsearch.render.marks import attributes_of
from omsearch.render.mathml import write_mathml
from omsearch.render.notations import Notations, load_notations
from omsearch.render.text import write_text

__all__ = ["FORMATS", "Notations", "load_notations", "presentation", "render"]

FORMATS = ("presentation", "latex", "text")


def render(obj: OMObject, format: str, notations: Notations | None = None) -> str:
    """`obj` on one line, in one of `FORMATS`."""
    notations = notations or load_notations()
    match format:
        case "presentation":
            return presentation(obj, notations)
        case "latex":
            return write_latex(lay_out(obj, notations), notations.latex)
        case "text":
            return write_text(lay_out(obj, notations, linear=True))
    raise WriteError(f"there is no notation called {format!r}; choose from {', '.join(FORMATS)}")


def presentation(
    obj: OMObject,
    notations: Notations | None = None,
    marks: Mapping[PartPath, str] | None = None,
    with_paths: bool = False,
) -> str:
    """A `math` element, in which the parts at the paths of `marks` have those CSS classes.

    With `with_paths`, the element of each drawn part has its path, as in `data-path="1.2"`.
    """
    layout = lay_out(obj, notations or load_notations())
    return write_mathml(layout, attributes_of(layout, marks or {}, with_paths))
