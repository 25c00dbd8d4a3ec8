"""Fails if any Rust files of one crate import each other in a circle.

An import counts against the file that defines the item, so a `mod.rs` that only re-exports is no
link. Unit tests are left out, since they may use the whole crate.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]
ROOT = Path(__file__).resolve().parents[2]
USE = re.compile(r"^(pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)


def code(file: Path) -> str:
    """The file's text, without comments and unit tests."""
    text = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"//.*", "", text)


def paths(tree: str) -> Iterator[Module]:
    """`a::{b, c::d}` as `(a, b)` and `(a, c, d)`."""
    prefixes: list[Module] = [()]
    for name, sign in re.findall(r"([\w:*]*)(?:\s+as\s+\w+)?\s*([{},]|$)", tree):
        path = prefixes[-1] + tuple(step for step in name.split("::") if step)
        if sign == "{":
            prefixes.append(path)
        elif name:
            yield path
        if sign == "}":
            prefixes.pop()


class Crate:
    """The modules under one `src` folder."""

    def __init__(self, folder: Path) -> None:
        self.files: dict[Module, Path] = {}
        for file in sorted(folder.rglob("*.rs")):
            steps = file.relative_to(folder).with_suffix("").parts
            self.files[steps[:-1] if steps[-1] in ("mod", "lib", "main") else steps] = file
        self.code = {module: code(file) for module, file in self.files.items()}

    def home(self, module: Module, path: Module, is_local: bool = False) -> Module | None:
        """The module that defines what `module` calls `path`; None if another crate does."""
        first, rest = path[0], path[1:]
        moves = {"crate": (), "super": module[:-1], "self": module}
        inner = moves.get(first, (*module, first))
        if inner in self.files:
            return self.home(inner, rest, True) if rest else inner
        if not is_local:
            return None
        for _, tree in USE.findall(self.code[module]):
            for imported in paths(tree):
                if imported[-1] == first:
                    return self.home(module, imported)
        return module

    def imports(self, module: Module) -> set[Module]:
        text = self.code[module]
        body = USE.sub("", text)
        words = set(re.findall(r"\w+", body))
        used = [tuple(it.split("::")) for it in re.findall(r"(?<![\w:])\w+(?:::\w+)+", body)]
        for public, tree in USE.findall(text):
            used += [path for path in paths(tree) if not public or path[-1] in words]
        homes = (self.home(module, path) for path in used)
        return {home for home in homes if home is not None and home != module}

    def circles(self) -> Iterator[list[Path]]:
        graph = {module: self.imports(module) for module in self.files}
        while True:
            try:
                TopologicalSorter(graph).prepare()
            except CycleError as error:
                circle: list[Module] = error.args[1][::-1]
                yield [self.files[module] for module in circle]
                graph[circle[0]].remove(circle[1])
            else:
                return


def main() -> int:
    folders = [*ROOT.glob("crates/*/src"), ROOT / "crates/r/rust/src", ROOT / "tests/src"]
    found = 0
    for folder in sorted(folders):
        for circle in Crate(folder).circles():
            names = " -> ".join(str(file.relative_to(folder)) for file in circle)
            print(f"{folder.relative_to(ROOT)}: {names}")
            found += 1
    return int(found > 0)


if __name__ == "__main__":
    sys.exit(main())
