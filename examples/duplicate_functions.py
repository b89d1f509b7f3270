"""Find near-duplicate functions in a folder of Python code, whatever their names."""

import argparse
import ast
import sys
from collections.abc import Iterator
from pathlib import Path

import treekern

LEAST_STATEMENTS = 5
LEAST_SIMILARITY = 0.9


def functions(folder: Path) -> Iterator[tuple[str, ast.AST]]:
    for path in sorted(folder.rglob("*.py")):
        try:
            module = ast.parse(path.read_bytes())
        except (SyntaxError, ValueError, OSError) as error:
            print(f"passing over {path}: {error}", file=sys.stderr)
            continue
        for node in ast.walk(module):
            is_function = isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef))
            if (
                is_function
                and sum(isinstance(n, ast.stmt) for n in ast.walk(node)) > LEAST_STATEMENTS
            ):
                yield f"{path}:{node.lineno} {node.name}", node


def main(folder: Path) -> None:
    found = dict(functions(folder))
    names = list(found)
    trees = treekern.Trees(found.values(), identifiers=False, literals=False)
    index = treekern.Index(trees, kernel="subset", decay=0.7, normalize=True)
    pairs = sorted(index.pairs(min=LEAST_SIMILARITY), key=lambda pair: -pair.score)
    print(f"{len(pairs)} similar pairs among {len(names)} functions")
    for pair in pairs[:20]:
        print(f"{pair.score:.3f}  {names[pair.first]}\n       {names[pair.second]}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    asyncio = Path(ast.__file__).parent / "asyncio"
    parser.add_argument("folder", nargs="?", type=Path, default=asyncio)
    folder = parser.parse_args().folder
    if not folder.is_dir():
        parser.error(f"{folder} is not a folder")
    main(folder)
