"""What signs and names mean, and how tightly the signs bind."""

from enum import IntEnum

from omsearch.formats.layout.symbols import ELLIPSIS
from omsearch.formats.popcorn.names import SHORT_NAMES
from omsearch.objects import Application, OMObject, Symbol


def symbol(name: str) -> Symbol:
    """The symbol that POPCORN calls `sin` or `integer2:eqmod`."""
    return SHORT_NAMES.get(name) or Symbol.of(*name.split(":"))


def apply(name: str, *arguments: OMObject) -> Application:
    return Application(symbol(name), arguments)


def _pairs(table: str) -> dict[str, str]:
    words = table.split()
    return dict(zip(words[::2], words[1::2], strict=True))


def _meanings(table: str) -> dict[str, Symbol]:
    return {text: symbol(name) for text, name in _pairs(table).items()}


class Level(IntEnum):
    """The infix signs' priorities, loosest first. Products bind tighter than all of them."""

    COMMA = 1
    COLON = 2
    EQUIVALENCE = 3
    IMPLICATION = 4
    ARROW = 5
    OR = 6
    AND = 7
    RELATION = 8
    MODULO = 9
    UNION = 10
    SUM = 11
    OPERATION = 12  # Also any sign that is not listed.


_SIGNS = {
    Level.COMMA: ",;",
    Level.COLON: ":∣≔",
    Level.EQUIVALENCE: "⇔↔",
    Level.IMPLICATION: "⇒⇐⊢⊨∴",
    Level.ARROW: "→←↦↪↩↠⇀⇌⇄⇉⇝↑↓↗↘↛",
    Level.OR: "∨⊻",
    Level.AND: "∧",
    Level.RELATION: "=≠<>≤≥≈≡≢∼≁≃≅≇∝≍≐≜≪≫≲≳≮≯≰≱≺≻⪯⪰∈∉∋⊂⊃⊆⊇⊊⊋⊄⊈⊏⊐⊑⊒∤∥∦⊥⫫⊲⊳⊴⊵",
    Level.UNION: "∪∩∖⊔⊓⊎⨿",
    Level.SUM: "+−±∓⊕⊖",
}
LEVELS = {sign: level for level, signs in _SIGNS.items() for sign in signs} | {"mod": Level.MODULO}

INFIX = _meanings("""
    = eq  ≠ neq  < lt  > gt  ≤ leq  ≥ geq  ≈ approx  ≔ prog1:assignment
    ∈ in  ∉ notin  ⊆ subset  ⊂ prsubset  ⊊ prsubset  ⊈ notsubset  ⊄ notprsubset
    ∪ union  ∩ intersect  ∖ setdiff  + plus  − minus  ∘ left_compose  mod remainder
    ∧ and  ∨ or  ⊻ xor  ⇒ implies  ⇔ equivalent  ↔ equivalent
""")
MIRRORED = {"∋": "∈", "⊃": "⊂", "⊇": "⊆", "⊋": "⊊", "⇐": "⇒"}  # A ⊇ B is B ⊆ A.
CHAINING = frozenset("=<>≤≥≈⊆⊂∪∩+∘∧∨⊻⇔")  # a < b < c is one application, with three arguments.

# Characters that people and editors use for the same sign.
_LOOK_ALIKES = """−-–—‐‑‒― ⋅·∙ *∗ ∘◦ …⋯⋮⋱ ≤⩽≦ ≥⩾≧ ∼~ →⟶ ←⟵ ⇒⟹ ⇐⟸ ⇔⟺ ↔⟷ ↦⟼ ′'’ʹ /∕⁄÷ :∶ ∖⧵ ⊥⟂
    ⟨〈〈 ⟩〉〉 ∅⌀ Δ∆ μµ ℏħ"""
SAME_SIGN = {other: signs[0] for signs in _LOOK_ALIKES.split() for other in signs[1:]}

