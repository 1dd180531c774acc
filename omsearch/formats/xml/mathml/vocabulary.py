"""The elements of MathML, and the symbols that chapter 4 of MathML 3 gives them."""

from omsearch.objects import OMObject, Symbol, Variable

# For each CD, its elements. `element=name` where the symbol has another name.
_ELEMENTS = {
    "arith1": "plus minus times divide power root abs gcd lcm sum product",
    "calculus1": "diff partialdiff int",
    "complex1": "conjugate real imaginary arg=argument",
    "fns1": "lambda inverse domain image codomain=range ident=identity compose=left_compose",
    "integer1": "quotient factorial factorof rem=remainder",
    "interval1": "interval=interval_cc",
    "limit1": "limit",
    "linalg1": "determinant transpose vectorproduct scalarproduct outerproduct"
    " selector=vector_selector",
    "linalg2": "vector matrix matrixrow",
    "list1": "list",
    "logic1": "and or xor not implies equivalent true false",
    "minmax1": "min max",
    "nums1": "pi infinity exponentiale=e imaginaryi=i eulergamma=gamma notanumber=NaN",
    "piece1": "piecewise piece otherwise",
    "quant1": "forall exists",
    "relation1": "eq neq lt gt leq geq approx",
    "rounding1": "floor ceiling",
    "s_data1": "mean sdev variance median mode moment",
    "set1": "set emptyset union intersect setdiff in notin subset prsubset notsubset notprsubset"
    " card=size cartesianproduct=cartesian_product",
    "setname1": "naturalnumbers=N integers=Z rationals=Q reals=R complexes=C primes=P",
    "transc1": "exp ln log sin cos tan sec csc cot sinh cosh tanh sech csch coth"
    " arcsin arccos arctan arcsec arccsc arccot arcsinh arccosh arctanh arcsech arccsch arccoth",
    "veccalc1": "divergence grad curl laplacian=Laplacian",
}

OPERATORS: dict[str, OMObject] = {
    entry.partition("=")[0]: Symbol.of(cd, entry.rpartition("=")[2])
    for cd, entries in _ELEMENTS.items()
    for entry in entries.split()
}
OPERATORS["tendsto"] = Variable("tendsto")  # It has no symbol, and means nothing outside a limit.


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SET_OPERATORS = frozenset(entry.partition("=")[0] for entry in _ELEMENTS["set1"].split())
# Operators that hold their arguments, with no `apply`.
CONTAINERS = words("lambda interval set list vector matrix matrixrow piecewise piece otherwise")
QUALIFIERS = words("bvar condition domainofapplication lowlimit uplimit degree logbase momentabout")
PRESENTATION = words(
    "mi mn mo ms mtext mspace mglyph mrow mfrac msqrt mroot mstyle merror mpadded mphantom mfenced"
    " menclose msub msup msubsup munder mover munderover mmultiscripts mprescripts none mtable mtr"
    " mlabeledtr mtd maligngroup malignmark mstack mlongdiv msgroup msrow mscarries mscarry msline"
    " maction"
)
LAYOUT = PRESENTATION | words("math semantics annotation annotation-xml")

CONTENT_ENCODINGS = words(
    "MathML-Content application/mathml-content+xml OpenMath application/openmath+xml"
)
# The CD of the keys of annotations that only give the same formula in another notation.
ORDINARY_KEYS = "mathmlkeys"


def markup_symbol(name: str) -> Symbol:
    """The symbol that keeps an element for which OpenMath has none: `mathml:mrow`."""
    return Symbol.of("mathml", name)


FOREIGN = markup_symbol("foreign")  # With an annotation, this stands for a lone foreign object.
