"""Write a Rust module that uses every public item of a release, from rustdoc's JSON for that release.

The module compiles only while each function takes and gives what it did, each type keeps its fields,
variants and traits, and each trait can still be implemented as before. Unlike a comparison of names, the
compiler sees through aliases and re-exports, and accepts a parameter that has become more general.

Usage: released_api.py tailbound.json > tests/it/released/api_COMMIT.rs
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

Node = dict[str, Any]

FORMAT_VERSION = 57
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "UnsafeUnpin"}
FACADES = {"serde_core": "serde", "clap_builder": "clap"}
HEADER = """\
//! Uses every public item of a release, so it compiles only while all of them still work.
//! `.ci/released_api.py` wrote it, and CI refuses any edit.

#![allow(warnings, clippy::all)]
"""


def tagged(node: Node | str) -> tuple[str, Any]:
    """Split one of serde's enum values into its variant and contents."""
    return (node, None) if isinstance(node, str) else next(iter(node.items()))


def angled(parts: Iterable[str]) -> str:
    """Put a list in angle brackets, unless it is empty."""
    text = ", ".join(parts)
    return f"<{text}>" if text else ""


class Crate:
    """A crate's public items, and their types as source text."""

    def __init__(self, document: Node) -> None:
        self.index: Node = document["index"]
        self.foreign: Node = document["paths"]
        self.items = sorted(self.walk(self.index[str(document["root"])], "tailbound"), key=lambda pair: pair[0])
        self.paths = {item["id"]: path for path, item in self.items}
        self.self_type = "Self"

    def walk(self, module: Node, prefix: str) -> Iterator[tuple[str, Node]]:
        """Give each item with each public path that leads to it."""
        for item in self.lookup(module["inner"]["module"]["items"]):
            name, target = item["name"], item
            if use := item["inner"].get("use"):
                name, target = use["name"], self.index.get(str(use["id"]), item)
            if "module" in target["inner"]:
                yield from self.walk(target, prefix if use and use["is_glob"] else f"{prefix}::{name}")
            else:
                yield f"{prefix}::{name}", target

    def lookup(self, ids: Iterable[int | None]) -> list[Node]:
        """Give the items that are not private."""
        return [self.index[str(key)] for key in ids if str(key) in self.index]

    def name(self, path: Node) -> str:
        """Spell a type or a trait without its arguments."""
        if path["id"] in self.paths:
            return self.paths[path["id"]]
        crate, *modules, name = self.foreign[str(path["id"])]["path"]
        if crate == "tailbound":
            return "impl Sized"  # A program can use such a type, but cannot name it.
        if crate in ("std", "core", "alloc"):
            return f"std::{modules[0]}::{name}"
        return f"{FACADES.get(crate, crate)}::{name}"

    def path(self, path: Node, more: Iterable[str] = ()) -> str:
        """Spell a type or a trait with its arguments, and `more` of them."""
        kind, args = tagged(path["args"] or {"angle_bracketed": {"args": [], "constraints": []}})
        if kind == "parenthesized":
            return f"{self.name(path)}({', '.join(map(self.type, args['inputs']))}){self.returns(args['output'])}"
        given = [self.type(value) if key == "type" else value for key, value in map(tagged, args["args"])]
        return self.name(path) + angled([*given, *map(self.constraint, args["constraints"]), *more])

    def constraint(self, node: Node) -> str:
        """Spell what an associated type must be, or must implement."""
        kind, value = tagged(node["binding"])
        demand = f" = {self.type(value['type'])}" if kind == "equality" else f": {self.bounds(value)}"
        return f"{node['name']}{demand}"

    def returns(self, output: Node | None) -> str:
        """Spell the end of a signature."""
        return f" -> {self.type(output)}" if output else ""

    def type(self, node: Node) -> str:
        """Spell a type."""
        match tagged(node):
            case "resolved_path", path:
                return self.path(path)
            case "generic", "Self":
                return self.self_type
            case (("generic" | "primitive"), name):
                return str(name)
            case "tuple", parts:
                return "(" + "".join(f"{self.type(part)}, " for part in parts) + ")"
            case "slice", element:
                return f"[{self.type(element)}]"
            case "array", array:
                return f"[{self.type(array['type'])}; {array['len']}]"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", traits:
                return "(dyn " + " + ".join(self.path(bound["trait"]) for bound in traits["traits"]) + ")"
            case "borrowed_ref", ref:
                return f"&{ref['lifetime'] or ''} {'mut ' * ref['is_mutable']}{self.type(ref['type'])}"
            case "qualified_path", path:
                return f"{self.type(path['self_type'])}::{path['name']}"
        raise NotImplementedError(node)

    def bounds(self, bounds: list[Node]) -> str:
        """Spell a sum of traits and lifetimes."""

        def bound(kind: str, value: Any) -> str:  # noqa: ANN401
            if kind == "trait_bound":
                return str("?" * (value["modifier"] == "maybe") + self.path(value["trait"]))
            return f"use<{', '.join(tagged(arg)[1] for arg in value)}>" if kind == "use" else str(value)

        return " + ".join(bound(*tagged(node)) for node in bounds)

    def generics(self, *lists: Node) -> tuple[str, str]:
        """Spell the parameters of several lists as one, and their `where` clause."""
        lifetimes, types, clauses = [], [], []
        for generics in lists:
            for parameter in generics["params"]:
                kind, details = tagged(parameter["kind"])
                if kind == "lifetime":
                    lifetimes.append(parameter["name"])
                elif not details["is_synthetic"]:
                    types.append(f"{parameter['name']}: {self.bounds(details['bounds'])}".removesuffix(": "))
            predicates = (predicate["bound_predicate"] for predicate in generics["where_predicates"])
            clauses += [f"{self.type(p['type'])}: {self.bounds(p['bounds'])}" for p in predicates]
        return angled(lifetimes + types), f" where {', '.join(clauses)}" if clauses else ""

    def function(self, name: str, function: Node, *outer: Node) -> str:
        """Spell a function's signature under another name."""
        parameters, clause = self.generics(*outer, function["generics"])
        inputs = ", ".join(f"a{n}: {self.type(kind)}" for n, (_, kind) in enumerate(function["sig"]["inputs"]))
        const = "const " * function["header"]["is_const"]
        output = self.returns(function["sig"]["output"])
        if name == "f" and inputs.startswith("a0: & ") and inputs.count("& ") > 1 and "& " in output:
            # The result of a method borrows from `self`, which a free function has to say.
            inputs, output = inputs.replace("& ", "&'s ", 1), output.replace("& ", "&'s ")
            parameters = angled(["'s", *filter(None, [parameters[1:-1]])])
        return f"{const}fn {name}{parameters}({inputs}){output}{clause}"

    def member(self, path: str, item: Node, *outer: Node) -> str:
        """Call a function, or read a constant."""
        kind, inner = tagged(item["inner"])
        if kind == "function":
            arguments = ", ".join(f"a{n}" for n in range(len(inner["sig"]["inputs"])))
            return f"{self.function('f', inner, *outer)} {{ {path}({arguments}) }}"
        parameters, clause = self.generics(*outer)
        return f"fn f{parameters}() -> {self.type(inner['type'])}{clause} {{ {path} }}"

    def shape(self, path: str, item: Node) -> str:
        """Give a match arm that takes a struct or a variant apart, and builds it again if a program may."""
        kind, inner = tagged(tagged(item["inner"])[1]["kind"])
        ids = inner if kind == "tuple" else (inner or {}).get("fields", [])
        fields = self.lookup(ids)
        hidden = len(fields) < len(ids) or (kind != "tuple" and (inner or {}).get("has_stripped_fields"))
        names = "".join(f"{field['name']}: a{n}, " for n, field in enumerate(fields))
        types = "".join(f"let a{n}: {self.type(f['inner']['struct_field'])} = a{n}; " for n, f in enumerate(fields))
        if hidden or "non_exhaustive" in item["attrs"]:
            return f"{path} {{ {names}.. }} => {{ {types}loop {{}} }}"
        return f"{path} {{ {names}}} => {{ {types}{path} {{ {names}}} }}"

    def uses(self, path: str, item: Node) -> Iterator[str]:
        """Give the Rust items that use `item` in every way that its release allowed."""
        kind, inner = tagged(item["inner"])
        yield f"use {path} as _;"
        if kind in ("function", "constant"):
            yield self.member(path, item)
        elif kind == "trait":
            yield from self.trait_uses(path, inner)
        elif kind in ("struct", "enum", "type_alias"):
            parameters, clause = self.generics(inner["generics"])
            self.self_type = own = path + angled(parameter["name"] for parameter in inner["generics"]["params"])
            if kind == "type_alias":
                yield f"fn f{parameters}(x: {own}) -> {self.type(inner['type'])} {{ x }}"
                return
            arms = [self.shape(f"{path}::{v['name']}", v) for v in self.lookup(inner.get("variants", []))]
            arms += [self.shape(path, item)] if kind == "struct" else ["_ => x"] * ("non_exhaustive" in item["attrs"])
            yield f"fn f{parameters}(x: {own}) -> {own}{clause} {{ match x {{ {', '.join(arms)} }} }}"
            yield from self.impl_uses(inner["impls"])

    def trait_uses(self, path: str, trait: Node) -> Iterator[str]:
        """Call each method of any implementor, and implement the trait with only its required items."""
        bound = {"trait_bound": {"modifier": "none", "trait": {"id": path, "args": None}}}
        self.paths[path] = path
        kind = {"type": {"is_synthetic": False, "bounds": [bound]}}
        implementor = {"params": [{"name": "X", "kind": kind}], "where_predicates": []}
        self.self_type, required = "X", []
        for member in self.lookup(trait["items"]):
            yield self.member(f"<X as {path}>::{member['name']}", member, implementor)
        self.self_type = "Self"
        for member in self.lookup(trait["items"]):
            if (function := member["inner"].get("function")) and not function["has_body"]:
                signature = self.function(member["name"], function)
                is_method = function["sig"]["inputs"] and function["sig"]["inputs"][0][0] == "self"
                required.append(f"{signature.replace('a0', 'self', 1) if is_method else signature} {{ loop {{}} }}")
            elif (constant := member["inner"].get("assoc_const")) and not constant["value"]:
                required.append(f"const {member['name']}: {self.type(constant['type'])} = panic!();")
        clause = f" where Self: {self.bounds(trait['bounds'])}" if trait["bounds"] else ""
        supertraits = [bound["trait_bound"]["trait"]["id"] for bound in trait["bounds"] if "trait_bound" in bound]
        sealed = any(key not in self.paths and self.foreign[str(key)]["crate_id"] == 0 for key in supertraits)
        if not sealed:
            yield f"struct X<T>(T); impl<T> {path} for X<T>{clause} {{ {' '.join(required)} }}"
        yield from self.impl_uses(trait["implementations"])

    def impl_uses(self, ids: list[int]) -> Iterator[str]:
        """Use the members of inherent impls, and hold types to their traits."""
        traits = defaultdict(list)
        for block in (item["inner"]["impl"] for item in self.lookup(ids)):
            if block["blanket_impl"] or block["is_negative"]:
                continue
            self.self_type = own = self.type(block["for"])
            members = self.lookup(block["items"])
            if not block["trait"]:
                yield from (self.member(f"<{own}>::{m['name']}", m, block["generics"]) for m in members)
            elif self.name(block["trait"]).rsplit("::")[-1] not in UNSTABLE_TRAITS:
                types = [(m["name"], m["inner"]["assoc_type"]["type"]) for m in members if "assoc_type" in m["inner"]]
                trait = self.path(block["trait"], (f"{name} = {self.type(kind)}" for name, kind in types))
                trait = "for<'any> " + trait.replace("& ", "&'any ") if "& " in trait else trait
                traits[own, self.generics(block["generics"])].append(trait)
        for (own, (parameters, clause)), bounds in traits.items():
            yield f"fn f{parameters}(x: {own}) -> impl {' + '.join(sorted(bounds))}{clause} {{ x }}"


def main() -> None:
    """Print the module for the JSON file that the command line names."""
    document = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    if document["format_version"] != FORMAT_VERSION:
        print(f"warning: this script was written for version {FORMAT_VERSION} of rustdoc's JSON", file=sys.stderr)
    crate = Crate(document)
    print(HEADER)
    uses = (use for path, item in crate.items for use in crate.uses(path, item))
    for use in dict.fromkeys(uses):
        print(use if use.startswith("use ") else f"const _: () = {{ {use} }};")


if __name__ == "__main__":
    main()
