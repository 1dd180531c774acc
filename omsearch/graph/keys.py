"""The vocabulary of the derived graph, shared by its writer and by the queries on it.

Indexes store these IRIs, so changing one calls for a new format version. `docs/index.md` shows
the graph. Leaves, shapes and keys are named by readable *tokens*, such as `arith1:plus/2`.
"""

from urllib.parse import quote

from omsearch.formats.rdf.vocabulary import OMSEARCH, OWN
from omsearch.numerals import format_integer
from omsearch.objects import (
    CD_BASE,
    Application,
    Attribution,
    Binding,
    Compound,
    Error,
    Float,
    Integer,
    Leaf,
    String,
    Symbol,
    Variable,
)

TOKEN = OWN + "is:"

# From a formula:
ROOT = OMSEARCH + "root"
PART = OMSEARCH + "part"
HAS = OMSEARCH + "has"  # A shape or key of one of its parts.
RECORD = OMSEARCH + "record"
# From a part:
CHILD = OMSEARCH + "child"  # With the child's position after it.
SHAPE = OMSEARCH + "shape"
KEY = OMSEARCH + "key"
BARE = OMSEARCH + "bare"  # From a bound variable to itself without attributions.
VALUE_OF: dict[type[Leaf], str] = {
    Variable: OMSEARCH + "name",
    Integer: OMSEARCH + "integer",
    Float: OMSEARCH + "float",
    Symbol: OMSEARCH + "cd",
    String: OMSEARCH + "length",
}
# From a shape:
FITS = OMSEARCH + "fits"
ARITY = OMSEARCH + "arity"
# From the predicate of an edge to a child:
POSITION = OMSEARCH + "position"

KEYED_ARITY = 4  # Wider compounds have a shape but no keys.

_KINDS = {Application: "", Binding: "bind;", Attribution: "attribute;", Error: "error;"}
_LONGEST_TOKEN = 80


def child(position: int) -> str:
    return f"{CHILD}{position}"


def is_keyed(token: str) -> bool:
    """Whether a parent gets a key for this child. Variables and texts are selective without one."""
    return token[0] != "$" and "@" not in token


def leaf_token(leaf: Leaf) -> str:
    match leaf:
        case Variable(name):
            token = "$" + _quote(name)
        case Symbol() if leaf.base == CD_BASE:
            token = f"{_quote(leaf.cd)}:{_quote(leaf.name)}"
        case Integer(value):
            token = format_integer(value)
        case Float(value):
            token = repr(value)
        case _:
            fields = [getattr(leaf, name) for name in leaf.__match_args__]
            texts = [field.hex() if type(field) is bytes else _quote(field) for field in fields]
            token = "@".join([type(leaf).__name__, *texts])
    if len(token) <= _LONGEST_TOKEN:
        return token
    from hashlib import blake2b  # Slow to import, and seldom needed.

    return "@" + blake2b(token.encode(), digest_size=20).hexdigest()


def _quote(text: str) -> str:
    return quote(text, safe="", errors="surrogatepass")


def shape_token(kind: type[Compound], head: str | None, arity: int) -> str:
    """A compound's kind, the token of its first child if that is a symbol, and its arity."""
    return f"{_KINDS[kind]}{head or '!'}/{arity}"


def form_token(kind: type[Compound], head: str | None, arity: int | None) -> str:
    """A *form* is a shape with its head, its arity or both left open, as in `arith1:plus/*`."""
    return f"{_KINDS[kind]}{head or '*'}/{'*' if arity is None else arity}"


def arity_of(shape_or_form: str) -> int | None:
    arity = shape_or_form.rpartition("/")[2]
    return None if arity == "*" else int(arity)


def child_key(shape: str, position: int, child_token: str) -> str:
    """The key of nodes whose child at `position` has the shape, or is the leaf, `child_token`."""
    return f"{shape}({position}={child_token})"


def equality_key(shape: str, left: str, right: str) -> str:
    """The key of nodes with equal parts in two slots. A slot is a position or a `grandchild`."""
    return f"{shape}({left}=={right})"


def grandchild(position: int, shape: str, inner_position: int) -> str:
    return f"{position}({shape}){inner_position}"
