"""What an element inherits from those around it, and must bring along when it moves."""

from collections.abc import Mapping
from typing import NamedTuple


class Inherited(NamedTuple):
    namespaces: Mapping[str | None, str]
    base: str

    def lacking(self, own: "Inherited") -> dict[str, str]:
        """The attributes that an element needs to mean here what it meant in its own scope."""
        lacking = {
            declaration(prefix): own.namespaces.get(prefix, "")
            for prefix in (None, *own.namespaces)
            if own.namespaces.get(prefix, "") != self.namespaces.get(prefix, "")
        }
        return lacking if own.base == self.base else {**lacking, "cdbase": own.base}

    def declare(self, prefix: str | None, namespace: str) -> tuple["Inherited", dict[str, str]]:
        """The scope in which the prefix has this meaning, and any attribute that this takes."""
        if self.namespaces.get(prefix, "") == namespace:
            return self, {}
        namespaces = {**self.namespaces, prefix: namespace}
        return Inherited(namespaces, self.base), {declaration(prefix): namespace}

    def spell(self, attributes: Mapping[str, str], usual_prefix: str) -> dict[str, str]:
        """The attributes with a prefix for each `{namespace}name`, declared if need be."""
        prefixes = {namespace: prefix for prefix, namespace in self.namespaces.items() if prefix}
        spelled: dict[str, str] = {}
        for name, value in attributes.items():
            if name.startswith("{"):
                namespace, _, name = name[1:].partition("}")
                prefix = prefixes.get(namespace, usual_prefix)
                spelled |= self.declare(prefix, namespace)[1]
                name = f"{prefix}:{name}"
            spelled[name] = value
        return spelled


def declaration(prefix: str | None) -> str:
    return f"xmlns:{prefix}" if prefix else "xmlns"
