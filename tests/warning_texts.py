"""The texts that `ssi` can give as warnings, read from its source.

It starts from whatever is named as warnings, and follows variables and calls back to the strings.
A text that gets there by another way, such as through a caught exception, is not found.
"""

import ast
import re
from collections import defaultdict
from functools import cache, cached_property
from itertools import chain
from pathlib import Path

import ssi

PACKAGE = Path(ssi.__file__).parent
VALUE = "\0"  # stands for what an f-string fills in

NAMED_AS_WARNINGS = re.compile(r"(warnings?|cautions|of_structure|remarks|failures)$")
MAY_WARN = re.compile(r"warn|caution|of_structure|remarks|failures|\.(note|grade)\(")
GIVES_A_WARNING = {"warn", "warning", "grade", "with_remarks"}
KEEPS_ITS_ARGUMENTS = {"list", "tuple", "fromkeys", "filter", "strip"}
LEAST_WORDS = 4  # fewer are a label or a piece of another text


def text_of(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(text_of(part) or VALUE for part in node.values)
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return node.value
    return None


def name_of(node):
    """`warnings` of `warnings`, of `found.warnings` and of `found["warnings"]`."""
    if isinstance(node, ast.Subscript):
        return text_of(node.slice) or ""
    return getattr(node, "id", None) or getattr(node, "attr", "")


def stores_in(scope, module):
    """Each name that is assigned, added to or returned, with the value. A result is `return`."""
    for node in ast.walk(scope):
        if isinstance(node, ast.Assign):
            yield from (pair for target in node.targets for pair in paired(target, node.value))
        elif isinstance(node, ast.AnnAssign | ast.AugAssign) and node.value:
            yield name_of(node.target), node.value
        elif isinstance(node, ast.Return | ast.Yield | ast.YieldFrom) and node.value:
            yield "return", node.value
        elif isinstance(node, ast.keyword) and node.arg == "warnings":
            yield node.arg, node.value
        elif isinstance(node, ast.Call) and node.args:
            yield from stored_by(node, module)


def stored_by(call, module):
    name = name_of(call.func)
    if name in ("append", "extend", "insert"):
        yield name_of(call.func.value), call.args[-1]
    elif name in GIVES_A_WARNING:
        yield "warnings", call.args[0]
    elif name == "note" and "cande" in module.path.parts:  # a deck's notes are its warnings
        yield "warnings", call.args[-1]
    else:
        fields = module.home_of(name).fields.get(name, ())
        yield from zip(fields, call.args, strict=False)


def paired(target, value):
    if not isinstance(target, ast.Tuple):
        yield name_of(target), value
        return
    for index, each in enumerate(target.elts):
        yield name_of(each), ast.Subscript(value, ast.Constant(index))


class Module:
    def __init__(self, path):
        self.path = path
        self.functions = defaultdict(list)
        self.imported = {}
        self.fields = {}
        self.constants = defaultdict(list)
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("ssi"):
                self.imported |= {name.name: node.module for name in node.names}
            elif isinstance(node, ast.Assign):
                self.constants[name_of(node.targets[0])].append(node.value)
            elif isinstance(node, ast.ClassDef):
                annotated = [each for each in node.body if isinstance(each, ast.AnnAssign)]
                names = [each.target.id for each in annotated]
                self.fields[node.name] = [x if NAMED_AS_WARNINGS.search(x) else "" for x in names]
            for each in node.body if isinstance(node, ast.ClassDef) else [node]:
                if isinstance(each, ast.FunctionDef):
                    self.functions[each.name].append(Function(self, each))

    def home_of(self, name):
        return module_named(self.imported.get(name, "")) or self

    def called(self, callee):
        """The functions of the package that this may be."""
        name = name_of(callee)
        if not isinstance(callee, ast.Attribute):
            return self.home_of(name).functions.get(name, [])
        owner = name_of(callee.value)
        if owner in self.imported and (home := module_named(f"{self.imported[owner]}.{owner}")):
            return home.functions.get(name, [])
        classes = [each for each in self.imported if each[0].isupper()]
        homes = {self, *map(self.home_of, classes)}
        return [function for home in homes for function in home.functions.get(name, [])]


@cache
def module_at(path):
    return Module(path)


@cache
def module_named(name):
    path = PACKAGE.parent / f"{name.replace('.', '/')}.py"
    return module_at(path) if path.exists() else None


class Function:
    def __init__(self, module, node):
        self.module = module
        self.node = node

    @cached_property
    def stores(self):
        found = defaultdict(list)
        for name, value in stores_in(self.node, self.module):
            found[name].append(value)
        return found

    def warnings(self):
        for name in filter(NAMED_AS_WARNINGS.search, list(self.stores)):
            yield from self.texts_in(name, None, set())
        if NAMED_AS_WARNINGS.search(self.node.name):
            returns = ast.unparse(self.node.returns) if self.node.returns else ""
            has_notes_too = returns.startswith("tuple[list")
            yield from self.texts_in("return", 0 if has_notes_too else None, set())

    def texts_in(self, name, index, seen):
        if (self, name, index) not in seen:
            seen.add((self, name, index))
            for value in self.stores.get(name) or self.module.constants.get(name, []):
                yield from self.texts(value, index, seen)

    def texts(self, node, index, seen):
        """The strings that an expression may hold; with ``index``, in that place of a tuple."""
        if text := text_of(node):
            if len(text.split()) >= LEAST_WORDS:
                yield f"{self.module.path}:{node.lineno}", text
            return
        if isinstance(node, ast.Name):
            yield from self.texts_in(node.id, index, seen)
        elif isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Constant):
            yield from self.texts(node.value, node.slice.value, seen)
        elif isinstance(node, ast.Tuple) and isinstance(index, int):
            for part in node.elts[index : index + 1]:
                yield from self.texts(part, None, seen)
        elif isinstance(node, ast.Call) and name_of(node.func) not in KEEPS_ITS_ARGUMENTS:
            for function in self.module.called(node.func):
                yield from function.texts_in("return", index, seen)
        else:
            for part in parts_of(node):
                yield from self.texts(part, index, seen)


def parts_of(node):
    match node:
        case ast.List(parts) | ast.Tuple(parts) | ast.Call(args=parts) | ast.BoolOp(values=parts):
            return parts
        case ast.Starred(part) | ast.ListComp(part) | ast.GeneratorExp(part):
            return [part]
        case ast.BinOp(left=one, right=other) | ast.IfExp(body=one, orelse=other):
            return [one, other]
    return []


def warning_texts(sources):
    """The text of each warning that starts in these files, by its place."""
    found = {}
    for path, source in sources.items():
        leads = [source.count("\n", 0, lead.start()) + 1 for lead in MAY_WARN.finditer(source)]
        if not leads:
            continue
        for function in chain(*module_at(path).functions.values()):
            if any(function.node.lineno <= lead <= function.node.end_lineno for lead in leads):
                found.update(function.warnings())
    return found
