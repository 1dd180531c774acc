"""What Jupyter displays, as the MIME bundles that `_repr_mimebundle_` returns."""

from collections.abc import Iterable
from html import escape

from omsearch.objects import OMObject, PartPath
from omsearch.render import presentation, render

_STYLE = (
    "<style>.omsearch math { display: inline math; margin-right: 1em }"
    " .omsearch-match { background: rgb(255 200 0 / 35%) }</style>"
)
# Without these classes, MathJax would typeset a label that has dollar signs.
_CLASSES = "omsearch tex2jax_ignore mathjax_ignore"


def object_bundle(obj: OMObject) -> dict[str, str]:
    return {
        "text/plain": render(obj, "text"),
        "text/latex": rf"$\displaystyle {render(obj, 'latex')}$",
        "text/html": html_block(presentation(obj)),
    }


def hit_bundle(obj: OMObject, paths: Iterable[PartPath], label: str, source: str) -> dict[str, str]:
    """A formula with its matching parts highlighted, and where it is from."""
    caption = ", ".join(filter(None, [label, source]))
    formula = presentation(obj, marks=dict.fromkeys(paths, "omsearch-match"))
    return {
        "text/plain": f"{render(obj, 'text')}  {caption}".rstrip(),
        "text/html": html_block(f"{formula}<small>{escape(caption)}</small>"),
    }


def html_block(content: str) -> str:
    return f'<div class="{_CLASSES}">{_STYLE}{content}</div>'
