"""What libSBML and libcellml say of a model, to compare omsearch with."""

import math
from collections import Counter

import libcellml
import libsbml

from omsearch import formats
from omsearch.objects import Variable
from omsearch.scopes import Declaration, Detail, canonical_identifier


def declared(path):
    """omsearch's reading: for each formula, its holder and what each of its variables is."""
    document = formats.read(path.read_bytes(), str(path), detail=Detail.DECLARATIONS)
    return [(formula.scope, _variables(formula.object)) for formula in document.formulas]


def _variables(obj):
    return {part for part in obj.parts() if isinstance(part, Variable)}


def sbml_disagreements(path):
    """The number of declarations compared, and those on which omsearch and libSBML differ."""
    document = libsbml.readSBMLFromFile(str(path))
    model = document.getModel()
    if model is None:
        return 0, []
    elements = list(model.getListOfAllElements())
    references = [each for each in elements if isinstance(each, libsbml.SpeciesReference)]
    elements += filter(None, [each.getStoichiometryMath() for each in references])
    holders = [each for each in elements if hasattr(each, "isSetMath") and each.isSetMath()]
    holders.sort(key=lambda holder: (holder.getLine(), holder.getColumn()))
    set_names = _set_names(model)
    pairs = []
    for holder, (scope, variables) in zip(holders, declared(path), strict=True):
        pairs.append((scope.holder[:2], _holder(model, holder)))
        if not isinstance(holder, libsbml.FunctionDefinition):
            for variable in variables:
                own = scope.declaration(variable)
                own = own and own._replace(annotations=set(own.annotations), roles=set(own.roles))
                pairs.append((own, _declaration(model, holder, variable.name, set_names)))
    return len(pairs), [pair for pair in pairs if pair[0] != pair[1]]


def _set_names(model):
    names = {rule.getVariable() for rule in model.getListOfRules()}
    names |= {assignment.getSymbol() for assignment in model.getListOfInitialAssignments()}
    events = model.getListOfEvents()
    return names | {a.getVariable() for e in events for a in e.getListOfEventAssignments()}


def _element(model, name):
    finders = model.getSpecies, model.getParameter, model.getCompartment, model.getReaction
    found = (find(name) for find in (*finders, model.getFunctionDefinition))
    qual = model.getPlugin("qual")
    others = model.getSpeciesReference(name), qual and qual.getQualitativeSpecies(name)
    return next(filter(None, [*found, *others]), None)


def _name(element):
    return element.getName() or element.getId()


def _holder(model, holder):
    kind = holder.getElementName()
    if isinstance(holder, libsbml.Rule) and not holder.isAlgebraic():
        kind = "rateRule" if holder.isRate() else "assignmentRule"
    if kind in ("rateRule", "assignmentRule", "eventAssignment", "initialAssignment"):
        target = holder.getSymbol() if kind == "initialAssignment" else holder.getVariable()
        return kind, _name(element) if (element := _element(model, target)) else target
    owners = map(holder.getAncestorOfType, (libsbml.SBML_REACTION, libsbml.SBML_EVENT))
    transition = holder.getAncestorOfType(libsbml.SBML_QUAL_TRANSITION, "qual")
    return kind, _name(next(filter(None, [*owners, transition]), holder))


def _declaration(model, holder, name, set_names):
    local = holder.getParameter(name) if isinstance(holder, libsbml.KineticLaw) else None
    element = local or _element(model, name)
    if element is None:
        return None
    kind = "parameter" if local else element.getElementName()
    value = None if name in set_names and not local else _value(element)
    unit = element.getUnits() if hasattr(element, "getUnits") else ""
    reaction = holder.getAncestorOfType(libsbml.SBML_REACTION)
    roles = () if local or not reaction else ("reactant", "product", "modifier")
    roles = {role for role in roles if getattr(reaction, f"get{role.title()}")(name)}
    return Declaration(kind, _name(element), value, unit, _annotations(element), roles)


def _value(element):
    initial = "InitialConcentration", "InitialAmount", "InitialLevel"
    for attribute in (*initial, "Volume", "Value", "Stoichiometry"):
        if getattr(element, f"isSet{attribute}", bool)():
            value = getattr(element, f"get{attribute}")()
            return None if math.isnan(value) else value
    return None


def _annotations(element):
    found = [element.getSBOTermID()] if element.isSetSBOTerm() else []
    is_species = isinstance(element, libsbml.Species)
    if is_species and (element.getBoundaryCondition() or element.getConstant()):
        found.append("sbml:boundary")
    for term in map(element.getCVTerm, range(element.getNumCVTerms())):
        is_same = term.getBiologicalQualifierType() in (libsbml.BQB_IS, libsbml.BQB_IS_VERSION_OF)
        if is_same or term.getModelQualifierType() == libsbml.BQM_IS:
            found += map(term.getResourceURI, range(term.getNumResources()))
    return set(map(canonical_identifier, filter(None, found)))


def cellml_disagreements(path):
    """The number of declarations compared, and those on which omsearch and libcellml differ."""
    model = libcellml.Parser(False).parseModel(path.read_text(encoding="utf-8"))
    pairs = []
    for scope, variables in declared(path):
        component = model.component(scope.holder.name, True)
        for name in variables:
            variable = component.variable(name.name)
            expected = "variable", variable.name(), _initial(variable), variable.units().name()
            pairs.append((scope.declaration(name)[:4], expected))
    return len(pairs), [pair for pair in pairs if pair[0] != pair[1]]


def _initial(variable):
    pending, seen = [variable], set()
    while pending:
        other = pending.pop()
        if other.initialValue():
            factor = libcellml.Units.scalingFactor(variable.units(), other.units())
            return float(other.initialValue()) * factor
        if (port := (other.parent().name(), other.name())) not in seen:
            seen.add(port)
            pending += map(other.equivalentVariable, range(other.equivalentVariableCount()))
    return None


def sbml_issues(data):
    """The errors and the unit warnings of libSBML, each counted by its number."""
    document = libsbml.readSBMLFromString(data.decode())
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_MODELING_PRACTICE, False)
    document.checkConsistency()
    issues = list(map(document.getError, range(document.getNumErrors())))
    errors = [each for each in issues if each.getSeverity() >= libsbml.LIBSBML_SEV_ERROR]
    units = [each for each in issues if each.getCategory() == libsbml.LIBSBML_CAT_UNITS_CONSISTENCY]
    return tuple(Counter(issue.getErrorId() for issue in each) for each in (errors, units))


def cellml_issues(data):
    """The errors of libcellml's parser, validator and analyser, and the number of unit warnings."""
    parser, validator, analyser = (
        libcellml.Parser(False),
        libcellml.Validator(),
        libcellml.Analyser(),
    )
    model = parser.parseModel(data.decode())
    validator.validateModel(model)
    analyser.analyseModel(model)
    tools = parser, validator, analyser
    errors = Counter(t.error(n).description() for t in tools for n in range(t.errorCount()))
    texts = [analyser.issue(n).description() for n in range(analyser.issueCount())]
    return errors, Counter("units" for text in texts if text.startswith("The unit"))
