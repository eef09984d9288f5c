import ast
from collections import defaultdict
from pathlib import Path

import gtoc8gui


def test_a_public_class_name_has_one_meaning():
    package, places = Path(gtoc8gui.__file__).parent, defaultdict(list)
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                places[node.name].append(str(path.relative_to(package)))
    assert "Mission" in places
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}
