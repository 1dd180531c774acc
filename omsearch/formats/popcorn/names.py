"""The symbols that can be written without their content dictionary."""

from collections.abc import Iterable

from omsearch.objects import Symbol

# The official CDs, then POPCORN's usual names and the patterns'. A name that several CDs define
# is listed for its usual owner alone; `class` and `type` have none.
_NAMES_BY_CD = {
    "alg1": "zero one",
    "altenc": "MathML_encoding LaTeX_encoding",
    "arith1": "lcm gcd plus unary_minus minus times divide power abs root sum product",
    "bigfloat1": "bigfloat bigfloatprec",
    "calculus1": "diff nthdiff partialdiff partialdiffdegree int defint",
    "complex1": "complex_cartesian real imaginary complex_polar argument conjugate",
    "error": "unhandled_symbol unexpected_symbol unsupported_CD",
    "fns1": """restriction domainofapplication domain range image identity left_inverse
        right_inverse inverse left_compose lambda""",
    "fns2": "kernel apply_to_list predicate_on_list right_compose",
    "integer1": "factorof factorial quotient remainder",
    "interval1": """integer_interval interval oriented_interval interval_oo interval_cc
        interval_oc interval_co""",
    "limit1": "limit both_sides above below null",
    "linalg1": """vectorproduct scalarproduct outerproduct transpose determinant vector_selector
        matrix_selector""",
    "linalg2": "vector matrixrow matrix",
    "list1": "map list",
    "logic1": "equivalent not and nand xor xnor or nor implies true false",
    "mathmlattr": "style definitionURL other foreign foreign_attribute",
    "mathmltypes": """integer_type real_type rational_type complex_cartesian_type
        complex_polar_type constant_type vector_type list_type set_type matrix_type fn_type""",
    "meta": """CD CDDefinition CDName CDURL CDBase Example CDDate CDVersion CDRevision
        CDReviewDate CDStatus CDComment CDUses Description Name Role CMP FMP""",
    "metagrp": "CDGroupName CDGroupVersion CDGroupURL CDGroupDescription CDGroupMember CDGroup",
    "metasig": "CDSignatures CDSComment CDSReviewDate CDSStatus Signature",
    "minmax1": "min max",
    "multiset1": "multiset",
    "nums1": "based_integer based_float rational infinity e i pi gamma NaN",
    "piece1": "piecewise piece otherwise",
    "quant1": "forall exists",
    "relation1": "eq lt gt neq leq geq approx",
    "relation3": """is_relation equivalence_closure transitive_closure reflexive_closure
        symmetric_closure is_transitive is_reflexive is_symmetric is_equivalence classes""",
    "rounding1": "ceiling floor trunc round",
    "s_data1": "mean sdev variance mode median moment",
    "scscp1": """procedure_call procedure_completed procedure_terminated call_id
        option_max_memory option_min_memory option_runtime option_debuglevel option_return_cookie
        option_return_object option_return_nothing info_memory info_runtime info_message
        error_memory error_runtime error_system_specific""",
    "scscp2": """store_session store_persistent retrieve unbind get_allowed_heads is_allowed_head
        get_transient_cd get_signature get_service_description signature service_description
        symbol_set symbol_set_all no_such_transient_cd""",
    "set1": """cartesian_product emptyset size suchthat set intersect union setdiff subset in
        notin prsubset notsubset notprsubset""",
    "setname1": "P N Z Q R C",
    "sts": """mapsto nary nassoc error structure binder attribution Object NumericalValue
        SetNumericalValue""",
    "transc1": """log ln exp sin cos tan sec csc cot sinh cosh tanh sech csch coth arcsin arccos
        arctan arcsec arccsc arccot arcsinh arccosh arctanh arcsech arccsch arccoth""",
    "veccalc1": "divergence grad curl Laplacian",
    "combinat1": "binomial",
    "patterns": "all_of any any_of none_of descendant self_or_descendant bind",
    "patterns_ext": """any_run any_order is_number is_integer is_variable is_symbol is_string
        between in_cd named""",
}

SHORT_NAMES: dict[str, Symbol] = {
    name: Symbol.of(cd, name) for cd, names in _NAMES_BY_CD.items() for name in names.split()
}

_ALIKE = 0.7  # The least similarity of two names, from 0 to 1, that looks like a slip.


def has_short_name(symbol: Symbol) -> bool:
    return SHORT_NAMES.get(symbol.name) == symbol


def nearest(symbol_or_name: Symbol | str, candidates: Iterable[Symbol]) -> Symbol | None:
    """The candidate that was most likely meant, or None if none has a similar name."""
    from difflib import SequenceMatcher  # Imported late: only errors need it.

    def similarity(left: str, right: str) -> float:
        matcher = SequenceMatcher(None, left.casefold(), right.casefold())
        return matcher.ratio() if matcher.real_quick_ratio() >= _ALIKE else 0

    if isinstance(symbol_or_name, Symbol):
        cd, name = symbol_or_name.cd, symbol_or_name.name
    else:
        cd, name = "", symbol_or_name
    alike = {
        symbol: (score, symbol.name == name, similarity(cd, symbol.cd), symbol.iri)
        for symbol in candidates
        if (score := similarity(name, symbol.name)) >= _ALIKE
    }
    return max(alike, key=alike.__getitem__, default=None)