CONSTANTS = _meanings("π pi  e e  ⅇ e  ⅈ i  ∞ infinity  ∅ emptyset  ℕ N  ℤ Z  ℚ Q  ℝ R  ℂ C")
CONSTANTS |= {"…": ELLIPSIS, **_meanings("true true  false false  NaN NaN")}

TRIGONOMETRIC = "sin cos tan sec csc cot sinh cosh tanh sech csch coth".split()  # noqa: SIM905
FUNCTIONS = {
    **{name: symbol(name) for name in TRIGONOMETRIC},
    **{f"arc{name}": symbol(f"arc{name}") for name in TRIGONOMETRIC},
    **_meanings("""
        ln ln  log log  exp exp  gcd gcd  lcm lcm  max max  min min  det determinant
        Re real  Im imaginary  ℜ real  ℑ imaginary  arg argument  ker kernel  sqrt root
        grad grad  div divergence  curl curl
    """),
}

# Other countries' and programs' names for these functions.
SYNONYMS = {
    **{f"a{name}": f"arc{name}" for name in TRIGONOMETRIC},
    **{f"ar{name}": f"arc{name}" for name in TRIGONOMETRIC if name.endswith("h")},
    **{f"Arc{name}": f"arc{name}" for name in TRIGONOMETRIC},
    **_pairs("cosec csc  cosech csch  cotan cot  tg tan  ctg cot  arctg arctan  arcctg arccot"),
}

# These take a whole term, not only the next few letters: max_x f(x) g(x).
OPTIMA = frozenset(["max", "min", "sup", "inf", "argmax", "argmin", "lim", "limsup", "liminf"])

# These need no brackets either, but are read as variables: OpenMath has no symbols for them.
_OTHER_FUNCTIONS = "deg dim erf erfc hom lg Pr rank sgn tr Tr varinjlim varprojlim"
FUNCTION_NAMES = frozenset([*FUNCTIONS, *SYNONYMS, *OPTIMA, *_OTHER_FUNCTIONS.split()])

# Letters that stand for a function even before a sum: f(x + 1), but a(x + 1).
FUNCTION_LETTERS = frozenset("fghFGO𝒪φϕψΓζΘΦΨ")
# These do too, unless the formula shows that they are numbers: σ(Wx + b), but σ²(1 − ρ).
LIKELY_FUNCTIONS = frozenset("σδoΩℒ𝔼ℙ")
# These are factors before a bracket that starts with a function or a root: x(ln 2), but P(cos θ).
LIKELY_FACTORS = frozenset("abcknrtxyzθ")
# Before [X], these are indexed. Any other name is multiplied by the concentration of X.
EXPECTATIONS = frozenset(["E", "P", "𝔼", "ℙ", "𝐄", "𝐏", "ℤ", "ℚ", "ℝ", "ℂ", "Var", "Cov"])

INTEGRALS = {"∫": 1, "∮": 1, "∬": 2, "∯": 2, "∭": 3}  # With the number of their differentials.
BIG_OPERATORS = frozenset("∑∏∐⋃⋂⋀⋁⨁⨂⨀⨆⨄")

FENCES = _meanings("|| abs  ⌊⌋ floor  ⌈⌉ ceiling  ‖‖ norm1:Euclidean_norm")
INTERVALS = _meanings("""
    [] interval_cc  [) interval_co  (] interval_oc  () interval_oo
    [[ interval_co  ]] interval_oc  ][ interval_oo
""")

# Words between formulas. Text that starts with one of these is never the name of a quantity.
CONNECTIVES = frozenset(
    """if for when whenever where with then else otherwise elsewhere and or as at by in is are of on
    to from so such since because but let all the not hence thus therefore i.e s.t""".split()  # noqa: SIM905
)
WORD_SIGNS = {
    "and": "∧",
    "or": "∨",
    "iff": "⇔",
    "if and only if": "⇔",
    "implies": "⇒",
    "mod": "mod",
}
