"""What a rewrite would do to an SBML or CellML model: its new errors, and its new unit faults."""
