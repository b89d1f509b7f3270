"""Find near-duplicate functions in a folder of Python code, whatever their names.

python examples/duplicate_functions.py [FOLDER]
"""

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
    pairs = sorted(index.pairs(LEAST_SIMILARITY), key=lambda pair: -pair[2])
    print(f"{len(pairs)} similar pairs among {len(names)} functions")
    for i, j, similarity in pairs[:20]:
        print(f"{similarity:.3f}  {names[i]}\n       {names[j]}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(ast.__file__).parent / "asyncio")
