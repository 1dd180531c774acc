"""Generated rules, tried on real models and judged by libSBML or libcellml."""

from typing import NamedTuple

from omsearch import formats, parse
from omsearch.errors import WriteError
from omsearch.objects import Application, Float, Integer, Symbol, Variable
from omsearch.patterns.prepared import prepare
from omsearch.rewriting.editing.changes import FileChanges, Refusal
from omsearch.rewriting.editing.contents import edited
from omsearch.rewriting.rule import Rule
from omsearch.scopes import Detail
from tests.validators import cellml_issues, sbml_issues

# Each `{}` is filled with a part of the match, a name of the model, a number, or another of these.
USUAL = [
    *["{}"] * 4,
    *["{} * {}"] * 3,
    *("{} + {}", "{} - {}", "{} / {}", "{}^{}", "{}^2", "{}^0.5", "-{}", "exp({})", "abs({})"),
    *("root({}, 2)", "log(10, {})", "piecewise(piece({}, {} > {}), otherwise({}))"),
]
ODD = [
    *("{} < {}", "{} = {}", "not {}", "{} and {}", "true", "pi", "1//3", "max({{{}, {}}})"),
    *("plus({})", "times({})", "piece({}, {})", "factorial({})", "piecewise(piece(true, {}))"),
    *("sbml:time", "sbml:delay({}, {})", "sbml:rateOf({})", "diff($time -> {})($time)"),
    *("$call({})", "$call({}, {})", "$undeclared"),
]


class Trial(NamedTuple):
    rule: str
    refusal: str = ""
    new_errors: tuple = ()
    new_unit_warnings: tuple = ()
    was_warned_of_units: bool = False


def trials(path, random, count):
    """Try this many rules on a model, each on its original text. Nothing is written to disk."""
    data = path.read_bytes()
    document = formats.read(data, path.name, detail=Detail.DECLARATIONS)
    issues = cellml_issues if path.suffix == ".cellml" else sbml_issues
    errors, warnings = issues(data)
    for _ in range(count if document.formulas and not errors else 0):
        pattern, template = _rule(document.formulas, random)
        plan = FileChanges(document, Rule(prepare(pattern), parse(template)), repeat=False)
        if not plan.changes:
            continue
        rule = f"'{pattern}' '{template}'"
        try:
            new_errors, new_warnings = issues(edited(data, plan))
        except (Refusal, WriteError) as error:
            yield Trial(rule, str(getattr(error, "reasons", [error])[0]))
        else:
            was_warned = any(caution.reason.startswith("units") for caution in plan.cautions)
            yield Trial(rule, "", tuple(new_errors), tuple(new_warnings - warnings), was_warned)


def _rule(formulas, random):
    formula = random.choice(formulas).object
    parts = [part for part in formula.parts() if type(part) is not Symbol] or [formula]
    part = random.choice([formula, *random.choices(parts, k=4)])
    placeholders = {}

    def generalised(part, depth):
        if isinstance(part, Application) and (depth == 0 or random.random() < 0.6):
            arguments = [generalised(argument, depth + 1) for argument in part.arguments]
            return f"({part.operator})({', '.join(arguments)})"
        if depth == 0 or (not part.children and random.random() < 0.5):
            return f"({part})"
        return placeholders.setdefault(part, f"?p{len(placeholders)}")

    pattern = generalised(part, 0)
    near = [p for p in parts if isinstance(p, Variable | Integer | Float)]
    far = [p for p in random.choice(formulas).object.parts() if isinstance(p, Variable)]
    leaves = [pattern, pattern, *placeholders.values(), random.choice(["1", "2", "0.5"])]
    leaves += [f"({random.choice(names)})" for names in (near, far) if names]

    def template(depth):
        shape = random.choice(ODD if random.random() < 0.15 else USUAL)
        operands = [
            f"({template(depth + 1)})"
            if depth < 1 and random.random() < 0.2
            else random.choice(leaves)
            for _ in range(shape.count("{}"))
        ]
        return shape.format(*operands)

    return pattern, template(0).replace("$call", str(random.choice(far or ["$f"])))
